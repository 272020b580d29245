//! Sources that a study opens by itself.

#[cfg(all(feature = "csv", feature = "http", feature = "npy"))]
pub(crate) mod file;
mod open;
#[cfg(feature = "process")]
pub(crate) mod program;
#[cfg(feature = "http")]
pub(crate) mod url;

pub(crate) use open::*;
