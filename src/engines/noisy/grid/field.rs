//! The unknown cells that a plan looks at, and what is believed of them. On a large grid they are
//! an even sample.

use std::collections::BTreeMap;

use fixedbitset::FixedBitSet;

use super::cover::{Anchor, Candidate};
use super::model::Prediction;
use super::survey::survey;
use super::track::GridTrack;
use super::wagers::MOST_DOUBT;
use crate::engines::noisy::claims::{Claims, LimitClaims};
use crate::engines::noisy::method::DrawContext;
use crate::order::{Cell, ConeIndex};

/// A plan may leave lines too wide by this share on average. A later plan narrows those alone.
const EXCESS_SHARE: f64 = 0.03;
/// The cells to explore that one plan names.
const MOST_EXPLORED: usize = 24;

pub(super) struct Spot {
    pub(super) cell: Cell,
    /// If it is part of the sample and its line has too many unknown cells, the number of that line.
    pub(super) line: Option<usize>,
    /// For each limit, what is believed, unless the verdict is sure.
    pub(super) predictions: Vec<Option<Prediction>>,
    pub(super) is_barred: bool,
}

impl Spot {
    /// The verdict, if the model has little doubt of it.
    pub(super) fn predicted(&self) -> Option<bool> {
        let mut predictions = self.predictions.iter().flatten();
        if predictions
            .clone()
            .any(|prediction| !prediction.bet.passes && prediction.doubt <= MOST_DOUBT)
        {
            return Some(false);
        }
        predictions.all(|prediction| prediction.doubt <= MOST_DOUBT).then_some(true)
    }
}

pub(super) struct SpotField<'a> {
    pub(super) claims: &'a Claims,
    tracks: &'a [GridTrack],
    pub(super) spots: Vec<Spot>,
    /// The cells of a line that each spot of the sample stands for.
    stride: f64,
    within: f64,
    index: ConeIndex,
}

impl<'a> SpotField<'a> {
    pub(super) fn new(
        claims: &'a Claims,
        tracks: &'a [GridTrack],
        outlook: &DrawContext<'_>,
        earlier: &[Anchor],
        draws: u64,
    ) -> Self {
        let (cells, stride) = survey(claims, outlook.within, earlier, draws);
        let spot = |(cell, line): (Cell, Option<usize>)| {
            let prediction = |(part, track): (&LimitClaims, &GridTrack)| {
                part.verdict(&cell).is_none().then(|| track.surface.prediction(&cell))
            };
            let predictions = claims.drawn().iter().zip(tracks).map(prediction).collect();
            Spot { is_barred: outlook.skips.bars(&cell), cell, line, predictions }
        };
        let spots: Vec<Spot> = cells.into_iter().map(spot).collect();
        let cells: Vec<_> = spots.iter().map(|spot| &spot.cell[..]).collect();
        let index = ConeIndex::new(claims.shape().len(), &cells);
        Self { claims, tracks, spots, stride, within: outlook.within as f64, index }
    }

    /// The spots that matter and that `holds` accepts.
    pub(super) fn set(&self, holds: impl Fn(&Spot) -> bool) -> FixedBitSet {
        let is_member = |&i: &usize| self.spots[i].line.is_some() && holds(&self.spots[i]);
        (0..self.spots.len()).filter(is_member).collect()
    }

    /// The claim of one limit's verdict at a spot, if it can be proven.
    pub(super) fn anchor(&self, spot: &Spot, limit: usize, passes: bool) -> Option<Anchor> {
        let prediction = spot.predictions[limit]
            .as_ref()
            .filter(|b| b.bet.passes == passes && !spot.is_barred)?;
        let anchor = Anchor { cell: spot.cell.clone(), limit, passes, draws: 0.0 };
        Some(Anchor {
            draws: self.tracks[limit].draws(self.claims, &anchor, prediction)?,
            ..anchor
        })
    }

    /// The claims of one limit's verdict that take at most `most` draws, and settle a wanted spot.
    pub(super) fn candidates(
        &self,
        limit: usize,
        passes: bool,
        wanted: &FixedBitSet,
        most: f64,
    ) -> Vec<Candidate> {
        let orientation = self.claims.drawn()[limit].orientation();
        let candidate = |spot: &Spot| {
            let anchor = self.anchor(spot, limit, passes).filter(|anchor| anchor.draws <= most)?;
            let cone = self.index.cone(wanted, orientation, &spot.cell, passes);
            (!cone.is_empty()).then_some(Candidate { anchor, cone })
        };
        self.spots.iter().filter_map(candidate).collect()
    }

    /// The claims that some limit fails.
    pub(super) fn failing_candidates(&self, wanted: &FixedBitSet, most: f64) -> Vec<Candidate> {
        (0..self.tracks.len())
            .flat_map(|limit| self.candidates(limit, false, wanted, most))
            .collect()
    }

    /// Whether the search would be about complete if only these spots stayed unknown.
    pub(super) fn is_about_complete(&self, rest: &FixedBitSet) -> bool {
        let mut widths = BTreeMap::new();
        for (i, spot) in self.spots.iter().enumerate() {
            if let Some(line) = spot.line {
                *widths.entry(line).or_insert(0.0) +=
                    if rest.contains(i) { self.stride } else { 0.0 };
            }
        }
        let excess: f64 = widths.values().map(|width| (width - self.within).max(0.0)).sum();
        excess <= EXCESS_SHARE * self.within * widths.len() as f64
    }

    /// Of these spots, those at which draws would teach the model the most, far from each other.
    pub(super) fn telling(&self, among: &FixedBitSet) -> Vec<Cell> {
        let worth = |spot: &Spot| {
            let each = spot
                .predictions
                .iter()
                .flatten()
                .map(|b| b.doubt.min(0.5).sqrt() * b.blur.powi(2).ln_1p());
            each.fold(0.0, f64::max)
        };
        let spots =
            self.spots.iter().enumerate().filter(|(i, spot)| among.contains(*i) && !spot.is_barred);
        let mut spots: Vec<_> = spots.map(|(_, spot)| (&spot.cell, worth(spot), 1.0_f64)).collect();
        let mut cells = Vec::new();
        while cells.len() < MOST_EXPLORED
            && let Some(at) = (0..spots.len())
                .max_by(|&a, &b| (spots[a].1 * spots[a].2).total_cmp(&(spots[b].1 * spots[b].2)))
        {
            let cell = spots.swap_remove(at).0;
            for (other, _, distance) in &mut spots {
                let steps = cell.iter().zip(*other).zip(self.claims.shape());
                *distance =
                    distance.min(steps.map(|((a, b), &n)| a.abs_diff(*b) as f64 / n as f64).sum());
            }
            cells.push(cell.clone());
        }
        cells
    }
}
