//! Tables that were written to be looked at: ruled, as in Markdown, or spaced after each delimiter.

use std::borrow::Cow;

/// What rules are drawn with, along a row and where they meet a column.
const DASHES: &[char] = &['-', '=', '─', '═', '━'];
const JOINTS: &str = "|+: \t┌┬┐├┼┤└┴┘╞╪╡╒╤╕╘╧╛╭╮╰╯┏┳┓┡╇┩";

/// What stands between the columns of a box.
const BARS: &[char] = &['│', '┃'];

/// A table without its rules.
pub(super) struct Unruled<'a> {
    /// Each rule is now an empty line, so the others keep their numbers.
    pub(super) text: Cow<'a, str>,
    pub(super) had_rules: bool,
    /// Whether one of them was `|-|-|`, which could also be a row of missing entries.
    pub(super) had_short_rule: bool,
}

/// Takes out lines such as `|---|---|` and `+----+`, and turns the bars of a box into `|`.
pub(super) fn unruled(text: &str) -> Unruled<'_> {
    let is_drawn = |line: &str| {
        line.chars().all(|c| DASHES.contains(&c) || JOINTS.contains(c)) && line.contains(DASHES)
    };
    let mut result = Unruled { text: text.into(), had_rules: false, had_short_rule: false };
    if !text.split('\n').any(is_drawn) {
        return result;
    }
    let (mut kept, mut barred_lines, mut previous) = (Vec::new(), 0, "");
    for line in text.split('\n') {
        // A dash on its own is a missing entry, but for the rule below a Markdown header.
        let is_long = line.split(['|', ' ', '\t']).any(|part| part.chars().count() > 1);
        let below_header = line.starts_with('|')
            && barred_lines == 1
            && previous.starts_with('|')
            && previous.contains(char::is_alphabetic);
        let is_rule = is_drawn(line) && (is_long || below_header);
        result.had_rules |= is_rule;
        result.had_short_rule |= is_rule && !is_long;
        kept.push(if is_rule { "" } else { line });
        barred_lines += usize::from(line.starts_with('|'));
        previous = line;
    }
    result.text = kept.join("\n").replace(BARS, "|").into();
    result
}

/// A field of a Markdown table without the marks that make it bold or code.
pub(super) fn without_emphasis(field: &str) -> &str {
    ["**", "__", "`"].iter().fold(field, |field, mark| {
        let inside = field.strip_prefix(mark).and_then(|rest| rest.strip_suffix(mark));
        inside.map_or(field, str::trim)
    })
}

/// Takes out the spaces before a quoted field that holds the delimiter, as in `1, "a, b"`, since a
/// CSV reader sees a quote only at the very start of a field.
pub(super) fn with_tight_quotes(text: &str, delimiter: char) -> Cow<'_, str> {
    if !text.contains(" \"") {
        return text.into();
    }
    let (mut tight, mut rest) = (String::with_capacity(text.len()), text);
    while !rest.is_empty() {
        let unspaced = rest.trim_start_matches(' ');
        let mut quoted = 0;
        if rest.starts_with('"') {
            quoted = quoted_len(rest).unwrap_or(rest.len());
        } else if let Some(len) = quoted_len(unspaced)
            && unspaced[..len].contains(delimiter)
            && !unspaced[..len].contains('\n')
            && unspaced[len..].trim_start_matches(' ').starts_with([delimiter, '\n'])
        {
            (rest, quoted) = (unspaced, len);
        }
        let end = rest[quoted..].find([delimiter, '\n']).map_or(rest.len(), |at| quoted + at + 1);
        tight.push_str(&rest[..end]);
        rest = &rest[end..];
    }
    tight.into()
}

/// The bytes of the quoted field at the start of `text`, with its quotes.
fn quoted_len(text: &str) -> Option<usize> {
    let mut len = 0;
    while text[len..].starts_with('"') {
        len += text[len + 1..].find('"')? + 2;
    }
    (len > 0).then_some(len)
}
