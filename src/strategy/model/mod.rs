//! Predicting where the frontier lies, from the probes nearby.
//!
//! A prediction only ever chooses a probe. No answer rests on it.

mod chart;
mod design;
mod entries;
mod regression;
mod scale;
mod separation;
mod surface;

use std::sync::Arc;

use chart::Chart;
use design::{Design, Sample};
use entries::Entries;
use regression::Regression;
use scale::Scale;
use surface::Basis;
pub(super) use surface::{Surface, nudge};

use super::Problem;
use super::tuning::{
    CHOICE_AGE, CHOICE_AGE_SHARE, CONTEST_PRIOR, CONTEST_RATE, ENTRY_FALLOFF, MISS_GAIN,
    OFF_SLICE_PROBES, PROBES_PER_TERM, TWIST_HANDICAP, VERDICT_FALLOFF, VERDICT_HANDICAP,
    VERDICT_LEAD,
};
use crate::knowledge::{Knowledge, Nearest, moved};

/// A chart, and whether the polynomial is quadratic.
type Form = (usize, bool);
const FORMS: [Form; 4] = [(0, false), (1, false), (0, true), (1, true)];
/// The predictors that compete: the best fit to entries, and then each form fitted to verdicts.
const PREDICTORS: usize = 1 + FORMS.len();

/// Where each predictor expects one line to cross the frontier.
pub(super) struct Contest([Option<f64>; PREDICTORS]);

#[derive(Debug)]
pub(super) struct Model {
    charts: [Arc<Chart>; 2],
    /// The length of a step on each axis, such that every axis is one long.
    steps: Vec<f64>,
    entries: Entries,
    /// What last suited the entries best, its error, and how many probes there were then.
    choice: Option<(Form, Scale, f64, usize)>,
    /// Each predictor's recent loss in contests.
    losses: [f64; PREDICTORS],
    contests: f64,
}

impl Model {
    pub(super) fn new(problem: &Problem) -> Self {
        let mut losses = [VERDICT_HANDICAP; PREDICTORS];
        losses[0] = 0.0;
        Self {
            charts: [false, true].map(|logarithmic| Arc::new(Chart::new(problem, logarithmic))),
            steps: problem.grid.shape().iter().map(|&n| (n as f64).recip()).collect(),
            entries: Entries::new(problem),
            choice: None,
            losses,
            contests: 0.0,
        }
    }

    /// The surface around `centre` of the predictor that has done best lately.
    pub(super) fn fit(&mut self, knowledge: &Knowledge, centre: &[u64]) -> Option<Surface> {
        let best = (1..PREDICTORS).min_by(|&a, &b| self.losses[a].total_cmp(&self.losses[b]))?;
        let entries_lead = self.losses[0] <= self.losses[best] + VERDICT_LEAD;
        match self.fit_entries(knowledge, centre) {
            Some(surface) if entries_lead || surface.is_sharp() => Some(surface),
            surface => self
                .edges_near(knowledge, centre)
                .and_then(|sample| self.fit_verdicts(&sample, FORMS[best - 1]))
                .or(surface),
        }
    }

    /// Asks every predictor about the line through `cell`, before it is searched.
    pub(super) fn contest(&mut self, knowledge: &Knowledge, cell: &[u64], axis: usize) -> Contest {
        let mut surfaces = [const { None }; PREDICTORS];
        surfaces[0] = self.fit_entries(knowledge, cell);
        if let Some(sample) = self.edges_near(knowledge, cell) {
            for (surface, form) in surfaces[1..].iter_mut().zip(FORMS) {
                *surface = self.fit_verdicts(&sample, form);
            }
        }
        Contest(surfaces.map(|surface| Some(surface?.crossing(cell, axis, 0.0))))
    }

    /// Scores a contest. `miss` says by how many steps a crossing turned out to be off.
    pub(super) fn judge(&mut self, contest: &Contest, miss: impl Fn(f64) -> f64) {
        let losses = contest.0.map(|crossing| crossing.map(|at| (miss(at) * MISS_GAIN).ln_1p()));
        let Some(least) = losses.iter().flatten().copied().reduce(f64::min) else { return };
        if losses[1].is_some() {
            self.contests += 1.0;
            let rate = (self.contests + CONTEST_PRIOR).recip().max(CONTEST_RATE);
            for (mean, loss) in self.losses.iter_mut().zip(losses) {
                *mean += loss.map_or(0.0, |loss| (loss - least - *mean) * rate);
            }
        }
    }

    /// By how much an entry passes, if it tells.
    pub(super) fn excess(&self, value: f64) -> Option<f64> {
        self.entries.margin(value, Scale::Plain)
    }

