//! How few probes each kind of function takes.

use std::sync::LazyLock;

use fastrand::Rng;
use monoseek::{Cost, Options, Outcome, Query, Status, Strategy, Threshold};

use crate::kinds::{Kind, kinds};
use crate::measure::{Task, geometric_mean, root_probes, run};
use crate::more_kinds::more_kinds;
use crate::roots::{MIXED, SIMPLE};
use crate::suite::{best_peer, suite};
use crate::support::*;

fn frontier(kind: &Kind, options: &Options) -> Outcome<f64> {
    solve(&kind.grid, Query::frontier(Threshold::AtLeast(kind.target)), options, &kind.entry)
}

/// The geometric mean of `figure`, given each kind and its frontier.
fn mean(figure: impl Fn(&Kind, &Outcome<f64>) -> f64) -> f64 {
    static SOLVED: LazyLock<Vec<(Kind, Outcome<f64>)>> = LazyLock::new(|| {
        let solved = |kind| (frontier(&kind, &unchecked(Strategy::Guided)), kind);
        kinds().into_iter().map(solved).map(|(whole, kind)| (kind, whole)).collect()
    });
    geometric_mean(SOLVED.iter().map(|(kind, whole)| figure(kind, whole)))
}

#[test]
fn guided_stays_near_the_certificate() {
    let figure = mean(|_, whole| whole.probes() as f64 / certificate(whole) as f64);
    assert!(figure <= 1.78, "{figure}");
}

/// The largest cases are left to the benchmark.
#[test]
fn the_suite_stays_near_its_certificates_and_ahead_of_its_peers() {
    let largest = ["hard-3", "hard-4", "hard-5", "product-3", "product-4"];
    let mut figures = [Vec::new(), Vec::new()];
    for kind in suite().into_iter().filter(|kind| !largest.contains(&kind.name)) {
        let (peer, _) = best_peer(kind.name);
        let outcomes = [Task::Frontier, Task::Verdicts].map(|task| run(&kind, task, 0));
        let cells = certificate(&outcomes[0]);
        for (figures, outcome) in figures.iter_mut().zip(&outcomes) {
            assert_eq!(certificate(outcome), cells, "{}", kind.name);
            figures.push(outcome.probes() as f64 / cells as f64);
        }
        let most = match kind.name {
            "line-root" | "line-power" => 8,
            name if name.starts_with("corners") || name.starts_with("bottleneck") => {
                peer * 110 / 100
            }
            _ => peer,
        };
        assert!(outcomes[0].probes() <= most, "{}: {}", kind.name, outcomes[0].probes());
    }
    let [numbers, verdicts] = figures.map(geometric_mean);
    assert!(numbers <= 2.3 && verdicts <= 3.02, "{numbers}, {verdicts}");
}

/// An informed proof is the probes that a greedy prover takes when it knows every entry.
#[test]
fn cheapest_stays_near_an_informed_proof() {
    let proofs = [
        ("tilted-3", 11),
        ("product-3", 128),
        ("product-4", 197),
        ("sphere-3", 6),
        ("erlang-3", 14),
    ];
    let cases = suite();
    let figure = geometric_mean(proofs.map(|(name, proof)| {
        let kind = cases.iter().find(|kind| kind.name == name).unwrap();
        run(kind, Task::Cheapest, 0).probes() as f64 / f64::from(proof)
    }));
    assert!(figure <= 1.7, "{figure}");
}

#[test]
fn more_kinds_of_function_take_few_probes() {
    let kinds = more_kinds();
    let [whole, cheapest] = [Task::Frontier, Task::Cheapest]
        .map(|task| geometric_mean(kinds.iter().map(|kind| run(kind, task, 1).probes() as f64)));
    assert!(whole <= 246.0 && cheapest <= 38.0, "{whole}, {cheapest}");
}

#[test]
fn a_root_takes_fewer_probes_than_brents_method_wherever_zero_lies() {
    for (roots, most) in [(&SIMPLE[..], 0.6), (&MIXED, 0.76)] {
        let figure = geometric_mean(roots.iter().map(|root @ &(formula, .., peer)| {
            let probes = root_probes(root, 0.0);
            for shift in [0.5, -1000.0] {
                assert!(root_probes(root, shift).abs_diff(probes) <= 1, "{formula}, {shift}");
            }
            probes as f64 / peer as f64
        }));
        assert!(figure <= most, "{figure}");
    }
}

