//! What the model predicts of one cell.

use super::link::Link;
use crate::engines::noisy::bet::{Bet, Terms};
use crate::engines::noisy::sample::PassCount;
use crate::numeric::normal_density;

/// The hidden values that are considered, and the standard deviations between neighbours.
const NODES: usize = 19;
const SPACING: f64 = 0.35;
/// An anchor is given up after about this many times the draws that it was expected to take.
const PATIENCE: f64 = 2.5;
/// The least chance of either verdict that fresh draws are weighed with, so that one accident does
/// not overturn the model.
const ACCIDENT: f64 = 0.002;

#[derive(Clone, Debug)]
pub(in crate::engines::noisy::grid) struct Prediction {
    /// Chances of a pass, each after its weight. The last is for a model that is simply wrong.
    nodes: [(f64, f64); NODES + 1],
    pub(in crate::engines::noisy::grid) bet: Bet,
    /// The chance that the bet is on the wrong verdict.
    pub(in crate::engines::noisy::grid) doubt: f64,
    /// The standard deviation of the hidden value, in those of one draw.
    pub(in crate::engines::noisy::grid) blur: f64,
    pub(in crate::engines::noisy::grid) chance: f64,
}

impl Prediction {
    /// From the model's mean and deviation, the cell's draws that it has not heard, and all of them.
    pub(super) fn new(
        (mean, sd): (f64, f64),
        link: &Link,
        [fresh, all]: [PassCount; 2],
        terms: Terms,
    ) -> Self {
        let mut nodes: [(f64, f64); NODES + 1] = std::array::from_fn(|node| {
            let z = (node as f64 - (NODES / 2) as f64) * SPACING;
            (if node < NODES { normal_density(z) } else { 0.0 }, link.chance(mean + z * sd))
        });
        if fresh.draws > 0 {
            let floor = ACCIDENT * terms.rate.min(1.0 - terms.rate);
            let fits =
                nodes.map(|(_, chance)| fresh.log_likelihood(chance.clamp(floor, 1.0 - floor)));
            let best = fits[..NODES].iter().copied().fold(f64::NEG_INFINITY, f64::max);
            nodes[..NODES]
                .iter_mut()
                .zip(fits)
                .for_each(|(node, fit)| node.0 *= (fit - best).exp());
        }
        let total: f64 = nodes.iter().map(|node| node.0).sum();
        let wrong =
            all.chance_model_is_wrong(nodes.iter().map(|(w, chance)| w * chance / total).sum());
        nodes.iter_mut().for_each(|node| node.0 *= (1.0 - wrong) / total);
        nodes[NODES] = (wrong, all.share());

        let chance = nodes.iter().map(|(weight, chance)| weight * chance).sum();
        let bet = terms.bet(chance);
        let doubt =
            nodes.iter().filter(|node| (node.1 > terms.rate) != bet.passes).map(|n| n.0).sum();
        Self { nodes, bet, doubt, blur: sd / link.unit(), chance }
    }

    /// About how many draws win `need`, with those that are wasted on cells that are given up.
    pub(in crate::engines::noisy::grid) fn draws(&self, need: f64) -> f64 {
        let limit = PATIENCE * self.bet.draws(need, self.chance);
        let (mut spent, mut success) = (0.0, 0.0);
        for &(weight, chance) in self.nodes.iter().filter(|node| node.0 > 0.0) {
            let draws = self.bet.draws(need, chance);
            spent += weight * draws.min(limit);
            success += weight * (limit / draws).min(1.0);
        }
        // A failure wastes its draws, and its loss then slows other proofs: it counts twice.
        if success > 0.0 { spent / (success * success) } else { f64::INFINITY }
    }
}
