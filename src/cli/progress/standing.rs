//! How a running search stands, in words.

use std::time::Duration;

use crate::cli::report::words::{counted, grouped, percent, tidy};
use crate::{Grid, Progress};

/// A worst case above this says nothing of how long a search will take.
const USEFUL_BOUND: f64 = 1e7;

pub(super) struct Standing {
    grid: Grid,
    /// It may be a few quick answers behind.
    pub(super) survey: Progress,
    /// The cells under way, oldest first.
    pub(super) running: Vec<Vec<u64>>,
    /// A probe has failed, and no more are started.
    pub(super) is_draining: bool,
}

impl Standing {
    pub(super) fn new(grid: &Grid, survey: Progress) -> Self {
        Self { grid: grid.clone(), survey, running: Vec::new(), is_draining: false }
    }

    /// `62.5% settled` and `best cost so far 124`.
    pub(super) fn achieved(&self) -> Vec<String> {
        let settled = if self.grid.is_open() {
            "searching".into()
        } else {
            format!("{} settled", percent(self.survey.settled))
        };
        let best =
            self.survey.best_cost.map(|cost| format!("best cost so far {}", tidy(cost.into())));
        [settled].into_iter().chain(best).collect()
    }

    /// `12 probes in 3m 20s; about 30 more (8m 20s), at most 245`.
    pub(super) fn effort(&self, started: u64, elapsed: Duration) -> String {
        let done = started.saturating_sub(self.running.len() as u64);
        let line = format!("{} in {}", counted(done, "probe"), clock(elapsed.as_secs_f64()));
        let time_for = |probes: f64| match done {
            0 => String::new(),
            _ => format!(" ({})", clock(elapsed.as_secs_f64() * probes / done as f64)),
        };
        // The survey leaves out what was running when it was made.
        let most = self.survey.at_most_left.to_f64() + self.survey.probes as f64 - done as f64;
        let bound =
            (1.0..USEFUL_BOUND).contains(&most).then(|| format!("at most {}", grouped(most)));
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
    pub(super) fn underway(&self) -> String {
        let Some(oldest) = self.running.first() else { return "0 running".into() };
        let others = if self.running.len() > 1 { ", …" } else { "" };
        format!("{} running: {}{others}", grouped(self.running.len()), self.grid.describe(oldest))
    }

    /// All of it on one line.
    pub(super) fn line(&self, started: u64, elapsed: Duration) -> String {
        [self.achieved().join(", "), self.effort(started, elapsed), self.underway()].join("; ")
    }
}

/// A length of time in its two largest units.
fn clock(seconds: f64) -> String {
    match seconds.round() as u64 {
        s @ ..60 => format!("{s}s"),
        s @ ..3600 => format!("{}m {}s", s / 60, s % 60),
        s @ ..86_400 => format!("{}h {}m", s / 3600, s % 3600 / 60),
        s => format!("{}d {}h", grouped(s / 86_400), s % 86_400 / 3600),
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
        let mut standing = Standing::new(&Grid::from_shape([9, 9]).unwrap(), survey);
        standing.running = vec![vec![1, 2], vec![3, 4]];
        assert_eq!(
            standing.line(12, Duration::from_secs(200)),
            "62.5% settled, best cost so far 0.3; 10 probes in 3m 20s; about 30 more (10m 0s), \
             at most 102; 2 running: x0=1 x1=2, …"
        );
        standing.survey.likely_left = None;
        assert_eq!(
            standing.effort(2, Duration::from_secs(7200)),
            "0 probes in 2h 0m; at most 112 more"
        );
    }
}
