//! Why a study has no answer.

use std::{any::Any, error::Error, fmt, sync::Arc};

use super::report::{Concluded, Report};
use super::typed::Decode;
use crate::Status;
use crate::advice::{Advice, Level, Refusal};
use crate::engine::Stop;
use crate::report::Group;

/// A study that could not start, or that ended short of an answer for a reason that was not the
/// caller's own budget or stop: a contradiction, a failed source, or skips that hide the answer.
///
/// The error that a function returned is its [`source`](Error::source).
///
/// ```
/// use monoseek::study::{Study, axis};
/// use std::{error::Error, io};
///
/// let study = Study::new(axis("n", 1..=100u32)).at_most(50).falling([]);
/// let error = study.run(|_| Err::<u32, _>(io::Error::other("no licence"))).unwrap_err();
/// assert!(error.source().is_some_and(|cause| cause.is::<io::Error>()));
/// assert_eq!(error.report().map(|report| report.probes()), Some(1));
/// ```
pub struct StudyError(Box<Cause>);

enum Cause {
    Refused(Refusal),
    /// The same report twice: by indexes, and as a `Report<P>`.
    Ended(Report, Box<dyn Any + Send + Sync>),
}

impl StudyError {
    /// All that was learnt, with cells as indexes. There is none if the study was refused.
    pub fn report(&self) -> Option<&Report> {
        match &*self.0 {
            Cause::Refused(_) => None,
            Cause::Ended(report, _) => Some(report),
        }
    }

    /// The same, with cells in the values of a function that takes a `P`.
    pub fn report_of<P: 'static>(&self) -> Option<&Report<P>> {
        match &*self.0 {
            Cause::Refused(_) => None,
            Cause::Ended(_, typed) => typed.downcast_ref(),
        }
    }

    /// The cause, and the way on.
    pub fn advice(&self) -> Vec<Advice> {
        match &*self.0 {
            Cause::Refused(refusal) => {
                [std::slice::from_ref(&refusal.cause), &refusal.help].concat()
            }
            Cause::Ended(report, _) => report.advice(),
        }
    }
}

/// What a run gives its caller.
pub(super) fn conclude<P: 'static>(
    ended: Result<Concluded, Refusal>,
    decode: Decode<P>,
) -> Result<Report<P>, StudyError> {
    let concluded = Arc::new(ended.map_err(refused)?);
    let report = Report { concluded: concluded.clone(), decode };
    let is_as_asked = match (report.status(), report.results()) {
        (Status::Complete | Status::Interrupted, _) | (Status::Budget, None) => true,
        (Status::Budget | Status::Undecided, Some(results)) => {
            results.groups.iter().all(|group| is_as_asked(group, results.has_time_budget))
        }
        _ => false,
    };
    if is_as_asked {
        return Ok(report);
    }
    let by_index = Report { concluded, decode: Arc::new(<[u64]>::to_vec) };
    Err(StudyError(Box::new(Cause::Ended(by_index, Box::new(report)))))
}

/// Whether a search is complete, or stopped at a limit that the caller set.
fn is_as_asked(group: &Group, has_time_budget: bool) -> bool {
    let findings = &group.findings;
    match (findings.status, &findings.stop) {
        (Status::Complete, _) | (_, Some(Stop::SkipLimit(_) | Stop::NotMonotone)) => true,
        (Status::Budget, Some(Stop::ProbeLimit(_))) => findings.question.options.budget.is_some(),
        (Status::Budget, _) => findings.question.options.budget.is_some() || has_time_budget,
        _ => false,
    }
}

pub(super) fn refused(refusal: Refusal) -> StudyError {
    StudyError(Box::new(Cause::Refused(refusal)))
}

impl fmt::Display for StudyError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let advice = self.advice();
        let has_error = advice.iter().any(|advice| advice.level() == Level::Error);
        let mut lines = Vec::new();
        if !has_error {
            lines.extend(self.report().map(Report::to_string));
        }
        lines.extend(advice.iter().filter_map(|advice| match advice.level() {
            Level::Help => Some(format!("help: {advice}")),
            Level::Error => Some(advice.to_string()),
            _ => (!has_error).then(|| advice.to_string()),
        }));
        f.write_str(&lines.join("\n"))
    }
}

/// As `Display`, since `main` and `unwrap` show an error in this form.
impl fmt::Debug for StudyError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Error for StudyError {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        Some(self.report()?.failure()?.get_ref())
    }
}
