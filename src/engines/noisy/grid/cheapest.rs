//! The anchors that bring the best cell and the lower bound closest for the draws that are left:
//! one cheap pass, and fails whose cones hold every cell below some cost.

use std::collections::BTreeMap;

use super::cover::{Anchor, AnchorCover, Candidate};
use super::field::{Spot, SpotField};
use super::plan::AnchorPlan;
use crate::engines::noisy::claims::Price;

/// A plan takes this share of the draws that are left. The bound rises only once every fail is
/// proven, so a plan that overran would lose much.
const PLANNED_SHARE: f64 = 0.8;
/// The last draws are planned in full, since they are enough for one short proof at most.
const LAST_DRAWS: f64 = 12.0;
/// The shares of a plan's draws that are tried for the fails.
const SHARES_FOR_FAILS: [f64; 3] = [0.9, 0.7, 0.45];
/// Until some cell surely passes, one is proven for this share of the draws that are left, or else
/// for this many times the fewest that any takes.
const FIRST_PASS_SHARE: f64 = 0.03;
const NEAR_QUICKEST: f64 = 1.2;
/// A search that may keep several unknown cells tries these shares first, in case they suffice.
const SMALLER_SHARES: [f64; 3] = [1.0 / 64.0, 1.0 / 16.0, 1.0 / 4.0];

/// A cell that may be proven to pass: its cost, its draws, and a claim for each limit in doubt.
type Pass = (f64, f64, Vec<Anchor>);

struct CheapestPlanner<'a> {
    field: &'a SpotField<'a>,
    price: &'a Price,
    /// The costs of the spots that matter, in order and each once, and then that of the best.
    levels: Vec<f64>,
    costs: Vec<f64>,
    passes: Vec<Pass>,
    fails: &'a [Candidate],
    earlier: &'a [Anchor],
    /// For some levels, the fails that rule out all that is cheaper.
    covers: BTreeMap<usize, Option<AnchorCover<'a>>>,
    most: f64,
}

pub(super) fn plan(
    field: &SpotField<'_>,
    price: &Price,
    earlier: &[Anchor],
    left: f64,
    within: u64,
) -> AnchorPlan {
    let most = (PLANNED_SHARE * left).max(left.min(LAST_DRAWS));
    let costs: Vec<f64> = field.spots.iter().map(|spot| price.of(&spot.cell)).collect();
    let best = field.claims.best_cost();
    let mattering = field.spots.iter().zip(&costs).filter(|(spot, _)| spot.line.is_some());
    let mut levels: Vec<f64> = mattering.map(|(_, &cost)| cost).collect();
    levels.sort_by(f64::total_cmp);
    levels.dedup();
    levels.push(best.unwrap_or(levels.last().map_or(0.0, |last| last.next_up())));
    let pass = |(spot, &cost): (&Spot, &f64)| {
        let limits = (0..spot.predictions.len()).filter(|&limit| spot.predictions[limit].is_some());
        let anchors: Vec<_> =
            limits.map(|limit| field.anchor(spot, limit, true)).collect::<Option<_>>()?;
        let draws = anchors.iter().map(|anchor| anchor.draws).fold(0.0, f64::max);
        best.is_none_or(|best| cost < best).then_some((cost, draws, anchors))
    };
    let passes = field.spots.iter().zip(&costs).filter_map(pass).collect();
    let fails = field.failing_candidates(&field.set(|_| true), most);
    let covers = BTreeMap::new();
    let mut planner = CheapestPlanner {
        field,
        price,
        levels,
        costs,
        passes,
        fails: &fails,
        earlier,
        covers,
        most,
    };

    let mut smaller =
        SMALLER_SHARES.iter().filter(|_| within > 1).map(|share| planner.plan(share * most));
    let mut plan =
        smaller.find(|plan| plan.is_about_complete).unwrap_or_else(|| planner.plan(most));
    if best.is_none() && !plan.is_about_complete {
        let quickest = planner.passes.iter().map(|pass| pass.1).fold(f64::INFINITY, f64::min);
        let first = planner.pass((FIRST_PASS_SHARE * left).max(NEAR_QUICKEST * quickest));
        plan.anchors.splice(0..0, first.into_iter().flat_map(|pass| pass.2.clone()));
    }
    plan
}

impl<'a> CheapestPlanner<'a> {
    /// The cheapest cell that is proven to pass in at most `most` draws.
    fn pass(&self, most: f64) -> Option<&Pass> {
        let affordable = self.passes.iter().filter(|pass| pass.1 <= most);
        affordable.min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)))
    }

    fn cover(&mut self, level: usize) -> Option<&AnchorCover<'a>> {
        let Self { field, price, fails, earlier, most, .. } = *self;
        let bound = self.levels[level];
        let cover = self.covers.entry(level).or_insert_with(|| {
            let wanted = field.set(|spot| price.of(&spot.cell) < bound);
            let starts = [earlier, &[]].map(|start| AnchorCover::new(fails, wanted.clone(), start));
            starts
                .into_iter()
                .filter_map(|cover| cover.complete(most))
                .min_by(|a, b| a.draws().total_cmp(&b.draws()))
        });
        cover.as_ref()
    }

    /// The highest level that is proven a lower bound in at most `most` draws.
    fn level(&mut self, most: f64) -> usize {
        let levels = 1..self.levels.len() as u64;
        let is_affordable =
            |level: u64| self.cover(level as usize).is_some_and(|c| c.draws() <= most);
        crate::order::partition_point(levels, is_affordable) as usize - 1
    }

    fn plan(&mut self, most: f64) -> AnchorPlan {
        let ceiling = self.levels[self.levels.len() - 1];
        let mut choices = Vec::new();
        for share in SHARES_FOR_FAILS.into_iter().chain([1.0]) {
            let level = self.level(share * most);
            let draws = self.cover(level).map_or(0.0, AnchorCover::draws);
            let pass = self.pass(most - draws);
            choices.push((
                level,
                pass.map_or(ceiling, |pass| pass.0),
                pass.map(|pass| pass.2.clone()),
            ));
        }
        let gap = |choice: &(usize, f64, _)| choice.1 - self.levels[choice.0];
        let (level, upper, pass) =
            choices.into_iter().min_by(|a, b| gap(a).total_cmp(&gap(b))).expect("shares are tried");
        let lower = self.levels[level];
        let fails = self.cover(level).into_iter().flat_map(AnchorCover::anchors);
        let mut anchors: Vec<Anchor> =
            fails.map(|(anchor, _)| anchor.clone()).chain(pass.into_iter().flatten()).collect();
        // The longest go first, so that the rest can make up for how they turn out.
        anchors.sort_by(|a, b| b.draws.total_cmp(&a.draws));

        let least = |holds: &dyn Fn(Option<bool>) -> bool| {
            let spots = self.field.spots.iter().zip(&self.costs);
            spots
                .filter(|(spot, _)| holds(spot.predicted()))
                .map(|(_, &cost)| cost)
                .fold(ceiling, f64::min)
        };
        let [may_pass, will_pass] =
            [least(&|verdict| verdict != Some(false)), least(&|verdict| verdict == Some(true))];
        let rest = self.field.set(|spot| (lower..upper).contains(&self.price.of(&spot.cell)));
        AnchorPlan {
            anchors,
            blur: if upper > lower { (will_pass - may_pass) / (upper - lower) } else { 0.0 },
            is_about_complete: self.field.is_about_complete(&rest),
            rest: self.field.set(|spot| (lower..=will_pass).contains(&self.price.of(&spot.cell))),
        }
    }
}
