//! The method for several axes.

use super::cover::Anchor;
use super::field::SpotField;
use super::model::ChanceSurface;
use super::track::GridTrack;
use super::wagers::{Loss, MOST_DOUBT, Wagers};
use super::{cheapest, frontier};
use crate::engines::noisy::bet::Terms;
use crate::engines::noisy::claims::Claims;
use crate::engines::noisy::method::{CountedDraw, DrawContext, DrawMethod, MethodEnding};
use crate::order::{Cell, Region, moved, partition_point};

/// The search explores while more than this share of what its plan leaves is due to doubt.
const MOST_BLUR: f64 = 0.35;
/// It spends at most this share of its draws on that, unless it has nothing to prove.
const MOST_EXPLORING: f64 = 0.3;
/// An anchor is left for the next plan once it needs this many times the draws that were planned,
/// and this many more, which is what one accident costs a short proof.
const OVERRUN: (f64, f64) = (2.0, 8.0);
/// A loss is won back only if the doubt of its verdict is below this, and if that saves this many
/// times the draws that it takes.
const MOST_DOUBT_TO_REDEEM: f64 = 0.25;
const LEAST_RETURN: f64 = 1.5;
/// A cell is explored until the doubt of its verdict is below this.
const SETTLED_DOUBT: f64 = MOST_DOUBT / 3.0;
/// The lines on which the likeliest boundary is placed.
const LINES_FOR_ESTIMATE: u64 = 4096;

pub(in crate::engines::noisy) struct Anchored {
    claims: Claims,
    tracks: Vec<GridTrack>,
    /// Whether the search is complete, until the next claim.
    is_complete: std::cell::Cell<Option<bool>>,
    anchors: Vec<Anchor>,
    /// The cells to explore, and whether that comes before the anchors.
    telling: Vec<Cell>,
    is_exploring: bool,
    /// The model's version for which these were chosen.
    planned_for: Option<u64>,
    /// Whether the plan named any anchor. If not, a new plan is no use until the model changes.
    had_anchors: bool,
    likely_left: Option<f64>,
    draws: u64,
    explored: u64,
}

impl Anchored {
    pub(in crate::engines::noisy) fn new(claims: Claims, terms: Terms) -> Self {
        let track = |_| GridTrack {
            surface: ChanceSurface::new(claims.shape(), terms),
            wagers: Wagers::new(terms),
        };
        Self {
            tracks: claims.drawn().iter().map(track).collect(),
            claims,
            is_complete: None.into(),
            anchors: Vec::new(),
            telling: Vec::new(),
            is_exploring: true,
            planned_for: None,
            had_anchors: false,
            likely_left: None,
            draws: 0,
            explored: 0,
        }
    }

    fn plan(&mut self, outlook: &DrawContext<'_>) {
        let left = (outlook.left + outlook.uncounted.len() as u64) as f64;
        let field = SpotField::new(&self.claims, &self.tracks, outlook, &self.anchors, self.draws);
        let plan = match &self.claims.price {
            Some(price) => cheapest::plan(&field, price, &self.anchors, left, outlook.within),
            None => frontier::plan(&field, &self.anchors, left),
        };
        let planned: f64 = plan.anchors.iter().map(|anchor| anchor.draws).sum();
        let in_all = self.draws as f64 + if plan.is_about_complete { planned } else { left };
        self.is_exploring =
            plan.blur > MOST_BLUR && (self.explored as f64) < MOST_EXPLORING * in_all;
        self.telling = field.telling(&plan.rest);
        if self.telling.is_empty() {
            self.telling = field.telling(&field.set(|_| true));
        }
        self.likely_left = plan.is_about_complete.then_some(planned);
        self.had_anchors = !plan.anchors.is_empty();
        self.anchors = plan.anchors;
        self.planned_for = Some(self.tracks[0].surface.version());
    }

    /// The first cell to explore that is still in doubt, and that few running draws are at.
    fn cell_to_explore(&self, outlook: &DrawContext<'_>) -> Option<Cell> {
        let takes_more = |cell: &&Cell| {
            let is_doubtful = |track: &GridTrack| {
                let prediction = track.surface.prediction(cell);
                // One draw settles a cell whose doubt is far wider than the noise.
                prediction.doubt > SETTLED_DOUBT
                    && outlook.uncounted_at(cell) * prediction.blur.powi(2) < 1.0
            };
            self.is_open(cell, outlook) && self.tracks.iter().any(is_doubtful)
        };
        self.telling.iter().find(takes_more).cloned()
    }

    fn is_open(&self, cell: &[u64], outlook: &DrawContext<'_>) -> bool {
        self.claims.verdict(cell).is_none() && !outlook.skips.bars(cell)
    }

