//! `Study`, as a Rust program uses it.

mod allowed;
mod crashes;
mod detect;
mod errors;
mod groups;
mod pareto;
mod random_searches;
mod rules;
mod running;
mod since;
mod slow;
mod start;
mod support;
mod timing;
mod values;
