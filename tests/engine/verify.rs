//! The default checks against arrays that are not as declared.

use monoseek::{Axis, Grid, Options, Query, Search, Status, Step, Threshold};

use crate::arrays::for_random_arrays;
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

#[test]
fn one_verdict_is_not_believed_after_disorder_that_could_hide_the_other() {
    type Hill = fn(&[u64]) -> f64;
    let hills: [(&[u64], Hill, f64); 3] = [
        (&[256], |c| (8.0 * (c[0] + 1) as f64).min(1200.0 - 4.0 * (c[0] + 1) as f64), 700.0),
        (&[100_000], |c| -(c[0] as f64 - 61_000.0).abs(), -3.0),
        (&[300, 300], |c| -(c[0] as f64 - 170.0).abs() - (c[1] as f64 - 90.0).abs(), -1.0),
    ];
    for (shape, hill, target) in hills {
        let queries = [
            Query::frontier(Threshold::AtLeast(target)),
            Query::frontier(Threshold::AtMost(target)),
        ];
        for query in queries {
            let outcome = solve(&grid(shape), query, &Options::new(), hill);
            assert_eq!(outcome.status(), Status::Contradiction, "{shape:?}");
        }
    }
}

#[test]
fn one_verdict_is_believed_after_small_disorder() {
    let wiggle = |cell: &[u64]| (cell[0] + cell[1]) as f64 / 100.0 + (cell[0] * 7 % 3) as f64;
    for target in [-50.0, 50.0] {
        let query = Query::frontier(Threshold::AtLeast(target));
        let outcome = solve(&grid(&[60, 60]), query, &Options::new(), wiggle);
        assert_eq!((outcome.status(), outcome.verified()), (Status::Complete, 16));
        assert!(outcome.disorder().is_some());
    }
}

#[test]
fn a_band_of_the_other_verdict_is_found_by_default() {
    type Band = fn(&[u64]) -> bool;
    let bands: [(&[u64], Band); 4] = [
        (&[100, 8], |c| (200..=300).contains(&((c[0] + 1) * (c[1] + 1)))),
        (&[100], |c| (20..=36).contains(&c[0])),
        (&[40, 40, 40], |c| (35..=47).contains(&c.iter().sum::<u64>())),
        (&[100_000, 4], |c| (30..=3000).contains(&c[0])),
    ];
    for (shape, band) in bands {
        for inside in [true, false] {
            let query = Query::frontier(Threshold::AtLeast(true));
            let outcome = solve(&grid(shape), query, &Options::new(), |c| band(c) == inside);
            assert_eq!(outcome.status(), Status::Contradiction, "{shape:?} {inside}");
        }
    }
}

#[test]
fn one_verdict_gets_every_check_that_is_allowed() {
    for (shape, passes) in [(&[100, 8][..], false), (&[1000], true), (&[5, 5, 5, 5], false)] {
        let query = || Query::frontier(Threshold::AtLeast(true));
        let outcome = solve(&grid(shape), query(), &Options::new().verify(50), |_| passes);
        assert_eq!((outcome.status(), outcome.verified()), (Status::Complete, 50));
        let outcome = solve(&grid(shape), query(), &Options::new().verify(5000), |_| passes);
        assert_eq!(outcome.probes(), shape.iter().product::<u64>());
    }
}

#[test]
fn a_source_that_breaks_down_is_caught_by_the_last_check() {
    let grids = [&["r=1.."][..], &["r=1..4000"], &["r=1..4000", "s=1..6"]];
    for (axes, checks) in grids.into_iter().flat_map(|axes| [(axes, 1), (axes, 2), (axes, 9)]) {
        let axes = axes.iter().map(|axis| Axis::parse(axis).unwrap().falling());
        let (mut is_down, mut has_passed) = (false, false);
        let server = |cell: &[u64]| {
            is_down |= has_passed && cell[0] > 640;
            has_passed |= cell[0] < 620;
            !is_down && cell[0] < 620
        };
        let (grid, query) = (Grid::new(axes).unwrap(), Query::frontier(Threshold::AtLeast(true)));
        let outcome = solve(&grid, query, &Options::new().verify(checks), server);
        assert!(is_down);
        assert_eq!(outcome.contradiction().map(|found| found.failing()), outcome.answers().last());
    }
}

#[test]
fn a_finished_search_resumes_with_no_probe() {
    for_random_arrays(210, |array, rng| {
        let options = if rng.bool() { Options::new() } else { Options::new().verify(rng.u64(..9)) };
        let query = || Query::frontier(array.threshold());
        let first = solve(&array.grid, query(), &options, |cell| array.entries[cell]);
        let mut resumed = Search::new(&array.grid, query(), &options).unwrap();
        for probe in first.answers() {
            resumed.tell(probe.index(), probe.answer().clone()).unwrap();
        }
        assert_eq!(resumed.ask(), Step::Finished);
        assert_eq!(resumed.outcome().verified(), first.verified());
    });
}
