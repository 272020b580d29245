//! Attempts to make the engine wrong more often than it says, and engines with a deliberate error,
//! which the same attempts must catch.

use fastrand::Rng;

use super::world::{DrawAnswer, World, entry};
use crate::Answer;
use crate::engine::{Findings, Scheduled};
use crate::engines::noisy::bet::{Flaw, Terms};
use crate::engines::noisy::engine_on;

/// A low confidence makes errors frequent, so that few runs can count them.
pub(in crate::engines::noisy) const RISK: f64 = 0.3;

/// Whether an honest engine is wrong this often less than once in a hundred times.
pub(in crate::engines::noisy) fn too_many(wrong: u32, runs: u32) -> bool {
    let runs = f64::from(runs);
    f64::from(wrong) > RISK * runs + 2.33 * (RISK * (1.0 - RISK) * runs).sqrt()
}

/// A source, and what befalls its draws.
struct Trap {
    world: World,
    runs: u32,
    /// Whether a draw is answered, and not lost.
    survives: fn(&DrawAnswer) -> bool,
    /// The searches that share the risk. A run is wrong if any of them is.
    groups: u32,
}

impl Trap {
    fn new(world: World, runs: u32) -> Self {
        let mut world = world.within(0).noise(|noise| noise.confidence = 1.0 - RISK);
        // Checks could only turn a wrong claim into a conflict.
        world.question.options.verify = Some(0);
        Self { world, runs, survives: |_| true, groups: 1 }
    }

    /// Whether an engine on these terms is wrong too often. Claims are never taken back, so a run
    /// that is wrong at any moment is wrong at its end: this covers stopping at the worst moment.
    fn catches(&self, change: impl Fn(&mut Terms)) -> bool {
        let (question, mut rng) = (&self.world.question, Rng::with_seed(1));
        let noise = question.noise.unwrap();
        let mut terms = Terms::new(question, noise);
        change(&mut terms);
        let mut is_wrong = || {
            let mut engine = engine_on(question, noise, terms);
            self.world.drive(&mut engine, &mut rng, self.survives);
            self.world.refutes(&engine.findings())
        };
        let wrong = (0..self.runs).filter(|_| (0..self.groups).any(|_| is_wrong())).count();
        too_many(wrong as u32, self.runs)
    }

    fn holds(&self) {
        assert!(!self.catches(|_| {}), "the engine is wrong too often");
    }

    fn holds_but_not_with(&self, flaw: Flaw) {
        self.holds();
        assert!(self.catches(|terms| terms.flaw = Some(flaw)), "{flaw:?} went unnoticed");
    }
}

/// Every cell passes, by a hair.
fn shelf(shape: &[u64]) -> World {
    World::verdicts(shape, |_| 0.501)
}

/// Every cell fails by a hair, and its numbers say that it passes with ease.
fn misleading(shape: &[u64]) -> World {
    World::verdicts(shape, |_| 0.499).giving_numbers(|cell, rng| {
        let size = 1.0 + cell.iter().sum::<u64>() as f64 + rng.f64();
        entry(if rng.f64() < 0.499 { size } else { -1e-3 * rng.f64() })
    })
}

/// Cauchy noise, which has no mean, around a gentle slope.
fn heavy_tails(shape: &[u64]) -> World {
    let middle = |cell: &[u64]| 0.1 * cell.iter().sum::<u64>() as f64 - 0.301;
    World::verdicts(shape, move |cell| 0.5 + middle(cell).atan() / std::f64::consts::PI)
        .giving_numbers(move |cell, rng| {
            entry(middle(cell) + (std::f64::consts::PI * (rng.f64() - 0.5)).tan())
        })
}

#[test]
fn one_axis_holds_on_a_shelf_with_misleading_numbers_and_with_heavy_tails() {
    for world in [shelf, misleading, heavy_tails] {
        Trap::new(world(&[6]).budget(40), 30).holds();
    }
}

#[test]
fn a_grid_holds_with_misleading_numbers_and_with_heavy_tails() {
    for world in [shelf, misleading, heavy_tails] {
        Trap::new(world(&[4, 3]).budget(50), 30).holds();
    }
}

