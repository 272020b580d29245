//! A probability distribution for the crossing of a line.
//!
//! The unknown cells of a line are numbered from the end at which its search starts. The *crossing*
//! is how many of them share that end's verdict. Its distribution is a mixture, whose components are
//! guesses such as "near the prediction" and "anywhere". Bayes' rule updates their weights with each
//! probe, and the weights at the end of one line go into the prior of the next.

use std::ops::RangeInclusive;

use crate::engines::threshold::strategy::model::RecentMean;
use crate::order::partition_point;

/// No component is given up: the right one then costs at most eleven probes to find again.
const LEAST_PRIOR: f64 = 0.0005;
/// A prediction far past a line's end counts as only this far, so it may still be wrong.
const OUTSIDE_SPREADS: f64 = 10.0;
/// A new prediction is taken to be off by this share of its distance from the nearest entry.
const TRACKED_ERROR: f64 = 0.3;
/// Even a prediction beside an entry is taken to be off by this many steps.
const TRACKED_LEAST: f64 = 0.02;
/// With less than this chance left, a component is lost to rounding, and bisects.
const LEAST_MASS: f64 = 1e-12;
/// The odds that are given to a prediction that fits its entries exactly.
const EXACT_FAVOUR: f64 = 2.0;

#[derive(Clone, Copy, Debug)]
enum Component {
    /// No cell shares the verdict.
    None,
    /// Every cell does.
    All,
    Anywhere,
    /// Where an earlier line along this axis crossed, as on the faces of a box.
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

/// Each component and its weight before any line was searched.
const COMPONENTS: [(Component, f64); 27] = {
    use Component::*;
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

type Weights = [f64; COMPONENTS.len()];

fn normalise(weights: &mut Weights) {
    let total: f64 = weights.iter().sum();
    weights.iter_mut().for_each(|weight| *weight /= total);
}

/// How often each component was right on earlier lines of one kind.
#[derive(Clone, Debug)]
pub(super) struct Prior([RecentMean; COMPONENTS.len()]);

impl Default for Prior {
    fn default() -> Self {
        let mut weights = COMPONENTS.map(|(_, weight)| weight);
        normalise(&mut weights);
        Self(weights.map(RecentMean::new))
    }
}

impl Prior {
    pub(super) fn learn(&mut self, posterior: &CrossingPosterior) {
        self.0.iter_mut().zip(posterior.weights).for_each(|(mean, weight)| mean.add(weight));
    }
}

#[derive(Debug)]
pub(super) struct CrossingPosterior {
    /// The crossings that are still possible.
    pub(super) crossings: RangeInclusive<u64>,
    cells: u64,
    weights: Weights,
    /// The crossings that earlier lines suggest, in order.
    earlier: Vec<u64>,
    /// The crossing is expected to be this number rounded up.
    predicted: Option<f64>,
    /// The latest prediction, and how many steps it lies from the nearest entry on the line.
    pub(super) tracked: Option<(f64, f64)>,
    /// The same for the secant.
    pub(super) secant: Option<(f64, f64)>,
}

impl CrossingPosterior {
    pub(super) fn new(
        prior: &Prior,
        cells: u64,
        earlier: Vec<u64>,
        predicted: Option<f64>,
    ) -> Self {
        let mut weights = prior.0.map(|mean| mean.value.max(LEAST_PRIOR));
        normalise(&mut weights);
        Self {
            crossings: 0..=cells,
            cells,
            weights,
            earlier,
            predicted,
            tracked: None,
            secant: None,
        }
    }

    /// Whether some cell has the starting verdict, and the model expects no further one to.
    pub(super) fn has_reached_prediction(&self) -> bool {
        let (least, latest) = (
            *self.crossings.start(),
            self.tracked.map(|(crossing, _)| crossing).or(self.predicted),
        );
        least > 0 && latest.is_none_or(|crossing| crossing <= least as f64)
    }

    /// For when the latest prediction comes from a model that fits its entries exactly.
    pub(super) fn favour_tracking(&mut self) {
        self.favour(|component| matches!(component, Component::Tracked(_)));
    }

    /// For when the line's entries lie on a straight line, as far as they tell.
    pub(super) fn favour_secant(&mut self) {
        self.favour(|component| matches!(component, Component::Secant(_)));
    }

    fn favour(&mut self, family: fn(Component) -> bool) {
        if let Some(sharpest) = COMPONENTS.iter().position(|&(component, _)| family(component)) {
            self.weights[sharpest] += EXACT_FAVOUR;
        }
        normalise(&mut self.weights);
    }

    /// The chance, by one component and before any probe, that the crossing is less than `crossing`.
    fn before(&self, component: Component, crossing: u64) -> f64 {
        if crossing == 0 || crossing > self.cells {
            return f64::from(crossing != 0);
        }
        let last = (crossing - 1) as f64;
        let uniform = crossing as f64 / (self.cells as f64 + 1.0);
        // Heavy tails make a search gallop away from a wrong prediction.
        let around = |centre: f64, spread: f64| {
            let off = last
                - centre.clamp(
                    -OUTSIDE_SPREADS * spread - 1.0,
                    self.cells as f64 + OUTSIDE_SPREADS * spread,
                );
            0.5 + 0.5 * off / (off.abs() + spread)
        };
        match (component, self.predicted, self.tracked) {
            (Component::None, ..) => 1.0,
            (Component::All, ..) => 0.0,
            (Component::Again, ..) if !self.earlier.is_empty() => {
                self.earlier.partition_point(|&t| t < crossing) as f64 / self.earlier.len() as f64
            }
            (Component::Near(steps), ..) => last / (last + steps),
            (Component::Tracked(spread), _, Some((centre, reach))) => {
                around(centre, spread.min(TRACKED_ERROR * reach + TRACKED_LEAST))
            }
            (Component::Predicted(spread) | Component::Tracked(spread), Some(centre), _)
                if spread.is_finite() =>
            {
                around(centre, spread)
            }
            (Component::Secant(share), ..) => self
                .secant
                .map_or(uniform, |(centre, reach)| around(centre, share * reach + TRACKED_LEAST)),
            _ => uniform,
        }
    }

    /// For each component, the chance that the crossing is at most a given one, now.
    fn chances(&self) -> impl Fn(usize, u64) -> f64 {
        let (&least, &most) = (self.crossings.start(), self.crossings.end());
        let ends = COMPONENTS.map(|(component, _)| {
            let low = self.before(component, least);
            (low, if most == self.cells { 1.0 } else { self.before(component, most + 1) } - low)
        });
        move |h, crossing| match ends[h] {
            (low, mass) if mass > LEAST_MASS => {
                (self.before(COMPONENTS[h].0, crossing + 1) - low) / mass
            }
            _ => ((crossing - least) as f64 + 1.0) / ((most - least) as f64 + 1.0),
        }
    }

    /// The cell whose verdict best halves the posterior, and whether the least crossing that is still
    /// possible is likelier than not. With `wants_edge`, a likely crossing is probed on its near side.
    pub(super) fn next(&self, wants_edge: bool) -> (u64, bool) {
        let (&least, &most) = (self.crossings.start(), self.crossings.end());
        let chance = self.chances();
        let at_most = |crossing: u64| -> f64 {
            self.weights.iter().enumerate().map(|(h, weight)| weight * chance(h, crossing)).sum()
        };
        if at_most(least) >= 0.5 {
            return (least, true);
        }
        // The median is most often at the prediction, so the search is narrowed there first.
        let guess =
            self.predicted.map_or(0, |crossing| crossing.ceil() as u64).clamp(least + 1, most);
        let crossings = match at_most(guess - 1) < 0.5 {
            true if guess == most || at_most(guess) >= 0.5 => guess..guess,
            true => guess + 1..most,
            false => least + 1..guess - 1,
        };
        let median = partition_point(crossings, |crossing| at_most(crossing) < 0.5);
        let (under, over) =
            (at_most(median - 1), if median < most { at_most(median) } else { 1.0 });
        let stop_short =
            median == most || (wants_edge && over - under > 0.5) || 0.5 - under < over - 0.5;
        (median - u64::from(stop_short), false)
    }

    /// Takes in that the crossing is, or is not, beyond `cell`.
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
        let (&least, &most) = (self.crossings.start(), self.crossings.end());
        self.crossings = if beyond { cell + 1..=most } else { least..=cell };
    }
}
