//! The labels in a column, and their combinations in several.

use std::collections::HashMap;

/// Columns whose labels fill this share of their grid are axes, and not entries that repeat.
pub(super) const DENSE_SHARE: f64 = 0.8;

/// A sequence of labels, exactly as they are spelled.
#[derive(Debug)]
pub(super) struct Labels<'a> {
    /// In the order in which they first appear, each with that line.
    pub(super) distinct: Vec<(&'a str, u32)>,
    /// For each item of the sequence, its place in `distinct`.
    pub(super) codes: Vec<u32>,
}

impl<'a> Labels<'a> {
    pub(super) fn of(fields: impl Iterator<Item = (&'a str, u32)>) -> Self {
        let (mut distinct, mut seen) = (Vec::new(), HashMap::new());
        let code = |(text, line)| {
            *seen.entry(text).or_insert_with(|| {
                distinct.push((text, line));
                distinct.len() as u32 - 1
            })
        };
        let codes = fields.map(code).collect();
        Self { distinct, codes }
    }
}

/// The combinations of labels that rows have in some columns.
#[derive(Debug)]
pub(super) struct Tuples {
    codes: Vec<u32>,
    /// How many occur.
    pub(super) count: usize,
    possible: f64,
}

impl Tuples {
    pub(super) fn new(rows: usize) -> Self {
        Self { codes: vec![0; rows], count: 1, possible: 1.0 }
    }

    pub(super) fn add(&mut self, column: &Labels) {
        self.possible *= column.distinct.len() as f64;
        if self.count == self.codes.len() {
            return;
        }
        let mut seen = HashMap::new();
        for (code, &label) in self.codes.iter_mut().zip(&column.codes) {
            let next = seen.len() as u32;
            *code = *seen.entry((*code, label)).or_insert(next);
        }
        self.count = seen.len();
    }

    /// The share of the possible combinations that occur.
    pub(super) fn fill(&self) -> f64 {
        self.count as f64 / self.possible
    }
}
