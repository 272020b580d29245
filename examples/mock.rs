//! Testing code that embeds a search, with `MockOracle` in place of the costly source.
//!
//! `cargo run --features mock --example mock`
//!
//! In your own crate, the two checks below would be `#[tokio::test]`s, and the `mock` feature
//! would go under `[dev-dependencies]`.

use std::error::Error;

use monoseek::oracle::{MockOracle, OracleError};
use monoseek::{Answer, Driver, Grid, Options, Oracle, Query, Search, Status, Threshold};

const BATCH_SIZES: u64 = 256;

/// The code under test: the largest batch whose memory, in MiB, is within the limit.
async fn largest_batch(
    memory: impl Oracle<Entry = u64>,
    limit: u64,
) -> Result<Option<u64>, Box<dyn Error>> {
    let query = Query::frontier(Threshold::AtMost(limit));
    let mut search = Search::new(&Grid::from_shape([BATCH_SIZES])?, query, &Options::new())?;
    let outcome = Driver::new(memory).run(&mut search).await;
    match (outcome.status(), outcome.error()) {
        (Status::Complete, _) => Ok(outcome.passing_edge().first().map(|probe| probe.index()[0])),
        (_, Some((_, error))) => Err(error.clone().into()),
        (status, None) => Err(format!("the search ended with {status:?}").into()),
    }
}

async fn finds_the_batch_in_few_probes() {
    let mut memory = MockOracle::new();
    // Bound the probes, and do not list them: which cells are asked for may change between releases.
    memory.expect_probe().times(1..=16).returning(|cell| Ok(Answer::Entry(300 + 100 * cell[0])));
    assert_eq!(largest_batch(memory, 4000).await.unwrap(), Some(37));
}

async fn stops_at_the_first_error() {
    let mut memory = MockOracle::new();
    memory.expect_probe().times(1).returning(|_| Err(OracleError::fatal("no GPU")));
    assert_eq!(largest_batch(memory, 4000).await.unwrap_err().to_string(), "no GPU");
}

#[tokio::main]
async fn main() {
    finds_the_batch_in_few_probes().await;
    stops_at_the_first_error().await;
    println!("both checks passed");
}
