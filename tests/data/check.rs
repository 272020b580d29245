//! `check`, on every kind of source.

use serde_json::json;

use crate::server::{Reply, Server};
use crate::support::{Scratch, matrix, npy_start};

const FITS: &str = "--axis a=1..50 --axis b=1..50 --json -- sh -c '[ $(({a} * {b})) -lt 99 ]'";

#[test]
fn a_wrong_direction_is_shown_with_the_flag_that_fits() {
    let scratch = Scratch::new();
    scratch.write("a.npy", matrix(3, 4, |i, j| i as f64 - j as f64));
    insta::assert_snapshot!(scratch.run("check --file a.npy --falling x0").exits(4).stdout, @r"
    not monotone as declared: x0=1 x1=0 is 1, so x0=0 x1=0 should be no less, but it is 0
    it is monotone with --falling x1
      x0: rises
      x1: falls
    compared 12 cells: the whole grid
    ");
    let found = scratch.run("check --file a.npy --falling x1 --json").exits(0).json();
    assert_eq!((&found["status"], &found["monotone"]), (&json!("complete"), &json!(true)));
}

#[test]
fn one_bump_is_found_deep_in_a_file() {
    let scratch = Scratch::new();
    scratch.write(
        "a.npy",
        matrix(600, 600, |i, j| (i + j) as f64 + f64::from((i, j) == (599, 7)) * 1.5),
    );
    let found = scratch.run("check --file a.npy --json").exits(4).json();
    let pair = [0, 1].map(|k| found["contradiction"][k]["index"].clone());
    assert_eq!(pair, [json!([599, 7]), json!([599, 8])]);
    assert_eq!(found["falling"], json!(null));
    assert_eq!(found["trends"], json!({"x0": "rises", "x1": "both"}));
}

#[test]
fn fortran_order_names_the_right_axis() {
    let scratch = Scratch::new();
    let start = npy_start("{'descr': '|u1', 'fortran_order': True, 'shape': (2, 3)}");
    scratch.write("a.npy", [start, vec![1, 0, 3, 2, 5, 4]].concat());
    assert_eq!(scratch.run("check --file a.npy --json").exits(4).json()["falling"], json!(["x0"]));
}

#[test]
fn a_table_is_compared_across_its_gaps() {
    let scratch = Scratch::new();
    scratch.write("t.csv", "a\\b,1,2\n1,5,\n2,,3\n");
    scratch.run("check --file t.csv").exits(4).prints("a=1 b=1 is 5, so a=2 b=2 should be no less");
    scratch.run("check --file t.csv --falling a,b").exits(0).says("the rest are skips");
}

#[test]
fn a_budget_below_the_cells_gives_a_partial_answer() {
    let scratch = Scratch::new();
    scratch.write("a.npy", matrix(30, 30, |i, j| (i + j) as f64));
    let found = scratch.run("check --file a.npy --budget 20 --json").exits(3).json();
    assert_eq!((&found["probes"], &found["monotone"]), (&json!(20), &json!(null)));
    scratch.run("check --file a.npy --budget 900").exits(0);
    scratch.run("check --axis x=1..1000000 --expr 'x + 3*(x/2 > floor(x/2))' --budget 50").exits(4);
}

#[test]
fn costly_and_vast_sources_need_a_budget() {
    let (scratch, server) = (Scratch::new(), Server::start(|_| Reply::ok(1)));
    let url = format!("--url {}/{{n}}", server.url);
    for source in
        ["-- touch probed", "--worker 'touch probed'", &url, "--axis m=1..9999999999 --expr n+m"]
    {
        scratch.run(&format!("check --axis n=1..5 {source}")).exits(2).says("--budget");
    }
    scratch.run("check --axis n=1.. --budget 5 -- touch probed").exits(2).says("upper end");
    assert!(!scratch.path("probed").exists() && server.requests().is_empty());
    scratch.run(&format!("check --axis n=1..5 --budget 9 {url}")).exits(0);
    assert_eq!(server.requests().len(), 5);
}

#[test]
fn a_command_is_spared_further_probes_once_its_corners_disagree() {
    let found = Scratch::new().run(&format!("check --budget 100 {FITS}")).exits(4).json();
    assert_eq!((&found["probes"], &found["falling"]), (&json!(4), &json!(["a", "b"])));
}

#[test]
fn a_journal_makes_a_second_check_free() {
    let (scratch, line) =
        (Scratch::new(), format!("check --falling a,b --budget 12 -j3 --journal j {FITS}"));
    for probes in [12, 0] {
        let found = scratch.run(&line).exits(3).json();
        assert_eq!((&found["probes"], &found["compared"]), (&json!(probes), &json!(12)));
    }
}

#[test]
fn repeats_count_against_the_budget() {
    let run = Scratch::new().run(&format!("check --falling a,b --budget 9 --repeat 3 {FITS}"));
    assert_eq!(run.exits(3).json()["probes"], 9);
}

#[test]
fn crashes_errors_and_skips_are_told_apart() {
    let line =
        |options, script| format!("check --axis n=1..4 --budget 9 {options} -- sh -c '{script}'");
    let (scratch, crashes) = (Scratch::new(), "[ {n} -lt 3 ] || exit 137");
    scratch.run(&line("", crashes)).exits(5).says("n=4").says("--on-crash");
    scratch.run(&line("--on-crash fail", crashes)).exits(4).prints("--falling n");
    scratch.run(&line("--on-crash skip", crashes)).exits(0).prints("2 of 4 cells");
    scratch.run(&line("", "exit 125")).exits(3).prints("not known");
}

#[test]
fn an_interrupted_check_gives_what_was_learnt() {
    let script = "[ {n} = 1 ] || [ {n} = 9 ] || { kill -TERM $PPID; sleep 100; }";
    let line = format!("check --axis n=1..9 --budget 9 --json -- sh -c '{script}'");
    let found = Scratch::new().run(&line).exits(130).json();
    assert_eq!((&found["status"], &found["compared"]), (&json!("interrupted"), &json!(2)));
}
