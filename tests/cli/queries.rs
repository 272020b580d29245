//! Each query's JSON fields and exit statuses.

use serde_json::json;

use crate::support::{each, run};

const PRODUCT: &str = "--axis x=1..6 --axis y=1..4 --expr x*y";

#[test]
fn a_frontier_has_both_edges_whatever_the_strategy_and_jobs() {
    for options in ["", "--strategy peel", "-j 5", "--verify 0 --cache 0"] {
        let result =
            run(&format!("frontier {PRODUCT} --at-least 12 --json {options}")).exits(0).json();
        assert_eq!(result["status"], "complete");
        assert_eq!(each(&result["passing_edge"], "index"), json!([[2, 3], [3, 2], [5, 1]]));
        assert_eq!(each(&result["failing_edge"], "index"), json!([[1, 3], [2, 2], [4, 1], [5, 0]]));
        assert_eq!(
            result["passing_edge"][0],
            json!({"index": [2, 3], "at": {"x": 3, "y": 4}, "value": 12})
        );
    }
}

#[test]
fn indexes_follow_the_axes_as_given() {
    let line = "frontier --axis x=10..1 --axis y=1..3 --falling x --expr x+y --at-most 3 --json";
    assert_eq!(each(&run(line).exits(0).json()["passing_edge"], "index"), json!([[8, 0], [9, 1]]));
}

#[test]
fn find_gives_the_match_or_its_neighbours() {
    let found = run(&format!("find 15 {PRODUCT} --json")).exits(0).json();
    assert_eq!((&found["match"]["at"], &found["below"]), (&json!({"x": 5, "y": 3}), &json!(null)));
    let absent = run(&format!("find 13 {PRODUCT} --json")).exits(1).json();
    assert_eq!((&absent["status"], &absent["match"]), (&json!("complete"), &json!(null)));
    assert_eq!([&absent["below"]["value"], &absent["above"]["value"]], [12, 15]);
    assert_eq!(run(&format!("find 99 {PRODUCT} --json")).exits(1).json()["above"], json!(null));
}

#[test]
fn a_tolerance_includes_both_its_ends_exactly() {
    // In floats, 0.7 + 0.1 is less than 0.8.
    run("find 0.7 --tolerance 0.1 --axis x=0.8,0.9 --expr x").exits(0).prints("x=0.8");
    run("find 0.7 --tolerance 0.09 --axis x=0.8,0.9 --expr x").exits(1);
}

#[test]
fn negative_numbers_need_no_equals_sign() {
    run("find -1e-3 --axis x=-1..1:0.001 --expr x").exits(0).prints("at x=-0.001");
    run("find --axis x=1..9 --falling x --expr -x^2 -49").exits(0).prints("at x=7");
    run("count --axis x=-5..5 --expr x --at-most -2.5").exits(0).prints("3 of 11 cells pass");
    let infinite = run("find -inf --axis x=0..9 --expr ln(x) --json").exits(0).json();
    assert_eq!(infinite["match"]["value"], "-inf");
}

#[test]
fn whole_numbers_stay_exact_past_two_to_the_53() {
    let line = "find 9007199254740993 --axis x=9007199254740990..9007199254740999 --expr x --json";
    assert_eq!(run(line).exits(0).json()["match"]["value"], 9_007_199_254_740_993_u64);
}

#[test]
fn cheapest_minimises_and_maximises() {
    let least =
        run(&format!("cheapest {PRODUCT} --at-least 12 --cost 2*x+3*y --json")).exits(0).json();
    assert_eq!((&least["best"]["at"], &least["cost"]), (&json!({"x": 4, "y": 3}), &json!(17)));
    let most = run(&format!("cheapest {PRODUCT} --at-most 17 --cost -x*y --json")).exits(0).json();
    assert_eq!(most["cost"], -16);
    let none = run(&format!("cheapest {PRODUCT} --at-least 99 --cost x --json")).exits(1).json();
    assert_eq!((&none["best"], &none["closest"]["value"]), (&json!(null), &json!(24)));
}

#[test]
fn only_a_cost_whose_structure_hides_its_direction_is_assumed() {
    let line =
        "cheapest --axis x=1..1000 --axis y=1..1000 --expr min(x,y) --at-least 3 --json --cost";
    assert_eq!(run(&format!("{line} x*y+x")).exits(0).json()["cost_assumed"], false);
    assert_eq!(run(&format!("{line} x*x-x+y")).exits(0).json()["cost_assumed"], true);
}

#[test]
fn counts_are_exact_and_add_up() {
    let whole = run(&format!("count {PRODUCT} --at-least 12 --json")).exits(0).json();
    assert_eq!([&whole["passing"], &whole["failing"], &whole["unknown"]], [8, 16, 0]);
    let part = run(&format!("count {PRODUCT} --at-least 12 --budget 3 --json")).exits(3).json();
    assert_eq!((&part["status"], &part["probes"]), (&json!("budget"), &json!(3)));
    let sum: u64 =
        ["passing", "failing", "unknown"].iter().map(|key| part[key].as_u64().unwrap()).sum();
    assert_eq!(sum, 24);
}

#[test]
fn plan_needs_no_source_and_runs_none() {
    let axes = "--axis x=1..100 --axis y=1..100 --strategy peel --json";
    let plan = run(&format!("plan {axes} --verify 0")).exits(0).json();
    assert_eq!([&plan["cells"], &plan["worst_case"], &plan["probes"]], [10_000, 199, 0]);
    assert_eq!(run(&format!("plan {axes} -- no-such-program")).exits(0).json()["worst_case"], 203);
    let vast = "--axis x=1..1e18 --axis y=1..1e18 --json";
    run(&format!("plan {vast}")).exits(0).prints(&format!("\"cells\": 1{},", "0".repeat(36)));
}

#[test]
fn a_forgotten_falling_names_the_axis_both_cells_and_the_flag() {
    let line = "frontier --axis x=1..30 --axis y=1..30 --expr x-y --at-least 3 --json";
    let wrong = run(line).exits(4).says("not monotone as declared along y").says("add --falling y");
    let result = wrong.says("passes: x=").says("fails:  x=").json();
    assert_eq!(result["status"], "contradiction");
    assert_eq!(result["contradiction"].as_array().unwrap().len(), 2);
    run(&format!("{line} --falling y")).exits(0);
    run("frontier --axis x=1..30 --falling x --expr x --at-least 9")
        .exits(4)
        .says("drop x from --falling");
}

#[test]
fn nan_is_an_error_that_names_its_cell() {
    let result =
        run("frontier --axis x=4 --expr sqrt(3-x)>1 --json").exits(5).says("at x=4").json();
    assert_eq!(
        (&result["status"], &result["error"]["cell"]["at"]),
        (&json!("error"), &json!({"x": 4}))
    );
}
