//! An answer as the engines keep it.

use crate::Probe;
use crate::measurements::Measurements;

/// A cell and all that the source gave for it.
pub(crate) type Seen = Probe<Measurements>;

impl Seen {
    pub(crate) fn is_crash(&self) -> bool {
        matches!(self.answer(), crate::Answer::Fail(_))
    }
}
