//! The short way in: name the axes, say what to ask, and give a function.
//!
//! ```
//! use monoseek::study::{Study, axis};
//!
//! # fn memory_gib(batch: u32, seq: u32) -> f64 { 6.0 + f64::from(batch * seq) / 750.0 }
//! let report = Study::new((axis("batch", 1..=256u32), axis("seq", [512u32, 1024, 2048])))
//!     .at_most(40.0)
//!     .run(|(batch, seq)| memory_gib(batch, seq))?;
//! println!("{report}");
//! assert_eq!(report.passing_edge()[0].at, (12, 2048));
//! # Ok::<(), monoseek::study::StudyError>(())
//! ```
//!
//! The cheapest setting of an async function, four probes at a time, with a journal from which a
//! second run resumes:
//!
//! ```
//! use monoseek::study::{Study, axis};
//! use std::time::Duration;
//!
//! #[derive(Clone, Copy, Debug, PartialEq)]
//! enum Tier { Small, Large }
//! # impl Tier { fn price(self) -> f64 { if self == Self::Small { 0.0 } else { 100.0 } } }
//! # async fn p99(cpus: u32, tier: Tier) -> std::io::Result<Duration> {
//! #     Ok(Duration::from_millis(if tier == Tier::Small { 4000 } else { 2000 }) / cpus)
//! # }
//! # #[cfg(not(feature = "journal"))] fn main() {}
//! # #[cfg(feature = "journal")] #[tokio::main]
//! # async fn main() -> Result<(), Box<dyn std::error::Error>> {
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("run.jsonl");
//!
//! let report = Study::new((axis("cpus", 1..=64u32), axis("tier", [Tier::Small, Tier::Large])))
//!     .at_most(Duration::from_millis(200))
//!     .cheapest(|(cpus, tier)| 30.0 * f64::from(cpus) + tier.price())
//!     .jobs(4)
//!     .timeout(Duration::from_secs(600))
//!     .journal(path, "load test")
//!     .run_async(|(cpus, tier)| p99(cpus, tier))
//!     .await?;
//! assert_eq!(report.best().map(|best| best.at), Some((10, Tier::Large)));
//! # Ok(())
//! # }
//! ```
//!
//! The least of one measurement, within a limit on another:
//!
//! ```
//! use monoseek::study::{Study, axis};
//!
//! # struct Image { ssim: f64, bytes: f64 }
//! # fn encode(q: u8, scale: u8) -> std::io::Result<Image> {
//! #     let (q, scale) = (f64::from(q), f64::from(scale));
//! #     Ok(Image { ssim: 1.0 - 300.0 / (q * scale), bytes: q * scale * scale / 100.0 })
//! # }
//! let report = Study::new((axis("q", 1..=100u8), axis("scale", [50u8, 75, 100])))
//!     .require("ssim >= 0.93")
//!     .minimize("bytes")
//!     .run(|(q, scale)| encode(q, scale).map(|image| [("ssim", image.ssim), ("bytes", image.bytes)]))?;
//! assert_eq!(report.best().and_then(|best| best.value("bytes")), Some(2150.0));
//! # Ok::<(), monoseek::study::StudyError>(())
//! ```
//!
//! A noisy function, of which each call is one draw:
//!
//! ```
//! use monoseek::study::{Study, axis};
//!
//! # let random = std::sync::Mutex::new(fastrand::Rng::with_seed(1));
//! # let trial = |n: u32| random.lock().unwrap().f64() < 1.0 - (-f64::from(n) / 100.0).exp();
//! let study = Study::new(axis("n", 10..=500u32)).confidence(0.95).rate(0.8).within(60);
//! let report = study.run(|n| trial(n))?;
//! // The chance of a pass reaches 0.8 at 161.
//! assert!(report.failing_edge()[0].at < 161 && 161 <= report.passing_edge()[0].at);
//! # Ok::<(), monoseek::study::StudyError>(())
//! ```

mod array;
mod axes;
mod axes_function;
mod builder;
mod by_hand;
mod channel_source;
mod check_query;
mod convert;
mod engine_stack;
mod entry_points;
mod error;
mod group_loop;
mod groups;
mod inputs;
mod lifecycle;
mod number;
mod premise;
mod question;
mod report;
pub(crate) mod requirement;
mod rows;
mod rule;
mod settings;
mod since;
pub(crate) mod source;
pub(crate) mod stack;
mod term;
mod typed;
mod watch;

pub use array::Array;
pub use builder::Study;
pub use by_hand::{ByHand, Trial};
pub use error::StudyError;
pub use report::{Cell, Report};
pub use source::Source;
pub use typed::{NamedAxis, axis};
pub use watch::Update;

pub use crate::advice::{Advice, Level, Setting};
pub use crate::measurements::Measurements;
pub use crate::report::{Moved, Standing, Style};
