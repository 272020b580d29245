//! Measurements, several limits, objectives, units and directions that were found.

use serde_json::json;

use crate::support::{Scratch, assert_labels, each, run};

/// `p99` and `rate` rise along both axes, `errors` only along `r`, and `idle` falls along both.
fn service() -> Scratch {
    Scratch::new().table("r,t,p99,errors,rate,idle", [30, 6], |r, t| {
        format!("{},{},{},{}", r * t, r * r, 10 * r + t, 500 - r - t)
    })
}

const TABLE: &str = "--file t.csv --axis-columns r,t";
const LIMITS: &str = "--require 'p99 <= 60' --require 'errors < 400'";
const BAND: &str = "--require 'p99 <= 60' --require 'rate >= 100'";

#[test]
fn an_optimum_is_worded_as_it_was_asked_for() {
    let folder = service();
    let ask = |query: &str| folder.run(&format!("{query} {TABLE} {LIMITS}")).exits(0).omits(":");
    ask("maximize rate").prints("greatest rate: 193, at r=19 t=3 (p99 57, errors 361, idle 478)");
    ask("minimize idle --falling idle:r,t").prints("least idle: 478, at r=19 t=3");
    ask("maximize 'r + 5*t'").prints("greatest r + 5*t: 40, at r=10 t=6");
    ask("cheapest --cost -rate")
        .prints("cheapest passing cell: r=19 t=3")
        .prints("at a cost of -193");

    let result = ask("maximize rate --json").json();
    assert_eq!(
        result["best"]["values"],
        json!({"p99": 57, "errors": 361, "rate": 193, "idle": 478})
    );
    assert_eq!(result["cost"], -193);
    assert_eq!(
        result["objective"],
        json!({"name": "rate", "goal": "maximize", "value": 193, "bound": 193})
    );
    assert_eq!(each(&result["limits"], "margin"), json!([3.0, 39.0]));
    assert_eq!(
        ask("maximize rate --csv").stdout,
        "role,r,t,value,p99,errors,rate,idle,objective\nbest,19,3,,57,361,193,478,193\n"
    );
}

#[test]
fn a_partial_maximum_is_bounded_from_above() {
    run("maximize x*y --axis x=1..999 --axis y=1..999 --expr x+y --at-most 900 --budget 5")
        .exits(3)
        .prints("no passing cell has x*y above ");
}

#[test]
fn one_axis_needs_no_cost() {
    run("cheapest --axis n=1..99 --falling n --expr n<=37 -q")
        .exits(0)
        .prints("cheapest passing cell: n=37\n");
}

#[test]
fn a_band_gives_each_limits_edges() {
    let folder = service();
    let ask = |form: &str| folder.run(&format!("frontier {TABLE} {BAND} {form}")).exits(0);
    ask("").prints("63 of 180 cells (35%) pass, in a band").prints("  3   10 to 20");
    let result = ask("--json").json();
    assert_eq!((&result["opposed"], &result["passing_edge"]), (&json!(true), &json!([])));
    assert_eq!(each(&result["limits"], "limit"), json!(["p99 <= 60", "rate >= 100"]));
    assert_eq!(each(&result["limits"][1]["passing_edge"], "at"), json!([{"r": 10, "t": 1}]));
    ask("--csv").prints("\nlimit_passing,10,1,,10,100,101,489,rate >= 100\n");
    ask("--plot a.svg");
    assert_labels(&folder.read("a.svg"), &["passes", "breaks p99 <= 60", "breaks rate >= 100"]);
}

#[test]
fn nothing_passes_names_the_limits_that_conflict_and_how_near_it_came() {
    let limits =
        "--require 'p99 <= 9' --require 'idle > 0' --require 'rate >= 110' --falling idle:r,t";
    for query in ["frontier", "count", "minimize errors"] {
        let line = format!("{query} {TABLE} {limits}");
        let text = service().run(&line).exits(1);
        text.prints("no cell meets `p99 <= 9` and `rate >= 110` together").prints("which misses `");
        let result = service().run(&format!("{line} --json")).json();
        assert_eq!(result["conflicting_limits"], json!(["p99 <= 9", "rate >= 110"]));
        let margins = each(&result["limits"], "margin");
        assert!(margins.as_array().unwrap().iter().any(|margin| margin.as_f64().unwrap() < 0.0));
    }
}

#[test]
fn advice_on_a_measurements_direction_names_it_and_works() {
    let (folder, mut falling) = (service(), String::new());
    let line = format!("count {TABLE} --require 'p99 <= 60' --require 'idle >= 480' --json");
    for _ in 0..2 {
        let tried = folder.run(&format!("{line} {falling}"));
        if tried.status == 4 {
            falling = tried.says("idle is not monotone").advised("--falling");
        }
    }
    assert_eq!(falling, "--falling idle:r,t");
    assert_eq!(folder.run(&format!("{line} {falling}")).exits(0).json()["passing"], 91);
}

#[test]
fn directions_that_were_found_are_printed_as_options_that_work() {
    let folder = service();
    let line = format!("count {TABLE} --require 'errors < 400' --require 'idle >= 480'");
    let found = folder.run(&format!("{line} --detect")).exits(0).omits("warning");
    let found = found.prints("errors never changed along t, and is taken to rise there");
    let options =
        found.stdout.lines().find_map(|line| line.strip_prefix("directions found by probing: "));
    let again = folder.run(&format!("{line} {}", options.unwrap())).exits(0);
    assert_eq!(found.stdout.lines().next(), again.stdout.lines().next());
    assert_eq!(
        folder.run(&format!("{line} --detect --json")).json()["detected"],
        json!({"errors": {"r": "rises", "t": "unknown"}, "idle": {"r": "falls", "t": "falls"}})
    );
}

#[test]
fn directions_that_stay_unknown_give_no_answer() {
    let axes: String = (0..12).map(|k| format!("--axis a{k}=1..3 ")).collect();
    let line =
        format!("frontier {axes} --expr 'min(a0==3, a1==1, a2==3, a3==1, a4==3, a5==2)' --detect");
    run(&line)
        .exits(3)
        .prints("no answer: the probes did not show the directions")
        .says("--falling");
    assert_eq!(run(&format!("{line} --json")).json()["stop"], "directions_unknown");
}

#[test]
fn a_slow_axis_has_its_changes_counted() {
    let line = "frontier --axis a=1..6 --axis b=1..40 --expr a*b>50 --slow a";
    let changes = &run(&format!("{line} --json")).exits(0).json()["slow_changes"];
    run(line).prints(&format!("; {changes} changes of a\n"));
}

#[cfg(unix)]
#[test]
fn units_are_in_every_form() {
    let folder = Scratch::new();
    let ask = |options: &str, output: &str| {
        folder
            .run(&format!("frontier --axis n=1..9 --no-journal {options} -- echo '{output}'"))
            .exits(0)
    };
    ask("--at-most 500ms --plot a.svg", "0.{n} s")
        .prints("5 (value 500 ms); 6 fails (value 600 ms)");
    assert_labels(&folder.read("a.svg"), &["value in ms", "at most 500 ms"]);
    ask("--at-most 500ms --csv", "0.{n} s").prints("role,n,value,unit\npassing,5,500,ms\n");
    assert_eq!(ask("--at-most 500ms --json", "0.{n} s").json()["passing_edge"][0]["unit"], "ms");

    let result = ask("--require 'peak <= 4GiB' --json", r#"{"peak": "{n} GiB", "runs": 3}"#).json();
    assert_eq!(result["passing_edge"][0]["units"], json!({"peak": "GiB"}));
    assert_eq!(result["limits"][0]["unit"], "GiB");
}
