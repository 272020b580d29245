//! The http source.
