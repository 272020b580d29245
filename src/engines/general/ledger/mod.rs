//! The answers of one search, and what each limit makes of them.

mod cones;
mod conflict;
mod criterion;
mod open;
mod orientation;
mod record;
mod slack;
mod state;

pub(super) use cones::Cones;
pub(super) use criterion::Criterion;
pub(super) use open::lone;
pub(super) use orientation::{Orientation, Way};
pub(super) use state::Ledger;
