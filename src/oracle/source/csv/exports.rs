//! Tables of tuning and benchmark tools, whose headings say which columns are settings.

use super::error::TableFault;
use super::field::folded;
use super::frame::TableFrame;
use super::hint::hint;
use super::options::CsvOptions;
use super::wanted::Wanted;

/// For Optuna, JMH, scikit-learn, hyperfine, MLflow and Ray Tune: how the headings of settings
/// start, and columns that the tool writes too, in small letters. The first of those holds the entries.
const TOOLS: [(&str, [&str; 2]); 6] = [
    ("params_", ["value", "number"]),
    ("param: ", ["score", "benchmark"]),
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
    let headings: Vec<_> = frame.columns.iter().map(|&at| folded(frame.heading(at))).collect();
    let wrote_it = |(mark, own): &(&str, [&str; 2])| {
        let first = headings.iter().position(|heading| heading.starts_with(mark));
        let places = own.map(|name| headings.iter().position(|heading| heading == name));
        let has_all = own.iter().zip(places).all(|(name, at)| name.is_empty() || at.is_some());
        first.is_some_and(|first| {
            has_all || places.into_iter().flatten().any(|at| at < first && !headings[at].is_empty())
        })
    };
    let mut options = options.clone();
    let is_unsaid = options.axis_columns.is_empty() && options.layout.is_none();
    let Some((mark, [entry, _])) = TOOLS.into_iter().find(wrote_it).filter(|_| is_unsaid) else {
        return Ok(options);
    };
    let settings = headings.iter().filter(|heading| heading.starts_with(mark));
    options.axis_columns = settings.cloned().collect();
    if options.column.is_none() && wanted.measurements.is_empty() {
        if entry.is_empty() || !headings.iter().any(|heading| heading == entry) {
            return Err(TableFault::ambiguous(hint(
                "it has several results; name one with {column}",
            )));
        }
        options.column = Some(entry.into());
    }
    Ok(options)
}
