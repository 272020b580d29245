//! Entries as the least or the greatest of several pieces, each a plane or a power law.
//!
//! As in RANSAC, a new piece is laid through a few probes that are ill explained. It is kept if it
//! lowers a cost: the logarithms of the errors, and a price for each term.

use fastrand::Rng;

use crate::numeric::{Symmetric, add_scaled, dot, median};

/// The pieces that are tried in one fit: about a millisecond's work.
const TRIES: usize = 60;
/// An error under this share of an entry's margin is as good as none.
const EXACT: f64 = 0.003;
/// A term costs half of what it gains by making one probe exact.
const TERM_PRICE: f64 = 2.9;
/// An error counts this many times if no further piece could mend it.
const PAST_MENDING: f64 = 3.0;
/// The chance that a well explained probe may be drawn too, since it may lie on two pieces.
const REDRAWN: f64 = 0.05;

/// A probe's plain and logarithmic coordinates, and its entry.
type Located = ([Vec<f64>; 2], f64);

/// Whether it is a power law, its height, and its slopes.
#[derive(Clone)]
struct Piece(bool, f64, Vec<f64>);

#[derive(Clone)]
pub(super) struct Pieces {
    /// One for the least of the pieces, and minus one for the greatest.
    side: f64,
    target: f64,
    pieces: Vec<Piece>,
}

impl Pieces {
    pub(super) fn both_sides(target: f64) -> [Self; 2] {
        [1.0, -1.0].map(|side| Self { side, target, pieces: Vec::new() })
    }

    fn at(&self, Piece(is_log, height, slopes): &Piece, point: &[Vec<f64>; 2]) -> f64 {
        let x = height + dot(slopes, &point[usize::from(*is_log)]);
        self.side * if *is_log { self.target * (self.target.signum() * x).exp() } else { x }
    }

    pub(super) fn predict(&self, point: &[Vec<f64>; 2]) -> f64 {
        self.side * self.pieces.iter().map(|p| self.at(p, point)).fold(f64::INFINITY, f64::min)
    }

    /// Suits the pieces to probes that come latest first. Gives the cost, and the share that is exact.
    pub(super) fn refit(&mut self, probes: &[Located], rng: &mut Rng) -> (f64, f64) {
        let margin = |probe: &Located| (probe.1 - self.target).abs();
        let unit = median(&mut Vec::from_iter(probes.iter().map(margin))).unwrap_or(0.0);
        let with_errors = |piece: Piece| {
            let error =
                |p: &Located| (self.at(&piece, &p.0) - self.side * p.1) / (margin(p) + unit);
            (Vec::from_iter(probes.iter().map(error)), piece)
        };
        let judge = |pieces: &mut dyn Iterator<Item = &(Vec<f64>, Piece)>| {
            let (mut errors, mut terms) = (vec![1.0_f64; probes.len()], 0);
            for (own, Piece(_, _, slopes)) in pieces {
                errors.iter_mut().zip(own).for_each(|(error, own)| *error = error.min(*own));
                terms += 1 + slopes.iter().filter(|&&slope| slope > 0.0).count();
            }
            errors.iter_mut().for_each(|e| *e = e.max(-PAST_MENDING * e.max(-1.0)));
            let logs =
                errors.chunks(32).map(|some| some.iter().fold(1.0, |p, e| p * (e + EXACT)).ln());
            (logs.sum::<f64>() + TERM_PRICE * terms as f64, errors)
        };
        let mut kept: Vec<_> = self.pieces.iter().cloned().map(with_errors).collect();
        let mut best = judge(&mut kept.iter());
        for _ in 0..TRIES {
            let new = self.propose(probes, &best.1, rng).map(with_errors);
            let swap = |out| kept.iter().take(out).chain(kept.iter().skip(out + 1)).chain(&new);
            let swaps = (0..=kept.len()).map(|out| (judge(&mut swap(out)), out));
            let least = swaps.min_by(|a, b| a.0.0.total_cmp(&b.0.0));
            if let Some((judged, out)) = least.filter(|(judged, _)| judged.0 < best.0) {
                (best, kept) = (judged, swap(out).cloned().collect());
            }
        }
        self.pieces = kept.into_iter().map(|(_, piece)| piece).collect();
        (best.0, best.1.iter().filter(|&&error| error < EXACT).count() as f64 / probes.len() as f64)
    }

    /// A rising piece in some of the axes, through probes that are mostly recent and ill explained.
    fn propose(&self, probes: &[Located], errors: &[f64], rng: &mut Rng) -> Option<Piece> {
        let (is_log, dims) = (rng.bool(), probes.first()?.0[0].len());
        let count = rng.u64(1..=dims as u64) as usize;
        let axes = rng.choose_multiple(0..dims, count);
        let is_ill = |&i: &usize| errors[i] > EXACT || rng.f64() < REDRAWN;
        let mut ill: Vec<usize> = (0..probes.len()).filter(is_ill).collect();
        let mut draw = || {
            let at = (ill.len() as f64 * rng.f64().powi(2)) as usize;
            let (point, entry) = &probes[(at < ill.len()).then(|| ill.remove(at))?];
            let logarithm = self.target.signum() * (entry / self.target).ln();
            Some(if is_log { (&point[1], logarithm) } else { (&point[0], *entry) })
        };
        let ((origin, height), mut slopes) = (draw()?, vec![0.0; dims]);
        let (mut gram, mut moments) = (Symmetric::new(count, |_, _| 0.0), vec![0.0; count]);
        for _ in 0..count {
            let (point, entry) = draw()?;
            let row: Vec<f64> = axes.iter().map(|&k| point[k] - origin[k]).collect();
            gram.add_outer(1.0, &row);
            add_scaled(&mut moments, entry - height, &row);
        }
        for (&k, slope) in axes.iter().zip(gram.cholesky().solve(moments)) {
            slopes[k] = (slope > 0.0 && slope.is_finite()).then_some(slope)?;
        }
        Some(Piece(is_log, height - dot(origin, &slopes), slopes))
    }
}
