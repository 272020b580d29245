//! What is said while programs run, and when they stop a search.

use std::io::{BufRead, BufReader, Read};
use std::process::{Child, Stdio};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::support::{Run, Scratch, each, run};

/// Starts `line`, and returns once a line of standard error holds `awaited`.
fn until(
    folder: &Scratch,
    line: &str,
    awaited: &str,
) -> (Child, BufReader<impl Read + use<>>, String) {
    let mut command = folder.command(line);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let (mut stderr, mut said) = (BufReader::new(child.stderr.take().unwrap()), String::new());
    while !said.contains(awaited) {
        assert_ne!(stderr.read_line(&mut said).unwrap(), 0, "no {awaited:?} in:\n{said}");
    }
    (child, stderr, said)
}

fn interrupt((child, mut stderr, mut said): (Child, impl Read, String)) -> Run {
    kill(Pid::from_raw(child.id() as i32), Signal::SIGINT).unwrap();
    stderr.read_to_string(&mut said).unwrap();
    Run { stderr: said, ..child.wait_with_output().unwrap().into() }
}

#[test]
fn nothing_passes_shows_the_command_and_its_last_words() {
    let broken = run("frontier --axis n=1..9 -- sh -c 'echo no module {n} >&2; exit 1'").exits(1);
    broken
        .prints("nothing passes; the closest is n=9")
        .says("  command: sh -c")
        .says("    no module 9");
}

#[test]
fn the_hint_to_resume_works() {
    let (folder, test) = (Scratch::new(), "--axis n=1..100 -- test {n} -ge 37");
    let first =
        folder.run(&format!("frontier --budget 3 {test}")).exits(3).says("answers are kept in");
    let (_, option) = first.stderr.split_once("to resume, run it again with ").unwrap();
    let second = folder.run(&format!("frontier {} {test}", option.trim())).exits(0);
    second.prints("smallest passing n: 37").prints("3 answers reused from the journal");
}

#[test]
fn skips_that_hide_the_answer_are_listed() {
    let line = "frontier --axis n=1..9 --json -- sh -c 'test {n} = 5 && exit 125; test {n} -gt 5'";
    let result = run(line).exits(3).says("hidden by 1 skipped cell:\n  n=5").json();
    assert_eq!(result["status"], "undecided");
    assert_eq!(each(&result["undecided"], "index"), serde_json::json!([[4]]));
}

#[test]
fn a_fail_with_no_number_has_a_cause() {
    let line = "frontier --axis n=1..9 --at-most 99 --on-crash fail --json -- sh -c 'test {n} -lt 5 && echo {n}'";
    let failing = &run(line).exits(0).json()["failing_edge"][0];
    assert!(failing["value"].is_null() && failing["cause"].is_string(), "{failing}");
}

#[test]
fn outputs_are_checked_before_the_first_probe() {
    let folder = Scratch::new();
    for (option, why) in [
        ("--plot absent/a.svg", "cannot write the plot"),
        ("--plot a.png", "must end in .svg"),
        ("--plot a.svg --journal a.svg", "it is the journal"),
        ("--journal .", "journal"),
    ] {
        folder
            .run(&format!("frontier --axis n=1..9 {option} -- touch probed {{n}}"))
            .is_refused(why);
        assert!(!folder.path("probed").exists(), "{option}");
    }
}

#[test]
fn a_slow_search_logs_plain_lines_and_an_interrupted_one_still_draws() {
    let folder = Scratch::new();
    let line = "frontier --axis n=1..9 --json --plot a.svg -- sh -c 'exec sleep 600' {n}";
    let stopped = interrupt(until(&folder, line, "progress: ")).exits(130);
    let stopped = stopped.says("progress: 0% settled; 0 probes in ").says("; 1 running: n=");
    assert!(!stopped.stderr.contains(['\x1b', '\r']));
    assert_eq!(stopped.json()["status"], "interrupted");
    assert!(folder.read("a.svg").contains("partial: interrupted"));
}

#[test]
fn the_wait_after_an_error_is_explained() {
    let line =
        "frontier --axis n=1..99 -j 2 -- sh -c 'mkdir first && exit 127; exec sleep 600' {n}";
    interrupt(until(&Scratch::new(), line, "Waiting for 1 probe still running")).exits(5);
}
