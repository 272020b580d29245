//! A program's words, and the mistakes that show in them before it has run.

use std::path::{Path, PathBuf};

use regex::bytes::Regex;

use crate::Grid;
use crate::advice::{Advice, Refusal};
use crate::oracle::source::process::{environment, program};
use crate::text::{printable, quoted};

const SHELLS: [&str; 10] =
    ["ash", "bash", "csh", "dash", "fish", "ksh", "mksh", "sh", "tcsh", "zsh"];
/// A larger file among the words is data or a vast program, and is not searched for variables.
const LARGEST_SCRIPT: u64 = 32 << 20;

/// Cuts a line into words as a shell does, or else as Windows does. There only double quotes count,
/// and backslashes are plain unless a quote follows them. `None` if a quote is left open.
pub(super) fn split(line: &str, is_windows: bool) -> Option<Vec<String>> {
    if !is_windows {
        return shlex::split(line);
    }
    let (mut words, mut word, mut is_quoted) = (Vec::new(), None::<String>, false);
    let (mut chars, mut backslashes) = (line.chars().peekable(), 0_usize);
    while let Some(c) = chars.next() {
        if c.is_whitespace() && !is_quoted {
            words.extend(word.take());
        } else if c == '"' {
            let word = word.get_or_insert_default();
            word.truncate(word.len() - backslashes.div_ceil(2));
            match backslashes % 2 == 1 || is_quoted && chars.next_if_eq(&'"').is_some() {
                true => word.push('"'),
                false => is_quoted = !is_quoted,
            }
        } else {
            word.get_or_insert_default().push(c);
        }
        backslashes = if c == '\\' { backslashes + 1 } else { 0 };
    }
    (!is_quoted).then(|| words.into_iter().chain(word).collect())
}

/// The pieces of the words that may name a program or a file, also inside a shell's text.
fn pieces(words: &[String]) -> impl Iterator<Item = &str> {
    let inner = words
        .iter()
        .flat_map(|word| word.split(|c: char| c.is_whitespace() || "\"'`;|&()<>".contains(c)));
    words.iter().map(String::as_str).chain(inner).filter(|piece| !piece.is_empty())
}

pub(super) fn base_name(word: &str) -> &str {
    Path::new(word).file_name().and_then(|name| name.to_str()).unwrap_or(word)
}

/// Whether the words name this program anywhere.
pub(super) fn mention(words: &[String], program: &str) -> bool {
    pieces(words).any(|piece| base_name(piece) == program)
}

/// Whether `words[at]` is the text that a shell runs with `-c`.
fn is_shell_text(words: &[String], at: usize) -> bool {
    let Some(shell) = words[..at].iter().rposition(|word| SHELLS.contains(&base_name(word))) else {
        return false;
    };
    let (mut has_c, mut takes_name) = (false, false);
    for word in &words[shell + 1..at] {
        let is_option = word.starts_with(['-', '+']);
        if !is_option && !takes_name {
            return false;
        }
        let letters = if is_option && !word.starts_with("--") { word } else { "" };
        has_c |= letters.contains('c');
        takes_name = letters.ends_with(['o', 'O']);
    }
    has_c
}

/// Looks for `${name}`, which becomes a dollar sign and the value. A shell reads `$512` as its
/// fifth argument and then `12`, so there it is refused. Elsewhere it may be meant, as for `awk`.
pub(super) fn check_dollars(words: &[String], grid: &Grid) -> Result<Vec<Advice>, Refusal> {
    let mut warnings = Vec::new();
    for axis in grid.axes() {
        let (typed, name) = (format!("${{{}}}", axis.name()), printable(axis.name()));
        let example = quoted(&format!("${}", axis.text(axis.len() - 1)));
        let what = format!("`${{{name}}}` becomes a dollar sign and the value, such as {example}");
        let mut is_suspect = false;
        for (at, word) in words.iter().enumerate() {
            for (start, _) in word.match_indices(&typed) {
                let (dollar, is_for_a_shell) =
                    (dollar_after(&word[..start]), is_shell_text(words, at));
                if dollar == Dollar::Expands && is_for_a_shell {
                    let cause =
                        format!("{what}, which the shell takes for a variable: write `{{{name}}}`");
                    return Err(Refusal::new(cause));
                }
                is_suspect |= dollar != Dollar::Escaped;
            }
        }
        if is_suspect {
            warnings
                .push(Advice::warning(format!("{what}: for the value alone, write `{{{name}}}`")));
        }
    }
    Ok(warnings)
}

/// What a shell makes of a dollar sign.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Dollar {
    Expands,
    /// It follows a backslash, or ends `$$`.
    Escaped,
    /// It is inside single quotes, so it is for another program.
    Quoted,
}

