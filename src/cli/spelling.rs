//! The library's advice, in the words of the command line.

use super::terminal::Remark;
use crate::study::{Advice, Level, Setting};

/// An option as a flag, with its value ready for a shell.
pub(super) fn flag(setting: &Setting) -> String {
    let flag = format!("--{}", setting.name().replace('_', "-"));
    match (setting.name(), setting.value()) {
        ("find", None) => "the value to find".into(),
        ("falling", Some("")) => format!("no {flag}"),
        (_, Some(value)) => format!("{flag} {}", shell_word(value)),
        (_, None) => flag,
    }
}

/// `text` as one word for a POSIX shell.
fn shell_word(text: &str) -> String {
    if !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "_-./,:+=".contains(c)) {
        text.into()
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

pub(super) fn remark(advice: &Advice) -> Remark {
    let text = advice.spell(flag);
    match advice.level() {
        Level::Error => Remark::Error(text),
        Level::Help => Remark::Help(text),
        Level::Warning => Remark::Warning(text),
        Level::Note => Remark::Note(text),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_word_for_the_shell_stays_one_word() {
        assert_eq!(["a,b", "it's $x"].map(super::shell_word), ["a,b", r"'it'\''s $x'"]);
    }
}
