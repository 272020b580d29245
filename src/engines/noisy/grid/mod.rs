//! Several axes. Draws are gathered at a few cells, the *anchors*, and each anchor that is proven
//! settles its whole cone.
//!
//! `wagers` alone decides what is claimed. `model` predicts, and the rest plans which anchors
//! settle the most for the draws that are left.

mod cheapest;
mod cover;
mod field;
mod frontier;
mod method;
mod model;
mod plan;
mod survey;
mod track;
mod wagers;

pub(super) use method::Anchored;
