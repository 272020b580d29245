//! Following a program's output, and reading its answer at the end.

use super::commas::Commas;
use super::json;
use super::last_object::last_object;
use super::lines::{LINE_LIMIT, Line, Lines};
use super::{digits::Comma, number::Picked};
use super::{pattern::Pick, picker::Picker};
use crate::Value;
use crate::measurements::Measurements;
use crate::text::quoted;
use crate::unit::Quantity;

/// The end of the output in which a JSON object is looked for. A benchmark's report fits.
const KEPT_BYTES: usize = 4 * LINE_LIMIT;

/// Where in a program's output its answer is.
#[derive(Clone, Debug)]
pub(crate) enum Reading {
    /// Nowhere: the exit status is the answer.
    Status,
    /// The last line that is not blank is a number, with a unit only if that is allowed.
    LastLine { with_unit: bool },
    /// The last match is a number.
    Number(Pick),
    /// The last match is a word for pass or fail. A number is passed on, for a threshold to judge.
    Verdict(Pick),
    /// The last JSON object holds the measurements, with at least these among them.
    Object { needed: Vec<String> },
    /// Each named group gives a measurement, from its last match. Those with a default need no match.
    Groups { picks: Vec<Pick>, needed: Vec<String>, defaulted: Vec<String> },
}

impl Reading {
    fn picks(&self) -> &[Pick] {
        match self {
            Self::Number(pick) | Self::Verdict(pick) => std::slice::from_ref(pick),
            Self::Groups { picks, .. } => picks,
            Self::Status | Self::LastLine { .. } | Self::Object { .. } => &[],
        }
    }

    /// What the program must print.
    pub(crate) fn owed(&self) -> &'static str {
        match self {
            Self::Status | Self::Verdict(_) => "a verdict",
            Self::LastLine { .. } | Self::Number(_) => "a number",
            Self::Object { .. } | Self::Groups { .. } => "its measurements",
        }
    }
}

/// What a [`Reading`] needs of one stream, in bounded memory.
#[derive(Debug, Default)]
pub(crate) struct Scanner {
    lines: Lines,
    pickers: Vec<Picker>,
    last_line: Vec<u8>,
    last_line_is_cut: bool,
    /// The end of the output, if an object is looked for.
    end: Option<Vec<u8>>,
}

impl Scanner {
    pub(crate) fn new(reading: &Reading) -> Self {
        let mut scanner = Self {
            pickers: reading.picks().iter().cloned().map(Picker::new).collect(),
            end: matches!(reading, Reading::Object { .. }).then(Vec::new),
            ..Self::default()
        };
        scanner.lines.keeps_escapes = reading.picks().iter().any(Pick::wants_escapes);
        scanner
    }

    pub(crate) fn feed(&mut self, mut chunk: &[u8]) {
        let Self { lines, pickers, last_line, last_line_is_cut, end } = self;
        if pickers.is_empty() && end.is_none() {
            chunk = lines.skip_to_last(chunk);
        }
        lines.feed(chunk, |line: Line<'_>| {
            pickers.iter_mut().for_each(|picker| picker.take(&line));
            line.text.clone_into(last_line);
            *last_line_is_cut = !line.is_whole();
            if let Some(end) = end {
                end.extend_from_slice(&line.text[line.fresh.clone()]);
                end.extend((line.fresh.end == line.text.len()).then_some(b'\n'));
                if end.len() > 2 * KEPT_BYTES {
                    end.drain(..end.len() - KEPT_BYTES);
                }
            }
        });
    }

    /// Ends the stream. Where a pick matched nothing in it, the match in `other` counts.
    pub(crate) fn finish(mut self, other: Option<Self>) -> Printed {
        self.end_stream();
        if let Some(mut other) = other {
            other.end_stream();
            let pairs = self.pickers.iter_mut().zip(other.pickers);
            pairs.filter(|(ours, _)| !ours.has_matched()).for_each(|(ours, theirs)| *ours = theirs);
            if self.last_line.is_empty() {
                self.last_line = other.last_line;
            }
        }
        Printed(self)
    }

    fn end_stream(&mut self) {
        self.feed(b"\n");
        self.pickers.iter_mut().for_each(Picker::catch_up);
    }
}

/// What was kept of a stream that has ended.
#[derive(Debug)]
pub(crate) struct Printed(Scanner);

impl Printed {
    /// The last line that is not blank.
    pub(crate) fn last_line(&self) -> String {
        String::from_utf8_lossy(&self.0.last_line).trim_start_matches('\u{feff}').trim().to_owned()
    }

    /// Whether each pick found something, be it readable or not.
    pub(crate) fn has_every_pick(&self) -> bool {
        self.0.pickers.iter().all(Picker::has_matched)
    }

    /// The answer, or what is wrong with the output. `reading` is the scanner's own.
    pub(crate) fn read(&self, reading: &Reading, commas: &Commas) -> Result<Measurements, String> {
        let Self(Scanner { pickers, last_line, end, .. }) = self;
        match reading {
            Reading::Status => Ok(Measurements::new()),
            _ if last_line.is_empty() => {
                Err(format!("the command printed nothing, but owed {}", reading.owed()))
            }
            &Reading::LastLine { with_unit } => {
                self.last_number(with_unit, commas).map(Measurements::from)
            }
            Reading::Number(_) => {
                self.picked(&pickers[0], commas, "a number").map(Measurements::from)
            }
            Reading::Verdict(_) => match pickers[0].verdict() {
                Some(passes) => Ok(Value::Bool(passes).into()),
                None => {
                    let wanted = "a verdict such as `true`, `false`, `pass` or `fail`";
                    self.picked(&pickers[0], commas, wanted).map(Measurements::from)
                }
            },
            Reading::Object { needed } => {
                let output = String::from_utf8_lossy(end.as_deref().unwrap_or_default());
                let object = last_object(&output)?.ok_or_else(|| {
                    format!(
                        "the command printed no JSON object; its last line is {}",
                        quoted(&self.last_line())
                    )
                })?;
                json::measurements(object, needed)
            }
            Reading::Groups { needed, defaulted, .. } => {
                let mut found = Measurements::new();
                for picker in pickers {
                    let name = picker.pick.name.clone().unwrap_or_default();
                    match self.picked(picker, commas, "a number") {
                        Ok(number) => found.insert(name, number),
                        Err(_) if defaulted.contains(&name) && !picker.has_matched() => {}
                        Err(why) if needed.contains(&name) => {
                            return Err(format!(
                                "cannot read the measurement {}: {why}",
                                quoted(&name)
                            ));
                        }
                        Err(_) => {}
                    }
                }
                Ok(found)
            }
        }
    }

    fn last_number(&self, with_unit: bool, commas: &Commas) -> Result<Quantity, String> {
        let line = self.last_line();
        match Picked::all_of(&line).read() {
            // With nothing around it, `12,5` may be a list.
            Ok((number, comma))
                if comma != Comma::Decimal
                    && !self.0.last_line_is_cut
                    && (with_unit || number.is_plain()) =>
            {
                commas.check(comma, &quoted(&line)).map(|()| number)
            }
            _ => Err(format!("the command's last line, {}, is not a number", quoted(&line))),
        }
    }

    fn picked(&self, picker: &Picker, commas: &Commas, wanted: &str) -> Result<Quantity, String> {
        picker.number(commas, wanted).unwrap_or_else(|| {
            let (pattern, last) = (quoted(picker.pick.regex.as_str()), quoted(&self.last_line()));
            Err(format!("no line of the command's output matches {pattern}; the last is {last}"))
        })
    }
}
