//! The engine, through the public interface alone.

mod adversary;
mod arrays;
mod axis_specs;
mod contract;
mod driver;
mod exact;
#[path = "../../benches/common/floors.rs"]
mod floors;
mod formulas;
#[path = "../../benches/common/kinds.rs"]
mod kinds;
#[path = "../../benches/common/measure.rs"]
mod measure;
#[path = "../../benches/common/more_kinds.rs"]
mod more_kinds;
mod open_axes;
mod probes;
#[path = "../../benches/common/roots.rs"]
mod roots;
mod simulator;
#[path = "../../benches/common/suite.rs"]
mod suite;
mod support;
mod verify;
