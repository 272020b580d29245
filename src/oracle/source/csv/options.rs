//! What settles the reading of an ambiguous table.

/// How a table holds its cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CsvLayout {
    /// A row per cell, with a column per axis and one for the entry.
    Long,
    /// Rows along one axis and columns along another.
    Matrix,
}

/// Which edges of a table hold names or labels, and not entries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CsvLabels {
    /// The first row and the first column.
    Both,
    /// The first row.
    Top,
    /// The first column.
    Left,
    /// Neither.
    None,
}

/// The mark before a number's fraction. The other one may group thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CsvDecimal {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// How the labels of an axis are ordered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CsvSort {
    /// As numbers: 3.10 equals 3.1, and comes before 3.9.
    Number,
    /// As versions: 3.1, 3.9, 3.10.
    Version,
    /// As they first appear, and exactly as they are spelled.
    File,
}

/// How to read a table. Whatever is not set is worked out from the table.
///
/// ```
/// use monoseek::oracle::{CsvOptions, CsvSort, CsvTable};
///
/// let options = CsvOptions::new().column("seconds").sort("python", CsvSort::Version);
/// let table = CsvTable::from_bytes(b"seconds,python\n7,3.10\n5,3.9\n", &options)?;
/// assert_eq!(table.grid().axes()[0].text(0), "3.9");
/// # Ok::<(), monoseek::oracle::CsvError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CsvOptions {
    pub(crate) layout: Option<CsvLayout>,
    pub(crate) labels: Option<CsvLabels>,
    pub(crate) column: Option<String>,
    pub(crate) axis_columns: Vec<String>,
    pub(crate) delimiter: Option<char>,
    pub(crate) decimal: Option<CsvDecimal>,
    pub(crate) skip_lines: Option<u32>,
    pub(crate) sorts: Vec<(String, CsvSort)>,
}

impl CsvOptions {
    /// Nothing set.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the layout.
    #[must_use]
    pub fn layout(self, layout: CsvLayout) -> Self {
        Self { layout: Some(layout), ..self }
    }

    /// Says where the labels are. With no layout and no column, the table is then a matrix.
    #[must_use]
    pub fn labels(self, labels: CsvLabels) -> Self {
        Self { labels: Some(labels), ..self }
    }

    /// Names the column of a long table that holds the entries. The default is the last.
    #[must_use]
    pub fn column(self, name: impl Into<String>) -> Self {
        Self { column: Some(name.into()), ..self }
    }

    /// Names the columns of a long table that are axes, in order. The rest are ignored.
    #[must_use]
    pub fn axis_columns(self, names: impl IntoIterator<Item: Into<String>>) -> Self {
        Self { axis_columns: names.into_iter().map(Into::into).collect(), ..self }
    }

    /// Sets the ASCII character between fields. A space stands for any run of white space.
    #[must_use]
    pub fn delimiter(self, delimiter: char) -> Self {
        Self { delimiter: Some(delimiter), ..self }
    }

    /// Sets the decimal mark.
    #[must_use]
    pub fn decimal(self, decimal: CsvDecimal) -> Self {
        Self { decimal: Some(decimal), ..self }
    }

    /// Says that the table starts after exactly this many lines.
    #[must_use]
    pub fn skip_lines(self, lines: u32) -> Self {
        Self { skip_lines: Some(lines), ..self }
    }

    /// Sets the order of one axis.
    #[must_use]
    pub fn sort(mut self, axis: impl Into<String>, sort: CsvSort) -> Self {
        self.sorts.push((axis.into(), sort));
        self
    }

    /// The name of the first option that is set.
    pub(crate) fn first_given(&self) -> Option<&'static str> {
        let options = [
            ("layout", self.layout.is_some()),
            ("column", self.column.is_some()),
            ("axis_columns", !self.axis_columns.is_empty()),
            ("labels", self.labels.is_some()),
            ("sort", !self.sorts.is_empty()),
            ("delimiter", self.delimiter.is_some()),
            ("decimal", self.decimal.is_some()),
            ("skip_lines", self.skip_lines.is_some()),
        ];
        options.into_iter().find_map(|(name, given)| given.then_some(name))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A journal knows a table by this text, so a change to it would orphan every such journal.
    #[test]
    fn the_debug_text_never_changes() {
        assert_eq!(
            format!("{:?}", CsvOptions::new()),
            "CsvOptions { layout: None, labels: None, column: None, axis_columns: [], \
             delimiter: None, decimal: None, skip_lines: None, sorts: [] }"
        );
        let options = CsvOptions::new().layout(CsvLayout::Long).labels(CsvLabels::Top).column("v");
        let options = options.axis_columns(["a", "b"]).delimiter('\t').decimal(CsvDecimal::Comma);
        assert_eq!(
            format!("{:?}", options.skip_lines(2).sort("a", CsvSort::Version)),
            "CsvOptions { layout: Some(Long), labels: Some(Top), column: Some(\"v\"), \
             axis_columns: [\"a\", \"b\"], delimiter: Some('\\t'), decimal: Some(Comma), \
             skip_lines: Some(2), sorts: [(\"a\", Version)] }"
        );
        let others = (
            CsvLayout::Matrix,
            [CsvLabels::Both, CsvLabels::Left, CsvLabels::None],
            CsvDecimal::Point,
            [CsvSort::Number, CsvSort::File],
        );
        assert_eq!(format!("{others:?}"), "(Matrix, [Both, Left, None], Point, [Number, File])");
    }
}
