//! CSV tables as oracles.
//!
//! The bytes are decoded (`encoding`) and cut into fields (`drawn`, `split`). The table is found
//! among titles and totals (`frame`), and its layout is decided (`layout`). Then `long` or `matrix`
//! reads its entries (`entries`) and orders its labels (`axis`).

mod axis;
mod cells;
mod columns;
mod dates;
mod drawn;
mod encoding;
mod entries;
mod error;
mod exports;
mod field;
mod frame;
mod hint;
mod labels;
mod layout;
mod long;
mod matrix;
mod measured;
mod natural;
mod options;
mod order;
mod sizes;
mod split;
mod totals;
mod wanted;
mod words;

use std::{fs::File, io::Read, path::Path};

use self::cells::TableCells;
pub(crate) use self::encoding::decode_text;
pub use self::error::CsvError;
use self::error::TableFault;
use self::field::folded;
use self::frame::TableFrame;
use self::layout::TablePlan;
pub use self::options::{CsvDecimal, CsvLabels, CsvLayout, CsvOptions, CsvSort};
pub(crate) use self::wanted::Wanted;
use super::signature::{foreign_format, is_npy};
use crate::advice::Advice;
use crate::measurements::Measurements;
use crate::oracle::{Oracle, OracleError, async_trait};
use crate::text::quoted;
use crate::unit::Unit;
use crate::{Answer, Axis, Grid, Value};

/// The most bytes in a table: millions of rows, where a spreadsheet holds one million.
pub(crate) const MAX_TABLE_BYTES: usize = 128 << 20;

/// A table with no more than this share of its cells may have been given the wrong axes.
const SPARSE_SHARE: f64 = 0.5;

/// A CSV table in memory, long or as a matrix. A missing or empty cell is [`Answer::Skip`], and
/// one that says `OOM`, `timeout` or `crash` is [`Answer::Fail`].
///
/// The encoding, the delimiter, the decimal mark, the header and the layout are worked out from
/// the text. Where they cannot be, the error says which of the [`CsvOptions`] settles it.
///
/// ```
/// use monoseek::oracle::{CsvOptions, CsvTable};
/// use monoseek::{Answer, Oracle, Value};
///
/// let text = "batch;seq;latency\n1;128;0,5\n2;128;1\n1;256;1,5\n";
/// let table = CsvTable::from_bytes(text.as_bytes(), &CsvOptions::new())?;
/// assert_eq!(table.grid().shape(), [2, 2]);
/// let probe = |cell| futures::executor::block_on(table.probe(cell));
/// assert_eq!(probe(&[0, 1])?, Answer::Entry(Value::Float(1.5)));
/// assert_eq!(probe(&[1, 1])?, Answer::Skip);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct CsvTable {
    grid: Grid,
    cells: TableCells,
    advice: Vec<Advice>,
    warnings: Vec<String>,
    choices: Vec<String>,
}

impl CsvTable {
    /// Reads a file, or a pipe, of at most 128 MiB.
    pub fn open(path: impl AsRef<Path>, options: &CsvOptions) -> Result<Self, CsvError> {
        let file = File::open(path)?;
        check_size(file.metadata()?.len())?;
        Self::from_bytes(&read_limited(file)?, options)
    }

    /// Reads the bytes of a file.
    pub fn from_bytes(bytes: &[u8], options: &CsvOptions) -> Result<Self, CsvError> {
        Ok(Self::read(bytes, options, &Wanted::default())?)
    }

    pub(crate) fn read(
        bytes: &[u8],
        options: &CsvOptions,
        wanted: &Wanted,
    ) -> Result<Self, TableFault> {
        if let Some(format) = foreign_format(bytes).or(is_npy(bytes).then_some("a .npy array")) {
            return Err(CsvError::NotTable(format!("it is {format}")).into());
        }
        check_size(bytes.len() as u64)?;
        let text = decode_text(bytes).map_err(|error| CsvError::NotTable(error.to_string()))?;
        let (sheet, rows) = split::split(text, options)?;
        let mut advice = Vec::new();
        let frame = TableFrame::find(&sheet, rows, options, &mut advice)?;
        let options = &exports::implied(&frame, options, wanted)?;
        let plan = layout::decide(&frame, options, wanted, &mut advice)?;
        let mut records = match plan {
            TablePlan::Long { header } => long::read(&frame, header, options, wanted, &mut advice)?,
            TablePlan::Matrix(labels) => {
                matrix::read(&frame, labels, options, wanted, &mut advice)?
            }
        };
        check_names(&records.axes, options, wanted, plan)?;
        let grid = Grid::new(std::mem::take(&mut records.axes))?;
        let column = records.chosen_column.take();
        let cells = TableCells::new(&grid, records)?;
        let axes_are_guessed =
            matches!(plan, TablePlan::Long { .. }) && options.axis_columns.is_empty();
        advice.extend(missing_cells(&grid, cells.len(), axes_are_guessed));

        let mut choices = Vec::from_iter(column.map(|name| format!("entries in {name}")));
        if !cells.uniform {
            let mut names = wanted.measurements.clone();
            names.retain(|name| !wanted.defaulted.contains(name));
            names.sort_unstable();
            choices.push(format!("skips by {names:?}"));
        }
        if sheet.had_short_rule && !grid.axes().iter().all(Axis::is_list) {
            choices.push("without a rule".into());
        }
        let warnings = advice.iter().map(Advice::to_string).collect();
        Ok(Self { grid, cells, advice, warnings, choices })
    }

