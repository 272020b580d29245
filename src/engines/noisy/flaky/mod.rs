//! A flaky test: one change along one axis, with an unknown pass rate on each side of it. What is
//! claimed here rests on a posterior, not on bets.

mod method;
mod posterior;

pub(super) use method::FlakyMethod;
