//! The queries, flags, JSON fields and CSV columns that release cf18352 added.

use serde_json::{Value as Json, json};

use crate::support::{Scratch, assert_has, copy_of};

const SERVICE: &str = "--axis w=1..8 --axis c=1..6 --falling p99:c -- sh service.sh {w} {c}";

#[track_caller]
fn assert_gives(line: &str, exit: i32, expected: &Json) -> Json {
    let (query, rest) = line.split_once(' ').unwrap();
    let found = copy_of("journals_v2").run(&format!("{query} --json {rest}")).exits(exit).json();
    assert_has(&found, expected);
    found
}

fn at(a: u64) -> Json {
    json!({"at": {"a": a}})
}

#[test]
fn every_search_lists_its_options() {
    let flags = "--require --detect --each --pick-stderr --ask --slack --confidence --rate \
        --within --flaky --start --slow --max-skips --at-least --at-most";
    for query in ["frontier", "count", "cheapest", "minimize", "maximize"] {
        let help = Scratch::new().run(&format!("{query} --help")).exits(0).stdout;
        let words: Vec<_> = help.split([' ', ',', '\n']).collect();
        for flag in flags.split(' ') {
            assert!(words.contains(&flag), "{query} has no {flag}");
        }
    }
}

#[test]
fn every_search_has_its_fields() {
    let shared = json!({
        "stop": null, "doubtful": 0, "split_votes": [], "inconclusive": [], "budget": 99,
        "cache_hits": 0,
    });
    for query in ["frontier --at-least 5", "count --at-most 5", "minimize a --at-least 5"] {
        let found =
            assert_gives(&format!("{query} --axis a=1..9 --expr a --budget 99"), 0, &shared);
        assert!(found["premise"].is_string(), "{found}");
    }
}

#[test]
fn an_optimum_of_measurements_has_its_fields() {
    let best = json!({"at": {"w": 4, "c": 6}, "value": null, "values": {"rate": 46, "p99": 70, "errors": 0}});
    let greatest = json!({
        "best": best, "cost": -46, "lower_bound": -46, "opposed": false, "conflicting_limits": [],
        "objective": {"name": "rate", "goal": "maximize", "value": 46, "bound": 46},
        "limits": [{"limit": "p99 <= 70", "name": "p99", "relation": "<=", "bound": 70, "unit": null, "margin": 0.0}],
    });
    assert_gives(&format!("maximize rate --require 'p99 <= 70' {SERVICE}"), 0, &greatest);
    let least = json!({"best": best, "cost": 70, "objective": {"goal": "minimize", "value": 70}});
    assert_gives(&format!("minimize p99 --require 'rate >= 44' {SERVICE}"), 0, &least);
}

#[test]
fn limits_that_oppose_each_other_have_their_fields() {
    let (line, w) = (SERVICE.replace("c=1..6", "c=6,"), |w: u64| json!([{"at": {"w": w}}]));
    let band = json!({"opposed": true, "passing_edge": [], "failing_edge": [], "limits": [
        {"relation": "<=", "margin": null, "passing_edge": w(4), "failing_edge": w(5)},
        {"relation": ">", "margin": null, "passing_edge": w(3), "failing_edge": w(2)},
    ]});
    assert_gives(&format!("frontier --require 'p99 <= 70' --require 'rate > 30' {line}"), 0, &band);
    let none = json!({"passing": 0, "conflicting_limits": ["p99 <= 68", "rate > 60"]});
    assert_gives(&format!("count --require 'p99 <= 68' --require 'rate > 60' {line}"), 1, &none);
}

