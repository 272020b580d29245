//! The engine for one limit, with no objective or a cost of the axes: a [`Search`](crate::Search)
//! behind the [`Engine`](crate::engine::Engine) trait.

mod engine;
pub(crate) mod search;
pub(crate) mod strategy;
#[cfg(test)]
mod tests;
mod verdicts;

pub(crate) use engine::Single;
