//! Tracing a Pareto front.
//!
//! A model that assumes no direction leads, until little is left to gain. The inner engine goes on
//! from there only if a proof is needed: for a tolerance, or to say that nothing passes. Each choice
//! follows from the answers alone, so a journal that is finished takes no further probe.

mod hypervolume;

use std::collections::HashMap;
use std::sync::Arc;

use super::challenge::probed::Probed;
use super::directions::Learner;
use crate::engine::{
    Breach, Choice, Direction, Engine, Findings, Objective, ParetoFront, Proposer, Role, Solution,
    Spending, Stop, Verdicts,
};
use crate::error::OracleError;
use crate::grid::long_axes;
use crate::measurements::Measurements;
use crate::order::Cell;
use crate::{Answer, Progress, Status};

/// A probe that is expected to add less than this share of the hypervolume is not worth its price.
const LEAST_GAIN: f64 = 0.0003;
/// That share doubles at this many probes for each axis and one more, and then grows fast, since
/// luck alone always leaves something to gain.
const PROBES_PER_AXIS: f64 = 20.0;
/// Corners are often dear, so they wait for as many probes an axis as show the directions well.
const CORNERS_AFTER: usize = 3;

/// The number of answers, and the probes that are running.
type Moment = (usize, Vec<Cell>);

pub(crate) struct Tradeoff {
    learner: Learner,
    front: ParetoFront,
    /// The best cell to probe, and whether it is worth it.
    prospects: HashMap<Moment, Option<(Cell, bool)>>,
}

impl Tradeoff {
    pub(crate) fn new(learner: Learner) -> Self {
        Self { learner, front: ParetoFront::default(), prospects: HashMap::new() }
    }

    fn needs_proof(&self) -> bool {
        self.learner.asked.has_tolerance() || self.front.cells.is_empty()
    }

    fn prove(&mut self, role: Role, spending: Spending) -> Choice {
        if self.needs_proof() { self.learner.choose(role, spending) } else { Choice::Done }
    }

    /// The model's next probe, until several in a row were not worth it.
    fn lead(&mut self) -> Option<Cell> {
        let (question, history) = (&self.learner.asked, &self.learner.history);
        let patience = long_axes(question.grid.shape()).len() + 1;
        let mut prospect = |count: usize, running: &[Cell]| {
            let (answers, later) = history.answers.split_at(count);
            let is_new = |cell: &[u64]| {
                !running.iter().any(|other| other == cell)
                    && (!history.is_closed(cell) || later.iter().any(|seen| seen.index() == cell))
            };
            let age = count as f64 / (PROBES_PER_AXIS * patience as f64);
            let least = Some(LEAST_GAIN * (1.0 + age.powi(4))).filter(|&least| least < 1.0)?;
            let found = || {
                let (cell, gain) = hypervolume::prospect(question, (answers, running), is_new)?;
                Some((cell, gain >= least))
            };
            self.prospects.entry((count, running.to_vec())).or_insert_with(found).clone()
        };
        let (count, running) = (history.answers.len(), &history.open[..]);
        let (cell, is_worth_it) = prospect(count, running)?;
        let mut before = ((count + running.len()).saturating_sub(patience)..count).rev();
        (is_worth_it || before.any(|count| prospect(count, &[]).is_some_and(|(_, was)| was)))
            .then_some(cell)
    }

    /// The corner at which a measured objective is best. With no probe there, no gap is finite.
    fn best_corner(&self) -> Option<Cell> {
        let (question, from) = (&self.learner.premise, self.front.cells.first()?.index());
        let corner = |objective: &Objective| {
            let subject =
                Some(&question.subjects[objective.subject]).filter(|of| of.needs_probe())?;
            let end = |(way, len): (&Direction, &u64)| {
                if (*way == Direction::Falls) == objective.negated { 0 } else { len - 1 }
            };
            let corner: Cell =
                subject.directions.iter().zip(question.grid.shape()).map(end).collect();
            let mut axes = question.grid.axes().iter().zip(&corner);
            axes.all(|(axis, &i)| i == 0 || !axis.is_open()).then(|| question.toward(from, corner))
        };
        let mut corners = question.objectives().iter().filter_map(corner);
        corners.find(|cell| self.learner.history.is_new(cell))
    }

