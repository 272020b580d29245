//! Lengths of time on the command line.

use std::time::Duration;

use crate::TypedTime;

pub(super) fn parse(text: &str) -> Result<Duration, String> {
    text.parse().map(|TypedTime(time)| time)
}

/// As [`parse`], for a limit that every probe would break if it were zero.
pub(super) fn parse_limit(text: &str) -> Result<Duration, String> {
    let limit = Some(parse(text)?).filter(|limit| !limit.is_zero());
    limit.ok_or_else(|| "the time must be above zero; leave the option out for no limit".to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_read_in_their_units() {
        let times = [("90", 90_000), ("0.5s", 500), ("1h 30min", 5_400_000), ("30s1m", 90_000)];
        for (text, millis) in times.into_iter().chain([("300ms", 300), ("2 hours", 7_200_000)]) {
            assert_eq!(parse_limit(text), Ok(Duration::from_millis(millis)), "{text}");
        }
        for text in
            ["", "s", "0", "0s", "-1", "-1s", "nan", "inf", "1e99", "1h30", "5 years", "1:30"]
        {
            assert!(parse_limit(text).is_err(), "{text}");
        }
    }
}