#[test]
fn misleading_entries_cost_one_axis_two_probes_at_most() {
    let shapes: [fn(f64) -> f64; 5] = [
        |x| x.powi(9),
        f64::cbrt,
        |x| if x < 0.0 { x * 1e-9 } else { 1e9 + x },
        |x| x.exp() - 1.0,
        |x| (x / 7.0).floor() + 0.5,
    ];
    for (shape, len) in shapes.into_iter().flat_map(|f| [3, 100, 1023, u64::MAX].map(|n| (f, n))) {
        for crossing in (0..=20).map(|part| len as f64 * f64::from(part) / 20.0) {
            let (query, options) =
                (Query::frontier(Threshold::AtLeast(0.0)), unchecked(Strategy::Guided));
            let outcome = solve(&grid(&[len]), query, &options, |c| shape(c[0] as f64 - crossing));
            assert_eq!(outcome.status(), Status::Complete);
            assert!(outcome.probes() <= u64::from(len.ilog2()) + 3, "{len}, {crossing}");
        }
    }
}

#[test]
fn verdicts_alone_guide_too() {
    let figure = mean(|kind, whole| {
        let (query, options) =
            (Query::frontier(Threshold::AtLeast(true)), unchecked(Strategy::Guided));
        let outcome = solve(&kind.grid, query, &options, |c| (kind.entry)(c) >= kind.target);
        outcome.probes() as f64 / certificate(whole) as f64
    });
    assert!(figure <= 2.27, "{figure}");
}

#[test]
fn cheapest_takes_a_fraction_of_the_certificate() {
    let figure = mean(|kind, whole| {
        let shape = kind.grid.shape().to_vec();
        let cost = move |c: &[u64]| c.iter().zip(&shape).map(|(&i, &n)| i as f64 / n as f64).sum();
        let least = whole.passing_edge().iter().map(|probe| cost(probe.index())).reduce(f64::min);
        let query = Query::cheapest(Threshold::AtLeast(kind.target), Cost::new(cost).proven());
        let outcome = solve(&kind.grid, query, &unchecked(Strategy::Guided), &kind.entry);
        assert_eq!(outcome.cost(), least, "{}", kind.name);
        outcome.probes() as f64 / certificate(whole) as f64
    });
    assert!(figure <= 0.3, "{figure}");
}

/// Wherever the frontier lies, no probe may creep toward it by single steps.
#[test]
fn cheapest_is_quick_on_a_vast_grid() {
    let functions: [fn(f64, f64) -> f64; 3] =
        [|a, b| (a + 9.0) * (b + 9.0), |a, b| a.min(3.0 * b), |a, b| (a / 40.0).floor() + b.sqrt()];
    for (function, at) in functions.into_iter().flat_map(|f| [0.0, 45.0, 900.0].map(|at| (f, at))) {
        for (mirrored, verdicts_only) in
            [(false, false), (false, true), (true, false), (true, true)]
        {
            let entry = |cell: &[u64]| match mirrored {
                false => function(cell[0] as f64, cell[1] as f64),
                true => -function((999_999 - cell[0]) as f64, (999_999 - cell[1]) as f64),
            };
            let target = function(at, at) * if mirrored { -1.0 } else { 1.0 };
            let cost = Cost::new(|cell| (cell[0] + 2 * cell[1]) as f64).proven();
            let query = Query::cheapest(Threshold::AtLeast(target), cost);
            let query = if verdicts_only { query.numeric_view(|_| f64::NAN) } else { query };
            let options = unchecked(Strategy::Guided).budget(600);
            let outcome = solve(&grid(&[1_000_000; 2]), query, &options, entry);
            assert_eq!(outcome.status(), Status::Complete, "{at}, {mirrored}, {verdicts_only}");
        }
    }
}

#[test]
fn a_small_budget_settles_most_of_the_grid() {
    let sum = |cell: &[u64]| cell[0] + 2 * cell[1] + 3 * cell[2];
    let options = unchecked(Strategy::Guided).budget(100);
    let outcome = solve(&grid(&[100; 3]), Query::frontier(Threshold::AtLeast(250)), &options, sum);
    assert_eq!((outcome.status(), outcome.probes()), (Status::Budget, 100));
    assert!(outcome.counts().unknown.to_f64() <= 0.135e6, "{:?}", outcome.counts());
}

