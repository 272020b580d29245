//! Messages that name the options of a table.

use crate::advice::Advice;
use crate::text::printable;

/// Words in which `{name}` stands for an option, and `{name value}` for one with its value.
/// The text is static, so that nothing from a table can be taken for an option.
pub(super) fn hint(mut text: &'static str) -> Advice {
    let mut advice = Advice::error("");
    while let Some((before, rest)) = text.split_once('{')
        && let Some((option, after)) = rest.split_once('}')
    {
        advice = match option.split_once(' ') {
            Some((name, value)) => advice.text(before).setting(name, value),
            None => advice.text(before).option(option),
        };
        text = after;
    }
    advice.text(text)
}

/// An error's `cause`, and then the way on, written as for [`hint`].
pub(super) fn error(cause: impl Into<String>, way_on: &'static str) -> Advice {
    Advice::error(cause).then(hint(way_on))
}

/// A warning of what was `assumed`, and then the way to change that, written as for [`hint`].
pub(super) fn warning(assumed: impl Into<String>, way_on: &'static str) -> Advice {
    Advice::warning(assumed).then(hint(way_on))
}

/// The option that gives `axis` this order.
pub(super) fn sort(axis: &str, order: &str) -> Advice {
    Advice::error("").setting("sort", format!("{}={order}", printable(axis)))
}
