//! Resuming from a journal on the command line.

use std::collections::HashSet;
use std::time::{Duration, SystemTime};

use serde_json::json;

use crate::support::{Run, Scratch, wait_until};

fn frontier(scratch: &Scratch, options: &str) -> Run {
    scratch.run(&format!("frontier --json --journal j {options} -- sh probe.sh {{a}}"))
}

#[test]
fn answers_serve_other_ranges_thresholds_and_queries() {
    let scratch = Scratch::with("echo $1 >> seen; echo $(($1 * 10))");
    frontier(&scratch, "--axis a=1..100 --at-least 375").exits(0);
    for options in [
        "--axis a=1..100 --at-least 375",
        "--axis a=1..200 --at-least 375 --verify 0",
        "--axis a=100..20 --falling a --at-least 379 --verify 0",
        "--axis a=30.. --at-least 371 --verify 0",
    ] {
        let run = frontier(&scratch, options).exits(0).says("reused");
        assert_eq!((run.probes(), run.boundary()), (0, [vec![37], vec![38]]), "{options}");
    }
    let found =
        scratch.run("find 380 --axis a=1..100 --verify 0 --json --journal j -- sh probe.sh {a}");
    assert_eq!(found.exits(0).probes(), 0);
    frontier(&scratch, "--axis a=1..100 --at-most 600").exits(0);
    let seen = scratch.lines("seen");
    assert_eq!(seen.iter().collect::<HashSet<_>>().len(), seen.len());
}

#[test]
fn the_order_of_the_axes_may_change() {
    let scratch = Scratch::with("[ $(($1 + 3 * $2)) -ge 14 ]");
    let run = |axes| {
        scratch.run(&format!(
            "frontier --json --journal j --verify 0 {axes} -- sh probe.sh {{a}} {{b}}"
        ))
    };
    assert!(run("--axis a=1..9 --axis b=1..5").exits(0).probes() > 0);
    assert_eq!(run("--axis b=1..5 --axis a=1..9").exits(0).probes(), 0);
}

#[test]
fn kills_at_random_moments_lose_only_the_probes_in_flight() {
    const JOBS: usize = 3;
    let search = format!("frontier --json --axis a=1..40 --axis b=1..40 --at-least 41 -j {JOBS}");
    let search = format!("{search} --journal j -- sh probe.sh {{a}} {{b}}");
    let script = "echo $1 $2 >> seen; echo $(($1 + $2))";
    let clean = Scratch::with(script).run(&search).exits(0);

    let scratch = Scratch::with(script);
    let mut random = fastrand::Rng::with_seed(4);
    let mut kills = 0;
    let last = loop {
        let target = scratch.lines("seen").len() + random.usize(0..12);
        let mut running = scratch.start(&search);
        wait_until("its moment comes", || {
            scratch.lines("seen").len() >= target || running.has_exited()
        });
        std::thread::sleep(Duration::from_micros(random.u64(0..4000)));
        running.kill();
        match running.finish() {
            Run { status: Run::KILLED, .. } => kills += 1,
            finished => break finished.exits(0),
        }
        if kills == 12 {
            break scratch.run(&search).exits(0);
        }
    };
    assert!(kills > 0);
    for side in ["passing", "failing"] {
        assert_eq!(last.edge(side, "at"), clean.edge(side, "at"));
    }
    let cell = |line: &String| line[..line.find('}').unwrap()].to_owned();
    let recorded: Vec<_> = scratch.lines("j")[1..].iter().map(cell).collect();
    assert_eq!(recorded.iter().collect::<HashSet<_>>().len(), recorded.len());
    assert!(scratch.lines("seen").len() - recorded.len() <= (kills + 1) * JOBS);
}

#[test]
fn a_crash_is_read_anew_and_probed_again_when_it_would_stop_the_run() {
    let scratch = Scratch::with("[ -e mended ] || kill -9 $$");
    assert_eq!(frontier(&scratch, "--axis a=1").exits(5).probes(), 1);
    assert_eq!(frontier(&scratch, "--axis a=1 --on-crash fail").exits(1).probes(), 0);
    assert_eq!(frontier(&scratch, "--axis a=1 --on-crash skip").exits(3).probes(), 0);
    scratch.write("mended", "");
    assert_eq!(frontier(&scratch, "--axis a=1").exits(0).probes(), 1);
    assert_eq!(frontier(&scratch, "--axis a=1 --on-crash fail").exits(0).probes(), 0);
}

