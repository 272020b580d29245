//! Keeping the fits for steps and for kinks, which see the whole grid, up to date.

use std::sync::Arc;

use super::{Coordinates, kinks::Pieces, steps::sum_of_terms, surface::EntryFn};
use crate::order::Knowledge;

/// The latest probes that are fitted: more cost time, and seldom add a piece or a step.
const WINDOW: usize = 160;
/// After each so many updates that were of no use, they come half as often.
const PATIENCE: usize = 32;
/// Pieces that give this share of the entries are *exact*: the rest may lie on one more piece.
const EXACT_SHARE: f64 = 0.8;

pub(super) struct GlobalFits {
    /// Each fit, and whether it is exact.
    pub(super) fits: [Option<(EntryFn, bool)>; 2],
    /// By how much each missed the last two entries.
    pub(super) misses: [[f64; 2]; 2],
    pub(super) in_vain: usize,
    pieces: [Pieces; 2],
    seen: usize,
}

impl GlobalFits {
    pub(super) fn new(target: f64) -> Self {
        let (pieces, misses) = (Pieces::both_sides(target), [[f64::MAX; 2]; 2]);
        Self { fits: [None, None], misses, in_vain: 0, pieces, seen: 0 }
    }

    /// `sign` makes the entries rise.
    pub(super) fn update(&mut self, known: &Knowledge, systems: [Arc<Coordinates>; 2], sign: f64) {
        if known.len() < self.seen + (1 << (self.in_vain / PATIENCE)) {
            return;
        }
        let latest = (0..known.len()).rev().map(|id| (known.cell(id), sign * known.value(id)));
        let latest: Vec<_> = latest.take(WINDOW).filter(|probe| probe.1.is_finite()).collect();
        for &(cell, entry) in latest.iter().take(2.min(known.len() - self.seen)).rev() {
            for (fit, misses) in self.fits.iter().zip(&mut self.misses) {
                let miss = fit.as_ref().map_or(f64::MAX, |fit| (fit.0(cell) - entry).abs());
                *misses = [misses[1], miss.min(f64::MAX)];
            }
        }
        let point = move |cell: &[u64]| [0, 1].map(|system| systems[system].point(cell));
        let located: Vec<_> = latest.iter().map(|&(cell, entry)| (point(cell), entry)).collect();
        let mut rng = fastrand::Rng::with_seed(known.len() as u64);
        let scores = self.pieces.each_mut().map(|pieces| pieces.refit(&located, &mut rng));
        let side = usize::from(scores[1].0 < scores[0].0);
        let (pieces, is_exact) = (self.pieces[side].clone(), scores[side].1 >= EXACT_SHARE);
        self.fits[0] = sum_of_terms(known.shape(), &latest).map(|sum| (sum, true));
        self.fits[1] = Some((Arc::new(move |cell| pieces.predict(&point(cell))), is_exact));
        (self.seen, self.in_vain) = (known.len(), self.in_vain + 1);
    }
}
