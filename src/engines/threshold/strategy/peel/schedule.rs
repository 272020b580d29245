//! Running walks in order, and counting how much of the bound they have left unused.
//!
//! Peel's order is the recursion of the paper's Section 3: Step 1, Step 2, and then the inner box.

use std::collections::VecDeque;

use super::bound::{self, nested_bound, peel_bound};
use super::layer::{self, BoxSlices};
use super::walk::{Need, StaircaseWalk};
use crate::count::saturate;
use crate::order::{Cell, Region, View};

/// What a schedule needs next.
pub(crate) enum ScheduleStep {
    Probe(Cell),
    /// Every walk that can run waits for an answer.
    Waiting,
    Done,
}

/// A fixed order of walks that settles the grid within a known bound.
#[derive(Debug, Default)]
pub(crate) struct Schedule {
    running: Vec<RunningWalk>,
    /// The rest of this step, whose walks are independent of each other.
    step: VecDeque<BoxSlices>,
    /// The step that follows the ridges.
    faces: Vec<BoxSlices>,
    /// The box inside this layer.
    inner: Option<Region>,
    account: Account,
}

#[derive(Debug)]
struct RunningWalk {
    walk: StaircaseWalk,
    asked: bool,
}

/// How much of the bound is sure not to be needed.
#[derive(Debug, Default)]
struct Account {
    /// Spared in the layers that are done.
    spared: u128,
    /// This layer's part of the bound, and what its walks could take if no cell were in two.
    layer_bound: u128,
    layer_walks: u128,
    /// The shares of the walks that were started in this layer, and the probes that they took.
    started: u128,
    probes: u128,
}

impl Schedule {
    pub(crate) fn peel(shape: &[u64]) -> Self {
        Self { inner: Region::whole(shape), ..Self::default() }
    }

    /// A bisection of every line along the longest axis. The grid has at least one axis.
    pub(crate) fn nested(shape: &[u64]) -> Self {
        let longest = (0..shape.len()).max_by_key(|&k| shape[k]).unwrap_or(0);
        let lines = Region::whole(shape).map(|whole| BoxSlices::new(whole, longest, None));
        let bound = saturate(&nested_bound(shape)).into();
        let account = Account { layer_bound: bound, layer_walks: bound, ..Account::default() };
        Self { step: lines.into_iter().collect(), account, ..Self::default() }
    }

    /// The next cell that a walk needs. It stays the next one until it is settled or asked for.
    pub(crate) fn question(&mut self, view: View<'_>) -> ScheduleStep {
        let mut at = 0;
        loop {
            let Some(RunningWalk { walk, asked }) = self.running.get_mut(at) else {
                if self.start_walk(view) {
                    continue;
                }
                return if self.running.is_empty() {
                    ScheduleStep::Done
                } else {
                    ScheduleStep::Waiting
                };
            };
            match walk.advance(view, std::mem::take(asked)) {
                Need::Probe(cell) => {
                    let cell = cell.to_vec();
                    self.running.swap(0, at);
                    return ScheduleStep::Probe(cell);
                }
                Need::Wait => at += 1,
                Need::Nothing => drop(self.running.swap_remove(at)),
            }
        }
    }

    /// Notes that the last question was asked.
    pub(crate) fn asked(&mut self) {
        self.account.probes += 1;
        self.running[0].asked = true;
    }

    /// How far below its bound the schedule is sure to finish, if it takes all further probes.
    pub(crate) fn spared(&self) -> u128 {
        let Account { spared, layer_bound, layer_walks, started, probes } = self.account;
        let running: u128 = self.running.iter().map(|running| running.walk.worst_case()).sum();
        let at_most = probes + running + layer_walks.saturating_sub(started);
        spared + layer_bound.saturating_sub(at_most)
    }

    fn start_walk(&mut self, view: View<'_>) -> bool {
        loop {
            if let Some(slices) = self.step.front_mut() {
                if let Some((walk, share)) = slices.next(view) {
                    self.account.started += share;
                    self.running.push(RunningWalk { walk, asked: false });
                    return true;
                }
                self.step.pop_front();
            } else if !self.running.is_empty() {
                return false;
            } else if !self.faces.is_empty() {
                self.step = std::mem::take(&mut self.faces).into();
            } else if !self.start_layer(view) {
                return false;
            }
        }
    }

    fn start_layer(&mut self, view: View<'_>) -> bool {
        let is_open = |region: &Region| {
            view.verdict(&region.lo) != Some(true) && view.verdict(&region.hi) != Some(false)
        };
        let Some(region) = self.inner.take().filter(is_open) else { return false };
        let axes: Vec<usize> = (0..region.lo.len()).filter(|&k| region.side(k) > 1).collect();
        let sides: Vec<u64> = axes.iter().map(|&k| region.side(k)).collect();
        let (bound, walks) = if axes.len() < 3 {
            let across = axes.first().copied().unwrap_or(0);
            self.step.push_back(BoxSlices::new(region, across, axes.get(1).copied()));
            (peel_bound(&sides), peel_bound(&sides))
        } else {
            self.step = layer::ridges(&region, &axes).into();
            self.faces = layer::faces(&region, &axes);
            self.inner = layer::inner(&region, &axes);
            (bound::surface_bound(&sides), bound::surface_walks(&sides))
        };
        let done = &self.account;
        self.account = Account {
            spared: done.spared + done.layer_bound.saturating_sub(done.probes),
            layer_bound: saturate(&bound).into(),
            layer_walks: saturate(&walks).into(),
            started: 0,
            probes: 0,
        };
        true
    }
}
