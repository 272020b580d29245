//! The verdicts that are claimed, limit by limit, and what follows from them: edges, counts, the
//! cheapest cell, and whether the search is complete. Nothing here knows of chance.

mod boxes;
mod known;
mod part;
mod price;
mod summary;

pub(super) use known::{Claims, length};
pub(super) use part::LimitClaims;
pub(super) use price::Price;
