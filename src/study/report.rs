//! The result of a study, in the user's own values.

use std::sync::{Arc, OnceLock};
use std::{collections::HashMap, fmt, time::Duration};

use serde::{Serialize, Serializer};

use super::groups::Groups;
use super::stack::timing::CellTimes;
use super::typed::Decode;
use crate::advice::Advice;
use crate::check::Checked;
use crate::engine::{Findings, Seen};
use crate::engines::array::Details;
use crate::measurements::Measurements;
use crate::oracle::OracleError;
use crate::report::Planned;
use crate::report::{Group, Moved, Results, Style, json};
use crate::{Answer, Count, Counts, Status, Value};

#[derive(Serialize)]
#[serde(untagged)]
pub(super) enum Content {
    Search(Results),
    Check(Box<Checked>),
    Plan(Planned),
}

/// What a run ends with.
pub(super) struct Concluded {
    pub(super) content: Content,
    pub(super) groups: Arc<Groups>,
    /// Advice that came up on the way, with no observer to hear it.
    pub(super) unheard: Vec<Advice>,
    /// After a fast search of an array, `content` lists only the probes that the answer names. The
    /// content with all of them is built on first use.
    pub(super) details: Option<(Arc<Details>, OnceLock<Content>)>,
    pub(super) times: Arc<CellTimes>,
}

impl Concluded {
    pub(super) fn new(content: Content, groups: Arc<Groups>, unheard: Vec<Advice>) -> Self {
        Self { content, groups, unheard, details: None, times: Arc::default() }
    }

    /// The results of a search, with every answer and both edges.
    fn in_full(&self) -> Option<&Results> {
        let Content::Search(results) = &self.content else { return None };
        let Some((details, full)) = &self.details else { return Some(results) };
        let full = full.get_or_init(|| {
            let mut results = results.clone();
            let group = &mut results.groups[0];
            match details.complete(&group.findings) {
                Ok(findings) => group.findings = findings,
                Err(error) => {
                    group.findings.passing_edge.clear();
                    group.findings.failing_edge.clear();
                    group.error = Some((vec![0; self.groups.source.axes().len()], error));
                }
            }
            Content::Search(results)
        });
        if let Content::Search(results) = full { Some(results) } else { None }
    }

    /// The content in full if that has been built, since building it can fail.
    fn latest(&self) -> &Content {
        self.details.as_ref().and_then(|(_, full)| full.get()).unwrap_or(&self.content)
    }
}

/// A cell of a [`Report`], and what the source gave there.
#[derive(Clone, Debug)]
pub struct Cell<P> {
    /// The value of each axis, as the function got them.
    pub at: P,
    seen: Seen,
    time: Option<Duration>,
}

/// Times are left out, since they differ from run to run.
impl<P: PartialEq> PartialEq for Cell<P> {
    fn eq(&self, other: &Self) -> bool {
        self.at == other.at && self.seen == other.seen
    }
}

impl<P> Cell<P> {
    /// One index for each axis that was searched, counted from 0.
    pub fn index(&self) -> &[u64] {
        self.seen.index()
    }

    /// The number or the verdict, if the source gave just one. A `Duration` is in seconds.
    pub fn entry(&self) -> Option<Value> {
        self.seen.entry()?.entry()
    }

    /// The measurement of this name.
    pub fn value(&self, name: &str) -> Option<f64> {
        self.seen.entry()?.get(name).map(Value::to_f64)
    }

    /// All that the source gave.
    pub fn answer(&self) -> &Answer<Measurements> {
        self.seen.answer()
    }

    /// How long its probe took, with any repeats. The entries of a file, an array or a formula have
    /// no time, and nor has an answer that a journal holds without one.
    pub fn time(&self) -> Option<Duration> {
        self.time
    }
}

/// The result of a [`Study`](super::Study) whose function takes a `P`.
///
/// `Display` gives the command line's text, and `Serialize` its JSON. Read [`advice`](Self::advice)
/// too: it holds every reason to doubt the answer.
///
/// With groups, each has a report of its own in [`groups`](Self::groups), and the methods that give
/// cells give none for the whole.
///
/// ```
/// use monoseek::study::{Study, axis};
///
/// let report = Study::new(axis("n", 1..=1000u32)).at_most(5000).run(|n| n * n)?;
/// assert_eq!(report.passing_edge()[0].at, 70);
/// assert_eq!(report.counts().and_then(|counts| counts.passing.to_u128()), Some(70));
/// assert_eq!(serde_json::to_value(&report)?["status"], "complete");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Report<P = Vec<u64>> {
    pub(super) concluded: Arc<Concluded>,
    pub(super) decode: Decode<P>,
}

impl<P> Report<P> {
    /// Why the study stopped. With groups, it is the gravest reason that any of them has.
    pub fn status(&self) -> Status {
        match self.concluded.latest() {
            Content::Search(results) => results.status(),
            Content::Check(checked) => checked.status(),
            Content::Plan(_) => Status::Complete,
        }
    }

