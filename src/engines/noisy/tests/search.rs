//! Ordinary searches: what they find, and the draws that they take.

use super::world::{World, entry};
use crate::engine::{Direction, Findings, Relation, Stop};
use crate::engines::noisy::run::DEFAULT_BUDGET;
use crate::{Axis, Grid, Status, Step};

/// The findings of a run that ends in this status, and claims nothing false.
pub(super) fn ends(world: &World, status: Status) -> Findings {
    let findings = world.run(1);
    assert_eq!(findings.status, status, "{:?}", findings.stop);
    assert!(!world.refutes(&findings));
    findings
}

pub(super) fn unknown(findings: &Findings) -> f64 {
    findings.verdicts.counts().unknown.to_f64()
}

fn ramp(len: u64, root: f64, noise: f64) -> World {
    World::numbers(&[len], move |cell| cell[0] as f64 - root, noise, 0.0)
}

#[test]
fn one_axis_is_narrowed_to_the_width_that_was_asked_for() {
    let findings = ends(&ramp(1000, 612.3, 20.0).within(20), Status::Complete);
    assert!(unknown(&findings) <= 20.0 && findings.probes < 400, "{}", findings.probes);
    let noise = findings.noise.unwrap();
    assert!(noise.estimate[0].index()[0].abs_diff(613) < 8);
    assert_eq!(noise.draws.iter().map(|draws| draws.1).sum::<u64>(), findings.probes);
}

#[test]
fn a_cell_passes_by_the_rate_that_is_given() {
    for shape in [&[4][..], &[4, 2]] {
        for (rate, first) in [(0.2, 1), (0.8, 3)] {
            let world = World::verdicts(shape, |cell| [0.0, 0.45, 0.55, 1.0][cell[0] as usize]);
            let findings = ends(&world.rate(rate).within(0), Status::Complete);
            assert_eq!(findings.passing_edge[0].index()[0], first);
        }
    }
}

#[test]
fn a_quiet_source_costs_little() {
    let findings = ends(&ramp(256, 99.5, 0.05).within(0), Status::Complete);
    assert!(findings.probes <= 18, "{}", findings.probes);
    let exact = World::verdicts(&[1 << 20], |cell| f64::from(cell[0] >= 777_777)).within(0);
    assert!(ends(&exact, Status::Complete).probes < 45);
}

#[test]
fn a_budget_that_cannot_reach_the_width_still_gives_a_narrow_range() {
    let findings = ends(&ramp(1000, 300.5, 30.0).budget(300), Status::Budget);
    assert_eq!((findings.probes, &findings.stop), (300, &None));
    assert!(unknown(&findings) < 60.0, "{}", unknown(&findings));
}

#[test]
fn with_no_budget_the_default_one_ends_the_run() {
    let world = ramp(4, 1.0, 1.0).within(0);
    let mut engine = world.engine();
    engine.scheduler.probes = DEFAULT_BUDGET;
    assert_eq!(engine.ask(), Step::Finished);
    assert_eq!(engine.findings().stop, Some(Stop::ProbeLimit(DEFAULT_BUDGET)));
}

#[test]
fn every_direction_and_relation_is_followed() {
    for (falls, relation) in
        [(true, Relation::AtLeast), (false, Relation::Below), (true, Relation::AtMost)]
    {
        for shape in [&[9][..], &[5, 4]] {
            let value = move |cell: &[u64]| {
                let first = if falls { shape[0] - 1 - cell[0] } else { cell[0] };
                (first + cell[1..].iter().sum::<u64>()) as f64 - 3.5
            };
            let passes = move |cell: &[u64]| (value(cell) > 0.0) == (relation == Relation::AtLeast);
            let world = World::verdicts(shape, move |cell| f64::from(passes(cell)));
            let mut world = world
                .giving_numbers(move |cell, rng| entry(value(cell) + 0.1 * rng.f64()))
                .within(0);
            world.question.limits[0].relation = relation;
            world.question.subjects[0].directions[0] =
                if falls { Direction::Falls } else { Direction::Rises };
            assert_eq!(unknown(&ends(&world, Status::Complete)), 0.0);
        }
    }
}

