//! Files and services as sources, `check`, and the contract that every oracle keeps.
#![cfg(all(feature = "cli", unix))]

mod check;
mod conformance;
mod credentials;
mod csv_exports;
mod csv_forms;
mod csv_labels;
mod csv_meaning;
mod http;
mod limits;
mod measurements;
mod nginx;
mod npy;
mod numpy;
mod redirects;
mod remote;
mod review;
mod server;
#[path = "../support/mod.rs"]
mod shared;
mod support;
