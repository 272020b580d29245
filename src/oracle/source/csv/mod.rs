//! CSV tables as oracles.

mod encoding;
mod entries;
mod error;
mod field;
mod frame;
mod labels;
mod layout;
mod long;
mod matrix;
mod options;
mod order;
mod split;

use std::{fs::File, io::Read, path::Path};

pub(crate) use self::encoding::decode_text;
use self::entries::{Cells, Entries};
pub use self::error::CsvError;
use self::field::folded;
use self::frame::Frame;
use self::layout::Plan;
pub use self::options::{CsvDecimal, CsvLabels, CsvLayout, CsvOptions, CsvSort};
use super::signature::{foreign_format, is_npy};
use crate::oracle::{Oracle, OracleError, async_trait};
use crate::text::quoted;
use crate::{Answer, Axis, Grid, Value};

/// The most bytes in a table: millions of rows, where a spreadsheet holds one million.
pub(crate) const MAX_TABLE_BYTES: usize = 128 << 20;

/// A table with no more than this share of its cells may have been given the wrong axes.
const SPARSE_SHARE: f64 = 0.5;

/// What reading either layout gives.
struct Parts {
    axes: Vec<Axis>,
    /// For each axis, the index of every entry.
    indexes: Vec<Vec<u32>>,
    entries: Entries,
}

/// A CSV table in memory, long or as a matrix. A missing or empty cell is [`Answer::Skip`].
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
    cells: Cells,
    warnings: Vec<String>,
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
        if let Some(format) = foreign_format(bytes).or(is_npy(bytes).then_some("a .npy array")) {
            return Err(CsvError::NotTable(format!("it is {format}")));
        }
        check_size(bytes.len() as u64)?;
        let text = decode_text(bytes).map_err(|error| CsvError::NotTable(error.to_string()))?;
        let (sheet, rows) = split::split(text, options)?;
        let mut warnings = Vec::new();
        let frame = Frame::find(&sheet, rows, options, &mut warnings)?;
        let plan = layout::decide(&frame, options, &mut warnings)?;
        let Parts { axes, indexes, entries } = match plan {
            Plan::Long { header } => long::read(&frame, header, options, &mut warnings)?,
            Plan::Matrix(labels) => matrix::read(&frame, labels, options, &mut warnings)?,
        };
        let has_labels =
            |name| axes.iter().any(|a| a.is_list() && folded(a.name()) == folded(name));
        if let Some((name, _)) = options.sorts.iter().find(|(name, _)| !has_labels(name)) {
            let name = quoted(name);
            return Err(CsvError::Option(format!(
                "--sort names {name}, which is no labelled axis"
            )));
        }
        let grid = Grid::new(axes)?;
        let cells = Cells::new(&grid, indexes, entries)?;
        warnings.extend(missing_cells(&grid, cells.iter().len(), plan));
        Ok(Self { grid, cells, warnings })
    }

    /// The table's axes, all rising.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// What was assumed in reading the table, to show to whoever made it.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Every cell that has an entry, in order.
    pub(crate) fn entries(
        &self,
    ) -> impl ExactSizeIterator<Item = (impl Iterator<Item = u64>, Value)> {
        self.cells.iter()
    }
}

/// A mistyped label or a wrong layout shows as cells with no entry.
fn missing_cells(grid: &Grid, present: usize, plan: Plan) -> Option<String> {
    let cells: f64 = grid.shape().iter().map(|&len| len as f64).product();
    let axes = grid.axes().iter().map(|axis| format!("{} {}", axis.len(), quoted(axis.name())));
    let axes = axes.collect::<Vec<_>>().join(" × ");
    let doubtful = matches!(plan, Plan::Long { .. }) && present as f64 <= SPARSE_SHARE * cells;
    let hint =
        if doubtful { "; if the axes are wrong, see --axis-columns and --layout" } else { "" };
    ((present as f64) < cells).then(|| {
        format!("the table has entries for {present} of {axes} cells, and the rest are skips{hint}")
    })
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
        super::check_cell(&self.grid, cell)?;
        Ok(self.cells.get(cell).map_or(Answer::Skip, Answer::Entry))
    }
}