#[test]
fn grids_where_all_or_nothing_passes_and_grids_of_one_cell_or_none_end() {
    for shape in [&[1][..], &[2], &[50], &[1, 7, 1], &[6, 5], &[0], &[3, 0, 3]] {
        for chance in [0.0, 1.0] {
            let world = World::verdicts(shape, move |_| chance).within(0);
            for world in [world.clone().cheapest(vec![1; shape.len()]), world] {
                assert!(ends(&world, Status::Complete).probes < 40, "{shape:?}");
            }
        }
    }
}

#[test]
fn a_pass_is_proven_even_if_the_width_is_met_without_one() {
    for shape in [&[9][..], &[9, 3]] {
        let world = World::verdicts(shape, |cell| f64::from(cell[0] == 8)).within(3);
        assert!(!ends(&world, Status::Complete).passing_edge.is_empty());
    }
}

#[test]
fn a_grid_meets_its_width_without_spending_the_whole_budget() {
    let world =
        World::numbers(&[30, 8], |cell| (cell[0] + cell[1]) as f64 - 18.5, 1.5, 0.0).within(6);
    let findings = ends(&world, Status::Complete);
    assert!(findings.probes < 300, "{}", findings.probes);
    for line in 0..8 {
        let stretches = findings.verdicts.line(&[0, line], 0);
        let open = stretches.iter().filter(|(_, verdict)| verdict.is_none());
        assert!(open.map(|(stretch, _)| stretch.end - stretch.start).sum::<u64>() <= 6);
    }
}

#[test]
fn the_cheapest_cell_is_found_and_bounded() {
    let margin = |cell: &[u64]| ((1 + cell[0]) * (1 + cell[1])) as f64 - 47.5;
    let world = World::numbers(&[16, 12], margin, 1.0, 0.05).cheapest(vec![3, 5]).within(0);
    let findings = ends(&world, Status::Complete);
    assert_eq!(findings.solution.optimum().cost.map(|cost| cost.to_f64()), world.optimum());
    assert_eq!(findings.solution.optimum().lower_bound, findings.solution.optimum().cost);
    assert!(findings.probes < 400, "{}", findings.probes);
}

#[test]
fn vast_grids_are_narrowed() {
    let side = 1 << 50;
    let margin =
        move |cell: &[u64]| cell.iter().map(|&i| i as f64 / side as f64).sum::<f64>() - 0.9;
    let line = World::numbers(&[side], margin, 0.01, 0.0).budget(60);
    assert!(ends(&line, Status::Budget).settled > 0.9);
    let grid = World::numbers(&[side; 2], margin, 0.01, 0.0).budget(100);
    assert!(ends(&grid, Status::Budget).settled > 0.6);
    let findings = grid.cheapest(vec![1, 2]).run(1);
    let [lower, upper] =
        [findings.solution.optimum().lower_bound, findings.solution.optimum().cost]
            .map(|c| c.unwrap().to_f64() / side as f64);
    assert!((0.5..0.9).contains(&lower) && (0.9..1.2).contains(&upper), "{lower} to {upper}");
}

#[test]
fn an_open_axis_and_a_start_are_searched_outward() {
    let mut open = ramp(10, 700.5, 0.1).within(0);
    open.question.grid = Grid::new([Axis::parse("n=0..").unwrap()]).unwrap();
    let mut started = ramp(100_000, 700.5, 0.1).within(0);
    started.question.start = vec![Some(900)];
    for (world, first) in [(open, 0), (started, 900)] {
        let findings = ends(&world, Status::Complete);
        assert_eq!(findings.answers[0].index(), [first]);
        assert!(findings.answers.iter().all(|seen| seen.index()[0] < 2000));
    }
}

#[test]
fn progress_counts_the_draws_that_run() {
    let mut engine = ramp(100, 40.5, 1.0).jobs(3).budget(50).engine();
    while matches!(engine.ask(), Step::Probe(_)) {}
    let progress = engine.progress();
    assert_eq!((progress.probes, progress.running, progress.settled), (3, 3, 0.0));
    assert_eq!(progress.at_most_left, 47.into());
}
