//! A study inside an async program: the cheapest deployment that answers in 200 ms, with four load
//! tests at a time.
//!
//! `cargo run --example async_closure`

use std::{io, time::Duration};

use monoseek::study::{Study, StudyError, axis};

/// Stands in for deploying a service and measuring it.
async fn latency(cpus: u32, gib: u32) -> io::Result<Duration> {
    tokio::time::sleep(Duration::from_millis(20)).await;
    Ok(Duration::from_millis(1500) / cpus + Duration::from_millis(900) / gib)
}

#[tokio::main]
async fn main() -> Result<(), StudyError> {
    let report = Study::new((axis("cpus", 1..=32u32), axis("gib", [1u32, 2, 4, 8, 16, 32, 64])))
        .at_most(Duration::from_millis(200))
        .cheapest(|(cpus, gib)| 30 * cpus + 4 * gib)
        .jobs(4)
        .timeout(Duration::from_secs(60))
        .stop_on(tokio::signal::ctrl_c())
        .run_async(|(cpus, gib)| latency(cpus, gib))
        .await?;
    println!("{report}");
    Ok(())
}
