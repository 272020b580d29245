//! Ranges whose numbers have a suffix, such as `16m..512m` and `10ms..1s:10ms`.

use super::axis::Axis;
use super::decimal::{Decimal, MAX_DIGITS, split_suffix};
use super::range;
use crate::unit::Unit;

/// The axis for the parts of `START..END:STEP`. Every value has the smallest of their suffixes, so
/// that a program which knows only that one can read them all.
pub(super) fn range(
    name: &str,
    start: &str,
    end: &str,
    step: Option<&str>,
) -> Result<Axis, String> {
    let ([_, first], [_, last]) = (split_suffix(start), split_suffix(end));
    let is_count = |suffix: &str| Unit::new(suffix).multiple().is_some();
    let step_suffix = step.map_or("", |step| split_suffix(step)[1]);
    if first.is_empty() && last.is_empty() && !is_count(step_suffix) {
        return range::numbers(name, start, end, step);
    }
    // A factor or a percentage has no unit. Nor does zero need one, or a step between equal units.
    let is_shared = !first.is_empty() && (first == last || end.is_empty());
    let has_unit = |step: &&str| match step_suffix {
        "%" => first == "%" || last == "%",
        "" => !step.starts_with('x') && (!is_shared || is_count(first)),
        _ => true,
    };
    let is_free =
        |text: &str| text.is_empty() || text == "0" && !(step.is_none() && is_count(last));
    let parts = [Some(start), Some(end), step.filter(has_unit)];
    let parts = parts.map(|part| part.filter(|text| !is_free(text)).map(split_suffix));
    let suffixes: Vec<_> = parts.iter().flatten().map(|[_, suffix]| *suffix).collect();
    let is_step_unclear = !first.is_empty() && matches!(parts[2], Some([_, ""]));
    let scales = scales(&suffixes).filter(|_| !is_step_unclear).ok_or(
        "its suffixes do not convert; give the ends and the step the same one, as in 16m..512m:16m",
    )?;
    let (least, suffix) = scales.iter().zip(&suffixes).min().ok_or(range::FORMS)?;

    let mut scales = scales.iter();
    let mut plain = |part: Option<[&str; 2]>, typed: &str| {
        let Some([digits, _]) = part else { return Ok(typed.to_owned()) };
        let scale = scales.next().unwrap_or(least);
        let (Ok(number), true) = (Decimal::parse(digits), scale != least) else {
            return Ok(digits.to_owned());
        };
        let units = number.units.checked_mul(scale / least);
        units.map(|units| Decimal { units, ..number }.to_string()).ok_or_else(|| {
            format!("its values in {suffix} would have more than {MAX_DIGITS} digits")
        })
    };
    let (start, end) = (plain(parts[0], start)?, plain(parts[1], end)?);
    let step = step.map(|step| plain(parts[2], step)).transpose()?;
    let mut axis = range::numbers(name, &start, &end, step.as_deref())?;
    axis.suffix = (*suffix).into();
    Ok(axis)
}

/// The size of each suffix, if they all measure one thing.
fn scales(suffixes: &[&str]) -> Option<Vec<i128>> {
    let all = |scale: &dyn Fn(&str) -> Option<i128>| suffixes.iter().map(|s| scale(s)).collect();
    let first = Unit::new(suffixes.first()?);
    let alike = |suffix: &str| (suffix == first.as_str()).then_some(1);
    let known = |suffix: &str| {
        let (dimension, scale) = Unit::new(suffix).scale()?;
        (dimension == first.scale()?.0).then_some(scale)
    };
    // A bare number, or SI's small `k` beside a capital, shows a count.
    let is_count = suffixes.contains(&"") || suffixes.contains(&"k");
    let count = |suffix: &str| match suffix {
        "" => Some(1),
        _ => Unit::new(suffix).multiple().filter(|_| is_count),
    };
    // Otherwise the letters count in 1,024s, as for `java -Xmx`, `dd` and Slurm.
    let memory = |suffix: &str| {
        let lower = suffix.to_lowercase();
        let letter = lower.strip_suffix('b').unwrap_or(&lower);
        Some(1024_i128.pow(["k", "m", "g", "t"].iter().position(|&known| known == letter)? as u32))
    };
    let scales: [Option<Vec<i128>>; 4] = [all(&alike), all(&known), all(&count), all(&memory)];
    let divides = |scales: &Vec<i128>| {
        let least = scales.iter().min().unwrap_or(&1);
        scales.iter().all(|scale| scale % least == 0)
    };
    scales.into_iter().flatten().next().filter(divides)
}
