//! Reading limits such as `p99 <= 500ms`, `served >= 0.95*rate` or `width % heads == 0`, and what
//! they need of a source.

use super::inputs::Inputs;
use super::number::Amount;
use super::settings::Settings;
use super::term::{Derived, Term, explained, measurement_name, refuse_slip, unsigned};
use crate::advice::Refusal;
use crate::engine::Relation;
use crate::formula::{self, enclosed};
use crate::text::quoted;
use crate::unit::{Quantity, Unit};
use crate::{Formula, Grid, Value};

const EXAMPLE: &str = "`p99 <= 500`";

/// Longer signs come first. Equality is no relation: it is a formula, which gives a verdict.
const SIGNS: [(&str, Option<Relation>); 8] = [
    ("<=", Some(Relation::AtMost)),
    (">=", Some(Relation::AtLeast)),
    ("≤", Some(Relation::AtMost)),
    ("≥", Some(Relation::AtLeast)),
    ("<", Some(Relation::Below)),
    (">", Some(Relation::Above)),
    ("==", None),
    ("!=", None),
];

/// A limit, as a bound on one term.
#[derive(Clone, Debug)]
pub(super) struct Requirement {
    /// The term as text.
    pub(super) name: String,
    pub(super) term: Term,
    pub(super) relation: Relation,
    bound: LimitBound,
}

#[derive(Clone, Debug)]
enum LimitBound {
    Typed(Amount),
    /// A formula that names only groups, if anything, and so is constant in each search.
    OfGroup(Formula),
}

impl Requirement {
    /// `searched` has the places of the axes that are no groups.
    pub(super) fn parse(text: &str, grid: &Grid, searched: &[usize]) -> Result<Self, String> {
        let Some((left, relation, right)) = split(text)? else {
            return Self::of_verdict(text, grid);
        };
        let limit = |name: &str, relation, bound| {
            Ok(Self { name: name.into(), term: Term::parse(name, grid)?, relation, bound })
        };
        let formula = |side| Formula::with_measurements(side, grid).map_err(|why| explained(&why));
        let sides = match (left.parse::<Amount>(), right.parse::<Amount>()) {
            (Ok(_), Ok(_)) => return Err(format!("it names no measurement, as {EXAMPLE} does")),
            (_, Ok(bound)) => return limit(left, relation, LimitBound::Typed(bound)),
            (Ok(bound), _) => return limit(right, mirrored(relation), LimitBound::Typed(bound)),
            (_, Err(why)) if looks_like_number(right) && formula(right).is_err() => {
                return Err(why);
            }
            _ => [(left, relation, right), (right, mirrored(relation), left)],
        };
        let is_constant = |side: &Formula| {
            side.measurements().is_empty() && !searched.iter().any(|&k| side.uses(k))
        };
        for (own, relation, other) in sides {
            if let Some(bound) = formula(other).ok().filter(is_constant)
                && Term::parse(own, grid)?.measured_name().is_some()
            {
                return limit(own, relation, LimitBound::OfGroup(bound));
            }
        }
        for (own, relation, other) in sides {
            let (measured, against) = (formula(own)?, formula(other)?);
            if !measured.measurements().is_empty() {
                refuse_slip(text, &formula(&format!("({own}) - ({other})"))?, grid)?;
                let name = format!("{own} vs {other}");
                let term = Term::Derived(Derived {
                    name: name.clone(),
                    formula: measured,
                    against: Some(against),
                    may_be_given: false,
                });
                let all = Quantity { value: Value::Int(100), unit: Some(Unit::new("%")) };
                return Ok(Self { name, term, relation, bound: LimitBound::Typed(all.into()) });
            }
        }
        limit(&format!("({left}) - ({right})"), relation, LimitBound::Typed("0".parse()?))
    }

