//! Labels that are sizes: `50%`, `8k`, `1.5 GiB`, `90s`, `2.4GHz`, `$20` or `4 threads`.

use super::field::{self, Marks};
use super::options::CsvDecimal;
use super::words::is_one_of;
use crate::unit::Unit;

const CURRENCIES: &[char] = &['$', '€', '£', '¥', '₹'];

/// The prefixes of units, and their powers of ten.
const PREFIXES: &[(&str, i32)] = &[
    ("n", -9),
    ("u", -6),
    ("µ", -6),
    ("μ", -6),
    ("m", -3),
    ("c", -2),
    ("k", 3),
    ("K", 3),
    ("M", 6),
    ("G", 9),
    ("T", 12),
];

/// One way to read suffixes: the factor for each, if it can read them all.
type Scales = fn(&[&str]) -> Option<Vec<f64>>;

/// The size of each label, if they all measure one thing. `decimal` is the table's mark, if known.
pub(super) fn of(labels: &[&str], decimal: Option<CsvDecimal>) -> Option<Vec<f64>> {
    with_suffixes(labels, decimal).or_else(|| labels.iter().map(|label| seconds(label)).collect())
}

fn with_suffixes(labels: &[&str], decimal: Option<CsvDecimal>) -> Option<Vec<f64>> {
    let (numbers, suffixes): (Vec<_>, Vec<_>) =
        labels.iter().map(|label| split(label)).collect::<Option<_>>()?;
    let marks = Marks::of(numbers.iter().map(|&number| (number, 0)));
    let in_dollars = labels[0].starts_with(['$', '£']).then_some(CsvDecimal::Point);
    let decimal = marks.proven().ok()?.or(decimal).or(in_dollars).or(marks.assumed(b',').ok())?;
    let number = |text: &&str| Some(field::number(text, decimal)?.0.to_f64());
    let numbers: Vec<f64> = numbers.iter().map(number).collect::<Option<_>>()?;

    // Zero is the same in any unit, and is often written with none.
    let telling = suffixes.iter().zip(&numbers).filter(|(_, number)| **number != 0.0);
    let mut telling: Vec<&str> = telling.map(|(suffix, _)| *suffix).collect();
    telling.sort_unstable();
    telling.dedup();
    let scales: [Scales; 4] = [alike, known_units, counts, prefixed];
    let scales = scales.iter().find_map(|scales| scales(&telling))?;
    let scale = |suffix| telling.binary_search(suffix).map_or(1.0, |place| scales[place]);
    Some(numbers.iter().zip(&suffixes).map(|(number, suffix)| number * scale(suffix)).collect())
}

/// The number at the start of a label, and the word or sign after it.
fn split(label: &str) -> Option<(&str, &str)> {
    let text = label.trim_start_matches(CURRENCIES).trim_start();
    let end = text.rfind(|c: char| c.is_ascii_digit())? + 1;
    let suffix = text[end..].trim_start();
    // After these marks comes a variant, as in `3.10-slim`, and no unit.
    (!suffix.starts_with(['-', '_', '.', '+'])).then_some((&text[..end], suffix))
}

/// One word throughout, but for plurals and the endings of `1st` and `2nd`.
fn alike(suffixes: &[&str]) -> Option<Vec<f64>> {
    fn stem(suffix: &str) -> &str {
        match suffix {
            "st" | "nd" | "rd" => "th",
            _ if suffix.len() > 3 => suffix.strip_suffix('s').unwrap_or(suffix),
            _ => suffix,
        }
    }
    let same = suffixes.iter().all(|suffix| stem(suffix) == stem(suffixes[0]));
    same.then(|| vec![1.0; suffixes.len()])
}

/// Units of time, or of bytes. Among bytes, a bare number is one of bytes.
fn known_units(suffixes: &[&str]) -> Option<Vec<f64>> {
    let is_bytes =
        |suffix: &str| suffix.is_empty() || suffix.len() > 1 && suffix.ends_with(['b', 'B']);
    let spelt = |suffix: &str| match suffix.to_ascii_uppercase() {
        _ if !is_bytes(suffix) => suffix.to_owned(),
        bytes if bytes.is_empty() => "B".into(),
        bytes => bytes.replace('I', "i"),
    };
    let scales = suffixes.iter().map(|suffix| Unit::new(&spelt(suffix)).scale());
    let scales: Vec<_> = scales.collect::<Option<_>>()?;
    // With no `kB` or the like beside it, `7B` is seven billion.
    let is_plain = suffixes.iter().any(|suffix| suffix.len() > 1);
    (is_plain && scales.iter().all(|(kind, _)| *kind == scales[0].0))
        .then(|| scales.iter().map(|&(_, scale)| scale as f64).collect())
}

/// Thousands, millions and billions, as in `8k`, `350M`, `7B` and `4Gi`.
fn counts(suffixes: &[&str]) -> Option<Vec<f64>> {
    let has = |letters: &[&str]| suffixes.iter().any(|s| is_one_of(s, letters));
    let scale = |suffix: &&str| match &*suffix.to_ascii_lowercase() {
        "" => Some(1.0),
        "k" => Some(1e3),
        // On its own it may be a thousandth, as of a CPU.
        "m" if *suffix == "m" && !has(&["k", "b", "bn", "g"]) => None,
        "m" => Some(1e6),
        // Beside these it may be a byte.
        "b" if has(&["k", "g"]) => None,
        "b" | "bn" | "g" => Some(1e9),
        "t" => Some(1e12),
        binary => {
            let power = ["ki", "mi", "gi", "ti"].iter().position(|known| *known == binary)?;
            Some(1024_f64.powi(power as i32 + 1))
        }
    };
    suffixes.iter().map(scale).collect()
}

/// One unit with different prefixes, as in `800MHz` and `2GHz`.
fn prefixed(suffixes: &[&str]) -> Option<Vec<f64>> {
    let shortest = *suffixes.iter().min_by_key(|suffix| suffix.chars().count())?;
    let without_prefix = PREFIXES.iter().find_map(|(prefix, _)| shortest.strip_prefix(prefix));
    let in_unit = |unit: &str| {
        let scale = |suffix: &&str| match suffix.strip_suffix(unit)? {
            "" => Some(1.0),
            prefix => PREFIXES.iter().find(|(known, _)| *known == prefix).map(|p| 10_f64.powi(p.1)),
        };
        suffixes.iter().map(scale).collect::<Option<Vec<_>>>()
    };
    [Some(shortest), without_prefix]
        .into_iter()
        .flatten()
        .filter(|unit| !unit.is_empty())
        .find_map(in_unit)
}

/// A length of time such as `90s`, `5m`, `1h30m` or `2 weeks`.
fn seconds(label: &str) -> Option<f64> {
    if label == "0" {
        return Some(0.0);
    }
    // A time of day wraps round at midnight, so it has no size.
    let span: jiff::Span = label.parse().ok().filter(|_| !label.contains(':'))?;
    Some(span.to_duration(jiff::civil::date(2000, 1, 1)).ok()?.as_secs_f64())
}
