//! Oracles that produce entries themselves.

#[cfg(any(feature = "http", feature = "process"))]
mod bare_words;
#[cfg(feature = "csv")]
pub(crate) mod csv;
pub(crate) mod dtype;
mod function;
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

#[cfg(feature = "csv")]
pub use csv::*;
pub use function::{from_async_fn, from_fn};
#[cfg(feature = "http")]
pub use http::*;
#[cfg(feature = "npy")]
pub use npy::*;
#[cfg(feature = "process")]
pub use process::{Command, ProcessError, Workers};
