//! From the labels in a table to an axis.

use std::collections::HashMap;

use super::error::TableFault;
use super::field::{self, FieldKind, Marks, folded};
use super::hint;
use super::labels::Labels;
use super::natural::{self, Natural};
use super::options::{CsvDecimal, CsvOptions, CsvSort};
use super::order::{self, Ordered, SortNumber};
use super::sizes;
use super::wanted::Wanted;
use crate::Axis;
use crate::advice::Advice;
use crate::text::quoted;

/// What making an axis needs to know of the whole table.
pub(super) struct AxisMaker<'a> {
    pub(super) options: &'a CsvOptions,
    pub(super) wanted: &'a Wanted,
    pub(super) delimiter: u8,
    /// The mark that the entries prove.
    pub(super) decimal: Option<CsvDecimal>,
    pub(super) warnings: &'a mut Vec<Advice>,
}

impl AxisMaker<'_> {
    /// The axis, and the index of each item of `labels`.
    pub(super) fn make(
        &mut self,
        name: &str,
        labels: Labels,
    ) -> Result<(Axis, Vec<u32>), TableFault> {
        let Labels { distinct, mut codes } = labels;
        for &(text, line) in &distinct {
            let fault = if text.is_empty() {
                "is empty"
            } else if text.contains('\n') && text.as_bytes().contains(&self.delimiter) {
                "runs over several rows, so a quote is out of place"
            } else {
                continue;
            };
            let reason = format!("a label of axis {} {fault}", quoted(name));
            return Err(TableFault::line(line, Advice::error(reason)));
        }
        let group = self.wanted.group(name);
        let sort = self.options.sorts.iter().rfind(|(axis, _)| folded(axis) == folded(name));
        let are_numbers = distinct.iter().all(|(text, _)| FieldKind::of(text) == FieldKind::Number);
        let (values, indexes) = match sort.map(|&(_, sort)| sort) {
            Some(CsvSort::File) => order::as_in_file(&distinct),
            Some(CsvSort::Version) => order::as_versions(&distinct),
            Some(CsvSort::Number) => self.by_size(&distinct)?,
            None if group.is_some() && are_numbers => {
                // The order of groups does not matter, so no doubt about it does.
                let ordered = self.as_numbers_or_versions(name, &distinct, &mut Vec::new());
                ordered.unwrap_or_else(|_| order::as_in_file(&distinct))
            }
            None if group.is_some() => self.merged(name, &distinct),
            None if are_numbers => {
                let mut doubts = Vec::new();
                let ordered = self.as_numbers_or_versions(name, &distinct, &mut doubts)?;
                self.warnings.extend(doubts);
                ordered
            }
            None => self.as_words(name, &distinct)?,
        };
        codes.iter_mut().for_each(|code| *code = indexes[*code as usize]);
        Ok((Axis::list(group.unwrap_or(name), values)?, codes))
    }

    fn as_numbers_or_versions(
        &self,
        name: &str,
        distinct: &[(&str, u32)],
        doubts: &mut Vec<Advice>,
    ) -> Result<Ordered, TableFault> {
        let numbers = self.numbers(distinct)?;
        if !order::are_versions(name, distinct, &numbers, doubts)? {
            return Ok(order::as_numbers(&numbers));
        }
        let plain = numbers.iter().zip(distinct).map(|((_, text), &(_, line))| (&**text, line));
        Ok(order::as_in_file(&plain.collect::<Vec<_>>()))
    }

    fn by_size(&self, distinct: &[(&str, u32)]) -> Result<Ordered, TableFault> {
        self.numbers(distinct).map(|numbers| order::as_numbers(&numbers)).or_else(|fault| {
            let texts: Vec<_> = distinct.iter().map(|&(text, _)| text).collect();
            let sizes = sizes::of(&texts, self.decimal).ok_or(fault)?;
            Ok(order::rearranged(order::as_in_file(distinct), &natural::ascending(&sizes)))
        })
    }

    fn numbers<'a>(&self, distinct: &[(&'a str, u32)]) -> Result<Vec<SortNumber<'a>>, TableFault> {
        let marks = Marks::of(distinct.iter().copied());
        let decimal = match marks.proven()?.or(self.options.decimal).or(self.decimal) {
            Some(decimal) => decimal,
            None => marks.assumed(self.delimiter)?,
        };
        let number = |&(text, line): &(&'a str, u32)| {
            let cause = || format!("the label {} is not a number", quoted(text));
            field::number(text, decimal)
                .ok_or_else(|| TableFault::line(line, hint::error(cause(), "; see {sort}")))
        };
        distinct.iter().map(number).collect()
    }

    /// In their first order, unless they are sizes, dates or versions that run neither up nor down.
    fn as_words(&mut self, name: &str, distinct: &[(&str, u32)]) -> Result<Ordered, TableFault> {
        let ordered = self.merged(name, distinct);
        let texts: Vec<_> = ordered.0.iter().map(String::as_str).collect();
        let (axis, keep) = (quoted(name), hint::sort(name, "file"));
        let words: Vec<_> =
            distinct.iter().filter(|(text, _)| FieldKind::of(text) != FieldKind::Number).collect();
        let doubt = match natural::order(&texts, self.decimal) {
            Natural::InOrder => return Ok(ordered),
            Natural::Sorted(places) => return Ok(order::rearranged(ordered, &places)),
            Natural::UnclearDates => {
                let cause = Advice::error(format!(
                    "the dates of axis {axis}, such as {}, are out of order, and the day cannot be \
                     told from the month; write them as 2024-01-31, or give ",
                    quoted(texts[0])
                ));
                return Err(TableFault::ambiguous(cause.then(keep)));
            }
            Natural::Doubtful => format!(
                "the numbers in the labels of axis {axis} may be out of order, and it keeps the \
                 file's order"
            ),
            Natural::Words if 2 * words.len() > distinct.len() => return Ok(ordered),
            Natural::Words => {
                let (text, line) = (quoted(words[0].0), words[0].1);
                format!(
                    "line {line}: {text} is not a number, so axis {axis} keeps the file's order"
                )
            }
        };
        self.warnings.push(Advice::warning(doubt + "; ").then(keep).text(" says so"));
        Ok(ordered)
    }

    /// In their first order. Spellings that differ only in case or in Unicode form are one label.
    fn merged(&mut self, name: &str, distinct: &[(&str, u32)]) -> Ordered {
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
        if let Some((text, line, first)) = merged {
            let assumed = format!("line {line}: {} is read as {}; ", quoted(text), quoted(&first));
            let way_on = hint::sort(name, "file").text(" keeps them apart");
            self.warnings.push(Advice::warning(assumed).then(way_on));
        }
        (values, indexes)
    }
}
