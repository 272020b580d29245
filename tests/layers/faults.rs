//! Retries, timeouts and recovery.

use std::time::Duration;

use monoseek::Answer;
use monoseek::oracle::{self, ErrorKind, Oracle, OracleError, Recover, Recovery, Retry, Timeout};
use tokio::time::Instant;

use crate::support::{Scripted, error};

fn busy_for(seconds: u64) -> OracleError {
    OracleError::new(ErrorKind::Transient, "busy").with_retry_after(Duration::from_secs(seconds))
}

#[tokio::test(start_paused = true)]
async fn waits_grow_to_a_cap_with_jitter() {
    let times = std::sync::Mutex::new(Vec::new());
    let busy = oracle::from_async_fn(|_| async {
        times.lock().unwrap().push(Instant::now());
        error::<u8>(ErrorKind::Transient)
    });
    let last = Retry::new(busy, 100).probe(&[0]).await.unwrap_err();
    assert_eq!(last.kind(), ErrorKind::Transient);
    let waits: Vec<_> =
        times.lock().unwrap().windows(2).map(|t| (t[1] - t[0]).as_secs_f64()).collect();
    assert_eq!(waits.len(), 100);
    for (k, wait) in waits.iter().enumerate() {
        let least = (0.2 * 2_f64.powi(k as i32)).min(15.0);
        assert!((least - 0.01..2.0 * least + 0.01).contains(wait), "wait {k} is {wait}");
    }
    assert!(waits[50..].iter().any(|&wait| wait != waits[50]));
}

#[tokio::test(start_paused = true)]
async fn an_asked_wait_is_honoured_but_does_not_defeat_the_limit() {
    let source = Scripted::<u8>::new(vec![Err(busy_for(100)); 4]);
    let start = Instant::now();
    assert!(Retry::new(&source, 2).probe(&[0]).await.is_err());
    assert_eq!((start.elapsed().as_secs(), source.left()), (203, 1));

    let down = Retry::new(Scripted::<u8>::new([Err(busy_for(86_400))]), 2);
    assert!(down.probe(&[0]).await.unwrap_err().to_string().contains("a wait of 86400 s"));
}

#[tokio::test(start_paused = true)]
async fn only_faults_that_may_pass_are_retried() {
    for kind in [ErrorKind::Fatal, ErrorKind::Crash, ErrorKind::Timeout, ErrorKind::Budget] {
        let retry = Retry::new(Scripted::<u8>::new([error(ErrorKind::Transient), error(kind)]), 9);
        assert_eq!(retry.probe(&[0]).await.unwrap_err().kind(), kind);
    }
}

#[tokio::test(start_paused = true)]
async fn a_timeout_spares_a_probe_that_is_in_time() {
    let limited = |millis| Timeout::new(Scripted::entries([7]), Duration::from_millis(millis));
    assert_eq!(limited(1001).probe(&[0]).await.unwrap(), Answer::Entry(7));
    assert_eq!(limited(999).probe(&[0]).await.unwrap_err().kind(), ErrorKind::Timeout);
}

#[tokio::test(start_paused = true)]
async fn only_crashes_and_timeouts_become_answers() {
    use ErrorKind::{Budget, Crash, Fatal, Timeout, Transient};
    let source = Scripted::<u8>::new([Crash, Timeout, Fatal, Transient, Budget].map(error));
    let recover = Recover::new(source).on_crash(Recovery::Skip).on_timeout(Recovery::Fail);
    let fail = Answer::Fail("timeout".to_owned());
    for expected in [Ok(Answer::Skip), Ok(fail), Err(Fatal), Err(Transient), Err(Budget)] {
        assert_eq!(recover.probe(&[0]).await.map_err(|error| error.kind()), expected);
    }
}
