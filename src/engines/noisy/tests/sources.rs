//! Sources that misbehave.

use fastrand::Rng;

use super::search::{ends, unknown};
use super::world::{DrawAnswer, World, entry, gauss};
use crate::engine::Stop;
use crate::{Answer, Status};

const SHAPES: [&[u64]; 2] = [&[40], &[12, 4]];

fn margin(cell: &[u64]) -> f64 {
    cell.iter().sum::<u64>() as f64 - 8.5
}

fn source(shape: &[u64], draw: impl Fn(&[u64], &mut Rng) -> DrawAnswer + 'static) -> World {
    World::verdicts(shape, |cell| f64::from(margin(cell) > 0.0)).giving_numbers(draw).within(0)
}

fn quiet(cell: &[u64], rng: &mut Rng) -> DrawAnswer {
    entry(margin(cell) + 0.1 * gauss(rng))
}

#[test]
fn skipped_cells_beside_the_boundary_are_listed_and_the_rest_is_settled() {
    for shape in SHAPES {
        let is_broken =
            |cell: &[u64]| (7..10).contains(&cell[0]) && cell.get(1).is_none_or(|&i| i == 0);
        let world = source(
            shape,
            move |cell, rng| if is_broken(cell) { Answer::Skip } else { quiet(cell, rng) },
        );
        let findings = ends(&world, Status::Undecided);
        assert!(findings.undecided.iter().all(|cell| is_broken(cell)));
        assert_eq!(unknown(&findings), findings.undecided.len() as f64);
        assert!(findings.probes < 120, "{}", findings.probes);
    }
}

#[test]
fn skips_by_accident_are_tried_again() {
    for shape in SHAPES {
        let world = source(
            shape,
            |cell, rng| if rng.f64() < 0.15 { Answer::Skip } else { quiet(cell, rng) },
        );
        assert_eq!(unknown(&ends(&world, Status::Complete)), 0.0);
    }
}

#[test]
fn a_long_run_of_skips_is_crossed_and_the_limit_on_skips_is_kept() {
    let draw = |cell: &[u64], rng: &mut Rng| {
        if (100..9000).contains(&cell[0]) { Answer::Skip } else { quiet(cell, rng) }
    };
    let probes = ends(&source(&[10_000], draw), Status::Complete).probes;
    assert!(probes < 80, "{probes}");
    for shape in SHAPES {
        let mut world = source(shape, |_, _| Answer::Skip);
        world.question.max_skips = Some(9);
        assert_eq!(ends(&world, Status::Undecided).stop, Some(Stop::SkipLimit(9)));
    }
}

#[test]
fn crashes_count_as_fails_even_where_the_numbers_promise_a_pass() {
    for shape in SHAPES {
        let world = source(shape, |cell, rng| match margin(cell) > 0.0 {
            true => entry(margin(cell) + 30.0 + gauss(rng)),
            false => Answer::Fail("out of memory".into()),
        });
        let findings = ends(&world, Status::Complete);
        assert!(findings.probes < 250, "{}", findings.probes);
    }
}

#[test]
fn wild_numbers_do_no_harm() {
    let sizes = [f64::INFINITY, f64::MAX, 1e-300, f64::MIN_POSITIVE / 8.0, 1.0, 1e150];
    for shape in SHAPES {
        let world = source(shape, move |cell, rng| {
            entry(margin(cell).signum() * sizes[rng.usize(..sizes.len())])
        });
        assert!(ends(&world, Status::Complete).probes < 300);
        assert!(world.engine().tell(&vec![0; shape.len()], None, entry(f64::NAN)).is_err());
        assert!(world.engine().tell(&vec![99; shape.len()], None, entry(1)).is_err());
    }
}

#[test]
fn an_axis_that_is_declared_the_wrong_way_round_is_a_conflict() {
    type Passes = fn(&[u64]) -> bool;
    let reversed: [(&[u64], Passes); 4] = [
        (&[40], |cell| cell[0] < 30),
        (&[40], |cell| cell[0] < 5),
        (&[40], |cell| (10..35).contains(&cell[0])),
        (&[10, 10], |cell| cell[0] > cell[1]),
    ];
    for (shape, passes) in reversed {
        let world = World::verdicts(shape, move |cell| if passes(cell) { 0.95 } else { 0.05 });
        let findings = world.clone().budget(600).run(1);
        assert_eq!(findings.status, Status::Contradiction);
        let conflict = findings.conflict.unwrap();
        assert!(crate::order::below(conflict.passing.index(), conflict.failing.index()));
        assert!(conflict.axes.contains(&(shape.len() - 1)));
    }
}

#[test]
fn a_source_with_a_fixed_seed_is_noticed_and_nothing_is_claimed() {
    let seeded: [fn(&[u64], &mut Rng) -> DrawAnswer; 3] = [
        |cell, _| quiet(cell, &mut Rng::with_seed(7)),
        |cell, _| quiet(cell, &mut Rng::with_seed(cell.iter().sum())),
        |cell, _| entry(100.0 + margin(cell) + gauss(&mut Rng::with_seed(7))),
    ];
    for (shape, draw) in SHAPES.into_iter().flat_map(|shape| seeded.map(|draw| (shape, draw))) {
        let findings = ends(&source(shape, draw), Status::Undecided);
        assert_eq!(findings.stop, Some(Stop::RepeatedDraws));
        assert!(findings.passing_edge.is_empty() && findings.failing_edge.is_empty());
    }
}

#[test]
fn a_source_that_is_only_quiet_is_not_accused() {
    let honest: [fn(&[u64], &mut Rng) -> DrawAnswer; 4] = [
        |cell, rng| entry(margin(cell) + 1e-9 * gauss(rng)),
        |cell, _| entry((2.0 * margin(cell)) as i64 * 1_234_567),
        |cell, _| entry(margin(cell) * 0.0123),
        |cell, _| entry(margin(cell) / 7.0),
    ];
    for (shape, draw) in SHAPES.into_iter().flat_map(|shape| honest.map(|draw| (shape, draw))) {
        ends(&source(shape, draw), Status::Complete);
    }
}
