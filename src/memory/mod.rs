//! Searching an array that is already in memory.

#[cfg(feature = "npy")]
mod layout;

#[cfg(feature = "npy")]
pub(crate) use layout::Layout;