    /// A limit that is a formula of the axes which gives pass or fail.
    fn of_verdict(text: &str, grid: &Grid) -> Result<Self, String> {
        let needs_sign = format!("needs one of <, <=, > and >=, as in {EXAMPLE}");
        match Formula::with_measurements(text, grid) {
            Ok(formula) if formula.gives_verdicts() => Ok(Self {
                name: text.trim().into(),
                term: Term::Formula(formula),
                relation: Relation::AtLeast,
                bound: LimitBound::Typed("1".parse()?),
            }),
            Ok(formula) if !formula.measurements().is_empty() => {
                let name = quoted(&formula.measurements()[0]);
                Err(format!("no axis is named {name}, and a limit on a measurement {needs_sign}"))
            }
            Err(error)
                if text.contains(['"', '\'']) || text.contains("==") || text.contains("!=") =>
            {
                Err(explained(&error))
            }
            _ => Err(format!("it {needs_sign}")),
        }
    }

    /// Whether its bound was typed as a count, such as `10k`.
    pub(super) fn has_count(&self) -> bool {
        matches!(&self.bound, LimitBound::Typed(amount) if amount.is_count)
    }

    /// The bound in the group that has this cell of the source.
    pub(super) fn bound(&self, cell: &[u64]) -> Result<Amount, String> {
        let formula = match &self.bound {
            LimitBound::Typed(amount) => return Ok(amount.clone()),
            LimitBound::OfGroup(formula) => formula,
        };
        let computed = formula.measure(cell, &Default::default());
        computed.map(|bound| bound.quantity.into()).map_err(|why| format!("its bound {why}"))
    }
}

impl Inputs {
    /// A file has no `grid` yet, so there every name that stands alone may be a measurement's.
    pub(super) fn of(settings: &Settings, grid: Option<&Grid>) -> Result<Self, Refusal> {
        let objectives = || settings.objectives().into_iter();
        let texts = || settings.requirements.iter().chain(objectives());
        let named: Vec<_> = texts().flat_map(|text| formula::names(text)).collect();
        let is_defaulted = |name: &String| !named.contains(&(name.clone(), false));
        let defaulted = named.iter().map(|(name, _)| name.clone()).filter(is_defaulted).collect();
        let mut inputs = Self { defaulted, ..Self::default() };
        inputs.counts.extend(
            settings.threshold.iter().filter(|(_, bound)| bound.is_count).map(|_| String::new()),
        );

        let Some(grid) = grid else {
            let sides = settings.requirements.iter().map(|text| (text, bounded_side(text)));
            for (text, side) in sides.chain(objectives().map(|text| (text, Some(unsigned(text).0))))
            {
                let all = formula::names(text).into_iter().map(|(name, _)| name);
                match side.and_then(measurement_name) {
                    Some(_) if settings.requirements.is_empty() && !settings.is_pareto() => {}
                    Some(name) => add_new(&mut inputs.names, [name.to_owned()]),
                    None => add_new(&mut inputs.in_formulas, all),
                }
            }
            return Ok(inputs);
        };
        let mut terms = Vec::new();
        for (limit, _) in requirements(settings, grid)? {
            inputs
                .counts
                .extend(limit.term.measured_name().filter(|_| limit.has_count()).map(String::from));
            terms.push(limit.term);
        }
        terms.extend(objectives().filter_map(|text| Some(Term::objective(text, grid).ok()?.0)));
        for term in terms {
            add_new(&mut inputs.names, term.reads());
            if let Term::Derived(derived) = term {
                inputs.derived.push(derived);
            }
        }
        Ok(inputs)
    }
}

fn add_new(names: &mut Vec<String>, more: impl IntoIterator<Item = String>) {
    for name in more {
        if !names.contains(&name) {
            names.push(name);
        }
    }
}

/// Each limit, with its text. `grid` is the source's.
pub(super) fn requirements<'a>(
    settings: &'a Settings,
    grid: &Grid,
) -> Result<Vec<(Requirement, &'a str)>, Refusal> {
    let groups = settings.group_names();
    let is_searched = |&k: &usize| !groups.iter().any(|name| name == grid.axes()[k].name());
    let searched = Vec::from_iter((0..grid.axes().len()).filter(is_searched));
    let parse = |text: &'a String| {
        let limit = Requirement::parse(text, grid, &searched).map_err(|why| bad_limit(text, &why));
        Ok((limit?, text.as_str()))
    };
    settings.requirements.iter().map(parse).collect()
}

pub(super) fn bad_limit(text: &str, why: &str) -> Refusal {
    Refusal::new(format!("cannot use the limit {}: {why}", quoted(text)))
}

