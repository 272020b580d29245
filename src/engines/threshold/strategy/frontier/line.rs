//! Searching one line of the grid for where its verdict changes.

use std::ops::Range;

use super::guide::{FrontierGuide, LineRole, PriorKey};
use super::posterior::CrossingPosterior;
use crate::engines::threshold::strategy::model::{Forecasts, LocalSurface, SHARP_ERROR};
use crate::order::{Cell, Knowledge, View, moved};

/// With more earlier crossings than this in a span, they are no better than a bisection.
const EARLIER_CROSSINGS: usize = 64;

/// The unknown indexes of a line, numbered from the failing end if `up` and else from the other.
struct Numbering {
    span: Range<u64>,
    up: bool,
}

impl Numbering {
    fn index(&self, number: u64) -> u64 {
        if self.up { self.span.start + number } else { self.span.end - 1 - number }
    }

    /// The number, with a fraction, of an index with a fraction.
    fn number(&self, index: f64) -> f64 {
        if self.up { index - self.span.start as f64 } else { self.span.end as f64 - 1.0 - index }
    }

    /// How many cells come before the crossing, if `index` is the first to pass.
    fn crossing(&self, index: u64) -> u64 {
        if self.up { index - self.span.start } else { self.span.end - index }
    }

    fn first_pass(&self, crossing: u64) -> u64 {
        if self.up { self.span.start + crossing } else { self.span.end - crossing }
    }
}

fn is_skipped(view: View<'_>, cell: &[u64]) -> bool {
    view.knowledge.skipped.contains(cell) && view.verdict(cell).is_none()
}

pub(super) struct CrossingSearch {
    /// Its latest question, or before that any cell on it.
    cell: Cell,
    axis: usize,
    way: Numbering,
    kind: PriorKey,
    posterior: CrossingPosterior,
    /// The number of the question whose answer is not taken in yet.
    asked: Option<u64>,
    /// The ids of the probes on this line.
    probes: Vec<usize>,
    /// The predicted crossing, and the size of a step here in steps of the second finest axis.
    prediction: Option<(f64, f64)>,
    forecasts: Option<Forecasts>,
}

impl CrossingSearch {
    /// The line through `cell`, to be searched from its failing end if `up`.
    pub(super) fn new(
        view: View<'_>,
        guide: &mut FrontierGuide,
        (cell, axis): (Cell, usize),
        (role, up): (LineRole, bool),
        surface: Option<&LocalSurface>,
    ) -> Self {
        let Range { start, end } = view.open_span(&cell, axis);
        let way = Numbering { span: start..end.max(start), up };

        let kind = (role, up || role == LineRole::Direct);
        let prediction = surface.map(|surface| {
            guide.note_fit(view.knowledge, surface);
            (surface.crossing(&cell, axis, 0.0), surface.step(axis) / surface.resolution())
        });
        let forecasts = surface.filter(|_| guide.wants_comparison()).map(|surface| {
            guide.model.forecast(view.knowledge, &moved(&cell, axis, surface.centre[axis]), axis)
        });
        let earlier = guide.crossings[axis].range(start..=way.span.end).take(EARLIER_CROSSINGS);
        let mut earlier: Vec<u64> = earlier.map(|&index| way.crossing(index)).collect();
        earlier.sort_unstable();
        let mut posterior = CrossingPosterior::new(
            guide.priors.entry(kind).or_default(),
            way.span.end - start,
            earlier,
            prediction.map(|(crossing, _)| way.number(crossing)),
        );
        if surface.is_some_and(|surface| guide.is_exact_along(surface, axis)) {
            posterior.favour_tracking();
        }
        let probes = view.knowledge.find(&cell).into_iter().collect();
        Self { cell, axis, way, kind, posterior, asked: None, probes, prediction, forecasts }
    }

    /// The cell whose verdict it needs, which may be pending, until the crossing is found. A direct search also
    /// ends once the crossing is likely. The line is given up where skipped cells hide the crossing.
    pub(super) fn next(&mut self, view: View<'_>, guide: &mut FrontierGuide) -> Option<Cell> {
        let is_direct = self.kind.0 == LineRole::Direct;
        loop {
            if let Some(number) = self.asked.filter(|_| !is_skipped(view, &self.cell)) {
                let Some(passes) = view.verdict(&self.cell) else { return Some(self.cell.clone()) };
                self.posterior.narrow(number, passes != self.way.up);
                self.probes.extend(view.knowledge.find(&self.cell));
                if self.posterior.crossings.start() < self.posterior.crossings.end()
                    && self.needs_new_prediction(guide)
                {
                    self.track(view, guide);
                }
            }
            if self.posterior.crossings.start() == self.posterior.crossings.end() {
                return None;
            }
            let (number, is_likely_found) = self.posterior.next(is_direct);
            // The sweep comes back if this was too hasty.
            if is_direct && is_likely_found && self.posterior.has_reached_prediction() {
                return None;
            }
            let number = self.sidestep(view, number)?;
            self.cell[self.axis] = self.way.index(number);
            self.asked = Some(number);
        }
    }

