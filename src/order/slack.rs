//! The rules of slack: what is still sure if entries may be out of order by so much.
//!
//! An entry that is further than the slack from the bound is *firm*, and settles its cone. One that
//! is nearer settles only its own cell.

use super::disorder::{Disorders, Inversion};
use super::relation::{EXACT_FLOATS, Relation};

/// The relative error that reading three decimals and subtracting them can add up to.
const ROUNDING: f64 = 4.0 * f64::EPSILON;
/// A disorder within this share of a slack is taken to equal it, since its size is rounded.
const DISORDER_ROUNDING: f64 = 1e-6;
/// Few of a search's probes lie in one another's cone, and they show a small part of a source's
/// disorder. So doubt reaches this many times as far as what they show.
const DOUBTED_DISORDERS: f64 = 2.0;
/// A learnt slack over this share of the entries' range is no wiggle: there is no trend left.
const TRENDLESS_SHARE: f64 = 0.5;
/// That ends the search once so many probes settle only themselves. A small grid is probed whole.
pub(crate) const TRENDLESS_PROBES: usize = 32;

/// How far entries may be out of order, as the user asks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Slack {
    None,
    Stated(f64),
    /// This share of the value, below 1.
    Share(f64),
    /// About as far as the probes show.
    Auto,
}

/// The slack that a search applies now. Every comparison with a slack is one of its methods.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SlackInForce {
    pub(crate) asked: Slack,
    size: f64,
}

impl SlackInForce {
    pub(crate) fn new(asked: Slack) -> Self {
        let size = match asked {
            Slack::Stated(size) => size,
            Slack::None | Slack::Share(_) | Slack::Auto => 0.0,
        };
        Self { asked, size }
    }

    /// The slack at this bound. A share is taken of the greatest entry that could still reach it.
    pub(crate) fn at(self, bound: f64) -> Self {
        match self.asked {
            Slack::Share(share) if bound.is_finite() => {
                Self { size: bound.abs() * share / (1.0 - share), ..self }
            }
            _ => self,
        }
    }

    pub(crate) fn is_learnt(self) -> bool {
        self.asked == Slack::Auto
    }

    /// Whether every entry settles its cone.
    pub(crate) fn is_zero(self) -> bool {
        self.size == 0.0
    }

    /// Its size for a report, if any was asked for.
    pub(crate) fn reported(self) -> Option<f64> {
        (self.asked != Slack::None).then_some(self.size)
    }

    /// Sets a learnt slack to what the entries now call for. Returns whether that changed it.
    pub(crate) fn learn(&mut self, size: f64) -> bool {
        self.is_learnt() && std::mem::replace(&mut self.size, size) != size
    }

    /// `value`, moved up by so many slacks.
    pub(crate) fn shift(self, value: f64, slacks: f64) -> f64 {
        value + slacks * self.size
    }

    /// Whether an entry's verdict holds for its whole cone. So it does for an entry that is no
    /// number, and never by the luck of rounding.
    pub(crate) fn settles_cone(self, relation: Relation, entry: f64, bound: f64) -> bool {
        let (margin, slack) = (relation.margin(entry, bound), self.size);
        if slack == 0.0 || !margin.is_finite() {
            return true;
        }
        let is_whole = |x: f64| x.fract() == 0.0 && x.abs() < EXACT_FLOATS;
        if [entry, bound, slack].into_iter().all(is_whole) && margin.abs() == slack {
            // The cone may reach the bound itself, which has a verdict of its own.
            return (margin > 0.0) != relation.is_strict();
        }
        margin.abs() > slack + ROUNDING * entry.abs().max(bound.abs()).max(slack)
    }

    /// Whether a disorder is larger, by more than subtracting two decimals may be off.
    fn is_exceeded_by(self, disorder: &Inversion, among: &Disorders) -> bool {
        let size = match self.asked {
            Slack::Share(share) => self.size.max(share * among.magnitude(disorder)),
            Slack::None | Slack::Stated(_) | Slack::Auto => self.size,
        };
        disorder.size > size * (1.0 + DISORDER_ROUNDING)
    }

    /// The disorder near the bound that it does not allow for, and the wider slack with which
    /// inferred cells are beyond doubt.
    pub(crate) fn doubt(self, disorders: &Disorders) -> Option<(Inversion, Self)> {
        let near = disorders.near().filter(|near| self.is_exceeded_by(near, disorders))?;
        Some((near, Self { size: DOUBTED_DISORDERS * near.size, ..self }))
    }

    /// Where every probe has one verdict, with these `margins`: a disorder that is larger than the
    /// least of them, and so shows that some cell could well have the other verdict.
    pub(crate) fn belies_sole_verdict(
        self,
        disorders: &Disorders,
        margins: impl Iterator<Item = f64>,
    ) -> Option<Inversion> {
        let nearest = margins.map(f64::abs).fold(f64::INFINITY, f64::min);
        let largest = disorders.largest().filter(|_| !self.is_learnt())?;
        (largest.size > nearest && self.is_exceeded_by(&largest, disorders)).then_some(largest)
    }

    /// The disorder that made a learnt slack so wide that the search would come to probe every
    /// cell, as a wrong direction does. So many probes are `coneless`: they settle only themselves.
    pub(crate) fn hides_trend(
        self,
        disorders: &Disorders,
        coneless: impl FnOnce() -> usize,
    ) -> Option<Inversion> {
        let is_wide = self.is_learnt() && self.size > TRENDLESS_SHARE * disorders.range();
        disorders.near().filter(|_| is_wide && coneless() >= TRENDLESS_PROBES)
    }
}

/// A key that sorts a probe, in mirrored indexes, after all others in the cone of its verdict.
pub(crate) fn after_its_cone(cell: &[u64], passes: bool) -> i128 {
    let height: i128 = cell.iter().map(|&index| i128::from(index)).sum();
    if passes { -height } else { height }
}

#[cfg(test)]
mod tests {
    use super::Relation::*;
    use super::*;

    fn settles(relation: Relation, entry: f64, bound: f64, slack: f64) -> bool {
        SlackInForce::new(Slack::Stated(slack)).settles_cone(relation, entry, bound)
    }

    #[test]
    fn an_entry_one_slack_away_settles_its_cone_if_the_bound_has_its_verdict() {
        let settles = |entry| [Below, AtMost, AtLeast, Above].map(|r| settles(r, entry, 5.0, 2.0));
        assert_eq!(settles(7.0), [true, false, true, false]);
        assert_eq!(settles(3.0), [false, true, false, true]);
        assert_eq!([settles(6.0), settles(8.0)], [[false; 4], [true; 4]]);
    }

    #[test]
    fn rounding_settles_nothing() {
        // As floats, 0.92 - 0.91 is more than 0.01.
        assert!(!settles(AtLeast, 0.91, 0.92, 0.01));
        assert!(settles(AtLeast, 0.909, 0.92, 0.01));
        assert!(!settles(AtLeast, 1e18 + 128.0, 1e18, 100.0));
    }
}
