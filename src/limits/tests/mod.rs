//! The engine against brute force, and the probes that it takes.

mod arrays;
mod exact;

mod problems;
mod simulator;
