//! Ctrl-C and other signals.

use crate::support::{Scratch, is_running, wait_until, worker_script};

/// Hangs with a grandchild once there is an answer in the journal.
const HANG: &str = "[ $(wc -l < j) -gt 1 ] && { sleep 999 & echo $! >> pids; echo $$ >> pids; touch hangs; wait; }";
const SEARCH: &str = "frontier --json --axis a=1..999 --journal j --on-crash fail";

#[test]
fn a_signal_prints_the_partial_result_and_leaves_no_child_or_verdict() {
    let sources = [
        (format!("trap 'exit 1' TERM; {HANG}; [ $1 -ge 5 ]"), "-- sh probe.sh {a}"),
        (format!("trap '' TERM; {HANG}; [ $1 -ge 5 ]"), "--grace 50ms -- sh probe.sh {a}"),
        (
            worker_script(&format!(r#"{HANG}; reply "\"value\": $a""#)),
            "--at-least 5 --worker 'sh probe.sh'",
        ),
    ];
    for (script, source) in &sources {
        for signal in ["INT", "TERM"] {
            let scratch = Scratch::with(script);
            let running = scratch.start(&format!("{SEARCH} {source}"));
            wait_until("a probe hangs", || scratch.path("hangs").exists());
            running.signal(signal);
            let run = running.finish().exits(130);
            assert_eq!(run.json()["status"], "interrupted");
            assert_eq!((run.boundary().concat().len(), scratch.lines("j").len()), (1, 2));
            scratch.assert_no_child_is_left();
        }
    }
}

#[test]
fn a_signal_to_the_whole_job_is_no_crash() {
    let scratch = Scratch::with("kill -TERM $PPID $$");
    scratch.run(&format!("{SEARCH} -- sh probe.sh {{a}}")).exits(130);
    assert_eq!(scratch.lines("j").len(), 1);
}

#[test]
fn a_hang_up_is_ignored_under_nohup() {
    let scratch = Scratch::with("kill -HUP $PPID; [ $1 -ge 5 ]");
    let run =
        scratch.start_after("trap '' HUP", &format!("{SEARCH} -- sh probe.sh {{a}}")).finish();
    assert_eq!(run.exits(0).boundary(), [[4], [5]]);
}

#[test]
fn once_the_answer_is_known_what_still_runs_is_stopped() {
    let scratch = Scratch::with("echo $$ >> pids; [ $1 = 3 ] || exec sleep 999; echo 3");
    scratch.run("find 3 --axis a=1..5 -j 5 --verify 0 -- sh probe.sh {a}").exits(0);
    scratch.assert_no_child_is_left();
}

#[cfg(target_os = "linux")]
#[test]
fn a_program_is_told_to_stop_even_if_we_are_killed() {
    let scratch = Scratch::with("echo $$ >> pids; exec sleep 999");
    let mut running = scratch.start(&format!("{SEARCH} -- sh probe.sh {{a}}"));
    wait_until("a probe runs", || scratch.so_far("pids").ends_with('\n'));
    running.kill();
    wait_until("it is gone", || !is_running(&scratch.lines("pids")[0]));
}

#[test]
fn time_for_which_we_are_stopped_does_not_count() {
    // Once it is let through, the program needs us to empty its pipe, and then a moment more.
    let wait = "touch waits; until [ -e go ]; do sleep 0.05; done; seq 99999; sleep 0.2";
    let sources = [
        (wait.to_owned(), "--timeout 3s -- sh probe.sh {a}"),
        (
            worker_script(&format!(r#"{wait}; reply '"value": true'"#)),
            "--startup-timeout 3s --worker 'sh probe.sh'",
        ),
    ];
    for (script, source) in sources {
        let scratch = Scratch::with(&script);
        let running =
            scratch.start(&format!("frontier --axis a=1 --on-timeout fail --retries 0 {source}"));
        wait_until("a probe runs", || scratch.path("waits").exists());
        running.signal("STOP");
        scratch.write("go", "");
        std::thread::sleep(std::time::Duration::from_millis(3200));
        running.signal("CONT");
        running.finish().exits(0);
    }
}
