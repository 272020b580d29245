//! What the benchmarks share.

use monoseek::{Grid, Options, Outcome, Query, Search, Step};

/// Answers every question of a search at once, with no runtime.
pub fn solve<T: PartialOrd + Clone>(
    grid: &Grid,
    query: Query<T>,
    options: &Options,
    entry: impl Fn(&[u64]) -> T,
) -> Outcome<T> {
    let mut search = Search::new(grid, query, options).expect("a valid query");
    while let Step::Probe(cell) = search.ask() {
        search.tell(&cell, entry(&cell).into()).expect("a valid entry");
    }
    search.outcome()
}

/// Prints the head of a Markdown table.
pub fn heading(columns: &[&str]) {
    println!("| {} |\n|{}", columns.join(" | "), " --- |".repeat(columns.len()));
}

/// A shape as `8 × 16 × 6`.
pub fn sides(grid: &Grid) -> String {
    grid.shape().iter().map(u64::to_string).collect::<Vec<_>>().join(" × ")
}
