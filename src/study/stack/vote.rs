//! Putting a cell's repeats to a vote.
//!
//! Each measurement has a vote of its own. Its limit settles other cells alone, so a flake in one
//! measurement must not get through because another failed in the same repeat.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::engine::{Goal, Limit, Origin, Question};
use crate::measurements::Measurements;
use crate::oracle::Vote;
use crate::report::SplitVote;
use crate::{Answer, Value};

/// Takes a source's cell to its group's question, whose bounds are its own, and to the cell there.
pub(crate) type Locate = Arc<dyn Fn(&[u64]) -> (Arc<Question>, Vec<u64>) + Send + Sync>;

type Repeated = Answer<Measurements>;

pub(super) struct Votes {
    times: usize,
    vote: Vote,
    locate: Locate,
    /// The passes and the fails of each cell that had both.
    split: Mutex<BTreeMap<Vec<u64>, (u32, u32)>>,
}

/// One subject that the repeats vote on.
struct Ballot {
    /// `None` is the lone entry.
    name: Option<String>,
    /// With none, the vote is on the number itself.
    limits: Vec<Limit>,
    low_is_better: bool,
}

impl Ballot {
    fn value(&self, repeat: &Repeated) -> Option<Value> {
        Some(repeat.entry()?.quantity(self.name.as_deref())?.value)
    }

    fn passes(&self, repeat: &Repeated) -> bool {
        self.value(repeat).is_some_and(|value| self.limits.iter().all(|limit| limit.passes(value)))
    }

    /// Orders better repeats first. A fail with no entry is the worst of all.
    fn rank(&self, a: &Repeated, b: &Repeated) -> Ordering {
        let by_value = match (self.value(a), self.value(b)) {
            (Some(a), Some(b)) if self.low_is_better => a.partial_cmp(&b),
            (a, b) => b.partial_cmp(&a),
        };
        self.passes(b).cmp(&self.passes(a)).then(by_value.unwrap_or(Ordering::Equal))
    }

    /// The repeats that answered, best first.
    fn ranked<'a>(&self, repeats: &'a [Repeated]) -> Vec<&'a Repeated> {
        let mut voters: Vec<_> =
            repeats.iter().filter(|one| !matches!(one, Answer::Skip)).collect();
        voters.sort_by(|a, b| self.rank(a, b));
        voters
    }

    fn is_decided(&self, vote: Vote, ranked: &[&Repeated], left: usize) -> bool {
        let (at_best, at_worst) = vote.bounds(ranked, left);
        if self.limits.is_empty() {
            return at_best.zip(at_worst).is_some_and(|(a, b)| self.rank(a, b).is_eq());
        }
        at_worst.is_some_and(|one| self.passes(one)) || at_best.is_some_and(|one| !self.passes(one))
    }
}

impl Votes {
    pub(super) fn new(times: u32, vote: Vote, locate: Locate) -> Self {
        Self { times: times.max(1) as usize, vote, locate, split: Mutex::default() }
    }

    fn ballots(question: &Question) -> Vec<Ballot> {
        let probed = question.subjects.iter().enumerate().filter(|(_, one)| one.needs_probe());
        let ballots = probed.map(|(place, subject)| {
            let limits = question.limits.iter().filter(|limit| limit.subject == place);
            let limits: Vec<_> = match question.goal {
                Goal::Find { .. } => Vec::new(),
                _ => limits.cloned().collect(),
            };
            let is_cost = question.objectives().iter().any(|of| of.subject == place && !of.negated);
            Ballot {
                name: matches!(subject.origin, Origin::Measured).then(|| subject.name.clone()),
                low_is_better: limits.first().map_or(is_cost, Limit::low_passes),
                limits,
            }
        });
        ballots.collect()
    }

    /// Adds a repeat to those `seen` at the source's `cell`. Returns the result once it is decided.
    pub(super) fn count(
        &self,
        cell: &[u64],
        seen: &mut Vec<Repeated>,
        repeat: Repeated,
    ) -> Option<Repeated> {
        if self.times == 1 {
            return Some(repeat);
        }
        let (question, searched) = (self.locate)(cell);
        let ballots = Self::ballots(&question);
        if ballots.is_empty() {
            return Some(repeat);
        }
        seen.push(repeat);
        let left = self.times - seen.len();
        let ranked: Vec<_> = ballots.iter().map(|ballot| (ballot, ballot.ranked(seen))).collect();
        if ranked[0].1.is_empty() {
            return (left == 0).then_some(Answer::Skip);
        }
        // An objective takes the repeats that the limits needed.
        let has_limits = ballots.iter().any(|ballot| !ballot.limits.is_empty());
        let mut deciding =
            ranked.iter().filter(|(ballot, _)| !has_limits || !ballot.limits.is_empty());
        if !deciding.all(|(ballot, ranked)| ballot.is_decided(self.vote, ranked, left)) {
            return None;
        }
        self.note_split(cell, seen, &question, &searched);

        let place = self.vote.place(ranked[0].1.len());
        Some(ranked[0].1[place].clone().map(|mut result| {
            for (ballot, ranked) in &ranked[1..] {
                let chosen =
                    ranked[place].entry().and_then(|one| one.quantity(ballot.name.as_deref()));
                match (&ballot.name, chosen.cloned()) {
                    (Some(name), Some(chosen)) => result.insert(name, chosen),
                    (None, Some(chosen)) => result.set_entry(chosen),
                    (_, None) => {}
                }
            }
            result
        }))
    }

    fn note_split(&self, cell: &[u64], seen: &[Repeated], question: &Question, searched: &[u64]) {
        if matches!(question.goal, Goal::Find { .. }) {
            return;
        }
        let with = |verdict| {
            let has_it = |one: &&Repeated| question.verdict(searched, one) == Some(verdict);
            seen.iter().filter(has_it).count() as u32
        };
        if let votes @ (1.., 1..) = (with(true), with(false)) {
            self.split().insert(cell.to_vec(), votes);
        }
    }

    pub(super) fn split_votes(&self) -> Vec<SplitVote> {
        let split = self.split();
        let vote = |(cell, &(passes, fails))| SplitVote { cell: Vec::clone(cell), passes, fails };
        split.iter().map(vote).collect()
    }

    fn split(&self) -> MutexGuard<'_, BTreeMap<Vec<u64>, (u32, u32)>> {
        self.split.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
