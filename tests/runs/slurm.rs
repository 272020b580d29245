//! Commands and workers on a real Slurm. Run these through `.ci/slurm.sh`.

use std::process::Command;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::support::{Scratch, wait_until, worker_script};

const SEARCH: &str = "frontier --json --journal j --on-crash fail --on-timeout fail";
/// The first run waits to be ended, and then exits as a fail would.
const FIRST_RUN_WAITS: &str =
    "[ -e waits ] || { trap 'exit 1' TERM; sleep 999 & touch waits; wait; exit 1; }";

/// The whole cluster, for one test at a time.
struct Cluster {
    _turn: MutexGuard<'static, ()>,
}

impl Cluster {
    fn take() -> Self {
        static TURN: Mutex<()> = Mutex::new(());
        // These tests cancel jobs and take the node down.
        assert!(std::env::var_os("MONOSEEK_TEST_CLUSTER").is_some(), "run through .ci/slurm.sh");
        let cluster = Self { _turn: TURN.lock().unwrap_or_else(PoisonError::into_inner) };
        cluster.run("scancel --me; scontrol update partition=closed state=down");
        wait_until("the node is idle", || cluster.run("sinfo -h -p main -o %T") == "idle\n");
        cluster
    }

    fn run(&self, script: &str) -> String {
        let output = Command::new("sh").args(["-ec", script]).output().unwrap();
        assert!(output.status.success(), "{script}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    fn jobs(&self, states: &str) -> usize {
        self.run(&format!("squeue --noheader --states {states}")).lines().count()
    }

    #[track_caller]
    fn assert_queue_is_empty(&self) {
        wait_until("the queue is empty", || self.jobs("pending,running,completing") == 0);
    }
}

#[test]
#[ignore = "needs Slurm"]
fn a_command_under_srun_passes_fails_and_crashes() {
    let cluster = Cluster::take();
    let scratch = Scratch::with("[ $1 -le 2 ] && kill -9 $$; [ $1 -ge 6 ]");
    let run = scratch.run(&format!("{SEARCH} --axis a=1..9 -j 9 -- srun sh probe.sh {{a}}"));
    assert_eq!(run.exits(0).boundary(), [[5], [6]]);
    let run = scratch.run("frontier --axis a=1 -- srun sh probe.sh {a}");
    run.exits(5).says("--on-crash");
    // One task's failure makes srun cancel the other. That is no lost job.
    scratch.write("probe.sh", "[ $SLURM_PROCID = 0 ] && exit 1; sleep 999");
    let run =
        scratch.run("frontier --json --axis a=1 --on-crash fail -- srun -K -n2 sh probe.sh {a}");
    assert_eq!(run.exits(1).probes(), 1);
    cluster.assert_queue_is_empty();
}

#[test]
#[ignore = "needs Slurm"]
fn a_refused_job_is_never_a_verdict() {
    let _cluster = Cluster::take();
    for (srun, message, probes) in [
        ("srun -p nowhere true", "Invalid partition", 2),
        ("srun --mem 9T true", "Memory specification", 2),
        ("srun --no-such-option true", "unrecognized option", 1),
        ("srun --time soon true", "Invalid --time", 1),
        ("srun no-such-program", "No such file", 1),
        ("env SLURM_CONF=probe.sh srun true", "configuration file", 1),
    ] {
        for source in [format!("-- {srun} {{a}}"), format!("--worker '{srun}'")] {
            let scratch = Scratch::with("NoSuchSetting=1");
            let run = scratch.run(&format!("{SEARCH} --axis a=1..9 --retries 1 {source}"));
            assert_eq!(run.exits(5).says(message).probes(), probes, "{source}");
            assert_eq!(scratch.lines("j").len(), 1, "{source}");
        }
    }
}

#[test]
#[ignore = "needs Slurm"]
fn a_job_that_is_cancelled_pre_empted_or_lost_is_retried() {
    let cluster = Cluster::take();
    let command = format!("{FIRST_RUN_WAITS}; echo 7");
    let worker = worker_script(&format!(r#"{FIRST_RUN_WAITS}; reply '"value": 7'"#));
    for mishap in [
        "scancel --me",
        "srun -p urgent --exclusive true",
        "scontrol update node=node state=down reason=test; scontrol update node=node state=resume",
    ] {
        for (script, source) in
            [(&command, "-- srun sh probe.sh {a}"), (&worker, "--worker 'srun sh probe.sh'")]
        {
            let scratch = Scratch::with(script);
            let running = scratch.start(&format!("{SEARCH} --axis a=1 --at-least 7 {source}"));
            wait_until("the job runs", || scratch.path("waits").exists());
            cluster.run(mishap);
            assert!(running.finish().exits(0).probes() > 1, "{mishap} {source}");
            let records = scratch.lines("j").split_off(1);
            assert!(records.len() == 1 && records[0].contains(r#""value":7"#), "{records:?}");
        }
    }
}

#[test]
#[ignore = "needs Slurm"]
fn a_failed_prolog_and_busy_nodes_are_retried() {
    let _cluster = Cluster::take();
    let scratch = Scratch::new();
    scratch.write("prolog", "#!/bin/sh\n! mkdir struck\n");
    let search = format!("{SEARCH} --axis a=1 -- srun --task-prolog $PWD/prolog true {{a}}");
    assert_eq!(scratch.start_after("chmod +x prolog", &search).finish().exits(0).probes(), 2);

    let search =
        format!("{SEARCH} --axis a=1 --retries 1 -- srun -p closed --immediate true {{a}}");
    let run = Scratch::new().run(&search).exits(5).says("Unable to allocate resources");
    assert_eq!(run.probes(), 2);
}

#[test]
#[ignore = "needs Slurm"]
fn a_job_that_exceeds_its_memory_is_a_crash() {
    let _cluster = Cluster::take();
    let scratch = Scratch::with("x=$(seq 5000000); sleep 120; echo ${#x}");
    let srun = "srun --mem 10M --acctg-freq task=1";
    let run = scratch.run(&format!("frontier --json --axis a=1 -- {srun} sh probe.sh {{a}}"));
    assert_eq!(run.exits(5).says("ran out of memory").probes(), 1);
}

#[test]
#[ignore = "needs Slurm"]
fn inside_an_allocation_each_srun_is_a_step_of_its_job() {
    let cluster = Cluster::take();
    let scratch = Scratch::with("echo $SLURM_JOB_ID >> jobs; [ $1 -ge 3 ]");
    let search =
        format!("{SEARCH} --axis a=1..4 -j 2 --timeout 1h -- srun -n1 --exact sh probe.sh {{a}}");
    let setup = format!("exec salloc -n2 \"$0\" {search}");
    let run = scratch.start_after(&setup, "").finish().exits(0).says("each srun is a step");
    assert_eq!(run.boundary(), [[2], [3]]);
    let jobs = scratch.lines("jobs");
    assert!(jobs.len() > 1 && jobs.iter().all(|job| *job == jobs[0]), "{jobs:?}");
    cluster.assert_queue_is_empty();
}

#[test]
#[ignore = "needs Slurm"]
fn the_time_limit_of_a_job_is_a_timeout_for_a_command_and_a_new_job_for_a_worker() {
    let cluster = Cluster::take();
    let command = Scratch::with(FIRST_RUN_WAITS);
    let worker =
        Scratch::with(&worker_script(&format!(r#"{FIRST_RUN_WAITS}; reply '"value": true'"#)));
    let runs = [
        command.start(&format!("{SEARCH} --axis a=1 -- srun --time 1 sh probe.sh {{a}}")),
        worker.start(&format!("{SEARCH} --axis a=1 --worker 'srun --time 1 sh probe.sh'")),
    ];
    let [command, worker] = runs.map(|running| running.finish());
    assert_eq!(command.exits(1).edge("failing", "cause")[0], "timeout");
    assert_eq!(worker.exits(0).probes(), 2);
    cluster.assert_queue_is_empty();
}

#[test]
#[ignore = "needs Slurm"]
fn a_wait_in_the_queue_is_never_a_timeout() {
    let cluster = Cluster::take();
    let scratch = Scratch::new();
    let workers = "--startup-timeout 5s --retries 0 --worker 'srun -p closed cat'";
    let running =
        scratch.start("frontier --json --axis a=1 --timeout 5s -- srun -p closed true {a}");
    wait_until("the job waits", || cluster.jobs("pending") == 1);
    scratch.run(&format!("{SEARCH} --axis a=1 {workers}")).exits(5).says("Slurm's queue");
    assert_eq!(scratch.lines("j").len(), 1);
    cluster.run("scontrol update partition=closed state=up");
    assert_eq!(running.finish().exits(0).probes(), 1);
}

#[test]
#[ignore = "needs Slurm"]
fn ctrl_c_leaves_no_job_in_the_queue() {
    let cluster = Cluster::take();
    // Three jobs fill the node, and two wait.
    for source in ["-- srun -c 60 sh probe.sh {a}", "--worker 'srun -c 60 sh probe.sh'"] {
        let scratch = Scratch::with("echo $$ >> pids; exec sleep 999");
        let running = scratch.start(&format!("{SEARCH} --axis a=1..999 -j 5 {source}"));
        wait_until("all are submitted", || {
            scratch.lines("pids").len() == 3 && cluster.jobs("pending") == 2
        });
        running.signal("INT");
        running.finish().exits(130);
        assert_eq!(cluster.jobs("pending,running"), 0);
        cluster.assert_queue_is_empty();
        assert_eq!(scratch.lines("j").len(), 1);
    }
}

#[test]
#[ignore = "needs Slurm"]
fn more_workers_than_the_cluster_will_run_is_no_deadlock() {
    let cluster = Cluster::take();
    let scratch = Scratch::with(&worker_script(r#"reply "\"value\": $((a + b))""#));
    // Two jobs fill the node.
    let search = "--axis a=1..30 --axis b=1..30 --at-least 31 -j 8";
    let run = scratch.run(&format!("{SEARCH} {search} --worker 'srun -c 100 sh probe.sh'"));
    assert_eq!(run.exits(0).boundary()[1].len(), 30);
    cluster.assert_queue_is_empty();
}

#[test]
#[ignore = "needs Slurm"]
fn two_hundred_workers_fit_the_default_limit_of_open_files() {
    let cluster = Cluster::take();
    let body = r#"[ "$warm" ] || read -r _ < gate; warm=1; reply "\"value\": $a""#;
    let scratch = Scratch::with(&worker_script(body));
    let search = "--axis a=1..100000 --at-least 777 -j 200 --worker 'srun sh probe.sh'";
    let running = scratch.start_after("ulimit -n 1024; mkfifo gate", &format!("{SEARCH} {search}"));
    wait_until("200 workers run", || scratch.lines("pids").len() >= 200);
    let _gate = scratch.open_gate(200);
    assert_eq!(running.finish().exits(0).boundary(), [[776], [777]]);
    cluster.assert_queue_is_empty();
}
