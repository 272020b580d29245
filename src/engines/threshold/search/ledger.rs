//! The answers of one search, and what follows from them for its query.

use std::sync::Arc;

use super::band::Band;
use super::contradiction::Contradiction;
use super::cost::Best;
use super::horizon::Horizon;
use super::log::SharedLog;
use super::setup::Setup;
use crate::Answer;
use crate::count::saturate;
use crate::engine::Probe;
use crate::engine::TellError;
use crate::order::{
    Cell, Disorders, Knowledge, Slack, SlackInForce, View, below, differing_axes, pairs_on_lines,
};

/// Cells are in the core's indexes, but for those of `answers`. A *place* is an index of `answers`.
#[derive(Clone)]
pub(super) struct SearchLedger<T> {
    pub(super) setup: Arc<Setup<T>>,
    pub(super) answers: SharedLog<Probe<T>>,
    /// What follows if the array is exactly monotone. With slack, it only guides the search.
    pub(super) knowledge: Knowledge,
    /// The place of each probe of `knowledge`.
    pub(super) places: Vec<usize>,
    /// With slack, what follows for sure.
    pub(super) band: Option<Band>,
    /// If disorder is watched for: how much there is, with entries named by their places.
    pub(super) disorders: Option<Disorders>,
    pub(super) horizon: Horizon,
    /// For `find`, the place of a match.
    pub(super) matched: Option<usize>,
    pub(super) best: Option<Best>,
    pub(super) contradiction: Option<Contradiction<T>>,
}

impl<T: PartialOrd + Clone> SearchLedger<T> {
    pub(super) fn new(setup: Arc<Setup<T>>) -> Self {
        let (shape, relation, bound) =
            (setup.grid.shape(), setup.query.relation, setup.query.target());
        let band = Band::new(shape, relation, bound, setup.extras.slack);
        let watches = setup.extras.watches || band.is_some();
        Self {
            answers: SharedLog::new(),
            knowledge: Knowledge::new(shape),
            places: Vec::new(),
            band,
            disorders: watches.then(|| Disorders::new(shape, relation, bound)),
            horizon: Horizon::new(&setup.grid, &setup.orientation),
            matched: None,
            best: None,
            contradiction: None,
            setup,
        }
    }

    /// Takes in the answer for `cell`, and returns the verdict that it confirmed, if that was only
    /// inferred. `unknown` vouches that the cell has no verdict yet, which saves looking it up.
    pub(super) fn record(
        &mut self,
        probe: Probe<T>,
        cell: &[u64],
        unknown: bool,
    ) -> Result<Option<bool>, TellError> {
        let Setup { grid, query, pricing, .. } = &*self.setup;
        let at = || grid.describe(probe.index());
        let (passes, matches, value) = match probe.answer() {
            Answer::Entry(entry) => {
                let reading = query.read(entry).ok_or_else(|| TellError::Unordered { at: at() })?;
                (reading.passes, reading.matches, (query.number)(entry))
            }
            Answer::Fail(_) if query.match_up_to.is_some() => {
                return Err(TellError::FailInFind { at: at() });
            }
            Answer::Fail(_) => (false, false, f64::NAN),
            Answer::Skip => {
                self.record_skip(probe, cell);
                return Ok(None);
            }
        };
        let priced =
            pricing.as_ref().filter(|_| passes).map(|pricing| (pricing, (pricing.cost)(cell)));
        if priced.is_some_and(|(_, cost)| cost.to_f64().is_nan()) {
            return Err(TellError::CostNotANumber { at: at() });
        }

        let place = self.answers.len();
        let known = if unknown { None } else { self.knowledge.verdict(cell) };
        let sure = if self.band.is_some() { self.sure().knowledge.verdict(cell) } else { known };
        let earlier = known.and_then(|_| self.probed(cell));
        if earlier == Some(passes) {
            return Ok(None);
        }
        if let (None, Some(disorders)) = (earlier, &mut self.disorders) {
            disorders.add(place, cell, value);
        }
        let contradicts = match &mut self.band {
            Some(band) if earlier.is_none() => {
                band.allow(self.disorders.as_ref().map_or(0.0, Disorders::slack));
                !band.record(place, cell, passes, value)
            }
            _ => known == Some(!passes) || earlier.is_some(),
        };
        if let Some((pricing, cost)) = priced.filter(|_| !contradicts)
            && self.best.as_ref().is_none_or(|best| cost < best.cost)
        {
            self.best = Some(Best::new(pricing, place, cost));
        }
        self.horizon.record(probe.index(), Some(passes));
        self.answers.push(probe);
        if contradicts {
            self.contradiction =
                self.contradiction.take().or_else(|| self.contradict(cell, passes));
            return Ok(None);
        }

        self.matched = self.matched.or(matches.then_some(place));
        if known == Some(!passes) {
            // Slack allows this verdict, but the guide cannot hold it. It must not ask for it again.
            self.knowledge.skipped.insert(cell.to_vec());
        } else {
            self.knowledge.record(cell, passes, value, known.is_some());
            self.knowledge.skipped.remove(cell);
            self.places.push(place);
        }
        self.contradiction = self.contradiction.take().or_else(|| self.lost_trend());
        Ok(sure.filter(|&sure| sure == passes))
    }

    fn record_skip(&mut self, probe: Probe<T>, cell: &[u64]) {
        if self.probed(cell).is_none() && self.knowledge.skipped.insert(cell.to_vec()) {
            if let Some(band) = &mut self.band {
                band.firm.skipped.insert(cell.to_vec());
            }
            self.horizon.record(probe.index(), None);
            self.answers.push(probe);
        }
    }

