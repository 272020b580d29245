//! Checking that an entry has what the question reads, and bringing it to the question's units.
//! This sits above the journal, so that an answer that is refused is still kept.

use std::sync::OnceLock;

use crate::advice::Advice;
use crate::engine::{Origin, Question};
use crate::measurements::Measurements;
use crate::oracle::OracleError;
use crate::oracle::usage::{self, is_usage};
use crate::study::source::Opened;
use crate::text::{printable, quoted};
use crate::unit::{Quantity, Unit};
use crate::{Grid, Value};

/// A message lists no more names than fit a few lines.
const LISTED_NAMES: usize = 30;

/// A mistake of usage that shows only once the source has answered.
#[derive(Debug, thiserror::Error)]
#[error("the source gave the number {number} at {at}, not a pass or a fail")]
pub(crate) struct NoThreshold {
    number: Quantity,
    at: String,
}

pub(super) struct Admission {
    grid: Grid,
    shorten: fn(Value) -> Value,
    wanted: Vec<Wanted>,
}

/// One subject that the source must give.
struct Wanted {
    /// `None` is the lone entry.
    name: Option<String>,
    unit: Option<Unit>,
    is_verdict: bool,
    /// With no unit to convert to: the first number that came, and its cell.
    first: OnceLock<(Quantity, Vec<u64>)>,
}

impl Admission {
    pub(super) fn new(source: &Opened, question: &Question, takes_any_entry: bool) -> Self {
        let probed = question.subjects.iter().enumerate().filter(|(_, one)| one.needs_probe());
        let wanted = probed.map(|(place, subject)| {
            let is_entry = matches!(subject.origin, Origin::Entry);
            let mut limits = question.limits.iter().filter(|limit| limit.subject == place);
            let is_pass_fail = limits.any(|limit| matches!(limit.bound, Value::Bool(_)));
            Wanted {
                name: (!is_entry).then(|| subject.name.clone()),
                unit: subject.unit.clone(),
                is_verdict: is_entry && is_pass_fail && !takes_any_entry,
                first: OnceLock::new(),
            }
        });
        Self { grid: source.grid.clone(), shorten: source.shorten, wanted: wanted.collect() }
    }

    /// Whether an entry of an earlier run has all that this one needs.
    pub(super) fn suffices(&self, measured: &Measurements) -> bool {
        self.wanted.iter().all(|wanted| {
            measured.quantity(wanted.name.as_deref()).is_some_and(|given| {
                let number = given.value.to_f64();
                let lacks_unit = wanted.unit.is_some() && given.unit.is_none();
                !number.is_nan() && (!lacks_unit || given.suits_any_unit())
            })
        })
    }

    /// The entry in the question's units. Without `has_units`, any unit that it had is unknown.
    pub(super) fn admit(
        &self,
        cell: &[u64],
        mut measured: Measurements,
        has_units: bool,
    ) -> Result<Measurements, OracleError> {
        for wanted in &self.wanted {
            let Some(given) = measured.quantity(wanted.name.as_deref()) else {
                return Err(self.missing(cell, wanted, &measured));
            };
            if given.value.to_f64().is_nan() {
                return Err(OracleError::fatal(format!(
                    "{}, which is no number",
                    self.gave(cell, wanted, given)
                )));
            }
            if wanted.is_verdict && !matches!(given.value, Value::Bool(_)) {
                return Err(self.no_threshold(cell, given));
            }
            if let Some(unit) = &wanted.unit {
                let value = self.convert(cell, wanted, given, unit)?;
                let converted = Quantity { value, unit: Some(unit.clone()) };
                match &wanted.name {
                    Some(name) => measured.insert(name, converted),
                    None => measured.set_entry(converted),
                }
            } else if has_units && !given.suits_any_unit() {
                self.check_unit_stays(cell, wanted, given)?;
            }
        }
        Ok(measured)
    }

    /// Such as "the source gave 1.02 s for `p99` at n=7".
    fn gave(&self, cell: &[u64], wanted: &Wanted, given: &Quantity) -> String {
        let name = wanted.name.as_deref().map(|name| format!(" for {}", quoted(name)));
        let (given, at) = (printable(&given.to_string()), self.grid.describe(cell));
        format!("the source gave {given}{} at {at}", name.unwrap_or_default())
    }

    fn no_threshold(&self, cell: &[u64], given: &Quantity) -> OracleError {
        let number = Quantity::from((self.shorten)(given.value));
        let help = Advice::help("say which numbers pass, with ").setting("at_least", "X");
        OracleError::fatal(NoThreshold { number, at: self.grid.describe(cell) })
            .with_advice(help.text(" or ").setting("at_most", "X"))
    }

