//! Exit statuses. Scripts depend on them.

use crate::Status;
use crate::study::Report;

pub(super) const ANSWERED: u8 = 0;
const NO: u8 = 1;
pub(super) const USAGE: u8 = 2;
const PARTIAL: u8 = 3;
const CONTRADICTION: u8 = 4;
const ORACLE_FAILED: u8 = 5;
const WORSE: u8 = 6;
pub(super) const INTERRUPTED: u8 = 130;

/// Bad usage, or an output that cannot be written: exit status 2.
#[derive(Debug)]
pub(super) struct UsageError(pub(super) String);

pub(super) fn of(report: &Report) -> u8 {
    let is_worse = report.is_worse();
    match report.status() {
        Status::Complete | Status::Budget | Status::Undecided if is_worse == Some(true) => WORSE,
        Status::Complete if report.is_no() => NO,
        Status::Complete if is_worse.is_none() => PARTIAL,
        Status::Complete => ANSWERED,
        Status::Budget | Status::Undecided => PARTIAL,
        Status::Contradiction => CONTRADICTION,
        Status::Error => ORACLE_FAILED,
        Status::Interrupted => INTERRUPTED,
    }
}
