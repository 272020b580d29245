//! Checking that an entry has what the question reads, working out its formulas, and bringing it to
//! the question's units. This sits above the journal, so that an answer that is refused is still kept.

use super::options::StackOptions;
use super::units::{UnitWatch, may_be_count};
use crate::advice::Advice;
use crate::engine::{Findings, Goal, Origin, Question, Seen};
use crate::formula::Uncomputable;
use crate::measurements::Measurements;
use crate::oracle::OracleError;
use crate::oracle::usage::{self, is_usage};
use crate::study::source::{Notices, Opened};
use crate::study::term::Derived;
use crate::text::{is_slip_for, nearest_name, printable, quoted};
use crate::unit::{Quantity, Unit};
use crate::{Grid, Status, Value};

/// A message lists no more names than fit a few lines.
const LISTED_NAMES: usize = 30;

/// A mistake of usage that shows only once the source has answered.
#[derive(Debug, thiserror::Error)]
#[error("the source gave the number {number} at {at}, not a pass or a fail")]
pub(crate) struct NoThreshold {
    number: Quantity,
    at: String,
}

pub(crate) struct Admission {
    grid: Grid,
    shorten: fn(Value) -> Value,
    wanted: Vec<WantedMeasurement>,
    /// The names that the run reads, and those of them that have a default.
    names: [Vec<String>; 2],
    notices: Notices,
}

/// One subject that the source must give.
struct WantedMeasurement {
    /// Its place among the question's subjects.
    place: usize,
    watch: UnitWatch,
    unit: Option<Unit>,
    is_verdict: bool,
    /// Whether its bound is a count such as `10k`, and whether it is bare and so in the source's unit.
    has_count: bool,
    has_bare_bound: bool,
    /// Its formula, with a watch on each measurement in that.
    derived: Option<(Derived, Vec<UnitWatch>)>,
}

impl WantedMeasurement {
    fn name(&self) -> Option<&str> {
        self.watch.name.as_deref()
    }

    /// Its formula, unless the source has given a measurement of that very name.
    fn derived(&self, measured: &Measurements) -> Option<&(Derived, Vec<UnitWatch>)> {
        let is_given = measured.quantity(self.name()).is_some();
        self.derived.as_ref().filter(|(derived, _)| !(derived.may_be_given && is_given))
    }
}

impl Admission {
    pub(super) fn new(
        source: &Opened,
        question: &Question,
        options: &StackOptions,
        notices: &Notices,
    ) -> Self {
        let (grid, inputs) = (source.grid.clone(), &options.inputs);
        let takes_any_entry = options.only_compares || matches!(question.goal, Goal::Find { .. });
        let probed = question.subjects.iter().enumerate().filter(|(_, one)| one.needs_probe());
        let wanted = probed.map(|(place, subject)| {
            let is_entry = matches!(subject.origin, Origin::Entry);
            let limits = || question.limits.iter().filter(|limit| limit.subject == place);
            let is_pass_fail = limits().any(|limit| matches!(limit.bound, Value::Bool(_)));
            let has_size = limits().any(|limit| !Quantity::from(limit.bound).suits_any_unit());
            let derived = inputs.derived.iter().find(|derived| derived.name == subject.name);
            let watch = |name: &String| UnitWatch::new(Some(name.clone()), &grid);
            WantedMeasurement {
                place,
                watch: UnitWatch::new((!is_entry).then(|| subject.name.clone()), &grid),
                unit: subject.unit.clone(),
                is_verdict: is_entry && is_pass_fail && !takes_any_entry,
                has_count: inputs.counts.contains(&subject.name),
                has_bare_bound: has_size && subject.unit.is_none(),
                derived: derived.map(|one| (one.clone(), one.inputs().map(watch).collect())),
            }
        });
        let (wanted, names) = (wanted.collect(), [inputs.names.clone(), inputs.defaulted.clone()]);
        Self { grid, shorten: source.shorten, wanted, names, notices: notices.clone() }
    }

