//! Sources that a study opens by itself.

#[cfg(all(feature = "csv", feature = "http", feature = "npy"))]
mod file;
mod kinds;
mod open;
#[cfg(feature = "process")]
pub(crate) mod program;
#[cfg(feature = "http")]
pub(crate) mod url;

pub use kinds::Source;
pub(crate) use open::*;