    /// Whether the search is complete and its answer is no: nothing passes, or the value is absent.
    pub fn is_no(&self) -> bool {
        self.results().is_some_and(Results::is_no)
    }

    /// How the answer compares with that of the earlier run, if both have one. That is proven only
    /// if both are complete, which the text and the JSON say.
    pub fn moved(&self) -> Option<Moved> {
        self.results()?.change()?.moved
    }

    /// Whether the answer is worse by more than `fail_if_worse` allows, as without that it never
    /// is. `None` if one of the two answers is too partial to tell.
    pub fn is_worse(&self) -> Option<bool> {
        self.results().and_then(Results::change).map_or(Some(false), |change| change.failed)
    }

    /// How many evaluations this run started.
    pub fn probes(&self) -> u64 {
        match &self.concluded.content {
            Content::Search(results) => results.probes,
            Content::Check(checked) => checked.probes(),
            Content::Plan(_) => 0,
        }
    }

    /// The sum of the times of this run's probes. Reads of a file, an array or a formula count in
    /// whole seconds.
    pub fn time(&self) -> Duration {
        match &self.concluded.content {
            Content::Search(results) => results.time,
            Content::Check(checked) => checked.time,
            Content::Plan(_) => Duration::ZERO,
        }
    }

    /// Why the study stopped, the reasons to doubt its answer, and the way on.
    pub fn advice(&self) -> Vec<Advice> {
        let own = match self.concluded.latest() {
            Content::Search(results) => results.advice(),
            Content::Check(checked) => checked.advice(),
            Content::Plan(_) => Vec::new(),
        };
        [self.concluded.unheard.clone(), own].concat()
    }

    /// The passing cells that no other pass implies, sorted by index. Limits that oppose each other
    /// leave a band, which has no such edge: see [`verdict`](Self::verdict).
    pub fn passing_edge(&self) -> Vec<Cell<P>> {
        self.cells(|findings| &findings.passing_edge)
    }

    /// The failing cells that no other fail implies, sorted by index.
    pub fn failing_edge(&self) -> Vec<Cell<P>> {
        self.cells(|findings| &findings.failing_edge)
    }

    /// With a confidence, the likeliest passing edge. The edges themselves hold only what is sure.
    pub fn estimate(&self) -> Vec<Cell<P>> {
        self.typed(self.only_group(), |findings| {
            findings.noise.as_ref().map_or(&[], |noise| &noise.estimate)
        })
    }

    /// Every answer, in order of arrival.
    pub fn answers(&self) -> Vec<Cell<P>> {
        self.cells(|findings| &findings.answers)
    }

    /// Whether the cell at these indexes passes, by probe or by inference, if that is known.
    pub fn verdict(&self, index: &[u64]) -> Option<bool> {
        let findings = &self.only_group()?.findings;
        findings.question.grid.contains(index).then(|| findings.verdicts.verdict(index))?
    }

    /// How many cells pass and fail.
    pub fn counts(&self) -> Option<Counts> {
        Some(self.only_group()?.findings.verdicts.counts())
    }

    /// The best passing cell that was found. It is the optimum if the search is complete.
    pub fn best(&self) -> Option<Cell<P>> {
        self.cell(|findings| &findings.solution.optimum().best)
    }

    /// The cost of [`best`](Self::best). That of `maximize` is its objective, negated.
    pub fn cost(&self) -> Option<f64> {
        self.only_group()?.findings.solution.optimum().cost.map(Value::to_f64)
    }

    /// A cost that no passing cell is below.
    pub fn lower_bound(&self) -> Option<f64> {
        self.only_group()?.findings.solution.optimum().lower_bound.map(Value::to_f64)
    }

    /// For `pareto`, the front, from the best cell on the first objective to that on the second.
    pub fn front(&self) -> Vec<Cell<P>> {
        self.cells(|findings| &findings.solution.front().cells)
    }

    /// The least share within which the probes prove the [`front`](Self::front) on both objectives,
    /// if these are monotone. It is 0 for an exact front, and `None` if they prove no bound.
    pub fn gap(&self) -> Option<f64> {
        self.only_group()?.findings.solution.front().gap
    }

    /// Of the cells that failed, the nearest to passing.
    pub fn closest(&self) -> Option<Cell<P>> {
        self.cell(|findings| &findings.closest)
    }

    /// For `find`, a cell that holds the value.
    pub fn matched(&self) -> Option<Cell<P>> {
        self.cell(|findings| &findings.solution.lookup().matched)
    }

    /// For `find` with no match, the greatest entry below the value.
    pub fn below(&self) -> Option<Cell<P>> {
        self.cell(|findings| &findings.solution.lookup().below)
    }

