//! Asking a noisy oracle several times.

use std::cmp::Ordering;

use crate::Answer;
use crate::oracle::{Oracle, OracleError, async_trait};

/// How many of a cell's repeats must pass.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Vote {
    /// More than half. The entry is the median; of two middle ones, the worse.
    #[default]
    Majority,
    /// All of them. The entry is the worst.
    All,
    /// At least one. The entry is the best.
    Any,
}

impl Vote {
    /// Which of this many repeats is the result, if they are sorted best first. There must be one.
    pub(crate) fn place(self, repeats: usize) -> usize {
        match self {
            Self::Majority => repeats / 2,
            Self::All => repeats - 1,
            Self::Any => 0,
        }
    }

    /// The best and the worst of the repeats `seen`, sorted best first, that could be the result
    /// once `left` more have come. `None` stands for one of those. If the two agree, the vote is
    /// decided, also if some of the others skip.
    pub(crate) fn bounds<T>(self, seen: &[T], left: usize) -> (Option<&T>, Option<&T>) {
        let place = self.place(seen.len() + left);
        (place.checked_sub(left).map(|place| &seen[place]), seen.get(place))
    }
}

/// Probes each cell several times in a row, and votes. Put a cache outside it, not inside.
///
/// Given the search's threshold, it stops as soon as the verdict is decided, and the entry comes
/// from the repeats so far. Without one, larger entries count as better, and it stops only when the
/// entry itself is decided. The repeats that answer vote, and the cell is skipped only if all of
/// them skip. An error in any repeat is the result at once.
///
/// ```
/// use monoseek::oracle::{self, Meter, Oracle, Repeat, Vote};
///
/// let meter = Meter::new();
/// let latency = meter.wrap(oracle::from_fn(|cell| 10 * cell[0]));
/// let steady = Repeat::new(latency, 5, Vote::Majority).at_most(200);
/// futures::executor::block_on(steady.probe(&[7]))?;
/// assert_eq!(meter.count(), 3);
/// # Ok::<(), oracle::OracleError>(())
/// ```
#[derive(Debug)]
pub struct Repeat<O: Oracle> {
    oracle: O,
    times: usize,
    vote: Vote,
    threshold: Option<O::Entry>,
    smaller_is_better: bool,
}

impl<O: Oracle<Entry: PartialOrd>> Repeat<O> {
    /// Probes up to `times` times, and at least once.
    pub fn new(oracle: O, times: u32, vote: Vote) -> Self {
        Self {
            oracle,
            times: times.max(1) as usize,
            vote,
            threshold: None,
            smaller_is_better: false,
        }
    }

    /// Says that entries from `threshold` up pass. For entries of type `bool`, give `true`.
    #[must_use]
    pub fn at_least(self, threshold: O::Entry) -> Self {
        Self { threshold: Some(threshold), smaller_is_better: false, ..self }
    }

    /// Says that entries up to `threshold` pass.
    #[must_use]
    pub fn at_most(self, threshold: O::Entry) -> Self {
        Self { threshold: Some(threshold), smaller_is_better: true, ..self }
    }

    /// Adds a repeat to those `seen`, which are kept best first, and skips last. Returns the result
    /// once it is decided.
    pub(crate) fn count(
        &self,
        seen: &mut Vec<Answer<O::Entry>>,
        answer: Answer<O::Entry>,
    ) -> Option<Answer<O::Entry>> {
        // An entry with no order, such as NaN, must reach the search, which reports it.
        let unordered = answer.entry().is_some_and(|entry| entry.partial_cmp(entry).is_none());
        if self.times == 1 || unordered {
            return Some(answer);
        }
        let votes = |answer: &Answer<_>| !matches!(answer, Answer::Skip);
        let place = seen.partition_point(|other| {
            votes(other) && (!votes(&answer) || self.rank(other.entry(), answer.entry()).is_le())
        });
        seen.insert(place, answer);
        let (voters, left) = (&seen[..seen.partition_point(votes)], self.times - seen.len());
        if voters.is_empty() {
            return (left == 0).then_some(Answer::Skip);
        }
        let (at_best, at_worst) = self.vote.bounds(voters, left);
        let (at_best, at_worst) = (at_best.map(Answer::entry), at_worst.and_then(Answer::entry));
        let is_decided = match &self.threshold {
            Some(threshold) => {
                let passes = |entry| self.rank(entry, Some(threshold)).is_le();
                passes(at_worst) || at_best.is_some_and(|entry| !passes(entry))
            }
            None => at_best.is_some_and(|entry| self.rank(entry, at_worst).is_eq()),
        };
        let chosen = self.vote.place(voters.len());
        is_decided.then(|| seen.swap_remove(chosen))
    }

    /// Orders better entries first. `None` is a fail without an entry, the worst of all.
    fn rank(&self, a: Option<&O::Entry>, b: Option<&O::Entry>) -> Ordering {
        let order = match (a, b) {
            (Some(a), Some(b)) if self.smaller_is_better => a.partial_cmp(b),
            _ => b.partial_cmp(&a),
        };
        order.unwrap_or(Ordering::Equal)
    }
}

#[async_trait]
impl<O: Oracle<Entry: PartialOrd + Sync>> Oracle for Repeat<O> {
    type Entry = O::Entry;

    async fn probe(&self, cell: &[u64]) -> Result<Answer<O::Entry>, OracleError> {
        let mut seen = Vec::new();
        loop {
            let answer = self.oracle.probe(cell).await?;
            if let Some(result) = self.count(&mut seen, answer) {
                return Ok(result);
            }
        }
    }
}
