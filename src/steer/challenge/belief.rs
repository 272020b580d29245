//! What the probes suggest of other cells, to a model that assumes no direction.

use fastrand::Rng;

use crate::engine::{Limit, Question, Seen};
use crate::numeric::{AxisScaling, Surrogate, SurrogateFit, TrainingSet, student_cdf};
use crate::{Answer, Value};

/// The models of each subject, which differ in their hyperparameters. One alone is too sure.
const MEMBERS: usize = 4;
/// What all the fits for one choice may cost, in pairs of answers: a few milliseconds.
const FITTING_WORK: usize = 200_000;
/// More tries than this find no better hyperparameters.
const MOST_TRIES: usize = 300;
/// The most answers that a model is fitted to, since its time grows as their cube.
const MOST_ANSWERS: usize = 48;
/// Values that often lie on a floor or a ceiling, and the sign of the side that the others are on.
const ENDS: [(f64, f64); 3] = [(0.0, 1.0), (1.0, -1.0), (100.0, -1.0)];

/// The models of one number.
pub(crate) struct Ensemble<'a> {
    pub(crate) members: Vec<SurrogateFit<'a>>,
    /// How far apart its least and its greatest value are.
    pub(crate) range: f64,
    /// The floor or ceiling that some values lie on, and what the models see in its place.
    end: Option<(f64, f64)>,
}

impl<'a> Ensemble<'a> {
    fn new(
        scaling: &'a AxisScaling<'a>,
        numbers: Vec<(&'a [u64], f64)>,
        (bounds, focus): (&[f64], Option<&[u64]>),
        tries: usize,
    ) -> Self {
        let (cells, mut values): (Vec<_>, Vec<_>) =
            numbers.into_iter().filter(|(_, x)| x.is_finite()).unzip();
        // No curved scale applies on an end, so values there are moved half way to the next.
        let end = ENDS.into_iter().find_map(|(end, side)| {
            let gaps = values.iter().chain(bounds).map(|value| side * (value - end));
            let next = gaps.clone().filter(|&gap| gap != 0.0).reduce(f64::min)?;
            (next > 0.0 && values.contains(&end)).then_some((end, end + side * next / 2.0))
        });
        if let Some((end, stand_in)) = end {
            values.iter_mut().filter(|value| **value == end).for_each(|value| *value = stand_in);
        }
        let range = values.iter().fold(f64::MIN, |a, &b| a.max(b))
            - values.iter().fold(f64::MAX, |a, &b| a.min(b));
        let mut ensemble = Self { members: Vec::new(), range, end };
        let target = bounds.first().map(|&bound| ensemble.inside(bound)).or(values
            .get(cells.iter().position(|&cell| Some(cell) == focus).unwrap_or(0))
            .copied());
        let (slopes, mut rng) = (vec![0.0; scaling.dims()], Rng::with_seed(values.len() as u64));
        let sample = TrainingSet { scaling, cells, values, slopes, target: target.unwrap_or(0.0) };
        ensemble.members = Surrogate::sample(&sample, tries, MEMBERS, &mut rng);
        ensemble
    }

    /// `bound`, or if that lies on an end, a number between the values there and all others.
    pub(crate) fn inside(&self, bound: f64) -> f64 {
        match self.end {
            Some((end, stand_in)) if bound == end => end + 1.5 * (stand_in - end),
            _ => bound,
        }
    }

    /// The chance that the number at `cell` is below `bound`. There is none if it never changed.
    fn chance_below(&self, cell: &[u64], bound: f64) -> Option<f64> {
        let chance = |fit: &SurrogateFit<'_>| {
            let (mean, deviation) = fit.predict(cell);
            student_cdf((fit.level(self.inside(bound)) - mean) / deviation)
        };
        let count = Some(self.members.len()).filter(|&count| count > 0)?;
        Some(self.members.iter().map(chance).sum::<f64>() / count as f64)
    }
}

/// The models of a whole question.
pub(crate) struct Belief<'a> {
    question: &'a Question,
    answers: Vec<&'a Seen>,
    /// One for each subject. A formula's is empty.
    pub(crate) subjects: Vec<Ensemble<'a>>,
    /// Whether a cell gives an entry, as 1 or -1.
    runs: Ensemble<'a>,
}

/// The whole grid, and of an axis with no end, twice what the answers span.
pub(crate) fn last_indexes(question: &Question, answers: &[Seen]) -> Vec<u64> {
    let last = |(k, axis): (usize, &crate::Axis)| match axis.is_open() {
        true => axis.doubled(answers.iter().map(|seen| seen.index()[k]).max().unwrap_or(0)),
        false => axis.len() - 1,
    };
    question.grid.axes().iter().enumerate().map(last).collect()
}

