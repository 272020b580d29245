//! Opening a command that runs once for each probe.

use std::sync::Arc;

use super::{options::ProgramOptions, reading, statuses::Statuses, words};
use crate::advice::Refusal;
use crate::measurements::Measurements;
use crate::oracle::source::reading::scanner::Reading;
use crate::oracle::usage::SECONDS;
use crate::oracle::{Command, Oracle, OracleError, async_trait};
use crate::study::source::open::{Needs, Opened, Reads};
use crate::{Answer, Grid};

pub(super) fn open(options: &ProgramOptions, grid: Grid, needs: &Needs) -> Result<Opened, Refusal> {
    let words = &options.command;
    let mut command = Command::new(&grid, words).map_err(Refusal::new)?.tied();
    let mut warnings = words::check_dollars(words, &grid)?;
    command.answering.reading = reading::choose(&options.pick, needs)?;
    command.answering.picks_stderr = options.pick_stderr;
    command.answering.status_is_verdict =
        matches!(needs.reads, Reads::Measurements { verdict: true, .. })
            && !matches!(command.answering.reading, Reading::Verdict(_));
    // A slip in such a name is then named as one.
    command.answering.owes_nothing = options.pick.is_empty()
        && matches!(&needs.reads, Reads::Measurements { names, .. } if names.iter().all(|name| name.starts_with("probe.")));
    if let Some(name) = needs.usage.iter().find(|name| *name != SECONDS) {
        warnings.extend(words::go_between(words, &format!("`{name}` is that of the client alone")));
    }
    if let Some(limit) = needs.timeout {
        command = command.timeout(limit);
        warnings.extend(words::silent_wait(words, "timeout"));
    }
    if let Some(grace) = options.grace {
        command = command.grace(grace);
    }
    let unused = grid.axes().iter().enumerate().filter(|&(k, _)| !command.uses(k));
    warnings.extend(words::unused_axes(words, unused.map(|(_, axis)| axis.name()).collect()));

    let identity = [
        &["command".to_owned(), reading::identity(&command.answering.reading, options)],
        &words[..],
    ]
    .concat();
    let statuses = Statuses::new(words, &grid, &command.answering.reading, &needs.notices);
    let watched = Arc::new(Watched { command, statuses });
    let (witness, reviewer) = (watched.clone(), watched.clone());
    Ok(Opened {
        warnings,
        last_words: Some(Arc::new(move |cell| Some(witness.command.last_words(cell)))),
        review: Some(Arc::new(move |reviewed| reviewer.statuses.review(reviewed))),
        close: Some(Box::pin({
            let watched = watched.clone();
            async move { watched.command.close().await }
        })),
        ..Opened::new(grid, watched, identity)
    })
}

/// A command whose every exit is looked at.
struct Watched {
    command: Command,
    statuses: Statuses,
}

#[async_trait]
impl Oracle for Watched {
    type Entry = Measurements;

    async fn probe(&self, cell: &[u64]) -> Result<Answer<Measurements>, OracleError> {
        let ran = self.command.run(cell).await;
        self.statuses.note(cell, &ran);
        ran.answer
    }
}
