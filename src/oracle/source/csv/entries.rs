//! Reading the fields that hold entries.

use super::error::TableFault;
use super::field::{self, FieldKind, Marks};
use super::hint::{self, hint};
use super::options::{CsvDecimal, CsvOptions};
use super::words::{self, FailureWord, Shorthand};
use crate::Value;
use crate::advice::Advice;
use crate::text::quoted;
use crate::unit::{Quantity, Unit};

/// Whether a number may be followed by a unit of time or size, as in `12 ms`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Units {
    Refused,
    Allowed,
    Required,
}

/// What one field says.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Entry {
    Missing,
    Failure(FailureWord),
    Given(Quantity),
}

/// What an entry is beyond its value, in less room than an [`Entry`] takes.
#[derive(Clone, Copy, Debug)]
enum Tag {
    Bare,
    Missing,
    Failure(FailureWord),
    /// A place in [`TableEntries::units`].
    Unit(u16),
}

/// The entries of a matrix or of one column, in the file's order.
#[derive(Clone, Debug, Default)]
pub(super) struct TableEntries {
    values: Vec<Value>,
    tags: Vec<Tag>,
    /// Each unit that occurs.
    pub(super) units: Vec<Unit>,
    /// The decimal mark that was given, or that the entries prove.
    pub(super) decimal: Option<CsvDecimal>,
}

impl TableEntries {
    pub(super) fn get(&self, at: usize) -> Entry {
        let given = |unit| Entry::Given(Quantity { value: self.values[at], unit });
        match self.tags[at] {
            Tag::Bare => given(None),
            Tag::Unit(unit) => given(Some(self.units[usize::from(unit)].clone())),
            Tag::Missing => Entry::Missing,
            Tag::Failure(failure) => Entry::Failure(failure),
        }
    }

    /// The value of an entry that is given.
    pub(super) fn value(&self, at: usize) -> Value {
        match self.get(at) {
            Entry::Given(quantity) => quantity.counted().value,
            Entry::Missing | Entry::Failure(_) => self.values[at],
        }
    }

    /// Whether there are passes or fails, and no numbers.
    pub(super) fn are_verdicts(&self) -> bool {
        let given = self.values.iter().zip(&self.tags);
        let mut given = given.filter(|(_, tag)| matches!(tag, Tag::Bare | Tag::Unit(_))).peekable();
        given.peek().is_some() && given.all(|(value, _)| matches!(value, Value::Bool(_)))
    }

    fn tag_of(&mut self, unit: Unit) -> Tag {
        let place = self.units.iter().position(|known| *known == unit).unwrap_or_else(|| {
            self.units.push(unit);
            self.units.len() - 1
        });
        Tag::Unit(place as u16)
    }
}

/// How to read entries.
#[derive(Clone, Debug)]
pub(super) struct Reader {
    /// The decimal mark that the user gave.
    pub(super) decimal: Option<CsvDecimal>,
    /// The mark that other columns prove, for entries that prove none.
    pub(super) usual_decimal: Option<CsvDecimal>,
    pub(super) delimiter: u8,
    pub(super) units: Units,
    /// Whether a field that cannot be read counts as missing, as in a column that nothing needs.
    pub(super) lenient: bool,
    /// The way on from a field that is no entry.
    pub(super) way_on: Advice,
}

/// A field and its line.
type EntryField<'a> = (&'a str, u32);

impl Reader {
    pub(super) fn new(options: &CsvOptions, delimiter: u8, units: Units, way_on: Advice) -> Self {
        let decimal = options.decimal;
        Self { decimal, usual_decimal: None, delimiter, units, lenient: false, way_on }
    }

    pub(super) fn read<'a, F: Iterator<Item = EntryField<'a>>>(
        &self,
        fields: impl Fn() -> F,
    ) -> Result<TableEntries, TableFault> {
        let marks = Marks::of(fields().map(|(text, line)| (field::split_unit(text).0, line)));
        let proven = self.decimal.map_or_else(|| marks.proven(), |given| Ok(Some(given)))?;
        let decimal =
            proven.or(self.usual_decimal).map_or_else(|| marks.assumed(self.delimiter), Ok)?;
        let shorthand = Shorthand::of(|| fields().map(|(text, _)| text));
        let mut entries = TableEntries { decimal: proven, ..TableEntries::default() };
        let (mut verdict, mut number) = (None, None);
        for (text, line) in fields() {
            let (digits, unit) = match field::split_unit(text) {
                (_, Some(unit)) if self.units == Units::Refused && unit.multiple().is_none() => {
                    (text, None)
                }
                parts => parts,
            };
            let value = field::number(digits, decimal).map(|(value, _)| value);
            // Zero and infinity are the same in any unit.
            let fits = |value: &Value| {
                let needs_no_unit = *value == Value::Int(0) || value.to_f64().is_infinite();
                unit.is_some() || self.units != Units::Required || needs_no_unit
            };
            let passes = || words::verdict(text).or_else(|| shorthand?.verdict(text));
            let (value, tag) = if let Some(value) = value.filter(fits) {
                if value != Value::Int(0) && value != Value::Int(1) || unit.is_some() {
                    number.get_or_insert((text, line));
                }
                (value, unit.map_or(Tag::Bare, |unit| entries.tag_of(unit)))
            } else if let Some(passes) = passes().filter(|_| self.units != Units::Required) {
                verdict.get_or_insert((text, line));
                (Value::Bool(passes), Tag::Bare)
            } else if let Some(failure) = words::failure(text) {
                (Value::Bool(false), Tag::Failure(failure))
            } else if words::is_missing(text) || self.lenient {
                (Value::Bool(false), Tag::Missing)
            } else {
                let cause = Advice::error(format!("the entry {} ", quoted(text)));
                return Err(TableFault::line(line, cause.then(self.why_not(text, decimal))));
            };
            entries.values.push(value);
            entries.tags.push(tag);
        }
        // Counted as 0, a `fail` among latencies would be the best of them.
        if let (Some((verdict, line)), Some((number, other))) = (verdict, number) {
            let (verdict, number) = (quoted(verdict), quoted(number));
            let cause = format!(
                "the entry {verdict} is a verdict, but {number} on line {other} is a number"
            );
            let way_on = "; write crash, inf or -inf for a fail, or see {layout} and {labels}";
            return Err(TableFault::line(line, hint::error(cause, way_on)));
        }
        if entries.tags.iter().all(|tag| matches!(tag, Tag::Missing)) {
            let way_on = "; if its fields were not told apart, see {delimiter}";
            return Err(TableFault::not_table(hint::error("it has no entries", way_on)));
        }
        Ok(entries)
    }

    /// Why `text` is no entry, in words that follow it.
    fn why_not(&self, text: &str, decimal: CsvDecimal) -> Advice {
        let (digits, unit) = field::split_unit(text);
        match FieldKind::of(text) {
            _ if words::is_error(text) => {
                hint("is a spreadsheet's error; an empty field is a skip")
            }
            FieldKind::Missing => {
                hint("is NaN, which has no place in an order; an empty field is a skip")
            }
            _ if FieldKind::of(digits) == FieldKind::Number
                && field::number(digits, decimal).is_none() =>
            {
                hint("does not fit {decimal}")
            }
            FieldKind::Number | FieldKind::Verdict => {
                hint("has no unit, and the threshold has one; give the threshold without it")
            }
            _ if unit.is_some() => hint(
                "is not a number alone; to compare entries that have units, give the threshold \
                 one too",
            ),
            _ => hint("is not a number, a pass or a fail; ").then(self.way_on.clone()),
        }
    }
}
