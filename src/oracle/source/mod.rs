//! Oracles that produce entries themselves.

#[cfg(any(feature = "http", feature = "process"))]
mod bare_words;
#[cfg(feature = "csv")]
pub(crate) mod csv;
pub(super) mod function;
#[cfg(all(any(test, fuzzing), feature = "csv", feature = "http", feature = "npy"))]
pub(crate) mod fuzz;
#[cfg(feature = "http")]
pub(crate) mod http;
#[cfg(feature = "npy")]
pub(crate) mod npy;
#[cfg(feature = "process")]
pub(crate) mod process;
#[cfg(any(feature = "http", feature = "process"))]
pub(crate) mod reading;
#[cfg(any(feature = "csv", feature = "npy"))]
pub(crate) mod signature;
#[cfg(any(feature = "http", feature = "process"))]
pub(crate) mod template;
