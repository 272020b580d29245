//! The answer to `cheapest`, `minimize` and `maximize`.

use super::line::Line;
use crate::engine::{Objective, Seen, Stop, Wording};
use crate::report::cells::in_unit_of;
use crate::report::view::View;
use crate::report::words::{self, brief, label, tidy};
use crate::text::printable;
use crate::{Status, Value};

/// A cost, as the value of the objective.
pub(in crate::report) fn amount(view: &View<'_>, cost: Value) -> String {
    let subject = &view.question.subjects[view.objective().map_or(0, |of| of.subject)];
    let name = view.objective_name().unwrap_or_default();
    match (view.as_asked(cost), view.grid().axes().iter().find(|axis| axis.name() == name)) {
        (value, _) if subject.needs_probe() => in_unit_of(subject, brief(value, &[])),
        // Such an axis counts by its places, and shows by its labels.
        (place, Some(axis)) if axis.is_ordinal() => label(axis, place.to_f64() as u64),
        (value, Some(_)) => in_unit_of(subject, tidy(value)).replace(' ', ""),
        (value, None) => in_unit_of(subject, tidy(value)),
    }
}

pub(super) fn lines(view: &View<'_>, objective: &Objective) -> Vec<String> {
    let (findings, optimum) = (view.findings, view.findings.solution.optimum());
    let name = printable(&view.objective_name().unwrap_or_default());
    let subject = &view.question.subjects[objective.subject];
    let amount = |cost: Value| amount(view, cost);
    let describe = |seen: &Seen, cost: Option<Value>, status: &str| {
        let is_named = objective.wording != Wording::Cheapest && cost.is_some();
        let aside = view.aside_without(seen, is_named.then_some(&subject.name));
        let cell = view.place(seen.index()) + &aside;
        let cost = cost.filter(|_| !name.is_empty()).map(amount);
        // An objective that is an axis has given that axis's value already.
        let axes = view.grid().axes().iter().zip(seen.index());
        let others = axes
            .map(|(axis, &i)| (words::name(axis), label(axis, i)))
            .filter(|(axis, value)| (axis, Some(value)) != (&name, cost.as_ref()))
            .map(|(axis, value)| format!(" {axis}={value}"));
        let at = match others.collect::<String>() {
            others if others.is_empty() => aside,
            others => format!(", at{others}{aside}"),
        };
        match (objective.wording, cost) {
            (Wording::Cheapest, Some(cost)) => {
                format!("cheapest passing cell{status}: {cell}, at a cost of {cost}")
            }
            (Wording::Minimize, Some(cost)) => format!("least {name}{status}: {cost}{at}"),
            (Wording::Maximize, Some(cost)) => {
                format!("greatest {name}{status}: {cost}{at}")
            }
            (_, None) if name.is_empty() => format!("cheapest passing cell{status}: {cell}"),
            (_, None) => format!("{cell} is known to pass"),
        }
    };
    if let (Some(noise), &[k], true) = (&findings.noise, &view.varied()[..], name.is_empty())
        && !view.nothing_passes()
    {
        return Line { view, k }.range(noise);
    }

    let is_unproven = findings.stop == Some(Stop::NotMonotone);
    let mut lines = match &optimum.best {
        Some(best) if findings.noise.is_some() => {
            vec![describe(best, optimum.cost, &format!(" that is sure{}", view.confidence()))]
        }
        Some(best) if is_unproven => vec![describe(best, optimum.cost, " found, not proven")],
        Some(best) if view.group.status() == Status::Contradiction => {
            vec![describe(best, optimum.cost, " among the probes")]
        }
        Some(best) => vec![describe(best, optimum.cost, view.so_far())],
        None if view.group.status() == Status::Contradiction => Vec::new(),
        None => view.none_passes(),
    };
    let is_open = !view.is_complete() || findings.noise.is_some() || objective.tolerance.is_some();
    let bound = optimum.lower_bound.filter(|bound| is_open && bound.to_f64().is_finite());
    if let Some(bound) = bound.filter(|_| !name.is_empty()).map(amount) {
        lines.push(match objective.wording {
            Wording::Cheapest => format!("no passing cell can cost less than {bound}"),
            Wording::Minimize => format!("no passing cell has {name} below {bound}"),
            Wording::Maximize => format!("no passing cell has {name} above {bound}"),
        });
    }
    let likely = findings.noise.iter().flat_map(|noise| &noise.estimate);
    let likely = likely.filter_map(|seen| Some((seen, view.cost(seen)?)));
    if let Some((seen, cost)) = likely.reduce(|a, b| if b.1 < a.1 { b } else { a })
        && optimum.cost.is_none_or(|sure| cost < sure)
    {
        lines.push(describe(seen, Some(cost), " by estimate"));
    }
    lines
}
