//! The engine for one limit, through [`Engine`](crate::engine::Engine) alone.

mod findings;
mod slack;
mod stops;
mod support;
mod tables;
