//! `probe.seconds`, `probe.cpu` and `probe.memory`, and a budget of time.

use std::time::Duration;

use serde_json::Value as Json;

use crate::support::{Run, Scratch, wait_until, worker_script};

/// Quick up to 4, and then for ever.
const HANGS: &str = "echo $$ >> pids; [ $1 -le 4 ] || exec sleep 999";
const SEARCH: &str = "frontier --json --falling '' --verify 0 --journal j";

fn records(scratch: &Scratch) -> Vec<Json> {
    scratch.lines("j")[1..].iter().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// A measurement of the first cell that passes.
fn measured(run: &Run, name: &str) -> f64 {
    run.edge("passing", "values")[0][name].as_f64().unwrap()
}

#[test]
fn a_silent_program_is_timed_and_ended_at_the_limit() {
    let scratch = Scratch::with(HANGS);
    let line =
        format!("{SEARCH} --axis a=4..5 --require 'probe.seconds <= 2000ms' -- sh probe.sh {{a}}");
    let run = scratch.run(&line).exits(0).says("probing took");
    assert_eq!(run.boundary(), [[5], [4]]);
    assert_eq!(run.edge("passing", "units")[0]["probe.seconds"], "ms");
    assert_eq!(run.edge("failing", "cause")[0], "ended at the limit on probe.seconds");
    assert!(run.json()["seconds"].as_f64().unwrap() >= 2.0);
    scratch.assert_no_child_is_left();
    let again = scratch.run(&line).exits(0);
    assert_eq!((again.probes(), again.boundary()), (0, run.boundary()));
    assert_eq!(measured(&again, "probe.seconds"), measured(&run, "probe.seconds"));
}

#[test]
fn a_looser_limit_does_not_take_a_cut_time_for_the_true_one() {
    let scratch = Scratch::new();
    let search = |limit: &str| {
        let options = format!("--on-timeout fail --require 'probe.seconds <= {limit}'");
        scratch.run(&format!("{SEARCH} --axis a=0.6 {options} -- sleep {{a}}"))
    };
    assert_eq!(search("0.2").exits(1).probes(), 1);
    assert_eq!(search("0.1").exits(1).probes(), 0);
    assert_eq!(search("0.4").exits(1).probes(), 1);
    assert!(measured(&search("1m").exits(0), "probe.seconds") >= 0.01);
    assert!(records(&scratch)[2]["probe"]["seconds"].as_f64().unwrap() >= 0.6);
}

#[test]
fn the_exit_status_says_whether_it_ran() {
    let search = |options: &str| {
        let limit = "--require 'probe.seconds <= 1h' -- test {a} -le 4";
        Scratch::new().run(&format!("{SEARCH} --axis a=1..9 {options} {limit}"))
    };
    search("").exits(5).says("exited with status 1").says("--on-crash");
    assert_eq!(search("--on-crash fail").exits(0).boundary(), [[5], [4]]);
}

#[test]
fn a_measured_objective_has_its_unit() {
    let line = "minimize probe.seconds --axis a=1 --falling '' -- true {a}";
    Scratch::new().run(line).exits(0).prints(" s, at a=1");
}

#[test]
fn a_sources_own_measurement_wins() {
    let limit = "--axis a=1..9 --require 'probe.seconds <= 4m'";
    let command = Scratch::with(r#"echo "{\"probe.seconds\": $(($1 * 60))}""#);
    let run = command.run(&format!("{SEARCH} {limit} -- sh probe.sh {{a}}"));
    assert_eq!(run.exits(0).boundary(), [[5], [4]]);

    // By the clock, each of its replies is too slow.
    let reply = r#"sleep 0.1; reply "\"values\": {\"probe.seconds\": \"$a ms\"}""#;
    let limit = "--axis a=1..9 --require 'probe.seconds <= 4ms'";
    let run = Scratch::with(&worker_script(reply))
        .run(&format!("{SEARCH} {limit} --worker 'sh probe.sh'"));
    assert_eq!(run.exits(0).boundary(), [[5], [4]]);
}

#[test]
fn a_time_goes_with_a_threshold_and_with_other_measurements() {
    for (limit, printed) in [("--at-most 4", "$1"), ("--require 'n <= 4'", r#"{\"n\": $1}"#)] {
        let limits = format!("--axis a=1..9 {limit} --require 'probe.seconds < 1h'");
        let scratch = Scratch::with(&format!("echo \"{printed}\""));
        let run = scratch.run(&format!("{SEARCH} {limits} -- sh probe.sh {{a}}")).exits(0);
        assert_eq!(run.boundary(), [[5], [4]]);
        assert!(measured(&run, "probe.seconds") > 0.0);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_workers_start_does_not_count_and_a_slow_reply_is_ended() {
    let worker = worker_script(r#"[ $a -le 4 ] || sleep 999; reply '"values": {}'"#);
    let scratch = Scratch::with(&format!("sleep 2.5\n{worker}"));
    let limit = "--axis a=4..5 --start a=4 --require 'probe.seconds <= 2'";
    let run = scratch.run(&format!("{SEARCH} {limit} --worker 'sh probe.sh'"));
    assert_eq!(run.exits(0).boundary(), [[5], [4]]);
}

#[test]
fn only_a_process_of_its_own_has_cpu_time_and_memory() {
    let scratch = Scratch::with(&worker_script(r#"reply '"values": {"n": 1}'"#));
    let limit = "frontier --axis a=1..9 --require 'probe.memory <= 1GiB'";
    scratch
        .run(&format!("{limit} --worker 'sh probe.sh'"))
        .exits(5)
        .says("a process that it starts");
    scratch.run(&format!("{limit} --expr a")).is_refused("probe.memory");
    let slip = "frontier --axis a=1..9 --require 'probe.secnods <= 1' -- true {a}";
    scratch.run(slip).exits(5).says("did you mean `probe.seconds`?");
}

#[test]
fn time_in_slurms_queue_does_not_count() {
    let scratch = Scratch::with(
        "echo 'srun: job 7 queued and waiting for resources' >&2; sleep 3
         echo 'srun: job 7 has been allocated resources' >&2",
    );
    let line = format!("{SEARCH} --axis a=1 --require 'probe.seconds <= 2' -- sh probe.sh {{a}}");
    assert!(measured(&scratch.run(&line).exits(0), "probe.seconds") < 2.0);
}

#[test]
fn a_probe_during_which_we_were_stopped_is_made_again() {
    let scratch = Scratch::with("[ -e stopped ] && exit; kill -STOP $PPID; touch stopped");
    let line = format!("{SEARCH} --axis a=1 --require 'probe.seconds <= 2' -- sh probe.sh {{a}}");
    let running = scratch.start(&line);
    wait_until("it is stopped", || scratch.path("stopped").exists());
    std::thread::sleep(Duration::from_millis(2500));
    running.signal("CONT");
    let run = running.finish().exits(0);
    assert!(run.probes() >= 2 && measured(&run, "probe.seconds") < 2.0);
    assert_eq!(records(&scratch)[0]["probe"]["seconds"], Json::Null);
}

#[test]
fn no_probe_starts_once_the_time_is_spent_and_none_is_cut_short() {
    for query in ["frontier", "check", "frontier --confidence 0.9"] {
        let line = format!("{query} --json --axis a=1..999 --budget 2s -- sh probe.sh {{a}}");
        let run = Scratch::with("sleep 2; [ $1 -ge 7 ]").run(&line).exits(3);
        assert_eq!((run.probes(), &run.json()["status"]), (1, &"budget".into()), "{query}");
        assert!(run.json()["seconds"].as_f64().unwrap() >= 2.0);
    }
    for budget in ["1.5", "-1s", "soon"] {
        let line = format!("frontier --axis a=1..9 --expr a>4 --budget={budget}");
        Scratch::new().run(&line).is_refused("a whole number of probes, or a time");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_measured_program_starts_as_any_other_does() {
    use std::os::unix::fs::PermissionsExt;

    let scratch = Scratch::new();
    for (name, script) in
        [("bare", r#"echo "$0|$1|$2|$MONOSEEK_AT_a|$LC_ALL" > got"#), ("lost", "#!/lost\n")]
    {
        let path = scratch.write(name, script);
        std::fs::set_permissions(path, std::fs::Permissions::from_mode(0o755)).unwrap();
    }
    let search = "frontier --axis a=7 --require 'probe.memory <= 1GiB' --falling '' --";
    scratch.run(&format!("{search} ./bare '' 'é {{a}}'")).exits(0);
    assert_eq!(scratch.read("got"), "./bare||é 7|7|C\n");
    scratch.run(&format!("{search} ./lost {{a}}")).exits(5).says("check its `#!` line");
}

#[tokio::test]
#[cfg(target_os = "linux")]
async fn our_own_memory_does_not_count() {
    use monoseek::study::{Source, Study};

    let large = vec![1_u8; 100 << 20];
    let small: Vec<_> = (0..100_000).map(|_| vec![1_u8; 1000]).collect();
    let study = Study::from_specs(["a=1"]).require("probe.memory <= 10MiB").falling([]);
    let report = study.run_source(&Source::command(["true", "{a}"])).await.unwrap();
    assert!(report.passing_edge()[0].value("probe.memory").unwrap() > 0.1, "{report}");
    assert!(large.iter().chain(small.iter().flatten()).step_by(999).all(|&byte| byte == 1));
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs GNU time and Python"]
fn the_measurements_are_those_of_gnu_time_also_for_children() {
    /// What a child holds before it starts its program, in a build that is not optimised.
    const FLOOR_KIB: f64 = 6144.0;
    const WORK: &str = "import sys, time
held = b'x' * (int(sys.argv[1]) << 20)
while time.process_time() < 0.5: pass
time.sleep(0.3)";
    let one = "exec python3 work.py 150";
    let children = "python3 work.py 60 & sh -c 'python3 work.py 200; true'; wait";
    for script in [one, children, "true"] {
        let scratch = Scratch::with(script);
        scratch.write("work.py", WORK);
        let limits = ["seconds <= 1000", "cpu <= 1000", "memory <= 9999999KiB"];
        let limits = limits.map(|limit| format!("--require 'probe.{limit}'")).join(" ");
        // One run is measured by both, so that the load of the machine is the same for them.
        let timed = "time -o times -f '%e %U %S %M' sh probe.sh {a}";
        let run = scratch.run(&format!("{SEARCH} --axis a=1 {limits} -- {timed}")).exits(0);
        let theirs: Vec<f64> =
            scratch.read("times").split_whitespace().map(|x| x.parse().unwrap()).collect();
        for (name, expected, over) in [
            ("probe.seconds", theirs[0], 0.5),
            ("probe.cpu", theirs[1] + theirs[2], 0.05),
            ("probe.memory", theirs[3], (FLOOR_KIB - theirs[3]).max(1.0)),
        ] {
            let ours = measured(&run, name);
            assert!(
                (expected..expected + over).contains(&ours),
                "{name} of `{script}`: {ours}, not {expected}"
            );
        }
    }
}
