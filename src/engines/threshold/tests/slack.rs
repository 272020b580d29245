//! Slack, against brute force on arrays that meet its premise.

use std::collections::{HashMap, HashSet};

use fastrand::Rng;

use super::support::*;
use crate::engine::{Findings, Goal, Question, Relation, Slack};
use crate::engines::threshold::Single;
use crate::order::moved;
use crate::{Answer, Options, Status, Value};

/// A monotone array, with up to the slack added to each entry.
struct Wiggly {
    question: Question,
    entries: HashMap<Vec<u64>, Value>,
    skipped: HashSet<Vec<u64>>,
}

impl Wiggly {
    fn random(rng: &mut Rng) -> Self {
        let dims = rng.usize(1..5);
        let shape: Vec<u64> = (0..dims).map(|_| rng.u64(1..=[150, 18, 7, 4][dims - 1])).collect();
        let falling: Vec<bool> = (0..dims).map(|_| rng.bool()).collect();
        let slopes: Vec<u64> = (0..dims).map(|_| rng.u64(0..4)).collect();
        let (slack, plateau) = (rng.u64(0..7), rng.u64(1..5));
        let trend = |cell: &[u64]| {
            let rise =
                |k: usize| slopes[k] * if falling[k] { shape[k] - 1 - cell[k] } else { cell[k] };
            (0..dims).map(rise).sum::<u64>() / plateau * plateau
        };
        let all = cells(&shape);
        let bound = trend(&all[rng.usize(..all.len())]) + rng.u64(..=slack);
        // Hundredths are rounded as floats, and whole numbers are not.
        let is_whole = rng.bool();
        let number = |n: u64| if is_whole { Value::from(n) } else { Value::from(n as f64 / 100.0) };
        let relation =
            [Relation::Below, Relation::AtMost, Relation::AtLeast, Relation::Above][rng.usize(..4)];
        let grid = frontier(&shape, relation, 0).grid.directed(|k| falling[k]);
        let mut question = Question::new(&grid, Goal::Frontier, relation, number(bound));
        question.subjects[0].slack = Slack::Stated(number(slack).to_f64());
        question.options = Options::new().jobs(if rng.bool() { 1 } else { rng.usize(2..9) });
        let entries =
            all.iter().map(|cell| (cell.clone(), number(trend(cell) + rng.u64(..=slack))));
        Self { question, entries: entries.collect(), skipped: HashSet::new() }
    }

    fn priced(mut self, rng: &mut Rng) -> Self {
        let sign =
            |k: usize| if self.question.passes_late(&self.question.limits[0], k) { 1 } else { -1 };
        let weights: Vec<i64> =
            (0..self.question.grid.shape().len()).map(|k| sign(k) * rng.i64(0..9)).collect();
        let cost = move |cell: &[u64]| {
            weights.iter().zip(cell).map(|(w, &i)| w * i as i64).sum::<i64>().into()
        };
        self.question = cheapest(self.question, cost);
        self
    }

    fn answer(&self, cell: &[u64]) -> Answer<crate::measurements::Measurements> {
        if self.skipped.contains(cell) { Answer::Skip } else { entry(self.entries[cell]) }
    }

    fn passes(&self, cell: &[u64]) -> bool {
        self.question.limits[0].passes(self.entries[cell])
    }

    fn cost(&self, cell: &[u64]) -> Option<Value> {
        self.question.subjects[1].value(cell, &Default::default())
    }

    /// Whether a probe's verdict carries over from `from` to `to`.
    fn is_in_cone(&self, from: &[u64], to: &[u64], passes: bool) -> bool {
        let late = |k: usize| self.question.passes_late(&self.question.limits[0], k);
        (0..to.len()).all(|k| from[k] == to[k] || (to[k] > from[k]) == (late(k) == passes))
    }

