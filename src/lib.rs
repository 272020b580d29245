//! Search a monotone array whose entries are costly to get: `git bisect` with several axes.
//!
//! An array is *monotone* if, along each axis, its entries never fall, or never rise. Memory by
//! batch size and sequence length is one; so is latency by CPUs and cache size. monoseek never
//! builds the array. It *probes* one cell at a time, as seldom as it can, and infers the rest. If the
//! array is monotone, the answer is exact.
//!
//! ```
//! use monoseek::{Study, axis};
//!
//! # fn memory_gib(batch: u32, seq: u32) -> f64 { 6.0 + f64::from(batch * seq) / 750.0 }
//! let report = Study::new((axis("batch", 1..=256u32), axis("seq", [512u32, 1024, 2048])))
//!     .at_most(40.0)
//!     .run(|(batch, seq)| memory_gib(batch, seq))?;
//! println!("{report}");
//! # assert_eq!(report.passing_edge()[0].at, (12, 2048));
//! # Ok::<(), monoseek::study::StudyError>(())
//! ```
//!
//! A [`Study`] does all that the command line does: several limits, the best setting,
//! noise, several jobs and a journal. The [`study`] module has an example of each.
//!
//! # The parts beneath
//!
//! These serve entries of any ordered type, and a stack of layers of your own.
//!
//! A [`Grid`] names the axes, and a [`Query`] says what you want to know. A [`Search`] chooses the
//! cells, an [`Oracle`] gives their entries, and a [`Driver`] runs one against the other.
//!
//! ```
//! use monoseek::{Answer, Axis, Driver, Grid, Options, Query, Search, Status, Threshold, oracle};
//!
//! # async fn measure_mib(batch: u64, seq: u64) -> std::io::Result<u64> { Ok(batch * seq) }
//! # #[tokio::main]
//! # async fn main() -> Result<(), Box<dyn std::error::Error>> {
//! const SEQ: [u64; 3] = [128, 512, 2048];
//! let grid = Grid::new([Axis::parse("batch=1..256")?, Axis::list("seq", SEQ)?])?;
//!
//! // A cell is one index per axis, counted from 0.
//! let memory = oracle::from_async_fn(|cell| async move {
//!     let (batch, seq) = (cell[0] + 1, SEQ[cell[1] as usize]);
//!     Ok(Answer::Entry(measure_mib(batch, seq).await?))
//! });
//!
//! let query = Query::frontier(Threshold::AtMost(16_000));
//! let mut search = Search::new(&grid, query, &Options::new().jobs(4))?;
//! let outcome = Driver::new(memory).run(&mut search).await;
//!
//! assert_eq!(outcome.status(), Status::Complete);
//! let edge = outcome.passing_edge().iter();
//! let largest: Vec<_> = edge.map(|probe| grid.describe(probe.index())).collect();
//! assert_eq!(largest, ["batch=7 seq=2048", "batch=31 seq=512", "batch=125 seq=128"]);
//! # Ok(())
//! # }
//! ```
//!
//! Entries are taken never to fall along an axis. Name the others with [`Grid::falling`].
//!
//! | to learn | ask | then read |
//! | --- | --- | --- |
//! | the boundary between pass and fail | [`Query::frontier`] | [`Outcome::passing_edge`], [`Outcome::failing_edge`] |
//! | how many cells pass | [`Query::frontier`] | [`Outcome::counts`] |
//! | the cheapest cell that passes | [`Query::cheapest`] | [`Outcome::best`] |
//! | where a value is | [`Query::find`] | [`Outcome::matched`], or [`below`](Outcome::below) and [`above`](Outcome::above) |
//! | the most that a search could cost | [`plan`] | [`Plan::worst_case`] |
//!
//! A search that stops early is no error: its [`Outcome`] holds all that was learnt, and a
//! [`Status`] that says why it stopped.
//!
//! The driver is optional. A [`Search`] is a state machine with no I/O, clock or runtime:
//!
//! ```
//! use monoseek::{Cost, Grid, Options, Query, Search, Step, Threshold};
//!
//! let price = Cost::new(|cell| (9 * cell[0] + 4 * cell[1]) as f64);
//! let query = Query::cheapest(Threshold::AtLeast(3600), price);
//! let mut search = Search::new(&Grid::from_shape([500, 500])?, query, &Options::new())?;
//! while let Step::Probe(cell) = search.ask() {
//!     search.tell(&cell, (cell[0] * cell[1]).into())?;
//! }
//! assert_eq!(search.outcome().best().map(|best| best.index()), Some(&[40, 90][..]));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The [`oracle`] module has ready-made sources of entries, and layers that add a cache, retries,
//! time limits, votes and a journal to any of them.
//!
//! # Features
//!
//! With `default-features = false` you get `Study`, the engines, the driver, closures and formulas as
//! oracles, and every layer but the journal.
//!
//! | feature | adds |
//! | --- | --- |
//! | `cli`, the default | the `monoseek` binary, and every feature below but `mock` |
//! | `process` | `oracle::Command` and `oracle::Workers`, which run programs |
//! | `http` | `oracle::HttpOracle`, and with `npy` remote arrays |
//! | `npy` | `oracle::NpyArray`, for NumPy's files |
//! | `csv` | `oracle::CsvTable` |
//! | `journal` | `Study::journal` and `oracle::Journal`, which let a search be resumed |
//! | `plot` | `Report::to_svg` |
//! | `mock` | `oracle::MockOracle`, for your tests |

// Some crate-private items serve only the sources that features add.
#![cfg_attr(not(feature = "cli"), allow(dead_code))]
#![cfg_attr(docsrs, feature(doc_cfg))]

mod advice;
mod check;
#[cfg(feature = "cli")]
mod cli;
mod count;
mod driver;
mod dtype;
mod engine;
mod engines;
mod error;
mod formula;
#[cfg(fuzzing)]
pub mod fuzz;
mod grid;
mod measurements;
mod numeric;
pub mod oracle;
mod order;
mod report;
mod steer;
pub mod study;
mod text;
mod unit;
mod value;

pub use count::Count;
pub use driver::{Driver, Event};
pub use engine::{
    Counts, Options, Plan, Probe, Progress, QueryError, Status, Step, Strategy, TellError,
};
pub use engines::threshold::search::{
    Contradiction, Cost, Outcome, Query, Search, Threshold, plan,
};
pub use formula::{Formula, FormulaError};
pub use grid::{Axis, Grid, GridError};
pub use oracle::Oracle;
pub use study::{Report, Study, axis};
#[doc(hidden)]
pub use unit::TypedTime;
pub use value::{Answer, ParseValueError, Value};

/// The entry point of the binary. It is not part of the library's interface.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main as __main;

#[cfg(all(doctest, feature = "cli", feature = "mock", unix))]
#[doc = include_str!("../docs/rust.md")]
struct RustGuide;

#[cfg(all(doctest, feature = "mock"))]
#[doc = include_str!("../docs/paper.md")]
struct PaperPage;

#[cfg(doctest)]
#[doc = include_str!("../docs/arrays.md")]
struct ArraysPage;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
