//! Sweeping the unknown cells, with one edge search for each job.

use super::edge_search::EdgeSearch;
use super::guide::FrontierGuide;
use crate::engines::threshold::strategy::model::LocalSurface;
use crate::order::{Cell, Regions, View};

/// Sweeps may wait on each other's probes, so each job has this many spare ones.
const SPARES_PER_JOB: usize = 7;
/// The most spare sweeps, and the most that are looked at closely, so that time stays short.
const MOST_SPARES: usize = 256;

/// One edge search after another, over a share of the grid.
struct FrontierSweep {
    regions: Regions,
    search: Option<EdgeSearch>,
    /// The cell whose verdict it needs next. Another sweep may have asked for it.
    needs: Option<Cell>,
    /// Whether it asked for that cell itself.
    leads: bool,
    surface: Option<LocalSurface>,
    /// The latest seed, and whether the edge search before also started from it.
    seed: Cell,
    is_retry: bool,
}

impl FrontierSweep {
    fn new(regions: Regions, surface: Option<LocalSurface>) -> Self {
        Self {
            regions,
            search: None,
            needs: None,
            leads: false,
            surface,
            seed: Cell::new(),
            is_retry: false,
        }
    }

    fn is_waiting(&self, view: View<'_>) -> bool {
        let is_open = |cell: &Cell| view.knowledge.is_pending(cell) && view.verdict(cell).is_none();
        self.needs.as_ref().is_some_and(is_open)
    }

    /// An unknown cell that is not skipped, unless its share has no askable one.
    fn next(
        &mut self,
        view: View<'_>,
        guide: &mut FrontierGuide,
        seed: Option<&[u64]>,
    ) -> Option<Cell> {
        if let Some(search) = &mut self.search
            && let Some(cell) = search.next(view, guide)
            // A coordinate search is not worth finishing once the model has caught on.
            && !(search.is_coordinate() && guide.sharp && !self.is_retry && guide.goes_direct(view))
        {
            return Some(cell);
        }
        self.search = None;
        let seed = match seed {
            Some(seed) => seed.to_vec(),
            None => self.regions.next(view)?.lo.clone(),
        };
        self.is_retry = seed == self.seed;
        self.seed = seed;
        self.start(view, guide).or_else(|| Some(self.seed.clone()))
    }

    fn start(&mut self, view: View<'_>, guide: &mut FrontierGuide) -> Option<Cell> {
        if guide.goes_direct(view)
            && let Some(direct) = EdgeSearch::direct(view, guide, &self.seed, &mut self.surface)
        {
            return self.search.insert(direct).next(view, guide);
        }
        let cell = self
            .search
            .insert(EdgeSearch::coordinate(view, guide, &self.seed, true))
            .next(view, guide);
        // Seeds of several sweeps may lead to one corner.
        cell.filter(|cell| view.is_askable(cell)).or_else(|| {
            self.search
                .insert(EdgeSearch::coordinate(view, guide, &self.seed, false))
                .next(view, guide)
        })
    }
}

/// Together, the sweeps' shares hold every askable cell.
pub(in crate::engines::threshold::strategy) struct Sweeps {
    sweeps: Vec<FrontierSweep>,
    /// The sweeps before this one are waiting, as long as the count of answers is still `answers`.
    at: usize,
    answers: usize,
}

impl Sweeps {
    pub(in crate::engines::threshold::strategy) fn new(shape: &[u64]) -> Self {
        Self { sweeps: vec![FrontierSweep::new(Regions::whole(shape), None)], at: 0, answers: 0 }
    }

    /// An askable cell, unless there is none or all that is of use is pending. A new edge search starts
    /// from `seed` if one is given.
    pub(in crate::engines::threshold::strategy) fn next(
        &mut self,
        view: View<'_>,
        guide: &mut FrontierGuide,
        seed: Option<&[u64]>,
    ) -> Option<Cell> {
        let (knowledge, jobs) = (view.knowledge, view.knowledge.pending.len() + 1);
        let most_sweeps = jobs + (jobs * SPARES_PER_JOB).min(MOST_SPARES);
        let answers = knowledge.len() + knowledge.skipped.len();
        if std::mem::replace(&mut self.answers, answers) != answers || jobs == 1 {
            self.at = 0;
        }
        loop {
            if self.at == self.sweeps.len() {
                (self.at < most_sweeps).then(|| self.branch())??;
            }
            let sweep = &mut self.sweeps[self.at];
            // Among very many sweeps, looking up each one's verdict would cost more than it gains.
            let is_busy = match self.at < MOST_SPARES {
                true => sweep.is_waiting(view),
                false => sweep.needs.as_ref().is_some_and(|cell| knowledge.is_pending(cell)),
            };
            if !is_busy {
                sweep.needs = sweep.next(view, guide, seed);
                sweep.leads = !sweep.is_waiting(view);
            }
            match &sweep.needs {
                Some(cell) if knowledge.is_pending(cell) => self.at += 1,
                Some(cell) => return Some(cell.clone()),
                None => drop(self.sweeps.swap_remove(self.at)),
            }
        }
    }

    /// Starts a sweep on part of a large share, if possible of a sweep that waits on no other.
    fn branch(&mut self) -> Option<()> {
        let (count, stride) = (self.sweeps.len(), 1 + self.sweeps.len() / MOST_SPARES);
        let sweeps = self.sweeps.iter_mut().skip(count % stride).step_by(stride);
        let sizes =
            sweeps.filter_map(|sweep| Some((sweep.leads, sweep.regions.spare_size()?, sweep)));
        let (.., largest) = sizes.max_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)))?;
        let sweep = FrontierSweep::new(largest.regions.divide(), largest.surface.clone());
        self.sweeps.push(sweep);
        Some(())
    }
}