impl<'a> Belief<'a> {
    /// Where there are many answers, it heeds most those near `focus`.
    pub(crate) fn new(
        question: &'a Question,
        answers: &'a [Seen],
        scaling: &'a AxisScaling<'a>,
        focus: Option<&[u64]>,
    ) -> Self {
        let (fresh, answers) = (answers, thinned(answers, scaling, focus));
        let models = question.subjects.iter().filter(|subject| subject.needs_probe()).count() + 1;
        let tries = (FITTING_WORK / (models * (answers.len() + MEMBERS).pow(2))).min(MOST_TRIES);
        let of_subject = |(place, subject): (usize, &crate::engine::Subject)| {
            let value = |seen: &&'a Seen| {
                Some((seen.index(), number(subject.value(seen.index(), seen.entry()?)?)))
            };
            let numbers = answers.iter().filter_map(value).chain(question.prior(place, fresh));
            let numbers = numbers.filter(|_| subject.needs_probe());
            let limits = question.limits.iter().filter(|limit| limit.subject == place);
            Ensemble::new(
                scaling,
                numbers.collect(),
                (&limits.map(bound).collect::<Vec<_>>(), focus),
                tries,
            )
        };
        let subjects = question.subjects.iter().enumerate().map(of_subject).collect();
        let ran = answers.iter().map(|seen| (seen.index(), number(seen.entry().is_some().into())));
        let runs = Ensemble::new(scaling, ran.collect(), (&[0.0], None), tries);
        Self { question, answers, subjects, runs }
    }

    /// About how many comparisons of two cells it takes to judge one cell.
    pub(crate) fn work(&self) -> usize {
        let members = self.subjects.iter().chain([&self.runs]).map(|of| of.members.len());
        members.sum::<usize>().max(1) * (self.answers.len() + MEMBERS)
    }

    /// The chance that a probe of `cell` gives an entry that meets every limit.
    pub(crate) fn pass_chance(&self, cell: &[u64]) -> f64 {
        // By the rule of succession, where every probe agrees.
        let as_ever = |holds: bool| {
            let other = (self.answers.len() as f64 + 2.0).recip();
            if holds { 1.0 - other } else { other }
        };
        let ran = self.answers.iter().find(|seen| matches!(seen.answer(), Answer::Entry(_)));
        let meets =
            |limit: &Limit| match self.subjects[limit.subject].chance_below(cell, bound(limit)) {
                Some(below) if limit.low_passes() => below,
                Some(below) => 1.0 - below,
                None => as_ever(ran.is_none_or(|seen| self.question.meets(limit, seen))),
            };
        let limits = self
            .question
            .limits
            .iter()
            .filter(|limit| self.question.subject_of(limit).needs_probe());
        let runs =
            self.runs.chance_below(cell, 0.0).map_or(as_ever(ran.is_some()), |below| 1.0 - below);
        limits.map(meets).product::<f64>() * runs
    }
}

/// A verdict is 1 or -1.
fn number(value: Value) -> f64 {
    if let Value::Bool(passes) = value { if passes { 1.0 } else { -1.0 } } else { value.to_f64() }
}

fn bound(limit: &Limit) -> f64 {
    if let Value::Bool(_) = limit.bound { 0.0 } else { limit.bound.to_f64() }
}

/// All answers, or else the nearest to `focus`, and as many others that are spread far apart.
fn thinned<'a>(
    answers: &'a [Seen],
    scaling: &AxisScaling<'_>,
    focus: Option<&[u64]>,
) -> Vec<&'a Seen> {
    let Some(latest) = answers.last().filter(|_| answers.len() > MOST_ANSWERS) else {
        return answers.iter().collect();
    };
    let focus = focus.unwrap_or(latest.index());
    let mut rest: Vec<_> =
        answers.iter().map(|seen| (scaling.distance(seen.index(), focus), seen)).collect();
    rest.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut kept: Vec<_> = rest.drain(..MOST_ANSWERS / 2).map(|(_, seen)| seen).collect();
    while kept.len() < MOST_ANSWERS
        && let Some(at) = (0..rest.len()).max_by(|&a, &b| rest[a].0.total_cmp(&rest[b].0))
    {
        let (_, seen) = rest.swap_remove(at);
        rest.iter_mut()
            .for_each(|(gap, other)| *gap = gap.min(scaling.distance(seen.index(), other.index())));
        kept.push(seen);
    }
    kept
}
