//! What follows the walks: the checks, and the findings.

use std::sync::{Arc, Mutex, OnceLock};

use super::bytes::Bytes;
use super::checks::{self, Check};
use super::details::{Details, Entries};
use super::frame::Frame;
use super::layout::Layout;
use super::ordinary::Failure;
use super::parts::Parts;
use super::trail::{Halt, Mark, Tally, Trail};
use crate::dtype::nan_error;
use crate::engine::{Findings, Question, Seen, Solution, ValueLookup};
use crate::{Answer, Probe, Status};

/// How a fast search ended.
pub(crate) struct Searched {
    /// If there are `details`, these list only the probes that the answer names.
    pub(crate) findings: Findings,
    pub(crate) failure: Option<Failure>,
    pub(crate) details: Option<Arc<Details>>,
}

/// A search whose walks are over.
pub(super) struct Walked<'a> {
    pub(super) question: &'a Question,
    pub(super) layout: &'a Layout,
    pub(super) parts: Parts,
    pub(super) frame: Frame,
    pub(super) trail: Trail,
    pub(super) tally: Tally,
    /// The checks that were read, and those that met a NaN where cells should fail.
    pub(super) checks: Vec<Seen>,
    pub(super) inconclusive: Vec<Failure>,
}

impl Walked<'_> {
    pub(super) fn probes(&self) -> u64 {
        self.trail.probes + (self.checks.len() + self.inconclusive.len()) as u64
    }

    /// Reads up to `allowed` inferred cells.
    pub(super) fn check(&mut self, allowed: u64, bytes: &mut dyn Bytes) -> Result<(), Halt> {
        let Self { question, layout, ref trail, parts: Parts { sought, .. }, .. } = *self;
        let allowed = allowed.min(self.frame.whole.cells().saturating_sub(trail.probes));
        let probes = [&trail.sample[..], &trail.nearest].concat();
        let (bound, keys) = (question.limits[0].bound.to_f64(), sought.keys);
        for Check { rank, implied_by } in
            checks::choose(&self.frame, sought, bound, &probes, allowed)
        {
            let cell = self.frame.cell(rank);
            let entry = bytes.at(layout.offset(&cell), keys.size());
            let entry = entry.map_err(|error| Halt::Failed(rank, error))?;
            let (key, passes) = (keys.of(entry), implied_by.key > sought.last_fail);
            if keys.is_nan(key) {
                if passes {
                    return Err(Halt::Nan(rank));
                }
                self.inconclusive.push((cell.clone(), nan_error(&layout.grid, &cell)));
                continue;
            }
            self.checks.push(Probe::new(&cell, Answer::Entry(layout.dtype.value(entry).into())));
            if key != implied_by.key && (key > implied_by.key) != passes {
                return Err(Halt::Disorder([implied_by.rank, rank]));
            }
        }
        Ok(())
    }

    /// `logs` has each part's count of probes, and their entries unless those were too many.
    pub(super) fn conclude(
        self,
        ended: Result<(), Halt>,
        logs: Vec<(u64, Vec<u8>)>,
        bytes: &mut dyn Bytes,
    ) -> Searched {
        let probes = self.probes();
        let Self { question, layout, parts, frame, trail, tally, checks, inconclusive } = self;
        let mut seen = |rank| {
            let cell = frame.cell(rank);
            let entry = layout.entry(bytes, &cell).ok()?;
            Some(Probe::new(&cell, Answer::Entry(entry.into())))
        };
        let cells = frame.whole.cells();
        let [fail, pass] =
            trail.nearest.map(|Mark { rank, .. }| (rank < cells).then(|| seen(rank))?);
        let (status, matched, failure) = match ended {
            Ok(()) => (Status::Complete, None, None),
            Err(Halt::Matched(rank)) => (Status::Complete, seen(rank), None),
            Err(Halt::Nan(rank)) => {
                let cell = frame.cell(rank);
                (Status::Interrupted, None, Some((cell.clone(), nan_error(&layout.grid, &cell))))
            }
            Err(Halt::Failed(rank, error)) => {
                (Status::Interrupted, None, Some((frame.cell(rank), error)))
            }
            Err(Halt::Stopped | Halt::Disorder(_)) => (Status::Interrupted, None, None),
        };
        let entries = logs.into_iter().map(|(probes, log)| {
            let is_logged = log.len() as u64 == probes * layout.dtype.size() as u64;
            let lasting = (!is_logged).then(|| bytes.lasting()).flatten();
            (probes, lasting.map_or(Entries::Log(log), Entries::Array))
        });
        let verified = checks.len() as u64;
        let details = Arc::new(Details {
            question: question.clone(),
            layout: layout.clone(),
            frame,
            parts,
            entries: Mutex::new(entries.collect()),
            checks,
            tally,
            rebuilt: OnceLock::new(),
        });
        let mut findings = Findings {
            probes,
            verified,
            inconclusive,
            answers: [&fail, &pass, &matched].into_iter().flatten().cloned().collect(),
            settled: (tally.passing + tally.failing) as f64 / cells as f64,
            passing_edge: pass.iter().cloned().collect(),
            failing_edge: fail.iter().cloned().collect(),
            closest: fail.clone(),
            ..Findings::new(question, status, details.clone())
        };
        if let Solution::Find(lookup) = &mut findings.solution {
            let [below, above] = [fail, pass].map(|nearest| nearest.filter(|_| matched.is_none()));
            *lookup = ValueLookup { matched, below, above };
        }
        Searched { findings, failure, details: Some(details) }
    }
}
