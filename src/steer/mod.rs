//! Engines that wrap another, to change where it probes.
//!
//! Every engine takes answers that it did not ask for. So a wrapper may take back a probe and make
//! another in its place, and the answer still rests on the inner engine's proof alone.
//!
//! | wrapper | what it is for |
//! | --- | --- |
//! | [`challenged`] | tries to beat an optimum, and goes on where no directions fit |
//! | [`Tradeoff`] | traces a Pareto front, for the most expected hypervolume |
//! | [`Learner`] | learns the directions, and builds the inner engine anew when one changes |
//! | [`start`] | moves out from a safe cell by at most doubling |
//! | [`slow`] | visits each value of a slow axis once |
//! | `guide` | looks first where the boundary of an earlier group or run lay |

mod challenge;
mod directions;
mod guide;
mod hints;
mod redirect;
mod slow;
mod start;
mod tradeoff;

pub(crate) use challenge::challenged;
pub(crate) use directions::{Learner, learning_bound};
pub(crate) use guide::{alike, guided_bound, hinted};
pub(crate) use slow::slow;
pub(crate) use start::{start, start_bound};
pub(crate) use tradeoff::Tradeoff;