    /// For `find` with no match, the least entry above the value.
    pub fn above(&self) -> Option<Cell<P>> {
        self.cell(|findings| &findings.solution.lookup().above)
    }

    /// For a plan, the most probes that the search could take, if anything bounds them.
    pub fn worst_case(&self) -> Option<&Count> {
        match &self.concluded.content {
            Content::Plan(planned) => planned.worst_case(),
            _ => None,
        }
    }

    /// The report of each group, in the order of their values.
    pub fn groups(&self) -> Vec<Self> {
        let Some(results) = self.results().filter(|results| results.each.is_some()) else {
            return Vec::new();
        };
        let alone = |group: &Group| {
            let (groups, probes) = (vec![group.clone()], group.findings.probes);
            let (each, journal) = (results.each.clone(), results.journal.clone());
            let (unsaved, time) = (results.unsaved.clone(), group.time);
            let content = Content::Search(Results {
                groups,
                probes,
                time,
                each,
                journal,
                unsaved,
                ..*results
            });
            let groups = self.concluded.groups.clone();
            let times = self.concluded.times.clone();
            let concluded =
                Arc::new(Concluded { times, ..Concluded::new(content, groups, Vec::new()) });
            Self { concluded, decode: self.decode.clone() }
        };
        results.groups.iter().map(alone).collect()
    }

    /// The result for a reader: first the answer, and then what it took.
    #[doc(hidden)]
    pub fn to_text(&self, style: &Style<'_>) -> String {
        match &self.concluded.content {
            Content::Search(results) => results.text(style),
            Content::Check(checked) => checked.text(style),
            Content::Plan(planned) => planned.text(),
        }
    }

    /// The last line of the text, which says what the search took, if its answers were journalled.
    #[doc(hidden)]
    pub fn journalled_effort(&self) -> Option<String> {
        self.results().filter(|results| results.journal.is_some()).map(Results::effort)
    }

    /// One line of JSON.
    pub fn to_json(&self) -> String {
        json::line(self)
    }

    /// A CSV table. A check has none.
    pub fn to_csv(&self) -> Option<String> {
        match &self.concluded.content {
            Content::Search(results) => Some(results.csv()),
            Content::Check(_) => None,
            Content::Plan(planned) => Some(planned.csv()),
        }
    }

    /// A picture of a search, also of a partial one. A check or a plan has none.
    #[cfg(feature = "plot")]
    pub fn to_svg(&self) -> Option<String> {
        self.concluded.in_full().map(Results::svg)
    }

    /// The failure of the source or the journal that ended the run.
    pub(super) fn failure(&self) -> Option<&OracleError> {
        if let Content::Check(checked) = &self.concluded.content {
            return checked.error();
        }
        let results = self.results()?;
        let mut errors = results.groups.iter().filter_map(|group| group.error.as_ref());
        errors.next_back().map(|(_, error)| error).or(results.unsaved.as_ref())
    }

    pub(super) fn results(&self) -> Option<&Results> {
        match &self.concluded.content {
            Content::Search(results) => Some(results),
            _ => None,
        }
    }

    fn only_group(&self) -> Option<&Group> {
        let [only] = &self.results()?.groups[..] else { return None };
        Some(only)
    }

    fn cells(&self, pick: impl Fn(&Findings) -> &[Seen]) -> Vec<Cell<P>> {
        let in_full = self.only_group().and_then(|_| self.concluded.in_full());
        self.typed(in_full.map(|results| &results.groups[0]), pick)
    }

    fn typed(&self, group: Option<&Group>, pick: impl Fn(&Findings) -> &[Seen]) -> Vec<Cell<P>> {
        let Some(group) = group else { return Vec::new() };
        // A cell that is drawn again and again has a time for each draw.
        let mut unused = HashMap::new();
        let typed = |seen: &Seen| {
            let cell = self.concluded.groups.source_cell(&group.each, seen.index());
            let times = self.concluded.times.get_key_value(&cell);
            let time =
                times.and_then(|(cell, all)| *unused.entry(cell).or_insert(all.iter()).next()?);
            Cell { at: (self.decode)(&cell), seen: seen.clone(), time }
        };
        pick(&group.findings).iter().map(typed).collect()
    }

    fn cell(&self, pick: impl Fn(&Findings) -> &Option<Seen>) -> Option<Cell<P>> {
        self.typed(self.only_group(), |findings| pick(findings).as_slice()).pop()
    }
}

impl<P> Clone for Report<P> {
    fn clone(&self) -> Self {
        Self { concluded: self.concluded.clone(), decode: self.decode.clone() }
    }
}

impl<P> fmt::Display for Report<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.to_text(&Style::default()).trim_end())
    }
}

impl<P> fmt::Debug for Report<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Report({})", self.to_json().trim_end())
    }
}

impl<P> Serialize for Report<P> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.concluded.content.serialize(serializer)
    }
}
