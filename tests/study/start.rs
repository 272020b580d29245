//! Moving out from a start.

use std::future::ready;

use futures::executor::block_on;
use monoseek::Status;
use monoseek::study::{Study, axis};

use crate::support::{Calls, json, words};

const VAST: u64 = 1_000_000;

fn from(start: u64) -> Study<u64> {
    Study::new(axis("n", 1..=VAST)).start("n", start)
}

/// Every probe after the first must be at most twice the largest pass before it.
fn assert_gentle(calls: &[u64], limit: u64) {
    for (i, &n) in calls.iter().enumerate().skip(1) {
        let largest = calls[..i].iter().filter(|&&n| n <= limit).max();
        assert!(n <= largest.map_or(2 * calls[0], |largest| 2 * largest), "{limit}: {calls:?}");
    }
}

#[test]
fn no_probe_goes_past_twice_the_last_pass() {
    for (start, limit) in [(1, 1), (1, 7), (3, 620), (64, 64), (100, 3), (5000, 4999), (1, 300_000)]
    {
        for (jobs, variant) in [1, 3].into_iter().flat_map(|jobs| (0..4).map(move |v| (jobs, v))) {
            let (calls, study) = (Calls::new(), from(start).jobs(jobs));
            // Threads could note their probes in another order than they were asked for.
            let (verdict, number) = (|n| ready(calls.note(n) <= limit), |n| ready(calls.note(n)));
            let report = match variant {
                0 => block_on(study.falling("n").run_async(verdict)),
                1 => block_on(study.run_async(verdict)),
                2 => block_on(study.falling([]).at_most(limit).run_async(number)),
                _ => block_on(study.at_most(limit).run_async(number)),
            };
            assert_eq!(report.unwrap().passing_edge()[0].at, limit);
            assert_eq!(calls.all()[0], start);
            assert_gentle(&calls.all(), limit);
        }
    }
}

#[test]
fn a_small_limit_takes_no_more_than_doubling_and_bisecting() {
    for limit in 1..=16_u64 {
        let by_hand = u64::from(2 * limit.ilog2() + 2);
        let verdicts = from(1).falling("n").verify(0).run(|n| n <= limit).unwrap();
        let numbers =
            from(1).falling([]).verify(0).at_most(limit.pow(3)).run(|n| n.pow(3)).unwrap();
        assert!(verdicts.probes().max(numbers.probes()) <= by_hand, "{limit}");
    }
}

#[test]
fn a_start_that_fails_moves_back_by_halving() {
    let calls = Calls::new();
    from(64).falling("n").verify(0).run(|n| calls.note(n) <= 5).unwrap();
    assert_eq!(calls.all(), [64, 32, 16, 8, 4, 6, 5]);
}

#[test]
fn a_wrong_direction_is_noticed_without_a_leap() {
    let calls = Calls::new();
    let error = from(1).falling([]).run(|n| calls.note(n) <= 100).unwrap_err();
    assert_eq!(error.report().unwrap().status(), Status::Contradiction);
    assert_gentle(&calls.all(), 100);
}

#[test]
fn each_line_of_a_grid_is_approached_from_its_own_passes() {
    for both in [false, true] {
        let calls = Calls::new();
        let study =
            Study::new((axis("batch", 1..=4096u64), axis("seq", 1..=16u64))).start("batch", 1);
        let study = if both { study.start("seq", 1) } else { study };
        let report = study.falling([]).at_most(200).run(|at| calls.note(at).0 * at.1).unwrap();
        assert_eq!(
            report.counts().unwrap().passing.to_u128(),
            Some((1..=16).map(|s| 200 / s).sum())
        );
        let furthest = calls.all().iter().map(|(batch, seq)| batch * seq).max().unwrap();
        assert!(furthest <= if both { 800 } else { 400 }, "{:?}", calls.all());
    }
}

#[test]
fn the_plan_allows_for_the_start() {
    for (start, limit) in [(1, VAST - 1), (VAST, 1), (1000, 999), (7, 12_345)] {
        let plan = from(start).falling("n").plan().unwrap();
        let report = from(start).falling("n").run(|n| n <= limit).unwrap();
        assert!(u128::from(report.probes()) <= plan.worst_case().unwrap().to_u128().unwrap());
    }
}

#[test]
fn a_measured_optimum_is_walked_to_through_cells_that_are_inferred_to_pass() {
    let study = Study::new((axis("cpus", 1..=500u32), axis("load", 1..=8u32))).start("cpus", 1);
    let report = study.require("wait <= 2").maximize("rate").run(|(cpus, load)| {
        let (cpus, load) = (f64::from(cpus), f64::from(load));
        [("wait", load * (0.4 + 1.0 / cpus)), ("rate", cpus * load)]
    });
    assert_eq!(report.unwrap().best().unwrap().at, (500, 4));
}

#[test]
fn cells_that_are_out_of_reach_end_the_search_and_are_not_called_skips() {
    // Along `a` nothing shows a direction, so a fail bars the way to larger values.
    let study = Study::new((axis("a", 1..=VAST), axis("b", 1..=8u64))).start("a", 4);
    let error = study.run(|(_, b)| b >= 7).unwrap_err();
    let report = error.report().unwrap();
    assert_eq!(json(report)["stop"], "out_of_reach");
    assert!(words(report).contains("falling") && !words(report).contains("skip"));
}
