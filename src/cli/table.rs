//! The options that say how to read a CSV table.

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::oracle::{CsvDecimal, CsvLabels, CsvLayout, CsvOptions, CsvSort};

const HEADING: &str = "CSV tables (worked out from the table, unless given)";

const LAYOUTS: &[(&str, CsvLayout)] = &[("long", CsvLayout::Long), ("matrix", CsvLayout::Matrix)];
const DECIMALS: &[(&str, CsvDecimal)] =
    &[("point", CsvDecimal::Point), ("comma", CsvDecimal::Comma)];
const LABELS: &[(&str, CsvLabels)] = &[
    ("both", CsvLabels::Both),
    ("top", CsvLabels::Top),
    ("left", CsvLabels::Left),
    ("none", CsvLabels::None),
];

#[derive(Debug, clap::Args)]
pub(super) struct TableArgs {
    /// Whether the table has a row per cell, or is a matrix of entries
    #[arg(long, value_parser = one_of(LAYOUTS), requires = "file", help_heading = HEADING)]
    layout: Option<CsvLayout>,

    /// The column of a long table that holds the entries [default: the last]
    #[arg(long, value_name = "NAME", requires = "file", help_heading = HEADING)]
    column: Option<String>,

    /// The columns of a long table that are axes; the rest are ignored
    #[arg(long, value_name = "NAMES", value_delimiter = ',', requires = "file", help_heading = HEADING)]
    axis_columns: Vec<String>,

    /// Which edges of the table hold labels and not entries
    #[arg(long, value_name = "EDGES", value_parser = one_of(LABELS), requires = "file", help_heading = HEADING)]
    labels: Option<CsvLabels>,

    /// Order an axis by `number`, by `version`, or as in the `file`, as in python=version
    #[arg(long, value_name = "AXIS=ORDER", value_parser = sort, requires = "file", help_heading = HEADING)]
    sort: Vec<(String, CsvSort)>,

    /// The character between fields, or `tab` or `space`
    #[arg(long, value_name = "CHAR", value_parser = delimiter, requires = "file", help_heading = HEADING)]
    delimiter: Option<char>,

    /// The mark before a number's fraction
    #[arg(long, value_name = "MARK", value_parser = one_of(DECIMALS), requires = "file", help_heading = HEADING)]
    decimal: Option<CsvDecimal>,

    /// How many lines stand above the table
    #[arg(long, value_name = "N", requires = "file", help_heading = HEADING)]
    skip_lines: Option<u32>,
}

impl TableArgs {
    pub(super) fn options(&self) -> CsvOptions {
        let options = CsvOptions::new().axis_columns(&self.axis_columns);
        let options = self.layout.into_iter().fold(options, CsvOptions::layout);
        let options = self.labels.into_iter().fold(options, CsvOptions::labels);
        let options = self.column.iter().fold(options, CsvOptions::column);
        let options = self.delimiter.into_iter().fold(options, CsvOptions::delimiter);
        let options = self.decimal.into_iter().fold(options, CsvOptions::decimal);
        let options = self.skip_lines.into_iter().fold(options, CsvOptions::skip_lines);
        self.sort.iter().fold(options, |options, (axis, order)| options.sort(axis, *order))
    }
}

/// A parser of one of these words.
pub(super) fn one_of<T: Copy + Send + Sync>(
    choices: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|&(word, _)| word)).map(move |given| {
        choices.iter().find(|(word, _)| *word == given).expect("clap admits only these words").1
    })
}

fn sort(text: &str) -> Result<(String, CsvSort), &'static str> {
    match text.rsplit_once('=') {
        Some((axis, "number")) => Ok((axis.into(), CsvSort::Number)),
        Some((axis, "version")) => Ok((axis.into(), CsvSort::Version)),
        Some((axis, "file")) => Ok((axis.into(), CsvSort::File)),
        _ => Err("write AXIS=number, AXIS=version or AXIS=file"),
    }
}

fn delimiter(text: &str) -> Result<char, &'static str> {
    match text {
        "tab" | r"\t" => Ok('\t'),
        "space" => Ok(' '),
        _ => text.parse().map_err(|_| "give one character, `tab` or `space`"),
    }
}
