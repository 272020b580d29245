//! Axes with no end, beside others. `solve` holds each search to its plan.

use monoseek::{Answer, Axis, Cost, Grid, Options, Query, Search, Status, Step, Threshold};

use crate::support::*;

fn parsed(axes: &[&str]) -> Grid {
    Grid::new(axes.iter().map(|axis| Axis::parse(axis).unwrap())).unwrap()
}

fn product(cell: &[u64]) -> f64 {
    cell.iter().map(|&i| i as f64 + 1.0).product()
}

#[test]
fn the_frontier_is_that_of_a_long_axis_and_no_probe_leaps() {
    let cases = [
        (&["n=1..", "m=1..8"][..], &[4000, 8][..], 1000.5),
        (&["m=1..5", "k=1..4", "n=1.."], &[5, 4, 4000], 777.0),
        (&["n=1..", "m=1.."], &[400, 400], 60.0),
    ];
    for (axes, closed, target) in cases {
        for threshold in [Threshold::AtLeast(target), Threshold::AtMost(target)] {
            let query = || Query::frontier(threshold);
            let expected = solve(&grid(closed), query(), &Options::new(), product);
            for strategy in STRATEGIES {
                let mut furthest = vec![0; axes.len()];
                let entry = |cell: &[u64]| {
                    for k in (0..cell.len()).filter(|&k| closed[k] >= 400) {
                        assert!(cell[k] <= 2 * furthest[k] + 1, "{cell:?} after {furthest:?}");
                        furthest[k] = cell[k].max(furthest[k]);
                    }
                    product(cell)
                };
                let outcome =
                    solve(&parsed(axes), query(), &Options::new().strategy(strategy), entry);
                assert_eq!(outcome.status(), Status::Complete);
                let case = (axes, threshold, outcome.probes(), expected.probes());
                println!("{case:?}");
                assert!(furthest.iter().all(|&index| index as f64 <= 4.0 * target), "{case:?}");
                assert!(outcome.probes() <= expected.probes() * 3 / 2 + 20, "{case:?}");
                for cell in expected.answers().iter().map(|probe| probe.index()) {
                    assert_eq!(outcome.verdict(cell), expected.verdict(cell), "{case:?}");
                }
            }
        }
    }
}

#[test]
fn an_axis_on_which_nothing_changes_ends_at_its_limit() {
    let plane = parsed(&["n=1..", "m=1..6"]);
    let query = Query::frontier(Threshold::AtLeast(true));
    let outcome = solve(&plane, query, &Options::new(), |cell| cell[1] >= 4);
    assert_eq!(
        (outcome.status(), outcome.passing_edge()[0].index()),
        (Status::Complete, &[0, 4][..])
    );
    assert_eq!(outcome.failing_edge()[0].index(), [plane.shape()[0] - 1, 3]);
    assert!(outcome.probes() <= 100, "{}", outcome.probes());
}

#[test]
fn cheapest_stays_near_where_only_some_lines_ever_pass() {
    let entry = |cell: &[u64]| {
        assert!(cell[0] < 1000, "{cell:?}");
        cell[0] >= 90 && cell[1] >= 7
    };
    let cost = Cost::new(|cell| cell[0] as f64 + cell[1] as f64);
    let query = Query::cheapest(Threshold::AtLeast(true), cost);
    let outcome = solve(&parsed(&["n=1..", "m=1..9"]), query, &Options::new(), entry);
    assert_eq!((outcome.status(), outcome.cost()), (Status::Complete, Some(97.0)));
}

#[test]
fn jobs_skips_and_withdrawals_give_the_same_frontier() {
    let query = || Query::frontier(Threshold::AtMost(300.0));
    let plane = parsed(&["n=1..", "m=1..7"]);
    let expected = solve(&plane, query(), &Options::new(), product);
    for seed in 0..20 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut search = Search::new(&plane, query(), &Options::new().jobs(5)).unwrap();
        let mut running = Vec::new();
        loop {
            match search.ask() {
                Step::Finished => break,
                Step::Probe(cell) => running.push(cell),
                Step::Waiting => {
                    let cell = running.swap_remove(rng.usize(..running.len()));
                    assert!(cell[0] <= 1200, "{cell:?}");
                    match rng.u8(..8) {
                        0 => search.withdraw(&cell),
                        _ if [0, 3, 7].contains(&cell[0]) => {
                            search.tell(&cell, Answer::Skip).unwrap()
                        }
                        _ => search.tell(&cell, product(&cell).into()).unwrap(),
                    }
                }
            }
        }
        let outcome = search.outcome();
        assert_eq!(
            (outcome.status(), outcome.passing_edge()),
            (Status::Complete, expected.passing_edge())
        );
    }
}

#[test]
fn an_axis_that_is_declared_the_wrong_way_round_is_caught_far_out() {
    for (axes, last_pass) in [(&["n=1.."][..], 5000), (&["n=1..", "m=1..4"], 100)] {
        let query = Query::frontier(Threshold::AtLeast(true));
        let outcome = solve(&parsed(axes), query, &Options::new(), |cell| cell[0] <= last_pass);
        assert_eq!(outcome.contradiction().unwrap().axes(), [0]);
    }
}

#[test]
fn a_frontier_far_out_is_found() {
    for axes in [&["n=1.."][..], &["n=1..", "m=1..3"]] {
        let last_pass = |cell: &[u64]| ((1_u64 << 41) + 12_345) >> cell.get(1).map_or(0, |m| 2 * m);
        let query = Query::frontier(Threshold::AtMost(false));
        let outcome =
            solve(&parsed(axes), query, &Options::new(), |cell| cell[0] > last_pass(cell));
        assert_eq!(outcome.passing_edge().len(), 2 * axes.len() - 1);
        assert!(
            outcome.passing_edge().iter().all(|probe| probe.index()[0] == last_pass(probe.index()))
        );
    }
}

#[test]
fn the_largest_pass_is_found_where_cells_stop_passing() {
    let cost = Cost::new(|cell| -(cell[0] as f64 + 300.0 * cell[1] as f64));
    let query = Query::cheapest(Threshold::AtMost(1000.0), cost);
    let outcome = solve(&parsed(&["n=1..", "m=1..8"]), query, &Options::new(), product);
    assert_eq!(outcome.best().unwrap().index(), [124, 7]);
    assert!(outcome.probes() <= 40, "{}", outcome.probes());
}