#[test]
fn a_timeout_stands_until_the_limit_is_raised() {
    let scratch = Scratch::with("sleep 999");
    for (limit, probes) in [("20ms", 1), ("20ms", 0), ("10ms", 0), ("30ms", 1), ("0.03", 0)] {
        let run =
            frontier(&scratch, &format!("--axis a=1 --on-timeout fail --timeout {limit}")).exits(1);
        assert_eq!(
            (run.probes(), run.edge("failing", "cause")),
            (probes, json!(["timeout"])),
            "{limit}"
        );
    }
}

#[test]
fn another_command_is_refused_and_no_secret_is_stored() {
    let scratch = Scratch::with("echo $2 >&2; echo $1; [ $1 -ge 5 ] || kill -9 $$");
    let run =
        |rest| scratch.run(&format!("frontier --axis a=1..9 --on-crash fail --journal j {rest}"));
    run("-- sh probe.sh {a} hunter2").exits(0);
    let journal = scratch.read("j");
    assert!(!journal.contains("hunter2"));
    run("-- sh probe.sh {a} hunter3").exits(2).says("another command").says("name a new file");
    run("--at-least 5 -- sh probe.sh {a} hunter2").exits(2).says("read in another way");
    assert_eq!(scratch.read("j"), journal);
}

#[test]
fn a_journal_in_use_is_refused_but_an_orphan_does_not_hold_it() {
    let scratch = Scratch::with(
        "[ -e hangs ] && exit; trap '' TERM; touch hangs; while [ -e probe.sh ]; do sleep 0.1; done",
    );
    let mut first = scratch.start("frontier --axis a=1 --journal j -- sh probe.sh {a}");
    wait_until("it runs", || scratch.path("hangs").exists());
    frontier(&scratch, "--axis a=1").exits(2).says("in use by another run");
    first.kill();
    first.finish();
    frontier(&scratch, "--axis a=1").exits(0);
}

#[test]
fn what_is_no_regular_file_is_refused() {
    let scratch = Scratch::new();
    for path in [".", "/dev/zero", "missing/j"] {
        scratch
            .run(&format!("frontier --axis a=1 --journal {path} -- true {{a}}"))
            .exits(2)
            .says(path);
    }
}

#[test]
fn a_full_disk_stops_the_run_and_leaves_a_journal_to_resume() {
    let scratch = Scratch::with("[ $1 -ge 5 ]");
    let search = "frontier --json --axis a=1..999999999999 -j 3 --journal j -- sh probe.sh {a}";
    let full = scratch.start_after("ulimit -f 1", search).finish();
    let full = full.exits(5).says("cannot use the journal j");
    assert!(scratch.read("j").ends_with("}\n"));
    // Every answer that was paid for is in the journal, or in the message.
    let missing: Vec<_> = full.stderr.lines().filter(|line| line.starts_with("{\"at\"")).collect();
    assert_eq!(scratch.lines("j").len() - 1 + missing.len(), full.probes());
    scratch.write("j", scratch.read("j") + &missing.join("\n"));
    let resumed = scratch.run(search).exits(0);
    assert_eq!(resumed.boundary(), [[4], [5]]);
    assert_eq!(resumed.json()["reused"], full.probes());
}

#[test]
fn damage_is_refused_with_its_line_and_a_torn_end_is_dropped() {
    let scratch = Scratch::with("[ $1 -ge 5 ]");
    frontier(&scratch, "--axis a=1..99 --verify 0").exits(0);
    let whole = scratch.read("j");
    scratch.write("j", whole.replacen("value", "val\"ue", 1));
    frontier(&scratch, "--axis a=1..99").exits(2).says("damaged at line 2");
    scratch.write("j", &whole[..whole.len() - 9]);
    let resumed = frontier(&scratch, "--axis a=1..99 --verify 0").exits(0);
    // The cell is probed again with another seed.
    let (kept, mended) = (whole.rfind("\"value\"").unwrap(), scratch.read("j"));
    assert_eq!((resumed.probes(), &mended[..kept]), (1, &whole[..kept]));
    assert_eq!(mended.lines().count(), whole.lines().count());
}

