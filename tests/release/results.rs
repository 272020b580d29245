//! The released JSON fields, CSV columns and exit statuses.

use serde_json::{Value as Json, json};

use crate::support::{Scratch, assert_has};

const AREA: &str = "--axis a=1..4 --axis b=1..2 --expr 'a*b'";

fn cell(a: u64, b: u64) -> Json {
    json!({"index": [a - 1, b - 1], "at": {"a": a, "b": b}, "value": a * b})
}

#[test]
fn every_search_has_its_fields() {
    for (query, status, own) in [
        (
            "frontier --at-least 5",
            0,
            json!({"passing_edge": [cell(3, 2)], "failing_edge": [cell(2, 2), cell(4, 1)], "settled": 1.0, "closest": null}),
        ),
        ("frontier --at-least 9", 1, json!({"passing_edge": [], "closest": cell(4, 2)})),
        (
            "count --at-least 5",
            0,
            json!({"passing": 2, "failing": 6, "unknown": 0, "closest": null}),
        ),
        (
            "cheapest --at-least 5 --cost a+b",
            0,
            json!({"best": cell(3, 2), "cost": 5, "lower_bound": 5.0, "cost_assumed": false, "closest": null}),
        ),
        (
            "cheapest --at-least 9 --cost a+b",
            1,
            json!({"best": null, "cost": null, "lower_bound": null, "closest": cell(4, 2)}),
        ),
        ("find 6", 0, json!({"match": cell(3, 2), "below": null, "above": null})),
        ("find 7", 1, json!({"match": null, "below": cell(3, 2), "above": cell(4, 2)})),
    ] {
        let found = Scratch::new().run(&format!("{query} {AREA} --json")).exits(status).json();
        assert_has(&found, &own);
        let shared = json!({
            "status": "complete", "reused": 0, "cells": 8, "undecided": [], "contradiction": null,
            "suspect_axes": [], "disorder": null, "error": null, "journal": null,
        });
        assert_has(&found, &shared);
        assert!(found["probes"].is_u64() && found["verified"].is_u64(), "{found}");
    }
}

#[test]
fn plan_and_check_have_their_fields() {
    let folder = Scratch::new();
    let plan = folder.run("plan --axis a=1..4 --axis b=1..2 --json").exits(0).json();
    assert_has(&plan, &json!({"status": "complete", "probes": 0, "cells": 8, "worst_case": 8}));
    let monotone = json!({
        "status": "complete", "probes": 8, "reused": 0, "cells": 8, "compared": 8, "monotone": true,
        "contradiction": null, "falling": [], "trends": {"a": "rises", "b": "rises"},
        "error": null, "journal": null,
    });
    assert_has(&folder.run(&format!("check {AREA} --json")).exits(0).json(), &monotone);
    let wrong = json!({"status": "contradiction", "monotone": false, "contradiction": [cell(2, 1), cell(1, 1)]});
    assert_has(&folder.run(&format!("check {AREA} --falling a --json")).exits(4).json(), &wrong);
}

#[test]
fn csv_has_its_columns() {
    for (query, status, table) in [
        (
            "frontier --at-least 5",
            0,
            "role,a,b,value\npassing,3,2,6\nfailing,2,2,4\nfailing,4,1,4\n",
        ),
        ("count --at-least 5", 0, "passing,failing,unknown\n2,6,0\n"),
        ("cheapest --at-least 5 --cost a+b", 0, "role,a,b,value,cost\nbest,3,2,6,5\n"),
        ("find 7", 1, "role,a,b,value\nbelow,3,2,6\nabove,4,2,8\n"),
        ("plan", 0, "cells,worst_case\n8,8\n"),
    ] {
        assert_eq!(
            Scratch::new().run(&format!("{query} {AREA} --csv")).exits(status).stdout,
            table
        );
    }
}

#[test]
fn each_ending_has_its_status() {
    let crash = json!([{"index": [4], "at": {"a": 5}, "value": null, "cause": "crash"}]);
    for (rest, exit, expected) in [
        ("-- test {a} -ge 5", 0, json!({"status": "complete", "passing_edge": [{"value": true}]})),
        (
            "-- sh -c 'exit 124' {a}",
            1,
            json!({"status": "complete", "failing_edge": [{"value": false}]}),
        ),
        ("--budget 2 -- test {a} -ge 5", 3, json!({"status": "budget"})),
        (
            "-- sh -c 'test {a} = 5 && exit 125; test {a} -ge 5'",
            3,
            json!({"status": "undecided", "undecided": [{"index": [4], "at": {"a": 5}}]}),
        ),
        (
            "-- test {a} -le 5",
            4,
            json!({"status": "contradiction", "suspect_axes": ["a"], "contradiction": [{"value": true}, {"value": false}]}),
        ),
        ("-- sh -c 'exit 127' {a}", 5, json!({"status": "error", "error": {"cell": {}}})),
        ("-- sh -c 'exit 139' {a}", 5, json!({"status": "error"})),
        ("--retries 1 -- sh -c 'exit 75' {a}", 5, json!({"status": "error", "probes": 2})),
        (
            "--falling a --on-crash fail -- sh -c 'test {a} -lt 5 || exit 139'",
            0,
            json!({"failing_edge": crash}),
        ),
        ("-- sh -c 'kill -TERM $PPID; sleep 60' {a}", 130, json!({"status": "interrupted"})),
    ] {
        let found =
            Scratch::new().run(&format!("frontier --json --axis a=1..9 {rest}")).exits(exit).json();
        assert_has(&found, &expected);
        assert!(found["journal"].is_string(), "{found}");
        assert_eq!(found["error"]["message"].is_string(), exit == 5, "{found}");
    }
}

#[test]
fn bad_usage_gives_2_and_no_result() {
    for line in [
        "frontier --axis a=1..9",
        "frontier --axis a=1...9 --expr 'a > 1'",
        "frontier --axis a=1..9 --expr a",
        "frontier --axis a=1..9 --falling b --expr 'a > 1'",
        "frontier --file missing.csv --at-least 1",
        "find 5 --axis a=1..9 --on-crash fail --expr a",
        "check --axis a=1..9 -- true {a}",
    ] {
        assert_eq!(Scratch::new().run(line).exits(2).stdout, "", "{line}");
    }
}
