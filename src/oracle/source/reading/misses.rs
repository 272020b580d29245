//! Places where a pattern should have matched, and did not. Its earlier match is then no answer.

use std::{ops::Range, sync::LazyLock};

use regex::bytes::Regex;

use super::pattern::{MatchPlace, Pick};
use crate::unit::Unit;

/// The words that programs print where a number should be.
static NO_DIGITS: LazyLock<Regex> = LazyLock::new(|| {
    regex(r"(?i-u)[-+]?(?:\b(?:nan|infinity|inf|(?:none|null|nil|n/a|undefined)\b)|(?u:∞))")
});
/// Those of them that no log uses for anything else, as it does `INF` and `none`.
const SURE_WORDS: [&str; 6] = ["nan", "NaN", "inf", "Inf", "Infinity", "∞"];
/// Numbers to try in the place of such a word: one of them suits any usual pattern.
const STAND_INS: [&[u8]; 3] = [b"0", b"0.0", b"0.0e+00"];
/// Only a line's last few places are tried, since each costs several searches.
const MOST_TRIES: usize = 16;
/// A number in any form, and then its unit.
static ANY_NUMBER: LazyLock<Regex> =
    LazyLock::new(|| regex(r"^([-+−]?\.?[0-9](?:[0-9.,_']|[eE][-+]?[0-9])*)( ?\pL[\pL0-9./]*)?"));

fn regex(text: &str) -> Regex {
    Regex::new(text).expect("it is a pattern")
}

/// The last word such as `nan` in `starts` that stands where the pattern would have found digits.
/// `model` is its last true match.
pub(super) fn word_for_a_number(
    pick: &Pick,
    model: Option<&MatchPlace>,
    text: &[u8],
    starts: Range<usize>,
) -> Option<Range<usize>> {
    let words = NO_DIGITS.find_iter(text).filter_map(|word| {
        let after = &text[word.end()..];
        let letters = after.iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
        let rest = String::from_utf8_lossy(&after[..letters]);
        let is_whole = rest.is_empty() || Unit::new(&rest).scale().is_some();
        (is_whole && starts.contains(&word.start())).then(|| word.range())
    });
    let fits = |word: &Range<usize>| {
        let unsigned = String::from_utf8_lossy(&text[word.clone()]).replace(['-', '+'], "");
        STAND_INS.into_iter().chain(model.map(MatchPlace::group)).any(|digits| {
            pick.would_match(text, word, digits).is_some_and(|found| {
                let is_labelled = found.whole != found.group;
                found.group.len() == digits.len()
                    && (is_labelled || SURE_WORDS.contains(&&*unsigned))
            })
        })
    };
    words.collect::<Vec<_>>().into_iter().rev().take(MOST_TRIES).find(fits)
}

/// In a line that begins as that of the match `model` did: what the pattern misses only for how it
/// is written, as `(\d+) ms` misses `1.02 s`, and `loss=(\d+)` misses `diverged`.
pub(super) fn in_a_like_line(pick: &Pick, model: &MatchPlace, text: &[u8]) -> Option<Range<usize>> {
    let (label, theirs) = model.text.split_at(model.at.group.start);
    let start = after_label(text, label)?;
    // A column that is aligned to the right has more spaces before a shorter entry.
    let spaces = |text: &[u8]| text.len() - text.trim_ascii_end().len();
    let from = start - spaces(&text[..start]).saturating_sub(spaces(label));
    let (length, other) = match (ANY_NUMBER.captures(&text[start..]), ANY_NUMBER.find(theirs)) {
        (Some(ours), Some(theirs))
            if pick.would_match(text, &(from..start + ours[1].len()), model.group()).is_none() =>
        {
            (ours[0].len(), theirs.as_bytes())
        }
        (Some(ours), _) => (ours[1].len(), model.group()),
        // After a label with no `=` or `:`, a word may just go on with the sentence.
        (None, _) if matches!(model.label().last(), Some(b'=' | b':')) => {
            let ends = |byte: &u8| byte.is_ascii_whitespace() || b",;".contains(byte);
            (text[start..].split(ends).next()?.len(), model.group())
        }
        (None, _) if from < start => {
            let word = text[start..].split(u8::is_ascii_whitespace).next()?;
            (NO_DIGITS.find(word).filter(|found| found.len() == word.len())?.len(), model.group())
        }
        (None, _) => return None,
    };
    pick.would_match(text, &(from..start + length), other).map(|_| start..start + length)
}

/// After the pattern's own label, anywhere from `from` on: a number that it misses only for its sign
/// or its digits, as `loss=([0-9.]+)` misses `-3`.
pub(super) fn after_its_label(
    pick: &Pick,
    model: &MatchPlace,
    text: &[u8],
    from: usize,
) -> Option<Range<usize>> {
    let label = model.label();
    if !label.iter().any(u8::is_ascii_alphabetic) {
        return None;
    }
    let is_label_at = |&at: &usize| text[at] == label[0] && text[at..].starts_with(label);
    (from..text.len()).rev().filter(is_label_at).take(MOST_TRIES).find_map(|at| {
        let rest = text[at + label.len()..].trim_ascii_start();
        let start = text.len() - rest.len();
        let span = start..start + ANY_NUMBER.captures(rest)?[1].len();
        pick.would_match(text, &span, model.group()).map(|_| span)
    })
}

/// Where `line` goes on after the words of `label`. Numbers and spaces among them may differ.
fn after_label(line: &[u8], label: &[u8]) -> Option<usize> {
    let (mut ours, mut ends) = (fixed(line), None);
    for (at, expected) in fixed(label) {
        ends = Some((ours.next().filter(|&(_, byte)| byte == expected)?.0 + 1, at + 1));
    }
    let (end, label_end) = ends?;
    // After a number, the group is a column, which has no label of its own.
    let is_a_label =
        label[label_end..].trim_ascii().is_empty() && label.iter().any(u8::is_ascii_alphabetic);
    is_a_label.then(|| line.len() - line[end..].trim_ascii_start().len())
}

/// The bytes of `text` that are no number or space, with their places. The digits of `p95` count.
fn fixed(text: &[u8]) -> impl Iterator<Item = (usize, u8)> {
    let mut in_word = false;
    text.iter().copied().enumerate().filter(move |&(_, byte)| {
        in_word = byte.is_ascii_alphabetic() || in_word && byte.is_ascii_digit();
        in_word || !(byte.is_ascii_digit() || b" \t.".contains(&byte))
    })
}
