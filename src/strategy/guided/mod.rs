//! The guided strategy: climbs that a model steers toward the cells of the two edges.

mod belief;
mod climb;
mod guide;
mod lanes;
mod line;
mod record;

pub(super) use climb::Climb;
pub(super) use guide::Guide;
pub(super) use lanes::Lanes;