    /// `number`, or if that cell was skipped, another. Skips tend to come in runs, so the steps double.
    fn sidestep(&self, view: View<'_>, number: u64) -> Option<u64> {
        let open = *self.posterior.crossings.start()..*self.posterior.crossings.end();
        let beside = |bit: u32| [number.checked_sub(1 << bit), number.checked_add(1 << bit)];
        let others = (0..u64::BITS).flat_map(beside).flatten().chain([open.start, open.end - 1]);
        std::iter::once(number).chain(others).filter(|number| open.contains(number)).find(
            |&number| !is_skipped(view, &moved(&self.cell, self.axis, self.way.index(number))),
        )
    }

    /// A line that starts as predicted, after many that did, is not worth another fit.
    fn needs_new_prediction(&self, guide: &FrontierGuide) -> bool {
        !guide.is_on_streak() || self.probes.len() > 1 || *self.posterior.crossings.start() == 0
    }

    /// The line's probes whose entries tell a distance, as margins and ids, nearest the threshold
    /// first. An entry that comes twice lies on a plateau, and tells none.
    fn slope_points(&self, knowledge: &Knowledge, guide: &FrontierGuide) -> Vec<(f64, usize)> {
        let is_alone = |id: usize| {
            self.probes
                .iter()
                .all(|&other| other == id || knowledge.value(other) != knowledge.value(id))
        };
        let point = |&id: &usize| {
            Some((guide.model.excess(knowledge.value(id)).filter(|_| is_alone(id))?, id))
        };
        let mut points: Vec<_> = self.probes.iter().filter_map(point).collect();
        points.sort_by(|a, b| a.0.abs().total_cmp(&b.0.abs()));
        points
    }

    /// Predicts the crossing by a straight line through the two entries nearest the threshold.
    fn draw_secant(&mut self, knowledge: &Knowledge, points: &[(f64, usize)]) {
        let number = |id: usize| self.way.number(knowledge.cell(id)[self.axis] as f64);
        let root = |a: (f64, usize), b: (f64, usize)| {
            number(a.1) - a.0 * (number(b.1) - number(a.1)) / (b.0 - a.0)
        };

        let is_first = self.posterior.secant.is_none();
        self.posterior.secant = match *points {
            [a, b, ..] => Some((root(a, b), (root(a, b) - number(a.1)).abs()))
                .filter(|(root, _)| root.is_finite()),
            _ => None,
        };
        let is_straight = match *points {
            [a, b, c, ..] => (root(a, b) - root(a, c)).abs() < SHARP_ERROR,
            // The first two entries beside a plateau often lie on one straight part.
            [_, _] => is_first && self.probes.len() > 2,
            _ => false,
        };
        if is_straight {
            self.posterior.favour_secant();
        }
    }

    /// Predicts anew by the secant through the line's last entries, taken on the model's curve.
    fn track(&mut self, view: View<'_>, guide: &mut FrontierGuide) {
        let knowledge = view.knowledge;
        let surface = guide.model.fit_entries(knowledge, &self.cell);
        let points = self.slope_points(knowledge, guide);
        self.draw_secant(knowledge, &points);
        let Some(surface) = surface else { return };
        guide.note_fit(knowledge, &surface);
        let point = |&(_, id): &(f64, usize)| {
            let actual = guide.model.margin(&surface, knowledge.value(id))?;
            Some((actual, surface.margin(knowledge.cell(id)), knowledge.cell(id)[self.axis]))
        };
        let points: Vec<_> = points.iter().filter_map(point).take(2).collect();
        let Some(&(actual, fitted, index)) = points.first() else { return };
        let gain = points.get(1).map(|other| (other.1 - fitted) / (other.0 - actual));
        let gain = gain.filter(|gain| gain.is_finite() && *gain > 0.0).unwrap_or(1.0);
        let crossing = surface.crossing(&self.cell, self.axis, fitted - actual * gain);
        if crossing.is_finite() {
            self.posterior.tracked =
                Some((self.way.number(crossing), (crossing - index as f64).abs()));
            if guide.is_exact_along(&surface, self.axis) {
                self.posterior.favour_tracking();
            }
        }
    }

    /// Tells the guide how the line went. Gives the furthest cell that was found to have the
    /// verdict of the starting end and `true`, or else the first cell and `false`.
    pub(super) fn finish(self, guide: &mut FrontierGuide) -> (Cell, bool) {
        let (least, most) = self.posterior.crossings.clone().into_inner();
        let cells = self.way.span.end - self.way.span.start;
        if most - least < cells {
            guide.priors.entry(self.kind).or_default().learn(&self.posterior);
            let miss = |crossing: f64| {
                let number = self.way.number(crossing).clamp(-0.5, cells as f64 - 0.5);
                (least as f64 - 1.0 - number).max(number - most as f64).max(0.0)
            };
            if let Some((crossing, step)) = self.prediction {
                let miss = miss(crossing);
                guide.note_error(if miss > 0.0 { miss * step } else { 0.0 });
            }
            if let Some(forecasts) = &self.forecasts {
                guide.model.score(forecasts, miss);
            }
        }
        if least == most && (1..cells).contains(&least) {
            let is_new = guide.crossings[self.axis].insert(self.way.first_pass(least));
            if is_new && self.kind.0 != LineRole::Direct {
                guide.costs.note_new_crossing(self.way.up, self.cell.len());
            }
        }
        (moved(&self.cell, self.axis, self.way.index(least.saturating_sub(1))), least > 0)
    }
}