    /// The latest answer and one that it contradicts. Of those, the one that differs on the fewest
    /// axes shows best which axis is at fault.
    fn contradict(&self, cell: &[u64], passes: bool) -> Option<Contradiction<T>> {
        let (probes, places) = self.probes();
        let conflicts = |&id: &usize| {
            let other = probes.cell(id);
            probes.passes(id) != passes
                && if passes { below(cell, other) } else { below(other, cell) }
        };
        let differing = |id: usize| differing_axes(probes.cell(id), cell).count();
        // With slack, two verdicts that are both near the threshold may differ.
        let is_allowed = |id: usize| self.band.as_ref().is_some_and(|band| band.is_near(id));
        let other = (0..probes.len())
            .filter(conflicts)
            .min_by_key(|&id| (is_allowed(id), differing(id)))?;
        let (new, old) = (self.answers.len() - 1, places[other]);
        Some(self.blame(if passes { [new, old] } else { [old, new] }))
    }

    /// The contradiction between the answers at two places, of which the first is nearer to passing.
    fn blame(&self, places: [usize; 2]) -> Contradiction<T> {
        let [passing, failing] = places.map(|place| self.answers.get(place).clone());
        let mut axes: Vec<usize> = differing_axes(passing.index(), failing.index()).collect();
        axes.sort_by_cached_key(|&k| -self.wrong_way_excess(k));
        Contradiction { passing, failing, axes }
    }

    /// If every cell seems to have one verdict: two entries that are further out of order than the
    /// nearest entry is from the threshold, and so show that a cell could well have the other.
    pub(super) fn doubt_of_sole_verdict(&self) -> Option<Contradiction<T>> {
        self.sole_verdict()?;
        let (Setup { grid, query, .. }, (probes, places)) = (&*self.setup, self.probes());
        if probes.len() as u64 == saturate(&grid.cells()) {
            return None;
        }
        let disorders = Disorders::of(probes, query.relation, query.target());
        let margins = (0..probes.len()).map(|id| probes.value(id) - query.target());
        let found = self.slack().belies_sole_verdict(&disorders, margins)?;
        Some(self.blame(found.pair.map(|id| places[id])))
    }

    /// With a slack that is learnt: the two entries that made it so wide that it hides the trend.
    fn lost_trend(&self) -> Option<Contradiction<T>> {
        let band = self.band.as_ref()?;
        let pair = band.slack.hides_trend(self.disorders.as_ref()?, || band.firm.alone.len())?.pair;
        let query = &self.setup.query;
        let verdicts =
            pair.map(|place| query.read(self.answers.get(place).entry()?).map(|read| read.passes));
        (verdicts[0] != verdicts[1] || self.sole_verdict().is_some()).then(|| self.blame(pair))
    }

    /// By how many the pairs of probes that differ only on `axis` and run the wrong way outnumber
    /// those that run the right way.
    pub(super) fn wrong_way_excess(&self, axis: usize) -> i64 {
        let (probes, places) = self.probes();
        let entry = |id: usize| self.answers.get(places[id]).entry();
        let cell = |id: usize| entry(id).map(|_| probes.cell(id));
        let excess = |[lower, upper]: [usize; 2]| {
            Some(self.setup.query.relation.compare(entry(lower)?, entry(upper)?)? as i64)
        };
        pairs_on_lines(probes.shape(), places.len(), axis, cell).filter_map(excess).sum()
    }
}

impl<T> SearchLedger<T> {
    /// Every probe that gave a verdict, and its place. With slack, they may contradict each other.
    pub(super) fn probes(&self) -> (&Knowledge, &[usize]) {
        self.band.as_ref().map_or((&self.knowledge, &self.places), |band| (&band.all, &band.places))
    }

    /// The verdict that the probe of exactly this cell gave.
    pub(super) fn probed(&self, cell: &[u64]) -> Option<bool> {
        let (probes, _) = self.probes();
        probes.find(cell).map(|id| probes.passes(id))
    }

    pub(super) fn slack(&self) -> SlackInForce {
        self.band.as_ref().map_or(SlackInForce::new(Slack::None), |band| band.slack)
    }

    /// What the strategy sees.
    pub(super) fn view(&self) -> View<'_> {
        View { knowledge: &self.knowledge, ceiling: self.best.as_ref().map(Best::ceiling) }
    }

    /// What the answer may rest on. Without slack, it is the same.
    pub(super) fn sure(&self) -> View<'_> {
        let view = self.view();
        self.band.as_ref().map_or(view, |band| View { knowledge: &band.firm, ..view })
    }

    pub(super) fn set_pending(&mut self, cell: &[u64], is_pending: bool) {
        let firm = self.band.as_mut().map(|band| &mut band.firm);
        for Knowledge { pending, .. } in firm.into_iter().chain([&mut self.knowledge]) {
            if is_pending {
                pending.insert(cell.to_vec())
            } else {
                pending.remove(cell)
            };
        }
    }

    /// The skipped cells that hide part of the answer.
    pub(super) fn undecided(&self) -> impl Iterator<Item = &Cell> {
        let sure = self.sure();
        let hides = move |cell: &&Cell| self.matched.is_none() && sure.verdict(cell).is_none();
        sure.knowledge.skipped.iter().filter(hides)
    }

    /// The verdict that every cell seems to have, if the answer is that. It is not for `cheapest`
    /// where the cheapest cell of all passes.
    pub(super) fn sole_verdict(&self) -> Option<bool> {
        let (probes, _) = self.probes();
        let passes = (probes.len() > 0 && self.best.is_none()).then(|| probes.passes(0))?;
        let hardest: Cell = probes.shape().iter().map(|n| if passes { 0 } else { n - 1 }).collect();
        let is_sole =
            probes.witness(&hardest, passes).is_some() && probes.edge(!passes).next().is_none();
        is_sole.then_some(passes)
    }
}
