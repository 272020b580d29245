//! Oracles that flake.

use crate::support::{Run, Scratch};

/// Counts the runs of its cell in `$run`, from 1.
const COUNTED: &str = "echo >> seen; echo >> runs-$1; run=$(wc -l < runs-$1)";

fn frontier(scratch: &Scratch, options: &str) -> Run {
    scratch.run(&format!("frontier --json --axis a=1..16 {options} -- sh probe.sh {{a}}"))
}

#[test]
fn a_majority_outvotes_a_flake_and_stops_when_it_is_decided() {
    let scratch = Scratch::with(&format!("{COUNTED}; [ $run = 1 ] && exit 1; [ $1 -ge 6 ]"));
    let run = frontier(&scratch, "--repeat 5").exits(0);
    assert_eq!((run.boundary(), run.probes()), ([vec![5], vec![6]], scratch.lines("seen").len()));
    assert_eq!([scratch.lines("runs-5").len(), scratch.lines("runs-6").len()], [3, 4]);
}

#[test]
fn all_and_any_follow_the_direction_of_the_threshold() {
    for (options, boundary) in [
        ("--at-least 8 --vote all", [[8], [9]]),
        ("--at-least 8 --vote any", [[5], [6]]),
        ("--at-least 8", [[7], [8]]),
        ("--at-most 8 --vote all", [[7], [6]]),
        ("--at-most 8 --vote any", [[10], [9]]),
        ("--at-most 8", [[9], [8]]),
    ] {
        let scratch =
            Scratch::with(&format!("{COUNTED}; echo $(($1 + (run == 1) * 2 - (run == 2)))"));
        assert_eq!(
            frontier(&scratch, &format!("--repeat 3 {options}")).exits(0).boundary(),
            boundary,
            "{options}"
        );
    }
}

#[test]
fn a_budget_counts_repeats_and_a_resumed_vote_loses_none() {
    let script = format!("{COUNTED}; [ $1 -ge 6 ]");
    let options = "--repeat 5 --verify 0 --strategy peel --journal j";
    let whole = frontier(&Scratch::with(&script), options).exits(0).probes();

    let scratch = Scratch::with(&script);
    let cut = frontier(&scratch, &format!("{options} --budget 5")).exits(3);
    assert_eq!((cut.probes(), scratch.lines("seen").len()), (5, 5));
    assert_eq!(frontier(&scratch, options).exits(0).probes(), whole - 5);
    assert_eq!(frontier(&scratch, options).exits(0).probes(), 0);
}

#[test]
fn verdicts_that_contradict_give_exit_4() {
    let run = frontier(&Scratch::with("[ $1 -ge 3 ] && [ $1 -le 15 ]"), "").exits(4);
    assert_eq!(run.json()["status"], "contradiction");
}

#[test]
fn values_out_of_order_that_change_no_verdict_give_one_warning() {
    // Among passes, the entries fall.
    let scratch = Scratch::with("echo $(($1 < 3 ? $1 : 99 - $1))");
    let run = frontier(&scratch, "--at-least 3").exits(0);
    assert_eq!(run.boundary(), [[2], [3]]);
    assert_eq!(run.stderr.matches("out of order").count(), 1, "{}", run.stderr);
}

#[test]
fn the_repeats_that_answer_vote() {
    for skips in ["$((run % 2)) = 0", "$((run % 2)) = 1", "$run != 5"] {
        let scratch = Scratch::with(&format!("{COUNTED}; [ {skips} ] && exit 125; [ $1 -ge 6 ]"));
        assert_eq!(frontier(&scratch, "--repeat 5").exits(0).boundary(), [[5], [6]], "{skips}");
    }
}
