//! Cells, their measurements and limits, as a reader would write them.

use super::view::View;
use super::words::{brief, counted, grouped, listed, name, rough};
use crate::engine::{Goal, Limit, Origin, Relation, Seen, Subject, Wording};
use crate::text::{printable, quoted};
use crate::unit::Quantity;
use crate::{Answer, Value};

/// The most measurements that text gives for a cell, beside those that the question reads.
const MOST_UNUSED: usize = 6;

/// One number of a probe.
pub(super) struct NamedValue<'a> {
    /// The lone entry has an empty name.
    pub(super) name: &'a str,
    pub(super) quantity: Quantity,
}

/// A measurement's name, or `value` for the lone entry.
pub(super) fn heading(name: &str) -> String {
    if name.is_empty() { "value".into() } else { printable(name) }
}

pub(super) fn sign(relation: Relation) -> &'static str {
    match relation {
        Relation::Below => "<",
        Relation::AtMost => "<=",
        Relation::AtLeast => ">=",
        Relation::Above => ">",
    }
}

/// A number in the unit of `subject`.
pub(super) fn in_unit_of(subject: &Subject, value: Value) -> String {
    printable(&Quantity { value, unit: subject.unit.clone() }.to_string())
}

impl View<'_> {
    /// The subject that the source gives under this name.
    fn subject_named(&self, name: &str) -> Option<&Subject> {
        self.question.subjects.iter().find(|subject| subject.needs_probe() && subject.name == name)
    }

    /// All that a probe gave: its lone entry first, and then its measurements in their order. For
    /// a front, the objectives that are formulas of the axes come before those.
    pub(super) fn readings<'s>(&'s self, seen: &'s Seen) -> Vec<NamedValue<'s>> {
        let Some(measured) = seen.entry() else { return Vec::new() };
        let shorten = self.results.source.shorten;
        let entry = measured.quantity(None).map(|entry| ("", shorten(entry.value), &entry.unit));
        let named =
            measured.named().iter().map(|(name, given)| (&**name, given.value, &given.unit));
        let readings = entry.into_iter().chain(named).map(|(name, value, unit)| {
            let unit = unit.clone().or_else(|| self.subject_named(name)?.unit.clone());
            NamedValue { name, quantity: Quantity { value, unit } }
        });
        let aims = self.question.objectives().iter().filter(|_| self.question.is_pareto());
        let formulas = aims.map(|of| &self.question.subjects[of.subject]).filter_map(|of| {
            let is_shown =
                of.needs_probe() || self.grid().axes().iter().any(|axis| axis.name() == of.name);
            let value = self.value(of, seen).filter(|_| !is_shown)?;
            Some(NamedValue { name: &of.name, quantity: Quantity { value, unit: of.unit.clone() } })
        });
        formulas.chain(readings).collect()
    }

    /// The readings that are worth words, with those that the question reads first. A plain
    /// verdict needs none, and one draw among many says little.
    pub(super) fn shown_readings<'s>(&'s self, seen: &'s Seen) -> Vec<NamedValue<'s>> {
        let is_verdict = |reading: &NamedValue<'_>| {
            let is_asked = |limit: &Limit| matches!(limit.bound, Value::Bool(_));
            reading.name.is_empty()
                && matches!(reading.quantity.value, Value::Bool(_))
                && self.question.limits.iter().any(is_asked)
        };
        let mut readings = self.readings(seen);
        readings.retain(|reading| !is_verdict(reading) && self.findings.noise.is_none());
        readings.sort_by_key(|reading| self.subject_named(reading.name).is_none());
        readings.truncate(self.question.subjects.len() + MOST_UNUSED);
        readings
    }

    /// `12.5 ms`, in few digits. Where a value is sought, every digit counts.
    pub(super) fn number(&self, NamedValue { name, quantity }: &NamedValue<'_>) -> String {
        let on_it = |limit: &&Limit| self.question.subject_of(limit).name == *name;
        let bounds: Vec<_> =
            self.question.limits.iter().filter(on_it).map(|limit| self.bound(limit)).collect();
        let value =
            if self.has_verdicts() { brief(quantity.value, &bounds) } else { quantity.value };
        printable(&Quantity { value, unit: quantity.unit.clone() }.to_string())
    }

    /// ` (value 12.5)`, ` (p99 12.5, errors 0)`, ` (timeout)`, ` (9 of 10 draws passed)` or nothing.
    pub(super) fn aside(&self, seen: &Seen) -> String {
        self.aside_without(seen, None)
    }

    /// The same, less a measurement that is given elsewhere.
    pub(super) fn aside_without(&self, seen: &Seen, given: Option<&str>) -> String {
        let mut readings = self.shown_readings(seen);
        readings.retain(|one| Some(one.name) != given);
        let reading = |one: &NamedValue<'_>| format!("{} {}", heading(one.name), self.number(one));
        let words = match (self.draws(seen.index()), seen.answer()) {
            (Some((0, _)), _) => String::new(),
            (Some((draws, passed)), _) => {
                format!("{} of {} passed", grouped(passed), counted(draws, "draw"))
            }
            (None, Answer::Fail(cause)) => printable(cause),
            (None, _) => readings.iter().map(reading).collect::<Vec<_>>().join(", "),
        };
        if words.is_empty() { words } else { format!(" ({words})") }
    }

    /// `batch=4 seq=640 (value 12.5)`.
    pub(super) fn cell(&self, seen: &Seen) -> String {
        self.place(seen.index()) + &self.aside(seen)
    }

    /// `batch=4 seq=640`.
    pub(super) fn place(&self, cell: &[u64]) -> String {
        if cell.is_empty() { "the only cell".into() } else { self.grid().describe(cell) }
    }

    /// `model=small`, or `for every model`. The search of a plain run has no name.
    pub(super) fn title(&self) -> Option<String> {
        let each = self.results.each.as_ref()?;
        Some(if self.is_common() {
            format!("for every {}", listed(each.axes().iter().map(name)))
        } else {
            each.describe(&self.group.each)
        })
    }

    /// A limit's bound, as short as the source's entries are.
    pub(super) fn bound(&self, limit: &Limit) -> Value {
        match self.question.subject_of(limit).origin {
            Origin::Entry => (self.results.source.shorten)(limit.bound),
            _ => limit.bound,
        }
    }

    /// `at most 200 ms`, or for `find` `42.5 ± 0.1`.
    pub(super) fn criterion(&self, limit: &Limit) -> String {
        let subject = self.question.subject_of(limit);
        let relation = match (&self.question.goal, limit.relation) {
            (Goal::Find { value, tolerance: None, .. }, _) => return in_unit_of(subject, *value),
            (Goal::Find { value, tolerance: Some(reach), .. }, _) => {
                return format!("{value} ± {}", in_unit_of(subject, *reach));
            }
            (_, Relation::Below) => "below",
            (_, Relation::AtMost) => "at most",
            (_, Relation::AtLeast) => "at least",
            (_, Relation::Above) => "above",
        };
        format!("{relation} {}", in_unit_of(subject, self.bound(limit)))
    }

    /// `p99 <= 500ms`, as the user wrote it. The lone entry is called `value`.
    pub(super) fn limit_text(&self, limit: &Limit) -> String {
        let subject = self.question.subject_of(limit);
        match (&subject.origin, limit.bound) {
            (Origin::Entry, Value::Bool(_)) => "the probe passes".into(),
            (Origin::Entry, _) => {
                format!("value {} {}", sign(limit.relation), in_unit_of(subject, self.bound(limit)))
            }
            _ => limit.text.clone(),
        }
    }

    /// Some limits, by their places in the question, each in backticks.
    pub(super) fn limits(&self, places: &[usize]) -> String {
        listed(places.iter().map(|&i| quoted(&self.limit_text(&self.question.limits[i]))))
    }

    /// `` `p99 <= 500` by 12``, for each limit that a probe does not meet.
    pub(super) fn misses(&self, seen: &Seen) -> Vec<String> {
        let limits = self.question.limits.iter().enumerate();
        let misses = limits.filter_map(|(i, limit)| {
            let subject = self.question.subject_of(limit);
            let value = self.value(subject, seen).filter(|&value| !limit.passes(value))?;
            let gap = -limit.margin(value);
            let is_telling = gap.is_normal() && !matches!(value, Value::Bool(_));
            let by = is_telling.then(|| format!(" by {}", in_unit_of(subject, rough(gap))));
            Some(self.limits(&[i]) + &by.unwrap_or_default())
        });
        misses.collect()
    }

    /// What `minimize` or `maximize` was given, or the cost of `cheapest`. It is empty if a search
    /// along one axis was given no cost.
    pub(super) fn objective_name(&self) -> Option<String> {
        let objective = self.objective()?;
        let subject = &self.question.subjects[objective.subject];
        let name = match subject.origin {
            Origin::Entry => "value",
            _ => &subject.name,
        };
        let is_negated = objective.negated != (objective.wording == Wording::Maximize);
        Some(match (&subject.origin, is_negated && !name.is_empty()) {
            (_, false) => name.to_owned(),
            (Origin::Axes(_), true) => format!("-({name})"),
            (_, true) => format!("-{name}"),
        })
    }
}
