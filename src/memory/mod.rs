//! Searching an array that is already in memory.

mod layout;

pub(crate) use layout::Layout;
