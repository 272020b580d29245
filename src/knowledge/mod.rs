//! What the answers so far imply.
//!
//! From here down every axis rises: a pass implies passes above it, and a fail implies fails
//! below it.

mod cell;
mod nearest;
mod probes;
mod regions;
mod survey;
mod tree;
mod view;
mod volume;

pub(crate) use cell::{Cell, below, moved};
pub(crate) use nearest::Nearest;
pub(crate) use probes::Knowledge;
pub(crate) use regions::{Region, Regions, by_length, cheapest_unknown};
pub(crate) use survey::Survey;
pub(crate) use view::{CostFn, View, partition_point};
pub(crate) use volume::settled_cells;
