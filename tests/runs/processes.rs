//! Commands and workers as a library's oracles.

use std::time::Duration;

use monoseek::oracle::{Command, ErrorKind, Oracle, ProcessError, Workers};
use monoseek::{Answer, Axis, Grid, Value};

use crate::support::{Scratch, is_running, wait_until, worker_script};

fn grid() -> Grid {
    Grid::new([Axis::new("a", 256)]).unwrap()
}

/// The words that run `probe.sh` in its folder.
fn words(scratch: &Scratch) -> [String; 5] {
    let folder = scratch.path("").to_str().unwrap().to_owned();
    ["sh", "-c", "cd \"$0\" && . ./probe.sh", &folder, "{a}"].map(str::to_owned)
}

async fn until_noted(scratch: &Scratch, count: usize) {
    while scratch.lines("pids").len() < count {
        tokio::time::sleep(Duration::from_millis(2)).await;
    }
}

#[tokio::test]
async fn each_exit_status_has_its_meaning() {
    let exit = || Command::new(&grid(), ["sh", "-c", "echo 7; exit {a}"]).unwrap();
    let entry = |value| Ok(Answer::Entry(value));
    for (status, verdict, number) in [
        (0, entry(true.into()), entry(Value::Int(7))),
        (1, entry(false.into()), Err(ErrorKind::Crash)),
        (75, Err(ErrorKind::Transient), Err(ErrorKind::Transient)),
        (124, entry(false.into()), Err(ErrorKind::Crash)),
        (125, Ok(Answer::Skip), Ok(Answer::Skip)),
        (126, Err(ErrorKind::Fatal), Err(ErrorKind::Fatal)),
        (127, Err(ErrorKind::Fatal), Err(ErrorKind::Fatal)),
        (128, Err(ErrorKind::Crash), Err(ErrorKind::Crash)),
        (255, Err(ErrorKind::Crash), Err(ErrorKind::Crash)),
    ] {
        assert_eq!(exit().probe(&[status]).await.map_err(|e| e.kind()), verdict, "{status}");
        assert_eq!(
            exit().numbers().probe(&[status]).await.map_err(|e| e.kind()),
            number,
            "{status}"
        );
    }
    assert_eq!(exit().probe(&[256]).await.unwrap_err().kind(), ErrorKind::Fatal);
}

#[tokio::test]
async fn a_picked_number_is_read_whole_and_its_unit_must_stay() {
    let script = r#"case $MONOSEEK_AT_a in 0) echo "t: -1,020 ms";; 1) echo t: 0;; *) echo "t: 1.02 s";; esac"#;
    let command = Command::new(&grid(), ["sh", "-c", script]).unwrap().pick("([0-9.]+)").unwrap();
    assert_eq!(command.probe(&[0]).await.unwrap(), Answer::Entry(Value::Int(-1020)));
    assert_eq!(command.probe(&[1]).await.unwrap(), Answer::Entry(Value::Int(0)));
    assert!(command.probe(&[2]).await.unwrap_err().to_string().contains("the unit changed"));
}

#[test]
fn a_program_that_cannot_run_is_refused_at_once() {
    let scratch = Scratch::with("true");
    let plain = scratch.path("probe.sh").to_str().unwrap().to_owned();
    assert_eq!(Command::new(&grid(), [&plain]).unwrap_err(), ProcessError::NotExecutable(plain));
    assert!(matches!(
        Workers::new(&grid(), ["no-such-program"], 1),
        Err(ProcessError::NotFound(_))
    ));
    assert_eq!(Command::new(&grid(), [""; 0]).unwrap_err(), ProcessError::Empty);
    assert!(Command::new(&grid(), ["./build-{a}/test"]).is_ok());
}

#[tokio::test]
async fn a_dropped_probe_gets_term_and_time_to_clean_up() {
    let scratch = Scratch::with(
        "trap 'echo bye; sleep 0.1; echo clean > done; exit' TERM
        sh -c 'echo $$ >> pids; exec sleep 999' & echo $$ >> pids; wait",
    );
    let command = Command::new(&grid(), words(&scratch)).unwrap().numbers().grace(Duration::MAX);
    tokio::select! {
        answer = command.probe(&[0]) => panic!("{answer:?}"),
        () = until_noted(&scratch, 2) => {}
    }
    command.close().await;
    assert_eq!(scratch.read("done"), "clean\n");
    scratch.assert_no_child_is_left();
}

