//! The method for one axis.

use std::ops::Range;

use super::aim::{DrawTarget, LinePlanner};
use super::{curve::ChanceCurve, places::Places};
use crate::engine::Question;
use crate::engines::noisy::bet::Terms;
use crate::engines::noisy::claims::Claims;
use crate::engines::noisy::method::{CountedDraw, DrawContext, DrawMethod, MethodEnding};
use crate::engines::noisy::sample::CellDraws;
use crate::order::{Cell, Region};

/// All that belongs to one limit, in its mirrored indexes.
struct LineTrack {
    curve: ChanceCurve,
    places: Places,
    /// The aim, and the model's version and the unknown cells for which it was made.
    aim: Option<(DrawTarget, (u64, Range<u64>))>,
}

pub(in crate::engines::noisy) struct LineMethod {
    claims: Claims,
    terms: Terms,
    tracks: Vec<LineTrack>,
    /// If the search moves outward: the user's index where it starts, and how far it has come.
    outward: Option<(u64, Option<u64>)>,
    likely_left: Option<f64>,
}

impl LineMethod {
    pub(in crate::engines::noisy) fn new(
        question: &Question,
        claims: Claims,
        terms: Terms,
    ) -> Self {
        let (axis, len) = (claims.axis, claims.shape()[claims.axis]);
        let is_open = question.grid.axes()[axis].is_open();
        let track = |_| LineTrack {
            curve: ChanceCurve::new(len, terms.rate, is_open),
            places: Places::new(len, terms.proof()),
            aim: None,
        };
        let tracks = claims.drawn().iter().map(track).collect();
        let allowed = claims.allowed(&vec![0; claims.shape().len()], axis);
        let nearest_allowed =
            |start: u64| start.min(allowed.end.saturating_sub(1)).max(allowed.start);
        let start = question.start[axis].or(is_open.then_some(0));
        let outward = start.map(|start| (nearest_allowed(start), None));
        Self { claims, terms, tracks, outward, likely_left: None }
    }

    /// The cells that a limit leaves unknown and that matter, in its mirrored indexes.
    fn open(&self, limit: usize) -> Range<u64> {
        let origin = Region::of(&vec![0; self.claims.shape().len()]);
        let [low, high] = self.claims.unknown(&origin, self.claims.best_cost());
        let all = if high.is_empty() { low } else { low.start..high.end };
        let all = self.claims.drawn()[limit].orientation().mirror_range(self.claims.axis, all);
        let places = &self.tracks[limit].places;
        all.start.max(places.first())..all.end.min(places.last())
    }

    /// The limits that leave too much unknown, in the order in which to serve them, and the number
    /// of boundaries among which `within` and the budget are shared.
    fn limits_to_serve(&self, outlook: &DrawContext<'_>) -> (Vec<usize>, u64) {
        let rises =
            |limit: usize| !self.claims.drawn()[limit].orientation().is_mirrored(self.claims.axis);
        let mut limits: Vec<_> =
            (0..self.tracks.len()).filter(|&l| !self.open(l).is_empty()).collect();
        let boundaries = 1 + u64::from(limits.iter().any(|&l| rises(l) != rises(limits[0])));
        limits.retain(|&l| self.open(l).end - self.open(l).start > outlook.within / boundaries);
        // The two boundaries of a band take turns. At each, the limit that is met last binds.
        let turn = outlook.left.is_multiple_of(2);
        limits.sort_by_key(|&l| (rises(l) == turn, u64::MAX - self.tracks[l].curve.place(0.5)));
        (limits, boundaries)
    }

    /// The cells at which to draw for one limit, the best first, each with the cells that may
    /// stand in for it if it is skipped. All are in the limit's mirrored indexes.
    fn wishes(
        &mut self,
        limit: usize,
        boundaries: u64,
        outlook: &DrawContext<'_>,
    ) -> Vec<(u64, Range<u64>)> {
        let open = self.open(limit);
        let LineTrack { curve, places, aim } = &mut self.tracks[limit];
        let planner = LinePlanner { curve, places, terms: self.terms, open: open.clone() };
        let state = (curve.version(), open.clone());
        if aim.as_ref().is_none_or(|(_, made_for)| *made_for != state) {
            let current = match aim {
                Some((DrawTarget::Prove(interval), _)) => Some(&*interval),
                _ => None,
            };
            let left = (outlook.left + outlook.uncounted.len() as u64) as f64 / boundaries as f64;
            let (new, needed) = planner.aim(outlook.within / boundaries, left, current);
            self.likely_left =
                matches!(new, DrawTarget::Prove(_)).then_some(needed * boundaries as f64);
            *aim = Some((new, state));
        }
        let uncounted = |index: u64| outlook.uncounted_at(&self.claims.cell_on_line(limit, index));
        let mut wishes: Vec<(f64, u64, Range<u64>)> = match aim.as_ref().map(|(aim, _)| aim) {
            Some(DrawTarget::Prove(interval)) => {
                let end = |(index, passes): (u64, bool)| {
                    let beyond = if passes { index..open.end } else { open.start..index + 1 };
                    (planner.draws(index, passes) - uncounted(index), index, beyond)
                };
                planner.ends(interval).map(end).collect()
            }
            Some(DrawTarget::Locate(cells)) => {
                let worth = |index: u64, tells: f64| tells / (1.0 + uncounted(index));
                cells.iter().map(|&(i, tells)| (worth(i, tells), i, open.clone())).collect()
            }
            None => Vec::new(),
        };
        wishes.sort_by(|a, b| b.0.total_cmp(&a.0));
        let last_resort = (curve.place(0.5).clamp(open.start, open.end - 1), open);
        wishes.into_iter().map(|(_, index, others)| (index, others)).chain([last_resort]).collect()
    }

