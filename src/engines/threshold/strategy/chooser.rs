//! Picking the method for a search, and asking it for probes.

use num_bigint::BigUint;

use super::budget::Coverage;
use super::cheapest::{Cheapest, detour};
use super::find::Lookahead;
use super::frontier::{FrontierGuide, Sweeps};
use super::guarantee::{self, Credit};
use super::one_axis::{self, LineSearch};
use super::peel::{self, Schedule, ScheduleStep};
use super::problem::Problem;
use crate::Grid;
use crate::grid::long_axes;
use crate::order::{Cell, View};

/// The budget, if it ends before the guided strategy's worst case. It then keeps that by itself.
fn short_budget(problem: &Problem) -> Option<u64> {
    problem.budget.filter(|&budget| BigUint::from(budget) < guarantee::bound(problem.grid.shape()))
}

/// The most probes that a search takes, with one job and no skips.
pub(crate) fn bound(grid: &Grid, guided: bool) -> BigUint {
    match long_axes(grid.shape())[..] {
        [axis] => one_axis::bound(&grid.axes()[axis], guided).into(),
        [_, _, ..] if guided => guarantee::bound(grid.shape()),
        _ => peel::peel_bound(grid.shape()),
    }
}

pub(crate) struct StrategyChooser(GridMethod);

enum GridMethod {
    /// The grid has one cell or none.
    Point,
    Line(Box<LineSearch>),
    /// The sweeps take up what skips leave, and the jobs that peel has no use for.
    Peel(Box<(Schedule, Guided)>),
    Guided(Box<(Option<Credit>, Guided)>),
}

struct Guided {
    guide: FrontierGuide,
    sweeps: Sweeps,
    /// What has the first say in each probe, for the queries that have such a thing.
    aim: Option<QueryAim>,
}

enum QueryAim {
    Cheapest(Box<Cheapest>),
    Coverage(Coverage),
    Lookahead(Lookahead),
}

impl Guided {
    fn new(problem: &Problem) -> Self {
        let shape = problem.grid.shape();
        let aim = match problem.match_up_to {
            _ if !problem.guided => None,
            _ if problem.priced => Some(QueryAim::Cheapest(Box::new(Cheapest::new(&problem.grid)))),
            Some(greatest) => Some(QueryAim::Lookahead(Lookahead::new([problem.target, greatest]))),
            None => short_budget(problem).map(|budget| QueryAim::Coverage(Coverage::new(budget))),
        };
        Self { guide: FrontierGuide::new(problem), sweeps: Sweeps::new(shape), aim }
    }

    /// With a `seed`, the probe aims to settle that cell.
    fn next(&mut self, view: View<'_>, spent: u64, seed: Option<&[u64]>) -> Option<Cell> {
        let aimed = self.aim.as_mut().filter(|_| seed.is_none()).and_then(|aim| match aim {
            QueryAim::Cheapest(cheapest) => cheapest.next(view, &mut self.guide),
            QueryAim::Coverage(coverage) => coverage.next(view, &mut self.guide, spent),
            QueryAim::Lookahead(lookahead) => lookahead.next(view, &mut self.guide),
        });
        aimed.or_else(|| self.sweeps.next(view, &mut self.guide, seed))
    }
}

impl StrategyChooser {
    pub(crate) fn new(problem: Problem) -> Self {
        Self(GridMethod::new(problem))
    }

    /// The next cell, unless none is askable or all that is of use is pending. `spent` probes were
    /// started so far.
    pub(crate) fn next(&mut self, view: View<'_>, spent: u64) -> Option<Cell> {
        self.0.next(view, spent).or_else(|| detour(view))
    }
}

impl GridMethod {
    fn new(problem: Problem) -> Self {
        let shape = problem.grid.shape();
        match long_axes(shape)[..] {
            [] => Self::Point,
            [axis] => Self::Line(Box::new(LineSearch::new(&problem, axis))),
            _ if problem.guided => {
                let credit = (problem.jobs == 1 && short_budget(&problem).is_none())
                    .then(|| Credit::new(shape));
                Self::Guided(Box::new((credit, Guided::new(&problem))))
            }
            _ => Self::Peel(Box::new((Schedule::peel(shape), Guided::new(&problem)))),
        }
    }

    fn next(&mut self, view: View<'_>, spent: u64) -> Option<Cell> {
        match self {
            Self::Point => Some(vec![0; view.shape().len()])
                .filter(|cell| !view.shape().contains(&0) && view.is_askable(cell)),
            Self::Line(line) => line.next(view),
            Self::Peel(peel) => match peel.0.question(view) {
                ScheduleStep::Probe(cell) => {
                    peel.0.asked();
                    Some(cell)
                }
                ScheduleStep::Done if view.knowledge.skipped.is_empty() => None,
                _ => peel.1.next(view, spent, None),
            },
            Self::Guided(guided) => match &mut **guided {
                (Some(credit), guided) => credit.next(view, |seed| guided.next(view, spent, seed)),
                (None, guided) => guided.next(view, spent, None),
            },
        }
    }
}
