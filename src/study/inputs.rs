//! Which measurements the limits and the objective need of a source.

use super::term::Derived;
use crate::oracle::usage::is_usage;

/// What is read of each answer, beyond what a question says.
#[derive(Clone, Debug, Default)]
pub(crate) struct Inputs {
    /// The measurements that are asked of the source.
    pub(super) names: Vec<String>,
    /// For a file, whose axes are not known until it is open: the names in formulas.
    pub(super) in_formulas: Vec<String>,
    /// The measurements that are named only in `default`, and so may be left out.
    pub(super) defaulted: Vec<String>,
    pub(super) derived: Vec<Derived>,
    /// The subjects whose bounds are counts such as `10k`. The lone entry has an empty name.
    pub(super) counts: Vec<String>,
}

impl Inputs {
    /// The `probe.` measurements among them.
    pub(super) fn usage(&self) -> Vec<String> {
        self.names.iter().filter(|name| is_usage(name)).cloned().collect()
    }
}
