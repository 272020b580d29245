//! Finding what a table gives for a cell.

use super::entries::{Entry, TableEntries};
use super::error::TableFault;
use super::words::FailureWord;
use crate::measurements::Measurements;
use crate::text::printable;
use crate::unit::Unit;
use crate::{Answer, Axis, Grid, Value};

/// The entries of a matrix, or those of one column.
#[derive(Debug)]
pub(super) struct Series {
    /// The measurement that they are. A cell's lone entry has no name.
    pub(super) name: Option<String>,
    /// Whether a cell that lacks its entry is a skip.
    pub(super) needed: bool,
    /// Whether something stands in for an empty field, so that only a breakdown counts as a lack.
    pub(super) has_default: bool,
    pub(super) entries: TableEntries,
}

impl Series {
    pub(super) fn lone(entries: TableEntries) -> Self {
        Self { name: None, needed: true, has_default: false, entries }
    }
}

/// What reading either layout gives: its records, each of which is a row of a long table or a field
/// of a matrix.
pub(super) struct Records {
    pub(super) axes: Vec<Axis>,
    /// For each axis, the index of every record.
    pub(super) indexes: Vec<Vec<u32>>,
    /// The line of every record.
    pub(super) lines: Vec<u32>,
    /// Each has an entry for every record.
    pub(super) series: Vec<Series>,
    /// The column of the lone entry, if neither the options nor its place say which it is.
    pub(super) chosen_column: Option<String>,
}

/// Records by cell. Its size follows the records, not the grid.
#[derive(Debug)]
pub(super) struct TableCells {
    /// For each axis, the index of every record.
    indexes: Vec<Vec<u32>>,
    series: Vec<Series>,
    /// One record for each cell that is no skip, sorted by cell.
    order: Vec<u32>,
    /// Whether the skips and the fails would be the same whichever series were needed.
    pub(super) uniform: bool,
}

/// Whether a record gives its entries.
#[derive(Clone, Copy, PartialEq)]
enum State {
    Given,
    Failed(FailureWord),
    Missing,
}

impl State {
    fn of(entry: &Entry) -> Self {
        match *entry {
            Entry::Given(_) => Self::Given,
            Entry::Failure(failure) => Self::Failed(failure),
            Entry::Missing => Self::Missing,
        }
    }
}

impl TableCells {
    pub(super) fn new(grid: &Grid, records: Records) -> Result<Self, TableFault> {
        let Records { indexes, lines, series, .. } = records;
        let mut cells = Self { indexes, series, order: Vec::new(), uniform: true };
        let all = 0..lines.len() as u32;
        cells.uniform = all.clone().all(|record| {
            let mut states = cells.series.iter().map(|series| State::of(&entry(series, record)));
            let first = states.next();
            states.all(|state| Some(state) == first)
        });
        let mut order: Vec<_> =
            all.filter(|&record| cells.state(record) != State::Missing).collect();
        order.sort_by(|&a, &b| cells.cell(a).cmp(cells.cell(b)));
        for pair in order.windows(2).filter(|pair| cells.cell(pair[0]).eq(cells.cell(pair[1]))) {
            let both = [pair[0], pair[1]];
            let differs = |series: &&Series| entry(series, both[0]) != entry(series, both[1]);
            if let Some(series) = cells.series.iter().filter(|series| series.needed).find(differs) {
                let cell = grid.describe(&cells.cell(both[0]).collect::<Vec<_>>());
                let entries = both.map(|record| shown(series, record));
                return Err(TableFault::conflict(both.map(|at| lines[at as usize]), cell, entries));
            }
        }
        order.dedup_by(|a, b| cells.cell(*a).eq(cells.cell(*b)));
        cells.order = order;
        Ok(cells)
    }

    /// How many cells are no skips.
    pub(super) fn len(&self) -> usize {
        self.order.len()
    }

    pub(super) fn get(&self, cell: &[u64]) -> Answer<Measurements> {
        let found =
            self.order.binary_search_by(|&record| self.cell(record).cmp(cell.iter().copied()));
        found.map_or(Answer::Skip, |place| self.answer(self.order[place]))
    }

    /// Every cell that is no skip, in order.
    pub(super) fn cells(&self) -> impl Iterator<Item = Vec<u64>> {
        self.order.iter().map(|&record| self.cell(record).collect())
    }

    /// The answers of [`Self::cells`].
    pub(super) fn answers(&self) -> impl Iterator<Item = Answer<Measurements>> {
        self.order.iter().map(|&record| self.answer(record))
    }

    /// Every cell that has a value in the first series, in order.
    pub(super) fn values(
        &self,
    ) -> impl ExactSizeIterator<Item = (impl Iterator<Item = u64>, Value)> {
        let first = &self.series[0];
        let has_value = |record: &u32| State::of(&entry(first, *record)) == State::Given;
        let records: Vec<_> = self.order.iter().copied().filter(has_value).collect();
        records.into_iter().map(|record| (self.cell(record), first.entries.value(record as usize)))
    }

    /// The units in the series of this name.
    pub(super) fn units(&self, name: Option<&str>) -> &[Unit] {
        let series = self.series.iter().find(|series| series.name.as_deref() == name);
        series.map_or(&[], |series| &series.entries.units)
    }

    fn cell(&self, record: u32) -> impl Iterator<Item = u64> {
        self.indexes.iter().map(move |axis| axis[record as usize].into())
    }

    /// A run that broke down often has its cause in one column, and the others empty.
    fn state(&self, record: u32) -> State {
        let state = |series| State::of(&entry(series, record));
        let mut needed = self.series.iter().filter(|series| series.needed);
        let suffices = |series| match state(series) {
            State::Missing => series.has_default,
            state => state == State::Given,
        };
        if needed.all(suffices) {
            return State::Given;
        }
        let failed = self.series.iter().map(state).find(|state| matches!(state, State::Failed(_)));
        failed.unwrap_or(State::Missing)
    }

    fn answer(&self, record: u32) -> Answer<Measurements> {
        match self.state(record) {
            State::Missing => return Answer::Skip,
            State::Failed(failure) => return Answer::Fail(failure.cause().into()),
            State::Given => {}
        }
        let mut measured = Measurements::new();
        for series in &self.series {
            match (entry(series, record), &series.name) {
                (Entry::Given(quantity), Some(name)) => measured.insert(name, quantity),
                (Entry::Given(quantity), None) => measured.set_entry(quantity),
                _ => {}
            }
        }
        Answer::Entry(measured)
    }
}

fn entry(series: &Series, record: u32) -> Entry {
    series.entries.get(record as usize)
}

fn shown(series: &Series, record: u32) -> String {
    let text = match entry(series, record) {
        Entry::Given(quantity) => quantity.to_string(),
        Entry::Failure(failure) => failure.cause().into(),
        Entry::Missing => "nothing".into(),
    };
    series.name.as_ref().map_or(text.clone(), |name| format!("{}={text}", printable(name)))
}
