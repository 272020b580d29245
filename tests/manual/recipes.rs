//! The commands of docs/recipes.md, each with its answer checked in another way.

use serde_json::Value;

use crate::support::{Shell, Shown, read, shown_commands, succeeded};

/// Runs all but the last command of the section with these words in its heading, and returns that.
fn prepare(shell: &Shell, heading: &str) -> Shown {
    let page = read("docs/recipes.md");
    let section = page.split("\n## ").find(|text| text.lines().next().unwrap().contains(heading));
    let mut commands = shown_commands(section.expect(heading));
    let search = commands.pop().unwrap();
    for setup in commands {
        succeeded(shell.run(&setup.command));
    }
    search
}

fn json(shell: &Shell, search: &Shown) -> Value {
    let command = search.command.replacen("--axis", "--json --axis", 1);
    serde_json::from_str(&succeeded(shell.run(&command))).unwrap()
}

#[track_caller]
fn assert_prints_as_shown(shell: &Shell, search: &Shown) {
    let printed = succeeded(shell.run(&search.command));
    assert!(printed.starts_with(&search.output.join("\n")), "{printed}");
}

#[test]
#[ignore = "needs Python"]
fn the_largest_size_is_where_memory_runs_out() {
    let shell = Shell::new();
    let search = prepare(&shell, "memory limit");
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
    let result = json(&shell, &prepare(&shell, "latency"));
    assert!(result["best"]["value"].as_f64().unwrap() <= 1000.0, "{result}");
    assert_eq!(result["cost"].as_f64(), result["lower_bound"].as_f64());
    // The store's waits alone rule out all that is cheaper. A busy machine can only add to them.
    assert!(result["cost"].as_f64().unwrap() >= 38.0, "{result}");
}

#[test]
#[ignore = "needs Python"]
fn the_sample_sizes_are_near_those_of_the_normal_approximation() {
    let shell = Shell::new();
    let search = prepare(&shell, "sample size");
    assert_prints_as_shown(&shell, &search);
    let rows = &search.output[2..];
    assert_eq!(rows.len(), 5);
    for row in rows {
        let row: Vec<f64> = row.split_whitespace().map(|word| word.parse().unwrap()).collect();
        let textbook = 2.0 * ((1.960 + 0.842) / row[1]).powi(2);
        assert!((row[0] / textbook - 1.0).abs() < 0.1, "{row:?} against {textbook}");
    }
}

#[test]
#[ignore = "needs Python and git"]
fn two_histories_give_the_two_commits_to_blame() {
    let shell = Shell::new();
    let search = prepare(&shell, "git histories");
    assert_prints_as_shown(&shell, &search);
    for (repository, subject) in [("library", "Build the list once"), ("app", "Reverse in place")] {
        let hash = succeeded(
            shell.run(&format!("git -C {repository} log --format=%h --grep '{subject}'")),
        );
        assert_eq!(hash.lines().count(), 1);
        assert!(search.output.last().unwrap().contains(&format!("{repository}={}", hash.trim())));
    }
}
