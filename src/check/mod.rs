//! `check`: whether a source is monotone as declared.
//!
//! An array, a file or a formula is [scanned](scan) whole. A costly source is [sampled](Sampler), and like a
//! table with gaps gives [scattered](Scattered) entries.

mod checked;
mod finding;
mod in_memory;
mod sample;
mod scan;
mod scattered;
#[cfg(test)]
mod tests;
mod walk;

pub(crate) use checked::Checked;
pub(crate) use finding::{CheckFailure, End, Finding};
pub(crate) use in_memory::InMemory;
pub(crate) use sample::Sampler;
pub(crate) use scan::{Computed, scan};
#[cfg(all(feature = "csv", feature = "http", feature = "npy"))]
pub(crate) use scattered::Scattered;
