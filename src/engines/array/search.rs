//! A fast search from start to end: the directions, the corners, the walks, and what follows.

use super::bytes::Bytes;
use super::directions;
use super::frame::Frame;
use super::keys::Keys;
use super::layout::Layout;
use super::order::Order;
use super::ordinary;
use super::parts::{Parts, Threads, Walk};
use super::trail::{Halt, Trail};
use super::walked::{Searched, Walked};
use super::walker::Sought;
use crate::dtype::Kind;
use crate::engine::{Direction, EngineKind, Features, Goal, Question};
use crate::error::OracleError;

/// The first probes that are all kept for the checks to start from. Later ones are thinned.
const SAMPLE_DENSITY: u64 = 32;
/// More checks than this need more probes to start from than a sample keeps.
const MOST_CHECKS: u64 = 1024;
/// The most bytes of a file's entries that are logged. Beyond it, the details read the file again.
const MOST_LOGGED: usize = 16 << 20;

/// A `find` or a `count` that needs no more than the walks give.
pub(crate) struct FastSearch {
    question: Question,
    layout: Layout,
    order: Order,
    parts: u64,
    threads: Threads,
}

impl FastSearch {
    /// There is none if the question needs an engine, or the shape is beyond the walks.
    pub(crate) fn new(question: &Question, layout: &Layout, threads: Threads) -> Option<Self> {
        let Question { grid, options, .. } = question;
        let is_plain = Features::of(question).suit(EngineKind::Array)
            && (!question.is_pass_fail() || layout.dtype.kind == Kind::Bool)
            && grid.shape() == layout.grid.shape()
            && options.checks(grid) <= MOST_CHECKS;
        let order = is_plain.then(|| Order::choose(grid, options.strategy))??;
        let (mut question, parts) = (question.clone(), order.threads(grid, options.jobs));
        question.options.jobs = 1;
        Some(Self { question, layout: layout.clone(), order, parts, threads })
    }

    /// `stop` is asked every few thousand probes whether to give up.
    pub(crate) fn run(
        mut self,
        mut bytes: impl Bytes + Clone + Send,
        stop: &mut dyn FnMut() -> bool,
    ) -> Searched {
        let detects = std::mem::take(&mut self.question.subjects[0].detect);
        let detected = detects.then(|| directions::detect(&self.layout, &mut bytes, stop));
        let mut searched = match detected.transpose() {
            Ok(None) => self.search(&mut bytes, stop),
            Ok(Some(found)) => {
                let ways = found.iter().map(|way| way.unwrap_or(Direction::Rises));
                self.question.subjects[0].directions = ways.collect();
                let mut searched = self.search(&mut bytes, stop);
                searched.findings.question.subjects[0].detect = true;
                searched.findings.detected = vec![(0, found)];
                searched
            }
            Err(Halt::Failed(_, error)) => self.nothing_learnt(Some(error)),
            Err(_) => self.nothing_learnt(None),
        };
        if let Err(error) = bytes.confirm() {
            // The entries may have come from two versions of the file, so none is believed.
            let probes = searched.findings.probes;
            searched = self.nothing_learnt(Some(error));
            searched.findings.probes = probes;
        }
        searched
    }

    fn nothing_learnt(&self, error: Option<OracleError>) -> Searched {
        let failure = error.map(|error| (vec![0; self.layout.strides.len()], error));
        Searched { findings: ordinary::engine(&self.question).findings(), failure, details: None }
    }

    fn search(
        &self,
        bytes: &mut (impl Bytes + Clone + Send),
        stop: &mut dyn FnMut() -> bool,
    ) -> Searched {
        let &Self { ref question, ref layout, order, parts: count, threads } = self;
        let limit = &question.limits[0];
        let mirrored = (0..layout.strides.len()).map(|k| !question.passes_late(limit, k));
        let frame = Frame::new(layout, mirrored.collect());
        let sought = match self.sought(&frame, bytes) {
            Ok(sought) => sought,
            Err(Some(corner)) => return self.hand_over(vec![corner], 1, bytes, stop),
            Err(None) => return self.hand_over(Vec::new(), 0, bytes, stop),
        };
        let allowed = question.options.checks(&question.grid);
        let log_limit = bytes.lasting().map_or(usize::MAX, |_| MOST_LOGGED / count as usize);
        let trail = Trail::new(SAMPLE_DENSITY.max(allowed), log_limit);
        let parts = Parts { order, sought, count, threads };
        let (Walk { trail, tally, ended }, logs) =
            Walk::join(parts.walk(&frame, bytes, &trail, stop));
        let (checks, inconclusive) = (Vec::new(), Vec::new());
        let mut walked =
            Walked { question, layout, parts, frame, trail, tally, checks, inconclusive };
        match ended.and_then(|()| walked.check(allowed, bytes)) {
            Err(Halt::Disorder(pair)) => {
                let known = pair.map(|rank| walked.frame.cell(rank)).into();
                self.hand_over(known, walked.probes(), bytes, stop)
            }
            ended => walked.conclude(ended, logs, bytes),
        }
    }

    /// The keys that are looked for, if the boundary lies between the array's lowest corner and
    /// its highest. Otherwise, the corner that settles the question. There is none if a corner is
    /// NaN, as 0/0 makes it: an engine may have no need of that cell.
    fn sought(&self, frame: &Frame, bytes: &mut dyn Bytes) -> Result<Sought, Option<Vec<u64>>> {
        let limit = &self.question.limits[0];
        for (rank, passes) in [(0, false), (frame.whole.cells() - 1, true)] {
            let cell = frame.cell(rank);
            if limit.passes(self.layout.entry(bytes, &cell).map_err(|_| None)?) != passes {
                return Err(Some(cell));
            }
        }
        let keys = Keys::new(self.layout.dtype, limit.low_passes());
        let last_fail = keys.last_where(|entry| !limit.passes(entry)).expect("a corner fails");
        let last_match = match &self.question.goal {
            Goal::Find { matching, .. } => keys.last_where(|entry| entry <= *matching.end()),
            _ => None,
        };
        Ok(Sought { keys, last_fail, last_match: last_match.unwrap_or(last_fail) })
    }

    fn hand_over(
        &self,
        known: Vec<Vec<u64>>,
        probes: u64,
        bytes: &mut dyn Bytes,
        stop: &mut dyn FnMut() -> bool,
    ) -> Searched {
        let (findings, failure) =
            ordinary::search(&self.question, &self.layout, bytes, (known, probes), stop);
        Searched { findings, failure, details: None }
    }
}
