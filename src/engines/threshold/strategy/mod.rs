//! Which cell to probe next.
//!
//! Bisection works on a line because one probe settles half of it. On a grid, a pass settles every
//! cell above it and a fail every cell below it. What is left to find is the *frontier*: the minimal
//! passes and the maximal fails, which are called its two *edges*. No other cell implies one of
//! those, so every method must probe them all. A good one probes little else.
//!
//! | folder | job |
//! | --- | --- |
//! | `peel` | fixed orders of probes, with a known worst case |
//! | `model` | predicts where the frontier lies, from the probes so far |
//! | `frontier` | uses the predictions to find every cell of both edges |
//! | `guarantee` | falls back on `peel` often enough to keep a worst case |
//! | `one_axis` | bisection with interpolation, for a grid that is one line |
//! | `cheapest`, `find`, `budget` | better probes for a query that needs less than the whole frontier |
//!
//! Predictions only choose probes. No constant here can change an answer, and only those of
//! `guarantee` and `one_axis` can change a bound.

mod budget;
mod cheapest;
mod chooser;
mod find;
mod frontier;
mod guarantee;
mod model;
mod one_axis;
mod peel;
mod problem;

pub(crate) use chooser::{StrategyChooser, bound};

pub(crate) use problem::Problem;
