//! Every query against brute force. `solve` holds each search to its bound.

use monoseek::{Cost, Options, Query, QueryError, Search, Status, Threshold};

use crate::arrays::for_random_arrays;
use crate::support::*;

#[test]
fn the_frontier_and_the_counts_are_right() {
    for_random_arrays(350, |array, rng| {
        for strategy in STRATEGIES {
            let query = Query::frontier(array.threshold());
            let query = if rng.bool() { query } else { query.numeric_view(|_| f64::NAN) };
            let options = Options::new().strategy(strategy).verify(rng.u64(0..4));
            let outcome = solve(&array.grid, query, &options, |cell| array.entries[cell]);
            assert_eq!(outcome.status(), Status::Complete);
            array.assert_frontier(&outcome);

            let passing = array.entries.keys().filter(|cell| array.passes(cell)).count() as u64;
            let counts = outcome.counts();
            assert_eq!(counts.passing, passing.into());
            assert_eq!(counts.failing, (array.entries.len() as u64 - passing).into());
            assert!(outcome.disorder().is_none());
        }
    });
}

#[test]
fn no_settled_cell_is_asked_for() {
    for_random_arrays(105, |array, rng| {
        for strategy in STRATEGIES {
            let query = match rng.bool() {
                true => Query::frontier(array.threshold()),
                false => Query::cheapest(array.threshold(), array.cost()),
            };
            let options = unchecked(strategy).budget(rng.u64(1..200));
            let mut search = Search::new(&array.grid, query, &options).unwrap();
            while let monoseek::Step::Probe(cell) = search.ask() {
                assert_eq!(search.outcome().verdict(&cell), None);
                search.tell(&cell, array.entries[&cell].into()).unwrap();
            }
        }
    });
}

#[test]
fn find_gives_a_match_or_the_nearest_entries() {
    for_random_arrays(350, |array, rng| {
        let tolerance = if rng.bool() { 0.0 } else { 0.5 };
        let range = array.target - tolerance..=array.target + tolerance;
        let entries = || array.entries.values().copied();
        for strategy in STRATEGIES {
            let query = Query::find_within(range.clone());
            let outcome = solve(&array.grid, query, &unchecked(strategy), |c| array.entries[c]);
            let entry =
                |probe: Option<&monoseek::Probe<f64>>| probe.map(|p| array.entries[p.index()]);
            assert_eq!(outcome.status(), Status::Complete);
            if entries().any(|entry| range.contains(&entry)) {
                assert!(range.contains(&entry(outcome.matched()).unwrap()));
            } else {
                assert_eq!(outcome.matched(), None);
                let under = entries().filter(|entry| entry < range.start()).reduce(f64::max);
                let over = entries().filter(|entry| entry > range.end()).reduce(f64::min);
                assert_eq!((entry(outcome.below()), entry(outcome.above())), (under, over));
            }
        }
    });
}

#[test]
fn cheapest_finds_the_optimum() {
    for_random_arrays(280, |array, _| {
        for strategy in STRATEGIES {
            let query = Query::cheapest(array.threshold(), array.cost());
            let outcome = solve(&array.grid, query, &unchecked(strategy), |c| array.entries[c]);
            assert_eq!((outcome.status(), outcome.cost()), (Status::Complete, array.least_cost()));
            match outcome.best() {
                Some(best) => {
                    assert!(array.passes(best.index()));
                    assert_eq!(Some(array.price(best.index())), outcome.cost());
                }
                None => assert!(outcome.closest().is_some()),
            }
        }
    });
}

#[test]
fn a_budget_gives_a_true_partial_answer() {
    for_random_arrays(140, |array, rng| {
        let budget = rng.u64(0..20);
        for strategy in STRATEGIES {
            let options = Options::new().strategy(strategy).budget(budget);
            let query = Query::frontier(array.threshold());
            let outcome = solve(&array.grid, query, &options, |cell| array.entries[cell]);
            let verdicts = || array.entries.keys().map(|cell| (cell, outcome.verdict(cell)));
            assert!(outcome.probes() <= budget);
            assert!(verdicts().all(|(cell, verdict)| verdict != Some(!array.passes(cell))));
            let unknown = verdicts().filter(|(_, verdict)| verdict.is_none()).count() as u64;
            assert_eq!(outcome.counts().unknown, unknown.into());
            assert_eq!(
                outcome.status(),
                if unknown > 0 { Status::Budget } else { Status::Complete }
            );

            let query = Query::cheapest(array.threshold(), array.cost());
            let outcome = solve(&array.grid, query, &options, |cell| array.entries[cell]);
            if let Some(least) = array.least_cost() {
                assert!(outcome.lower_bound().unwrap() <= least);
                assert!(outcome.cost().is_none_or(|best| best >= least));
            }
        }
    });
}

