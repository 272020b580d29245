//! The words that Python writes for floats, and that JSON does not allow.

use std::borrow::Cow;

const WORDS: [&str; 3] = ["-Infinity", "Infinity", "NaN"];

/// `json` with each bare `-Infinity`, `Infinity` and `NaN` replaced by a string: those of
/// `spellings`, in that order.
pub(super) fn quote_bare_words<'a>(json: &'a str, spellings: [&str; 3]) -> Cow<'a, str> {
    if !json.contains(['I', 'N']) {
        return json.into();
    }
    let mut quoted = String::with_capacity(json.len());
    let (mut rest, mut in_string, mut escaped) = (json, false, false);
    while let Some(c) = rest.chars().next() {
        let mut words = WORDS.into_iter().zip(spellings);
        if !in_string && let Some((word, spelling)) = words.find(|(word, _)| rest.starts_with(word))
        {
            quoted.extend(["\"", spelling, "\""]);
            rest = &rest[word.len()..];
            continue;
        }
        in_string ^= c == '"' && !escaped;
        escaped = c == '\\' && !escaped;
        quoted.push(c);
        rest = &rest[c.len_utf8()..];
    }
    quoted.into()
}
