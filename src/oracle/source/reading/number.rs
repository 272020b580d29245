//! The whole number of which a pattern picked all or a part.

use std::ops::Range;

use super::clock::{self, Clock};
use super::digits::{self, Comma, MINUS, is_separator};
use super::suffix;
use crate::Value;
use crate::text::quoted;
use crate::unit::Quantity;

const CURRENCIES: [char; 4] = ['$', '€', '£', '¥'];
/// A hyphen is a sign only after one of these, after a space, or at the start.
const BEFORE_A_SIGN: &str = "=:,;([{<>|\"'`~≈@*$€£¥";

/// Reads text that is one number and perhaps its unit, such as `1,020 ms`.
///
/// # Errors
///
/// If it is anything else. A decimal comma is refused, since `12,5` may be a list.
pub(crate) fn quantity(text: &str) -> Result<Quantity, String> {
    match Picked::all_of(text).read() {
        Ok((quantity, Comma::Plain | Comma::Thousands)) => Ok(quantity),
        _ => Err(format!("{} is not a number", quoted(text))),
    }
}

/// Why picked text gives no number.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Fault {
    NoNumber,
    /// It is part of this text, which may be one number or several.
    Unclear(String),
}

/// Some text of a line.
#[derive(Clone, Debug)]
pub(super) struct Picked<'a> {
    pub(super) line: &'a str,
    pub(super) span: Range<usize>,
    /// How far the number may reach. A neighbour that the pattern spells out is no part of it.
    pub(super) bounds: Range<usize>,
}

impl<'a> Picked<'a> {
    pub(super) fn all_of(line: &'a str) -> Self {
        Self { line, span: 0..line.len(), bounds: 0..line.len() }
    }

    pub(super) fn read(mut self) -> Result<(Quantity, Comma), Fault> {
        let text = self.line[self.span.clone()].trim_start_matches(is_blank);
        self.span.start = self.span.end - text.len();
        let text = text.trim_end_matches(is_blank);
        self.span.end = self.span.start + text.len();

        let unsigned = text.strip_prefix(['+', '-', MINUS]).unwrap_or(text);
        let unsigned = unsigned.strip_prefix(CURRENCIES).unwrap_or(unsigned);
        let start = self.span.end - unsigned.len();
        let (mut quantity, comma, start) = match infinity(unsigned) {
            Some(length) => {
                (self.with_unit(f64::INFINITY.into(), start + length)?, Comma::Plain, start)
            }
            None => self.read_digits(start)?,
        };
        if self.is_negative(start) {
            quantity.value = negative(quantity.value);
        }
        Ok((quantity, comma))
    }

    /// The number with no sign that takes in `first`, and where it starts.
    fn read_digits(&self, first: usize) -> Result<(Quantity, Comma, usize), Fault> {
        let point = usize::from(self.line[first..self.span.end].starts_with('.'));
        if !self.line[first + point..self.span.end].starts_with(|c: char| c.is_ascii_digit()) {
            return Err(Fault::NoNumber);
        }
        let run = self.reach_left(first)..self.reach_right(first + point);
        self.check_notation(&run)?;
        if let Some((time, start)) = self.clock(&run)? {
            return Ok((time, Comma::Plain, start));
        }
        let (run, value, comma) = self.number_in(run, first)?;
        // A shell's `time` prints `0m1,020s` where commas are decimal. Those are no thousands.
        let minutes = self.line[..run.start].strip_suffix('m');
        if comma != Comma::Plain
            && minutes.is_some_and(|text| text.ends_with(|c: char| c.is_ascii_digit()))
        {
            return Err(Fault::NoNumber);
        }
        let quantity = match suffix::whole_time(self.line, run.start..self.span.end, &self.bounds) {
            // `5 min, 30 s` may be two times, unless all of it was picked.
            Some((_, all)) if self.cuts_a_list(&all) => return Err(self.unclear(all)),
            Some((time, all)) if self.ends_by(all.end) => time,
            _ => self.with_unit(value, run.end)?,
        };
        Ok((quantity, comma, run.start))
    }

