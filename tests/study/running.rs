//! The ways to run a study.

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use monoseek::Status;
use monoseek::oracle::{self, Recovery};
use monoseek::study::{Study, Update, axis};

use crate::support::{Calls, study};

fn line() -> Study<u32> {
    Study::new(axis("n", 1..=1000u32)).at_most(400).falling([])
}

#[test]
fn one_job_runs_on_the_callers_thread_and_several_on_others() {
    for jobs in [1, 4] {
        let threads = Calls::new();
        let report = line().jobs(jobs).run(|n| (threads.note(std::thread::current().id()), n).1);
        assert_eq!(report.unwrap().passing_edge()[0].at, 400);
        assert!(threads.all().iter().all(|&id| (id == std::thread::current().id()) == (jobs == 1)));
    }
}

#[tokio::test]
async fn a_plain_run_works_inside_a_runtime_too() {
    let report = study(&[150, 150]).at_least(150).falling([]).strategy(monoseek::Strategy::Peel);
    assert!(report.run(|at| at[0] + at[1]).unwrap().probes() > 256);
}

#[test]
#[should_panic(expected = "the function's own")]
fn a_panic_on_another_thread_reaches_the_caller() {
    let _ = line().jobs(3).run(|_| -> u32 { panic!("the function's own") });
}

#[tokio::test(start_paused = true)]
async fn an_async_run_can_be_spawned_and_keeps_to_its_jobs_and_its_timeout() {
    let most = tokio::spawn(async {
        let (running, most) = (&AtomicUsize::new(0), &AtomicUsize::new(0));
        struct Running<'a>(&'a AtomicUsize);
        impl Drop for Running<'_> {
            fn drop(&mut self) {
                self.0.fetch_sub(1, SeqCst);
            }
        }
        let study =
            line().jobs(4).timeout(Duration::from_millis(250_500)).on_timeout(Recovery::Fail);
        let report = study.run_async(|n| async move {
            most.fetch_max(running.fetch_add(1, SeqCst) + 1, SeqCst);
            let _running = Running(running);
            tokio::time::sleep(Duration::from_secs(n.into())).await;
            n
        });
        assert_eq!(report.await.unwrap().passing_edge()[0].at, 250);
        assert_eq!(running.load(SeqCst), 0);
        most.load(SeqCst)
    });
    assert_eq!(most.await.unwrap(), 4);
}

#[tokio::test(start_paused = true)]
async fn a_stop_gives_what_was_learnt() {
    let slow = |n| async move { (tokio::time::sleep(Duration::from_secs(10)).await, n).1 };
    let study = line().stop_on(tokio::time::sleep(Duration::from_secs(25)));
    let report = study.run_async(slow).await.unwrap();
    assert_eq!((report.status(), report.answers().len()), (Status::Interrupted, 2));
}

#[tokio::test]
async fn any_oracle_will_do_and_may_be_borrowed() {
    let n = axis("n", 1..=1000u32);
    let values = n.clone();
    let source = oracle::from_fn(move |cell| values.value(cell[0]));
    let report = Study::new(n).at_most(400).run_oracle(&source).await.unwrap();
    assert_eq!(report.passing_edge()[0].at, 400);
}

#[test]
fn trials_by_hand_have_slots_of_their_own_and_may_be_told_in_any_order() {
    let mut search = study(&[40, 40]).at_least(300).falling([]).jobs(3).by_hand().unwrap();
    let (mut open, mut seeds) = (Vec::new(), std::collections::HashSet::new());
    while !search.is_finished() {
        while let Some(trial) = search.ask() {
            assert!(seeds.insert(trial.seed()) && trial.slot() < 3);
            assert!(
                open.iter().all(|other: &monoseek::study::Trial<_>| other.slot() != trial.slot())
            );
            open.push(trial);
        }
        let trial = open.pop().expect("a search that waits has an open trial");
        let area = trial.at[0] * trial.at[1];
        search.tell(trial, area);
    }
    let report = search.finish().unwrap();
    assert!((0..1600).all(|n| report.verdict(&[n / 40, n % 40]) == Some(n / 40 * (n % 40) >= 300)));
}

#[cfg(feature = "journal")]
#[test]
fn an_answer_that_is_told_after_its_group_or_study_has_ended_is_journalled() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.jsonl");
    let study = || {
        let study = study(&[3, 100]).each("x0").falling([]).find_within(50, 50);
        study.jobs(2).journal(&path, "late")
    };
    let (mut search, mut late) = (study().by_hand().unwrap(), Vec::new());
    while let Some(trial) = search.ask() {
        late.extend(search.ask());
        search.tell(trial, 50);
    }
    assert!(search.is_finished() && late.len() == 3);
    late.into_iter().for_each(|trial| search.tell(trial, 50));
    assert_eq!(std::fs::read_to_string(&path).unwrap().lines().count(), 1 + 6);
    // With no trial open, the journal is free.
    assert_eq!(study().run(|_| 50).unwrap().probes(), 0);
}

#[test]
fn a_study_by_hand_may_be_finished_early() {
    let mut search = line().by_hand().unwrap();
    let trial = search.ask().unwrap();
    let n = trial.at;
    search.tell(trial, n);
    let _unanswered = search.ask().unwrap();
    let report = search.finish().unwrap();
    assert_eq!((report.status(), report.answers().len()), (Status::Interrupted, 1));
}

#[test]
fn an_observer_hears_of_progress_and_advice() {
    let heard = Arc::new(Mutex::new(Vec::new()));
    let log = heard.clone();
    let study = Study::from_specs("v=1024,128,2048,256").falling([]).observe(move |update| {
        log.lock().unwrap().push(match update {
            Update::Advice(advice) => advice.to_string(),
            Update::Standing(standing) => standing.lines(Duration::ZERO).join("; "),
            _ => String::new(),
        });
    });
    let _ = study.run(|at| at[0] > 1);
    let heard = heard.lock().unwrap();
    assert!(
        heard[0].contains("1024") && heard.iter().any(|line| line.contains("1 running: v=")),
        "{heard:?}"
    );
}

#[cfg(feature = "journal")]
#[test]
fn a_rerun_with_another_limit_reuses_every_answer() {
    let folder = tempfile::tempdir().unwrap();
    let calls = Calls::new();
    let run = |limit: &str, name: &str| {
        let study = Study::new(axis("n", 1..=1000u32)).require(limit);
        let study = study.journal(folder.path().join("run.jsonl"), name);
        study.run(|n| [("n2", calls.note(n) * 2), ("n3", n * 3)])
    };
    assert_eq!(run("n2 <= 600", "f").unwrap().passing_edge()[0].at, 300);
    assert_eq!(run("n2 <= 600", "f").unwrap().probes(), 0);
    assert_eq!(run("n3 <= 600", "f").unwrap().passing_edge()[0].at, 200);
    let mut probed = calls.all();
    probed.sort_unstable();
    assert!(probed.windows(2).all(|pair| pair[0] != pair[1]));
    assert!(run("n2 <= 600", "another function").is_err());
}