fn dollar_after(text: &str) -> Dollar {
    let (mut quote, mut escaped, mut after_dollar) = (None, false, false);
    for c in text.chars() {
        let is_plain = escaped || quote == Some('\'') && c != '\'';
        after_dollar = !is_plain && c == '$' && !after_dollar;
        escaped = !is_plain && c == '\\';
        if !is_plain && matches!(c, '\'' | '"') && quote.is_none_or(|open| open == c) {
            quote = quote.xor(Some(c));
        }
    }
    match quote {
        Some('\'') => Dollar::Quoted,
        _ if escaped || after_dollar => Dollar::Escaped,
        _ => Dollar::Expands,
    }
}

/// A warning for each of these axes, which no word names, unless the command or a file that it
/// names reads the axis from the environment.
pub(super) fn unused_axes(words: &[String], mut names: Vec<&str>) -> Vec<Advice> {
    let variable = Regex::new(&format!("{}(?-u:\\w)*", environment::AT)).expect("it is a pattern");
    let mut files: Vec<PathBuf> = pieces(words).map(PathBuf::from).collect();
    files.extend(words.first().and_then(|first| program::places(first)).unwrap_or_default());
    files.sort();
    files.dedup();
    let is_script = |path: &PathBuf| {
        path.metadata().is_ok_and(|file| file.is_file() && file.len() <= LARGEST_SCRIPT)
    };
    let scripts = files.into_iter().filter(is_script).filter_map(|path| std::fs::read(path).ok());
    let mut texts = words.iter().map(|word| word.as_bytes().to_vec()).chain(scripts);
    while !names.is_empty()
        && let Some(text) = texts.next()
    {
        for read in variable.find_iter(&text).map(|found| found.as_bytes()) {
            // With nothing after the prefix, the program puts the names together as it runs.
            names.retain(|name| read != environment::AT.as_bytes() && !is_read(read, name));
        }
    }
    let warning = |name: &str| {
        let (name, variable) = (printable(name), environment::variable(name));
        Advice::warning(format!(
            "the command does not use axis `{name}`: write {{{name}}} where its value goes, unless it reads {variable}"
        ))
    };
    names.into_iter().map(warning).collect()
}

fn is_read(variable: &[u8], axis: &str) -> bool {
    variable == environment::variable(axis).as_bytes()
}

/// A warning if the words start a client that has the real program run elsewhere.
pub(super) fn go_between(words: &[String], effect: &str) -> Option<Advice> {
    let client =
        ["srun", "ssh", "docker", "kubectl"].into_iter().find(|name| mention(words, name))?;
    Some(Advice::warning(format!(
        "`{client}` has its program run elsewhere, so {effect}, unless the program gives its own"
    )))
}

/// A warning if the limit named `option` would run while a step waits inside a Slurm allocation.
pub(super) fn silent_wait(words: &[String], option: &'static str) -> Option<Advice> {
    let in_allocation =
        ["SLURM_JOB_ID", "SLURM_JOBID"].iter().any(|name| std::env::var_os(name).is_some());
    (in_allocation && mention(words, "srun")).then(|| {
        let text = "inside this Slurm allocation each srun is a step of its job, and a step may wait \
                    for resources without a word for up to two minutes. ";
        let warning = Advice::warning(text).option(option).text(" counts that wait: allow for it, or keep ");
        warning.option("jobs").text(" within what the allocation holds")
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Axis;

    #[test]
    fn windows_keeps_its_backslashes() {
        for (line, words) in [
            (r".venv\Scripts\python.exe w.py", &[r".venv\Scripts\python.exe", "w.py"][..]),
            (
                r#""C:\Program Files\x.exe"  it's "" d:\"#,
                &[r"C:\Program Files\x.exe", "it's", "", r"d:\"],
            ),
            (r#"\\host\w a\\\"b "c\\" "d""e""#, &[r"\\host\w", r#"a\"b"#, r"c\", r#"d"e"#]),
        ] {
            assert_eq!(split(line, true).unwrap(), words);
        }
        assert_eq!(split(r#"w "a\""#, true), None);
    }

    #[test]
    fn a_dollar_before_an_axis_is_refused_only_where_a_shell_would_expand_it() {
        let grid = Grid::new([Axis::new("b", 513)]).unwrap();
        for (line, warnings) in [
            ("sh -c 'B=${b} ./t.sh'", None),
            (r#"env X=1 /bin/bash -euo pipefail -c 'echo "it'\''s ${b}"'"#, None),
            ("docker run image zsh -lc 'x ${b}'", None),
            ("sh t.sh -c '${b}'", Some(1)),
            ("sh -c 'echo $0' '${b}'", Some(1)),
            (r#"sh -c "awk '{print \${b}}'""#, Some(1)),
            (r"sh -c 'echo \${b} $${b} ${bb} {b}'", Some(0)),
        ] {
            let checked = check_dollars(&shlex::split(line).unwrap(), &grid);
            assert_eq!(checked.ok().map(|warnings| warnings.len()), warnings, "{line}");
        }
    }
}
