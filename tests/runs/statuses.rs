//! Exits that are no verdict, and words that do not mean what they seem to.

use crate::support::{Run, Scratch};

fn search(script: &str, options: &str) -> Run {
    Scratch::with(script).run(&format!("frontier --json {options} -- sh probe.sh {{a}}"))
}

#[test]
fn a_dollar_before_an_axis_is_refused_in_a_shells_text() {
    let scratch = Scratch::new();
    let run = scratch.run("frontier --axis b=16..512:16 -- sh -c 'touch ran; B=${b} true'");
    run.exits(2).says("`$512`").says("write `{b}`");
    assert!(!scratch.path("ran").exists());
    scratch.run("frontier --axis b=1..9 -- true '${b}'").exits(0).says("warning: `${b}` becomes");
}

#[test]
fn a_value_reaches_the_program_with_its_zeros() {
    let run = search("seq -w 37 250 | grep -qx $1", "--axis a=001..250").exits(0);
    assert_eq!(run.boundary(), [[36], [37]]);
}

#[test]
fn a_status_that_a_known_program_gives_for_its_own_reasons_draws_one_warning() {
    for (program, status, meaning) in [
        ("timeout", 124, "`timeout` means by it that time ran out"),
        ("ssh", 255, "`ssh` means by it that the connection failed"),
        ("pytest", 5, "pytest means by it that it found no tests"),
        ("pytest", 4, "pytest means by it that it was called wrongly"),
    ] {
        let scratch = Scratch::new();
        scratch.write(program, format!("[ $1 -ge 30 ] || exit {status}"));
        let run = scratch
            .run(&format!("frontier --json --axis a=1..99 --on-crash fail -- sh {program} {{a}}"));
        let run = run.exits(0).says(meaning);
        assert_eq!(
            (run.boundary(), run.stderr.matches("warning").count()),
            ([vec![29], vec![30]], 1)
        );
    }
    Scratch::new()
        .run("frontier --axis a=1..9 -- test {a}.5 -ge 3")
        .says("`test` means by it an error");
    search("if [ $1 -ge 3 ]; then", "--axis a=1..9").says("seems not to have run as meant");
    search("[ $1 -ge 30 ] || exit 2", "--axis a=1..99").exits(0).omits("warning");
}

#[test]
fn a_fail_on_the_edge_that_ends_unlike_the_others_draws_a_warning() {
    let options = "--axis a=1..100 --on-crash fail";
    let run = search("[ $1 -lt 80 ] && exit 1; [ $1 -ge 85 ] || exit 3", options).exits(0);
    run.says("on the edge at a=84 exited with status 3").says("exited with status 1");
    let run = search("[ $1 -lt 80 ] && exit 1; [ $1 -ge 85 ] || kill -9 $$", options).exits(0);
    run.says("on the edge at a=84 crashed");
    search("[ $1 -lt 60 ] && kill -9 $$; [ $1 -ge 85 ]", options).exits(0).omits("warning");
}

#[test]
fn the_standard_error_of_a_fail_on_the_edge_is_shown() {
    let scratch = Scratch::with("[ $1 -ge 85 ] || { echo no tool for $1 >&2; exit 1; }");
    scratch.run("frontier --axis a=1..100 -- sh probe.sh {a}").exits(0).says("no tool for 84");
}

#[test]
fn a_typo_that_skips_every_cell_is_shown_and_not_kept() {
    let scratch = Scratch::with(
        "echo >> seen; [ -e mended ] || { echo invalid interval >&2; exit 125; }; [ $1 -ge 5 ]",
    );
    let line = "frontier --json --axis a=1..999 --journal j -- sh probe.sh {a}";
    scratch.run(line).exits(3).says("invalid interval");
    assert!(scratch.lines("seen").len() <= 25);
    scratch.write("mended", "");
    assert_eq!(scratch.run(line).exits(0).boundary(), [[4], [5]]);
}

#[test]
fn a_status_that_a_pipeline_loses_draws_a_warning() {
    for (script, line) in [
        ("./missing $1 | cat", "missing"),
        ("[ $1 -ge 30 ] || echo 'MemoryError: no room' >&2", "no room"),
        ("[ $1 -ge 30 ] && echo 3 passed || echo 1 failed, 2 passed", "1 failed"),
    ] {
        search(script, "--axis a=1..99").exits(0).says("pipefail").says(line);
    }
    search("echo 3 passed, 0 failed", "--axis a=1..99").exits(0).omits("warning");
    // A program that does fail has not lost its status, whatever its passes say.
    search("echo error: expected >&2; [ $1 -ge 30 ]", "--axis a=1..99").exits(0).omits("warning");
}
