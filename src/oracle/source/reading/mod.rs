//! Reading what programs and servers print: numbers with their units, verdicts and measurements.
//!
//! Text that could mean two things is an error. It is never read as the likelier.

mod clock;
#[cfg(feature = "process")]
pub(crate) mod commas;
mod digits;
#[cfg(feature = "process")]
pub(crate) mod escapes;
#[cfg(all(any(test, fuzzing), feature = "process"))]
pub(crate) mod fuzz;
pub(crate) mod json;
#[cfg(feature = "process")]
mod last_object;
#[cfg(feature = "process")]
pub(crate) mod lines;
#[cfg(feature = "process")]
mod misses;
mod number;
#[cfg(feature = "process")]
pub(crate) mod pattern;
#[cfg(feature = "process")]
mod picker;
#[cfg(feature = "process")]
pub(crate) mod scanner;
mod suffix;
#[cfg(all(test, feature = "process"))]
mod tests;
#[cfg(feature = "process")]
pub(crate) mod verdict;

pub(crate) use number::quantity;