    /// Refuses digits that are part of a number in a notation that is not read, such as `0x1F`,
    /// Fortran's `1.5D+03`, `1.5×10^3` or ISO 8601's `PT1M30S`.
    fn check_notation(&self, run: &Range<usize>) -> Result<(), Fault> {
        const JOINTS: [&str; 10] =
            ["D+", "D-", "d+", "d-", "×10", " × 10", "x10^", "*10^", "^", ".#"];
        let (before, digits) = (&self.line[self.bounds.start..run.start], &self.line[run.clone()]);
        let after = &self.line[run.end..self.bounds.end];
        let is_digit = |c: char| c.is_ascii_digit();
        let follows =
            |joint: &&str| before.strip_suffix(joint).is_some_and(|rest| rest.ends_with(is_digit));
        let is_hex = digits == "0"
            && after
                .strip_prefix(['x', 'X'])
                .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_hexdigit()))
            || before
                .trim_end_matches(|c: char| c.is_ascii_hexdigit())
                .strip_suffix("0x")
                .is_some_and(|rest| !rest.ends_with(char::is_alphanumeric));
        let is_in_period = |c: char| c.is_ascii_digit() || ".WDTHMS".contains(c);
        let (head, tail) =
            (before.trim_end_matches(is_in_period), after.trim_start_matches(is_in_period));
        let is_period =
            head.strip_suffix('P').is_some_and(|rest| !rest.ends_with(char::is_alphanumeric))
                && self.line[run.end..].starts_with(['W', 'D', 'H', 'M', 'S'])
                && [&before[head.len()..], &after[..after.len() - tail.len()]]
                    .concat()
                    .contains(is_digit);
        let is_joined = JOINTS.iter().any(|joint| after.starts_with(joint) || follows(joint));
        if !is_hex && !is_period && !is_joined {
            return Ok(());
        }
        let start =
            before.trim_end_matches(|c: char| !c.is_whitespace() && !"=:".contains(c)).len();
        Err(Fault::Unclear(format!(
            "{}{digits}{}",
            &before[start..],
            after.split(' ').next().unwrap_or_default()
        )))
    }

    fn reach_left(&self, mut start: usize) -> usize {
        loop {
            let before = &self.line[self.bounds.start..start];
            let exponent = before.strip_suffix(['+', '-', MINUS]).unwrap_or(before);
            let exponent = exponent.strip_suffix(['e', 'E']);
            let joints = [
                Some(before),
                before.strip_suffix(is_separator),
                exponent.map(|mantissa| mantissa.strip_suffix('.').unwrap_or(mantissa)),
            ];
            let mut joints = joints.into_iter().flatten();
            match joints.find(|rest| rest.ends_with(|c: char| c.is_ascii_digit())) {
                Some(rest) => start = self.bounds.start + rest.len() - 1,
                None => {
                    // `.5` is a half, but a point after a word ends that word.
                    let ends_a_word = |c: char| c.is_alphanumeric() || ".)]".contains(c);
                    let has_point =
                        before.ends_with('.') && !self.line[..start - 1].ends_with(ends_a_word);
                    return start - usize::from(has_point);
                }
            }
        }
    }

    fn reach_right(&self, mut end: usize) -> usize {
        loop {
            let after = &self.line[end..self.bounds.end];
            let exponent = after.strip_prefix('.').unwrap_or(after).strip_prefix(['e', 'E']);
            let joints = [
                Some(after),
                after.strip_prefix(|c| is_separator(c) || c == ' ' && end < self.span.end),
                exponent.map(|power| power.strip_prefix(['+', '-', MINUS]).unwrap_or(power)),
            ];
            let mut joints = joints.into_iter().flatten();
            match joints.find(|rest| rest.starts_with(|c: char| c.is_ascii_digit())) {
                Some(rest) => end = self.bounds.end - rest.len() + 1,
                None => return end,
            }
        }
    }

    /// The number in a run of digits and separators, which may also be a list or a version.
    fn number_in(
        &self,
        run: Range<usize>,
        first: usize,
    ) -> Result<(Range<usize>, Value, Comma), Fault> {
        let text = &self.line[run.clone()];
        let own = first..self.span.end.min(run.end);
        let (left, right) = (&self.line[run.start..own.start], &self.line[own.end..run.end]);
        let cuts_a_comma = left.contains(',') || right.contains(',');
        let unclear = || Err(Fault::Unclear(text.to_owned()));
        // A list seldom pads its numbers with zeros, and thousands must.
        let is_padded = |group: &str| {
            group.starts_with('0') && group.as_bytes().get(1).is_some_and(u8::is_ascii_digit)
        };
        let has_padding = text.split(',').skip(1).any(is_padded);
        let before = &self.line[self.bounds.start..run.start];
        if let Some(head) = before.strip_suffix(' ').filter(|_| is_padded(text)) {
            let head = &head[head.trim_end_matches(|c: char| c.is_ascii_digit()).len()..];
            let spaced = format!("{head} {text}");
            if digits::parse(&spaced).is_some() {
                return Err(Fault::Unclear(spaced));
            }
        }
        let is_in_a_name =
            text.contains('_') && before.ends_with(|c: char| c.is_alphabetic() || c == '_');
        let sides = [
            self.line[..run.start].trim_end_matches('-').chars().next_back(),
            self.line[run.end..].chars().next(),
        ];
        let is_in_a_row =
            cuts_a_comma && sides.contains(&Some(',')) && sides.iter().flatten().all(|&c| c == ',');
        let narrowed = match digits::parse(text).filter(|_| !is_in_a_name && !is_in_a_row) {
            Some((value, comma)) => {
                let is_amount = has_padding
                    || before.ends_with(CURRENCIES)
                    || suffix::unit_after(self.line, run.end).is_some();
                let is_sure = !cuts_a_comma || comma != Comma::Decimal && is_amount;
                return if is_sure { Ok((run, value, comma)) } else { unclear() };
            }
            None if has_padding && !is_in_a_row || digits::is_grouped(text, '.') => {
                return unclear();
            }
            None if cuts_a_comma => {
                let start = left.rfind(',').map_or(run.start, |at| run.start + at + 1);
                start..right.find(',').map_or(run.end, |at| own.end + at)
            }
            None => own,
        };
        let (value, comma) = digits::parse(&self.line[narrowed.clone()]).ok_or(Fault::NoNumber)?;
        Ok((narrowed, value, comma))
    }

    /// A time such as `1:02:03`, `2:03.5`, `01:05 min` or `1 day, 2:03:04`, if that is what was
    /// picked, and where it starts.
    fn clock(&self, run: &Range<usize>) -> Result<Option<(Quantity, usize)>, Fault> {
        let Some(Clock { time, all, digits }) = clock::around(self.line, run, &self.bounds) else {
            return Ok(None);
        };
        let is_picked = run.start <= digits.start && digits.end <= self.span.end;
        let only_zeros_are_cut = digits.end == run.end
            && !self.line[all.start..run.start].contains(|c| ('1'..='9').contains(&c));
        match time {
            // A unit after it says what each part is, so any of them leads to the whole.
            Some(time) if is_picked || all.end > digits.end => self
                .ends_by(all.end)
                .then_some(Some((time, all.start.max(self.bounds.start))))
                .ok_or(Fault::NoNumber),
            _ if only_zeros_are_cut => Ok(None),
            None if is_picked => Err(Fault::NoNumber),
            _ => Err(self.unclear(all)),
        }
    }

    fn unclear(&self, span: Range<usize>) -> Fault {
        Fault::Unclear(self.line[span].to_owned())
    }

    /// Whether a comma or `and` stands in `time`, outside what was picked.
    fn cuts_a_list(&self, time: &Range<usize>) -> bool {
        let sides = [time.start..self.span.start, self.span.end..time.end];
        let mut sides = sides.into_iter().filter_map(|side| self.line.get(side));
        sides.any(|side| side.contains(',') || side.contains("and "))
    }

    /// Adds the unit of a number that ends at `end`. Nothing else may have been picked.
    fn with_unit(&self, value: Value, end: usize) -> Result<Quantity, Fault> {
        if self.ends_by(end) {
            return Ok(Quantity { value, unit: suffix::unit_after(self.line, end) });
        }
        let rest = self.line[end..].trim_start();
        let word = suffix::word(rest);
        let unit = suffix::unit(word);
        let is_all = !word.is_empty() && self.ends_by(self.line.len() - rest.len() + word.len());
        is_all.then_some(Quantity { value, unit: Some(unit) }).ok_or(Fault::NoNumber)
    }

    /// Whether at most a full stop or a comma was picked past `end`.
    fn ends_by(&self, end: usize) -> bool {
        end >= self.span.end || matches!(&self.line[end..self.span.end], "." | ",")
    }

    fn is_negative(&self, start: usize) -> bool {
        let before = &self.line[self.bounds.start..start];
        let before = before.strip_suffix(CURRENCIES).unwrap_or(before);
        let Some(rest) = before.strip_suffix(['-', '–', MINUS]) else { return false };
        let sign = self.bounds.start + rest.len();
        let allows_a_sign = |c: char| is_blank(c) || BEFORE_A_SIGN.contains(c);
        sign >= self.span.start || self.line[..sign].chars().next_back().is_none_or(allows_a_sign)
    }
}

fn is_blank(c: char) -> bool {
    c.is_whitespace() || c == '\u{feff}'
}

/// The length of the word for infinity with which `text` starts.
fn infinity(text: &str) -> Option<usize> {
    let word = suffix::word(text);
    let is_word = ["inf", "infinity"].iter().any(|known| word.eq_ignore_ascii_case(known));
    if is_word { Some(word.len()) } else { text.starts_with('∞').then_some('∞'.len_utf8()) }
}

fn negative(value: Value) -> Value {
    match value {
        Value::Int(whole) => Value::Int(-whole),
        _ => Value::Float(-value.to_f64()),
    }
}