    /// The first anchor that needs more draws than are running.
    fn cell_to_prove(&mut self, outlook: &DrawContext<'_>) -> Option<Cell> {
        let claims = &self.claims;
        self.anchors.retain(|anchor| claims.drawn()[anchor.limit].verdict(&anchor.cell).is_none());
        let takes_more = |anchor: &&Anchor| {
            let track = &self.tracks[anchor.limit];
            let is_wanted = |draws: f64| {
                draws <= OVERRUN.0 * anchor.draws + OVERRUN.1
                    && draws > outlook.uncounted_at(&anchor.cell) + 0.5
            };
            !outlook.skips.bars(&anchor.cell)
                && track
                    .draws(claims, anchor, &track.surface.prediction(&anchor.cell))
                    .is_some_and(is_wanted)
        };
        self.anchors.iter().find(takes_more).map(|anchor| anchor.cell.clone())
    }

    /// A cell at which winning back a loss saves later proofs more draws than it takes.
    fn cell_to_redeem(&self, outlook: &DrawContext<'_>) -> Option<Cell> {
        let to_come = self.likely_left.unwrap_or(f64::INFINITY).min(outlook.left as f64);
        self.tracks.iter().find_map(|track| {
            let is_worthwhile = |loss: &Loss<'_>| {
                let prediction = track.surface.prediction(loss.cell);
                let draws = prediction.draws(loss.need);
                prediction.bet.passes == loss.passes
                    && prediction.doubt < MOST_DOUBT_TO_REDEEM
                    && LEAST_RETURN * draws < loss.share * to_come
                    && draws > outlook.uncounted_at(loss.cell) + 0.5
            };
            let mut losses = track.wagers.losses().filter(|loss| !outlook.skips.bars(loss.cell));
            losses.find(is_worthwhile).map(|loss| loss.cell.clone())
        })
    }

    fn cell_by_plan(&mut self, outlook: &DrawContext<'_>) -> Option<Cell> {
        let explored = self.is_exploring.then(|| self.cell_to_explore(outlook)).flatten();
        self.explored += u64::from(explored.is_some());
        explored.or_else(|| self.cell_to_redeem(outlook)).or_else(|| self.cell_to_prove(outlook))
    }
}

impl DrawMethod for Anchored {
    fn count(&mut self, draw: &CountedDraw) {
        self.draws += 1;
        for (limit, GridTrack { surface, wagers }) in self.tracks.iter_mut().enumerate() {
            let (reading, part) = (draw.reading(limit), &self.claims.drawn()[limit]);
            if draw.in_order && part.verdict(&draw.cell).is_none() {
                let prediction = surface.prediction(&draw.cell);
                let passes = prediction.bet.passes;
                wagers.settle(
                    &draw.cell,
                    prediction.bet,
                    prediction.doubt,
                    reading.map(|r| r.passed),
                );
                let mut proven =
                    wagers.prove(part, &draw.cell, passes).then(|| (draw.cell.clone(), passes));
                while let Some((cell, passes)) = proven {
                    self.claims.claim(limit, &cell, passes);
                    self.is_complete.set(None);
                    proven = wagers.close(&self.claims.drawn()[limit]);
                }
            }
            if let Some(reading) = reading {
                surface.learn(&draw.cell, reading);
            }
        }
    }

    fn claims(&self) -> &Claims {
        &self.claims
    }

    fn ending(&self, within: u64) -> Option<MethodEnding> {
        let is_complete =
            self.is_complete.get().unwrap_or_else(|| self.claims.wide_line(within).is_none());
        self.is_complete.set(Some(is_complete));
        is_complete.then_some(MethodEnding::Complete)
    }

    fn choose(&mut self, outlook: &DrawContext<'_>) -> Option<Cell> {
        if self.planned_for == Some(self.tracks[0].surface.version()) {
            let cell = self.cell_by_plan(outlook).or_else(|| {
                self.telling
                    .iter()
                    .find(|cell| !self.had_anchors && self.is_open(cell, outlook))
                    .cloned()
            });
            if cell.is_some() {
                return cell;
            }
        }
        self.plan(outlook);
        let cell = self.cell_by_plan(outlook).or_else(|| self.cell_to_explore(outlook));
        // Jobs that are left over wait, rather than draw where the running draws will do.
        cell.or_else(|| self.telling.first().filter(|_| outlook.uncounted.is_empty()).cloned())
    }

    fn estimate(&self) -> Claims {
        let (mut estimate, axis) = (self.claims.clone(), self.claims.axis);
        let whole = Region::whole(self.claims.shape());
        let lines = whole.map_or(Vec::new(), |whole| self.claims.lines(&whole, LINES_FOR_ESTIMATE));
        for (limit, track) in self.tracks.iter().enumerate().filter(|(_, t)| t.surface.has_draws())
        {
            let orientation = self.claims.drawn()[limit].orientation();
            for line in &lines {
                let cell = |index: u64| moved(line, axis, orientation.mirror_index(axis, index));
                let open = estimate.drawn()[limit].open_span(line, axis);
                let first = partition_point(open.clone(), |i| {
                    !track.surface.prediction(&cell(i)).bet.passes
                });
                for (index, passes) in [(first, true), (first.wrapping_sub(1), false)] {
                    if open.contains(&index) {
                        estimate.claim(limit, &cell(index), passes);
                    }
                }
            }
        }
        estimate
    }

    fn likely_left(&self) -> Option<f64> {
        self.likely_left
    }
}
