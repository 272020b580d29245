//! One limit's model and wagers.

use super::cover::Anchor;
use super::model::{ChanceSurface, Prediction};
use super::wagers::Wagers;
use crate::engines::noisy::claims::Claims;

pub(super) struct GridTrack {
    pub(super) surface: ChanceSurface,
    pub(super) wagers: Wagers,
}

impl GridTrack {
    /// About how many more draws prove a verdict, if bets would be made on it.
    pub(super) fn draws(
        &self,
        claims: &Claims,
        anchor: &Anchor,
        prediction: &Prediction,
    ) -> Option<f64> {
        let Anchor { cell, limit, passes, .. } = anchor;
        let part = &claims.drawn()[*limit];
        if prediction.bet.passes != *passes || part.verdict(cell).is_some() {
            return None;
        }
        let need = self.wagers.need(part, cell, *passes, prediction.doubt)?;
        Some(prediction.draws(need)).filter(|draws| draws.is_finite())
    }
}