#[test]
fn children_do_not_outlive_the_runtime() {
    let scratch = Scratch::with("trap '' TERM; sleep 999 & echo $! >> pids; echo $$ >> pids; wait");
    let command = Command::new(&grid(), words(&scratch)).unwrap().grace(Duration::MAX);
    tokio::runtime::Runtime::new().unwrap().block_on(async {
        tokio::select! {
            answer = command.probe(&[0]) => panic!("{answer:?}"),
            () = until_noted(&scratch, 2) => {}
        }
    });
    wait_until("they are gone", || !scratch.lines("pids").iter().any(|id| is_running(id)));
}

#[tokio::test]
async fn workers_start_only_when_needed_and_up_to_their_count() {
    // After the first five requests, none is answered until three are open.
    let scratch = Scratch::with(&worker_script(
        r#"echo >> seen; [ $id -le 5 ] || until [ $(wc -l < seen) -ge 8 ]; do sleep 0.01; done
        reply "\"value\": $a""#,
    ));
    let workers = Workers::new(&grid(), words(&scratch), 3).unwrap().grace(Duration::MAX);
    for a in 0..5 {
        assert_eq!(workers.probe(&[a]).await.unwrap(), Answer::Entry(a.into()));
    }
    assert_eq!(scratch.lines("pids").len(), 1);
    let cells: Vec<_> = (0..20).map(|a| [a]).collect();
    let answers = futures::future::join_all(cells.iter().map(|cell| workers.probe(cell))).await;
    for (a, answer) in answers.into_iter().enumerate() {
        assert_eq!(answer.unwrap(), Answer::Entry(Value::Int(a as i128)));
    }
    workers.close().await;
    assert_eq!([scratch.lines("pids").len(), scratch.lines("dismissed").len()], [3, 3]);
}

#[tokio::test]
async fn a_worker_that_died_while_idle_is_replaced_without_an_error() {
    let scratch = Scratch::with(&worker_script(r#"reply '"value": 1'; exit 9"#));
    let workers = Workers::new(&grid(), words(&scratch), 1).unwrap();
    for round in 0..3 {
        assert_eq!(workers.probe(&[0]).await.unwrap(), Answer::Entry(Value::Int(1)));
        while is_running(&scratch.lines("pids")[round]) {
            tokio::time::sleep(Duration::from_millis(2)).await;
        }
    }
}

#[tokio::test]
async fn a_request_that_a_worker_has_begun_to_read_stays_with_it() {
    // The second worker reads one byte, and the rest only when it is told to.
    let slow = r#"mkdir first || {
        dd bs=1 count=1 > byte; touch begun; until [ -e go ]; do sleep 0.01; done
        read -r _ id _; echo "{\"id\": $id \"value\": -1}"; exit
    }"#;
    let body = r#"until [ -e begun ]; do sleep 0.01; done; reply '"value": 1'"#;
    let scratch = Scratch::with(&format!("{slow}\n{}", worker_script(body)));
    let workers = Workers::new(&grid(), words(&scratch), 2).unwrap();
    let release = async {
        until_noted(&scratch, 1).await;
        // Long enough for the pool to try to move the request.
        tokio::time::sleep(Duration::from_secs(2)).await;
        scratch.write("go", "");
    };
    let (a, b, ()) = tokio::join!(workers.probe(&[0]), workers.probe(&[1]), release);
    let sum: f64 = [a, b].map(|answer| answer.unwrap().entry().unwrap().to_f64()).iter().sum();
    assert_eq!((sum, scratch.read("byte")), (0.0, "{".to_owned()));
}

#[tokio::test]
async fn a_dropped_request_never_answers_the_next() {
    let body = r#"[ $a = 0 ] && { sleep 999 & echo $! >> pids; wait; }; reply "\"value\": $a""#;
    let scratch = Scratch::with(&worker_script(body));
    let workers = Workers::new(&grid(), words(&scratch), 1).unwrap();
    tokio::select! {
        answer = workers.probe(&[0]) => panic!("{answer:?}"),
        () = until_noted(&scratch, 2) => {}
    }
    assert_eq!(workers.probe(&[5]).await.unwrap(), Answer::Entry(Value::Int(5)));
    workers.close().await;
    scratch.assert_no_child_is_left();
}
