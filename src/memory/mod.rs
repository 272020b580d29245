//! Searching an array that is already in memory.
