//! How a running search stands, in words.

use std::time::Duration;

use crate::oracle::Meter;
use crate::report::words::{clock, counted, grouped, percent, tidy};
use crate::{Grid, Progress};

/// A worst case above this says nothing of how long a search will take.
const USEFUL_BOUND: f64 = 1e7;
/// With no answer for this long, a user starts to wonder whether one will come.
const SILENCE: Duration = Duration::from_secs(30);

/// How a running study stands. See [`Study::observe`](crate::study::Study::observe).
#[derive(Clone, Debug)]
pub struct Standing {
    pub(crate) grid: Grid,
    /// `model=large (2 of 8)`, if there are groups.
    pub(crate) group: Option<String>,
    /// It may be a few quick answers behind.
    pub(crate) survey: Progress,
    /// Whether the survey's cost is an objective that is to be made large, negated.
    pub(crate) maximizes: bool,
    pub(crate) meter: Meter,
    /// The probes of earlier groups.
    pub(crate) earlier: u64,
    /// The cells under way, oldest first.
    pub(crate) running: Vec<Vec<u64>>,
    /// A probe has failed, and no more are started.
    pub(crate) is_draining: bool,
    pub(crate) if_silent: Option<&'static str>,
    /// Whether the survey's worst case holds. It is that of one job, unless there is a budget.
    pub(crate) is_bounded: bool,
}

impl Standing {
    /// The share of the grid that needs no more probes, from 0 to 1. An open axis has none.
    pub fn settled(&self) -> Option<f64> {
        (!self.grid.is_open()).then_some(self.survey.settled)
    }

    /// What is achieved, what it took in the time `elapsed` and may still take, and what is running.
    #[doc(hidden)]
    pub fn lines(&self, elapsed: Duration) -> [String; 3] {
        [self.achieved().join(", "), self.effort(self.meter.count(), elapsed), self.underway()]
    }

    /// What to look into, if no probe has been answered for so long that something may be amiss.
    #[doc(hidden)]
    pub fn if_silent(&self, elapsed: Duration) -> Option<&str> {
        let is_silent = elapsed >= SILENCE && self.meter.count() <= self.running.len() as u64;
        self.if_silent.filter(|_| is_silent)
    }

    /// `62.5% settled` and `best cost so far 124`.
    fn achieved(&self) -> Vec<String> {
        let settled = if self.grid.is_open() {
            "searching".into()
        } else {
            format!("{} settled", percent(self.survey.settled))
        };
        let best = self.survey.best_cost.map(|cost| match self.maximizes {
            true => format!("greatest so far {}", tidy((0.0 - cost).into())),
            false => format!("best cost so far {}", tidy(cost.into())),
        });
        self.group.clone().into_iter().chain([settled]).chain(best).collect()
    }

    /// `12 probes in 3m 20s; about 30 more (8m 20s), at most 245`.
    fn effort(&self, started: u64, elapsed: Duration) -> String {
        let done = started.saturating_sub(self.running.len() as u64);
        let line = format!("{} in {}", counted(done, "probe"), clock(elapsed.as_secs_f64()));
        let time_for = |probes: f64| match done {
            0 => String::new(),
            _ => format!(" ({})", clock(elapsed.as_secs_f64() * probes / done as f64)),
        };
        // The survey leaves out what was running when it was made.
        let surveyed = (self.earlier + self.survey.probes) as f64;
        let most = self.survey.at_most_left.to_f64() + surveyed - done as f64;
        let is_shown = self.is_bounded && (1.0..USEFUL_BOUND).contains(&most);
        let bound = is_shown.then(|| format!("at most {}", grouped(most)));
        match (self.survey.likely_left.filter(|&left| left > 0 && (left as f64) < most), bound) {
            _ if self.is_draining => line + "; stopping",
            (Some(left), bound) => {
                let bound = bound.map(|bound| format!(", {bound}")).unwrap_or_default();
                format!("{line}; about {} more{}{bound}", grouped(left), time_for(left as f64))
            }
            (None, Some(bound)) => format!("{line}; {bound} more{}", time_for(most)),
            (None, None) => line,
        }
    }

    /// `4 running: batch=4 seq=640, …`.
    fn underway(&self) -> String {
        let Some(oldest) = self.running.first() else { return "0 running".into() };
        let others = if self.running.len() > 1 { ", …" } else { "" };
        format!("{} running: {}{others}", grouped(self.running.len()), self.grid.describe(oldest))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_estimate_follows_the_pace_so_far() {
        let survey = Progress {
            probes: 12,
            running: 2,
            settled: 0.625,
            best_cost: Some(0.1 + 0.2),
            at_most_left: 100.into(),
            likely_left: Some(30),
        };
        let mut standing = Standing {
            grid: Grid::from_shape([9, 9]).unwrap(),
            group: None,
            survey,
            maximizes: false,
            meter: Meter::new(),
            earlier: 0,
            running: vec![vec![1, 2], vec![3, 4]],
            is_draining: false,
            if_silent: None,
            is_bounded: true,
        };
        let effort = standing.effort(12, Duration::from_secs(200));
        assert_eq!(
            [standing.achieved().join(", "), effort, standing.underway()].join("; "),
            "62.5% settled, best cost so far 0.3; 10 probes in 3m 20s; about 30 more (10m 0s), \
             at most 102; 2 running: x0=1 x1=2, …"
        );
        (standing.maximizes, standing.survey.best_cost) = (true, Some(-7.0));
        assert_eq!(standing.achieved()[1], "greatest so far 7");
        standing.survey.likely_left = None;
        assert_eq!(
            standing.effort(2, Duration::from_secs(7200)),
            "0 probes in 2h 0m; at most 112 more"
        );
        standing.is_bounded = false;
        assert_eq!(standing.effort(2, Duration::from_secs(7200)), "0 probes in 2h 0m");
    }
}
