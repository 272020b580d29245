//! One group of a pattern, and where it matches.

use std::{ops::Range, sync::Arc};

use regex::bytes::Regex;

use super::lines::CONTEXT;
use crate::text::quoted;

/// One group of a pattern. With no name it is the first that takes part, or else the whole match.
#[derive(Clone, Debug)]
pub(crate) struct Pick {
    pub(crate) regex: Arc<Regex>,
    pub(crate) name: Option<String>,
}

/// Where a pattern matched.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Match {
    pub(super) whole: Range<usize>,
    pub(super) group: Range<usize>,
}

impl Pick {
    /// Whether the pattern itself looks for escape codes.
    pub(super) fn wants_escapes(&self) -> bool {
        let text = self.regex.as_str().to_lowercase();
        ["\x1b", r"\x1b", r"\x{1b}", r"\u001b", r"\[0m", r"\[1m"]
            .iter()
            .any(|code| text.contains(code))
    }

    /// A quick test that `text` has a match. It may say no wrongly, as it looks for no group.
    pub(super) fn surely_matches(&self, text: &[u8]) -> bool {
        let always_has_group = self.name.is_none()
            || self.regex.static_captures_len() == Some(self.regex.captures_len());
        always_has_group && self.regex.find(text).is_some_and(|found| !found.is_empty())
    }

    /// The matches that start in `starts`.
    pub(super) fn matches<'a>(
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
    pub(super) fn would_match(
        &self,
        text: &[u8],
        span: &Range<usize>,
        other: &[u8],
    ) -> Option<Match> {
        let near = span.start.saturating_sub(CONTEXT)..text.len().min(span.end + CONTEXT);
        let changed = [&text[near.start..span.start], other, &text[span.end..near.end]].concat();
        let start = span.start - near.start;
        self.matches(&changed, 0..start + 1).find(|found| found.group.start == start)
    }
}

/// A place where a pick matched, or should have.
#[derive(Debug)]
pub(super) struct MatchPlace {
    /// The match, with some of its line on each side.
    pub(super) text: Vec<u8>,
    pub(super) at: Match,
}

impl MatchPlace {
    pub(super) fn new(line: &[u8], at: Match) -> Self {
        let near = at.whole.start.saturating_sub(CONTEXT)..line.len().min(at.whole.end + CONTEXT);
        let shift = |span: Range<usize>| span.start - near.start..span.end - near.start;
        let at = Match { whole: shift(at.whole), group: shift(at.group) };
        Self { text: line[near].to_vec(), at }
    }

    pub(super) fn group(&self) -> &[u8] {
        &self.text[self.at.group.clone()]
    }

    /// What the pattern matched before its group.
    pub(super) fn label(&self) -> &[u8] {
        self.text[self.at.whole.start..self.at.group.start].trim_ascii()
    }

    pub(super) fn shown(&self) -> String {
        quoted(String::from_utf8_lossy(&self.text).trim())
    }

    /// The text before the group, the group, and the text after it.
    pub(super) fn parts(&self) -> [String; 3] {
        let Range { start, end } = self.at.group;
        [&self.text[..start], &self.text[start..end], &self.text[end..]]
            .map(|part| String::from_utf8_lossy(part).into_owned())
    }
}
