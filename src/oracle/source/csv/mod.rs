//! The csv source.
