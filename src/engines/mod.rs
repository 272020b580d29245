//! The engines. Each gives a different guarantee, and none knows of another.
//!
//! | engine | takes |
//! | --- | --- |
//! | [`threshold`] | one limit. It holds the public [`Search`](crate::Search) |
//! | [`general`] | several limits, or a measured objective |
//! | [`noisy`] | a confidence, or a flaky test |
//! | [`array`] | entries that cost next to nothing |

pub(crate) mod array;
pub(crate) mod general;
pub(crate) mod noisy;
pub(crate) mod threshold;
