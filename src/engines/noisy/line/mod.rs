//! One axis. Each place of the crossing has its own wealth, and is dropped when that proves it
//! wrong. Only the true place can be dropped in error, so the risk is not divided among them.
//!
//! A *place* is the index of the first passing cell in a limit's mirrored indexes, or the axis's length if
//! none passes.

mod aim;
mod curve;
mod method;
mod places;
mod prior;
mod trend;

pub(super) use method::LineMethod;
