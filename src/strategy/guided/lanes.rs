//! Sweeping the unknown cells, with one climb for each job.

use super::climb::Climb;
use super::guide::Guide;
use crate::knowledge::{Cell, Regions, View};
use crate::strategy::model::Surface;
use crate::strategy::tuning::{FOLLOWERS_PER_JOB, MOST_FOLLOWERS, SHOTS_PER_SEED};

/// One climb after another, over a share of the grid.
struct Lane {
    regions: Regions,
    climb: Option<Climb>,
    /// The cell whose verdict it needs next. Another lane may have asked for it.
    needs: Option<Cell>,
    /// Whether it asked for that cell itself.
    leads: bool,
    surface: Option<Surface>,
    /// The latest seed, and how many climbs in a row started from it before.
    seed: Cell,
    retries: usize,
}

impl Lane {
    fn new(regions: Regions, surface: Option<Surface>) -> Self {
        Self {
            regions,
            climb: None,
            needs: None,
            leads: false,
            surface,
            seed: Cell::new(),
            retries: 0,
        }
    }

    fn is_waiting(&self, view: View<'_>) -> bool {
        let is_open = |cell: &Cell| view.knowledge.is_pending(cell) && view.verdict(cell).is_none();
        self.needs.as_ref().is_some_and(is_open)
    }

    /// An unknown cell that is not skipped, unless its share has no askable one.
    fn next(&mut self, view: View<'_>, guide: &mut Guide, seed: Option<&[u64]>) -> Option<Cell> {
        if let Some(climb) = &mut self.climb
            && let Some(cell) = climb.next(view, guide)
            // An exact climb is not worth finishing once the model has caught on.
            && !(climb.is_exact() && guide.sharp && self.retries == 0 && guide.shoots(view))
        {
            return Some(cell);
        }
        self.climb = None;
        let seed = match seed {
            Some(seed) => seed.to_vec(),
            None => self.regions.next(view)?.lo.clone(),
        };
        self.retries = if seed == self.seed { self.retries + 1 } else { 0 };
        self.seed = seed;
        self.start(view, guide).or_else(|| Some(self.seed.clone()))
    }

    fn start(&mut self, view: View<'_>, guide: &mut Guide) -> Option<Cell> {
        if self.retries < SHOTS_PER_SEED
            && guide.shoots(view)
            && let Some(shot) = Climb::shot(view, guide, &self.seed, &mut self.surface)
        {
            return self.climb.insert(shot).next(view, guide);
        }
        let cell = self.climb.insert(Climb::exact(view, guide, &self.seed, true)).next(view, guide);
        // Seeds of several lanes may lead to one corner.
        cell.filter(|cell| view.is_askable(cell)).or_else(|| {
            self.climb.insert(Climb::exact(view, guide, &self.seed, false)).next(view, guide)
        })
    }
}

/// Together, the lanes' shares hold every askable cell.
pub(in crate::strategy) struct Lanes {
    lanes: Vec<Lane>,
    /// The lanes before this one are waiting, as long as the count of answers is still `answers`.
    at: usize,
    answers: usize,
}

impl Lanes {
    pub(in crate::strategy) fn new(shape: &[u64]) -> Self {
        Self { lanes: vec![Lane::new(Regions::whole(shape), None)], at: 0, answers: 0 }
    }

    /// An askable cell, unless there is none or all that is of use is pending. A new climb starts
    /// from `seed` if one is given.
    pub(in crate::strategy) fn next(
        &mut self,
        view: View<'_>,
        guide: &mut Guide,
        seed: Option<&[u64]>,
    ) -> Option<Cell> {
        let (knowledge, jobs) = (view.knowledge, view.knowledge.pending.len() + 1);
        let most_lanes = jobs + (jobs * FOLLOWERS_PER_JOB).min(MOST_FOLLOWERS);
        let answers = knowledge.len() + knowledge.skipped.len();
        if std::mem::replace(&mut self.answers, answers) != answers || jobs == 1 {
            self.at = 0;
        }
        loop {
            if self.at == self.lanes.len() {
                (self.at < most_lanes).then(|| self.branch())??;
            }
            let lane = &mut self.lanes[self.at];
            // Among very many lanes, looking up each one's verdict would cost more than it gains.
            let is_busy = match self.at < MOST_FOLLOWERS {
                true => lane.is_waiting(view),
                false => lane.needs.as_ref().is_some_and(|cell| knowledge.is_pending(cell)),
            };
            if !is_busy {
                lane.needs = lane.next(view, guide, seed);
                lane.leads = !lane.is_waiting(view);
            }
            match &lane.needs {
                Some(cell) if knowledge.is_pending(cell) => self.at += 1,
                Some(cell) => return Some(cell.clone()),
                None => drop(self.lanes.swap_remove(self.at)),
            }
        }
    }

    /// Starts a lane on part of a large share, if possible of a lane that follows no other.
    fn branch(&mut self) -> Option<()> {
        let (count, stride) = (self.lanes.len(), 1 + self.lanes.len() / MOST_FOLLOWERS);
        let lanes = self.lanes.iter_mut().skip(count % stride).step_by(stride);
        let sizes = lanes.filter_map(|lane| Some((lane.leads, lane.regions.spare_size()?, lane)));
        let (.., largest) = sizes.max_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)))?;
        let lane = Lane::new(largest.regions.divide(), largest.surface.clone());
        self.lanes.push(lane);
        Some(())
    }
}