    /// Whether an entry of an earlier run has all that this one needs.
    pub(super) fn suffices(&self, measured: &Measurements) -> bool {
        self.wanted.iter().all(|wanted| {
            if let Some((derived, _)) = wanted.derived(measured) {
                let is_there = |name| measured.get(name).is_some_and(|x| !x.to_f64().is_nan());
                return derived.inputs().all(|name| is_there(name) || self.names[1].contains(name));
            }
            measured.quantity(wanted.name()).is_some_and(|given| {
                let number = given.value.to_f64();
                let lacks_unit = wanted.unit.is_some() && given.unit.is_none();
                !number.is_nan() && (!lacks_unit || given.suits_any_unit())
            })
        })
    }

    /// The entry in the question's units. Without `has_units`, any unit that it had is unknown.
    pub(crate) fn admit(
        &self,
        cell: &[u64],
        raw: Measurements,
        has_units: bool,
    ) -> Result<Measurements, OracleError> {
        let mut measured = raw.clone();
        for wanted in &self.wanted {
            let given = &match wanted.derived(&raw) {
                Some(derived) => self.derive(cell, wanted, derived, &raw, has_units)?,
                None => {
                    let given = raw.quantity(wanted.name());
                    let given = given.ok_or_else(|| self.missing(cell, wanted.name(), &raw))?;
                    wanted.watch.note(cell, given);
                    given.clone()
                }
            };
            if given.value.to_f64().is_nan() {
                let gave = wanted.watch.gave(cell, given);
                return Err(OracleError::fatal(format!("{gave}, which is no number")));
            }
            if wanted.is_verdict && !matches!(given.value, Value::Bool(_)) {
                return Err(self.no_threshold(cell, given));
            }
            let admitted = match &wanted.unit {
                Some(unit) => Quantity {
                    value: convert(cell, wanted, given, unit)?,
                    unit: Some(unit.clone()),
                },
                None if wanted.has_count && !may_be_count(given) && !given.suits_any_unit() => {
                    let gave = wanted.watch.gave(cell, given);
                    let help = "write its unit in full, as in 2GB or 2GiB, or as a bare number in the source's own unit";
                    let error = OracleError::fatal(format!("{gave}, but the threshold is a count"));
                    return Err(error.with_advice(Advice::help(help)).showing_misreading());
                }
                None if has_units => {
                    wanted.watch.check_stays(cell, given).map(|()| given.counted())?
                }
                None => given.counted(),
            };
            match wanted.name() {
                _ if raw.quantity(wanted.name()) == Some(&admitted) && wanted.unit.is_none() => {}
                Some(name) => measured.insert(name, admitted),
                None => measured.set_entry(admitted),
            }
        }
        Ok(measured)
    }

    fn derive(
        &self,
        cell: &[u64],
        wanted: &WantedMeasurement,
        (derived, watches): &(Derived, Vec<UnitWatch>),
        raw: &Measurements,
        has_units: bool,
    ) -> Result<Quantity, OracleError> {
        let fault = |why: &dyn std::fmt::Display| {
            let (name, at) = (quoted(&derived.name), self.grid.describe(cell));
            OracleError::fatal(format!("at {at}, {name} {why}"))
        };
        let computed = derived.value(cell, raw).map_err(|why| match &why {
            Uncomputable::Missing(name) => {
                let is_formula =
                    !derived.may_be_given || derived.inputs().any(|x| raw.get(x).is_some());
                self.missing(cell, Some(if is_formula { name } else { &derived.name }), raw)
            }
            Uncomputable::ZeroDivisor => fault(&why).with_advice(Advice::help(
                "say what the divisor is there, as in `errors/max(total, 1)`",
            )),
            Uncomputable::Units(_) | Uncomputable::NotANumber => fault(&why),
        })?;
        if computed.is_converted && wanted.has_bare_bound {
            return Err(fault(&"mixes units, so its bound needs one"));
        }
        for (name, watch) in derived.inputs().zip(watches) {
            let is_meant = |other: &&str| {
                is_slip_for(name, other) && !self.names[0].iter().any(|read| read == other)
            };
            match raw.quantity(Some(name)) {
                Some(given) if has_units && computed.rests_on_units => {
                    watch.check_stays(cell, given)?
                }
                Some(_) => {}
                None => raw.iter().map(|(other, _)| other).filter(is_meant).for_each(|other| {
                    let (name, other) = (quoted(name), quoted(other));
                    self.notices.add(Advice::warning(format!(
                        "the source gave no {name}, so its default stands in; did you mean {other}?"
                    )));
                }),
            }
        }
        Ok(computed.quantity)
    }

