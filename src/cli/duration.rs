//! Lengths of time on the command line.

use std::time::Duration;

/// Reads `90s`, `500ms`, `1.5m`, `1h30m` or `2d`. A bare number is seconds.
pub(super) fn parse(text: &str) -> Result<Duration, String> {
    let seconds = text.trim().parse().ok().or_else(|| sum_of_parts(text.trim()));
    seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or_else(|| "expected a time such as 500ms, 90s, 5m or 1h30m".to_owned())
}

/// As [`parse`], for a limit that every probe would break if it were zero.
pub(super) fn parse_limit(text: &str) -> Result<Duration, String> {
    let limit = Some(parse(text)?).filter(|limit| !limit.is_zero());
    limit.ok_or_else(|| "the time must be above zero; leave the option out for no limit".to_owned())
}

fn sum_of_parts(mut text: &str) -> Option<f64> {
    let in_number = |c: char| c.is_ascii_digit() || c == '.';
    let mut seconds = 0.0;
    loop {
        let (number, rest) = text.split_at(text.find(|c| !in_number(c))?);
        let (unit, rest) = rest.split_at(rest.find(in_number).unwrap_or(rest.len()));
        let unit = match unit.trim() {
            "ms" => 0.001,
            "s" | "sec" => 1.0,
            "m" | "min" => 60.0,
            "h" => 3600.0,
            "d" => 86_400.0,
            _ => return None,
        };
        seconds += unit * number.parse::<f64>().ok()?;
        if rest.is_empty() {
            return Some(seconds);
        }
        text = rest;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_read_in_their_units() {
        let times = [("90", 90_000), ("0.5s", 500), ("300ms", 300), ("1h 30min", 5_400_000)];
        for (text, millis) in times {
            assert_eq!(parse_limit(text), Ok(Duration::from_millis(millis)), "{text}");
        }
        for text in
            ["", "s", "0", "0s", "-1", "-1s", "nan", "inf", "1e99", "1h30", "5 years", "1:30"]
        {
            assert!(parse_limit(text).is_err(), "{text}");
        }
    }
}
