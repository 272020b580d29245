//! Probing as many cells as a budget allows.

use std::cell::Cell;
use std::collections::HashSet;
use std::pin::pin;

use futures::{StreamExt, stream};

use super::finding::{End, Failure};
use super::scattered::Scattered;
use super::walk::{CORNER_LAPS, walk};
use crate::cli::stack::Stack;
use crate::oracle::ErrorKind;
use crate::{Answer, Oracle, Value};

/// The entries are looked over each time that they grow by one part in this many, which keeps the
/// total work in proportion to that of the last look.
const LOOK_EVERY_PART: usize = 16;

/// Answers between two turns for Ctrl-C, which a source that never waits would starve.
const ANSWERS_PER_TURN: u64 = 64;

pub(super) struct Sampler<'a> {
    pub(super) stack: &'a Stack,
    pub(super) budget: u64,
    pub(super) jobs: usize,
    /// Whether to stop at the first violation, and not go on to learn every axis's direction.
    pub(super) is_costly: bool,
}

impl Sampler<'_> {
    /// Adds what the journal holds to `entries`, and then what it probes.
    pub(super) async fn fill(&self, entries: &mut Scattered) -> End {
        let Stack { reused, meter, oracle, .. } = self.stack;
        let (grid, mut answered) = (entries.grid.clone(), reused.len() as u64);
        reused.iter().for_each(|(cell, answer)| record(entries, cell, answer));
        let known: HashSet<_> = reused.iter().map(|(cell, _)| cell).collect();

        meter.set_limit(self.budget);
        let (cells, is_open) = (super::cells(&grid), Cell::new(true));
        let wanted =
            walk(grid.shape(), cells.min(self.budget)).filter(|cell| !known.contains(cell));
        let probes = stream::iter(wanted.take_while(|_| is_open.get()));
        let probes = probes.map(async |cell| (oracle.probe(&cell).await, cell));
        let mut answers = pin!(probes.buffer_unordered(self.jobs));

        // The corners come first, so that one run shows every axis that is declared wrongly.
        let (mut next_look, mut failure) = (CORNER_LAPS * grid.axes().len(), None);
        loop {
            if self.is_costly && entries.len() >= next_look {
                if !entries.is_monotone() {
                    break;
                }
                next_look = entries.len() + 1 + entries.len() / LOOK_EVERY_PART;
            }
            match answers.next().await {
                None => break,
                Some((Ok(answer), cell)) => {
                    record(entries, &cell, &answer);
                    answered += 1;
                }
                // Probes that still run are paid for, and may finish.
                Some((Err(error), cell)) => {
                    is_open.set(false);
                    if error.kind() != ErrorKind::Budget {
                        failure.get_or_insert(Failure { cell: Some(cell), error });
                    }
                }
            }
            if answered.is_multiple_of(ANSWERS_PER_TURN) {
                tokio::task::yield_now().await;
            }
        }
        failure.map_or(if answered == cells { End::Whole } else { End::Early }, End::Failed)
    }
}

fn record(entries: &mut Scattered, cell: &[u64], answer: &Answer<Value>) {
    match answer {
        Answer::Entry(value) => entries.push(cell.iter().copied(), *value),
        // Only a source of verdicts is let to count a crash or a timeout as a fail.
        Answer::Fail(_) => entries.push(cell.iter().copied(), Value::Bool(false)),
        Answer::Skip => {}
    }
}
