//! Opening a program: a command for each probe, long-lived workers, or a person who is asked.

pub(crate) mod ask;
mod command;
mod options;
mod reading;
mod statuses;
mod words;
mod workers;

pub(crate) use options::ProgramOptions;

use super::open::{Needs, Opened};
use crate::Grid;
use crate::advice::{Advice, Refusal};
use crate::oracle::source::process::sys;

/// Three pipes, and a handle to wait on.
const FILES_PER_CHILD: u64 = 4;
/// For the runtime, the journal, the outputs, and the child that is being started.
const SPARE_FILES: u64 = 32;

impl ProgramOptions {
    /// Checks the program, and starts nothing. The thread that probes must outlive the children.
    pub(crate) fn open(&self, grid: Grid, needs: &Needs) -> Result<Opened, Refusal> {
        self.check()?;
        make_room(&grid, needs.jobs)?;
        let opened = match &self.worker {
            Some(line) => workers::open(self, line, grid, needs)?,
            None => command::open(self, grid, needs)?,
        };
        Ok(Opened { costly: true, is_program: true, ..opened })
    }
}

/// Makes sure that the search cannot run out of open files halfway.
fn make_room(grid: &Grid, jobs: usize) -> Result<(), Refusal> {
    let cells = grid.shape().iter().fold(1, |cells: u64, &len| cells.saturating_mul(len));
    let wanted = cells.min(jobs as u64).saturating_mul(FILES_PER_CHILD).saturating_add(SPARE_FILES);
    let allowed = sys::allow_open_files(wanted);
    if allowed < wanted {
        let most = allowed.saturating_sub(SPARE_FILES) / FILES_PER_CHILD;
        let cause = Advice::error("").setting("jobs", jobs).text(format!(
            " needs {wanted} open files, and the limit is {allowed}: raise it with `ulimit -n`, or use "
        ));
        return Err(cause.setting("jobs", most).into());
    }
    Ok(())
}
