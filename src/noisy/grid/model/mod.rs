//! A model of the chance of a pass on several axes, by Gaussian processes. It only predicts.
//!
//! It is a function of the sequence of draws: what it is asked changes nothing.

mod belief;
mod kernel;
mod link;
mod process;
mod surface;
mod tiles;

pub(super) use belief::Belief;
pub(super) use surface::Surface;
