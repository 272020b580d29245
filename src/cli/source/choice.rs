//! Choosing among the sources, and `--expr`.

use std::sync::Arc;

use super::file::FileArgs;
use super::process::ProcessArgs;
use super::url::UrlArgs;
use super::{Needs, Source};
use crate::cli::UsageError;
use crate::cli::args::AxesArgs;
use crate::{Formula, Grid};

const SOURCES: &str = "-- PROGRAM ARGS…, --worker, --url, --file or --expr";

#[derive(Debug, clap::Args)]
pub(in crate::cli) struct SourceArgs {
    /// A formula of the axis names, with + - * / ^, comparisons, and min max abs sqrt exp ln log2
    /// log10 floor ceil
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    expr: Option<String>,
    #[command(flatten)]
    file: FileArgs,
    #[command(flatten)]
    process: ProcessArgs,
    #[command(flatten)]
    url: UrlArgs,
}

impl SourceArgs {
    pub(in crate::cli) fn is_file(&self) -> bool {
        self.file.given() > 0
    }

    pub(in crate::cli) fn is_program(&self) -> bool {
        self.process.given() > 0
    }

    /// Opens the source. No probe is made.
    pub(in crate::cli) async fn open(
        &self,
        axes: &AxesArgs,
        needs: Needs,
    ) -> Result<Source, UsageError> {
        let others = self.file.given() + self.process.given() + self.url.given();
        match others + usize::from(self.expr.is_some()) {
            0 => return Err(UsageError(format!("there is no source; give one of {SOURCES}"))),
            1 => {}
            n => {
                return Err(UsageError(format!(
                    "there are {n} sources; give only one of {SOURCES}"
                )));
            }
        }
        self.process.check()?;
        if self.is_file() {
            if !axes.axis.is_empty() {
                return Err(UsageError("a file brings its own axes; leave out --axis".into()));
            }
            return self.file.open(&self.url, needs).await;
        }
        let grid = axes.grid()?;
        // A misspelt name is refused before anything is started.
        axes.directed(&grid)?;
        let warnings = axes.warnings(&grid);
        let mut source = match &self.expr {
            Some(text) => formula(text, grid, needs),
            None if self.is_program() => self.process.open(grid, needs).await,
            None => self.url.open(grid, needs).await,
        }?;
        source.warnings.extend(warnings);
        Ok(source)
    }
}

fn formula(text: &str, grid: Grid, needs: Needs) -> Result<Source, UsageError> {
    let formula =
        Formula::parse(text, &grid).map_err(|error| UsageError(format!("--expr: {error}")))?;
    if !needs.numbers && !formula.gives_verdicts() {
        return Err(UsageError(
            "the formula gives numbers; say which of them pass, with --at-least X or --at-most X"
                .into(),
        ));
    }
    let unused = grid.axes().iter().enumerate().filter(|&(k, _)| !formula.uses(k));
    let warnings =
        unused.map(|(_, axis)| format!("the formula does not use the axis {}", axis.name()));
    let warnings = warnings.collect();
    let mut source = Source::new(grid, Arc::new(formula), vec!["expr".into(), text.into()]);
    source.warnings = warnings;
    Ok(source)
}
