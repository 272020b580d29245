//! Flaky tests.

use std::rc::Rc;

use super::search::ends;
use super::world::World;
use crate::engine::{Direction, Stop};
use crate::{Answer, Status};

#[test]
fn the_change_is_found_about_as_often_as_the_posterior_says() {
    for (before, after, most_draws) in
        [(0.1, 0.9, 30), (0.6, 1.0, 75), (0.0, 0.5, 75), (0.3, 0.8, 125)]
    {
        let runs = (0..25).map(|seed| (World::flaky(128, 1 + 5 * seed, before, after), seed));
        let (mut wrong, mut draws) = (0, 0);
        for (world, seed) in runs {
            let findings = world.run(seed);
            wrong += u32::from(findings.status != Status::Complete || world.refutes(&findings));
            draws += findings.probes;
        }
        assert!(wrong <= 3 && draws / 25 <= most_draws, "{before} to {after}: {wrong}, {draws}");
    }
}

#[test]
fn the_rates_are_given_in_the_order_of_the_axis() {
    let mut world = World::flaky(64, 20, 1.0, 0.5).jobs(3);
    world.question.subjects[0].directions = vec![Direction::Falls];
    let findings = ends(&world, Status::Complete);
    assert_eq!(
        (findings.passing_edge[0].index(), findings.failing_edge[0].index()),
        (&[19][..], &[20][..])
    );
    let flaky = findings.noise.unwrap().flaky.unwrap();
    assert!(
        flaky.posterior >= 0.95 && flaky.rate_before > 0.9 && flaky.rate_after < 0.75,
        "{flaky:?}"
    );
}

#[test]
fn no_change_and_a_change_the_other_way_blame_nothing() {
    let cases = [
        (1.0, 1.0, Stop::NoChange),
        (0.0, 0.0, Stop::NoChange),
        (0.7, 0.7, Stop::NoChange),
        (1.0, 0.5, Stop::ChangeReversed),
    ];
    for (before, after, stop) in cases {
        let findings = ends(&World::flaky(32, 9, before, after), Status::Undecided);
        assert_eq!(findings.stop, Some(stop));
        assert!(findings.passing_edge.is_empty() && findings.failing_edge.is_empty());
    }
}

#[test]
fn skipped_commits_around_the_change_are_all_suspects() {
    for (skipped, status) in [(18..22, Status::Undecided), (22..60, Status::Complete)] {
        let mut world = World::flaky(64, 20, 0.3, 1.0);
        let (draw, broken) = (world.draw.clone(), skipped.clone());
        world.draw =
            Rc::new(
                move |cell, rng| {
                    if broken.contains(&cell[0]) { Answer::Skip } else { draw(cell, rng) }
                },
            );
        let findings = ends(&world, status);
        let suspects: Vec<_> =
            skipped.filter(|_| status == Status::Undecided).map(|i| vec![i]).collect();
        assert_eq!(findings.undecided, suspects);
        assert!(findings.probes < 100, "{}", findings.probes);
    }
}

#[test]
fn two_commits_and_a_vast_history_both_work() {
    for (len, change) in [(2, 1), (u64::MAX, 123_456_789_012)] {
        ends(&World::flaky(len, change, 0.05, 1.0), Status::Complete);
    }
}
