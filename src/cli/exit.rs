//! Exit statuses. Scripts depend on them.

pub(super) const ANSWERED: u8 = 0;
pub(super) const NO: u8 = 1;
pub(super) const USAGE: u8 = 2;
pub(super) const PARTIAL: u8 = 3;
pub(super) const CONTRADICTION: u8 = 4;
pub(super) const ORACLE_FAILED: u8 = 5;
pub(super) const INTERRUPTED: u8 = 130;