    fn probed(&self) -> Probed {
        Probed::new(&self.learner.asked, &self.learner.history.answers)
    }
}

impl Proposer for Tradeoff {
    fn choose(&mut self, role: Role, spending: Spending) -> Choice {
        if role == Role::Check {
            return self.prove(role, spending);
        }
        if !self.learner.has_opened || self.front.cells.is_empty() {
            let choice = self.learner.choose(role, spending);
            let is_opening = !self.learner.has_opened && choice != Choice::Done;
            if is_opening || self.front.cells.is_empty() && !self.learner.is_contradicted() {
                return choice;
            }
        }
        let axes = long_axes(self.learner.asked.grid.shape()).len();
        let is_time = self.learner.history.answers.len() >= CORNERS_AFTER * (axes + 1);
        let corner = self.best_corner();
        let cell = corner.clone().filter(|_| is_time).or_else(|| self.lead()).or(corner);
        cell.map_or_else(|| self.prove(role, spending), Choice::Probe)
    }

    fn start(&mut self, cell: &[u64], role: Role) {
        self.learner.start(cell, role);
    }

    /// Any probe may join the front.
    fn needs(&self, _cell: &[u64], _role: Role) -> bool {
        true
    }

    fn has_undecided(&self) -> bool {
        self.learner.has_undecided()
    }

    fn conclude(&mut self) -> Option<Stop> {
        let stop = self.needs_proof().then(|| self.learner.conclude())?;
        match self.learner.is_contradicted() && !self.is_contradicted() {
            true => (self.probed().counts().unknown > 0.into()).then_some(Stop::NotMonotone),
            false => stop,
        }
    }
}

impl Engine for Tradeoff {
    fn tell(
        &mut self,
        cell: &[u64],
        order: Option<u64>,
        answer: Answer<Measurements>,
    ) -> Result<(), OracleError> {
        self.learner.tell(cell, order, answer)?;
        let latest = self.learner.history.answers.last();
        latest.into_iter().for_each(|seen| self.front.add(&self.learner.asked, seen));
        Ok(())
    }

    fn withdraw(&mut self, cell: &[u64], order: Option<u64>) {
        self.learner.withdraw(cell, order);
    }

    fn forgives(&mut self, cell: &[u64], error: &OracleError) -> bool {
        self.learner.forgives(cell, error)
    }

    /// Only a proof can rest on stated directions.
    fn is_contradicted(&self) -> bool {
        let is_stated = self.learner.asked.states_directions();
        is_stated && self.needs_proof() && self.learner.is_contradicted()
    }

    fn verdicts(&self) -> Arc<dyn Verdicts> {
        self.learner.verdicts()
    }

    fn progress(&self, spending: Spending) -> Progress {
        self.learner.progress(spending)
    }

    fn findings(&self, status: Status) -> Findings {
        let mut findings = self.learner.findings(status);
        // A gap rests on no direction that is still to be tested.
        let is_proven = self.needs_proof() && status == Status::Complete;
        let mut gap =
            findings.solution.front().gap.filter(|_| is_proven || self.learner.is_tested());
        if self.learner.is_contradicted() && !self.is_contradicted() {
            // Nothing that was inferred stands.
            let Findings { closest, inconclusive, .. } = findings;
            let bare = Findings::new(&self.learner.asked, status, Arc::new(self.probed()));
            let breach = Some(self.learner.breach().unwrap_or(Breach::Crashes));
            (findings, gap) = (Findings { closest, inconclusive, breach, ..bare }, None);
        } else if !self.front.cells.is_empty() && !self.is_contradicted() {
            findings.breach = self.learner.breach().filter(|_| gap.is_none());
            findings.disorder.retain(|_| findings.doubtful > 0.into());
        }
        if !self.needs_proof() {
            (findings.breach, findings.doubtful, findings.verified) = (None, 0.into(), 0);
            (findings.disorder, findings.undecided) = Default::default();
        }
        findings.answers.clone_from(&self.learner.history.answers);
        if self.probed().counts().unknown == 0.into() && !self.is_contradicted() {
            (gap, findings.breach) = (Some(0.0), None);
        }
        findings.solution = Solution::Front(ParetoFront { gap, ..self.front.clone() });
        findings
    }
}
