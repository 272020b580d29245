//! Where along a line the verdict is thought to change.
//!
//! The unknown cells of a line are numbered from the end at which the climb starts. The *turn* is
//! how many of them share that end's verdict. Several hunches each give it a distribution, and
//! Bayes' rule weighs them, within a line and from one line to the next.

use std::ops::RangeInclusive;

use crate::knowledge::partition_point;
use crate::strategy::tuning::{
    EXACT_FAVOUR, LEAST_HUNCH, LEAST_MASS, LEAST_RATE, OUTSIDE_SPREADS, PRIOR_LINES, TRACKED_ERROR,
    TRACKED_LEAST,
};

#[derive(Clone, Copy, Debug)]
enum Hunch {
    /// No cell shares the verdict.
    None,
    /// Every cell does.
    All,
    Anywhere,
    /// Where an earlier line along this axis turned, as on the faces of a box.
    Again,
    /// About this many steps in.
    Near(f64),
    /// Within about this many steps of the first prediction.
    Predicted(f64),
    /// The same, but moving to each new prediction as the line's entries come in.
    Tracked(f64),
    /// Where a straight line through two entries leads, within this share of the way there.
    Secant(f64),
}

/// Each hunch and its weight before any line was searched.
const HUNCHES: [(Hunch, f64); 27] = {
    use Hunch::*;
    [
        (None, 3.0),
        (All, 9.0),
        (Anywhere, 8.0),
        (Again, 2.0),
        (Near(0.3), 0.5),
        (Near(1.5), 0.5),
        (Near(6.0), 0.5),
        (Near(30.0), 0.3),
        (Near(300.0), 0.3),
        (Predicted(0.02), 1.0),
        (Predicted(0.15), 1.0),
        (Predicted(0.5), 1.0),
        (Predicted(1.5), 1.0),
        (Predicted(5.0), 1.0),
        (Predicted(20.0), 0.5),
        (Predicted(100.0), 0.5),
        (Predicted(1000.0), 0.5),
        (Tracked(0.02), 2.0),
        (Tracked(0.15), 2.0),
        (Tracked(0.5), 2.0),
        (Tracked(1.5), 2.0),
        (Tracked(5.0), 2.0),
        (Tracked(30.0), 2.0),
        (Tracked(300.0), 2.0),
        (Tracked(f64::INFINITY), 4.0),
        (Secant(0.0), 2.0),
        (Secant(0.2), 2.0),
    ]
};

type Weights = [f64; HUNCHES.len()];

fn normalise(weights: &mut Weights) {
    let total: f64 = weights.iter().sum();
    weights.iter_mut().for_each(|weight| *weight /= total);
}

/// How often each hunch was right on earlier lines of one kind.
#[derive(Clone, Debug)]
pub(super) struct Experience {
    weights: Weights,
    lines: f64,
}

impl Default for Experience {
    fn default() -> Self {
        let mut weights = HUNCHES.map(|(_, weight)| weight);
        normalise(&mut weights);
        Self { weights, lines: 0.0 }
    }
}

impl Experience {
    pub(super) fn learn(&mut self, belief: &Belief) {
        self.lines += 1.0;
        let rate = (self.lines + PRIOR_LINES).recip().max(LEAST_RATE);
        for (weight, posterior) in self.weights.iter_mut().zip(belief.weights) {
            *weight = (*weight + (posterior - *weight) * rate).max(LEAST_HUNCH);
        }
    }
}

#[derive(Debug)]
pub(super) struct Belief {
    /// The turns that are still possible.
    pub(super) turns: RangeInclusive<u64>,
    cells: u64,
    weights: Weights,
    /// The turns that earlier lines suggest, in order.
    earlier: Vec<u64>,
    /// The turn is expected to be this number rounded up.
    predicted: Option<f64>,
    /// The latest prediction, and how many steps it lies from the nearest entry on the line.
    pub(super) tracked: Option<(f64, f64)>,
    /// The same for the secant.
    pub(super) secant: Option<(f64, f64)>,
}

impl Belief {
    pub(super) fn new(
        experience: &Experience,
        cells: u64,
        earlier: Vec<u64>,
        predicted: Option<f64>,
    ) -> Self {
        let mut weights = experience.weights;
        normalise(&mut weights);
        Self { turns: 0..=cells, cells, weights, earlier, predicted, tracked: None, secant: None }
    }

    /// Whether some cell has the starting verdict, and the model expects no further one to.
    pub(super) fn has_reached_prediction(&self) -> bool {
        let (least, latest) =
            (*self.turns.start(), self.tracked.map(|(turn, _)| turn).or(self.predicted));
        least > 0 && latest.is_none_or(|turn| turn <= least as f64)
    }

    /// For when the latest prediction comes from a model that fits its entries exactly.
    pub(super) fn favour_tracking(&mut self) {
        self.favour(|hunch| matches!(hunch, Hunch::Tracked(_)), EXACT_FAVOUR);
    }

