//! Oracles that try to push a search past its bound, which `solve` checks.

use fastrand::Rng;
use monoseek::{Cost, Query, Status, Strategy, Threshold};

use crate::support::*;

const SHAPES: [&[u64]; 16] = [
    &[1],
    &[255],
    &[256],
    &[1, 1000, 1],
    &[30, 30],
    &[2, 500],
    &[4, 5, 60],
    &[9, 9, 9],
    &[12, 12, 12],
    &[2, 7, 11],
    &[6, 6, 6, 6],
    &[3, 8, 4, 7],
    &[4, 4, 4, 4, 4],
    &[5, 3, 1, 4, 5],
    &[3, 3, 3, 3, 3, 3],
    &[2, 2, 2, 2, 2, 2, 2, 2],
];

/// Gives the verdict that settles fewer cells, apart from a share of `whims`.
struct Adversary {
    unknown: Vec<Vec<u64>>,
    whims: f64,
    rng: Rng,
}

impl Adversary {
    fn new(shape: &[u64], seed: u64) -> Self {
        Self { unknown: cells(shape), whims: (seed % 3) as f64 * 0.05, rng: Rng::with_seed(seed) }
    }

    fn passes(&mut self, cell: &[u64]) -> bool {
        assert!(self.unknown.iter().any(|other| other == cell), "{cell:?} is settled");
        let over = self.unknown.iter().filter(|other| below(cell, other)).count();
        let under = self.unknown.iter().filter(|other| below(other, cell)).count();
        let whim = over == under || self.rng.f64() < self.whims;
        let passes = if whim { self.rng.bool() } else { over < under };
        self.unknown.retain(|other| !if passes { below(cell, other) } else { below(other, cell) });
        passes
    }
}

#[test]
fn an_adversary_never_passes_the_bound() {
    for (shape, seed) in SHAPES.into_iter().flat_map(|shape| (0..3).map(move |seed| (shape, seed)))
    {
        for strategy in STRATEGIES {
            let mut adversary = Adversary::new(shape, seed);
            let query = Query::frontier(Threshold::AtLeast(true));
            let outcome = solve(&grid(shape), query, &unchecked(strategy), |c| adversary.passes(c));
            assert_eq!((outcome.status(), adversary.unknown.len()), (Status::Complete, 0));

            let mut adversary = Adversary::new(shape, seed);
            let cost = Cost::new(|cell| cell.iter().sum::<u64>() as f64);
            let query = Query::cheapest(Threshold::AtLeast(true), cost);
            let outcome = solve(&grid(shape), query, &unchecked(strategy), |c| adversary.passes(c));
            assert_eq!(outcome.status(), Status::Complete);
        }
    }
}

#[test]
fn misleading_values_never_pass_the_bound() {
    type Lie = fn(&[u64], bool, &mut Rng) -> f64;
    let lies: [Lie; 5] = [
        |_, _, rng| (rng.f64() * 1400.0 - 700.0).exp(),
        |_, passes, rng| if passes { 1e-9 } else { 1e9 } * (1.0 + rng.f64()),
        |_, passes, rng| if passes { 1e9 } else { 1e-9 } * (1.0 + rng.f64()),
        |cell, _, _| 1.0 / (1 + cell.iter().sum::<u64>()) as f64,
        |_, _, rng| [f64::INFINITY, f64::MAX, f64::MIN_POSITIVE, 1.0][rng.usize(..4)],
    ];
    for shape in SHAPES {
        for (seed, lie) in (0..).zip(lies) {
            let (mut adversary, mut rng) = (Adversary::new(shape, seed), Rng::with_seed(seed));
            let entry = |cell: &[u64]| {
                let passes = adversary.passes(cell);
                lie(cell, passes, &mut rng) * if passes { 1.0 } else { -1.0 }
            };
            let query = Query::frontier(Threshold::AtLeast(0.0));
            let outcome = solve(&grid(shape), query, &unchecked(Strategy::Guided), entry);
            // One verdict for every cell is not believed of entries that are so far out of order.
            let has_both = !outcome.passing_edge().is_empty() && !outcome.failing_edge().is_empty();
            assert!(outcome.status() == Status::Complete || !has_both);
            assert_eq!(adversary.unknown.len(), 0);
        }
    }
}

fn bits(n: u64) -> u64 {
    (n + 1).next_power_of_two().ilog2().into()
}

/// The paper's worst case on a cube.
fn papers_bound(n: u64, d: u32) -> u64 {
    let faces = 2 * u64::from(d);
    match (d, n) {
        (1, _) => bits(n),
        (2, _) => 2 * n - 1,
        (_, 1 | 2) => n.pow(d),
        (3, _) => papers_bound(n - 2, d) + 6 * n + 6 * bits(n),
        _ => papers_bound(n - 2, d) + faces * n.pow(d - 2) + faces * n.pow(d - 4) * (2 * n - 1),
    }
}

#[test]
fn on_cubes_peel_plans_no_more_than_the_paper() {
    for (d, n) in (1..=7).flat_map(|d| (1..=40).map(move |n| (d, n))) {
        let plan = worst_case(&grid(&vec![n; d as usize]), &unchecked(Strategy::Peel));
        assert!(plan <= papers_bound(n, d), "{n}^{d}: {plan}");
    }
}

#[test]
fn guided_plans_the_smaller_bound_plus_its_credit() {
    let plan = |shape: &[u64], strategy| worst_case(&grid(shape), &unchecked(strategy));
    assert_eq!(plan(&[1_000_000], Strategy::Guided), 20 + 2);
    assert_eq!(plan(&[4, 100_000], Strategy::Peel), 100_003);
    assert_eq!(plan(&[4, 100_000], Strategy::Guided), 68 + 68 / 20 + 2 * (3 + 17));
    assert_eq!(plan(&[1000, 1000], Strategy::Guided), 1999 + 1999 / 20 + 2 * (10 + 10));
}