    /// Holds every claim against the array, and gives the cells of which none is made.
    fn unknown(&self, findings: &Findings) -> Vec<Vec<u64>> {
        assert!(findings.conflict.is_none() && findings.doubtful == 0.into());
        let (mut unknown, mut passing) = (Vec::new(), 0);
        for cell in cells(self.question.grid.shape()) {
            let edges = [(&findings.passing_edge, true), (&findings.failing_edge, false)];
            let implied = edges.into_iter().filter(|(edge, passes)| {
                edge.iter().any(|seen| self.is_in_cone(seen.index(), &cell, *passes))
            });
            let mixed = findings.mixed.iter().filter(|(seen, _)| seen.index() == cell);
            let claims: Vec<bool> =
                implied.map(|(_, passes)| passes).chain(mixed.map(|mixed| mixed.1)).collect();
            assert!(claims.is_empty() || claims == [self.passes(&cell)], "{cell:?}: {claims:?}");
            assert_eq!(findings.verdicts.verdict(&cell), claims.first().copied());
            passing += u64::from(claims == [true]);
            unknown.extend(claims.is_empty().then_some(cell));
        }
        let counts = findings.verdicts.counts();
        assert_eq!(
            (counts.passing, counts.unknown),
            (passing.into(), (unknown.len() as u64).into())
        );
        unknown
    }
}

fn for_wiggly_arrays(count: u64, mut check: impl FnMut(Wiggly, &mut Rng)) {
    for seed in 0..count {
        println!("seed {seed}");
        let mut rng = Rng::with_seed(seed);
        check(Wiggly::random(&mut rng), &mut rng);
    }
}

#[test]
fn a_stated_slack_gives_every_cell_its_verdict() {
    let mut mixed = 0;
    for_wiggly_arrays(160, |array, rng| {
        let findings = solve(&array.question, |cell| array.answer(cell));
        assert_eq!((findings.status, array.unknown(&findings)), (Status::Complete, vec![]));
        mixed += u32::from(!findings.mixed.is_empty());

        let cell = findings.answers[rng.usize(..findings.answers.len())].index();
        let axis = rng.usize(..cell.len());
        let line = findings.verdicts.line(cell, axis);
        let along =
            line.iter().flat_map(|(stretch, verdict)| stretch.clone().map(move |i| (i, *verdict)));
        let truth = (0..array.question.grid.shape()[axis])
            .map(|i| (i, Some(array.passes(&moved(cell, axis, i)))));
        assert!(along.eq(truth), "{line:?}");
    });
    assert!(mixed > 40, "{mixed}");
}

#[test]
fn a_budget_gives_true_claims_and_resuming_finishes_them() {
    for_wiggly_arrays(80, |mut array, rng| {
        let (options, budget) = (array.question.options.clone(), rng.u64(0..60));
        array.question.options = options.clone().budget(budget);
        let mut partial = solve(&array.question, |cell| array.answer(cell));
        assert!(partial.probes <= budget);
        assert!(array.unknown(&partial).is_empty() || partial.status == Status::Budget);

        rng.shuffle(&mut partial.answers);
        array.question.options = options;
        let whole = resume(&array.question, &partial.answers, |cell| array.answer(cell));
        assert_eq!((whole.status, array.unknown(&whole)), (Status::Complete, vec![]));
    });
}

#[test]
fn skips_hide_only_themselves() {
    for_wiggly_arrays(80, |mut array, rng| {
        let share = rng.f64().powi(2);
        array.skipped =
            cells(array.question.grid.shape()).into_iter().filter(|_| rng.f64() < share).collect();
        let findings = solve(&array.question, |cell| array.answer(cell));
        assert_eq!(array.unknown(&findings), findings.undecided);
        assert_eq!(findings.status == Status::Complete, findings.undecided.is_empty());
    });
}

#[test]
fn cheapest_finds_the_optimum_or_bounds_it() {
    for_wiggly_arrays(160, |array, rng| {
        let mut array = array.priced(rng);
        let all = cells(array.question.grid.shape());
        let costs =
            all.iter().filter(|cell| array.passes(cell)).filter_map(|cell| array.cost(cell));
        let least = costs.reduce(|a, b| if b < a { b } else { a });
        let findings = solve(&array.question, |cell| array.answer(cell));
        assert_eq!((findings.status, findings.solution.optimum().cost), (Status::Complete, least));
        assert!(array.unknown(&findings).iter().all(|cell| array.cost(cell) >= least));

        array.question.options = array.question.options.budget(rng.u64(0..40));
        array.skipped = all.into_iter().filter(|_| rng.u8(..9) == 0).collect();
        let partial = solve(&array.question, |cell| array.answer(cell));
        assert!(
            partial.solution.optimum().best.as_ref().is_none_or(|best| array.passes(best.index()))
        );
        assert!(
            least.is_none()
                || (partial.solution.optimum().lower_bound.is_some()
                    && partial.solution.optimum().lower_bound <= least)
        );
        assert!(partial.status != Status::Complete || partial.solution.optimum().cost == least);
    });
}

