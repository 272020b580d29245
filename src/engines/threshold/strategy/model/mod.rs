//! Predicting where the frontier lies, from the probes nearby.
//!
//! Bisection learns one bit from a probe. An entry that is a number also says how far its cell is
//! from the threshold: its *margin*. A polynomial of degree one or two that is fitted to nearby
//! margins often names the very cell at which a line crosses the frontier, and so saves that line's
//! bisection. With verdicts alone, the polynomial is the one that best separates passes from fails.
//!
//! A prediction only ever chooses a probe. No answer rests on it.

mod coordinates;
mod design;
mod entries;
mod global;
mod kinks;
mod mean;
mod regression;
mod separation;
mod steps;
mod surface;

use std::sync::Arc;

pub(super) use coordinates::Coordinates;
use design::{Design, Neighbourhood};
pub(super) use entries::EntryScaling;
use global::GlobalFits;
pub(super) use mean::{LEARNING_RATE, RecentMean};
use regression::Regression;
use surface::Basis;
pub(super) use surface::SHARP_ERROR;
pub(crate) use surface::{LocalSurface, nudge};

use super::problem::Problem;
use crate::numeric::Scale;
use crate::order::{Knowledge, Nearest, moved};

/// Neighbours in a fit for each term: enough to tell a good form from an overfit one.
const PROBES_PER_TERM: usize = 2;
/// Neighbours that are added from other slices: a slope and a curve across them.
const OFF_SLICE_PROBES: usize = 3;
/// Entries are precise, so the nearest few should decide.
const ENTRY_FALLOFF: f64 = 2.0;
/// A verdict says little, so many must count.
const VERDICT_FALLOFF: f64 = 1.0;
/// A curve, logarithmic axes or a scale must each cut errors by about a tenth to be used.
const COMPLEXITY_PENALTY: f64 = 0.1;
/// The form is chosen anew after this many probes, or sooner while that is a large share of them.
const CHOICE_AGE: usize = 16;
/// The loss with which the others start: the local fit to entries is best until shown not to be.
const HANDICAP: f64 = 0.3;
/// Fits to verdicts need this much less loss than the fit to entries, so that near ties do not flip the choice.
const VERDICT_ADVANTAGE: f64 = 0.1;
/// A fit to find the place, and a fit there.
pub(super) const AIM_ROUNDS: usize = 2;

/// The scales on which the entries may be seen.
const SCALES: [Scale; 6] = [
    Scale::Plain,
    Scale::Log,
    Scale::Reciprocal,
    Scale::Logit,
    Scale::Probit,
    Scale::Shortfall(1.0),
];

/// A choice of coordinates, and whether the polynomial is quadratic.
type Form = (usize, bool);
const FORMS: [Form; 4] = [(0, false), (1, false), (0, true), (1, true)];
/// The predictors that compete: the best local fit to entries, each form fitted to verdicts, and
/// then the global fits.
const LOCAL_FITS: usize = 1 + FORMS.len();
const PREDICTORS: usize = LOCAL_FITS + 2;

/// Where each predictor expects one line to cross the frontier.
pub(crate) struct Forecasts([Option<f64>; PREDICTORS]);

pub(crate) struct Model {
    coordinates: [Arc<Coordinates>; 2],
    /// The length of a step on each axis, such that every axis is one long.
    steps: Vec<f64>,
    entries: EntryScaling,
    globals: GlobalFits,
    /// What last suited the entries best, its error, and how many probes there were then.
    choice: Option<(Form, Scale, f64, usize)>,
    /// By how much each predictor has lately done worse than the best.
    losses: [RecentMean; PREDICTORS],
}

impl Model {
    pub(crate) fn new(problem: &Problem) -> Self {
        let mut losses = [RecentMean::new(HANDICAP); PREDICTORS];
        losses[0] = RecentMean::new(0.0);
        let entries = EntryScaling::new(problem);
        Self {
            coordinates: [false, true]
                .map(|logarithmic| Arc::new(Coordinates::new(problem, logarithmic))),
            steps: problem.grid.shape().iter().map(|&n| (n as f64).recip()).collect(),
            globals: GlobalFits::new(entries.sign * entries.target),
            entries,
            choice: None,
            losses,
        }
    }

