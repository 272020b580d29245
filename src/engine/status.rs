//! What a search wants next, and why it stopped.

/// Why a search stopped. Only [`Complete`](Self::Complete) gives the whole answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The query is answered. The answer may be that the value is absent, or that nothing passes.
    Complete,
    /// The budget ran out.
    Budget,
    /// Skipped cells hide part of the answer. See
    /// [`Outcome::undecided`](crate::Outcome::undecided).
    Undecided,
    /// The array is not monotone as declared. See
    /// [`Outcome::contradiction`](crate::Outcome::contradiction).
    Contradiction,
    /// The oracle failed. See [`Outcome::error`](crate::Outcome::error).
    Error,
    /// The search was stopped, or has not finished yet.
    Interrupted,
}

/// What [`Search::ask`](crate::Search::ask) returns.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    /// Evaluate this cell, and [`tell`](crate::Search::tell) the answer.
    Probe(Vec<u64>),
    /// There is nothing to ask until an open question is answered.
    Waiting,
    /// The [`outcome`](crate::Search::outcome) is ready. Questions that are still open are not needed.
    Finished,
}
