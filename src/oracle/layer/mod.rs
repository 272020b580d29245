//! Oracles that wrap another oracle.

mod meter;

pub use meter::{Meter, Metered};
