//! What a command prints is read as it was meant, or the run stops.

use serde_json::json;

use crate::support::{Run, Scratch, worker_script};

/// Prints `a` tenths of a second, as milliseconds below a second.
const LATENCY: &str =
    r#"[ $1 -lt 10 ] && echo "p95: ${1}00 ms" || echo "p95: $(($1 / 10)).$(($1 % 10)) s""#;

fn search(script: &str, options: &str) -> Run {
    Scratch::with(script).run(&format!("frontier --json {options} -- sh probe.sh {{a}}"))
}

#[test]
fn a_number_that_the_pattern_cuts_is_read_whole() {
    for (script, options, boundary) in [
        (
            "printf 'size %e' ${1}0000",
            "a=1..500 --at-most 2000000 --pick 'size ([0-9.]+)'",
            [201, 200],
        ),
        ("echo $1 dB", "a=-44..15 --at-least 3 --pick '([0-9.]+) dB'", [2, 3]),
        (r"printf '\033[1m%s\033[0m' $1", "a=1..900 --at-least 250 --pick '([0-9.]+)'", [249, 250]),
        (r"printf '\033[1m%s\n\033[0m' $1", "a=1..900 --at-least 250", [249, 250]),
        ("echo took $1,020 ms", "a=1..9 --at-least 3020 --pick '([0-9.]+) ms'", [2, 3]),
        (
            "echo loss=2; [ $1 -lt 41 ] || echo loss=inf",
            "a=1..100 --at-least 5 --pick 'loss=([0-9.]+)'",
            [40, 41],
        ),
    ] {
        let options = format!("--axis {options}");
        let run = search(script, &options).exits(0).omits("warning");
        assert_eq!(run.boundary(), boundary.map(|a| [a]), "{script}");
    }
}

#[test]
fn a_later_nan_stops_the_run() {
    let script = "echo loss=2; [ $1 -lt 41 ] || echo loss=nan";
    let options = "--axis a=1..100 --at-most 5 --on-crash fail --pick 'loss=([0-9.]+)'";
    search(script, options).exits(5).says("`loss=nan`");
}

