//! Repeats that are put to a vote.

use monoseek::Answer;
use monoseek::oracle::{ErrorKind, Oracle, Repeat, Vote};

use crate::support::{Scripted, error};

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
async fn errors_and_nan_are_never_outvoted() {
    let after_a_pass = |second| {
        Repeat::new(Scripted::new([Ok(1.0.into()), second]), 5, Vote::Majority).at_least(0.5)
    };
    let spent = after_a_pass(error(ErrorKind::Budget)).probe(&[0]).await;
    assert_eq!(spent.unwrap_err().kind(), ErrorKind::Budget);
    let nan = after_a_pass(Ok(f64::NAN.into())).probe(&[0]).await.unwrap();
    assert!(nan.entry().unwrap().is_nan());
}

/// Every sequence of up to five passes, fails and skips.
#[tokio::test(start_paused = true)]
async fn the_repeats_that_answer_vote() {
    let kinds = [Answer::Entry(true), Answer::Entry(false), Answer::Skip];
    for times in 1..=5_u32 {
        for code in 0..3_usize.pow(times) {
            let answers: Vec<_> = (0..times).map(|k| &kinds[code / 3_usize.pow(k) % 3]).collect();
            let [passes, fails] =
                [0, 1].map(|k| answers.iter().filter(|&&a| *a == kinds[k]).count());
            for (vote, wins) in
                [(Vote::Majority, passes > fails), (Vote::All, fails == 0), (Vote::Any, passes > 0)]
            {
                let source = Scripted::new(answers.iter().map(|&answer| Ok(answer.clone())));
                let result = Repeat::new(source, times, vote).at_least(true).probe(&[0]).await;
                let expected = if passes + fails == 0 { Answer::Skip } else { wins.into() };
                assert_eq!(result.unwrap(), expected, "{answers:?} {vote:?}");
            }
        }
    }
}
