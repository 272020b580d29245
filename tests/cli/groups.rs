//! `--each`: one answer for each group, and what passes for all.

use serde_json::json;

use crate::support::{Scratch, assert_labels, each, run};

/// The frontiers of the two groups cross, so that neither is what passes for both.
const CROSSED: &str =
    "--axis x=1..9 --axis y=1..9 --each g=1,3 --expr 'g*x + (4-g)*y' --at-least 22";

#[test]
fn each_group_has_its_line_and_its_object() {
    let line = "frontier --axis n=1..99 --each k=2,5 --falling n --expr n*k<=100";
    run(line).exits(0).prints(
        "k=2: largest passing n: 50; 51 fails\nk=5: largest passing n: 20; 21 fails\n\
         for every k: largest passing n: 20; 21 fails\n",
    );
    let result = run(&format!("{line} --json")).json();
    let groups = &result["groups"];
    assert_eq!(each(groups, "each"), json!([{"k": 2}, {"k": 5}]));
    assert_eq!(each(groups, "status"), json!(["complete", "complete"]));
    assert_eq!(
        result["probes"],
        groups[0]["probes"].as_u64().unwrap() + groups[1]["probes"].as_u64().unwrap()
    );
    assert_eq!((&result["cells"], &result["all"]["complete"]), (&json!(198), &json!(true)));
    assert_eq!(
        run(&format!("{line} --csv")).stdout,
        "role,k,n,value\npassing,2,50,true\nfailing,2,51,false\npassing,5,20,true\n\
         failing,5,21,false\nall_passing,,20,\nall_failing,,21,\n"
    );
}

#[test]
fn what_passes_for_all_is_what_one_search_for_both_finds() {
    let both = "--axis x=1..9 --axis y=1..9 --expr 'min(x + 3*y, 3*x + y)' --at-least 22 --json";
    let all = &run(&format!("frontier {CROSSED} --json")).exits(0).json()["all"];
    let one = run(&format!("frontier {both}")).exits(0).json();
    for edge in ["passing_edge", "failing_edge"] {
        assert_eq!(each(&all[edge], "index"), each(&one[edge], "index"));
    }
    let passing = &run(&format!("count {both}")).json()["passing"];
    assert_eq!(&run(&format!("count {CROSSED} --json")).json()["all"]["passing"], passing);
    run(&format!("count {CROSSED} --csv"))
        .prints("g,passing,failing,unknown\n1,")
        .prints(&format!("\n,{passing},"));
}

#[test]
fn what_passes_for_all_is_right_in_every_direction() {
    let entry = |x: &str, g: &str| format!("{g}*{x} + (5-{g})*y + {g}*{g}*z");
    for (x, limit) in [("x", "--at-least 24"), ("(6-x)", "--at-most 30 --falling x")] {
        let axes =
            format!("--axis x=1..5 --axis y=1..5 --axis z=1..3 --strategy peel {limit} --json");
        let worst = if x == "x" { "min" } else { "max" };
        let each_one = ["1", "2", "3"].map(|g| entry(x, g)).join(", ");
        let one = run(&format!("frontier {axes} --expr '{worst}({each_one})'")).exits(0).json();
        let groups = run(&format!("frontier {axes} --each g=1..3 --expr '{}'", entry(x, "g")));
        let all = &groups.exits(0).json()["all"];
        for edge in ["passing_edge", "failing_edge"] {
            assert_eq!(each(&all[edge], "index"), each(&one[edge], "index"));
        }
    }
}

#[test]
fn the_cheapest_for_all_is_called_so_only_where_it_is_proven() {
    let line = "cheapest --axis n=1..99 --each k=2,5 --expr n*k>=100 --cost 3*n";
    run(line).exits(0).prints("for every k: cheapest passing cell: n=50, at a cost of 150");
    let crossed = format!("cheapest {CROSSED} --cost x+y");
    assert_eq!(run(&format!("{crossed} --json")).exits(0).json()["all"]["complete"], false);
    run(&crossed).prints("for every g: cheapest passing cell known: ");
}

#[test]
fn bands_overlap_in_what_passes_for_all() {
    let folder =
        Scratch::new().table("n,g,up,down", [50, 2], |n, g| format!("{},{}", n + 5 * g, n + 5 * g));
    let limits = "--require 'up >= 20' --require 'down <= 40'";
    folder
        .run(&format!("frontier --file t.csv --axis-columns n,g --each g {limits}"))
        .exits(0)
        .prints("g=1: passing n: 15 to 35;")
        .prints("for every g: passing n: 15 to 30;");
}

#[test]
fn the_gravest_group_sets_the_exit_status() {
    // By `k`: 0 has a boundary, 1 has no pass, 2 runs the wrong way, and 3 is NaN.
    let entry = "(k==0)*n + (k==2)*(100-n) + 0*sqrt(2-k)";
    let ask = |groups: &str, more: &str| {
        run(&format!(
            "frontier --axis n=1..99 --each k={groups} --expr '{entry}' --at-least 70 {more}"
        ))
    };
    ask("0,1", "")
        .exits(1)
        .prints("k=1: nothing passes")
        .prints("for every k: no single cell passes");
    ask("1,0", "--budget 3").exits(3);
    ask("2,0,1", "")
        .exits(4)
        .says("error: k=2: not monotone")
        .prints("k=0: smallest passing n: 70");
    let failed = ask("2,0,3", "--json").exits(5).says("error: k=3: ").json();
    assert_eq!(each(&failed["groups"], "status"), json!(["contradiction", "complete", "error"]));
    assert!(failed["error"].is_object() && failed["all"].is_null(), "{failed}");
}

#[test]
fn advice_for_every_group_is_given_once() {
    let wrong = run("frontier --axis n=1..99 --each k=1,2,3 --expr n*k<50").exits(4);
    assert_eq!(wrong.stderr.matches("add --falling n").count(), 1, "{}", wrong.stderr);
}

#[test]
fn a_plot_shows_each_group() {
    let folder = Scratch::new();
    folder.run(&format!("frontier {CROSSED} --plot a.svg")).exits(0);
    assert_labels(&folder.read("a.svg"), &["g=1", "g=3", "for every g"]);
    folder.run("count --axis x=1..9 --axis y=1..9 --axis z=1..9 --each g=1..20 --expr x+y+z>g+4 --plot a.svg").exits(0);
    assert_labels(
        &folder.read("a.svg"),
        &["the first 12 of 20 groups are shown", "3 of 9 slices are shown"],
    );
    assert!(folder.read("a.svg").len() < 500_000);
}
