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

/// Probes each cell several times in a row, and votes. Put a cache outside it, not inside.
///
/// Given the search's threshold, it stops as soon as the verdict is decided, and the entry comes
/// from the repeats so far. Without one, larger entries count as better, and it stops only when the
/// entry itself is decided. A skip or an error in any repeat is the result at once.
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

    /// Adds a repeat to those `seen`, which are kept best first. Returns the result once it is decided.
    pub(crate) fn count(
        &self,
        seen: &mut Vec<Answer<O::Entry>>,
        answer: Answer<O::Entry>,
    ) -> Option<Answer<O::Entry>> {
        // An entry with no order, such as NaN, must reach the search, which reports it.
        let unordered = answer.entry().is_some_and(|entry| entry.partial_cmp(entry).is_none());
        if self.times == 1 || unordered || matches!(answer, Answer::Skip) {
            return Some(answer);
        }
        let place = seen.partition_point(|other| self.rank(other.entry(), answer.entry()).is_le());
        seen.insert(place, answer);
        let chosen = match self.vote {
            Vote::Majority => seen.len() / 2,
            Vote::All => seen.len() - 1,
            Vote::Any => 0,
        };
        self.is_decided(seen).then(|| seen.swap_remove(chosen))
    }

    /// The full vote would pick the repeat of a certain rank. Whatever the others bring, that one
    /// lies between two of those seen; if they agree, so will it.
    fn is_decided(&self, seen: &[Answer<O::Entry>]) -> bool {
        let rank = match self.vote {
            Vote::Majority => self.times / 2,
            Vote::All => self.times - 1,
            Vote::Any => 0,
        };
        let at_best = rank.checked_sub(self.times - seen.len()).map(|i| seen[i].entry());
        let at_worst = seen.get(rank).and_then(Answer::entry);
        match &self.threshold {
            Some(threshold) => {
                let passes = |entry| self.rank(entry, Some(threshold)).is_le();
                passes(at_worst) || at_best.is_some_and(|entry| !passes(entry))
            }
            None => at_best.is_some_and(|entry| self.rank(entry, at_worst).is_eq()),
        }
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
