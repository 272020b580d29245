//! The result of a check, as text or JSON.

use super::finding::{End, Finding, Pair, Reading, Trend};
use crate::cli::args::OutputArgs;
use crate::cli::report::json::{self, array, object, or_null, string};
use crate::cli::report::words::{counted, error_at, grouped, listed, name, shell_word};
use crate::cli::source::Source;
use crate::cli::stack::Stack;
use crate::cli::terminal::{self, Remark};
use crate::cli::{UsageError, exit};
use crate::{Grid, Status, Value};

pub(super) struct Report<'a> {
    pub(super) finding: Finding,
    pub(super) grid: Grid,
    pub(super) source: &'a Source,
    pub(super) stack: &'a Stack,
}

impl Report<'_> {
    /// Prints the result and what goes with it, and gives the exit status.
    pub(super) fn print(&self, output: &OutputArgs) -> Result<u8, UsageError> {
        let printed = terminal::print(&if output.json { self.json() } else { self.text() });
        self.remarks().iter().for_each(|remark| remark.say(output.quiet));
        printed.map(|()| exit::of(self.status()))
    }

    fn status(&self) -> Status {
        match self.finding.end {
            End::Interrupted => Status::Interrupted,
            End::Failed(_) => Status::Error,
            _ if self.finding.order.violation.is_some() => Status::Contradiction,
            End::Early => Status::Budget,
            End::Whole if self.finding.entries == 0 && super::cells(&self.grid) > 0 => {
                Status::Undecided
            }
            End::Whole => Status::Complete,
        }
    }

    /// The names for a `--falling` that fits what was read.
    fn falling(&self) -> Option<Vec<&str>> {
        let axes = self.grid.axes().iter().zip(self.finding.order.fit.as_ref()?);
        Some(axes.filter(|&(_, &falls)| falls).map(|(axis, _)| axis.name()).collect())
    }

    fn remarks(&self) -> Vec<Remark> {
        let mut remarks = Vec::new();
        if let End::Failed(failure) = &self.finding.end {
            remarks.push(Remark::Error(match &failure.cell {
                Some(cell) => error_at(&self.grid.describe(cell), &failure.error),
                None => failure.error.to_string(),
            }));
        }
        let is_cut_short = matches!(self.finding.end, End::Failed(_) | End::Interrupted);
        if let Some(path) =
            self.stack.journal.as_ref().filter(|_| is_cut_short && self.finding.entries > 0)
        {
            let path = shell_word(&path.to_string_lossy());
            remarks.push(Remark::Help(format!("to resume, run it again with --journal {path}")));
        }
        remarks
    }

    fn text(&self) -> String {
        let Finding { order, end, entries, .. } = &self.finding;
        let mut lines = vec![match (&order.violation, self.status()) {
            (Some(pair), _) => format!("not monotone as declared: {}", self.violation(pair)),
            (None, Status::Complete) => "monotone as declared".into(),
            (None, _) if *entries < 2 || order.trends.is_empty() => {
                "not known: too little was compared".into()
            }
            (None, _) => "no violation found, but not every cell was read".into(),
        }];
        if order.violation.is_some() {
            lines.push(self.advice());
        }
        let is_whole = matches!(end, End::Whole) && *entries == super::cells(&self.grid);
        for (axis, trend) in self.grid.axes().iter().zip(&order.trends).filter(|_| *entries > 1) {
            let seen = match trend_name(trend) {
                "both" => "rises and falls",
                "level" if !is_whole => "no change seen",
                word => word,
            };
            lines.push(format!("  {}: {seen}", name(axis)));
        }
        let cells = counted(self.grid.cells(), "cell");
        lines.push(match end {
            _ if is_whole => format!("compared {cells}: the whole grid"),
            End::Whole => format!("compared {} of {cells}; the rest are skips", grouped(entries)),
            _ => format!("compared {} of {cells}", grouped(entries)),
        });
        lines.join("\n") + "\n"
    }

    fn violation(&self, Pair { greater, lesser }: &Pair) -> String {
        let [high, low] = [greater, lesser].map(|reading| self.grid.describe(&reading.cell));
        match [greater, lesser].map(|reading| (self.source.shorten)(reading.value)) {
            [Value::Bool(_), Value::Bool(_)] => {
                format!("{high} passes, so {low} should too, but it fails")
            }
            [most, least] => {
                format!("{high} is {most}, so {low} should be no less, but it is {least}")
            }
        }
    }

    fn advice(&self) -> String {
        let claim = match self.finding.end {
            End::Whole => "it is monotone",
            _ => "what was read is monotone",
        };
        let axes = self.grid.axes().iter().zip(&self.finding.order.trends);
        let mixed: Vec<_> =
            axes.filter(|(_, trend)| trend.goes_both_ways()).map(|(axis, _)| name(axis)).collect();
        match self.falling() {
            Some(names) if names.is_empty() => format!("{claim} without --falling"),
            Some(names) => format!("{claim} with --falling {}", shell_word(&names.join(","))),
            None if mixed.is_empty() => "no --falling was found to fit".into(),
            None => {
                format!("no --falling fits: entries both rise and fall along {}", listed(mixed))
            }
        }
    }

    fn json(&self) -> String {
        let Finding { order, end, entries, probes } = &self.finding;
        let reading = |Reading { cell, value }: &Reading| {
            json::cell(&self.grid, cell, Some((self.source.shorten)(*value)), None)
        };
        let pair = |pair: &Pair| array([reading(&pair.greater), reading(&pair.lesser)]);
        let monotone = match (&order.violation, self.status()) {
            (Some(_), _) => Some(false),
            (None, status) => (status == Status::Complete).then_some(true),
        };
        let axes = self.grid.axes().iter().zip(&order.trends);
        let error = match end {
            End::Failed(failure) => {
                Some(json::failure(&self.grid, failure.cell.as_deref(), &failure.error))
            }
            _ => None,
        };
        let journal = self.stack.journal.as_ref().map(|path| string(&path.to_string_lossy()));
        object([
            ("status", string(json::status_name(self.status()))),
            ("probes", probes.to_string()),
            ("reused", self.stack.reused.len().to_string()),
            ("cells", self.grid.cells().to_string()),
            ("compared", entries.to_string()),
            ("monotone", or_null(monotone.map(|is| is.to_string()))),
            ("contradiction", or_null(order.violation.as_ref().map(pair))),
            ("falling", or_null(self.falling().map(|names| array(names.into_iter().map(string))))),
            ("trends", object(axes.map(|(axis, trend)| (axis.name(), string(trend_name(trend)))))),
            ("error", or_null(error)),
            ("journal", or_null(journal)),
        ]) + "\n"
    }
}

fn trend_name(trend: &Trend) -> &'static str {
    match (&trend.rise, &trend.fall) {
        (Some(_), Some(_)) => "both",
        (Some(_), None) => "rises",
        (None, Some(_)) => "falls",
        (None, None) => "level",
    }
}