    /// For when the line's entries lie on a straight line, as far as they tell.
    pub(super) fn favour_secant(&mut self, weight: f64) {
        self.favour(|hunch| matches!(hunch, Hunch::Secant(_)), weight);
    }

    fn favour(&mut self, family: fn(Hunch) -> bool, weight: f64) {
        if let Some(sharpest) = HUNCHES.iter().position(|&(hunch, _)| family(hunch)) {
            self.weights[sharpest] += weight;
        }
        normalise(&mut self.weights);
    }

    /// The chance, by one hunch and before any probe, that the turn is less than `turn`.
    fn before(&self, hunch: Hunch, turn: u64) -> f64 {
        if turn == 0 || turn > self.cells {
            return f64::from(turn != 0);
        }
        let last = (turn - 1) as f64;
        let uniform = turn as f64 / (self.cells as f64 + 1.0);
        // Heavy tails make a search gallop away from a wrong prediction.
        let around = |centre: f64, spread: f64| {
            let off = last
                - centre.clamp(
                    -OUTSIDE_SPREADS * spread - 1.0,
                    self.cells as f64 + OUTSIDE_SPREADS * spread,
                );
            0.5 + 0.5 * off / (off.abs() + spread)
        };
        match (hunch, self.predicted, self.tracked) {
            (Hunch::None, ..) => 1.0,
            (Hunch::All, ..) => 0.0,
            (Hunch::Again, ..) if !self.earlier.is_empty() => {
                self.earlier.partition_point(|&t| t < turn) as f64 / self.earlier.len() as f64
            }
            (Hunch::Near(steps), ..) => last / (last + steps),
            (Hunch::Tracked(spread), _, Some((centre, reach))) => {
                around(centre, spread.min(TRACKED_ERROR * reach + TRACKED_LEAST))
            }
            (Hunch::Predicted(spread) | Hunch::Tracked(spread), Some(centre), _)
                if spread.is_finite() =>
            {
                around(centre, spread)
            }
            (Hunch::Secant(share), ..) => self
                .secant
                .map_or(uniform, |(centre, reach)| around(centre, share * reach + TRACKED_LEAST)),
            _ => uniform,
        }
    }

    /// For each hunch, the chance that the turn is at most a given one, now.
    fn chances(&self) -> impl Fn(usize, u64) -> f64 {
        let (&least, &most) = (self.turns.start(), self.turns.end());
        let ends = HUNCHES.map(|(hunch, _)| {
            let low = self.before(hunch, least);
            (low, if most == self.cells { 1.0 } else { self.before(hunch, most + 1) } - low)
        });
        move |h, turn| match ends[h] {
            (low, mass) if mass > LEAST_MASS => (self.before(HUNCHES[h].0, turn + 1) - low) / mass,
            _ => ((turn - least) as f64 + 1.0) / ((most - least) as f64 + 1.0),
        }
    }

    /// The cell to probe: the one that halves the belief or, if one turn has more than the chance
    /// `bold`, the last cell before that turn. Also gives the chance that the turn is the least.
    pub(super) fn next(&self, bold: f64) -> (u64, f64) {
        let (&least, &most) = (self.turns.start(), self.turns.end());
        let chance = self.chances();
        let at_most = |turn: u64| -> f64 {
            self.weights.iter().enumerate().map(|(h, weight)| weight * chance(h, turn)).sum()
        };
        let at_least_turn = at_most(least);
        if at_least_turn >= 0.5 {
            return (least, at_least_turn);
        }
        // The median is most often at the prediction, so the search is narrowed there first.
        let guess = self.predicted.map_or(0, |turn| turn.ceil() as u64).clamp(least + 1, most);
        let turns = match at_most(guess - 1) < 0.5 {
            true if guess == most || at_most(guess) >= 0.5 => guess..guess,
            true => guess + 1..most,
            false => least + 1..guess - 1,
        };
        let median = partition_point(turns, |turn| at_most(turn) < 0.5);
        let (under, over) =
            (at_most(median - 1), if median < most { at_most(median) } else { 1.0 });
        let stop_short = median == most || over - under > bold || 0.5 - under < over - 0.5;
        (median - u64::from(stop_short), at_least_turn)
    }

    /// Takes in that the turn is, or is not, beyond `cell`.
    pub(super) fn narrow(&mut self, cell: u64, beyond: bool) {
        let mut weights = self.weights;
        let chance = self.chances();
        for (h, weight) in weights.iter_mut().enumerate() {
            let at_most = chance(h, cell).clamp(0.0, 1.0);
            *weight *= if beyond { 1.0 - at_most } else { at_most }.max(f64::EPSILON);
        }
        drop(chance);
        normalise(&mut weights);
        self.weights = weights;
        let (&least, &most) = (self.turns.start(), self.turns.end());
        self.turns = if beyond { cell + 1..=most } else { least..=cell };
    }
}
