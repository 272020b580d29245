//! The ordinary engine on an array, for all that is not the plain case.

use super::bytes::Bytes;
use super::layout::Layout;
use crate::engine::{Findings, Question, Scheduled};
use crate::engines::threshold::Single;
use crate::error::OracleError;
use crate::{Answer, Step};

/// A cell, and why it has no entry.
pub(super) type Failure = (Vec<u64>, OracleError);

/// The engine for a question that a fast search has taken.
pub(super) fn engine(question: &Question) -> Scheduled {
    Single::scheduled(question).expect("it takes any `find` or `count` with no slack")
}

/// Searches on from the entries of the `known` cells, which took `probes` probes.
pub(super) fn search(
    question: &Question,
    layout: &Layout,
    bytes: &mut dyn Bytes,
    (known, probes): (Vec<Vec<u64>>, u64),
    stop: &mut dyn FnMut() -> bool,
) -> (Findings, Option<Failure>) {
    let mut engine = engine(question);
    engine.scheduler.probes = probes;
    let mut known = known.into_iter();
    let failure = loop {
        let cell = match known.next() {
            Some(cell) => cell,
            None if stop() => break None,
            None => match engine.ask() {
                Step::Probe(cell) => cell,
                Step::Waiting | Step::Finished => break None,
            },
        };
        let told = match layout.entry(bytes, &cell) {
            Ok(entry) => engine.tell(&cell, None, Answer::Entry(entry.into())),
            Err(error) if engine.engine.forgives(&cell, &error) => {
                engine.tell(&cell, None, Answer::Skip)
            }
            Err(error) => Err(error),
        };
        if let Err(error) = told {
            break Some((cell, error));
        }
    };
    (engine.findings(), failure)
}
