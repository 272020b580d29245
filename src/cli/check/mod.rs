//! `check`: whether a source is monotone as declared.
