//! The commands of the guides that run real workloads, each with its answer checked in another way.

use serde_json::Value;

use crate::support::{Shell, Shown, read, shown_commands, succeeded};

/// Runs all but the last command of the section with this heading, and returns that.
fn prepare(shell: &Shell, page: &str, heading: &str) -> Shown {
    let page = read(format!("docs/{page}.md"));
    let section = page.split("\n## ").find(|text| text.lines().next() == Some(heading));
    let mut commands = shown_commands(section.expect(heading));
    let search = commands.pop().unwrap();
    for setup in commands {
        succeeded(shell.run(&setup.command));
    }
    search
}

/// The result of a search, which must draw no warning.
fn json(shell: &Shell, search: &Shown) -> Value {
    let output = shell.run(&search.command.replacen("--axis", "--json --axis", 1));
    let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
    assert!(!stderr.contains("warning"), "{stderr}");
    serde_json::from_str(&succeeded(output)).unwrap()
}

fn commit(shell: &Shell, repository: &str, subject: &str) -> String {
    let log =
        succeeded(shell.run(&format!("git -C {repository} log --format=%h --grep '{subject}'")));
    assert_eq!(log.lines().count(), 1);
    log.trim().into()
}

#[test]
#[ignore = "needs Python"]
fn the_largest_size_is_where_memory_runs_out() {
    let shell = Shell::new();
    let search = prepare(&shell, "first-search", "A test that can crash");
    let result = json(&shell, &search);
    let [fits, fails] =
        ["passing_edge", "failing_edge"].map(|edge| result[edge][0]["at"]["documents"].as_u64());
    assert_eq!(fits.unwrap() + 1000, fails.unwrap());

    let (_, probe) = search.command.split_once(" -- ").unwrap();
    let index = |documents: u64| shell.run(&probe.replace("{documents}", &documents.to_string()));
    succeeded(index(fits.unwrap() / 2));
    assert!(String::from_utf8_lossy(&index(fails.unwrap() * 2).stderr).contains("MemoryError"));
}

#[test]
#[ignore = "needs Python"]
fn the_cheapest_deployment_meets_the_latency() {
    let shell = Shell::new();
    let search = prepare(&shell, "best-setting", "A price that you can work out");
    // On a busy machine a vote can split, which rightly draws a warning.
    let printed = succeeded(shell.run(&search.command.replacen("--axis", "--json --axis", 1)));
    let result: Value = serde_json::from_str(&printed).unwrap();
    assert!(result["best"]["value"].as_f64().unwrap() <= 1.0, "{result}");
    assert_eq!(result["cost"].as_f64(), result["lower_bound"].as_f64());
    // The store's waits alone rule out all that is cheaper. A busy machine can only add to them.
    assert!(result["cost"].as_f64().unwrap() >= 38.0, "{result}");
}

#[test]
#[ignore = "needs Python and xz"]
fn the_fastest_level_of_each_file_is_within_both_limits() {
    let shell = Shell::new();
    let result = json(&shell, &prepare(&shell, "best-setting", "Several measurements"));
    let groups = result["groups"].as_array().unwrap();
    assert_eq!(groups.len(), 3);
    for group in groups {
        let (file, level) =
            (group["each"]["file"].as_str().unwrap(), &group["best"]["at"]["level"]);
        let packed = shell.run(&format!("xz -{level} --stdout < {file}")).stdout.len() as f64;
        assert!(
            100.0 * packed / std::fs::metadata(file).unwrap().len() as f64 <= 42.505,
            "{group}"
        );
        assert!(group["best"]["values"]["peak"].as_f64().unwrap() <= 64.0, "{group}");
    }
}

#[test]
#[ignore = "needs Python and git"]
fn two_histories_give_the_two_commits_to_blame() {
    let shell = Shell::new();
    let search = prepare(&shell, "finding-a-change", "Two histories at once");
    let at = &json(&shell, &search)["failing_edge"][0]["at"];
    for (repository, subject) in [("library", "Build the list once"), ("app", "Reverse in place")] {
        let hash = commit(&shell, repository, subject);
        assert_eq!(at[repository], hash);
        assert!(search.output.last().unwrap().contains(&format!("{repository}={hash}")));
    }
}

/// The draws of these two are not seeded. So they ask for more certainty than the guides show, and
/// fail once in a hundred thousand runs at most.
const SURER: &str = "--confidence 0.99999";

#[test]
#[ignore = "needs Python and git"]
fn a_flaky_test_gives_the_commit_to_blame() {
    let shell = Shell::new();
    let mut search = prepare(&shell, "finding-a-change", "A flaky test");
    search.command = search.command.replace("--flaky", &format!("--flaky {SURER}"));
    let hash = commit(&shell, "shop", "Drop repeated tags");
    assert_eq!(json(&shell, &search)["failing_edge"][0]["at"]["commit"], hash);
    assert!(search.output[0].contains(&hash));
}

#[test]
#[ignore = "needs Python"]
fn the_sample_size_is_near_that_of_the_normal_approximation() {
    let shell = Shell::new();
    let mut search = prepare(&shell, "trusting-the-answer", "Noise");
    search.command =
        search.command.replace("--confidence 0.95", &format!("{SURER} --budget 200000"));
    let result = json(&shell, &search);
    let [fails, passes] =
        ["failing_edge", "passing_edge"].map(|edge| result[edge][0]["at"]["n"].as_f64().unwrap());
    let textbook = 2.0 * ((1.960 + 0.842) / 0.5_f64).powi(2);
    assert!(
        fails < 1.1 * textbook && 0.9 * textbook < passes && passes - fails <= 21.0,
        "{result}"
    );
}

#[test]
#[ignore = "needs Python and Pillow"]
fn an_optimum_reuses_the_probes_of_a_front() {
    let shell = Shell::new();
    let search = prepare(&shell, "trade-offs", "Size against quality");
    let printed = shell.run(&search.command.replacen("--axis", "--json --axis", 1)).stdout;
    let result: Value = serde_json::from_slice(&printed).unwrap();
    assert!(result["reused"].as_u64() >= Some(20), "{result}");
    assert!(result["best"]["values"]["psnr"].as_f64() >= Some(40.0), "{result}");
}
