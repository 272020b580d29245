//! Showing other people's text without letting it drive the terminal.

/// The most characters of one input that a message quotes.
const QUOTE_LIMIT: usize = 200;

/// `text` with control and direction-changing characters written as escapes.
pub(crate) fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}

/// `text` for a message: printable, cut if long, and in backticks.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(QUOTE_LIMIT) {
        Some((end, _)) => format!("`{}…`", printable(&text[..end])),
        None => format!("`{}`", printable(text)),
    }
}

/// The name that `wanted` may be a slip for: a nested field of that name, or one that differs in
/// case or in about a third of its letters.
pub(crate) fn nearest_name<'a>(wanted: &str, names: &[&'a str]) -> Option<&'a str> {
    let letters = |name: &str| name.to_lowercase().chars().collect::<Vec<_>>();
    let wanted = letters(wanted);
    let distance = |name: &str| {
        let last = name.rsplit('.').next().unwrap_or(name);
        edits(&wanted, &letters(name)).min(edits(&wanted, &letters(last)))
    };
    let nearest = names.iter().map(|&name| (distance(name), name)).min_by_key(|&(edits, _)| edits);
    nearest.filter(|&(edits, _)| edits <= wanted.len().div_ceil(3)).map(|(_, name)| name)
}

/// How many letters must be added, dropped or changed to turn `a` into `b`.
fn edits(a: &[char], b: &[char]) -> usize {
    let mut row: Vec<_> = (0..=b.len()).collect();
    for (i, x) in a.iter().enumerate() {
        let mut diagonal = std::mem::replace(&mut row[0], i + 1);
        for (j, y) in b.iter().enumerate() {
            let least = (diagonal + usize::from(x != y)).min(row[j] + 1).min(row[j + 1] + 1);
            diagonal = std::mem::replace(&mut row[j + 1], least);
        }
    }
    row[b.len()]
}

/// Whether `typed` is most likely a slip for `name`: it differs in case, in the order of its letters,
/// or in one of them. Names that are short, or differ in a digit, are too often both meant.
pub(crate) fn is_slip_for(typed: &str, name: &str) -> bool {
    let digits = |text: &str| String::from_iter(text.matches(char::is_numeric));
    let [mut a, mut b] = [typed, name].map(|text| Vec::from_iter(text.to_lowercase().chars()));
    let is_near = edits(&a, &b) <= 1;
    a.sort_unstable();
    b.sort_unstable();
    b.len() > 2 && digits(typed) == digits(name) && (is_near || a == b)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_cannot_reach_the_terminal() {
        assert_eq!(printable("é\x1b[2J\n\u{202e}"), "é\\u{1b}[2J\\n\\u{202e}");
    }

    #[test]
    fn long_text_is_cut_between_characters() {
        assert_eq!(quoted(&"é".repeat(999)), format!("`{}…`", "é".repeat(200)));
    }
}