#[test]
fn an_empty_array_takes_no_probe() {
    for shape in [&[0][..], &[3, 0], &[0, 5, 5], &[4, 4, 0, 4]] {
        for strategy in STRATEGIES {
            let options = Options::new().strategy(strategy).budget(9);
            let bargain = Query::cheapest(Threshold::AtLeast(1), Cost::new(|_| 0.0));
            for query in [Query::find(1), Query::frontier(Threshold::AtLeast(1)), bargain] {
                let outcome = solve(&grid(shape), query, &options, |_| unreachable!());
                assert_eq!((outcome.status(), outcome.probes()), (Status::Complete, 0));
                assert_eq!(outcome.counts().unknown, 0.into());
            }
        }
    }
}

#[test]
fn indexes_and_counts_past_64_bits_are_exact() {
    let corner = [u64::MAX - 7, 1 << 53 | 1, 12_345];
    let query = || Query::frontier(Threshold::AtLeast(true));
    let outcome = solve(&grid(&[u64::MAX; 3]), query(), &Options::new(), |c| below(&corner, c));
    assert_eq!(outcome.passing_edge()[0].index(), corner);
    assert_eq!((certificate(&outcome), outcome.probes() < 1000), (4, true));
    assert_eq!(outcome.counts().passing.to_string(), "2380813493950255849170480839679054881580");

    for strategy in STRATEGIES {
        let options = Options::new().strategy(strategy);
        let outcome = solve(&grid(&[u64::MAX]), Query::find(u64::MAX - 3), &options, |c| c[0]);
        assert_eq!(outcome.matched().unwrap().index(), [u64::MAX - 3]);
    }
}

#[test]
fn entries_need_only_an_order() {
    let word = |cell: &[u64]| format!("{:04}", 3 * cell[0] + 50 * cell[1]);
    let query = Query::find(String::from("0356"));
    let outcome = solve(&grid(&[20, 20]), query, &Options::new(), word);
    assert_eq!(outcome.matched().unwrap().index(), [2, 7]);
}

#[test]
fn a_cost_that_runs_the_wrong_way_is_refused() {
    let cost = Cost::new(|cell| cell[0] as f64 - cell[1] as f64);
    for shape in [[9, 9], [1 << 30, 1 << 30]] {
        let query = Query::cheapest(Threshold::AtLeast(true), cost.clone());
        let error = Search::new(&grid(&shape), query, &Options::new()).unwrap_err();
        assert!(matches!(error, QueryError::CostDirection { axis, .. } if axis == "x1"));
    }
}

#[test]
fn whole_costs_past_2_to_the_53_are_compared_exactly() {
    for origin in [1_700_000_000_000_000_000_i128, -(1 << 62), (1 << 53) - 20, 1 << 100] {
        for_random_arrays(35, |array, _| {
            let priced = array.clone();
            let cost = Cost::exact(move |cell| origin + priced.price(cell) as i128);
            let query = Query::cheapest(array.threshold(), cost);
            let outcome = solve(&array.grid, query, &Options::new(), |cell| array.entries[cell]);
            assert_eq!(outcome.best().map(|best| array.price(best.index())), array.least_cost());
        });
    }
    let falls = Cost::exact(|cell| (1_u64 << 60) - cell[0]);
    let query = Query::cheapest(Threshold::AtLeast(true), falls);
    let error = Search::new(&grid(&[9]), query, &Options::new()).unwrap_err();
    assert!(matches!(error, QueryError::CostDirection { .. }));
}

#[test]
fn the_closest_fail_is_the_best_that_was_seen() {
    for (threshold, sign) in [(Threshold::AtLeast(100.0), 1.0), (Threshold::AtMost(-100.0), -1.0)] {
        let mut search =
            Search::new(&grid(&[9]), Query::frontier(threshold), &Options::new()).unwrap();
        for (index, entry) in [(1, 3.0), (4, 8.0), (7, 5.0)] {
            search.tell(&[index], (sign * entry).into()).unwrap();
        }
        search.tell(&[8], monoseek::Answer::Fail("timeout".into())).unwrap();
        assert_eq!(search.outcome().closest().unwrap().index(), [4]);
    }
}
