//! A command per probe.

use serde_json::json;

use crate::support::{Run, Scratch};

fn frontier(scratch: &Scratch, options: &str) -> Run {
    scratch.run(&format!("frontier --json {options} -- sh probe.sh {{a}}"))
}

#[test]
fn values_reach_the_program_as_typed_and_never_a_shell() {
    let scratch = Scratch::with(r#"printf '%s\n' "$1" >> seen; [ "$1" = '<{a} 3.10>{b}' ]"#);
    scratch.write("values", "$(touch owned); 'x\"\n{a} 3.10\n");
    scratch.run("frontier --axis a=@values -- sh probe.sh '<{a}>{b}'").exits(0);
    let mut seen = scratch.lines("seen");
    seen.sort();
    assert_eq!(seen, ["<$(touch owned); 'x\">{b}", "<{a} 3.10>{b}"]);
    assert!(!scratch.path("owned").exists());
}

#[test]
fn mistakes_are_refused_before_the_first_probe() {
    let scratch = Scratch::with("touch ran");
    for (arguments, message) in [
        ("frontier -- no-such-program {a}", "cannot find the program `no-such-program`"),
        ("frontier -- ./probe.sh {a}", "chmod +x"),
        ("frontier -- probe.sh {a}", "put `./` before it"),
        ("frontier -- 'sh probe.sh {a}'", "no shell"),
        ("frontier --worker 'sh \"probe.sh'", "open quote"),
        ("frontier --worker ''", "empty"),
        ("frontier --pick-stderr -- sh probe.sh {a}", "add --pick"),
        ("find 1 --pick '(' -- sh probe.sh {a}", "unclosed group"),
        ("find 1 --pick x --expr a", "--pick"),
        ("find 1 --on-crash fail -- sh probe.sh {a}", "--on-crash fail"),
        ("find 1 --on-timeout fail -- sh probe.sh {a}", "--on-timeout fail"),
        ("find 1 --repeat 3 --vote any -- sh probe.sh {a}", "--vote any"),
        ("frontier --vote all -- sh probe.sh {a}", "--repeat"),
        ("frontier --timeout soon -- sh probe.sh {a}", "90s"),
    ] {
        scratch.run(&arguments.replacen(' ', " --axis a=1..9 ", 1)).exits(2).says(message);
    }
    assert!(!scratch.path("ran").exists());
}

#[test]
fn an_unused_axis_draws_a_warning() {
    frontier(&Scratch::with("true"), "--axis a=1..2 --axis seq=1..2")
        .exits(0)
        .says("not use axis `seq`");
}

#[test]
fn an_error_shows_the_cell_the_command_and_the_end_of_standard_error() {
    let scratch = Scratch::with("seq 99 >&2; printf '\\033[2Jout of memory\\n' >&2; kill -9 $$");
    let run = frontier(&scratch, "--axis a=7").exits(5).says("a=7").says("SIGKILL");
    let run = run.says("sh probe.sh 7\n").says("\\u{1b}[2Jout of memory\n").says("--on-crash fail");
    assert_eq!(run.json()["status"], "error");
    assert!(!run.stderr.contains(['\x1b']) && !run.stderr.contains(" 50\n"));
}

#[test]
fn nothing_passes_shows_the_command_and_its_standard_error() {
    let scratch = Scratch::with("echo \"no module named torch ($1)\" >&2; exit 1");
    let run = scratch.run("frontier --axis a=1..9 -- sh probe.sh {a}");
    run.exits(1).says("sh probe.sh 9").says("no module named torch (9)");
}

#[test]
fn crashes_are_read_as_the_user_says() {
    let scratch = Scratch::with("[ $1 -ge 5 ] || kill -9 $$");
    let run = frontier(&scratch, "--axis a=1..9 --on-crash fail").exits(0);
    assert_eq!(run.boundary(), [[4], [5]]);
    assert_eq!(
        [run.edge("failing", "value"), run.edge("failing", "cause")],
        [json!([null]), json!(["crash"])]
    );
    let run = frontier(&scratch, "--axis a=1..9 --on-crash skip").exits(3);
    assert_eq!(run.json()["undecided"].as_array().unwrap().len(), 4);
    frontier(&Scratch::with("no-such-program"), "--axis a=1..9 --on-crash fail")
        .exits(5)
        .says("127");
}

#[test]
fn the_number_is_on_the_last_line_or_where_pick_says() {
    let scratch = Scratch::with(r#"printf 'p99: %s ms\r\n\r\n' "$1""#);
    frontier(&scratch, "--axis a=7 --at-least 5").exits(5).says("`p99: 7 ms`").says("--pick");
    let run = frontier(&scratch, r"--axis a=1..9 --at-least 5 --pick ': (\S+) ms'").exits(0);
    assert_eq!(run.boundary(), [[4], [5]]);
    frontier(&Scratch::with("true"), "--axis a=7 --at-least 5 --on-crash fail")
        .exits(5)
        .says("--pick");
    frontier(&Scratch::with("echo nan"), "--axis a=7 --at-least 5")
        .exits(5)
        .says("`nan`")
        .says("--pick");
}

#[test]
fn children_do_not_read_our_standard_input() {
    let scratch = Scratch::with("! read -r line");
    scratch.write("input", "for monoseek alone\n");
    scratch.run("frontier --axis a=1 -- sh probe.sh {a} < input").exits(0);
}

#[cfg(target_os = "linux")]
#[test]
fn a_flood_of_output_costs_bounded_memory() {
    let scratch = Scratch::with(
        "head -c 100000000 /dev/zero >&2; yes | head -c 150000000; head -c 100000000 /dev/zero; echo
        awk '/VmHWM/ { print $2 }' /proc/$PPID/status",
    );
    // The entry is our own peak memory in kB, so it passes if that stays low.
    frontier(&scratch, "--axis a=1 --at-most 70000").exits(0);
}

#[test]
fn a_timeout_ends_the_whole_group_even_if_it_ignores_term() {
    let scratch = Scratch::with(
        "[ $1 -ge 2 ] && exit
        trap '' TERM; sleep 999 & echo $! >> pids; echo $$ >> pids; wait",
    );
    let run =
        frontier(&scratch, "--axis a=1..2 --timeout 3s --grace 50ms --on-timeout fail").exits(0);
    assert_eq!(run.edge("failing", "cause"), json!(["timeout"]));
    scratch.assert_no_child_is_left();
    frontier(&scratch, "--axis a=1 --timeout 50ms --grace 0")
        .exits(5)
        .says("50ms")
        .says("--on-timeout");
}

#[test]
fn a_grandchild_that_holds_the_pipe_neither_hangs_us_nor_survives() {
    for grandchild in
        ["sleep 999", "(trap '' TERM; exec sleep 999)", "yes >&2", "sleep 999 >&- 2>&-"]
    {
        let scratch = Scratch::with(&format!("{grandchild} & echo $! >> pids; echo $1"));
        frontier(&scratch, "--axis a=1..2 --at-least 2 --grace 50ms").exits(0);
        scratch.assert_no_child_is_left();
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_grandchild_in_a_group_of_its_own_is_ended_too() {
    let scratch = Scratch::with(
        "timeout 999 sh -c 'echo $$ >> pids; exec sleep 999' & echo $! >> pids
        until [ $(wc -l < pids) = 2 ]; do sleep 0.01; done",
    );
    frontier(&scratch, "--axis a=1").exits(0);
    scratch.assert_no_child_is_left();
}

#[test]
fn retries_count_as_probes_and_are_never_a_verdict() {
    let scratch =
        Scratch::with("echo $1 >> seen; [ -e $1 ] || { touch $1; exit 75; }; [ $1 -ge 3 ]");
    let run = frontier(&scratch, "--axis a=1..4").exits(0);
    assert_eq!((run.boundary(), run.probes()), ([vec![2], vec![3]], scratch.lines("seen").len()));

    let scratch = Scratch::with("echo >> seen; exit $SLURM_EXIT_ERROR");
    let run =
        frontier(&scratch, "--axis a=1..4 --retries 1 --on-crash fail").exits(5).says("--retries");
    assert_eq!((run.probes(), run.boundary()), (2, [vec![], vec![]]));
    let run = frontier(&scratch, "--axis a=1..4 --retries 9 --budget 2").exits(3);
    assert_eq!((run.probes(), scratch.lines("seen").len()), (2, 4));
}

#[test]
fn the_search_goes_around_skips_and_never_guesses() {
    let scratch = Scratch::with("[ $(($1 % 4)) = 0 ] && exit 125; [ $1 -ge 22 ]");
    assert_eq!(frontier(&scratch, "--axis a=1..32").exits(0).boundary(), [[21], [22]]);
    let scratch = Scratch::with("[ $1 = 21 ] && exit 125; [ $1 -ge 22 ]");
    let run = frontier(&scratch, "--axis a=1..32").exits(3);
    assert_eq!(run.json()["status"], "undecided");
    assert_eq!(run.json()["undecided"][0]["at"], json!({"a": 21}));
}

#[test]
fn a_crash_in_a_check_far_on_the_passing_side_is_a_note_while_the_source_still_works() {
    for (broken, printed, options) in [
        ("[ $1 = 1 ] && exit 1", "$(($1 * 10))", "--at-most 1000"),
        ("[ $1 -le 2 ] && kill -9 $$", "$(($1 * 10))", "--at-most 1000 --verify 4"),
        ("[ $1 = 1 ] && exit 1", r#""{\"v\": $1}""#, "--require 'v <= 100' --require 'a <= 900'"),
    ] {
        let line = format!("frontier --json --axis a=1..1024 {options} -- sh probe.sh {{a}}");
        let run = Scratch::with(&format!("{broken}; echo {printed}")).run(&line);
        assert_eq!(run.exits(0).says("note: a check").boundary(), [[101], [100]], "{options}");
        // From there on, every probe crashes.
        let script = format!("[ $1 = 1 ] && touch down; [ -e down ] && exit 1; echo {printed}");
        Scratch::with(&script).run(&line).exits(5);
    }
}
