//! Reading a range of numbers: with a step, a factor or a percentage, and with or without an end.

use super::axis::{Axis, Values};
use super::decimal::{Decimal, MAX_DIGITS, UnreadableDecimal, padded_width};
use super::geometric::{Geometric, LEAST_GROWTH};
use super::labels;
use super::steps::Steps;
use crate::text::{printable, quoted};

pub(super) const FORMS: &str =
    "a range looks like 1..100, 0.1..1:0.05, 1..4096:x2, 1..100:2% or 1..";

const ONE: Decimal = Decimal { units: 1, scale: 0 };
/// Where a range with a factor and no end stops, as one in whole steps does.
const OPEN_END: Decimal = Decimal { units: i64::MAX as i128, scale: 0 };
/// Rounding that changes any value of a range changes one of this many from its start: each
/// further power of a fraction needs a further factor in the start, which has at most 120.
const VALUES_COMPARED: u64 = 128;

/// What leads from one value to the next.
#[derive(Clone, Copy)]
enum Stride {
    Step(Decimal),
    Factor(Decimal),
    Percent(Decimal),
}

/// The axis for the parts of `START..END:STEP`. An empty end is an open one.
pub(super) fn numbers(
    name: &str,
    start: &str,
    end: &str,
    step: Option<&str>,
) -> Result<Axis, String> {
    let written = printable(&format!("{start}..{end}"));
    let as_versions = if step.is_none() && labels::are_versions(start, end) {
        format!("; for versions, write {written}:version")
    } else {
        String::new()
    };
    let read = |text, role| number(text, role).map_err(|why| why + &as_versions);
    let first = read(start, "start")?;
    let last = Some(end).filter(|end| !end.is_empty()).map(|end| read(end, "end")).transpose()?;
    let scale = first.scale.max(last.map_or(0, |last| last.scale));
    let stride = match step {
        Some(step) => stride(step)?,
        None if scale == 0 => Stride::Step(ONE),
        None => {
            let step = Decimal { units: 1, scale };
            return Err(format!(
                "a range with fractions needs a step, such as {written}:{step}{as_versions}"
            ));
        }
    };
    let values = match last {
        Some(last) => closed(first, last, stride)?,
        None => open(first, stride)?,
    };
    let mut axis = Axis::with_values(name, values);
    axis.is_open = last.is_none();
    axis.width = padded_width(start).max(padded_width(end));
    let has_point = |text: &str| text.contains('.') && !text.contains(['e', 'E']);
    if scale == 0 && (has_point(start) || has_point(end)) {
        let doubt = match (step, stride) {
            (None, _) => Some(format!(
                "has only whole numbers; for fractions give a step, such as {written}:0.01"
            )),
            (_, Stride::Factor(factor)) => rounding(&axis, first, last, factor, &written),
            _ => None,
        };
        axis.doubt = doubt.map(Into::into);
    }
    Ok(axis)
}

fn stride(text: &str) -> Result<Stride, String> {
    match (text.strip_prefix('x'), text.strip_suffix('%')) {
        (Some(factor), _) => number(factor, "factor").map(Stride::Factor),
        (_, Some(percent)) => number(percent.trim_end(), "percentage").map(Stride::Percent),
        _ => number(text, "step").map(Stride::Step),
    }
}

fn number(text: &str, role: &str) -> Result<Decimal, String> {
    Decimal::parse(text).map_err(|why| match why {
        UnreadableDecimal::NotANumber if text.is_empty() => {
            format!("the {role} is missing; {FORMS}")
        }
        UnreadableDecimal::NotANumber => {
            format!("the {role} {} is not a number; {FORMS}", quoted(text))
        }
        UnreadableDecimal::TooManyDigits => format!("the {role} has more than {MAX_DIGITS} digits"),
    })
}

fn closed(first: Decimal, last: Decimal, stride: Stride) -> Result<Values, String> {
    let (factor, whole) = match stride {
        Stride::Step(step) => return Steps::between(first, last, step).map(Values::Steps),
        Stride::Factor(factor) => (factor, first.scale == 0 && last.scale == 0),
        Stride::Percent(percent) => (percent_factor(first, last, percent)?, false),
    };
    Ok(Values::Geometric(Geometric::new(first, last, factor, whole)?.into()))
}

fn open(first: Decimal, stride: Stride) -> Result<Values, String> {
    let can_start = first.units > 0 && first.value() <= OPEN_END.value();
    match stride {
        Stride::Step(step) if step.units >= 0 => Steps::open(first, step).map(Values::Steps),
        Stride::Factor(factor) if can_start && factor.floor() >= 1 => {
            closed(first, OPEN_END, stride)
        }
        Stride::Percent(percent) if can_start && percent.units >= 0 => {
            closed(first, OPEN_END, stride)
        }
        _ => Err("with no end, the values must grow, and a factor or a percentage needs a start \
                  between 0 and 2^63; give an end"
            .into()),
    }
}

/// A positive percentage goes whichever way is needed, as a step does.
fn percent_factor(first: Decimal, last: Decimal, percent: Decimal) -> Result<Decimal, String> {
    let size = |number: Decimal| Decimal { units: number.units.abs(), ..number }.value();
    let shrinks = size(last) < size(first);
    if percent.units < 0 && !shrinks {
        return Err("a negative percentage leads away from the end".into());
    }
    let share = Decimal { units: percent.units.abs(), scale: percent.scale + 2 };
    let factor = ONE.plus(if shrinks { share.negated() } else { share });
    let factor = factor.ok_or(format!("the percentage has more than {MAX_DIGITS} digits"))?;
    if factor.units <= 0 || share.value().to_f64() < LEAST_GROWTH {
        return Err("the percentage must be at least 0.0001, and on the way down below 100".into());
    }
    Ok(factor.reduced())
}

/// Says so if `axis`, which has a factor, loses fractions to rounding.
fn rounding(
    axis: &Axis,
    first: Decimal,
    last: Option<Decimal>,
    factor: Decimal,
    written: &str,
) -> Option<String> {
    let exact = Geometric::new(first, last.unwrap_or(OPEN_END), factor, false).ok()?;
    let compared = 0..exact.len().min(VALUES_COMPARED);
    let has_fractions = compared.into_iter().any(|index| exact.get(index).reduced().scale > 0);
    let growth = factor.plus(ONE.negated())?;
    let percent = Decimal { units: growth.units.abs().checked_mul(100)?, ..growth };
    let shown: Vec<_> = (0..axis.len().min(3)).map(|index| axis.text(index)).collect();
    has_fractions.then(|| {
        format!(
            "is rounded to whole numbers, such as {}; for fractions write {written}:{percent}%",
            shown.join(", ")
        )
    })
}
