//! Tables of tuning and benchmark tools, whose headings say which columns are settings.

use super::error::TableFault;
use super::frame::TableFrame;
use super::hint::hint;
use super::options::CsvOptions;
use super::wanted::Wanted;

/// For Optuna, JMH, scikit-learn, hyperfine, MLflow and Ray Tune: how the headings of settings
/// start, and columns that the tool writes before them. The first of those holds the entries.
const TOOLS: [(&str, [&str; 2]); 6] = [
    ("params_", ["value", "number"]),
    ("Param: ", ["Score", "Benchmark"]),
    ("param_", ["mean_test_score", "mean_fit_time"]),
    ("parameter_", ["mean", "command"]),
    ("params.", ["", "run_id"]),
    ("config/", ["", "trial_id"]),
];

/// `options`, with the axes and the entries that the table's tool implies where they are not given.
pub(super) fn implied(
    frame: &TableFrame,
    options: &CsvOptions,
    wanted: &Wanted,
) -> Result<CsvOptions, TableFault> {
    let headings: Vec<_> = frame.columns.iter().map(|&column| frame.heading(column)).collect();
    let wrote_it = |(mark, own): &(&str, [&str; 2])| {
        let first = headings.iter().position(|heading| heading.starts_with(mark)).unwrap_or(0);
        headings[..first].iter().any(|heading| !heading.is_empty() && own.contains(heading))
    };
    let mut options = options.clone();
    let is_unsaid = options.axis_columns.is_empty() && options.layout.is_none();
    let Some((mark, [entry, _])) = TOOLS.into_iter().find(wrote_it).filter(|_| is_unsaid) else {
        return Ok(options);
    };
    let settings = headings.iter().filter(|heading| heading.starts_with(mark));
    options.axis_columns = settings.map(|&heading| heading.into()).collect();
    if options.column.is_none() && wanted.measurements.is_empty() {
        if entry.is_empty() || !headings.contains(&entry) {
            return Err(TableFault::ambiguous(hint(
                "it has several results; name one with {column}",
            )));
        }
        options.column = Some(entry.into());
    }
    Ok(options)
}
