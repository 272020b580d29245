//! The searches whose probes are counted, for the benchmarks and for the tests that hold them.

use monoseek::{Axis, Cost, Grid, Options, Outcome, Query, Search, Step, Threshold};

use crate::kinds::Kind;
use crate::roots::Root;

/// Answers every question of a search at once, with no runtime.
pub fn solve(
    grid: &Grid,
    query: Query<f64>,
    options: &Options,
    entry: impl Fn(&[u64]) -> f64,
) -> Outcome<f64> {
    let mut search = Search::new(grid, query, options).expect("a valid query");
    while let Step::Probe(cell) = search.ask() {
        search.tell(&cell, entry(&cell).into()).expect("a valid entry");
    }
    search.outcome()
}

/// The suite's cost: whole prices for each step, with which every axis matters about equally.
pub fn suite_cost(kind: &Kind) -> impl Fn(&[u64]) -> f64 + Send + Sync + 'static {
    let shape = kind.grid.shape();
    let longest = shape.iter().copied().max().unwrap_or(1);
    let price =
        |(k, &len): (u64, &u64)| (((7 + 3 * k) * longest) as f64 / len as f64).round_ties_even();
    let prices: Vec<f64> = (0..).zip(shape).map(price).collect();
    move |cell| cell.iter().zip(&prices).map(|(&index, price)| index as f64 * price).sum()
}

/// What a guided search with no checks is asked.
#[derive(Clone, Copy)]
pub enum Task {
    Frontier,
    /// The frontier, from pass or fail alone.
    Verdicts,
    Cheapest,
}

/// Runs a task with the axes in the order that starts at axis `first`, and wraps around.
pub fn run(kind: &Kind, task: Task, first: usize) -> Outcome<f64> {
    let mut axes = kind.grid.axes().to_vec();
    axes.rotate_left(first);
    let original = move |cell: &[u64]| {
        let mut cell = cell.to_vec();
        cell.rotate_right(first);
        cell
    };
    let (threshold, cost) = (Threshold::AtLeast(kind.target), suite_cost(kind));
    let query = match task {
        Task::Frontier => Query::frontier(threshold),
        Task::Verdicts => Query::frontier(threshold).numeric_view(|_| f64::NAN),
        Task::Cheapest => {
            Query::cheapest(threshold, Cost::new(move |cell| cost(&original(cell))).proven())
        }
    };
    let grid = Grid::new(axes).expect("a valid grid");
    solve(&grid, query, &Options::new().verify(0), |cell| (kind.entry)(&original(cell)))
}

/// The probes that find a root to nine decimals, with `shift` added to entries and threshold.
pub fn root_probes(&(_, end, function, _): &Root, shift: f64) -> u64 {
    let axis = Axis::parse(&format!("x=0..{end}:0.000000001")).expect("a valid axis");
    let (grid, query) = (Grid::new([axis]), Query::frontier(Threshold::AtLeast(shift)));
    let entry = |cell: &[u64]| function(cell[0] as f64 / 1e9) + shift;
    solve(&grid.expect("a valid grid"), query, &Options::new().verify(0), entry).probes()
}

pub fn geometric_mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let logs: Vec<f64> = values.into_iter().map(f64::ln).collect();
    (logs.iter().sum::<f64>() / logs.len() as f64).exp()
}
