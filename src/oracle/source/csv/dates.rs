//! Labels that are dates: `2024-02-01`, `1/2/2024 9:30 PM`, `Feb 2024` or `Q1 2024`.

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// Words in a date that do not move it: marks of a time, a quarter or a week, and ordinals' endings.
const FILLERS: &[&str] = &["t", "z", "utc", "gmt", "q", "h", "w", "st", "nd", "rd", "th", "of"];

/// Four digits outside these years are more likely a size or a build's number.
const YEARS: std::ops::RangeInclusive<i64> = 1900..=2100;

/// The most weeks in a year, which bounds the number that follows one.
const WEEKS: i64 = 53;

/// A date's parts from the year down, which compare as the dates do.
pub(super) type Date = Vec<i64>;

/// Which part comes first in a date of three numbers.
#[derive(Clone, Copy, PartialEq)]
enum First {
    Day,
    Month,
    Year,
}

/// Each way in which all the labels can be read as dates with a year.
pub(super) fn readings(labels: &[&str]) -> Vec<Vec<Date>> {
    let instant = |label: &&str| {
        let instant = label.parse::<jiff::Timestamp>().ok()?;
        Some(vec![instant.as_second(), instant.subsec_nanosecond().into()])
    };
    if let Some(instants) = labels.iter().map(instant).collect() {
        return vec![instants];
    }
    let all = |first| labels.iter().map(|label| Written::of(label)?.date(first)).collect();
    [First::Day, First::Month, First::Year].into_iter().filter_map(all).collect()
}

/// The labels as months or days of no stated year, such as `Mar` or `Mar 5`.
pub(super) fn within_a_year(labels: &[&str]) -> Option<Vec<Date>> {
    let date = |label: &&str| {
        let Written { month, numbers, .. } = Written::of(label)?;
        Some(std::iter::once(month?).chain(numbers.iter().map(|(number, _)| *number)).collect())
    };
    labels.iter().map(date).collect()
}

/// The parts of a label, before it is known which is which.
struct Written<'a> {
    text: &'a str,
    /// Each with the count of its digits.
    numbers: Vec<(i64, usize)>,
    /// If it is given by name.
    month: Option<i64>,
    /// With a clock of twelve hours, whether it is past noon.
    afternoon: Option<bool>,
}

impl<'a> Written<'a> {
    fn of(text: &'a str) -> Option<Self> {
        let mut written = Self { text, numbers: Vec::new(), month: None, afternoon: None };
        let class = |byte: &u8| (byte.is_ascii_digit(), byte.is_ascii_alphabetic() || *byte > 127);
        for run in text.as_bytes().chunk_by(|a, b| class(a) == class(b)) {
            let word = String::from_utf8_lossy(run).to_ascii_lowercase();
            let abbreviates = |name: &&str| word.len() >= 3 && name.starts_with(&word);
            if run[0].is_ascii_digit() {
                written.numbers.push((word.parse().ok()?, run.len()));
            } else if let Some(month) = MONTHS.iter().position(abbreviates) {
                written.month = Some(month as i64 + 1);
            } else if word == "am" || word == "pm" {
                written.afternoon = Some(word == "pm");
            } else if class(&run[0]).1
                && !FILLERS.contains(&&*word)
                && !WEEKDAYS.iter().any(abbreviates)
            {
                return None;
            }
        }
        Some(written)
    }

    fn date(&self, first: First) -> Option<Date> {
        let is_year = |&(number, digits): &(i64, usize)| digits == 4 && YEARS.contains(&number);
        let year = |part: (i64, usize)| match part {
            // As POSIX reads a year of two digits.
            (short @ 69.., 2) => Some(1900 + short),
            (short, 2) => Some(2000 + short),
            _ => is_year(&part).then_some(part.0),
        };
        let valid = |year, month, day| {
            ((1..=12).contains(&month) && (1..=31).contains(&day)).then(|| vec![year, month, day])
        };
        let (mut date, time) = match (self.month, &self.numbers[..]) {
            // Spreadsheets write `Feb-24`.
            (Some(month), &[only]) if is_year(&only) || self.text.get(3..4) == Some("-") => {
                (vec![year(only)?, month], &[][..])
            }
            (Some(month), [a, b, time @ ..]) if is_year(a) => (valid(a.0, month, b.0)?, time),
            (Some(month), [a, b, time @ ..])
                if is_year(b) || time.is_empty() && !self.text.contains(':') =>
            {
                (valid(year(*b)?, month, a.0)?, time)
            }
            (Some(_), _) => return None,
            (None, &[a, b] | &[b, a]) if is_year(&a) && b.0 <= WEEKS => (vec![a.0, b.0], &[][..]),
            (None, [a, b, c, time @ ..]) if is_year(a) => (valid(a.0, b.0, c.0)?, time),
            (None, [a, b, c, time @ ..]) => {
                let mark = self.text.chars().find(|c| "/.-:".contains(*c))?;
                // `1.2.10` is a version, and nobody writes the month first between dots.
                let is_version = mark == '.' && !is_year(c) && (a.1, b.1) != (2, 2);
                let date = match first {
                    _ if is_version || mark == ':' => None,
                    First::Day => valid(year(*c)?, b.0, a.0),
                    First::Month if mark != '.' => valid(year(*c)?, a.0, b.0),
                    First::Year if mark != '/' => valid(year(*a)?, b.0, c.0),
                    _ => None,
                };
                (date?, time)
            }
            (None, _) => return None,
        };
        // The fourth number of a time is a fraction of a second, which counts in nanoseconds.
        let in_units = |(k, &(number, digits)): (usize, &(i64, usize))| match (k, self.afternoon) {
            (0, Some(afternoon)) => number % 12 + 12 * i64::from(afternoon),
            (3, _) if digits <= 9 => number * 10_i64.pow(9 - digits as u32),
            _ => number,
        };
        date.extend(time.iter().enumerate().map(in_units));
        Some(date)
    }
}
