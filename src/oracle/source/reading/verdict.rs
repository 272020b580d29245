//! The words with which programs say pass or fail.

/// Each word for a pass, with its opposite.
const PAIRS: [(&str, &str); 9] = [
    ("true", "false"),
    ("pass", "fail"),
    ("passed", "failed"),
    ("yes", "no"),
    ("success", "failure"),
    ("succeeded", "failed"),
    ("successful", "unsuccessful"),
    ("good", "bad"),
    ("ok", "fail"),
];
/// What a verdict is called, as in `result: False`. Any other label may name a mere setting.
const LABELS: [&str; 8] =
    ["ok", "pass", "passed", "result", "status", "success", "test", "verdict"];

/// Reads a word such as `True`, `FAILED` or `not ok`, in any case.
pub(crate) fn verdict(text: &str) -> Option<bool> {
    let text = text
        .trim_matches(|c: char| c.is_whitespace() || "\"'.!\u{feff}".contains(c))
        .to_lowercase();
    let (word, negated) = text.strip_prefix("not ").map_or((&*text, false), |word| (word, true));
    let &(pass, _) = PAIRS.iter().find(|&&(pass, fail)| word == pass || word == fail)?;
    Some((word == pass) != negated)
}

/// If a program's last line says that it failed: a pattern that would read such lines.
pub(crate) fn pattern_for_fail(line: &str) -> Option<String> {
    if verdict(line) == Some(false) {
        return Some(".+".to_owned());
    }
    let words: Vec<_> =
        line.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let word = match words[..] {
        [first @ ("FAIL" | "FAILED"), ..] => first,
        [.., label, last]
            if line.contains([':', '=']) && LABELS.contains(&&*label.to_lowercase()) =>
        {
            last
        }
        _ => return None,
    };
    let (pass, fail) = PAIRS.iter().find(|(_, fail)| word.eq_ignore_ascii_case(fail))?;
    Some(format!(r"(?i)\b({pass}|{fail})\b"))
}
