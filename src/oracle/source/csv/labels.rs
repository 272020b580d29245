//! From the labels in a table to an axis.

use std::collections::HashMap;

use super::field::{self, Kind, Marks, folded};
use super::order::{self, Number};
use super::{CsvDecimal, CsvError, CsvOptions, CsvSort};
use crate::Axis;
use crate::text::quoted;

/// A sequence of labels, exactly as they are spelled.
#[derive(Debug)]
pub(super) struct Labels<'a> {
    /// In the order in which they first appear, each with that line.
    pub(super) distinct: Vec<(&'a str, u32)>,
    /// For each item of the sequence, its place in `distinct`.
    codes: Vec<u32>,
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

/// What making an axis needs to know of the whole table.
pub(super) struct AxisMaker<'a> {
    pub(super) options: &'a CsvOptions,
    pub(super) delimiter: u8,
    /// The mark that the entries prove.
    pub(super) decimal: Option<CsvDecimal>,
    pub(super) warnings: &'a mut Vec<String>,
}

/// The values of an axis in order, and the index of each distinct label.
pub(super) type Ordered = (Vec<String>, Vec<u32>);

impl AxisMaker<'_> {
    /// The axis, and the index of each item of `labels`.
    pub(super) fn make(
        &mut self,
        name: &str,
        labels: Labels,
    ) -> Result<(Axis, Vec<u32>), CsvError> {
        let Labels { distinct, mut codes } = labels;
        for &(text, line) in &distinct {
            let fault = if text.is_empty() {
                "is empty"
            } else if text.contains('\n') && text.as_bytes().contains(&self.delimiter) {
                "runs over several rows, so a quote is out of place"
            } else {
                continue;
            };
            return Err(CsvError::Line {
                line,
                reason: format!("a label of axis {} {fault}", quoted(name)),
            });
        }
        let sort = self.options.sorts.iter().rfind(|(axis, _)| folded(axis) == folded(name));
        let (values, indexes) = match sort.map(|&(_, sort)| sort) {
            Some(CsvSort::File) => order::as_in_file(&distinct),
            Some(CsvSort::Version) => order::as_versions(&distinct),
            Some(CsvSort::Number) => order::as_numbers(&self.numbers(&distinct)?),
            None if distinct.iter().all(|(text, _)| Kind::of(text) == Kind::Number) => {
                let numbers = self.numbers(&distinct)?;
                match order::are_versions(name, &distinct, &numbers, self.warnings)? {
                    true => {
                        let plain = numbers.iter().zip(&distinct);
                        order::as_in_file(
                            &plain
                                .map(|((_, text), &(_, line))| (&**text, line))
                                .collect::<Vec<_>>(),
                        )
                    }
                    false => order::as_numbers(&numbers),
                }
            }
            None => self.as_words(name, &distinct),
        };
        codes.iter_mut().for_each(|code| *code = indexes[*code as usize]);
        Ok((Axis::list(name, values)?, codes))
    }

    fn numbers<'a>(&self, distinct: &[(&'a str, u32)]) -> Result<Vec<Number<'a>>, CsvError> {
        let marks = Marks::of(distinct.iter().copied());
        let decimal = match marks.proven()?.or(self.options.decimal).or(self.decimal) {
            Some(decimal) => decimal,
            None => marks.assumed(self.delimiter)?,
        };
        let number = |&(text, line): &(&'a str, u32)| {
            let reason = || format!("the label {} is not a number; see --sort", quoted(text));
            field::number(text, decimal).ok_or_else(|| CsvError::Line { line, reason: reason() })
        };
        distinct.iter().map(number).collect()
    }

    /// In their first order. Spellings that differ only in case or in Unicode form are one label.
    fn as_words(&mut self, name: &str, distinct: &[(&str, u32)]) -> Ordered {
        let (mut values, mut seen, mut merged) = (Vec::new(), HashMap::new(), None);
        let mut indexes = Vec::new();
        for &(text, line) in distinct {
            let index = *seen.entry(folded(text)).or_insert(values.len());
            match values.get(index) {
                Some(first) => _ = merged.get_or_insert((text, line, String::clone(first))),
                None => values.push(text.to_owned()),
            }
            indexes.push(index as u32);
        }
        let (axis, flag) = (quoted(name), quoted(&format!("--sort {name}=file")));
        if let Some((text, line, first)) = merged {
            let (text, first) = (quoted(text), quoted(&first));
            self.warnings
                .push(format!("line {line}: {text} is read as {first}; {flag} keeps them apart"));
        }
        let words: Vec<_> =
            distinct.iter().filter(|(text, _)| Kind::of(text) != Kind::Number).collect();
        if let Some((text, line)) = words.first().filter(|_| 2 * words.len() <= distinct.len()) {
            let text = quoted(text);
            self.warnings.push(format!(
                "line {line}: {text} is not a number, so axis {axis} keeps the file's order; {flag} says so"
            ));
        }
        (values, indexes)
    }
}
