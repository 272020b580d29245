//! Arrays in memory and local .npy files, and the fast search of both.

mod answers;
mod comparisons;
mod faults;
#[cfg(all(feature = "csv", feature = "http", feature = "npy"))]
mod files;
mod support;
mod sweeps;
mod views;
