//! Runs a search to its end, and holds it to the contract of `ask` and `tell` on the way.

use std::collections::HashSet;

use fastrand::Rng;

use crate::engine::{Findings, Question, Scheduled};
use crate::engines::general::Limits;
use crate::measurements::Measurements;
use crate::{Answer, Step};

pub(super) fn scheduled(question: &Question) -> Scheduled {
    Scheduled::new(question, Box::new(Limits::new(question).unwrap()), Limits::MOST_PROBES)
}

pub(super) fn run(
    question: &Question,
    source: impl Fn(&[u64]) -> Answer<Measurements>,
) -> Findings {
    resume(&mut scheduled(question), question, source)
}

/// With several jobs, answers come in any order, and some probes are withdrawn.
pub(super) fn resume(
    engine: &mut Scheduled,
    question: &Question,
    source: impl Fn(&[u64]) -> Answer<Measurements>,
) -> Findings {
    let (mut running, mut asked, mut rng) = (Vec::new(), HashSet::new(), Rng::with_seed(1));
    loop {
        match engine.ask() {
            Step::Finished => return engine.findings(),
            Step::Probe(cell) => {
                for limit in &question.limits {
                    let subject = question.subject_of(limit);
                    let free = subject.value(&cell, &Measurements::new());
                    assert!(
                        free.is_none_or(|value| limit.passes(value)),
                        "{cell:?} is not allowed"
                    );
                }
                assert!(asked.insert(cell.clone()), "{cell:?} was asked for twice");
                running.push(cell);
                assert!(running.len() <= question.options.jobs);
            }
            Step::Waiting => {
                assert!(!running.is_empty(), "it waits for nothing");
                let cell = running.swap_remove(rng.u64(..running.len() as u64) as usize);
                if question.options.jobs > 1 && rng.u8(..16) == 0 {
                    asked.remove(&cell);
                    engine.withdraw(&cell, None);
                } else {
                    engine.tell(&cell, None, source(&cell)).unwrap();
                }
            }
        }
    }
}
