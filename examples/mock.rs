//! Testing code that embeds a search, with `MockOracle` in place of the costly source.
//!
//! `cargo run --features mock --example mock`
//!
//! In your own crate, the two checks below would be `#[tokio::test]`s, and the `mock` feature
//! would go under `[dev-dependencies]`.

use monoseek::oracle::{MockOracle, OracleError};
use monoseek::study::{NamedAxis, Study, StudyError, axis};
use monoseek::{Answer, Oracle};

fn batch() -> NamedAxis<u64> {
    axis("batch", 1..=256)
}

/// The code under test: the largest batch whose memory, in MiB, is within the limit.
async fn largest_batch(
    memory: impl Oracle<Entry = u64>,
    limit: u64,
) -> Result<Option<u64>, StudyError> {
    let report = Study::new(batch()).at_most(limit).run_oracle(memory).await?;
    Ok(report.passing_edge().first().map(|cell| cell.at))
}

async fn finds_the_batch_in_few_probes() {
    let mut memory = MockOracle::new();
    // An oracle gets indexes, and the axis gives the value at one.
    let mib = |cell: &[u64]| Ok(Answer::Entry(300 + 100 * batch().value(cell[0])));
    // Bound the probes, and do not list them: which cells are asked for may change between releases.
    memory.expect_probe().times(1..=16).returning(mib);
    assert_eq!(largest_batch(memory, 4000).await.unwrap(), Some(37));
}

async fn stops_at_the_first_error() {
    let mut memory = MockOracle::new();
    memory.expect_probe().times(1).returning(|_| Err(OracleError::fatal("no GPU")));
    assert!(largest_batch(memory, 4000).await.unwrap_err().to_string().contains("no GPU"));
}

#[tokio::main]
async fn main() {
    finds_the_batch_in_few_probes().await;
    stops_at_the_first_error().await;
    println!("both checks passed");
}
