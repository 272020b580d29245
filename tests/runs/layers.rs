//! Retry, timeout, recovery and repeat, in virtual time.

use std::time::Duration;

use monoseek::Answer;
use monoseek::oracle::{
    self, ErrorKind, Oracle, OracleError, Recover, Recovery, Repeat, Retry, Timeout, Vote,
};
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

/// Every sequence of up to five repeats from 0, 1, 2 and a fail, against the full vote.
#[tokio::test(start_paused = true)]
async fn a_vote_gives_the_full_verdict_and_stops_as_soon_as_that_is_decided() {
    for times in 1..=5_u32 {
        for code in 0..4_u32.pow(times) {
            let answers: Vec<_> = (0..times)
                .map(|k| code / 4_u32.pow(k) % 4)
                .map(|x| if x == 3 { Answer::Fail("crash".to_owned()) } else { Answer::Entry(x) })
                .collect();
            let n = answers.len();
            for (vote, needed) in [(Vote::Majority, n / 2 + 1), (Vote::All, n), (Vote::Any, 1)] {
                for at_most in [false, true] {
                    let passes = |answer: &Answer<u32>| {
                        answer.entry().is_some_and(|&x| if at_most { x <= 1 } else { x >= 1 })
                    };
                    let count =
                        |first: usize| answers[..first].iter().filter(|a| passes(a)).count();
                    let decided =
                        (1..=n).find(|&m| count(m) >= needed || m - count(m) > n - needed);

                    let source = Scripted::new(answers.iter().cloned().map(Ok));
                    let repeat = Repeat::new(&source, times, vote);
                    let repeat = if at_most { repeat.at_most(1) } else { repeat.at_least(1) };
                    let result = repeat.probe(&[0]).await.unwrap();
                    assert_eq!(passes(&result), count(n) >= needed, "{answers:?} {vote:?}");
                    assert_eq!(Some(n - source.left()), decided, "{answers:?} {vote:?}");
                }
            }
        }
    }
}

#[tokio::test(start_paused = true)]
async fn a_majority_of_numbers_is_their_median() {
    let median = |entries: &[u8], times| {
        Repeat::new(Scripted::entries(entries.to_vec()), times, Vote::Majority)
    };
    assert_eq!(median(&[9, 1, 5, 90, 4], 5).probe(&[0]).await.unwrap(), Answer::Entry(5));
    assert_eq!(median(&[4, 4, 4], 5).probe(&[0]).await.unwrap(), Answer::Entry(4));
    assert_eq!(median(&[9, 1, 5, 7], 4).probe(&[0]).await.unwrap(), Answer::Entry(5));
    assert_eq!(median(&[9, 5, 7], 5).at_least(3).probe(&[0]).await.unwrap(), Answer::Entry(7));
}

#[tokio::test(start_paused = true)]
async fn skips_errors_and_nan_are_never_outvoted() {
    let after_a_pass = |second| {
        Repeat::new(Scripted::new([Ok(1.0.into()), second]), 5, Vote::Majority).at_least(0.5)
    };
    assert_eq!(after_a_pass(Ok(Answer::Skip)).probe(&[0]).await.unwrap(), Answer::Skip);
    let spent = after_a_pass(error(ErrorKind::Budget)).probe(&[0]).await;
    assert_eq!(spent.unwrap_err().kind(), ErrorKind::Budget);
    let nan = after_a_pass(Ok(f64::NAN.into())).probe(&[0]).await.unwrap();
    assert!(nan.entry().unwrap().is_nan());
}
