//! Formulas of the axis names, for `--expr` and `--cost`.