    /// The surface around `centre` of the predictor that has done best lately.
    pub(crate) fn fit(&mut self, knowledge: &Knowledge, centre: &[u64]) -> Option<LocalSurface> {
        let loss = |predictor: usize| self.losses[predictor].value;
        // Until a comparison says otherwise, the most flexible form is taken.
        let best = (1..LOCAL_FITS).rev().min_by(|&a, &b| loss(a).total_cmp(&loss(b)))?;
        let entries_win = loss(0) <= loss(best) + VERDICT_ADVANTAGE;
        let (surface, left_out) = self.regress(knowledge, centre);
        let entries_win = entries_win && !self.entries.in_steps;
        if let Some(global) =
            surface.as_ref().and_then(|local| self.prefer_global(knowledge, local))
        {
            return Some(global);
        }
        // A fit to entries cannot see a floor or a ceiling, and may run straight through one.
        let agrees = |surface: &LocalSurface| {
            left_out
                .iter()
                .all(|&id| (surface.margin(knowledge.cell(id)) >= 0.0) == knowledge.passes(id))
        };
        match surface {
            Some(surface) if (entries_win || surface.is_sharp()) && agrees(&surface) => {
                Some(surface)
            }
            surface => self
                .edges_near(knowledge, centre)
                .and_then(|sample| self.fit_verdicts(&sample, FORMS[best - 1]))
                .or(surface),
        }
    }

    /// Asks every predictor about the line through `cell`, before it is searched.
    pub(crate) fn forecast(
        &mut self,
        knowledge: &Knowledge,
        cell: &[u64],
        axis: usize,
    ) -> Forecasts {
        let mut surfaces = [const { None }; PREDICTORS];
        surfaces[0] = self.regress(knowledge, cell).0;
        for j in 0..PREDICTORS - LOCAL_FITS {
            surfaces[LOCAL_FITS + j] = surfaces[0].as_ref().and_then(|local| self.global(j, local));
        }
        if let Some(sample) = self.edges_near(knowledge, cell) {
            for (surface, form) in surfaces[1..].iter_mut().zip(FORMS) {
                *surface = self.fit_verdicts(&sample, form);
            }
        }
        Forecasts(surfaces.map(|surface| Some(surface?.crossing(cell, axis, 0.0))))
    }

    /// Scores a comparison. `miss` says by how many steps a crossing turned out to be off.
    pub(crate) fn score(&mut self, forecasts: &Forecasts, miss: impl Fn(f64) -> f64) {
        // Each doubling of a miss, from half a step up, costs about a probe.
        let losses = forecasts.0.map(|crossing| crossing.map(|at| (2.0 * miss(at)).ln_1p()));
        let Some(least) = losses.iter().flatten().copied().reduce(f64::min) else { return };
        if losses[1].is_some() {
            for (mean, loss) in self.losses.iter_mut().zip(losses) {
                mean.add(loss.map_or(mean.value, |loss| loss - least));
            }
        }
    }

    /// By how much an entry passes, if it tells.
    pub(crate) fn excess(&self, value: f64) -> Option<f64> {
        self.entries.margin(value, Scale::Plain).filter(|_| !self.entries.is_on_step(value))
    }

    /// The margin of a probe's entry, as `surface` measures it.
    pub(crate) fn margin(&self, surface: &LocalSurface, value: f64) -> Option<f64> {
        self.entries.margin(value, surface.scale?)
    }

    /// The surface around `centre` that is fitted to entries, if they tell distances there.
    pub(crate) fn fit_entries(
        &mut self,
        knowledge: &Knowledge,
        centre: &[u64],
    ) -> Option<LocalSurface> {
        let local = self.regress(knowledge, centre).0?;
        self.prefer_global(knowledge, &local).or(Some(local))
    }

    /// A global fit as a surface. The `local` one lends it the size of a step on each axis.
    fn global(&self, j: usize, local: &LocalSurface) -> Option<LocalSurface> {
        let (EntryScaling { sign, target, .. }, [a, b]) = (&self.entries, self.globals.misses[j]);
        let slope = local.scale?.log_slope(target.abs()).exp();
        Some(LocalSurface {
            global: Some((self.globals.fits[j].clone()?.0, sign * target)),
            coefficients: local.coefficients.iter().map(|c| c / slope).collect(),
            scale: Some(Scale::Plain),
            error: a.max(b),
            ..local.clone()
        })
    }

