//! The layers between a source and an engine, and resuming.
