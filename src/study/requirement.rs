//! Reading a limit such as `p99 <= 500ms`, and telling a measurement from a formula of the axes.

use super::number::Amount;
use crate::engine::Relation;
use crate::text::quoted;
use crate::{Formula, Grid};

/// A limit as it was written.
#[derive(Clone, Debug)]
pub(super) struct Requirement {
    /// A measurement's name, or a formula.
    pub(super) term: String,
    pub(super) relation: Relation,
    pub(super) bound: Amount,
}

impl Requirement {
    pub(super) fn parse(text: &str) -> Result<Self, String> {
        let (left, relation, right) = split(text)?;
        if left.is_empty() || right.is_empty() {
            return Err(format!("it needs something on both sides, as in {EXAMPLE}"));
        }
        let (term, relation, bound) = match (left.parse::<Amount>(), right.parse::<Amount>()) {
            (Ok(_), Ok(_)) => return Err(format!("it names no measurement, as {EXAMPLE} does")),
            (_, Ok(bound)) => (left.to_owned(), relation, bound),
            (Ok(bound), _) => (right.to_owned(), mirrored(relation), bound),
            (_, Err(why)) if looks_like_number(right) => return Err(why),
            // Both sides may be formulas of the axes.
            _ => (format!("({left}) - ({right})"), relation, "0".parse()?),
        };
        Ok(Self { term, relation, bound })
    }
}

const EXAMPLE: &str = "`p99 <= 500`";

/// Whether `text` is digits with perhaps a word after them, and so was meant as a bound.
fn looks_like_number(text: &str) -> bool {
    let digits = text.trim_start_matches(['-', '+', '.']);
    digits.starts_with(|c: char| c.is_ascii_digit())
        && !digits.contains(['*', '/', '^', '(', '+', '-'])
}

/// The two sides of the one comparison that stands outside all brackets.
fn split(text: &str) -> Result<(&str, Relation, &str), String> {
    let mut depth = 0_i32;
    let mut outside = text.char_indices().filter(|&(_, c)| {
        depth += i32::from("({".contains(c)) - i32::from(")}".contains(c));
        depth == 0 && "<>=≤≥".contains(c)
    });
    let no_sign = || format!("it needs one of <, <=, > and >=, as in {EXAMPLE}");
    let (at, _) = outside.next().ok_or_else(no_sign)?;
    let signs = [
        ("<=", Relation::AtMost),
        (">=", Relation::AtLeast),
        ("≤", Relation::AtMost),
        ("≥", Relation::AtLeast),
        ("<", Relation::Below),
        (">", Relation::Above),
    ];
    let found = signs.into_iter().find(|(sign, _)| text[at..].starts_with(sign));
    let (sign, relation) = found.ok_or_else(no_sign)?;
    if outside.any(|(later, _)| later >= at + sign.len()) {
        return Err("it holds more than one comparison; give each limit by itself".into());
    }
    Ok((text[..at].trim(), relation, text[at + sign.len()..].trim()))
}

fn mirrored(relation: Relation) -> Relation {
    match relation {
        Relation::Below => Relation::Above,
        Relation::AtMost => Relation::AtLeast,
        Relation::AtLeast => Relation::AtMost,
        Relation::Above => Relation::Below,
    }
}

/// What a limit or an objective is about.
#[derive(Clone, Debug)]
pub(super) enum Term {
    Measurement(String),
    Formula(Formula),
}

impl Term {
    /// A formula if `text` is one of the axes of `grid`, and otherwise a measurement's name.
    pub(super) fn parse(text: &str, grid: &Grid) -> Result<Self, String> {
        let error = match Formula::parse(text, grid) {
            Ok(formula) => return Ok(Self::Formula(formula)),
            Err(error) => error,
        };
        let is_axis = |word: &str| grid.axes().iter().any(|axis| axis.name() == word.trim());
        match measurement_name(text) {
            // `batch-sq` is a formula with a slip in it.
            Some(name) if !name.split('-').any(is_axis) => Ok(Self::Measurement(name.into())),
            Some(_) => Err(error.to_string()),
            None => Err(format!(
                "{error}\nA formula may name only axes. A measurement stands alone, and in braces \
                 if its name has signs in it, as in {}",
                quoted("{req/s}")
            )),
        }
    }
}

/// The name that `text` is, if it could be that of a measurement.
pub(super) fn measurement_name(text: &str) -> Option<&str> {
    let text = text.trim();
    let braced = text.strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
    let is_plain = !text.starts_with('-')
        && text.chars().all(|c| c.is_alphanumeric() || "_.- @%:".contains(c));
    let name = braced.filter(|name| !name.contains(['{', '}'])).or(is_plain.then_some(text));
    name.filter(|name| !name.is_empty() && name.parse::<f64>().is_err())
}

/// Reads `text` as a limit, and says whether it is one. Panics only on a fault.
#[cfg(any(test, fuzzing))]
pub(crate) fn fuzz(text: &str) -> bool {
    let grid = Grid::from_shape([3]).expect("one axis makes a grid");
    let read = Requirement::parse(text).and_then(|limit| {
        assert!(!limit.bound.number.value.to_f64().is_nan());
        Term::parse(&limit.term, &grid)
    });
    assert!(!matches!(&read, Ok(Term::Measurement(name)) if name.is_empty()));
    read.is_ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> String {
        match Requirement::parse(text) {
            Ok(Requirement { term, relation, bound }) => format!("{term} {relation:?} {bound}"),
            Err(why) => why,
        }
    }

    #[test]
    fn limits_are_read_either_way_round() {
        assert_eq!(read("p99<=500ms"), "p99 AtMost 500 ms");
        assert_eq!(read(" 0.01 > errors "), "errors Below 0.01");
        assert_eq!(read("latency.p99 ≥ -1e-3"), "latency.p99 AtLeast -0.001");
        assert_eq!(read("{a<b} > 2"), "{a<b} Above 2");
        assert_eq!(read("a*b <= 2*c"), "(a*b) - (2*c) AtMost 0");
    }

    #[test]
    fn a_bad_limit_is_refused_with_its_cause() {
        for (text, cause) in [
            ("p99", "needs one of"),
            ("p99 == 5", "needs one of"),
            ("p99 =< 5", "needs one of"),
            ("1 < p99 < 5", "more than one"),
            ("p99 <=", "both sides"),
            ("1 < 2", "no measurement"),
            ("p99 < 5 parsecs", "parsecs"),
        ] {
            assert!(read(text).contains(cause), "{text}: {}", read(text));
        }
    }

    #[test]
    fn no_text_panics() {
        let pieces = ["<", ">", "=", "≤", "(", ")", "{", "}", "x0", "1", "e", "-", " ", "ms", "é"];
        let mut random = fastrand::Rng::with_seed(1);
        let mut accepted = 0;
        for _ in 0..20_000 {
            let text: String =
                (0..random.usize(..8)).map(|_| pieces[random.usize(..pieces.len())]).collect();
            accepted += u32::from(fuzz(&text));
        }
        assert!(accepted > 0);
    }
}
