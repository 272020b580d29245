//! Times that are written with colons.

use std::ops::Range;

use super::suffix;
use crate::unit::{Quantity, Unit};

pub(super) struct Clock {
    /// `None` if nothing says what its parts are, as for `2:03`.
    pub(super) time: Option<Quantity>,
    /// Where its digits and colons are.
    pub(super) digits: Range<usize>,
    /// The same, with any days before them and any unit after.
    pub(super) all: Range<usize>,
}

/// The clock within `bounds` that the digits at `run` belong to, or are the days of.
pub(super) fn around(line: &str, run: &Range<usize>, bounds: &Range<usize>) -> Option<Clock> {
    let is_digit = |c: char| c.is_ascii_digit();
    let after = &line[run.end..bounds.end];
    let next = bounds.end - after.trim_start_matches(|c: char| !is_digit(c)).len();
    let led_by_run = |clock: &Clock| clock.all.start <= run.start;
    at(line, run.start, bounds).or_else(|| at(line, next, bounds).filter(led_by_run))
}

fn at(line: &str, inside: usize, bounds: &Range<usize>) -> Option<Clock> {
    let is_digit = |c: char| c.is_ascii_digit();
    let is_in_clock = |c: char| is_digit(c) || c == ':' || c == '.';
    let before = line[bounds.start..inside].trim_end_matches(is_in_clock);
    let after = line[inside..bounds.end].trim_start_matches(is_in_clock);
    let wide = &line[bounds.start + before.len()..bounds.end - after.len()];
    let text = wide.trim_start_matches([':', '.']);
    let start = bounds.end - after.len() - text.len();
    let text = text.trim_end_matches([':', '.']);
    let digits = start..start + text.len();

    let parts: Vec<_> = text.split(':').collect();
    let is_sixtieths = |part: &&str| {
        let whole = part.split('.').next().unwrap_or_default();
        whole.len() == 2 && whole < "60"
    };
    if parts.len() < 2 || !parts[1..].iter().all(is_sixtieths) || !digits.contains(&inside) {
        return None;
    }
    let rest = line[digits.end..].trim_start();
    let word = suffix::word(rest);
    let unit = suffix::unit_after(line, digits.end);
    let is_named = line[..start].ends_with(char::is_alphabetic);
    let is_in = |symbol: &str| unit == Some(Unit::new(symbol));
    let has_unit = rest.starts_with(word) && ["s", "m", "h"].into_iter().any(is_in);
    let end = if has_unit { line.len() - rest.len() + word.len() } else { digits.end };

    // Slurm and `ps` write the days as `1-02:03:04`, and .NET as `1.02:03:04`.
    let head = &line[bounds.start..start];
    let dashed = head.strip_suffix('-').filter(|head| head.ends_with(is_digit) && parts.len() == 3);
    let dashed = dashed.map(|head| head.trim_end_matches(is_digit));
    let dashed = dashed.filter(|head| !head.ends_with(|c: char| c == '-' || c.is_alphabetic()));
    let first = dashed.map(|head| bounds.start + head.len());
    let first = first.or_else(|| suffix::days_before(line, start));
    let days = first.map_or(String::new(), |first| line[first..start].replace('-', "d"));
    let written = match parts[..] {
        [days, hours, minutes, seconds] => format!("{days}d{hours}h{minutes}m{seconds}s"),
        [hours, minutes, seconds] => format!("{}h{minutes}m{seconds}s", hours.replace('.', "d")),
        // The colon follows a label in `p99:45` and in `core 1:45 ms`.
        [_, last] if !last.contains('.') && (is_named || unit.is_some() && !has_unit) => {
            return None;
        }
        [hours, minutes] if is_in("h") => format!("{hours}h{minutes}m0s"),
        [minutes, seconds] if is_in("m") || seconds.contains('.') => {
            format!("{minutes}m{seconds}s")
        }
        // With no fraction and no unit, these could be hours and minutes.
        _ => String::new(),
    };
    let time = Quantity::from_parts_of_time(&(days + &written)).filter(|_| !written.is_empty());
    Some(Clock { time, all: first.unwrap_or(start)..end, digits })
}
