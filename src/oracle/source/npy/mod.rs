//! The npy source.