#[test]
fn a_unit_is_converted_for_a_threshold_that_has_one() {
    let pick = "--axis a=1..99 --pick 'p95: ([0-9.]+)'";
    for (threshold, last) in [("500ms", 5), ("1100ms", 11), ("'0.3 s'", 3)] {
        let run =
            search(LATENCY, &format!("{pick} --at-most {threshold}")).exits(0).omits("warning");
        assert_eq!(run.boundary(), [[last + 1], [last]]);
    }
    search(LATENCY, &format!("{pick} --at-most 500")).exits(5).says("the unit changed");
    search(LATENCY, &format!("{pick} --at-most 2GiB")).exits(5).says("does not convert");

    let run = search("echo $1 MiB", "--axis a=1..9999 --at-most 2GiB").exits(0);
    assert_eq!(run.boundary(), [[2049], [2048]]);
    search("echo $1 MiB", "--axis a=1..9 --at-most 2").exits(5).says("is not a number");
    search("echo $1", "--axis a=1..9 --at-most 2GiB").exits(5).says("no unit");

    let worker = Scratch::with(&worker_script(r#"reply "\"value\": \"$a kB\"""#));
    let run = worker.run("frontier --json --axis a=1..9999 --at-most 2MB --worker 'sh probe.sh'");
    assert_eq!(run.exits(0).boundary(), [[2001], [2000]]);
}

#[test]
fn a_printed_fail_draws_a_warning_whose_advice_works() {
    for (pass, fail) in [("True", "False"), ("result: passed", "result: failed")] {
        let script = format!("[ $1 -ge 24 ] && echo {pass} || echo {fail}");
        let run = search(&script, "--axis a=1..100").says("but exited with 0");
        assert_eq!(run.stderr.matches("but exited with 0").count(), 1);
        let advice =
            run.stderr.lines().find_map(|line| line.split_once("it prints, add ")).unwrap().1;
        let run = search(&script, &format!("--axis a=1..100 {advice}")).exits(0).omits("warning");
        assert_eq!(run.boundary(), [[23], [24]]);
    }
    search("echo $1", "--axis a=1..100").says("to judge by those, add --at-least");
}

#[test]
fn a_picked_verdict_must_agree_with_the_exit_status() {
    let options = "--axis a=1..9 --pick 'PASS|FAIL'";
    let run = search("[ $1 -ge 5 ] && echo PASS || { echo FAIL; exit 1; }", options);
    assert_eq!(run.exits(0).boundary(), [[4], [5]]);
    search("echo PASS; exit 1", options).exits(5).says("owed a verdict");
    search("echo $1", "--axis a=1..9 --pick '.+'").exits(2).says("--at-least");
}

#[test]
fn standard_error_is_searched_on_request_and_after_standard_output() {
    let (script, options) =
        ("echo t=$1 >&2; echo done", "--axis a=1..9 --at-least 5 --pick 't=(.*)'");
    search(script, options).exits(5).says("--pick-stderr");
    let options = format!("{options} --pick-stderr");
    assert_eq!(search(script, &options).exits(0).boundary(), [[4], [5]]);
    assert_eq!(search("echo t=$1; echo t=0 >&2", &options).exits(0).boundary(), [[4], [5]]);
}

#[test]
fn each_kind_of_program_gives_measurements_that_a_later_limit_reuses() {
    let object = r#"echo '{"step": 1}'; printf '{\n "t": {"p99": "%s ms"},\n "gb": %s\n}\nbye\n' $1 $((2 * $1))"#;
    let lines = "echo p99 $1 ms; echo peak $((2 * $1)) >&2";
    let worker =
        worker_script(r#"reply "\"values\": {\"t\": {\"p99\": \"$a ms\"}, \"gb\": $((2 * a))}""#);
    let picks =
        r"--pick 'p99 (?<t.p99>\d+)' --pick 'peak (?<gb>\d+)' --pick-stderr -- sh probe.sh {a}";
    for (script, source) in
        [(object, "-- sh probe.sh {a}"), (lines, picks), (&worker, "--worker 'sh probe.sh'")]
    {
        let scratch = Scratch::with(script);
        let run = |limit: &str| {
            scratch.run(&format!(
                "frontier --json --axis a=1..4 --verify 0 --journal j --require '{limit}' {source}"
            ))
        };
        let first = run("t.p99 <= 0.002s").exits(0).omits("warning");
        assert_eq!(first.boundary(), [[3], [2]], "{source}");
        assert_eq!(first.edge("passing", "values")[0]["gb"], json!(4));
        let second = run("gb <= 4").exits(0);
        assert_eq!((second.boundary(), second.probes()), ([vec![3], vec![2]], 0), "{source}");
        let misspelt = run("gbs <= 4").says("`gbs`").says("`gb`");
        assert!(matches!(misspelt.status, 2 | 5), "{misspelt:?}");
    }
}

#[test]
fn measurements_that_cannot_be_read_are_named() {
    let limit = "--axis a=1..9 --require 'p99 <= 5'";
    search(r#"echo '{"p99": null}'"#, limit).exits(5).says("`p99` is `null`");
    search("echo p99: 3", limit).exits(5).says("no JSON object").says("--pick");
    search(r#"echo '{"p99": 3}'; exit 1"#, limit).exits(5).says("owed its measurements");
    search("echo other", &format!("{limit} --pick 'p99 (?<p99>.*)'"))
        .exits(5)
        .says("`p99`: no line");
    search("true", &format!("{limit} --pick 'p99 (.*)'")).exits(2).says("(?<p99>");
    search("true", "--axis a=1..9 --at-most 5 --pick a --pick b").exits(2).says("--require");
}