    fn convert(
        &self,
        cell: &[u64],
        wanted: &Wanted,
        given: &Quantity,
        unit: &Unit,
    ) -> Result<Value, OracleError> {
        let converted = given.in_unit(unit);
        converted.or(given.suits_any_unit().then_some(given.value)).ok_or_else(|| {
            let gave = self.gave(cell, wanted, given);
            let fault = match &given.unit {
                None => format!("with no unit, but the threshold is in {unit}"),
                Some(own) if own.unclear_prefix().is_some() => {
                    format!(
                        "and {} has several meanings, so it does not convert to {unit}",
                        quoted(own.as_str())
                    )
                }
                Some(_) => format!("which does not convert to the threshold's {unit}"),
            };
            let help = "write the threshold as a bare number in the source's own unit, or have the \
                        source give a unit of the same kind, such as ms or MiB";
            OracleError::fatal(format!("{gave}, {fault}")).with_advice(Advice::help(help))
        })
    }

    fn check_unit_stays(
        &self,
        cell: &[u64],
        wanted: &Wanted,
        given: &Quantity,
    ) -> Result<(), OracleError> {
        let (first, first_cell) = wanted.first.get_or_init(|| (given.clone(), cell.to_vec()));
        if first.unit == given.unit {
            return Ok(());
        }
        let help = match (&first.unit, &given.unit) {
            (Some(one), Some(other)) if given.in_unit(one).is_some() => format!(
                "add to the threshold the unit that you mean, such as `{one}` or `{other}`, and \
                 each number is converted"
            ),
            _ => "have the source give every number in one unit".to_owned(),
        };
        let (first, first_at) = (printable(&first.to_string()), self.grid.describe(first_cell));
        let gave = self.gave(cell, wanted, given);
        Err(OracleError::fatal(format!("the unit changed: {gave}, but {first} at {first_at}"))
            .with_advice(Advice::help(help)))
    }

    fn missing(&self, cell: &[u64], wanted: &Wanted, measured: &Measurements) -> OracleError {
        let names: Vec<_> = measured.iter().map(|(name, _)| name).collect();
        let listed: Vec<_> = names.iter().take(LISTED_NAMES).map(|name| quoted(name)).collect();
        let came = match (names.len(), measured.entry()) {
            (0, None) => "nothing".to_owned(),
            (0, Some(entry)) => format!("only {entry}, with no name"),
            (1..=LISTED_NAMES, _) => listed.join(", "),
            (all, _) => format!("{} and {} more", listed.join(", "), all - LISTED_NAMES),
        };
        let (lacks, help) = match (&wanted.name, names.first()) {
            (Some(name), _) if is_usage(name) => {
                let help = "monoseek measures CPU time and memory only on Linux, and only of a \
                            process that it starts for one probe; any other source must give its own";
                (format!("no measurement {}", quoted(name)), Some(Advice::help(help)))
            }
            (Some(name), _) => {
                let near = nearest_name(name, &[&names[..], &usage::NAMES].concat());
                let help = near.map(|near| Advice::help(format!("did you mean {}?", quoted(near))));
                (format!("no measurement {}", quoted(name)), help)
            }
            (None, first) => {
                let help = first.map(|name| {
                    let limit = format!("{} <= X", printable(name));
                    Advice::help("set a limit on a measurement with ").setting("require", limit)
                });
                ("no single number or verdict".to_owned(), help)
            }
        };
        let at = self.grid.describe(cell);
        let error = OracleError::fatal(format!("the source gave {lacks} at {at}; it gave {came}"));
        help.into_iter().fold(error, OracleError::with_advice)
    }
}

/// The name that `wanted` may be a slip for: a nested field of that name, or one that differs in
/// case or in about a third of its letters.
fn nearest_name<'a>(wanted: &str, names: &[&'a str]) -> Option<&'a str> {
    let letters = |name: &str| name.to_lowercase().chars().collect::<Vec<_>>();
    let wanted = letters(wanted);
    let distance = |name: &str| {
        let last = name.rsplit('.').next().unwrap_or(name);
        edits(&wanted, &letters(name)).min(edits(&wanted, &letters(last)))
    };
    let nearest = names.iter().map(|&name| (distance(name), name)).min_by_key(|&(edits, _)| edits);
    nearest.filter(|&(edits, _)| edits <= wanted.len().div_ceil(3)).map(|(_, name)| name)
}

/// How many letters must be added, dropped or changed to turn `a` into `b`.
fn edits(a: &[char], b: &[char]) -> usize {
    let mut row: Vec<_> = (0..=b.len()).collect();
    for (i, x) in a.iter().enumerate() {
        let mut diagonal = std::mem::replace(&mut row[0], i + 1);
        for (j, y) in b.iter().enumerate() {
            let least = (diagonal + usize::from(x != y)).min(row[j] + 1).min(row[j + 1] + 1);
            diagonal = std::mem::replace(&mut row[j + 1], least);
        }
    }
    row[b.len()]
}
