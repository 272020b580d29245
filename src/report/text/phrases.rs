//! Phrases that the answers to several queries share.

use crate::engine::Stop;
use crate::report::view::View;
use crate::report::words::{listed, part_of};

impl View<'_> {
    /// What marks an answer as partial, after the noun that it limits.
    pub(super) fn so_far(&self) -> &'static str {
        match (self.is_complete(), self.is_common()) {
            (true, _) => "",
            (false, true) => " known",
            (false, false) => " so far",
        }
    }

    /// The answer while no cell is known to pass, with the reason and the nearest miss.
    pub(super) fn none_passes(&self) -> Vec<String> {
        let is_sure = match self.objective() {
            _ if self.findings.noise.is_none() => self.is_complete(),
            Some(_) => self.is_complete() && self.findings.solution.optimum().lower_bound.is_none(),
            None => self.is_settled(),
        };
        let mut headline = match (is_sure, self.findings.noise.is_some()) {
            (true, _) if self.is_common() => {
                format!("no single cell passes in all of them{}", self.confidence())
            }
            (true, _) => format!("nothing passes{}", self.confidence()),
            (false, true) => format!("no cell is sure to pass{}", self.confidence()),
            (false, false) if self.is_common() => "no cell is known to pass".into(),
            (false, false) if self.findings.stop == Some(Stop::NotMonotone) => {
                "no passing cell was found, which is not proof that none exists".into()
            }
            (false, false) => "nothing has passed yet".into(),
        };
        match &self.findings.conflicting_limits[..] {
            _ if !is_sure || !self.names_limits() => {}
            [] => {}
            one @ [_] => headline += &format!(": no cell meets {}", self.limits(one)),
            several => headline += &format!(": no cell meets {} together", self.limits(several)),
        }
        let Some(closest) = self.closest() else { return vec![headline] };
        let cell = format!("the closest is {}", self.cell(closest));
        let misses = self.misses(closest);
        if self.names_limits() && self.findings.noise.is_none() && !misses.is_empty() {
            vec![headline, format!("{cell}, which misses {}", listed(misses))]
        } else {
            vec![format!("{headline}; {cell}")]
        }
    }

    /// `still unknown: 1 of 4 cells (25%)`, unless every cell has a verdict.
    pub(super) fn still_unknown(&self) -> Option<String> {
        if self.is_settled() || self.grid().is_open() {
            return None;
        }
        let part = match (self.unknown(), 1.0 - self.findings.settled) {
            _ if self.findings.answers.is_empty() && !self.is_common() => "every cell".into(),
            (Some(unknown), _) => part_of(unknown, &self.cells()),
            (None, ..0.01) => "under 1% of the cells".into(),
            (None, 0.99..) => "nearly every cell".into(),
            (None, share) => format!("about {:.0}% of the cells", 100.0 * share),
        };
        Some(format!("still unknown: {part}"))
    }
}
