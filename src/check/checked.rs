//! The result of a check, as text or JSON.

use std::path::PathBuf;

use serde::{Serialize, Serializer};

use super::finding::{AxisTrend, CheckedEntry, End, Finding, Pair};
use crate::advice::Advice;
use crate::count::saturate;
use crate::oracle::OracleError;
use crate::report::json::{self, CellJson, JsonNumber, Object};
use crate::report::words::{counted, error_at, grouped, listed, name, probing_took, seconds};
use crate::report::{Style, resume_advice};
use crate::{Count, Grid, Status, Value};

pub(crate) struct Checked {
    pub(crate) finding: Finding,
    pub(crate) time: std::time::Duration,
    pub(crate) grid: Grid,
    pub(crate) shorten: fn(Value) -> Value,
    pub(crate) is_table: bool,
    pub(crate) reused: usize,
    pub(crate) journal: Option<PathBuf>,
}

#[derive(Serialize)]
struct CheckJson<'a> {
    status: &'static str,
    probes: u64,
    seconds: f64,
    reused: usize,
    cells: JsonNumber,
    compared: u64,
    monotone: Option<bool>,
    contradiction: Option<[CellJson; 2]>,
    falling: Option<Vec<&'a str>>,
    trends: Object<&'static str>,
    error: Option<json::FailureJson>,
    journal: Option<String>,
}

impl Checked {
    pub(crate) fn probes(&self) -> u64 {
        self.finding.probes
    }

    pub(crate) fn error(&self) -> Option<&OracleError> {
        match &self.finding.end {
            End::Failed(failure) => Some(&failure.error),
            _ => None,
        }
    }

    pub(crate) fn status(&self) -> Status {
        match self.finding.end {
            End::Interrupted => Status::Interrupted,
            End::Failed(_) => Status::Error,
            _ if self.finding.order.violation.is_some() => Status::Contradiction,
            End::Early => Status::Budget,
            End::Whole if self.finding.entries == 0 && saturate(&self.grid.cells()) > 0 => {
                Status::Undecided
            }
            End::Whole if self.finding.few_pairs.is_some() => Status::Undecided,
            End::Whole => Status::Complete,
        }
    }

    /// The names for a `--falling` that fits what was read.
    fn falling(&self) -> Option<Vec<&str>> {
        let axes = self.grid.axes().iter().zip(self.finding.order.fit.as_ref()?);
        Some(axes.filter(|&(_, &falls)| falls).map(|(axis, _)| axis.name()).collect())
    }

    pub(crate) fn advice(&self) -> Vec<Advice> {
        let mut advice = Vec::new();
        if let End::Failed(failure) = &self.finding.end {
            advice.push(Advice::error(match &failure.cell {
                Some(cell) => error_at(&self.grid.describe(cell), &failure.error),
                None => failure.error.to_string(),
            }));
            advice.extend(failure.error.advice().iter().cloned());
        }
        if let Some(pairs) = self.finding.few_pairs.filter(|_| self.status() == Status::Undecided) {
            let pairs = counted(pairs, "pair");
            let few = format!("only {pairs} of cells could be compared, which shows nothing");
            advice.push(match self.is_table {
                true => Advice::warning(
                    few + ". If a measured column was taken for an axis, name the axes with ",
                )
                .option("axis_columns"),
                false => Advice::warning(few),
            });
        }
        let is_cut_short = matches!(self.finding.end, End::Failed(_) | End::Interrupted);
        let journal = self.journal.as_ref().filter(|_| is_cut_short && self.finding.entries > 0);
        advice.extend(journal.map(|path| resume_advice(path)));
        advice
    }

    pub(crate) fn text(&self, style: &Style<'_>) -> String {
        let Finding { order, end, entries, few_pairs, .. } = &self.finding;
        let mut lines = vec![match (&order.violation, self.status()) {
            (Some(pair), _) => format!("not monotone as declared: {}", self.violation(pair)),
            (None, Status::Complete) => "monotone as declared".into(),
            (None, _) if *entries < 2 || order.trends.is_empty() || few_pairs.is_some() => {
                "not known: too little was compared".into()
            }
            (None, _) => "no violation found, but not every cell was read".into(),
        }];
        if order.violation.is_some() {
            lines.push(self.fit().spell(style.spell));
        }
        let is_whole = matches!(end, End::Whole) && *entries == saturate(&self.grid.cells());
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
        lines.join("\n") + &probing_took(self.time) + "\n"
    }

    fn violation(&self, Pair { greater, lesser }: &Pair) -> String {
        let [high, low] = [greater, lesser].map(|reading| self.grid.describe(&reading.cell));
        match [greater, lesser].map(|reading| (self.shorten)(reading.value)) {
            [Value::Bool(_), Value::Bool(_)] => {
                format!("{high} passes, so {low} should too, but it fails")
            }
            [most, least] => {
                format!("{high} is {most}, so {low} should be no less, but it is {least}")
            }
        }
    }

    /// Which directions fit what was read.
    fn fit(&self) -> Advice {
        let claim = match self.finding.end {
            End::Whole => "it is monotone",
            _ => "what was read is monotone",
        };
        let axes = self.grid.axes().iter().zip(&self.finding.order.trends);
        let mixed: Vec<_> =
            axes.filter(|(_, trend)| trend.goes_both_ways()).map(|(axis, _)| name(axis)).collect();
        let none = || Advice::help("no ").option("falling");
        match self.falling() {
            Some(names) => {
                Advice::help(format!("{claim} with ")).setting("falling", names.join(","))
            }
            None if mixed.is_empty() => none().text(" was found to fit"),
            None => {
                none().text(format!(" fits: entries both rise and fall along {}", listed(mixed)))
            }
        }
    }
}

impl Serialize for Checked {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Finding { order, end, entries, probes, .. } = &self.finding;
        let cell = |CheckedEntry { cell, value }: &CheckedEntry| {
            CellJson::plain(&self.grid, cell, Some((self.shorten)(*value)))
        };
        let trends = self.grid.axes().iter().zip(&order.trends);
        let json = CheckJson {
            status: json::status_name(self.status()),
            probes: *probes,
            seconds: seconds(self.time),
            reused: self.reused,
            cells: JsonNumber::from(&Count(self.grid.cells())),
            compared: *entries,
            monotone: match (&order.violation, self.status()) {
                (Some(_), _) => Some(false),
                (None, status) => (status == Status::Complete).then_some(true),
            },
            contradiction: order
                .violation
                .as_ref()
                .map(|pair| [&pair.greater, &pair.lesser].map(cell)),
            falling: self.falling(),
            trends: Object(
                trends.map(|(axis, trend)| (axis.name().into(), trend_name(trend))).collect(),
            ),
            error: match end {
                End::Failed(failure) => Some(json::FailureJson::new(
                    &self.grid,
                    failure.cell.as_deref(),
                    &failure.error,
                )),
                _ => None,
            },
            journal: self.journal.as_ref().map(|path| path.to_string_lossy().into()),
        };
        json.serialize(serializer)
    }
}

fn trend_name(trend: &AxisTrend) -> &'static str {
    match (&trend.rise, &trend.fall) {
        (Some(_), Some(_)) => "both",
        (Some(_), None) => "rises",
        (None, Some(_)) => "falls",
        (None, None) => "level",
    }
}