    /// A global fit that is exact, and has done best, or is sharp and has not done much worse.
    fn prefer_global(&mut self, known: &Knowledge, local: &LocalSurface) -> Option<LocalSurface> {
        let losses = self.losses.map(|loss| loss.value);
        let (locals, globals) = losses.split_at(LOCAL_FITS);
        if local.is_sharp() && globals.iter().all(|&loss| losses[0] <= loss) {
            return None;
        }
        self.globals.update(known, self.coordinates.clone(), self.entries.sign);
        let best = locals.iter().copied().fold(f64::INFINITY, f64::min);
        let wins = |j: usize| {
            let surface = self
                .global(j, local)
                .filter(|_| matches!(self.globals.fits[j], Some((_, true))))?;
            let is_sharp = surface.is_sharp() && globals[j] <= best + HANDICAP;
            (is_sharp || globals[j] < best && !local.is_sharp()).then_some((globals[j], surface))
        };
        let (_, surface) =
            (0..globals.len()).filter_map(wins).min_by(|a, b| a.0.total_cmp(&b.0))?;
        self.globals.in_vain = 0;
        Some(surface)
    }

    /// That surface, and the nearby probes that it leaves out since their entries tell no distance.
    fn regress(
        &mut self,
        knowledge: &Knowledge,
        centre: &[u64],
    ) -> (Option<LocalSurface>, Vec<usize>) {
        self.entries.observe(knowledge);
        if !self.entries.vary() {
            return (None, Vec::new());
        }
        let count = (Basis::size(centre.len(), true) + 1) * PROBES_PER_TERM;
        let near = self.neighbours(knowledge, centre, count, |query| knowledge.nearest(query));
        let (ids, left_out) =
            near.into_iter().partition(|&id| self.entries.informs(knowledge.value(id)));
        (self.fit_probes(knowledge, centre, ids), left_out)
    }

    fn fit_probes(
        &mut self,
        knowledge: &Knowledge,
        centre: &[u64],
        ids: Vec<usize>,
    ) -> Option<LocalSurface> {
        let values: Vec<f64> = ids.iter().map(|&id| knowledge.value(id)).collect();
        if values.iter().all(|&value| value == values[0]) {
            return None;
        }
        let sample = Neighbourhood::new(knowledge, centre, ids, &self.steps, ENTRY_FALLOFF);
        let is_fresh = |at: usize| knowledge.len() - at <= (at / (2 * CHOICE_AGE)).min(CHOICE_AGE);
        if let Some(((system, curved), scale, error, at)) = self.choice
            && is_fresh(at)
            && let Some(margins) = self.entries.margins(&values, scale)
        {
            let design = Design::new(&sample, &self.coordinates[system], curved);
            return Regression::new(&design).fit(&margins, error);
        }
        self.choose(&sample, &values)
    }

    /// Fits every form on every scale, and keeps what best predicts each probe from the others.
    fn choose(&mut self, sample: &Neighbourhood<'_>, values: &[f64]) -> Option<LocalSurface> {
        let dims = sample.centre.len();
        let scales = SCALES.into_iter().filter_map(|scale| self.entries.margins(values, scale));
        let scales: Vec<_> = scales.collect();
        let mut best: Option<(f64, LocalSurface)> = None;
        for form @ (system, curved) in FORMS {
            let design = Design::new(sample, &self.coordinates[system], curved);
            let regression = Regression::new(&design);
            let residual_shares = regression.residual_shares();
            for margins in &scales {
                let (score, error) = regression.cross_validate(margins, &residual_shares);
                let refinements =
                    [curved, system != 0, margins.scale != Scale::Plain].map(f64::from);
                let score = score + COMPLEXITY_PENALTY * refinements.iter().sum::<f64>();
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

    fn fit_verdicts(
        &self,
        sample: &Neighbourhood<'_>,
        (system, curved): Form,
    ) -> Option<LocalSurface> {
        separation::separate(&Design::new(sample, &self.coordinates[system], curved))
    }

    /// The nearest cells of both edges, unless one edge is empty.
    fn edges_near<'a>(
        &self,
        knowledge: &'a Knowledge,
        centre: &'a [u64],
    ) -> Option<Neighbourhood<'a>> {
        let count = Basis::size(centre.len(), true) * PROBES_PER_TERM;
        let [mut ids, passes] = [false, true].map(|passes| {
            let search = |query: &Nearest<'_>| knowledge.nearest_on_edge(query, passes);
            self.neighbours(knowledge, centre, count, search)
        });
        (!ids.is_empty() && !passes.is_empty()).then(|| {
            ids.extend(passes);
            Neighbourhood::new(knowledge, centre, ids, &self.steps, VERDICT_FALLOFF)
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
