//! Seeded simulations. `benches/noisy` runs the like at length.

mod flaky;
pub(super) mod guarantee;
mod limits;

mod search;
mod sources;
pub(super) mod world;