    /// Two cells that show best that a limit is not monotone.
    fn conflict(&self, limit: usize) -> MethodEnding {
        let samples = &self.tracks[limit].curve.samples;
        let z_score = |sample: &CellDraws| {
            let tally = sample.tally;
            (tally.passes() - self.terms.rate * tally.draws as f64) / (tally.draws as f64).sqrt()
        };
        let (mut passing, mut pair) = ((0, f64::NEG_INFINITY), (0, 0, f64::NEG_INFINITY));
        for (&index, sample) in samples {
            passing = if z_score(sample) > passing.1 { (index, z_score(sample)) } else { passing };
            let strength = passing.1.min(-z_score(sample));
            pair = if strength > pair.2 { (passing.0, index, strength) } else { pair };
        }
        let [passing, failing] = [pair.0, pair.1].map(|i| self.claims.cell_on_line(limit, i));
        MethodEnding::Conflict { limit, passing, failing }
    }
}

impl DrawMethod for LineMethod {
    fn count(&mut self, draw: &CountedDraw) {
        let axis = self.claims.axis;
        if let Some((start, reached)) = &mut self.outward {
            *reached = (*reached).max(Some(draw.cell[axis].abs_diff(*start)));
        }
        for (limit, LineTrack { curve, places, .. }) in self.tracks.iter_mut().enumerate() {
            let index =
                self.claims.drawn()[limit].orientation().mirror_index(axis, draw.cell[axis]);
            let reading = draw.reading(limit);
            if draw.in_order && !places.are_all_wrong {
                let before = (places.first(), places.last());
                let bet = self.terms.bet(curve.chance_to_bet_by(index));
                places.settle(index, bet, reading.map(|reading| reading.passed));
                if (places.first(), places.last()) != before {
                    self.claims.claim_places(limit, places.first(), places.last());
                }
            }
            if let Some(reading) = reading {
                curve.learn(index, reading);
            }
        }
    }

    fn claims(&self) -> &Claims {
        &self.claims
    }

    fn ending(&self, within: u64) -> Option<MethodEnding> {
        match self.tracks.iter().position(|track| track.places.are_all_wrong) {
            Some(limit) => Some(self.conflict(limit)),
            None => self.claims.wide_line(within).is_none().then_some(MethodEnding::Complete),
        }
    }

    fn choose(&mut self, outlook: &DrawContext<'_>) -> Option<Cell> {
        let (limits, boundaries) = self.limits_to_serve(outlook);
        let axis = self.claims.axis;
        limits.into_iter().find_map(|limit| {
            self.wishes(limit, boundaries, outlook).into_iter().find_map(|(index, others)| {
                let mut cell = self.claims.cell_on_line(limit, index);
                let others = self.claims.drawn()[limit].orientation().mirror_range(axis, others);
                if let Some((start, reached)) = self.outward {
                    let reach = reached.map_or(0, |far| far.saturating_mul(2).saturating_add(1));
                    let near = start.saturating_sub(reach)..=start.saturating_add(reach);
                    let held = cell[axis].clamp(*near.start(), *near.end());
                    if held != cell[axis] {
                        cell[axis] = held;
                        let allowed = self.claims.allowed(&cell, axis);
                        return outlook.skips.detour(&cell, |index| allowed.contains(&index));
                    }
                }
                outlook.skips.detour(&cell, |index| others.contains(&index))
            })
        })
    }

    fn estimate(&self) -> Claims {
        let mut estimate = self.claims.blank();
        for (limit, LineTrack { curve, places, .. }) in self.tracks.iter().enumerate() {
            if !curve.samples.is_empty() {
                let place = curve.place(0.5).clamp(places.first(), places.last());
                estimate.claim_places(limit, place, place);
            }
        }
        estimate
    }

    fn likely_left(&self) -> Option<f64> {
        self.likely_left
    }
}
