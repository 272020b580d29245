//! Running the probes yourself, with no async runtime: trials go out in batches, as to a lab or a
//! job queue, and their answers come back in any order.
//!
//! `cargo run --example by_hand`

use monoseek::Answer;
use monoseek::study::{Study, StudyError, axis};

/// Whether a plank of this width and depth holds the load. One size cannot be had.
fn test_plank(size: (u32, u32)) -> Answer<bool> {
    match size {
        (15, 15) => Answer::Skip,
        (width, depth) => Answer::Entry(width * depth * depth >= 2000),
    }
}

fn main() -> Result<(), StudyError> {
    let study = Study::new((axis("width", 1..=30), axis("depth", 1..=30)));
    let mut search = study.count().jobs(3).by_hand()?;
    while !search.is_finished() {
        let batch: Vec<_> = std::iter::from_fn(|| search.ask()).collect();
        for trial in batch.into_iter().rev() {
            let holds = test_plank(trial.at);
            search.tell(trial, holds);
        }
    }
    println!("{}", search.finish()?);
    Ok(())
}
