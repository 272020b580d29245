//! The time of a function's probes: as a measurement, as a budget, and in the report.

use std::time::Duration;

use monoseek::oracle::{ErrorKind, OracleError};
use monoseek::study::{Study, axis};
use monoseek::{Answer, Status};

fn study() -> Study<u64> {
    Study::new(axis("n", 1..=100_u64)).falling([])
}

#[tokio::test(start_paused = true)]
async fn an_async_function_is_timed_and_dropped_at_the_limit() {
    let sleep = |n| tokio::time::sleep(Duration::from_secs(n));
    let report = study().require("probe.seconds <= 37.5").run_async(sleep).await.unwrap();
    let [passes, fails] =
        [report.passing_edge(), report.failing_edge()].map(|edge| edge[0].clone());
    assert_eq!((passes.at, passes.value("probe.seconds"), passes.entry()), (37, Some(37.0), None));
    assert_eq!((fails.at, fails.time()), (38, Some(Duration::from_millis(37_500))));
    let times = report.answers().into_iter().map(|cell| cell.time().unwrap());
    assert_eq!(times.sum::<Duration>(), report.time());
}

#[tokio::test(start_paused = true)]
async fn a_budget_of_time_starts_no_later_probe() {
    let slow = |n| async move {
        tokio::time::sleep(Duration::from_secs(60)).await;
        n > 37
    };
    let report = study().time_budget(Duration::from_secs(150)).run_async(slow).await.unwrap();
    assert_eq!(
        (report.status(), report.probes(), report.time().as_secs()),
        (Status::Budget, 3, 180)
    );
    assert!(report.to_string().contains("; probing took 3m 0s"), "{report}");
}

#[test]
fn a_caller_may_time_a_trial_and_end_it() {
    let mut search = study().require("probe.seconds < 1m").by_hand().unwrap();
    while let Some(trial) = search.ask() {
        let (time, limit) = (Duration::from_secs(2 * trial.at), trial.time_limit().unwrap());
        let ran =
            if time > limit { Err(OracleError::new(ErrorKind::Timeout, "ended")) } else { Ok(()) };
        search.tell(trial.took(time.min(limit)), ran);
    }
    assert_eq!(search.finish().unwrap().passing_edge()[0].at, 29);
}

#[test]
fn a_quick_fail_does_not_pass_a_limit_on_time() {
    let report = study().require("probe.seconds <= 1h").run(|n| n <= 37).unwrap();
    assert_eq!(report.passing_edge()[0].at, 37);
    assert!(matches!(report.failing_edge()[0].answer(), Answer::Fail(_)));
}

#[test]
fn each_draw_has_its_own_time() {
    let mut search = study().confidence(0.9).by_hand().unwrap();
    let mut times = Vec::new();
    while let Some(trial) = search.ask() {
        let (passes, time) = (trial.at > 37, Duration::from_secs(times.len() as u64));
        times.push(Some(time));
        search.tell(trial.took(time), passes);
    }
    let answers = search.finish().unwrap().answers();
    assert_eq!(answers.iter().map(|cell| cell.time()).collect::<Vec<_>>(), times);
}
