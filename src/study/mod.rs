//! A whole run: a source, its layers, the journal and resuming.

pub(crate) mod source;
pub(crate) mod stack;

pub use crate::advice::{Advice, Level, Setting};
pub use crate::measurements::Measurements;
