//! The engine against brute force, and the probes that it takes.

mod arrays;
mod directions;
mod edge_cases;
mod exact;

mod held_out;
mod probes;
mod problems;
mod simulator;
