//! The engine against brute force, and the probes that it takes.

mod arrays;
mod exact;

mod held_out;
mod problems;
mod simulator;
