//! `plan`: what a search could cost.

use super::args::RunArgs;
use super::report::{csv, json, words};
use super::terminal::{self, Remark};
use super::{UsageError, exit};

pub(super) async fn run(args: &RunArgs) -> Result<u8, UsageError> {
    let grid = if args.source.is_file() {
        let mut source = args.source.open(&args.axes, args.stack.needs(true, 1)).await?;
        source.shut().await;
        source.grid
    } else {
        args.axes.grid()?
    };
    let grid = args.axes.directed(&grid)?;
    for warning in args.axes.warnings(&grid) {
        Remark::Warning(warning).say(args.output.quiet);
    }
    let plan = crate::plan(&grid, &args.search.options());
    let (cells, worst_case) = (plan.cells().to_string(), plan.worst_case().to_string());

    let text = if args.output.json {
        let status = json::string("complete");
        let fields = [
            ("status", status),
            ("probes", "0".into()),
            ("cells", cells),
            ("worst_case", worst_case),
        ];
        json::object(fields) + "\n"
    } else if args.output.csv {
        csv::table([vec!["cells".into(), "worst_case".into()], vec![cells, worst_case]])
    } else {
        let mut text = format!("at most {}", words::counted(worst_case, "probe"));
        if !grid.is_open() {
            text += &format!(", where a full sweep takes {}", words::grouped(cells));
        }
        for axis in grid.axes() {
            text += &format!("\n  {}", words::axis_summary(axis));
        }
        text + "\nThis is the worst case for one job, without skips, repeats or retries.\n"
    };
    terminal::print(&text)?;
    Ok(exit::ANSWERED)
}
