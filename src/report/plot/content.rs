//! The grounds and the marks that stand for what a search has learnt.

use std::collections::HashSet;
use std::ops::Range;

use super::canvas::{Ground, PlotMark};
use crate::Status;
use crate::engine::Seen;
use crate::report::view::View;
use crate::report::{change::has_answer, common::overlaid};

/// From ten to this power of draws on, marks grow no more.
const MOST_POWER: u32 = 2;

impl<'a> View<'a> {
    /// The line through `cell` along axis `k`. After a contradiction, nothing may be inferred.
    pub(super) fn grounds(&self, cell: &[u64], k: usize) -> Vec<(Range<u64>, Ground)> {
        let findings = self.findings;
        if self.group.status() == Status::Contradiction {
            return vec![(0..self.grid().shape()[k], Ground::Unknown)];
        }
        let plain = |(stretch, verdict)| match verdict {
            Some(true) => (stretch, Ground::Passes),
            Some(false) => (stretch, Ground::Fails),
            None => (stretch, Ground::Unknown),
        };
        let mut line: Vec<_> = findings.verdicts.line(cell, k).into_iter().map(plain).collect();
        let mut refine = |other: Vec<_>, ground: &dyn Fn(Ground, Option<bool>) -> Ground| {
            line = overlaid(&line, &other, ground);
        };
        for (i, limit) in findings.limits.iter().enumerate().filter(|_| findings.limits.len() > 1) {
            refine(limit.verdicts.line(cell, k), &|ground, met| match (ground, met) {
                (Ground::Fails, Some(false)) => Ground::Breaks(i),
                (Ground::Breaks(_), Some(false)) => Ground::BreaksSeveral,
                _ => ground,
            });
        }
        if let Some(noise) = &findings.noise {
            refine(noise.estimated.line(cell, k), &|ground, likely| match (ground, likely) {
                (Ground::Unknown, Some(true)) => Ground::LikelyPasses,
                (Ground::Unknown, Some(false)) => Ground::LikelyFails,
                _ => ground,
            });
        }
        line
    }

    /// The stretches of that line which passed in an earlier run.
    pub(super) fn passed_before(&self, cell: &[u64], k: usize) -> Vec<(Range<u64>, Ground)> {
        let before = self.question.hints().filter(|old| has_answer(old) && !self.is_common());
        let line = before.into_iter().flat_map(|before| before.verdicts.line(cell, k));
        line.filter(|one| one.1 == Some(true)).map(|one| (one.0, Ground::Before)).collect()
    }

    /// The cells that the reader should look at first.
    pub(super) fn ringed(&self) -> Vec<&'a Seen> {
        match &self.findings.conflict {
            Some(found) => vec![&found.passing, &found.failing],
            None => self
                .findings
                .solution
                .optimum()
                .best
                .iter()
                .chain(&self.findings.solution.lookup().matched)
                .collect(),
        }
    }

    /// Every probe with its own verdict, which after a contradiction may not be the inferred one.
    /// One draw is no verdict, so a cell that was drawn has one mark, for how often.
    pub(super) fn marks(&self) -> Vec<(PlotMark, &'a Seen)> {
        let findings = self.findings;
        let mut marked = HashSet::new();
        let probes = findings.answers.iter().filter_map(|seen| {
            match (self.passed(seen), self.draws(seen.index())) {
                (None, _) => Some((PlotMark::Skip, seen)),
                (Some(passes), None) => {
                    Some((if passes { PlotMark::Pass } else { PlotMark::Fail }, seen))
                }
                (Some(_), Some((draws, _))) => {
                    let mark = PlotMark::Drawn(draws.max(1).ilog10().min(MOST_POWER));
                    marked.insert(seen.index()).then_some((mark, seen))
                }
            }
        });
        let mixed = findings.mixed.iter().map(|(seen, _)| (PlotMark::Mixed, seen));
        probes
            .chain(mixed)
            .chain(self.ringed().into_iter().map(|seen| (PlotMark::Ring, seen)))
            .collect()
    }
}
