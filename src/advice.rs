//! What to tell the user, as data that each front end words in its own terms.

use std::fmt;

use crate::text::printable;

/// How much a piece of [`Advice`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Level {
    /// Why there is no answer.
    Error,
    /// The way on after an error.
    Help,
    /// A reason to doubt the answer.
    Warning,
    /// Something that is worth knowing.
    Note,
}

/// An option that advice names. A front end spells it as a flag, a keyword or a method.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Setting {
    name: &'static str,
    value: Option<String>,
}

impl Setting {
    /// The option's name in snake case, such as `on_crash`.
    pub fn name(&self) -> &str {
        self.name
    }

    /// The value to give it, as plain text with no quoting. Lists are joined with commas.
    pub fn value(&self) -> Option<&str> {
        self.value.as_deref()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum AdvicePart {
    Text(String),
    Setting(Setting),
}

/// A message for the user, which may name options.
///
/// `Display` names the methods of [`Study`](crate::study::Study). Other front ends call
/// [`spell`](Self::spell).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Advice {
    level: Level,
    parts: Vec<AdvicePart>,
}

impl Advice {
    pub(crate) fn new(level: Level, text: impl Into<String>) -> Self {
        Self { level, parts: vec![AdvicePart::Text(text.into())] }
    }

    pub(crate) fn error(text: impl Into<String>) -> Self {
        Self::new(Level::Error, text)
    }

    pub(crate) fn help(text: impl Into<String>) -> Self {
        Self::new(Level::Help, text)
    }

    pub(crate) fn warning(text: impl Into<String>) -> Self {
        Self::new(Level::Warning, text)
    }

    pub(crate) fn note(text: impl Into<String>) -> Self {
        Self::new(Level::Note, text)
    }

    /// Adds words.
    #[must_use]
    pub(crate) fn text(mut self, text: impl Into<String>) -> Self {
        self.parts.push(AdvicePart::Text(text.into()));
        self
    }

    /// Adds the name of an option, such as `on_crash`.
    #[must_use]
    pub(crate) fn option(mut self, name: &'static str) -> Self {
        self.parts.push(AdvicePart::Setting(Setting { name, value: None }));
        self
    }

    /// Adds an option with the value to give it.
    #[must_use]
    pub(crate) fn setting(mut self, name: &'static str, value: impl ToString) -> Self {
        self.parts.push(AdvicePart::Setting(Setting { name, value: Some(value.to_string()) }));
        self
    }

    /// Adds all that `more` says.
    #[must_use]
    pub(crate) fn then(mut self, more: Self) -> Self {
        self.parts.extend(more.parts);
        self
    }

    /// How much it matters.
    pub fn level(&self) -> Level {
        self.level
    }

    /// The message, with each option in it spelt by `spell`. It is safe to print.
    pub fn spell(&self, spell: impl Fn(&Setting) -> String) -> String {
        let part = |part: &AdvicePart| match part {
            AdvicePart::Text(text) => text.clone(),
            AdvicePart::Setting(setting) => printable(&spell(setting)),
        };
        let text: String = self.parts.iter().map(part).collect();
        text.trim_end().split('\n').map(printable).collect::<Vec<_>>().join("\n")
    }
}

impl fmt::Display for Advice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spell(Setting::to_string))
    }
}

/// As a call of a method, such as `` `.slack("auto")` ``.
impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let argument = match (self.name, self.value()) {
            ("csv" | "json", _) => return write!(f, "`Report::to_{}`", self.name),
            (_, None) => String::new(),
            ("falling", Some("")) => "[]".into(),
            ("on_crash" | "on_timeout", Some("fail")) => "Recovery::Fail".into(),
            ("on_crash" | "on_timeout", Some("skip")) => "Recovery::Skip".into(),
            ("journal", Some(path)) => format!("{path:?}, …"),
            (_, Some(number)) if number == "N" || number.parse::<f64>().is_ok() => number.into(),
            (_, Some(text)) => format!("{text:?}"),
        };
        write!(f, "`.{}({argument})`", self.name)
    }
}

/// Why a run cannot start: the cause, and then any help.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause}")]
pub(crate) struct Refusal {
    pub(crate) cause: Advice,
    pub(crate) help: Vec<Advice>,
}

impl Refusal {
    pub(crate) fn new(cause: impl ToString) -> Self {
        Advice::error(cause.to_string()).into()
    }

    #[must_use]
    pub(crate) fn with_help(mut self, help: impl IntoIterator<Item = Advice>) -> Self {
        self.help.extend(help);
        self
    }
}

impl From<Advice> for Refusal {
    fn from(cause: Advice) -> Self {
        Self { cause, help: Vec::new() }
    }
}