#[test]
fn a_generous_budget_costs_little() {
    let figure = mean(|kind, whole| {
        let outcome = frontier(kind, &unchecked(Strategy::Guided).budget(3 * whole.probes()));
        assert_eq!(outcome.status(), Status::Complete, "{}", kind.name);
        assert!(outcome.probes() * 2 <= whole.probes() * 3, "{}", kind.name);
        outcome.probes() as f64 / whole.probes() as f64
    });
    assert!(figure <= 1.03, "{figure}");
}

#[test]
fn guidance_helps_find() {
    let figure = mean(|kind, whole| {
        let edge = whole.passing_edge();
        let value = *edge[edge.len() / 2].entry().unwrap();
        let [peel, guided] = STRATEGIES.map(|strategy| {
            // Cutting peel short on very unequal axes only flatters it.
            let options = unchecked(strategy).budget(5000);
            let outcome = solve(&kind.grid, Query::find(value), &options, &kind.entry);
            let found = outcome.matched().and_then(|probe| probe.entry());
            assert!(found == Some(&value) || is_slow(&kind.grid, strategy), "{}", kind.name);
            outcome.probes() as f64
        });
        guided / peel
    });
    assert!(figure <= 0.45, "{figure}");
}

#[test]
fn the_lower_bound_instance_is_met() {
    let lower_bound = (4 * 16u64.pow(3) - 16) / 3;
    for strategy in STRATEGIES {
        let (query, options) = (Query::find(29.5), unchecked(strategy));
        let outcome = solve(&grid(&[16; 4]), query, &options, |c| c.iter().sum::<u64>() as f64);
        assert_eq!(certificate(&outcome), lower_bound);
        assert!(outcome.probes() <= lower_bound * 101 / 100, "{}", outcome.probes());
    }
}

#[test]
fn one_smooth_axis_takes_a_few_probes() {
    let functions: [fn(f64) -> f64; 4] =
        [f64::cbrt, |x| x * (x + 2.0).ln(), |x| x / (x + 9e4), |x| (x / 1e5).exp()];
    for function in functions {
        let query = Query::frontier(Threshold::AtLeast(function(271_828.5)));
        let options = unchecked(Strategy::Guided);
        let outcome = solve(&grid(&[1_000_000]), query, &options, |c| function(c[0] as f64));
        assert_eq!(outcome.passing_edge()[0].index(), [271_829]);
        assert!(outcome.probes() <= 8, "{}", outcome.probes());
    }
}

#[test]
fn one_axis_of_verdicts_takes_no_more_than_bisection() {
    for turn in 0..=127 {
        let query = Query::frontier(Threshold::AtLeast(true));
        let outcome = solve(&grid(&[127]), query, &unchecked(Strategy::Guided), |c| c[0] >= turn);
        assert_eq!(outcome.probes(), 7);
    }
}

/// The smaller edge costs a bisection per axis for each cell, and the larger one a probe. It takes
/// a climb to learn which is which.
#[test]
fn a_sparse_frontier_costs_its_smaller_edge_either_way_up() {
    for seed in 0..12 {
        let (mut rng, dims, mirrored) =
            (Rng::with_seed(seed), 2 + seed as usize % 3, seed % 2 == 1);
        let corner = |_| (0..dims).map(|_| rng.u64(..1 << 30)).collect::<Vec<_>>();
        let corners: Vec<_> = (0..20).map(corner).collect();
        let entry = |cell: &[u64]| match mirrored {
            false => corners.iter().any(|corner| below(corner, cell)),
            true => !corners.iter().any(|corner| below(cell, corner)),
        };
        let (query, options) =
            (Query::frontier(Threshold::AtLeast(true)), unchecked(Strategy::Guided));
        let outcome = solve(&grid(&vec![1 << 30; dims]), query, &options, entry);
        let smaller = outcome.passing_edge().len().min(outcome.failing_edge().len());
        let climbs = ((smaller + 1) * dims * 31) as u64 + certificate(&outcome);
        assert!(outcome.probes() <= climbs * 115 / 100, "seed {seed}: {}", outcome.probes());
    }
}

/// A search that creeps along a floor takes ten times as many.
#[test]
fn several_limits_take_about_as_many_probes_on_a_floor_as_one_does() {
    for kind in crate::floors::floors() {
        let [one, several] = crate::floors::probes_of_each_engine(&kind);
        assert!(several <= one * 5 / 2, "{}: {several} probes, against {one}", kind.name);
    }
}
