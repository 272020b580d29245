//! What releases 4647545 and cf18352 promised. Later builds may add to it, and must pass these
//! tests as they are. Only `sequences` may be recorded again.
#![cfg(all(feature = "cli", unix))]

mod additions_of_0_2;
mod flags;
mod journals;
mod journals_v2;
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
#[path = "../../benches/common/kinds.rs"]
mod kinds;
mod results;
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
mod sequences;
#[path = "../support/mod.rs"]
mod shared;
mod support;
mod workers;
