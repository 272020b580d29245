//! Simulations that try to break the guarantee.

mod measure;
mod world;
pub(super) use measure::knob;
