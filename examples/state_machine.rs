//! Driving a search by hand, with no async runtime: questions go out in batches, as to a lab or a
//! job queue, and the answers come back in any order.
//!
//! `cargo run --example state_machine`

use std::error::Error;

use monoseek::{Answer, Grid, Options, Query, Search, Step, Threshold};

const BATCH: usize = 3;

/// Whether a plank of this width and depth holds the load. One size cannot be had.
fn test_plank(cell: &[u64]) -> Answer<bool> {
    match *cell {
        [15, 15] => Answer::Skip,
        [width, depth] => Answer::Entry(width * depth * depth >= 2000),
        _ => unreachable!("the grid has two axes"),
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let grid = Grid::from_shape([30, 30])?;
    let query = Query::frontier(Threshold::AtLeast(true));
    let mut search = Search::new(&grid, query, &Options::new().jobs(BATCH))?;

    // What is known already need not be asked for.
    search.tell(&[29, 29], Answer::Entry(true))?;

    let mut batch = Vec::new();
    let mut batches = 0;
    loop {
        match search.ask() {
            Step::Probe(cell) => batch.push(cell),
            Step::Waiting => {
                batches += 1;
                for cell in batch.drain(..).rev() {
                    search.tell(&cell, test_plank(&cell))?;
                }
            }
            Step::Finished => break,
        }
    }

    let outcome = search.outcome();
    println!("{:?}: {} planks hold", outcome.status(), outcome.counts().passing);
    for probe in outcome.passing_edge() {
        println!("just strong enough: {:?}", probe.index());
    }
    println!("{} tests in {batches} batches", outcome.probes());
    Ok(())
}
