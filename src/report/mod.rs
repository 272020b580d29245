//! One result as a summary, advice, JSON, CSV and plots. Nothing here prints or writes a file.

mod advice;
mod cells;
mod change;
mod common;
pub(crate) mod csv;
mod directions;
pub(crate) mod json;
mod plan;
#[cfg(feature = "plot")]
mod plot;
mod premise;
mod progress;
mod results;
mod text;
mod view;
pub(crate) mod words;

pub(crate) use advice::resume_advice;
pub use change::Moved;
pub(crate) use directions::flip_advice;
pub(crate) use plan::Planned;
pub use progress::Standing;
pub(crate) use results::{Group, Results, SourceFacts, SplitVote};
pub use text::Style;
