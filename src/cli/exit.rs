//! Exit statuses. Scripts depend on them.

use crate::Status;

pub(super) const ANSWERED: u8 = 0;
pub(super) const NO: u8 = 1;
pub(super) const USAGE: u8 = 2;
pub(super) const PARTIAL: u8 = 3;
pub(super) const CONTRADICTION: u8 = 4;
pub(super) const ORACLE_FAILED: u8 = 5;
pub(super) const INTERRUPTED: u8 = 130;

/// The exit status for a run that ended in this way, unless its answer is no.
pub(super) fn of(status: Status) -> u8 {
    match status {
        Status::Complete => ANSWERED,
        Status::Budget | Status::Undecided => PARTIAL,
        Status::Contradiction => CONTRADICTION,
        Status::Error => ORACLE_FAILED,
        Status::Interrupted => INTERRUPTED,
    }
}
