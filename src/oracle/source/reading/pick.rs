//! Following one group of a pattern through a program's output.

use std::{ops::Range, sync::Arc, sync::LazyLock};

use regex::bytes::Regex;

use super::digits::Commas;
use super::lines::{CONTEXT, Line};
use super::number::{Fault, Picked};
use super::verdict::verdict;
use crate::text::quoted;
use crate::unit::Quantity;

/// The words that programs print where a number should be.
static NO_DIGITS: LazyLock<Regex> = LazyLock::new(|| {
    pattern(r"(?i-u)[-+]?\b(?:nan|inf|infinity|none|null|nil|n/a|undefined)\b|[-+]?(?u:∞)")
});
/// Those of them that no log uses for anything else, as it does `INF` and `none`.
const SURE_WORDS: [&str; 6] = ["nan", "NaN", "inf", "Inf", "Infinity", "∞"];
/// Numbers to try in the place of such a word: one of them suits any usual pattern.
const STAND_INS: [&[u8]; 5] = [b"0", b"0.0", b"0.00", b"0.000", b"0.0e+00"];
/// Only a line's last few words are tried, since each costs several searches.
const MOST_WORDS: usize = 16;
/// A number in any form, and then its unit.
static ANY_NUMBER: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"^([-+−]?\.?[0-9](?:[0-9.,_']|[eE][-+]?[0-9])*)( ?\pL[\pL0-9./]*)?"));

fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("it is a pattern")
}

/// One group of a pattern. With no name it is the first that takes part, or else the whole match.
#[derive(Clone, Debug)]
pub(crate) struct Pick {
    pub(crate) regex: Arc<Regex>,
    pub(crate) name: Option<String>,
}

/// Where a pattern matched.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Match {
    whole: Range<usize>,
    group: Range<usize>,
}

impl Pick {
    /// Whether the pattern itself looks for escape codes.
    pub(super) fn wants_escapes(&self) -> bool {
        let text = self.regex.as_str().to_lowercase();
        ["\x1b", r"\x1b", r"\x{1b}", r"\u001b", r"\[0m", r"\[1m"]
            .iter()
            .any(|code| text.contains(code))
    }

    /// The matches that start in `starts`.
    fn matches<'a>(
        &'a self,
        text: &'a [u8],
        starts: Range<usize>,
    ) -> impl Iterator<Item = Match> + 'a {
        let mut from = starts.start;
        std::iter::from_fn(move || {
            while from < starts.end && self.regex.is_match_at(text, from) {
                let groups = self.regex.captures_at(text, from)?;
                let whole = groups.get_match();
                from = whole.end().max(whole.start() + 1);
                let group = match &self.name {
                    Some(name) => groups.name(name),
                    None => groups.iter().skip(1).flatten().next().or(Some(whole)),
                };
                if let Some(group) =
                    group.filter(|_| !whole.is_empty() && whole.start() < starts.end)
                {
                    return Some(Match { whole: whole.range(), group: group.range() });
                }
            }
            None
        })
    }

    /// The match whose group would start at `span`, if `other` stood there.
    fn would_match(&self, text: &[u8], span: &Range<usize>, other: &[u8]) -> Option<Match> {
        let near = span.start.saturating_sub(CONTEXT)..text.len().min(span.end + CONTEXT);
        let changed = [&text[near.start..span.start], other, &text[span.end..near.end]].concat();
        let start = span.start - near.start;
        self.matches(&changed, 0..start + 1).find(|found| found.group.start == start)
    }
}

/// The last place where a pick matched, or should have.
#[derive(Debug)]
struct Place {
    /// The match, with some of its line on each side.
    text: Vec<u8>,
    at: Match,
    /// Whether the pattern missed a later number here, only because of how it is written.
    is_missed: bool,
}

impl Place {
    fn new(line: &[u8], at: Match, is_missed: bool) -> Self {
        let near = at.whole.start.saturating_sub(CONTEXT)..line.len().min(at.whole.end + CONTEXT);
        let shift = |span: Range<usize>| span.start - near.start..span.end - near.start;
        let at = Match { whole: shift(at.whole), group: shift(at.group) };
        Self { text: line[near].to_vec(), at, is_missed }
    }

    fn shown(&self) -> String {
        quoted(String::from_utf8_lossy(&self.text).trim())
    }

    /// The text before the group, the group, and the text after it.
    fn parts(&self) -> [String; 3] {
        let Range { start, end } = self.at.group;
        [&self.text[..start], &self.text[start..end], &self.text[end..]]
            .map(|part| String::from_utf8_lossy(part).into_owned())
    }
}

/// Keeps the last match of a pick.
#[derive(Debug)]
pub(super) struct Picker {
    pub(super) pick: Pick,
    last: Option<Place>,
    /// The last true match, which shows how a line that holds the number looks.
    model: Option<Place>,
}