#[test]
fn each_option_adds_its_fields() {
    let group = |k: u64, a: u64| json!({"each": {"k": k}, "status": "complete", "cells": 9, "best": at(a), "cost": a, "error": null});
    let mixed = |a: u64, passes: bool| json!({"at": {"a": a}, "passes": passes});
    for (line, expected) in [
        (
            "cheapest --cost a --axis a=1..9 --each k=2,3 --expr 'a*k' --at-least 12",
            json!({"cells": 18, "groups": [group(2, 6), group(3, 4)], "all": {"complete": true, "best": at(6), "cost": 6, "lower_bound": 6}}),
        ),
        (
            "count --axis a=1..9 --axis b=1..3 --detect --expr 0-a --at-least -3",
            json!({"passing": 9, "detected": {"a": "falls", "b": "unknown"}}),
        ),
        (
            "frontier --axis a=1..9 --slack 3 --expr 'a + 3*(a==3)' --at-least 6",
            json!({"slack": 3.0, "passing_edge": [at(6)], "failing_edge": [at(2)], "mixed": [mixed(3, true), mixed(4, false), mixed(5, false)]}),
        ),
        (
            "frontier --axis a=1..30 --confidence 0.9 --rate 0.6 --within 0 --expr 'a >= 12'",
            json!({"confidence": 0.9, "rate": 0.6, "within": 0, "passing_edge": [at(12)], "failing_edge": [{"passed": 0}], "estimate": [at(12)]}),
        ),
        (
            "frontier --axis a=1..30 --at-most 1.25s -- echo {a}00ms",
            json!({"passing_edge": [{"value": 1.2, "unit": "s"}]}),
        ),
    ] {
        assert_gives(line, 0, &expected);
    }
    let steered = "count --axis a=1..9 --axis b=1..2 --slow b --start a=1 --expr 'a*b' --at-most 6";
    assert!(assert_gives(steered, 0, &json!({"passing": 9}))["slow_changes"].is_u64());
    let change = json!({"confidence": 0.95, "within": 0, "estimate": [at(12)]});
    let flaky = assert_gives("frontier --axis a=1..30 --flaky --expr 'a >= 12'", 0, &change);
    assert!(["posterior", "rate_before", "rate_after"].iter().all(|name| flaky[name].is_f64()));
    assert!(flaky["passing_edge"][0]["draws"].is_u64(), "{flaky}");
}

#[test]
fn a_split_vote_has_its_fields() {
    let passes_at_first = "-- sh -c 'test {a} -ge 2 && mkdir seen{a} || test {a} -ge 3'";
    let votes = json!({"split_votes": [{"cell": at(2), "passes": 1, "fails": 2}]});
    assert_gives(&format!("frontier --axis a=1..3 --repeat 3 {passes_at_first}"), 0, &votes);
}

#[test]
fn each_stop_has_its_name() {
    for (rest, stop) in [
        ("--flaky --expr 'a >= 0'", "no_change"),
        ("--flaky --expr 'a < 9'", "change_reversed"),
        ("--max-skips 3 -- sh -c 'exit 125' {a}", "skip_limit"),
        ("-- sh -c 'echo broken >&2; exit 125' {a}", "all_skipped"),
    ] {
        let expected = json!({"status": "undecided", "stop": stop});
        assert_gives(&format!("frontier --axis a=1..30 {rest}"), 3, &expected);
    }
}

#[test]
fn csv_has_its_columns() {
    for (line, table) in [
        (
            &*format!("maximize rate --csv --require 'p99 <= 70' {SERVICE}"),
            "role,w,c,value,rate,p99,errors,objective\nbest,4,6,,46,70,0,46\n",
        ),
        (
            "frontier --csv --axis a=1..30 --at-most 1.25s -- echo {a}00ms",
            "role,a,value,unit\npassing,12,1.2,s\nfailing,13,1.3,s\n",
        ),
        (
            "cheapest --csv --cost a --axis a=1..9 --each k=2,3 --expr 'a*k' --at-least 12",
            "role,k,a,value,cost\nbest,2,6,12,6\nbest,3,4,12,4\nall_best,,6,,6\n",
        ),
    ] {
        assert_eq!(copy_of("journals_v2").run(line).exits(0).stdout, table);
    }
}

#[test]
fn axes_keep_their_values() {
    for (spec, last, cells) in [
        ("1.8..1.12:version", "\"1.12\"", 5),
        ("2024-02-27..2024-03-02", "\"2024-03-02\"", 5),
        ("100..133:10%", "121", 3),
    ] {
        let line = format!("frontier --axis a={spec} -- false {{a}}");
        let found = assert_gives(&line, 1, &json!({"cells": cells}));
        assert_eq!(found["failing_edge"][0]["at"]["a"].to_string(), last, "{spec}");
    }
}
