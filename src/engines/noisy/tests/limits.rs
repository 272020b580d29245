//! Several limits.

use std::rc::Rc;

use super::search::ends;
use super::world::{World, gauss};
use crate::engine::{Direction, Findings, Limit, Origin, Relation, Subject};
use crate::engines::noisy::bet::Terms;
use crate::measurements::Measurements;
use crate::{Answer, Status};

fn sum(cell: &[u64]) -> f64 {
    cell.iter().sum::<u64>() as f64
}

/// Two noisy measurements, which are the sum of the indexes and the first index. The first must be
/// at least 4.5, and the second has this relation to 6.5.
fn two_limits(shape: &[u64], relation: Relation) -> World {
    let passes =
        move |cell: &[u64]| sum(cell) > 4.5 && (cell[0] > 6) == (relation == Relation::AtLeast);
    let mut world = World::verdicts(shape, move |cell| f64::from(passes(cell))).within(0);
    world.draw = Rc::new(|cell, rng| {
        let [a, b] = [sum(cell), cell[0] as f64].map(|value| value + 0.3 * gauss(rng));
        Answer::Entry(Measurements::new().with("a", a).with("b", b))
    });
    let question = &mut world.question;
    let directions = vec![Direction::Rises; shape.len()];
    let subject = Subject { origin: Origin::Measured, directions, ..question.subjects[0].clone() };
    question.subjects =
        ["a", "b"].map(|name| Subject { name: name.into(), ..subject.clone() }).into();
    question.limits = vec![limit(0, Relation::AtLeast, 4.5), limit(1, relation, 6.5)];
    world
}

fn limit(subject: usize, relation: Relation, bound: f64) -> Limit {
    Limit { subject, relation, bound: bound.into(), text: String::new() }
}

fn is_exact(world: &World) -> Findings {
    let findings = ends(world, Status::Complete);
    let cells = world.cells();
    assert!(cells.iter().all(|cell| findings.verdicts.verdict(cell) == Some(world.passes(cell))));
    let passing = cells.iter().filter(|cell| world.passes(cell)).count() as u64;
    assert_eq!(findings.verdicts.counts().passing, passing.into());
    findings
}

#[test]
fn limits_that_run_the_same_way_share_their_edges() {
    for shape in [&[12][..], &[10, 4]] {
        let findings = is_exact(&two_limits(shape, Relation::AtLeast));
        assert_eq!((findings.passing_edge[0].index()[0], findings.opposed), (7, false));
        assert_eq!(findings.limits.len(), 2);
    }
}

#[test]
fn opposed_limits_leave_a_band_which_has_a_cheapest_cell() {
    for shape in [&[12][..], &[10, 4]] {
        let world = two_limits(shape, Relation::AtMost);
        let findings = is_exact(&world);
        assert!(findings.opposed && findings.passing_edge.is_empty());
        let world = world.cheapest(vec![2, 1]);
        assert_eq!(
            ends(&world, Status::Complete).solution.optimum().cost.map(|cost| cost.to_f64()),
            world.optimum()
        );
    }
}

#[test]
fn a_limit_on_the_axes_costs_no_draw_and_none_of_the_risk() {
    for shape in [&[12][..], &[10, 4]] {
        let mut world = two_limits(shape, Relation::AtMost);
        let risk = |world: &World| Terms::new(&world.question, world.question.noise.unwrap()).risk;
        assert!((risk(&world) - 0.025).abs() < 1e-12);
        let first = world.add_formula(|cell| cell[0]);
        world.question.limits[1].subject = first;
        assert!((risk(&world) - 0.05).abs() < 1e-12);
        let findings = is_exact(&world);
        assert!(findings.answers.iter().all(|seen| seen.index()[0] <= 6));
    }
}

#[test]
fn where_nothing_passes_the_limits_to_blame_are_named() {
    let mut world = two_limits(&[12], Relation::AtMost);
    world.question.limits[0].bound = 9.5.into();
    let spare = world.add_formula(|cell| cell[0]);
    world.question.limits.push(limit(spare, Relation::AtMost, 50.0));
    let findings = world.run(1);
    assert_eq!((findings.status, findings.conflicting_limits), (Status::Complete, vec![0, 1]));
}
