//! Opening a pool of workers.

use std::sync::Arc;

use super::{options::ProgramOptions, words};
use crate::advice::{Advice, Refusal};
use crate::measurements::Measurements;
use crate::oracle::source::process::reply::Protocol;
use crate::oracle::{Oracle, OracleError, Workers, async_trait};
use crate::study::source::open::{Needs, Opened, Reads};
use crate::text::quoted;
use crate::{Answer, Grid};

pub(super) fn open(
    options: &ProgramOptions,
    line: &str,
    grid: Grid,
    needs: &Needs,
) -> Result<Opened, Refusal> {
    let words = words::split(line, cfg!(windows)).ok_or_else(|| {
        let fault = format!(" {} has an open quote, or ends in a backslash", quoted(line));
        Advice::error("").option("worker").text(fault)
    })?;
    let mut workers = Workers::new(&grid, &words, needs.jobs).map_err(Refusal::new)?.tied();
    if let Some(limit) = needs.timeout {
        workers = workers.timeout(limit);
    }
    if let Some(limit) = options.startup_timeout {
        workers = workers.startup_timeout(limit);
    }
    if let Some(grace) = options.grace {
        workers = workers.grace(grace);
    }
    workers.protocol = Protocol {
        groups: needs.groups.clone(),
        with_unit: needs.reads == Reads::Number { with_unit: true },
        measurements: match &needs.reads {
            Reads::Measurements { names, .. } => Some(names.clone()),
            _ => None,
        },
    };
    let workers = Arc::new(workers);
    let identity = [&["worker".to_owned()], &words[..]].concat();
    let mut opened = Opened::new(grid, Arc::new(Measured(workers.clone())), identity);
    opened.startup_timeout = options.startup_timeout;
    opened.if_silent = Some(
        "no worker has replied yet; if it is not just slow, check that it flushes each reply, \
             on a line of its own",
    );
    opened.warnings = worker_warnings(&words, &opened.grid);
    if needs.timeout.is_some() && options.startup_timeout.is_none() {
        let warning = Advice::warning("").option("timeout");
        let warning = warning.text(" does not cover a worker's first reply: add ");
        opened.warnings.push(warning.option("startup_timeout").text(" to limit that"));
    }
    if options.startup_timeout.is_some() {
        opened.warnings.extend(words::silent_wait(&words, "startup_timeout"));
    }
    if !needs.usage.is_empty() {
        let effect = "`probe.seconds` includes the start of each worker";
        opened.warnings.extend(words::go_between(&words, effect));
    }
    let witness = workers.clone();
    opened.last_words = Some(Arc::new(move |cell| Some(witness.last_words(cell))));
    opened.close = Some(Box::pin(async move { workers.close().await }));
    Ok(opened)
}

/// Signs that a worker's words were written for a shell, or for a command.
fn worker_warnings(words: &[String], grid: &Grid) -> Vec<Advice> {
    const OPERATORS: [&str; 9] = ["|", "||", "&&", ";", "<", ">", ">>", "2>", "2>&1"];
    let mut warnings = Vec::new();
    if let Some(word) = words.iter().find(|word| OPERATORS.contains(&word.as_str())) {
        warnings.push(Advice::warning("").option("worker").text(format!(
            " runs without a shell, so `{word}` is an argument: use `sh -c` for one"
        )));
    }
    let placeholders = grid.axes().iter().map(|axis| format!("{{{}}}", axis.name()));
    for word in placeholders.filter(|placeholder| words.contains(placeholder)) {
        let warning = Advice::warning(format!("{} is not replaced in ", quoted(&word)));
        warnings.push(warning.option("worker").text(": a worker reads each cell from its input"));
    }
    warnings
}

/// Workers whose replies keep their units and names.
struct Measured(Arc<Workers>);

#[async_trait]
impl Oracle for Measured {
    type Entry = Measurements;

    async fn probe(&self, cell: &[u64]) -> Result<Answer<Measurements>, OracleError> {
        self.0.measure(cell).await
    }
}
