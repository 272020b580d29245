//! `find` and `count` on an array whose entries cost next to nothing: one in memory, or a local file.
//!
//! An engine spends microseconds on choosing and recording each probe, and reading an entry takes
//! nanoseconds. So the search here follows a fixed order, peel or nested bisection, and keeps no
//! ledger. It answers only the plain case. If every cell has one verdict, or two entries are out of
//! order, it tells that to the ordinary engine, which goes on from there.
//!
//! | file | job |
//! | --- | --- |
//! | `layout`, `bytes`, `file` | where the entries are, and reading them |
//! | `keys`, `frame` | turn every type into integers, and every direction into "rises" |
//! | `directions` | finds the directions, if they were not stated |
//! | `walker`, `trail` | the staircase and the bisection, and what they keep of their probes |
//! | `order`, `peel` | which lines and planes are walked |
//! | `checks` | which inferred cells are read afterwards |
//! | `search`, `walked`, `ordinary` | put those together, or hand over to the engine |
//! | `details` | rebuilds the edges and the verdicts, if a report asks for them |

mod bytes;
mod checks;
mod details;
mod directions;
#[cfg(all(feature = "csv", feature = "http", feature = "npy"))]
mod file;
mod frame;
mod keys;
mod layout;
mod order;
mod ordinary;
mod peel;
mod search;
mod trail;
mod walked;
mod walker;

pub(crate) use details::Details;
#[cfg(all(feature = "csv", feature = "http", feature = "npy"))]
pub(crate) use file::FileBytes;
pub(crate) use layout::Layout;
pub(crate) use search::FastSearch;
pub(crate) use walked::Searched;
