//! `check` of a whole array in memory, with no layers between the scan and the entries.

use futures::executor::block_on;
use futures::future;

use crate::advice::Refusal;
use crate::check::{Checked, InMemory, scan};
use crate::count::saturate;
use crate::study::check_query;
use crate::study::groups::Groups;
use crate::study::lifecycle::Run;
use crate::study::report::{Concluded, Content};
use crate::study::settings::QueryGiven;
use crate::study::source::{Opened, Reads};
use crate::study::stack::timing::of_cheap_reads;
use crate::study::watch::Update;

impl Run {
    /// Whether the query is `check`, and its budget allows every cell of `source`.
    pub(super) fn checks_all(&self, source: &Opened) -> bool {
        let affords = |budget| budget >= saturate(&source.grid.cells());
        matches!(self.settings.query, QueryGiven::Check)
            && self.settings.options.budget.is_none_or(affords)
    }

    pub(super) fn check_all(
        mut self,
        source: &Opened,
        reads: &Reads,
        array: &InMemory<'_>,
    ) -> Result<Concluded, Refusal> {
        // As with a file, no number of cells calls for a budget.
        self.settings.options.budget = Some(u64::MAX);
        let groups = Groups::new(&source.grid, &self.settings)?;
        let question = &self.questions(&groups, reads, source.round)?[0];
        check_query::admit(source, question, false)?;
        let grid = question.grid_of(&question.subjects[0]);
        let stop = self.stop.take().unwrap_or_else(|| Box::pin(future::pending()));
        let start = std::time::Instant::now();
        let finding = block_on(scan(array, &grid, stop));
        let time = of_cheap_reads(start.elapsed());
        self.watch.tell(Update::Closing);
        let shorten = source.shorten;
        let checked =
            Checked { finding, time, grid, shorten, is_table: false, reused: 0, journal: None };
        Ok(Concluded::new(Content::Check(Box::new(checked)), groups, self.watch.unheard()))
    }
}