    /// What the units of a whole search show: warnings, and perhaps an error at one of its cells.
    pub(crate) fn review(
        &self,
        findings: &Findings,
        source_cell: &dyn Fn(&[u64]) -> Vec<u64>,
    ) -> (Vec<Advice>, Option<(Vec<u64>, OracleError)>) {
        let question = &findings.question;
        let probes =
            Vec::from_iter(findings.answers.iter().map(|seen| (source_cell(seen.index()), seen)));
        // An optimum does not rest on its other passes.
        let matters = |seen: &Seen| {
            findings
                .solution
                .optimum()
                .best
                .as_ref()
                .is_none_or(|best| best.index() == seen.index())
                || question.verdict(seen.index(), seen.answer()) == Some(false)
        };
        let (mut warnings, mut error) = (Vec::new(), None);
        for limit in question.limits.iter().filter(|_| !matches!(question.goal, Goal::Find { .. }))
        {
            let Some(wanted) = self.wanted.iter().find(|one| one.place == limit.subject) else {
                continue;
            };
            let unclear_size = |(cell, seen): &(Vec<u64>, &Seen)| {
                let value = seen.entry()?.quantity(wanted.name())?.value;
                wanted.watch.unclear_size(limit, cell, value).filter(|_| matters(seen))
            };
            if wanted.unit.is_some() {
                warnings.extend(probes.iter().find_map(unclear_size));
            } else if !wanted.has_count && findings.status == Status::Complete {
                error = error.or_else(|| wanted.watch.unclear_multiple(limit, &probes));
            }
        }
        (warnings, error)
    }

    fn no_threshold(&self, cell: &[u64], given: &Quantity) -> OracleError {
        let number = Quantity::from((self.shorten)(given.value));
        let help = Advice::help("say which numbers pass, with ").setting("at_least", "X");
        OracleError::fatal(NoThreshold { number, at: self.grid.describe(cell) })
            .with_advice(help.text(" or ").setting("at_most", "X"))
    }

    fn missing(&self, cell: &[u64], wanted: Option<&str>, measured: &Measurements) -> OracleError {
        let names: Vec<_> = measured.iter().map(|(name, _)| name).collect();
        let listed: Vec<_> = names.iter().take(LISTED_NAMES).map(|name| quoted(name)).collect();
        let came = match (names.len(), measured.entry()) {
            (0, None) => "nothing".to_owned(),
            (0, Some(entry)) => format!("only {entry}, with no name"),
            (1..=LISTED_NAMES, _) => listed.join(", "),
            (all, _) => format!("{} and {} more", listed.join(", "), all - LISTED_NAMES),
        };
        let (lacks, help) = match (wanted, names.first()) {
            (Some(name), _) if is_usage(name) => {
                let help = "monoseek measures CPU time and memory only on Linux, and only of a \
                            process that it starts for one probe; any other source must give its own";
                (format!("no measurement {}", quoted(name)), Some(Advice::help(help)))
            }
            (Some(name), _) => {
                let axes = Vec::from_iter(self.grid.axes().iter().map(|axis| axis.name()));
                let near = nearest_name(name, &[&names[..], &usage::NAMES, &axes].concat());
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

fn convert(
    cell: &[u64],
    wanted: &WantedMeasurement,
    given: &Quantity,
    unit: &Unit,
) -> Result<Value, OracleError> {
    let converted = given.in_unit(unit);
    converted.or(given.suits_any_unit().then_some(given.value)).ok_or_else(|| {
        let gave = wanted.watch.gave(cell, given);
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
