//! What a planner hands back.

use fixedbitset::FixedBitSet;

use super::cover::Anchor;

/// What to do until the model changes.
pub(super) struct AnchorPlan {
    /// In the order in which to prove them.
    pub(super) anchors: Vec<Anchor>,
    /// The spots that they would leave open, among which exploring is of use.
    pub(super) rest: FixedBitSet,
    /// The share of what they leave that is due to the model's doubt, not to a lack of draws.
    pub(super) blur: f64,
    /// Whether proving them would about end the search.
    pub(super) is_about_complete: bool,
}
