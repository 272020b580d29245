//! Finding every cell of both edges of the frontier, with few probes anywhere else.
//!
//! Bisecting each line of the grid would start from nothing every time, although lines that are
//! neighbours cross the frontier at nearly the same place. Here each line starts from a prediction.
//! When that is right, the only probes are of cells on an edge, which every method must probe.
//!
//! - A *sweep* takes one unknown cell after another as a *seed*. Each job has a sweep.
//! - An *edge search* goes from a seed to a cell of an edge. A *direct* one goes straight to the cell
//!   that the model expects there. A *coordinate* one searches along each axis in turn, which costs
//!   more but needs no model.
//! - A *line* search finds the *crossing* of one line, where its verdict changes. It bisects a
//!   probability distribution, the *posterior*, in place of the line's length.
//! - The *guide* holds what they all learn: the model, how far to trust it, and the priors.

mod costs;
mod edge_search;
mod guide;
mod line;
mod posterior;
mod sweep;

pub(super) use edge_search::EdgeSearch;
pub(super) use guide::FrontierGuide;
pub(super) use sweep::Sweeps;
