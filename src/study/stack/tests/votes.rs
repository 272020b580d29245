//! Repeats and the cache.

use super::rig::{Rig, entry, named, probe, reused};
use crate::Answer;
use crate::engine::{Goal, Objective, Wording};
use crate::oracle::{ErrorKind, OracleError, Repeat, Vote};
use crate::study::stack::JournalPlace;
use crate::unit::Unit;

/// Every sequence of four repeats from three numbers, a fail and a skip.
#[test]
fn a_vote_on_one_number_agrees_with_the_public_layer() {
    let mut rig = Rig::at_most(1);
    (rig.options.journal, rig.options.repeat) = (JournalPlace::None, 4);
    let kinds = [0.into(), 1.into(), 2.into(), Answer::Fail("crash".into()), Answer::Skip];
    for vote in [Vote::Majority, Vote::All, Vote::Any] {
        rig.options.vote = vote;
        let plain = Repeat::new(crate::oracle::from_fn(|_| 0), 4, vote).at_most(1);
        for code in 0..5_usize.pow(4) {
            let mut seen = Vec::new();
            let measured = |answer: Answer<i32>| answer.map(|x| crate::Value::from(x).into());
            let expected = (0..4).find_map(|k| {
                let repeat = kinds[code / 5_usize.pow(k) % 5].clone();
                rig.gives([measured(repeat.clone())]);
                plain.count(&mut seen, repeat)
            });
            assert_eq!(probe(&rig.build(), 0).unwrap(), measured(expected.unwrap()), "{code}");
        }
    }
}

#[test]
fn each_measurement_has_a_vote_of_its_own() {
    let mut rig = Rig::at_most(0);
    rig.require(&[("a", 5), ("b", 5)]);
    rig.options.repeat = 3;
    rig.gives([(9, 7), (1, 1), (2, 8)].map(|(a, b)| named(&[("a", a), ("b", b)])));
    assert_eq!(probe(&rig.build(), 0).unwrap(), named(&[("a", 2), ("b", 7)]));
}

#[test]
fn an_objective_is_the_median_of_the_repeats_that_the_limits_needed() {
    let mut rig = Rig::at_most(0);
    rig.require(&[("a", 5), ("cost", 0)]);
    rig.question.limits.pop();
    rig.question.goal = Goal::Cheapest(Objective {
        subject: 1,
        negated: false,
        wording: Wording::Minimize,
        tolerance: None,
    });
    rig.options.repeat = 5;
    rig.gives([(1, 30), (2, 10), (3, 20)].map(|(a, cost)| named(&[("a", a), ("cost", cost)])));
    assert_eq!(probe(&rig.build(), 0).unwrap(), named(&[("a", 2), ("cost", 20)]));
}

#[test]
fn a_vote_is_on_converted_numbers_goes_on_after_resuming_and_is_reported_if_split() {
    let mut rig = Rig::at_most(1000);
    rig.question.subjects[0].unit = Some(Unit::new("ms"));
    rig.options.repeat = 3;
    rig.gives(["1 ms", "2 ms", "990 ms", "1.02 s"].map(entry));
    rig.fails(OracleError::new(ErrorKind::Budget, "spent"));
    let first = rig.build();
    assert!(probe(&first, 0).is_ok() && probe(&first, 1).is_err());
    drop(first);

    rig.gives([entry("1.5 s")]);
    let splits = |stack: &super::super::Stack| {
        Vec::from_iter(stack.split_votes().into_iter().map(|one| (one.cell, one.passes, one.fails)))
    };
    let second = rig.build();
    assert_eq!((reused(&second), probe(&second, 1).unwrap()), (vec![0], entry("1020 ms")));
    assert_eq!(probe(&second, 1).unwrap(), entry("1020 ms"));
    assert_eq!((second.meter.count(), second.cache_hits()), (1, 1));
    assert_eq!(splits(&second), [(vec![1], 1, 2)]);
    drop(second);
    assert_eq!(splits(&rig.build()), [(vec![1], 1, 2)]);
}
