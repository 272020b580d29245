//! The words that stand in a table for a pass, a fail, a breakdown or no entry.

/// With the words that spreadsheets write for TRUE and FALSE in German, French and Spanish.
const PASSES: &[&str] = &["true", "pass", "passed", "ok", "yes", "wahr", "vrai", "verdadero"];
const FAILS: &[&str] = &["false", "fail", "failed", "no", "falsch", "faux", "falso"];

/// How R, pandas, SQL, spreadsheets and people write that there is no entry.
const MISSING: &[&str] = &["na", "n/a", "#n/a", "<na>", "null", "none", "-", "–", "—", "skip"];

/// Ways to write verdicts briefly, or in words that also name columns. A table keeps to one.
const SHORTHANDS: &[Shorthand] = &[
    Shorthand { passes: &["p"], fails: &["f"] },
    Shorthand { passes: &["t"], fails: &["f"] },
    Shorthand { passes: &["y"], fails: &["n"] },
    Shorthand {
        passes: &["✓", "✔", "✔\u{fe0f}", "✅"], fails: &["✗", "✘", "×", "❌"]
    },
    Shorthand { passes: &["success", "succeeded"], fails: &["failure", "failed"] },
    Shorthand { passes: &["good"], fails: &["bad"] },
];

/// Each is written here without its spaces, hyphens and underscores.
const FAILURES: &[(FailureWord, &[&str])] = &[
    (
        FailureWord::Memory,
        &["oom", "outofmemory", "oomkilled", "cudaoom", "cudaoutofmemory", "memout"],
    ),
    (FailureWord::Timeout, &["timeout", "timedout", "t/o", "tle"]),
    (FailureWord::Crash, &["crash", "crashed", "segfault", "killed"]),
    (FailureWord::Unfinished, &["dnf"]),
];

/// How a run broke down. Its cell fails whatever the threshold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FailureWord {
    Memory,
    Timeout,
    Crash,
    Unfinished,
}

impl FailureWord {
    pub(super) fn cause(self) -> &'static str {
        match self {
            Self::Memory => "out of memory",
            Self::Timeout => "timeout",
            Self::Crash => "crash",
            Self::Unfinished => "did not finish",
        }
    }
}

/// A pair of marks for a pass and a fail, such as `P` and `F`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shorthand {
    passes: &'static [&'static str],
    fails: &'static [&'static str],
}

impl Shorthand {
    /// The one in which all these entries are written. Beside a `P` or a number, a `T` may be a
    /// timeout and an `N` a test that was not run, so a mixture has none.
    pub(super) fn of<'a, F: Iterator<Item = &'a str>>(fields: impl Fn() -> F) -> Option<Self> {
        let entries = || fields().filter(|text| !is_missing(text) && failure(text).is_none());
        entries().next()?;
        SHORTHANDS.iter().copied().find(|marks| entries().all(|text| marks.verdict(text).is_some()))
    }

    pub(super) fn verdict(self, text: &str) -> Option<bool> {
        let passes = is_one_of(text, self.passes);
        (passes || is_one_of(text, self.fails)).then_some(passes)
    }
}

pub(super) fn is_one_of(text: &str, words: &[&str]) -> bool {
    words.iter().any(|word| word.eq_ignore_ascii_case(text))
}

pub(super) fn is_missing(text: &str) -> bool {
    text.is_empty() || is_one_of(text, MISSING)
}

pub(super) fn is_nan(text: &str) -> bool {
    is_one_of(text, &["nan", "-nan"])
}

/// Whether a spreadsheet wrote this for a formula that failed, as in `#DIV/0!` or `#NAME?`.
pub(super) fn is_error(text: &str) -> bool {
    text.starts_with('#')
        && text.ends_with(['!', '?'])
        && !text.contains(|c: char| c == ' ' || c.is_lowercase())
}

pub(super) fn verdict(text: &str) -> Option<bool> {
    let passes = is_one_of(text, PASSES);
    (passes || is_one_of(text, FAILS)).then_some(passes)
}

pub(super) fn failure(text: &str) -> Option<FailureWord> {
    let letters = || text.bytes().filter(|byte| !b" -_".contains(byte));
    let is = |word: &&str| letters().map(|byte| byte.to_ascii_lowercase()).eq(word.bytes());
    FAILURES.iter().find(|(_, words)| words.iter().any(is)).map(|&(failure, _)| failure)
}

/// Whether `text` is an entry among other entries, though on its own it may name a column.
pub(super) fn may_be_entry(text: &str) -> bool {
    failure(text).is_some() || SHORTHANDS.iter().any(|marks| marks.verdict(text).is_some())
}