fn default_journals(scratch: &Scratch) -> Vec<String> {
    let entries = std::fs::read_dir(scratch.path("state/monoseek")).into_iter().flatten();
    entries.map(|entry| entry.unwrap().path().to_str().unwrap().to_owned()).collect()
}

#[test]
fn the_default_journal_is_named_and_reused_only_when_asked() {
    let scratch = Scratch::new();
    let run = |options: &str| {
        scratch.run(&format!(
            "frontier --json --axis a=1..99 --verify 0 {options} -- test {{a}} -ge 5"
        ))
    };
    scratch.run("frontier --axis a=1..9 --expr a --at-least 5").exits(0);
    let whole = run("--no-journal").exits(0).probes();
    assert!(default_journals(&scratch).is_empty());

    let stopped = run("--budget 2").exits(3);
    let [path] = &default_journals(&scratch)[..] else { panic!("not one journal") };
    let folder = scratch.path("state/monoseek").metadata().unwrap();
    assert_eq!(std::os::unix::fs::MetadataExt::mode(&folder) & 0o077, 0);
    stopped.says(&format!("--journal {path}"));
    assert_eq!(run("").exits(0).probes(), whole);

    // Resuming makes a journal young again, so the next run does not prune it.
    let age = || std::fs::File::open(path).unwrap().set_modified(SystemTime::UNIX_EPOCH).unwrap();
    age();
    run(&format!("--journal {path}")).exits(0).says("reused");
    run("").exits(0);
    assert!(default_journals(&scratch).contains(path));
    age();
    run("").exits(0);
    assert!(!default_journals(&scratch).contains(path));
}

#[test]
fn a_state_folder_that_cannot_be_made_draws_a_warning() {
    let scratch = Scratch::new();
    scratch.write("state", "a file");
    scratch.run("frontier --axis a=1..9 -- test {a} -ge 5").exits(0).says("cannot be resumed");
}

#[test]
fn a_command_that_skips_every_cell_alike_stops_soon_and_is_probed_again_once_mended() {
    let script = "[ -e mended ] || { echo no daemon >&2; exit 125; }; [ $1 -ge 5 ]";
    for jobs in [1, 4] {
        let (scratch, options) = (Scratch::with(script), format!("--axis a=1..500 -j {jobs}"));
        let stopped = frontier(&scratch, &options).exits(3).says("no daemon").says("--max-skips");
        assert!((20..20 + jobs).contains(&stopped.probes()), "{}", stopped.probes());
        scratch.write("mended", "");
        let rerun = frontier(&scratch, &options).exits(0);
        assert_eq!((rerun.boundary(), &rerun.json()["reused"]), ([vec![4], vec![5]], &json!(0)));
    }
}

#[test]
fn a_change_of_unit_stops_the_run_and_a_threshold_with_a_unit_reuses_its_answers() {
    let scratch = Scratch::with("[ $1 -lt 10 ] && echo p95: ${1}00 ms || echo p95: $(($1 / 10)) s");
    let search = |limit| {
        frontier(&scratch, &format!("--axis a=1..99 --pick 'p95: ([0-9]+)' --at-most {limit}"))
    };
    let stopped = search("500").exits(5).says("the unit changed");
    search("500").exits(2).says("the unit changed");
    let converted = search("0.5s").exits(0);
    assert_eq!(converted.boundary(), [[6], [5]]);
    assert_eq!(converted.json()["reused"], stopped.probes());
}

#[test]
fn answers_serve_limits_on_other_measurements_and_other_groups() {
    let scratch = Scratch::with(r#"echo "{\"up\": $(($1 * $2)), \"twice\": $((2 * $1 * $2))}""#);
    let search = |options: &str| {
        let line = format!("frontier --json --verify 0 --journal j --axis a=1..99 {options}");
        scratch.run(&format!("{line} -- sh probe.sh {{a}} {{k}}")).exits(0)
    };
    assert!(search("--each k=1,2 --require 'up <= 40'").probes() > 0);
    assert_eq!(search("--each k=2,1 --require 'twice <= 80'").probes(), 0);
    assert_eq!(search("--axis k=2, --require 'twice < 81'").probes(), 0);
}
