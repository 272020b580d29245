use std::collections::HashSet;
use std::fmt::Debug;

use monoseek::{Answer, Grid, Options, Outcome, Query, Search, Step, Strategy, plan};

pub const STRATEGIES: [Strategy; 2] = [Strategy::Peel, Strategy::Guided];

pub fn grid(shape: &[u64]) -> Grid {
    Grid::from_shape(shape.iter().copied()).unwrap()
}

pub fn unchecked(strategy: Strategy) -> Options {
    Options::new().strategy(strategy).verify(0)
}

pub fn worst_case(grid: &Grid, options: &Options) -> u64 {
    plan(grid, options).worst_case().to_u128().map_or(u64::MAX, |n| n.min(u64::MAX.into()) as u64)
}

/// Every cell, the last axis fastest.
pub fn cells(shape: &[u64]) -> Vec<Vec<u64>> {
    shape.iter().fold(vec![vec![]], |cells, &n| {
        cells.iter().flat_map(|cell| (0..n).map(move |i| [&cell[..], &[i]].concat())).collect()
    })
}

pub fn below(low: &[u64], high: &[u64]) -> bool {
    low.iter().zip(high).all(|(a, b)| a <= b)
}

/// Answers one question at a time, and checks that none is repeated and that the plan holds.
pub fn solve<T: PartialOrd + Clone + Debug>(
    grid: &Grid,
    query: Query<T>,
    options: &Options,
    mut entry: impl FnMut(&[u64]) -> T,
) -> Outcome<T> {
    let mut search = Search::new(grid, query, options).unwrap();
    let (mut asked, bound) = (HashSet::new(), worst_case(grid, options));
    loop {
        match search.ask() {
            Step::Probe(cell) => {
                search.tell(&cell, Answer::Entry(entry(&cell))).unwrap();
                assert!(asked.insert(cell), "a cell was asked for twice");
                assert!(asked.len() as u64 <= bound, "{:?} took over {bound}", grid.shape());
            }
            Step::Waiting => panic!("it waits with no question open"),
            Step::Finished => return search.outcome(),
        }
    }
}

/// Whether a strategy could take too long for a test, as peel does on very unequal axes.
pub fn is_slow(grid: &Grid, strategy: Strategy) -> bool {
    worst_case(grid, &unchecked(strategy)) > 100_000
}

pub fn certificate<T: PartialOrd + Clone>(outcome: &Outcome<T>) -> u64 {
    (outcome.passing_edge().len() + outcome.failing_edge().len()) as u64
}