#[test]
fn the_band_is_all_that_slack_adds() {
    let sum = |cell: &[u64]| entry(cell[0] + cell[1]);
    let mut question = frontier(&[100, 100], Relation::AtLeast, 99);
    question.options = Options::new().verify(0);
    let plain = solve(&question, sum).probes;
    question.subjects[0].slack = Slack::Stated(2.0);
    // Two more diagonals on each side.
    assert!(solve(&question, sum).probes <= plain + 4 * 100);

    let product = |cell: &[u64]| entry(cell[0] * cell[1]);
    let mut question = frontier(&[10_000, 10_000], Relation::AtLeast, 4_000_000);
    question.subjects[0].slack = Slack::Stated(3000.0);
    let findings = solve(&cheapest(question, |cell| (cell[0] + cell[1]).into()), product);
    assert_eq!(findings.solution.optimum().cost, Some(4000.into()));
    // To rule out the 4,000 cells just under its cost one by one would take as many probes.
    assert!(findings.probes <= 1000, "{}", findings.probes);
}

#[test]
fn verdicts_that_the_slack_does_not_allow_are_a_conflict() {
    let mut question = frontier(&[9], Relation::AtLeast, 10);
    question.subjects[0].slack = Slack::Stated(3.0);
    for (pass, fail, conflicts) in [(11, 8, false), (13, 9, true), (10, 6, true)] {
        for order in [[0, 1], [1, 0]] {
            let mut engine = Single::scheduled(&question).unwrap();
            for (index, value) in order.map(|at| [(2, pass), (6, fail)][at]) {
                engine.tell(&[index], None, entry(value)).unwrap();
            }
            let pair = engine
                .findings()
                .conflict
                .map(|found| (found.passing.index()[0], found.failing.index()[0]));
            assert_eq!(pair, conflicts.then_some((2, 6)));
        }
    }
}

#[test]
fn disorder_past_a_stated_slack_is_doubted() {
    let mut question = frontier(&[40, 40], Relation::AtLeast, 400);
    question.subjects[0].slack = Slack::Stated(1.0);
    let mut engine = Single::scheduled(&question).unwrap();
    for (cell, value) in [([20, 20], 402), ([25, 25], 450), ([26, 26], 447)] {
        engine.tell(&cell, None, entry(value)).unwrap();
    }
    assert_eq!(engine.findings().doubtful, (20 * 20 - 15 * 15 - 1).into());
}

#[test]
fn a_learnt_slack_is_sure_of_a_monotone_array_and_mostly_of_a_wiggly_one() {
    let (mut wrong, mut wrong_without) = (0, 0);
    for_wiggly_arrays(150, |mut array, _| {
        let is_monotone = array.question.subjects[0].slack == Slack::Stated(0.0);
        let mut is_wrong = |slack: Slack| {
            array.question.subjects[0].slack = slack;
            let findings = solve(&array.question, |cell| array.answer(cell));
            assert!(
                !is_monotone
                    || (findings.status == Status::Complete && findings.disorder.is_empty())
            );
            let differs =
                |cell: &Vec<u64>| findings.verdicts.verdict(cell) != Some(array.passes(cell));
            u32::from(findings.status == Status::Complete && array.entries.keys().any(differs))
        };
        wrong += is_wrong(Slack::Auto);
        wrong_without += is_wrong(Slack::None);
    });
    assert!(wrong * 3 <= wrong_without, "{wrong} against {wrong_without}");
}

#[test]
fn a_learnt_slack_does_not_sweep_a_grid_whose_axis_is_the_wrong_way_round() {
    type Source = fn(&[u64]) -> i64;
    let sources: [(&[u64], Source); 2] =
        [(&[1_000_000], |c| -(c[0] as i64)), (&[1000, 1000], |c| c[0] as i64 - 3 * c[1] as i64)];
    for (shape, source) in sources {
        let mut question = frontier(shape, Relation::AtLeast, -700);
        question.subjects[0].slack = Slack::Auto;
        let findings = solve(&question, |cell| entry(source(cell)));
        assert_eq!(findings.status, Status::Contradiction);
        assert!(findings.probes <= 300, "{}", findings.probes);
    }
}
