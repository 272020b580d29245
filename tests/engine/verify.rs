//! The default checks against axes that are declared the wrong way round.

use monoseek::{Grid, Options, Query, Status, Threshold};

use crate::kinds::kinds;
use crate::support::*;

#[test]
fn with_values_every_flipped_axis_is_caught_and_named() {
    for kind in kinds().iter().filter(|kind| kind.name != "two-histories") {
        for (flipped, axis) in kind.grid.axes().iter().enumerate() {
            let wrong: Grid = kind.grid.clone().falling([axis.name()]).unwrap();
            for strategy in STRATEGIES.into_iter().filter(|&strategy| !is_slow(&wrong, strategy)) {
                let query = Query::frontier(Threshold::AtLeast(kind.target));
                let outcome = solve(&wrong, query, &Options::new().strategy(strategy), &kind.entry);
                let case = (kind.name, flipped, strategy);
                assert_eq!(outcome.status(), Status::Contradiction, "{case:?}");
                assert_eq!(outcome.contradiction().unwrap().axes()[0], flipped, "{case:?}");
            }
        }
    }
}

#[test]
fn one_flipped_axis_is_caught_by_verdicts_alone() {
    for turn in 1..50 {
        let query = Query::frontier(Threshold::AtLeast(true));
        let outcome = solve(&grid(&[50]), query, &Options::new(), |cell| cell[0] < turn);
        assert_eq!(outcome.status(), Status::Contradiction, "{turn}");
    }
}

#[test]
fn checks_are_counted_and_take_a_fifth_of_a_budget() {
    let query = || Query::frontier(Threshold::AtLeast(60));
    let sum = |cell: &[u64]| cell.iter().sum::<u64>();
    let outcome = solve(&grid(&[40; 3]), query(), &Options::new(), sum);
    assert_eq!((outcome.status(), outcome.verified()), (Status::Complete, 6));
    let outcome = solve(&grid(&[40; 3]), query(), &Options::new().budget(20), sum);
    assert_eq!((outcome.status(), outcome.probes(), outcome.verified()), (Status::Budget, 20, 4));
}
