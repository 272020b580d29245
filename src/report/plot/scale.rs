//! Where the values of an axis lie along one side of a plot.

use super::ticks::{self, Tick};
use crate::Axis;
use crate::order::partition_point;
use crate::report::view::View;
use crate::report::words::{name, short_label};

/// Labels are cut to this many characters, which is enough to tell commit hashes apart.
const LABEL_WIDTH: usize = 14;
/// Up to this many values per label, a geometric axis reads best by its own powers.
const POWERS_PER_LABEL: u64 = 4;
/// Floats cannot place round numbers in a range that is narrower than this share of its values.
const LEAST_SPAN: f64 = 1e-12;

#[derive(Clone, Copy, PartialEq)]
enum Spacing {
    /// By index: even steps, which stay exact however large the values, and labels.
    Even,
    Linear,
    Log,
}

/// The first `len` values of an axis, from 0 to 1. Each takes the room halfway to its neighbours.
pub(super) struct AxisScale<'a> {
    axis: &'a Axis,
    len: u64,
    spacing: Spacing,
}

impl<'a> AxisScale<'a> {
    /// The whole of axis `k`, or as much of an open one as any group's probes reached.
    pub(super) fn of(view: &View<'a>, k: usize) -> Self {
        let axis = &view.grid().axes()[k];
        let answers = view.results.groups.iter().flat_map(|group| &group.findings.answers);
        let reached = || answers.map(|seen| seen.index()[k] + 1).max().unwrap_or(1);
        Self::new(axis, if axis.is_open() { reached() } else { axis.len() })
    }

    /// `len` is at least 1.
    fn new(axis: &'a Axis, len: u64) -> Self {
        let mut scale = Self { axis, len, spacing: Spacing::Even };
        let doubles = axis.is_open() && axis.coordinate(0) > 0.0;
        if doubles || (axis.is_geometric() && (!axis.is_list() || axis.grows().is_some())) {
            scale.spacing = Spacing::Log;
        } else if axis.is_list() && axis.grows().is_some() {
            scale.spacing = Spacing::Linear;
        }
        // One value has no extent, and a float can neither tell some apart nor span others.
        if !(scale.raw_edge(len) - scale.raw_edge(0)).is_normal() {
            scale.spacing = Spacing::Even;
        }
        scale
    }

    pub(super) fn title(&self) -> String {
        name(self.axis) + if self.spacing == Spacing::Log { " (log scale)" } else { "" }
    }

    fn raw(&self, index: u64) -> f64 {
        match self.spacing {
            Spacing::Even => index as f64,
            Spacing::Linear => self.axis.coordinate(index),
            Spacing::Log => self.axis.coordinate(index).ln(),
        }
    }

    fn raw_edge(&self, index: u64) -> f64 {
        let last = self.len - 1;
        let beyond = |end: u64, next: u64| self.raw(end) + (self.raw(end) - self.raw(next)) / 2.0;
        match index {
            _ if self.spacing == Spacing::Even => index as f64 - 0.5,
            0 => beyond(0, last.min(1)),
            _ if index > last => beyond(last, last.saturating_sub(1)),
            _ => self.raw(index - 1).midpoint(self.raw(index)),
        }
    }

    fn share(&self, raw: f64) -> f64 {
        (raw - self.raw_edge(0)) / (self.raw_edge(self.len) - self.raw_edge(0))
    }

    /// Where the value at `index` lies.
    pub(super) fn centre(&self, index: u64) -> f64 {
        self.share(self.raw(index))
    }

    /// Where the room of `index` starts; 1 for any index past the end.
    pub(super) fn edge(&self, index: u64) -> f64 {
        self.share(self.raw_edge(index.min(self.len)))
    }

    /// The index whose room holds `share`.
    pub(super) fn index_at(&self, share: f64) -> u64 {
        partition_point(1..self.len, |index| self.edge(index) <= share) - 1
    }

    /// Up to about `most` labels, in order of position.
    pub(super) fn ticks(&self, most: usize) -> Vec<Tick> {
        let at = |index: u64| (self.centre(index), short_label(self.axis, index, LABEL_WIDTH));
        let mut ticks = self.round_ticks(most);
        if ticks.len() < 2 {
            let stride = self.len.div_ceil(most as u64);
            ticks = (0..self.len.div_ceil(stride)).map(|k| at(k * stride)).collect();
        } else if self.spacing == Spacing::Even && ticks[0].0 > self.centre(0) {
            ticks.insert(0, at(0));
        }
        ticks
    }

    /// Round numbers within a range of too many values to label each, and otherwise nothing.
    fn round_ticks(&self, most: usize) -> Vec<Tick> {
        let (first, last) = (self.axis.coordinate(0), self.axis.coordinate(self.len - 1));
        let (low, high, is_log) = (first.min(last), first.max(last), self.spacing == Spacing::Log);
        let few = most as u64 * if is_log { POWERS_PER_LABEL } else { 1 };
        let is_spaced_by_value = is_log || self.axis.has_even_steps();
        if self.axis.is_list()
            || !is_spaced_by_value
            || self.len <= few
            || high - low < high.abs() * LEAST_SPAN
        {
            return Vec::new();
        }
        let raw = |x: f64| {
            if is_log { x.ln() } else { (x - first) / (last - first) * (self.len - 1) as f64 }
        };
        let round = if is_log { ticks::decades } else { ticks::even }(low, high, most);
        let mut ticks: Vec<_> =
            round.into_iter().map(|x| (self.share(raw(x)), ticks::number(x))).collect();
        ticks.sort_by(|a, b| a.0.total_cmp(&b.0));
        ticks
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(spec: &str) -> String {
        let axis = Axis::parse(spec).unwrap();
        let ticks = AxisScale::new(&axis, axis.len()).ticks(6);
        assert!(ticks.iter().all(|(share, _)| (0.0..=1.0).contains(share)), "{spec}: {ticks:?}");
        ticks.into_iter().map(|(_, text)| text).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn labels_are_real_values() {
        assert_eq!(labels("n=1..256"), "1 50 100 150 200 250");
        assert_eq!(labels("n=100..1"), "100 80 60 40 20");
        assert_eq!(labels("n=128..8192:128"), "128 2000 4000 6000 8000");
        assert_eq!(labels("n=1..1024:x2"), "1 4 16 64 256 1024");
        assert_eq!(labels("n=10..100000:x1.05"), "10 100 1000 10000");
        assert_eq!(labels("n=3.9,3.10"), "3.9 3.10");
        assert_eq!(labels("n=7..7:x2"), "7");
        assert_eq!(labels("n=-1..-1000:x10"), "-1 -10 -100 -1000");
        assert_eq!(
            labels("n=9007199254740993..9007199254740994"),
            "9007199254740993 9007199254740994"
        );
    }

    #[test]
    fn doublings_are_evenly_spaced() {
        let axis = Axis::parse("n=1..8:x2").unwrap();
        let scale = AxisScale::new(&axis, 4);
        for index in 0..4 {
            assert!((scale.centre(index) - (index as f64 + 0.5) / 4.0).abs() < 1e-12);
            assert_eq!(scale.index_at(scale.centre(index)), index);
        }
    }
}
