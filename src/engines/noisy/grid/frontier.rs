//! The anchors that settle the most cells for the draws that are left.
//!
//! A draw is given a price in cells. For one price, each anchor is moved to where it gains the
//! most. The price is then changed until the anchors take the draws that are left, or until they
//! would complete the search.

use fixedbitset::FixedBitSet;

use super::cover::{Anchor, AnchorCover};
use super::field::SpotField;
use super::plan::AnchorPlan;

/// The most prices that are tried. Each plan begins where the last one ended.
const ROUNDS: usize = 10;
/// The most by which the price changes in one round, and a change too small to matter.
const MOST_CHANGE: f64 = 2.5;
const LEAST_CHANGE: f64 = 1.15;
/// The draws of a plan fall about as this power of the price rises.
const ELASTICITY: f64 = 0.67;
/// The shares of the draws that are left between which a plan is accepted.
const ACCEPTED: std::ops::Range<f64> = 0.85..1.05;

pub(super) fn plan(field: &SpotField<'_>, earlier: &[Anchor], left: f64) -> AnchorPlan {
    let all = field.set(|_| true);
    let limits = 0..field.claims.drawn().len();
    // A pass is needed of each limit, but only where no other limit is going to fail.
    let wanted = |limit: usize| {
        field.set(|spot| spot.predictions[limit].is_some() && spot.predicted() != Some(false))
    };
    let mut sides: Vec<(Vec<_>, FixedBitSet)> = limits
        .map(|limit| (field.candidates(limit, true, &wanted(limit), left), wanted(limit)))
        .collect();
    sides.push((field.failing_candidates(&all, left), all.clone()));
    let mut covers: Vec<AnchorCover<'_>> = sides
        .iter()
        .map(|(candidates, wanted)| AnchorCover::new(candidates, wanted.clone(), earlier))
        .collect();

    let doomed = field.set(|spot| spot.predicted() == Some(false));
    let rest = |covers: &[AnchorCover<'_>]| {
        let uncovered: Vec<FixedBitSet> = covers.iter().map(AnchorCover::uncovered).collect();
        let (failing, passing) = uncovered.split_last().expect("the failing side is there");
        let is_open = |i: usize| doomed.contains(i) || passing.iter().any(|set| set.contains(i));
        failing.ones().filter(|&i| is_open(i)).collect::<FixedBitSet>()
    };
    let draws = |covers: &[AnchorCover<'_>]| covers.iter().map(AnchorCover::draws).sum::<f64>();
    // At the right price, the draws are worth about a third of what they leave unknown.
    let guess =
        if earlier.is_empty() { all.count_ones(..) / 4 } else { rest(&covers).count_ones(..) };
    let mut price = guess.max(1) as f64 / 3.0 / left.max(1.0);
    if field.is_about_complete(&rest(&covers)) {
        price *= left / draws(&covers).max(1.0);
    }
    let (mut best, mut most_change, mut was_rising) = (None, MOST_CHANGE, None);
    for _ in 0..ROUNDS {
        covers.iter_mut().for_each(|cover| cover.improve(price));
        let (share, rest) = (draws(&covers) / left, rest(&covers));
        let is_enough = field.is_about_complete(&rest);
        // Of plans that complete the search, the cheapest is best. Of others, the one that leaves
        // the least when the draws run out.
        let loss = match is_enough && share <= 1.0 {
            true => share - 2.0,
            false => rest.count_ones(..) as f64 + unreached(&ranked(&covers), left),
        };
        if best.as_ref().is_none_or(|(least, _)| loss < *least) {
            best = Some((loss, covers.clone()));
        }
        let is_rising = is_enough || share > 1.0;
        if was_rising.replace(is_rising) == Some(!is_rising) {
            most_change = most_change.sqrt();
        }
        if most_change < LEAST_CHANGE
            || (!is_enough
                && ACCEPTED.contains(&share)
                && best.as_ref().is_some_and(|b| b.0 < loss))
        {
            break;
        }
        price *= if is_enough {
            most_change
        } else {
            (share / ACCEPTED.start.midpoint(ACCEPTED.end))
                .powf(1.0 / ELASTICITY)
                .clamp(1.0 / most_change, most_change)
        };
    }

    let covers = best.map_or(covers, |(_, covers)| covers);
    let anchors = ranked(&covers);
    let rest = rest(&covers);
    let doubtful = field.set(|spot| spot.predicted().is_none());
    AnchorPlan {
        anchors: anchors.into_iter().map(|(anchor, _)| anchor.clone()).collect(),
        blur: doubtful.intersection_count(&rest) as f64 / rest.count_ones(..).max(1) as f64,
        is_about_complete: field.is_about_complete(&rest),
        rest,
    }
}

/// The anchors with the cells that each alone covers, those that cover most for each draw first.
fn ranked<'a>(covers: &[AnchorCover<'a>]) -> Vec<(&'a Anchor, usize)> {
    let mut anchors: Vec<_> = covers.iter().flat_map(AnchorCover::anchors).collect();
    let worth = |(anchor, cells): &(&Anchor, usize)| *cells as f64 / anchor.draws;
    anchors.sort_by(|a, b| worth(b).total_cmp(&worth(a)));
    anchors
}

/// The cells of the anchors that the draws would not reach.
fn unreached(anchors: &[(&Anchor, usize)], mut left: f64) -> f64 {
    let missed = |(anchor, cells): &(&Anchor, usize)| {
        left -= anchor.draws;
        *cells as f64 * (-left / anchor.draws).clamp(0.0, 1.0)
    };
    anchors.iter().map(missed).sum()
}
