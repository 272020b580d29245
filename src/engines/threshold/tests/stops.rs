//! Where the engine stops short, and that a budget bounds its work.

use super::support::*;
use crate::engine::{PROBE_LIMIT, Scheduled};
use crate::engine::{Relation, Stop};
use crate::engines::threshold::Single;

use crate::{Answer, Options, Status, Step, Strategy};

fn sum(cell: &[u64]) -> u64 {
    cell.iter().sum()
}

#[test]
fn one_verdict_is_never_complete_without_a_check() {
    for (shape, repeat) in [(&[100][..], 5), (&[100], 1), (&[30, 30], 3), (&[5, 5, 5], 7)] {
        for budget in (0..30).chain([45, 110]) {
            // The first axis is declared the wrong way round, and each vote takes a majority.
            let mut question = frontier(shape, Relation::AtMost, 0);
            (question.repeat, question.options) =
                (repeat, Options::new().strategy(Strategy::Peel).budget(budget));
            let (mut engine, mut spent) = (Single::scheduled(&question).unwrap(), 0);
            while let Step::Probe(cell) = engine.ask() {
                spent += u64::from(repeat / 2 + 1);
                engine.scheduler.probes = spent.min(budget);
                if spent > budget {
                    engine.withdraw(&cell, Some(0));
                    engine.scheduler.end_budget();
                } else {
                    engine.tell(&cell, Some(0), entry(cell[0] < 3)).unwrap();
                }
            }
            let findings = engine.findings();
            assert_ne!(findings.status, Status::Complete, "{shape:?} {budget}");
            assert!(budget < 100 || findings.status == Status::Contradiction, "{shape:?} {budget}");
        }
    }
}

#[test]
fn a_budget_with_no_room_for_a_check_says_so() {
    let mut question = frontier(&[7], Relation::AtLeast, true);
    question.options = Options::new().verify(0);
    let needed = solve(&question, |_| entry(true)).probes;
    question.options = Options::new().budget(needed);
    let findings = solve(&question, |_| entry(true));
    assert_eq!((findings.status, findings.stop), (Status::Budget, Some(Stop::Unchecked)));
    question.options = question.options.verify(0);
    assert_eq!(solve(&question, |_| entry(true)).status, Status::Complete);
}

#[test]
fn skips_are_capped() {
    for (shape, jobs) in [(&[2000][..], 1), (&[2000], 4), (&[2000, 3], 1), (&[700, 700], 3)] {
        let mut question = frontier(shape, Relation::AtLeast, 900);
        (question.max_skips, question.options) = (Some(25), Options::new().jobs(jobs));
        let source = |cell: &[u64]| {
            if (800..=1100).contains(&sum(cell)) { Answer::Skip } else { entry(sum(cell)) }
        };
        let findings = solve(&question, source);
        assert_eq!(
            (findings.status, findings.stop),
            (Status::Undecided, Some(Stop::SkipLimit(25)))
        );
        assert_eq!(findings.answers.iter().filter(|seen| seen.entry().is_none()).count(), 25);
        if shape.len() == 1 && jobs == 1 {
            let ends =
                [&findings.failing_edge, &findings.passing_edge].map(|edge| edge[0].index()[0]);
            assert_eq!(ends, [799, 1101]);
        }
    }
}

#[test]
fn a_search_stops_at_its_limit_of_probes() {
    let question = frontier(&[1000; 2], Relation::AtLeast, 999);
    let mut search = Scheduled::new(&question, Box::new(Single::new(&question).unwrap()), 50);
    while let Step::Probe(cell) = search.ask() {
        search.tell(&cell, None, entry(sum(&cell))).unwrap();
    }
    let findings = search.findings();
    assert_eq!((findings.status, findings.stop), (Status::Budget, Some(Stop::ProbeLimit(50))));
    assert_eq!(findings.probes, 50 + findings.verified);
}

#[test]
fn progress_soon_tells_a_vast_frontier_from_a_modest_one() {
    type Source = fn(&[u64]) -> f64;
    let cases: [(&[u64], Source, f64, bool); 5] = [
        (&[1_000_000; 3], |c| sum(c) as f64, 1.5e6, true),
        (&[1 << 30; 2], |c| c[0] as f64 * c[1] as f64, 1e17, true),
        (&[30; 7], |c| sum(c) as f64, 100.0, true),
        (&[200; 3], |c| sum(c) as f64, 300.0, false),
        (&[1_000_000; 3], |c| c.iter().map(|i| i / 25_000).sum::<u64>() as f64, 60.0, false),
    ];
    for (shape, source, bound, is_vast) in cases {
        let mut engine = Single::scheduled(&frontier(shape, Relation::AtLeast, bound)).unwrap();
        for _ in 0..1000 {
            let Step::Probe(cell) = engine.ask() else { break };
            engine.tell(&cell, Some(0), entry(source(&cell))).unwrap();
        }
        let left = engine.progress().likely_left;
        assert_eq!(left.is_some_and(|left| left > PROBE_LIMIT), is_vast, "{shape:?}: {left:?}");
    }
}

#[test]
fn findings_on_many_axes_come_with_true_bounds() {
    let mut rng = fastrand::Rng::with_seed(0);
    let question = cheapest(frontier(&[10; 40], Relation::AtLeast, 180), |cell| sum(cell).into());
    let mut engine = Single::scheduled(&question).unwrap();
    for _ in 0..300 {
        let cell: Vec<u64> = (0..40).map(|_| rng.u64(1..9)).collect();
        engine.tell(&cell, None, entry(sum(&cell))).unwrap();
    }
    let findings = engine.findings();
    assert!(
        findings
            .solution
            .optimum()
            .lower_bound
            .is_some_and(|bound| bound > 0.into() && bound <= 180.into())
    );
    let counts = findings.verdicts.counts();
    assert!(counts.failing > u64::MAX.into() && counts.unknown > counts.passing);
}