/// The side of a limit that has a number on its other side. It may be a measurement's name.
fn bounded_side(text: &str) -> Option<&str> {
    let (left, _, right) = split(text).ok()??;
    let is_number = |side: &str| side.parse::<Amount>().is_ok();
    is_number(right).then_some(left).or(is_number(left).then_some(right))
}

/// Whether `text` is digits with perhaps a word after them, and so was meant as a bound.
fn looks_like_number(text: &str) -> bool {
    let digits = text.trim_start_matches(['-', '+', '.']);
    digits.starts_with(|c: char| c.is_ascii_digit())
        && !digits.contains(['*', '/', '^', '(', '+', '-'])
}

/// The two sides of the one comparison that stands outside all brackets, if it orders numbers.
fn split(text: &str) -> Result<Option<(&str, Relation, &str)>, String> {
    let (mut rest, mut depth, mut signs) = (text, 0_i32, Vec::new());
    while let Some(c) = rest.chars().next() {
        depth += i32::from(c == '(') - i32::from(c == ')');
        let sign = SIGNS.iter().find(|(sign, _)| depth == 0 && rest.starts_with(sign));
        let skipped = enclosed(rest).map_or(c.len_utf8(), |name| name.len() + 2);
        let (before, after) =
            (&text[..text.len() - rest.len()], &rest[sign.map_or(skipped, |sign| sign.0.len())..]);
        signs.extend(sign.map(|&(_, relation)| (before.trim(), relation, after.trim())));
        rest = after;
    }
    match signs[..] {
        [_, _, ..] => Err("it holds more than one comparison; give each limit by itself".into()),
        [("", ..) | (.., "")] => Err(format!("it needs something on both sides, as in {EXAMPLE}")),
        [(left, Some(relation), right)]
            if !left.ends_with('=') && !right.starts_with(['"', '\'']) =>
        {
            Ok(Some((left, relation, right)))
        }
        _ => Ok(None),
    }
}

fn mirrored(relation: Relation) -> Relation {
    match relation {
        Relation::Below => Relation::Above,
        Relation::AtMost => Relation::AtLeast,
        Relation::AtLeast => Relation::AtMost,
        Relation::Above => Relation::Below,
    }
}

/// Reads `text` as a limit and as an objective, and says whether it is a limit. Panics only on a fault.
#[cfg(any(test, fuzzing))]
pub(crate) fn fuzz(text: &str) -> bool {
    let specs = ["x0=0..2", "t=5ms,1s", "word=a,b", "g=1,2"];
    let grid = Grid::new(specs.map(|spec| crate::Axis::parse(spec).unwrap())).unwrap();
    let given = crate::study::Measurements::new().with("a", 0).with("b", -2.5);
    let given = given.with_unit("p", 3, "ms").with_unit("q", 7, "MiB").with_unit("r", 2, "k");
    let limit = Requirement::parse(text, &grid, &[0, 1, 2]);
    let objective = Term::objective(text, &grid).map(|(term, _)| term);
    for term in limit.iter().map(|limit| &limit.term).chain(&objective) {
        assert_ne!(term.measured_name(), Some(""));
        let value = match term {
            Term::Measurement(_) => None,
            Term::Derived(derived) => derived.value(&[0; 4], &given).ok().map(|x| x.quantity.value),
            Term::Formula(formula) => formula.value(&[2, 1, 1, 1]),
        };
        assert!(!value.is_some_and(|value| value.to_f64().is_nan()));
    }
    let bound = limit.and_then(|limit| limit.bound(&[0; 4]));
    bound.inspect(|bound| assert!(!bound.number.value.to_f64().is_nan())).is_ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_text_panics() {
        let pieces = "< > = ≤ ( ) { } ` ' x0 1 e - % ms é p a / default( ,".split(' ').chain([" "]);
        let (pieces, mut random) = (Vec::from_iter(pieces), fastrand::Rng::with_seed(1));
        let mut accepted = 0;
        for _ in 0..20_000 {
            let text: String =
                (0..random.usize(..8)).map(|_| pieces[random.usize(..pieces.len())]).collect();
            accepted += u32::from(fuzz(&text));
        }
        assert!(accepted > 0);
    }
}
