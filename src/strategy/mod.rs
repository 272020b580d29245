//! Which cell to probe next.

mod cheapest;
mod coverage;
mod credit;
mod detour;
mod guided;
mod line;
mod model;
mod peel;
mod tuning;

use std::sync::Arc;

use cheapest::Cheapest;
use coverage::Coverage;
use credit::Credit;
use guided::{Guide, Lanes};
use line::LineSearch;
pub(crate) use line::doubled;
use num_bigint::BigUint;
use peel::{Question, Schedule};

use crate::Grid;
use crate::knowledge::{Cell, CostFn, View};

/// A search, as far as choosing its probes goes.
#[derive(Clone)]
pub(crate) struct Problem {
    pub(crate) grid: Grid,
    /// For each axis, whether the core's indexes run against the user's.
    pub(crate) mirrored: Vec<bool>,
    /// The threshold as a number, or NaN.
    pub(crate) target: f64,
    pub(crate) low_passes: bool,
    pub(crate) seeks_match: bool,
    pub(crate) cost: Option<Arc<CostFn>>,
    pub(crate) budget: Option<u64>,
    pub(crate) jobs: usize,
    pub(crate) guided: bool,
}

impl Problem {
    /// Whether the budget ends before the guided strategy's worst case, which it then keeps too.
    fn is_short(&self) -> bool {
        self.budget.is_some_and(|budget| BigUint::from(budget) < credit::bound(self.grid.shape()))
    }
}

/// The axes of more than one cell. An empty grid has none.
fn long_axes(shape: &[u64]) -> Vec<usize> {
    (0..shape.len()).filter(|&k| shape[k] > 1 && !shape.contains(&0)).collect()
}

/// The most probes that a search takes, with one job and no skips.
pub(crate) fn bound(grid: &Grid, guided: bool) -> BigUint {
    match long_axes(grid.shape())[..] {
        [axis] => line::bound(&grid.axes()[axis], guided).into(),
        [_, _, ..] if guided => credit::bound(grid.shape()),
        _ => peel::peel_bound(grid.shape()),
    }
}

pub(crate) enum Chooser {
    /// The grid has one cell or none.
    Point,
    Line(Box<LineSearch>),
    /// The lanes take up what skips leave, and the jobs that peel has no use for.
    Peel(Box<(Schedule, Guided)>),
    Guided(Box<(Option<Credit>, Guided)>),
}

pub(crate) struct Guided {
    guide: Guide,
    lanes: Lanes,
    cheapest: Option<Cheapest>,
    coverage: Option<Coverage>,
}

impl Guided {
    fn new(problem: &Problem) -> Self {
        let shape = problem.grid.shape();
        let cost = problem.cost.clone().filter(|_| problem.guided);
        let covers = problem.guided && problem.is_short() && cost.is_none() && !problem.seeks_match;
        Self {
            guide: Guide::new(problem),
            lanes: Lanes::new(shape),
            cheapest: cost.map(|cost| Cheapest::new(shape, cost)),
            coverage: problem.budget.filter(|_| covers).map(Coverage::new),
        }
    }

    fn next(&mut self, view: View<'_>, spent: u64, seed: Option<&[u64]>) -> Option<Cell> {
        let aimed = match (&mut self.cheapest, &mut self.coverage) {
            _ if seed.is_some() => None,
            (Some(cheapest), _) => cheapest.next(view, &mut self.guide),
            (_, Some(coverage)) => coverage.next(view, &mut self.guide, spent),
            (None, None) => None,
        };
        aimed.or_else(|| self.lanes.next(view, &mut self.guide, seed))
    }
}

impl Chooser {
    pub(crate) fn new(problem: Problem) -> Self {
        let shape = problem.grid.shape();
        match long_axes(shape)[..] {
            [] => Self::Point,
            [axis] => Self::Line(Box::new(LineSearch::new(&problem, axis))),
            _ if problem.guided => {
                let credit = (problem.jobs == 1 && !problem.is_short()).then(|| Credit::new(shape));
                Self::Guided(Box::new((credit, Guided::new(&problem))))
            }
            _ => Self::Peel(Box::new((Schedule::peel(shape), Guided::new(&problem)))),
        }
    }

    /// The next cell, unless none is askable. `spent` probes were started so far.
    pub(crate) fn next(&mut self, view: View<'_>, spent: u64) -> Option<Cell> {
        self.choose(view, spent).or_else(|| detour::detour(view))
    }

    fn choose(&mut self, view: View<'_>, spent: u64) -> Option<Cell> {
        match self {
            Self::Point => Some(vec![0; view.shape().len()])
                .filter(|cell| !view.shape().contains(&0) && view.is_askable(cell)),
            Self::Line(line) => line.next(view),
            Self::Peel(peel) => match peel.0.question(view) {
                Question::Probe(cell) => {
                    peel.0.asked();
                    Some(cell)
                }
                Question::Done if view.knowledge.skipped.is_empty() => None,
                _ => peel.1.next(view, spent, None),
            },
            Self::Guided(guided) => match &mut **guided {
                (Some(credit), guided) => credit.next(view, |seed| guided.next(view, spent, seed)),
                (None, guided) => guided.next(view, spent, None),
            },
        }
    }
}
