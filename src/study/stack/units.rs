//! Watching the units in which a source gives one number, for signs that it was misread.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use crate::advice::Advice;
use crate::engine::{Limit, Seen};
use crate::oracle::OracleError;
use crate::text::{printable, quoted};
use crate::unit::{Quantity, Unit};
use crate::{Grid, Value};

pub(super) struct UnitWatch {
    /// `None` is the lone entry.
    pub(super) name: Option<String>,
    grid: Grid,
    /// The first number that was no count such as `21k`, and the first that was, with their cells.
    firsts: [OnceLock<(Quantity, Vec<u64>)>; 2],
    /// The numbers that programs mean in two ways, such as `512M` and `580 kB`, as they came.
    twofold: Mutex<HashMap<Vec<u64>, Quantity>>,
}

impl UnitWatch {
    pub(super) fn new(name: Option<String>, grid: &Grid) -> Self {
        Self { name, grid: grid.clone(), firsts: Default::default(), twofold: Mutex::default() }
    }

    /// Such as "the source gave 1.02 s for `p99` at n=7".
    pub(super) fn gave(&self, cell: &[u64], given: &Quantity) -> String {
        let name = self.name.as_deref().map(|name| format!(" for {}", quoted(name)));
        let (given, at) = (printable(&given.to_string()), self.grid.describe(cell));
        format!("the source gave {given}{} at {at}", name.unwrap_or_default())
    }

    fn twofold(&self) -> MutexGuard<'_, HashMap<Vec<u64>, Quantity>> {
        self.twofold.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Keeps a number for the doubts that a whole search may raise.
    pub(super) fn note(&self, cell: &[u64], given: &Quantity) {
        if given.multiple().is_some() || given.unit.as_ref().and_then(Unit::binary_excess).is_some()
        {
            self.twofold().insert(cell.to_vec(), given.clone());
        }
    }

    /// Numbers that are compared as they stand must keep to one unit. Counts may gain or lose a
    /// multiple, but `1.2K` beside `900B` is a size.
    pub(super) fn check_stays(&self, cell: &[u64], given: &Quantity) -> Result<(), OracleError> {
        if given.suits_any_unit() {
            return Ok(());
        }
        let is_count = given.multiple().is_some();
        self.firsts[usize::from(is_count)].get_or_init(|| (given.clone(), cell.to_vec()));
        let differs = |(first, _): &&(Quantity, _)| match (first.multiple().is_some(), is_count) {
            (true, true) => false,
            (true, false) => !may_be_count(given),
            (false, true) => !may_be_count(first),
            (false, false) => first.unit != given.unit,
        };
        let Some((first, first_cell)) = self.firsts.iter().filter_map(OnceLock::get).find(differs)
        else {
            return Ok(());
        };
        let help = match (&first.unit, &given.unit) {
            (Some(one), Some(other)) if given.in_unit(one).is_some() => format!(
                "give the threshold, and each number that is added in a formula, the unit that you \
                 mean, such as `{one}` or `{other}`, and each number is converted"
            ),
            _ => "have the source give every number in one unit".to_owned(),
        };
        let (first, first_at) = (printable(&first.to_string()), self.grid.describe(first_cell));
        let gave = self.gave(cell, given);
        let error =
            OracleError::fatal(format!("the unit changed: {gave}, but {first} at {first_at}"));
        Err(error.with_advice(Advice::help(help)).showing_misreading())
    }

    /// An error if a bare bound may have been meant in the multiple that every number came with, as
    /// 600 may be for `512M`. All of them then lay above it. Each of `probes` has its source's cell.
    pub(super) fn unclear_multiple(
        &self,
        limit: &Limit,
        probes: &[(Vec<u64>, &Seen)],
    ) -> Option<(Vec<u64>, OracleError)> {
        let (twofold, bound) = (self.twofold(), limit.bound.to_f64());
        let (first, _) = self.firsts[1].get().filter(|_| self.firsts[0].get().is_none())?;
        let (multiple, _) = first.multiple()?;
        let numbers =
            || probes.iter().filter_map(|(cell, seen)| Some((cell, seen, twofold.get(cell)?)));
        // A program that shortens a count moves on to the next letter before it writes 1000k.
        let is_suspect = |given: &Quantity| {
            let number = given.value.to_f64();
            given.unit == first.unit
                && number * multiple as f64 > bound
                && (bound < multiple as f64 || number >= 1000.0)
        };
        let (cell, seen, given) = numbers().find(|(.., given)| given.value <= limit.bound)?;
        numbers().all(|(.., given)| is_suspect(given)).then_some(())?;
        let letter = first.unit.as_ref()?.as_str().split('/').next()?;
        let error = OracleError::fatal(format!(
            "{}, and every other number in `{letter}` too, so the threshold {} has two meanings",
            self.gave(cell, given),
            limit.bound
        ));
        let help = format!(
            "write it as {0}{letter}, or if it is just {0}, as {1}k",
            limit.bound,
            bound / 1000.0
        );
        Some((seen.index().to_vec(), error.with_advice(Advice::help(help))))
    }

    /// A warning if a size such as `577 kB`, which is `value` in the unit of `limit`, would have
    /// the other verdict if the source counts in 1,024s.
    pub(super) fn unclear_size(&self, limit: &Limit, cell: &[u64], value: Value) -> Option<Advice> {
        let given = self.twofold().get(cell)?.clone();
        let binary = value.to_f64() * given.unit.as_ref()?.binary_excess()?;
        let (does, would) =
            if limit.passes(value) { ("passes", "fail") } else { ("fails", "pass") };
        (limit.passes(value) != limit.passes(binary.into())).then(|| {
            Advice::warning(format!(
                "{}, which {does} in 1,000s, but would {would} if the source counts in 1,024s, as \
                 ffmpeg, wrk and GNU time do; to settle it, write the threshold as a bare number \
                 in the source's own unit",
                self.gave(cell, &given)
            ))
        })
    }
}

/// Whether `given` can be compared with a count. A time or a size cannot, and nor can a unit that
/// has a prefix of its own, such as `kHz` or `Mbit/s`.
pub(super) fn may_be_count(given: &Quantity) -> bool {
    let word = given.unit.as_ref().and_then(|unit| unit.as_str().split('/').next());
    given.is_plain()
        || word.is_some_and(|word| {
            Unit::new(word).scale().is_none() && !word.starts_with(['k', 'K', 'M', 'G', 'T'])
        })
}
