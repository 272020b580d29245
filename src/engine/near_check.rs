//! Going on past a check that crashes far on the passing side, as a program may at its least value.

use super::{Choice, Findings, Goal, Role, Seen};
use crate::error::{ErrorKind, OracleError};
use crate::order::{Cell, moved};

/// After such a crash, the last check is of a pass near the edge. If that crashes too, the source
/// has broken down, and the run ends.
#[derive(Default)]
pub(crate) struct NearCheck {
    cell: Option<Cell>,
    has_started: bool,
}

impl NearCheck {
    /// Whether the run goes on past this error in a check. Without a boundary it does not: that
    /// everything passes rests on the checks.
    pub(crate) fn excuses(&mut self, cell: &[u64], error: &OracleError, found: &Findings) -> bool {
        let (question, passes) =
            (&found.question, |cell: &[u64]| found.verdicts.verdict(cell) == Some(true));
        let fails = |seen: &Seen| question.verdict(seen.index(), seen.answer()) == Some(false);
        if !matches!(error.kind(), ErrorKind::Crash | ErrorKind::Timeout)
            || matches!(question.goal, Goal::Find { .. })
            || self.cell.as_deref() == Some(cell)
            || !passes(cell)
            || !found.answers.iter().any(fails)
        {
            return false;
        }
        let probed = found.passing_edge.iter().chain(found.answers.iter().rev()).map(Seen::index);
        let mut beside = probed.flat_map(|from| {
            (0..from.len()).flat_map(move |k| {
                [from[k].wrapping_sub(1), from[k] + 1].map(|index| moved(from, k, index))
            })
        });
        let is_new =
            |near: &[u64]| near != cell && found.answers.iter().all(|seen| seen.index() != near);
        let near = beside.find(|near| question.grid.contains(near) && passes(near) && is_new(near));
        *self = Self { cell: near, has_started: false };
        true
    }

    /// The engine's own `choice`, or this check once the engine has none left.
    pub(crate) fn after(&self, role: Role, choice: Choice) -> Choice {
        let is_due = role == Role::Check && choice == Choice::Done && !self.has_started;
        if is_due { self.cell.clone().into() } else { choice }
    }

    pub(crate) fn note_start(&mut self, cell: &[u64]) {
        self.has_started |= self.cell.as_deref() == Some(cell);
    }
}
