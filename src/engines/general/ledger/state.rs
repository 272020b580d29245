//! What a ledger holds.

use std::collections::HashMap;

use super::criterion::Criterion;
use crate::engine::{Conflict, Crashes, ParetoFront, Question, Seen};
use crate::order::{Cell, Cones, Disorders, Orientation};
use crate::{Answer, Value};

/// Cells are in the user's indexes, and an answer is named by its *place* in `answers`.
#[derive(Clone)]
pub(crate) struct Ledger {
    pub(crate) question: Question,
    pub(crate) answers: Vec<Seen>,
    /// Whether each answer meets every limit. A skip has no verdict.
    pub(crate) verdicts: Vec<Option<bool>>,
    /// The latest answer for each cell.
    pub(super) places: HashMap<Cell, usize>,
    /// Each limit in the question's order, and then each objective.
    pub(crate) criteria: Vec<Criterion>,
    /// The verdicts on all limits together, if the limits run the same way.
    pub(crate) shared: Option<Cones>,
    /// If the limits that take probes run the same way: the crashes, which then settle their
    /// cones, and the passes that a crash must not contradict.
    pub(crate) crashes: Option<Cones>,
    /// The answers that some limit takes for their own cell alone, skips among them.
    pub(crate) coneless: Vec<usize>,
    /// The cheapest pass.
    pub(crate) best: Option<usize>,
    /// For `pareto`: the front, and whether a cost lay below the floor that another probe gives it.
    pub(crate) front: ParetoFront,
    pub(super) has_broken_floor: bool,
    /// The answers whose measured objective does not rule out a cone yet.
    pub(super) contenders: Vec<usize>,
    /// For each criterion whose slack is learnt, the disorder so far.
    pub(super) learnt: Vec<Option<Disorders>>,
    /// How often a change of slack may have opened cells again.
    pub(crate) revision: u64,
    pub(crate) conflict: Option<Conflict>,
}

impl Ledger {
    pub(crate) fn new(question: &Question) -> Self {
        let mut criteria: Vec<_> =
            question.limits.iter().map(|limit| Criterion::of_limit(question, limit)).collect();
        let shared = Orientation::common(criteria.iter().map(Criterion::orientation));
        // An edge is a list of cells, so it needs an order on every axis.
        let shape = question.grid.shape();
        let shared = shared.map(|common| Orientation::mirroring(shape, |k| common.is_mirrored(k)));
        let probed = criteria.iter().filter(|limit| !limit.is_free());
        let crashes = Orientation::common(probed.map(Criterion::orientation))
            .filter(|_| question.crashes == Crashes::AsLimits);
        criteria
            .extend(question.objectives().iter().map(|of| Criterion::of_objective(question, of)));
        Self {
            question: question.clone(),
            answers: Vec::new(),
            verdicts: Vec::new(),
            places: HashMap::new(),
            learnt: vec![None; criteria.len()],
            revision: 0,
            criteria,
            shared: shared.map(Cones::new),
            crashes: crashes.map(Cones::new),
            coneless: Vec::new(),
            best: None,
            front: ParetoFront::default(),
            has_broken_floor: false,
            contenders: Vec::new(),
            conflict: None,
        }
    }

    pub(crate) fn shape(&self) -> &[u64] {
        self.question.grid.shape()
    }

    pub(crate) fn limits(&self) -> &[Criterion] {
        &self.criteria[..self.question.limits.len()]
    }

    pub(crate) fn objective(&self) -> Option<&Criterion> {
        self.criteria.get(self.question.limits.len())
    }

    /// The criteria that take probes.
    pub(crate) fn probed(&self) -> impl Iterator<Item = &Criterion> + Clone {
        self.criteria.iter().filter(|criterion| !criterion.is_free())
    }

    pub(crate) fn cell(&self, place: usize) -> &[u64] {
        self.answers[place].index()
    }

    /// The place of the answer for exactly this cell.
    pub(crate) fn place(&self, cell: &[u64]) -> Option<usize> {
        self.places.get(cell).copied()
    }

    /// The skipped cells that have had no verdict since.
    pub(crate) fn skipped(&self) -> impl Iterator<Item = &[u64]> {
        let is_skip = |&&place: &&usize| {
            self.verdicts[place].is_none() && self.place(self.cell(place)) == Some(place)
        };
        self.coneless.iter().filter(is_skip).map(|&place| self.cell(place))
    }

    pub(crate) fn is_crash(&self, place: usize) -> bool {
        matches!(self.answers[place].answer(), Answer::Fail(_))
    }

    /// The verdict of every probe, if the answer would be "nothing passes" or "everything passes".
    pub(crate) fn sole_verdict(&self) -> Option<bool> {
        let mut verdicts = self.verdicts.iter().flatten().copied();
        let first = verdicts.next().filter(|&passes| !passes || self.objective().is_none())?;
        verdicts.all(|passes| passes == first).then_some(first)
    }

    /// The cost of the best pass.
    pub(crate) fn cost(&self) -> Option<Value> {
        self.question.cost_of_pass(&self.answers[self.best?])
    }

    /// The cost that a cell must be below to matter.
    pub(crate) fn cost_to_beat(&self) -> Option<Value> {
        let objective = self.objective().filter(|objective| objective.has_bound)?;
        Some(objective.cost(objective.limit.bound))
    }
}
