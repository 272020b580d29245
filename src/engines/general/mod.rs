//! The engine for several limits and a measured objective.
//!
//! Each subject is monotone in directions of its own, so each limit keeps its own cones, and one
//! probe informs them all. The objective is one more limit, whose bound is the value of the
//! incumbent: the best pass so far.
//!
//! | module | job |
//! | --- | --- |
//! | `engine` | `ask` and `tell` |
//! | `ledger` | the answers, and which cells they leave open |
//! | `chooser` | picks each probe: by the `guide`, unless the `fallback` must keep the worst case |
//! | `checks` | probes inferred cells at the end |
//! | `result` | edges, counts and bounds, for the report |

mod checks;
mod chooser;
mod engine;
mod fallback;
mod guide;
mod ledger;
mod plan;
mod result;
#[cfg(test)]
mod tests;

pub(crate) use engine::Limits;
pub(crate) use plan::plan;
