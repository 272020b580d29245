//! `--since` and `--fail-if-worse`.

use serde_json::json;

use crate::support::{Scratch, assert_labels};

const HEAP: &str = "frontier --axis heap=16..512";

fn after_a_night() -> Scratch {
    let folder = Scratch::new();
    folder.run(&format!("{HEAP} --expr 'heap >= 57' --journal old")).exits(0);
    folder
}

#[test]
fn a_regression_is_named_and_exits_6_and_the_old_journal_stays_as_it_was() {
    let folder = after_a_night();
    // A torn last line would be cut off a journal that is resumed.
    let old = folder.read("old") + "{\"at\":{\"he";
    folder.write("old", &old);
    let run = |flags: &str| folder.run(&format!("{HEAP} --expr 'heap >= 71' --since old {flags}"));
    run("--plot p.svg").exits(0).prints("heap: 57 before, 71 now (worse)");
    assert_labels(&folder.read("p.svg"), &["known to pass before"]);
    run("--fail-if-worse 25%").exits(0);
    let found = run("--fail-if-worse 5% --json").exits(6).says("--fail-if-worse").json();
    let since = json!({"moved": "worse", "proven": true, "failed": true, "before": 57, "now": 71});
    assert_eq!(found["since"], since);
    assert_eq!(folder.read("old"), old);
}

#[test]
fn a_margin_is_written_as_the_axis_is() {
    let folder = Scratch::new();
    let run = |query: &str, least: u32, flags: &str| {
        folder.run(&format!(
            "{query} --axis heap=16m..512m {flags} -- sh -c 'test ${{0%m}} -ge {least}' {{heap}}"
        ))
    };
    run("frontier", 57, "--journal old").exits(0);
    for query in ["frontier", "minimize heap"] {
        run(query, 71, "--since old --fail-if-worse 14m").exits(0).prints("57m before, 71m now");
        run(query, 71, "--since old --fail-if-worse 13m").exits(6);
        run(query, 71, "--since old --fail-if-worse 13").exits(6);
        run(query, 71, "--since old --fail-if-worse 1GiB").is_refused("--fail-if-worse");
    }
}

#[test]
fn a_comparison_that_cannot_be_made_does_not_pass() {
    let line = "frontier --axis heap=600..900 --expr 'heap >= 700' --since old";
    let folder = after_a_night();
    folder.run(line).exits(0).prints("nothing to compare");
    folder.run(&format!("{line} --fail-if-worse 5%")).exits(3).says("--fail-if-worse");
}

#[test]
fn mistakes_are_refused_before_any_probe() {
    let folder = after_a_night();
    folder.write("table", "heap,ok\n1,0\n");
    folder.write("empty", "");
    for (line, why) in [
        (format!("{HEAP} --since lost --journal new"), "cannot be read"),
        (format!("{HEAP} --since table"), "not a monoseek journal"),
        (format!("{HEAP} --since empty"), "no journal with answers"),
        (format!("{HEAP} --since ."), "no journal with answers"),
        (format!("{HEAP} --since old --journal ./old"), "this run's journal"),
        (format!("{HEAP} --fail-if-worse 5%"), "needs --since"),
        (format!("{HEAP} --since old --fail-if-worse -1"), "not negative"),
        ("frontier --axis size=1..9 --since old".into(), "no axis in common"),
        ("find 3 --axis heap=1..9 --since old".into(), "cannot go with"),
        ("frontier --axis heap=s,m,l --since old --fail-if-worse 5%".into(), "number of steps"),
    ] {
        folder.run(&format!("{line} -- touch probed")).is_refused(why);
    }
    assert!(!folder.path("probed").exists() && !folder.path("new").exists());
}

#[test]
fn journals_of_both_versions_serve_another_source() {
    let folder = Scratch::new();
    folder.write("2", include_str!("../release/journals_v2/units.jsonl"));
    let lines = [(12, 1200), (13, 1300)]
        .map(|(a, ms)| format!("{{\"at\":{{\"a\":\"{a}\"}},\"value\":{ms}}}\n"));
    folder.write(
        "1",
        "{\"monoseek_journal\":1,\"salt\":\"\",\"source\":\"\"}\n".to_owned() + &lines.concat(),
    );
    let line = "frontier --axis a=5..99 --verify 0";
    let old = folder.run(&format!("{line} --since 1 --at-most 1250 --expr '100*a' --json"));
    assert_eq!(old.exits(0).json()["probes"], 2);
    assert!(folder.read("1").starts_with("{\"monoseek_journal\":1,"));
    let new = folder.run(&format!("{line} --since 2 --at-most 1250ms -- echo {{a}}0ms"));
    new.exits(0).prints("a: 12 before, 99 now (better)");
}
