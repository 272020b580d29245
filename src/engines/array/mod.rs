//! `find` and `count` on an array whose entries cost next to nothing: one in memory, or a local file.
//!
//! An engine spends microseconds on choosing and recording each probe, and reading an entry takes
//! nanoseconds. So the search here follows a fixed order, a sweep, peel or nested bisection, and keeps no
//! ledger. It answers only the plain case. If every cell has one verdict, or two entries are out of
//! order, it tells that to the ordinary engine, which goes on from there.
//!
//! | file | job |
//! | --- | --- |
//! | `layout`, `bytes` | where the entries are, and reading them |
//! | `keys`, `frame` | turn every type into integers, and every direction into "rises" |
//! | `directions` | finds the directions, if they were not stated |
//! | `walker`, `rows`, `trail` | the staircases and the bisection, and what they keep of their probes |
//! | `order`, `sweep`, `peel`, `parts` | which lines and planes are walked, and by which thread |
//! | `checks` | which inferred cells are read afterwards |
//! | `search`, `walked`, `ordinary` | put those together, or hand over to the engine |
//! | `details` | rebuilds the edges and the verdicts, if a report asks for them |

mod bytes;
mod checks;
mod details;
mod directions;
mod frame;
mod keys;
mod layout;
mod order;
mod ordinary;
mod parts;
mod peel;
mod rows;
mod search;
mod sweep;
mod trail;
mod walked;
mod walker;

#[cfg(all(feature = "csv", feature = "http", feature = "npy"))]
pub(crate) use bytes::Bytes;
pub(crate) use details::Details;
pub(crate) use layout::Layout;
pub(crate) use parts::Task;
pub(crate) use search::FastSearch;
pub(crate) use walked::Searched;
