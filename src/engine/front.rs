//! The Pareto front of some answers.

use super::{CostPair, Objective, Question, Seen};

/// The passes that no other beats on both objectives. Of those that tie on both, it has the first.
#[derive(Clone, Default)]
pub(crate) struct ParetoFront {
    /// From the best on the first objective to the best on the second.
    pub(crate) cells: Vec<Seen>,
    pub(crate) costs: Vec<CostPair>,
    /// The least share within which the probes prove it on both objectives, if that is known.
    pub(crate) gap: Option<f64>,
}

impl ParetoFront {
    pub(crate) fn add(&mut self, question: &Question, seen: &Seen) {
        let Some([x, y]) = question.cost_pair(seen).filter(|_| question.passes(seen)) else {
            return;
        };
        if !self.costs.iter().any(|&[a, b]| a <= x && b <= y) {
            let from = self.costs.partition_point(|&[a, _]| a < x);
            let beaten = from..from + self.costs[from..].partition_point(|&[_, b]| b >= y);
            self.costs.splice(beaten.clone(), [[x, y]]);
            self.cells.splice(beaten, [seen.clone()]);
        }
    }

    /// If some cell of the front is within tolerance of `costs`: the least costs of which that holds.
    pub(crate) fn cover(&self, objectives: &[Objective], costs: CostPair) -> Option<CostPair> {
        let mut bars = self.costs.iter().map(|own| [0, 1].map(|j| objectives[j].to_beat(own[j])));
        bars.find(|bars| bars[0] <= costs[0] && bars[1] <= costs[1])
    }
}