    /// The table's axes, all rising.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// What was assumed in reading the table, to show to whoever made it.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The same as [`Self::warnings`], for a front end to word.
    pub(crate) fn advice(&self) -> &[Advice] {
        &self.advice
    }

    /// What the answers depend on, beyond the bytes and the options. Two readings that agree in
    /// this give the same answer for the same labels, so they may share a journal.
    pub(crate) fn choices(&self) -> &[String] {
        &self.choices
    }

    /// Every cell that has a number or a verdict, in order.
    pub(crate) fn entries(
        &self,
    ) -> impl ExactSizeIterator<Item = (impl Iterator<Item = u64>, Value)> {
        self.cells.values()
    }

    /// Every cell that is no skip, in order, with its answer.
    pub(crate) fn rows(&self) -> impl Iterator<Item = (Vec<u64>, Answer<Measurements>)> {
        self.cells.cells().zip(self.cells.answers())
    }

    /// If some cells are skips, all the others, in order.
    pub(crate) fn cells_among_gaps(&self) -> Option<Vec<Vec<u64>>> {
        (self.grid.cells() > self.cells.len().into()).then(|| self.cells.cells().collect())
    }

    /// All that the table gives for a cell.
    pub(crate) fn answer(&self, cell: &[u64]) -> Result<Answer<Measurements>, OracleError> {
        self.grid.check_cell(cell)?;
        Ok(self.cells.get(cell))
    }

    /// The units that a measurement is given in, or with no name those of the entries.
    pub(crate) fn units(&self, name: Option<&str>) -> &[Unit] {
        self.cells.units(name)
    }
}

/// Refuses a name that should be that of an axis, and is not.
fn check_names(
    axes: &[Axis],
    options: &CsvOptions,
    wanted: &Wanted,
    plan: TablePlan,
) -> Result<(), TableFault> {
    let find = |name: &str| axes.iter().find(|axis| folded(axis.name()) == folded(name));
    let is_labelled = |name| find(name).is_some_and(Axis::is_list);
    if let Some((name, _)) = options.sorts.iter().find(|(name, _)| !is_labelled(name)) {
        let reason = format!(" names {}, which is no labelled axis", quoted(name));
        return Err(TableFault::option(Advice::error("").option("sort").text(reason)));
    }
    let mut names = wanted.measurements.iter().chain(&wanted.groups);
    match names.find(|name| find(name).is_none()).filter(|_| matches!(plan, TablePlan::Matrix(_))) {
        None => Ok(()),
        Some(name) => Err(TableFault::option(hint::error(
            format!("it is read as a matrix, which has no column or axis named {}", quoted(name)),
            "; see {layout}",
        ))),
    }
}

/// A mistyped label or a wrong layout shows as cells with no entry.
fn missing_cells(grid: &Grid, present: usize, axes_are_guessed: bool) -> Option<Advice> {
    let cells: f64 = grid.shape().iter().map(|&len| len as f64).product();
    let axes = grid.axes().iter().map(|axis| format!("{} {}", axis.len(), quoted(axis.name())));
    let axes = axes.collect::<Vec<_>>().join(" × ");
    let doubtful = axes_are_guessed && present as f64 <= SPARSE_SHARE * cells;
    let way_on =
        if doubtful { "; if the axes are wrong, see {axis_columns} and {layout}" } else { "" };
    let found =
        format!("the table has entries for {present} of {axes} cells, and the rest are skips");
    ((present as f64) < cells).then(|| hint::warning(found, way_on))
}

pub(crate) fn too_large() -> CsvError {
    CsvError::TooLarge(format!("{} MiB", MAX_TABLE_BYTES >> 20))
}

pub(crate) fn check_size(bytes: u64) -> Result<(), CsvError> {
    if bytes > MAX_TABLE_BYTES as u64 { Err(too_large()) } else { Ok(()) }
}

/// Stops just past the limit, since a pipe may never end.
pub(crate) fn read_limited(reader: impl Read) -> Result<Vec<u8>, CsvError> {
    let mut bytes = Vec::new();
    reader.take(MAX_TABLE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

#[async_trait]
impl Oracle for CsvTable {
    type Entry = Value;

    async fn probe(&self, cell: &[u64]) -> Result<Answer<Value>, OracleError> {
        Ok(match self.answer(cell)? {
            Answer::Entry(measured) => {
                measured.quantity(None).map_or(Answer::Skip, |entry| entry.counted().value.into())
            }
            Answer::Fail(cause) => Answer::Fail(cause),
            Answer::Skip => Answer::Skip,
        })
    }
}
