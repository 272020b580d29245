//! Following one group of a pattern through a program's output.

use std::ops::Range;

use super::commas::Commas;
use super::lines::Line;
use super::misses;
use super::number::{Fault, Picked};
use super::pattern::{Match, MatchPlace, Pick};
use super::verdict::verdict;
use crate::text::quoted;
use crate::unit::Quantity;

/// How much text may wait to be examined. A page of logs between two matches fits.
pub(super) const MOST_WAITING: usize = 256 * 1024;

/// Keeps the last match of a pick.
#[derive(Debug)]
pub(super) struct Picker {
    pub(super) pick: Pick,
    /// Whole lines that are not yet examined, each with its newline. A later match makes them
    /// needless, so most lines of a long output never are.
    waiting: Vec<u8>,
    /// The last true match.
    matched: Option<MatchPlace>,
    later: Option<Later>,
}

/// What came after the last true match, in the place of a number.
#[derive(Debug)]
enum Later {
    /// A word such as `inf` or `nan`.
    Word(MatchPlace),
    /// Something that the pattern missed only because of how it is written.
    Missed(MatchPlace),
}

impl Picker {
    pub(super) fn new(pick: Pick) -> Self {
        Self { pick, waiting: Vec::new(), matched: None, later: None }
    }

    pub(super) fn take(&mut self, line: &Line<'_>) {
        if !line.is_whole() {
            self.catch_up();
            return self.examine(line);
        }
        if self.pick.surely_matches(line.text) {
            self.waiting.clear();
        }
        self.waiting.extend_from_slice(line.text);
        self.waiting.push(b'\n');
        if self.waiting.len() > MOST_WAITING {
            self.catch_up();
        }
    }

    /// Examines the lines that wait. It must be called before anything is read.
    pub(super) fn catch_up(&mut self) {
        let waiting = std::mem::take(&mut self.waiting);
        for text in waiting.split(|&byte| byte == b'\n').filter(|text| !text.is_empty()) {
            self.examine(&Line { text, fresh: 0..text.len() });
        }
    }

    fn examine(&mut self, line: &Line<'_>) {
        let Self { pick, matched, later, .. } = self;
        let place = |span: Range<usize>| {
            MatchPlace::new(line.text, Match { whole: span.clone(), group: span })
        };
        let found = pick.matches(line.text, line.fresh.clone()).last();
        let from = found.as_ref().map_or(line.fresh.start, |found| found.group.start);
        let has_match = found.is_some();
        if let Some(found) = found {
            (*matched, *later) = (Some(MatchPlace::new(line.text, found)), None);
        }
        let word =
            misses::word_for_a_number(pick, matched.as_ref(), line.text, from..line.fresh.end);
        let missed = matched.as_ref().filter(|_| line.is_whole()).and_then(|model| {
            let like = || misses::in_a_like_line(pick, model, line.text).filter(|_| !has_match);
            misses::after_its_label(pick, model, line.text, from).or_else(like)
        });
        match (word, missed) {
            (Some(word), missed)
                if missed.as_ref().is_none_or(|missed| missed.start <= word.start) =>
            {
                *later = Some(Later::Word(place(word)));
            }
            (_, Some(missed)) => *later = Some(Later::Missed(place(missed))),
            _ => {}
        }
    }

    fn place(&self) -> Option<&MatchPlace> {
        match &self.later {
            Some(Later::Word(place) | Later::Missed(place)) => Some(place),
            None => self.matched.as_ref(),
        }
    }

    pub(super) fn has_matched(&self) -> bool {
        self.place().is_some()
    }

    /// The verdict word of the last match. All of the word counts, and a `not` before it.
    pub(super) fn verdict(&self) -> Option<bool> {
        let [before, picked, after] = self.place().filter(|_| self.later.is_none())?.parts();
        let rest = before.trim_end_matches(char::is_alphabetic);
        let end = after.len() - after.trim_start_matches(char::is_alphabetic).len();
        let negated = rest
            .split_whitespace()
            .next_back()
            .is_some_and(|word| word.eq_ignore_ascii_case("not"));
        Some(verdict(&[&before[rest.len()..], &picked, &after[..end]].concat())? != negated)
    }

    /// The number of the last match, if there was one. `wanted` names what it should have been.
    pub(super) fn number(&self, commas: &Commas, wanted: &str) -> Option<Result<Quantity, String>> {
        let place = self.place()?;
        let shown = place.shown();
        if matches!(self.later, Some(Later::Missed(_))) {
            return Some(Err(format!(
                "the pattern matches earlier, but misses what stands in its place in {shown}"
            )));
        }
        let [before, picked, after] = place.parts();
        if is_in_utf16(&before, &picked, &after) {
            return Some(Err(format!(
                "the pattern captured one digit of a number that seems to be written in UTF-16, \
                 in {shown}: have the program print UTF-8"
            )));
        }
        let line = [&*before, &picked, &after].concat();
        let span = before.len()..before.len() + picked.len();
        let Range { start, end } = place.at.group;
        let left = if start > 0 && self.spells_out(place, start - 1) { span.start } else { 0 };
        let right = if self.spells_out(place, end) { span.end } else { line.len() };
        let picked = quoted(&picked);
        Some(match (Picked { line: &line, span, bounds: left..right }).read() {
            Ok((quantity, comma)) => commas.check(comma, &shown).map(|()| quantity),
            Err(Fault::NoNumber) => {
                Err(format!("the pattern captured {picked}, which is not {wanted}, in {shown}"))
            }
            Err(Fault::Unclear(all)) => Err(format!(
                "the pattern captured {picked} of {}, which may be one number or several, in {shown}: \
                 put all of the number inside the group, or the separator next to the group",
                quoted(&all)
            )),
        })
    }

    /// Whether the pattern asks for the very character at `at`, as `-(\d+)` does and `.*(\d+)`
    /// does not. The user has then chosen to leave it out of the number.
    fn spells_out(&self, place: &MatchPlace, at: usize) -> bool {
        let is_same_with = |other: u8| {
            let mut text = place.text.clone();
            text[at] = other;
            self.pick.matches(&text, place.at.whole.start..text.len()).next().as_ref()
                == Some(&place.at)
        };
        place.at.whole.contains(&at)
            && place.text[at].is_ascii()
            && !b"#x".iter().copied().any(is_same_with)
    }
}

/// Whether `picked` is one character of a number that has a zero byte beside each of them.
fn is_in_utf16(before: &str, picked: &str, after: &str) -> bool {
    let goes_on = |c: char| c.is_ascii_digit() || ".,-".contains(c);
    picked.len() == 1
        && (before.strip_suffix('\0').is_some_and(|rest| rest.ends_with(goes_on))
            || after.strip_prefix('\0').is_some_and(|rest| rest.starts_with(goes_on)))
}
