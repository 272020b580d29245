//! Journals of version 2, with measurements, units, groups and draws. Release cf18352 wrote the
//! files of `journals_v2/`, with the arguments in `runs.json`. Never change them.

use serde_json::{Value as Json, json};

use crate::shared::Run;
use crate::support::{Scratch, assert_has, copy_of};

fn recorded(name: &str) -> Json {
    serde_json::from_str::<Json>(include_str!("journals_v2/runs.json")).unwrap()[name].take()
}

fn run_again(folder: &Scratch, name: &str, options: &str) -> Run {
    let run = recorded(name);
    let (query, rest) = run["arguments"].as_str().unwrap().split_once(' ').unwrap();
    folder.run(&format!("{query} --json --journal {name}.jsonl {options} {rest}"))
}

#[test]
fn each_is_reused_whole_and_left_as_it_is() {
    let folder = copy_of("journals_v2");
    let measured = ["measurements", "objective", "units", "picked-units", "stderr", "worker"];
    for name in measured.into_iter().chain(["groups", "votes", "labels"]) {
        let before = folder.read(&format!("{name}.jsonl"));
        let found = run_again(&folder, name, "--verify 0").exits(0).json();
        // Two repeats that agree make one answer.
        let answers = (before.lines().count() - 1) / if name == "votes" { 2 } else { 1 };
        assert_has(&found, &json!({"probes": 0, "reused": answers}));
        assert_has(&found, &recorded(name)["answer"]);
        assert_eq!(folder.read(&format!("{name}.jsonl")), before, "{name}");
    }
}

#[test]
fn a_threshold_in_another_unit_reuses_the_answers() {
    let line = "frontier --json --verify 0 --journal units.jsonl --axis a=1..30 --at-most 1250ms";
    let found = copy_of("journals_v2").run(&format!("{line} -- echo {{a}}00ms")).exits(0).json();
    assert_has(&found, &json!({"probes": 0, "passing_edge": [{"value": 1200, "unit": "ms"}]}));
}

/// The source passes from a=12 on. With no budget for a new draw, the claim is the journal's alone.
#[test]
fn draws_give_a_sound_claim() {
    for name in ["draws", "flaky"] {
        let folder = copy_of("journals_v2");
        let draws = folder.read(&format!("{name}.jsonl")).matches("\"value\"").count();
        let found = run_again(&folder, name, "--budget 0").json();
        assert_has(&found, &json!({"probes": 0, "reused": draws}));
        let edge = |side: &str| found[side][0]["at"]["a"].as_u64().unwrap();
        assert!(edge("failing_edge") < 12 && 12 <= edge("passing_edge"), "{found}");
    }
}

/// Fails may take longer than passes, so passes alone prove nothing while other draws are open.
#[test]
fn draws_that_were_started_and_never_answered_support_no_claim() {
    let folder = copy_of("journals_v2");
    let whole = folder.read("draws.jsonl");
    let kept = whole.split_inclusive('\n').filter(|line| !line.contains("\"value\":false"));
    folder.write("draws.jsonl", kept.collect::<String>());
    let found = run_again(&folder, "draws", "--budget 0").exits(3).json();
    assert_eq!(found["failing_edge"], json!([]));
    assert!(found["passing_edge"][0]["at"]["a"].as_u64().is_none_or(|a| a >= 12), "{found}");
}
