//! One result as a summary, advice, JSON, CSV and plots.

mod results;

pub(crate) use results::{Group, Results, SourceFacts, SplitVote};
