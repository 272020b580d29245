//! Long-lived workers.

use serde_json::json;

use crate::support::{Run, Scratch, worker_script};

const PRODUCT: &str = r#"reply "\"value\": $((a * b))""#;

fn worker(body: &str) -> Scratch {
    Scratch::with(&worker_script(body))
}

fn frontier(scratch: &Scratch, options: &str) -> Run {
    scratch.run(&format!("frontier --json --worker 'sh probe.sh' {options}"))
}

#[test]
fn one_worker_answers_among_its_logs_and_exits_at_the_end_of_its_input() {
    let scratch = worker(&format!(
        r#"echo loading; echo '{{"loss": NaN}}'; printf '50%%\r'; {PRODUCT}; echo done"#
    ));
    let run = frontier(&scratch, "--axis a=1..9 --axis b=1..9 --at-least 20 --grace 1h").exits(0);
    assert_eq!(run.edge("passing", "value"), json!([21, 20, 20, 21]));
    assert_eq!((scratch.lines("pids").len(), scratch.read("pids")), (1, scratch.read("dismissed")));
}

#[test]
fn a_request_has_the_id_the_index_and_the_values() {
    let scratch = worker(r#"printf '%s\n' "$line" > request; reply '"value": true'"#);
    frontier(&scratch, r#"--axis a=640 --axis v=3.10 --axis 'w=say "\é"'"#).exits(0);
    let request: serde_json::Value = serde_json::from_str(&scratch.read("request")).unwrap();
    let at = json!({"a": 640, "v": "3.10", "w": "say \"\\é\""});
    assert_eq!(
        request,
        json!({"id": 1, "index": [0, 0, 0], "at": at, "seed": request["seed"].as_u64()})
    );
}

#[test]
fn whole_numbers_stay_exact() {
    let scratch = worker(r#"reply "\"value\": 900719925474099$a""#);
    assert_eq!(
        frontier(&scratch, "--axis a=0..9 --at-least 9007199254740993").exits(0).boundary(),
        [[2], [3]]
    );
}

#[test]
fn a_bad_reply_stops_the_run_and_is_never_a_verdict() {
    for (body, message) in [
        (r#"reply '"error": "no GPU"'"#, "no GPU"),
        (r#"reply '"value": NaN'"#, "NaN"),
        (r#"id=99; reply '"value": true'"#, "wrong id"),
        (r#"echo "{'id': 1}""#, "not JSON"),
        ("no-such-program || exit", "127"),
    ] {
        let scratch = worker(body);
        let run =
            frontier(&scratch, "--axis a=7 --on-crash fail").exits(5).says(message).says("a=7");
        assert_eq!((run.probes(), run.boundary()), (1, [vec![], vec![]]));
    }
}

#[test]
fn a_number_needs_a_threshold_and_is_kept_for_it() {
    let scratch = worker(r#"reply '"value": 12'"#);
    frontier(&scratch, "--axis a=7 --journal j").exits(2).says("--at-least");
    assert_eq!(frontier(&scratch, "--axis a=7 --journal j --at-least 9").exits(0).probes(), 0);
}

#[test]
fn a_dead_worker_is_restarted_and_asked_again() {
    let scratch = worker(&format!(
        "echo >> seen; [ -e $a ] || {{ touch $a; printf '{{\"id'; kill -9 $$; }}; {PRODUCT}"
    ));
    let run = frontier(&scratch, "--axis a=1..4 --axis b=1 --at-least 3").exits(0);
    assert_eq!((run.boundary(), run.probes()), ([vec![2], vec![3]], scratch.lines("seen").len()));
}

#[test]
fn a_worker_that_keeps_dying_is_a_crash() {
    let scratch = worker("echo 'out of memory' >&2; sleep 999 & echo $! >> pids; exit 1");
    let run = frontier(&scratch, "--axis a=1 --retries 2")
        .exits(5)
        .says("out of memory")
        .says("--on-crash");
    assert_eq!(run.probes(), 3);
    let run = frontier(&scratch, "--axis a=1 --retries 0 --on-crash fail").exits(1);
    assert_eq!(run.edge("failing", "cause"), json!(["crash"]));
    scratch.assert_no_child_is_left();
}

#[test]
fn the_first_reply_has_its_own_limit() {
    let slow_start =
        Scratch::with(&format!("sleep 0.5; {}", worker_script(r#"reply '"value": true'"#)));
    frontier(&slow_start, "--axis a=1 --timeout 10ms").exits(0).says("--startup-timeout");
    frontier(&Scratch::with("sleep 999"), "--axis a=1 --startup-timeout 10ms")
        .exits(5)
        .says("first reply timed out");

    let hangs_later = worker(r#"[ "$warm" ] && sleep 999; warm=1; reply '"value": true'"#);
    let run = frontier(&hangs_later, "--axis a=1..99 --timeout 10ms").exits(5).says("--on-timeout");
    assert_eq!(run.probes(), 2);
    hangs_later.assert_no_child_is_left();
}

#[test]
fn a_reply_that_went_unseen_is_explained() {
    for (mistake, message) in [
        (r#"printf ' '; reply '"value": 1'"#, "is no reply"),
        (r#"echo '{"value": 1}'"#, "has the `id`"),
        (r#"printf '{"id": %s, "value": 1}' $id"#, "no line end"),
    ] {
        let body =
            format!(r#"if [ "$warm" ]; then {mistake}; else warm=1; reply '"value": 1'; fi"#);
        frontier(&worker(&body), "--axis a=1..99 --at-least 1 --timeout 2s").exits(5).says(message);
    }
    frontier(&worker("true"), "--axis a=1 --startup-timeout 10ms").exits(5).says("flush");
}

#[test]
#[ignore = "needs Python"]
fn a_python_worker_need_not_flush_and_may_reply_infinity() {
    let scratch = Scratch::with(
        "import json, sys
for request in map(json.loads, sys.stdin):
    a = request['at']['a']
    print(json.dumps({'id': request['id'], 'value': a if a < 5 else float('inf')}))",
    );
    let search = "frontier --json --axis a=1..9 --at-least 99 --worker 'python3 probe.sh'";
    let run = scratch.start_after("unset PYTHONUNBUFFERED", search).finish().exits(0);
    assert_eq!(
        (run.boundary(), run.edge("passing", "value")),
        ([vec![4], vec![5]], json!(["inf"]))
    );
}

#[cfg(target_os = "linux")]
#[test]
fn workers_that_never_start_hold_up_nothing_and_are_started_only_once() {
    let queue = "mkdir place || { echo $$ >> pids; exec sleep 999; }";
    let script = worker_script(&format!("echo $a $b >> seen; {PRODUCT}"));
    let scratch = Scratch::with(&format!("{queue}; {script}"));
    let run = frontier(&scratch, "--axis a=1..9 --axis b=1..9 --at-least 20 -j 5 --grace 1h");
    let run = run.exits(0);
    assert_eq!(run.edge("passing", "value"), json!([21, 20, 20, 21]));
    assert!(scratch.lines("pids").len() <= 5 && scratch.lines("seen").len() <= run.probes());
    scratch.assert_no_child_is_left();
}

#[test]
fn a_worker_that_ignores_the_end_of_its_input_is_ended() {
    let scratch = Scratch::with(&format!(
        "trap '' TERM; {} sleep 999",
        worker_script(r#"reply '"value": true'"#)
    ));
    frontier(&scratch, "--axis a=1..4 --grace 50ms").exits(0);
    scratch.assert_no_child_is_left();
}

#[test]
fn two_hundred_workers_fit_1024_files_and_need_no_threads() {
    // No worker replies until all have a request.
    let body = r#"[ "$warm" ] || { ls /proc/$PPID/task 2>&- | wc -l >> threads; read -r _ < gate; }
        warm=1; reply "\"value\": $a""#;
    let scratch = worker(body);
    let search = "frontier --json --worker 'sh probe.sh' -j 200 --axis a=1..100000 --at-least 777";
    let running = scratch.start_after("ulimit -n 1024; mkfifo gate", search);
    crate::support::wait_until("200 workers run", || scratch.lines("threads").len() >= 200);
    let _gate = scratch.open_gate(200);
    assert_eq!(running.finish().exits(0).boundary(), [[776], [777]]);
    assert!(scratch.lines("threads").iter().all(|count| count.trim().parse::<u32>().unwrap() < 10));
    assert_eq!(scratch.lines("pids").len(), 200);
    scratch.assert_no_child_is_left();

    scratch.start_after("ulimit -n 256", search).finish().exits(2).says("ulimit -n");
}