#[test]
fn the_cheapest_cell_and_its_bound_hold() {
    for world in [shelf, heavy_tails] {
        Trap::new(world(&[4, 3]).cheapest(vec![2, 3]).budget(50), 30).holds();
    }
}

#[test]
fn fails_that_return_sooner_do_no_harm_only_since_draws_are_counted_in_order() {
    for shape in [&[4][..], &[2, 2]] {
        Trap::new(shelf(shape).jobs(24).budget(48), 30).holds_but_not_with(Flaw::CountedOnArrival);
    }
}

#[test]
fn passes_that_are_killed_do_no_harm_only_since_lost_draws_lose() {
    for shape in [&[4][..], &[2, 2]] {
        let survives = |answer: &DrawAnswer| *answer != entry(true);
        let trap = Trap { survives, ..Trap::new(shelf(shape).budget(24), 30) };
        trap.holds_but_not_with(Flaw::LostDrawsIgnored);
    }
}

#[test]
fn groups_hold_together_only_since_they_divide_the_risk() {
    let world = shelf(&[1]).budget(12).noise(|noise| noise.groups = 40);
    let trap = Trap { groups: 40, ..Trap::new(world, 12) };
    trap.holds();
    assert!(trap.catches(|terms| terms.risk = RISK));
}

fn claims(findings: &Findings) -> [Vec<Vec<u64>>; 2] {
    [&findings.passing_edge, &findings.failing_edge]
        .map(|edge| edge.iter().map(|seen| seen.index().to_vec()).collect())
}

fn replay(engine: &mut Scheduled, log: &[(Vec<u64>, Option<DrawAnswer>)]) {
    for (cell, answer) in log {
        match answer {
            Some(answer) => engine.tell(cell, None, answer.clone()).unwrap(),
            None => engine.withdraw(cell, None),
        }
    }
}

fn slopes() -> [World; 2] {
    let slope = |cell: &[u64]| cell.iter().sum::<u64>() as f64 - 5.5;
    [&[12][..], &[6, 6]].map(|shape| World::numbers(shape, slope, 1.0, 0.05).within(0))
}

#[test]
fn a_replay_makes_the_same_claims_whatever_the_jobs_and_the_budget() {
    for world in slopes() {
        let (mut first, mut rng, mut accidents) =
            (world.clone().jobs(4).budget(150).engine(), Rng::with_seed(2), Rng::with_seed(3));
        let log = world.drive(&mut first, &mut rng, |_| accidents.f64() > 0.03);
        let mut second = world.clone().budget(7).engine();
        replay(&mut second, &log);
        assert!(claims(&first.findings()).iter().all(|edge| !edge.is_empty()));
        assert_eq!(claims(&second.findings()), claims(&first.findings()));
    }
}

#[test]
fn a_run_that_is_killed_at_any_point_goes_on_and_takes_back_no_claim() {
    for world in slopes() {
        let (world, mut rng) = (world.jobs(3), Rng::with_seed(4));
        let (mut log, mut earlier) = (Vec::new(), world.engine().findings());
        while earlier.status != crate::Status::Complete {
            let mut engine = world.clone().budget(rng.u64(1..60)).engine();
            replay(&mut engine, &log);
            log.extend(world.drive(&mut engine, &mut rng, |_| true));
            let later = engine.findings();
            for cell in world.cells() {
                let verdict = earlier.verdicts.verdict(&cell);
                assert!(verdict.is_none() || verdict == later.verdicts.verdict(&cell));
            }
            earlier = later;
            // The kill comes while one more draw runs.
            let mut engine = world.engine();
            replay(&mut engine, &log);
            if let crate::Step::Probe(cell) = engine.ask() {
                log.push((cell, None));
            }
            assert!(log.len() < 2000);
        }
        assert!(!world.refutes(&earlier));
    }
}

#[test]
fn draws_that_were_not_asked_for_prove_nothing_once_the_run_has_begun() {
    for world in slopes() {
        let mut engine = world.engine();
        let cell = vec![3; world.question.grid.shape().len()];
        engine.ask();
        for value in 0..100 {
            engine.tell(&cell, None, entry(value)).unwrap();
        }
        engine.tell(&cell, None, Answer::Skip).unwrap();
        assert_eq!(engine.findings().verdicts.verdict(&cell), None);
    }
}
