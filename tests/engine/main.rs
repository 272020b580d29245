//! The engine, through the public interface alone.

mod adversary;
mod arrays;
mod contract;
mod driver;
mod exact;
#[path = "../../benches/common/kinds.rs"]
mod kinds;
mod open_axes;
mod probes;
mod simulator;
mod support;
mod verify;
