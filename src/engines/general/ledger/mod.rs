//! The answers of one search, and what each limit makes of them.

mod conflict;
mod criterion;
mod front;
mod open;
mod record;
mod slack;
mod state;

pub(super) use criterion::Criterion;
pub(super) use state::Ledger;
