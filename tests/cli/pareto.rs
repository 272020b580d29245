//! `pareto`: its forms of output, its journal and its refusals.

use serde_json::json;

use crate::support::{Scratch, assert_labels, each, run};

const AIMS: &str = "pareto --minimize size --maximize gain";

/// `b` buys gain for less than `a` does.
fn table() -> Scratch {
    Scratch::new().table("a,b,size,gain", [4, 3], |a, b| format!("{},{}", 3 * a + b, a + 2 * b))
}

#[test]
fn every_form_of_output_has_the_front() {
    let (scratch, line) = (table(), format!("{AIMS} --file t.csv --tolerance 0"));
    let result = scratch.run(&format!("{line} --json --plot p.svg")).exits(0).json();
    let front = json!([[0, 0], [0, 1], [0, 2], [1, 2], [2, 2], [3, 2]]);
    assert_eq!((each(&result["front"], "index"), &result["gap"]), (front, &json!(0.0)));
    let svg = std::fs::read_to_string(scratch.path("p.svg")).unwrap();
    assert_labels(&svg, &["size", "gain", "a=2 b=3", "on the front"]);
    let head = "6 cells on the front of least size and greatest gain, proven whole\n";
    scratch.run(&line).exits(0).prints(head).prints("--- size\n").omits("warning");
    scratch.run(&format!("{line} --csv")).prints("role,a,b,value,size,gain\nfront,1,1,,4,3\n");
}

#[test]
fn limits_and_formulas_apply() {
    let line = "pareto --minimize a*b --maximize gain --file t.csv --tolerance 0 --json";
    let result = table().run(&format!("{line} --require 'size <= 9'")).exits(0).json();
    let values = each(&result["front"], "values");
    assert_eq!(
        (each(&values, "a*b"), each(&values, "gain")),
        (json!([1, 2, 3, 6]), json!([3, 5, 7, 8]))
    );
    table()
        .run(&format!("{AIMS} --file t.csv --require 'size <= 1'"))
        .exits(1)
        .prints("nothing passes");
}

#[test]
fn each_group_has_its_front() {
    let result =
        table().run(&format!("{AIMS} --file t.csv --each b --tolerance 0 --json")).exits(0).json();
    assert_eq!(each(&result["groups"], "gap"), json!([0.0, 0.0, 0.0]));
    assert_eq!(each(&result["groups"][2]["front"], "index"), json!([[0], [1], [2], [3]]));
}

#[test]
#[cfg(unix)]
fn a_journal_resumes_with_no_probe_and_serves_an_optimum() {
    let scratch = Scratch::new();
    scratch.write(
        "p.sh",
        r#"echo "{\"size\": $(($1 * $2)), \"gain\": $((999 - 500 / $1 - 400 / $2))}""#,
    );
    let source = "--axis a=1..30 --axis b=1..9 --journal j --json -- sh p.sh {a} {b}";
    let partial = scratch.run(&format!("{AIMS} --budget 5 {source}")).exits(3).json();
    assert!(!partial["front"].as_array().unwrap().is_empty());
    let [first, again] = [(); 2].map(|()| scratch.run(&format!("{AIMS} {source}")).exits(0).json());
    assert_eq!((&again["probes"], &again["front"]), (&json!(0), &first["front"]));
    assert!(again["reused"].as_u64() < Some(90) && first["gap"].is_f64(), "{again}");
    let best =
        scratch.run(&format!("minimize size --require 'gain >= 800' {source}")).exits(0).json();
    assert_eq!((&best["reused"], &best["cost"]), (&again["reused"], &json!(24)));
}

#[test]
fn what_it_cannot_do_is_refused_with_the_reason() {
    let line = |more: &str| run(&format!("pareto --axis x=1..9 --minimize a {more} -- true"));
    line("").is_refused("two objectives");
    line("--minimize b --maximize c").is_refused("a third objective: most cells");
    line("--minimize b --confidence 0.9").is_refused("a confidence is about verdicts");
    line("--minimize b --tolerance 5").is_refused("name the objective, as in `a:5`");
    line("--minimize b --tolerance c:5").is_refused("`a` or `b`, not `c`");
    run("plan --axis x=1..9 --axis y=1..5 --minimize a --maximize b").exits(0).prints("at most 45");
}
