//! Telling `1,020` as thousands from `1,020` with a decimal comma.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use super::digits::Comma;

/// The widely used locales that write a decimal point.
const POINT_LOCALES: [&str; 9] = ["C", "POSIX", "en", "he", "hi", "ja", "ko", "th", "zh"];

/// What one program has used commas for. `1,020` is read as 1020 only while nothing suggests
/// that it writes decimal commas.
#[derive(Debug, Default)]
pub(crate) struct Commas {
    decimal: AtomicBool,
    thousands: AtomicBool,
}

impl Commas {
    /// For a program that inherits our locale.
    pub(crate) fn of_locale() -> Self {
        let set = |name| std::env::var(name).ok().filter(|value| !value.is_empty());
        let locale = ["LC_ALL", "LC_NUMERIC", "LANG"].into_iter().find_map(set);
        let language = locale.as_deref().and_then(|name| name.split(['_', '.', '@']).next());
        let decimal = language.is_some_and(|language| !POINT_LOCALES.contains(&language));
        Self { decimal: decimal.into(), thousands: false.into() }
    }

    /// Whether commas have come in both ways, so that an earlier number may have been misread.
    pub(crate) fn are_mixed(&self) -> bool {
        self.decimal.load(SeqCst) && self.thousands.load(SeqCst)
    }

    /// Notes a use in the line `shown`. It is an error if the program seems to use commas in
    /// the other way too.
    pub(super) fn check(&self, comma: Comma, shown: &str) -> Result<(), String> {
        let (this, other) = match comma {
            Comma::Plain => return Ok(()),
            Comma::Decimal => (&self.decimal, &self.thousands),
            Comma::Thousands => (&self.thousands, &self.decimal),
        };
        this.store(true, SeqCst);
        if !other.load(SeqCst) {
            return Ok(());
        }
        Err(format!(
            "in {shown}, the comma may part thousands or be a decimal point: \
                 run the program through `env LC_ALL=C`, or have it print plain digits"
        ))
    }
}
