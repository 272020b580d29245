//! The result of a search, as text, JSON or CSV.

mod advice;
pub(super) mod csv;
mod frontier;
pub(super) mod json;
mod map;
mod plot;
mod text;
pub(super) mod words;

use std::path::PathBuf;

pub(super) use advice::flip_advice;
pub(super) use plot::PlotFile;

use super::args::OutputArgs;
use super::question::{Goal, Question};
use super::source::LastWords;
use super::stack::Judge;
use super::{UsageError, exit, terminal};
use crate::oracle::OracleError;
use crate::{Count, Grid, Outcome, Probe, Status, Value};

/// Two probes whose values are out of order, if there are any.
type Disorder<'a> = Option<(&'a Probe<Value>, &'a Probe<Value>)>;

/// Everything that is known once a search has stopped.
pub(super) struct Report {
    pub(super) question: Question,
    pub(super) outcome: Outcome<Value>,
    /// The share of the grid whose verdict is known, from a sample.
    pub(super) settled: f64,
    pub(super) reused: usize,
    pub(super) journal: Option<PathBuf>,
    /// Why the journal could not be brought to disk.
    pub(super) unsaved: Option<OracleError>,
    pub(super) is_program: bool,
    pub(super) is_costly: bool,
    pub(super) shorten: fn(Value) -> Value,
    pub(super) last_words: Option<LastWords>,
    pub(super) plot: Option<PlotFile>,
}

impl Report {
    /// Prints the result and what goes with it, and gives the exit status.
    pub(super) fn print(&self, output: &OutputArgs) -> Result<u8, UsageError> {
        // A contradiction says more than values that are out of order.
        let disorder =
            self.outcome.contradiction().is_none().then(|| self.outcome.disorder()).flatten();
        let printed = terminal::print(&if output.json {
            json::render(self, disorder)
        } else if output.csv {
            csv::render(self)
        } else {
            text::render(self, output.quiet)
        });
        advice::remarks(self, disorder, output.json || output.csv)
            .iter()
            .for_each(|remark| remark.say(output.quiet));
        let plotted = self.plot.as_ref().map_or(Ok(()), |file| file.write(&plot::render(self)));
        printed.and(plotted).map(|()| self.exit_status())
    }

    fn grid(&self) -> &Grid {
        self.outcome.grid()
    }

    /// A journal that was lost is an error, even though the search came to its end.
    fn status(&self) -> Status {
        match self.outcome.status() {
            Status::Complete | Status::Budget | Status::Undecided if self.unsaved.is_some() => {
                Status::Error
            }
            status => status,
        }
    }

    fn is_complete(&self) -> bool {
        self.outcome.status() == Status::Complete
    }

    fn nothing_passes(&self) -> bool {
        self.has_verdicts() && self.is_complete() && self.outcome.passing_edge().is_empty()
    }

    fn everything_passes(&self) -> bool {
        let least = |k: usize, axis: &crate::Axis| {
            if self.question.passes_late(axis) { 0 } else { self.grid().shape()[k] - 1 }
        };
        let is_least = |probe: &Probe<Value>| {
            self.grid()
                .axes()
                .iter()
                .enumerate()
                .all(|(k, axis)| probe.index()[k] == least(k, axis))
        };
        self.has_verdicts()
            && self.is_complete()
            && self.outcome.passing_edge().iter().any(is_least)
    }

    fn has_verdicts(&self) -> bool {
        !matches!(self.question.goal, Goal::Find { .. })
    }

    /// The value that divides the two regions.
    fn threshold(&self) -> Option<Value> {
        match (&self.question.goal, self.question.judge) {
            (Goal::Find { value, .. }, _) => Some(*value),
            (_, Judge::AtLeast(limit) | Judge::AtMost(limit)) => Some((self.shorten)(limit)),
            (_, Judge::Order) => None,
        }
    }

    fn has_no_cells(&self) -> bool {
        self.grid().shape().contains(&0)
    }

    fn cells(&self) -> Count {
        Count(self.grid().cells())
    }

    fn entry(&self, probe: &Probe<Value>) -> Option<Value> {
        probe.entry().map(|&entry| (self.shorten)(entry))
    }

    /// The cost of a cell, exact where the engine's float is not.
    fn cost(&self, probe: &Probe<Value>) -> Option<Value> {
        match &self.question.goal {
            Goal::Cheapest(formula) => formula.value(probe.index()),
            _ => None,
        }
    }

    fn exit_status(&self) -> u8 {
        let is_absent = !self.has_verdicts() && self.outcome.matched().is_none();
        match self.status() {
            Status::Complete if is_absent || self.nothing_passes() => exit::NO,
            status => exit::of(status),
        }
    }
}
