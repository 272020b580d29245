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
    let lines: Vec<_> = text.split('\n').collect();
    let (mut kept, mut barred_lines) = (Vec::new(), 0);
    for (at, &line) in lines.iter().enumerate() {
        let previous = if at > 0 { lines[at - 1] } else { "" };
        let longest = line.split(['|', ' ', '\t']).map(|part| part.chars().count()).max();
        let below_header = line.starts_with('|')
            && barred_lines == 1
            && previous.starts_with('|')
            && previous.contains(char::is_alphabetic);
        // Between rows of numbers, `--` is more likely an entry that is missing.
        let among_numbers = [previous, lines.get(at + 1).unwrap_or(&"")].iter().all(|beside| {
            beside.contains(|c: char| c.is_ascii_digit()) && !beside.contains(char::is_alphabetic)
        });
        let is_plain = || line.chars().all(|c| "- \t".contains(c)) || longest < Some(3);
        let is_long = longest > Some(1) && !(among_numbers && is_plain());
        let is_rule = (is_long || below_header) && is_drawn(line);
        result.had_rules |= is_rule;
        result.had_short_rule |= is_rule && !is_long;
        kept.push(if is_rule { "" } else { line });
        barred_lines += usize::from(line.starts_with('|'));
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