impl Picker {
    pub(super) fn new(pick: Pick) -> Self {
        Self { pick, last: None, model: None }
    }

    pub(super) fn take(&mut self, line: &Line<'_>) {
        let found = self.pick.matches(line.text, line.fresh.clone()).last();
        let from = found.as_ref().map_or(line.fresh.start, |found| found.group.end);
        if let Some(found) = found {
            (self.model, self.last) = (Some(Place::new(line.text, found, false)), None);
        } else if let Some(span) = self.missed_number(line) {
            self.last =
                Some(Place::new(line.text, Match { whole: span.clone(), group: span }, true));
        }
        if let Some(span) = self.word_for_a_number(line.text, from..line.fresh.end) {
            self.last =
                Some(Place::new(line.text, Match { whole: span.clone(), group: span }, false));
        }
    }

    /// The last word such as `nan` that stands where the pattern would have found digits.
    fn word_for_a_number(&self, text: &[u8], starts: Range<usize>) -> Option<Range<usize>> {
        let words = NO_DIGITS.find_iter(text).filter(|word| starts.contains(&word.start()));
        let words: Vec<_> = words.collect();
        let fits = |word: &regex::bytes::Match<'_>| {
            let unsigned = String::from_utf8_lossy(word.as_bytes()).replace(['-', '+'], "");
            let mut matches = STAND_INS.iter().filter_map(|digits| {
                let found = self.pick.would_match(text, &word.range(), digits)?;
                (found.group.len() == digits.len()).then_some(found)
            });
            matches.any(|found| found.whole != found.group || SURE_WORDS.contains(&&*unsigned))
        };
        words.into_iter().rev().take(MOST_WORDS).find(fits).map(|word| word.range())
    }

    /// In a line that begins as the last match's did: a number that the pattern misses only for
    /// its sign, its digits or its unit, as `(\d+) ms` misses `1.02 s`.
    fn missed_number(&self, line: &Line<'_>) -> Option<Range<usize>> {
        let Place { text: model, at, .. } = self.model.as_ref()?;
        let label = &model[..at.group.start];
        let start = after_label(line.text, label)?;
        let [ours, theirs] =
            [&line.text[start..], &model[label.len()..]].map(|rest| ANY_NUMBER.captures(rest));
        let (ours, theirs) = (ours?, theirs?);
        // First with the digits of the match, and then with its unit too.
        [1, 0].into_iter().find_map(|part| {
            let span = start..start + ours[part].len();
            self.pick.would_match(line.text, &span, &theirs[part]).map(|_| span)
        })
    }

    fn place(&self) -> Option<&Place> {
        self.last.as_ref().or(self.model.as_ref())
    }

    pub(super) fn has_matched(&self) -> bool {
        self.place().is_some()
    }

    /// The verdict word of the last match. All of the word counts, and a `not` before it.
    pub(super) fn verdict(&self) -> Option<bool> {
        let [before, picked, after] = self.place()?.parts();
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
        if place.is_missed {
            return Some(Err(format!(
                "the pattern matches an earlier line, but not the number in the later line {shown}"
            )));
        }
        let [before, picked, after] = place.parts();
        let line = [&*before, &picked, &after].concat();
        let span = before.len()..before.len() + picked.len();
        let Range { start, end } = place.at.group;
        let left = if start > 0 && self.spells_out(place, start - 1) { span.start } else { 0 };
        let right = if self.spells_out(place, end) { span.end } else { line.len() };
        let picked = quoted(&picked);
        Some(match (Picked { line: &line, span, bounds: left..right }).read() {
            Ok((quantity, comma)) if commas.allow(comma) => Ok(quantity),
            Ok(_) => Err(format!(
                "in {shown}, the comma may part thousands or be a decimal point: \
                 run the program through `env LC_ALL=C`, or have it print plain digits"
            )),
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
    fn spells_out(&self, place: &Place, at: usize) -> bool {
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

/// Where `line` goes on after the words of `label`. Numbers and spaces among them may differ.
fn after_label(line: &[u8], label: &[u8]) -> Option<usize> {
    let varies = |byte: &u8| byte.is_ascii_digit() || b" \t.".contains(byte);
    // A number just before the group would make it a column, which has no label of its own.
    let label = label.trim_ascii_end();
    if label.last().is_none_or(varies) || !label.iter().any(u8::is_ascii_alphabetic) {
        return None;
    }
    let mut ours = line.iter().enumerate().filter(|(_, byte)| !varies(byte));
    let mut end = 0;
    for expected in label.iter().filter(|byte| !varies(byte)) {
        end = ours.next().filter(|(_, byte)| *byte == expected)?.0 + 1;
    }
    Some(line.len() - line[end..].trim_ascii_start().len())
}