    /// The margin of a probe's entry, as `surface` measures it.
    pub(super) fn margin(&self, surface: &Surface, value: f64) -> Option<f64> {
        self.entries.margin(value, surface.scale?)
    }

    pub(super) fn fit_entries(&mut self, knowledge: &Knowledge, centre: &[u64]) -> Option<Surface> {
        self.entries.observe(knowledge);
        if !self.entries.vary() {
            return None;
        }
        let count = (Basis::size(centre.len(), true) + 1) * PROBES_PER_TERM;
        let mut ids = self.neighbours(knowledge, centre, count, |query| knowledge.nearest(query));
        ids.retain(|&id| self.entries.informs(knowledge.value(id)));
        let values: Vec<f64> = ids.iter().map(|&id| knowledge.value(id)).collect();
        if values.iter().all(|&value| value == values[0]) {
            return None;
        }
        let sample = Sample::new(knowledge, centre, ids, &self.steps, ENTRY_FALLOFF);
        let is_fresh = |at: usize| knowledge.len() - at <= (at / CHOICE_AGE_SHARE).min(CHOICE_AGE);
        if let Some(((chart, curved), scale, error, at)) = self.choice
            && is_fresh(at)
            && let Some(margins) = self.entries.margins(&values, scale)
        {
            let design = Design::new(&sample, &self.charts[chart], curved);
            return Regression::new(&design)?.fit(&margins, error);
        }
        self.choose(&sample, &values)
    }

    /// Fits every form on every scale, and keeps what best predicts each probe from the others.
    fn choose(&mut self, sample: &Sample<'_>, values: &[f64]) -> Option<Surface> {
        let dims = sample.centre.len();
        let scales = Scale::ALL.into_iter().filter_map(|scale| self.entries.margins(values, scale));
        let scales: Vec<_> = scales.collect();
        let mut best: Option<(f64, Surface)> = None;
        for form @ (chart, curved) in FORMS {
            let design = Design::new(sample, &self.charts[chart], curved);
            let Some(regression) = Regression::new(&design) else { continue };
            let exposures = regression.exposures();
            for margins in &scales {
                let (score, error) = regression.cross_validate(margins, &exposures);
                let twists = [curved, chart != 0, margins.scale != Scale::Plain].map(f64::from);
                let score = score + TWIST_HANDICAP * twists.iter().sum::<f64>();
                if best.as_ref().is_none_or(|(best, _)| score < *best)
                    && let Some(surface) = regression.fit(margins, error)
                {
                    self.choice = Some((form, margins.scale, error, sample.knowledge.len()));
                    best = Some((score, surface));
                }
                // With no probe to spare, every choice fits, and the plainest stands.
                if values.len() <= dims.max(2) {
                    return best.map(|(_, surface)| surface);
                }
            }
        }
        best.map(|(_, surface)| surface)
    }

    fn fit_verdicts(&self, sample: &Sample<'_>, (chart, curved): Form) -> Option<Surface> {
        separation::separate(&Design::new(sample, &self.charts[chart], curved))
    }

    /// The nearest cells of both edges, unless one edge is empty.
    fn edges_near<'a>(&self, knowledge: &'a Knowledge, centre: &'a [u64]) -> Option<Sample<'a>> {
        let count = Basis::size(centre.len(), true) * PROBES_PER_TERM;
        let [mut ids, passes] = [false, true].map(|passes| {
            let search = |query: &Nearest<'_>| knowledge.nearest_on_edge(query, passes);
            self.neighbours(knowledge, centre, count, search)
        });
        (!ids.is_empty() && !passes.is_empty()).then(|| {
            ids.extend(passes);
            Sample::new(knowledge, centre, ids, &self.steps, VERDICT_FALLOFF)
        })
    }

    /// The nearest probes, and a few more for each axis on which those do not differ: probes that
    /// lie in one slice say nothing of the slope across it.
    fn neighbours(
        &self,
        knowledge: &Knowledge,
        centre: &[u64],
        count: usize,
        search: impl Fn(&Nearest<'_>) -> Vec<usize>,
    ) -> Vec<usize> {
        let query = Nearest { cell: centre, steps: &self.steps, count, differing_on: None };
        let mut ids = search(&query);
        if ids.len() == count {
            for k in (0..centre.len()).filter(|&k| knowledge.shape()[k] > 1) {
                let slice = knowledge.cell(ids[0])[k];
                if ids.iter().all(|&id| knowledge.cell(id)[k] == slice) {
                    let (cell, count) = (&moved(centre, k, slice), OFF_SLICE_PROBES);
                    ids.extend(search(&Nearest { cell, count, differing_on: Some(k), ..query }));
                }
            }
            ids.sort_unstable();
            ids.dedup();
        }
        ids
    }
}
