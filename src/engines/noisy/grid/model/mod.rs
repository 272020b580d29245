//! A model of the chance of a pass on several axes, by Gaussian processes. It only predicts.
//!
//! It is a function of the sequence of draws: what it is asked changes nothing.

mod kernel;
mod link;
mod prediction;
mod process;
mod surface;
mod tiles;

pub(super) use prediction::Prediction;
pub(super) use surface::ChanceSurface;
