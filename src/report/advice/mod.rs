//! What goes with a result: why a search stopped, likely causes, and the way on.
//!
//! Advice names an option only where the probes support it.

mod contradiction;
mod doubt;
mod drift;
mod evidence;
mod one_sided;
mod remedies;
mod stops;
mod unproven;

use std::path::Path;

use super::results::Results;
use super::view::View;
use super::words::{error_at, first_few};
use crate::Status;
use crate::advice::Advice;
use crate::engine::Stop;

/// The most groups that are named before a piece of advice.
const MOST_GROUPS: usize = 4;

/// How to go on from the answers in the journal at `path`.
pub(crate) fn resume_advice(path: &Path) -> Advice {
    rerun_advice("resume", path)
}

fn rerun_advice(purpose: &str, path: &Path) -> Advice {
    Advice::help(format!("to {purpose}, run it again with "))
        .setting("journal", path.to_string_lossy())
}

impl Results {
    /// Errors, warnings, notes and help, in the order in which to show them.
    pub(crate) fn advice(&self) -> Vec<Advice> {
        let views = self.views();
        // Each piece is given once, with the groups that it holds for.
        let mut pieces: Vec<(Advice, Vec<String>)> = Vec::new();
        for view in &views {
            for piece in of_group(view) {
                match pieces.iter_mut().find(|(known, _)| *known == piece) {
                    Some((_, titles)) => titles.extend(view.title()),
                    None => pieces.push((piece, Vec::from_iter(view.title()))),
                }
            }
        }
        let named = pieces.into_iter().map(|(piece, titles)| match titles.len() {
            count if count == 0 || count >= views.len() => piece,
            _ => Advice::new(piece.level(), first_few(titles.into_iter(), MOST_GROUPS) + ": ")
                .then(piece),
        });
        let unsaved = self.unsaved.iter().flat_map(|error| {
            [Advice::error(error.to_string())].into_iter().chain(error.advice().iter().cloned())
        });
        named.chain(unsaved).chain(self.rerun(&views)).collect()
    }

    /// How to use the journal next time, where that helps.
    fn rerun(&self, views: &[View<'_>]) -> Option<Advice> {
        let path = self.journal.as_ref()?;
        let is_spoilt = |view: &View<'_>| {
            contradiction::first_of_final_fails(view).is_some()
                || view.findings.stop == Some(Stop::RepeatedDraws)
        };
        let is_unfinished = |view: &View<'_>| match view.group.status() {
            Status::Complete => false,
            Status::Undecided => matches!(view.findings.stop, Some(Stop::SkipLimit(_))),
            _ => true,
        };
        let is_worth_it = views.iter().any(|view| !view.findings.answers.is_empty())
            && views.iter().any(is_unfinished)
            && !views.iter().any(is_spoilt);
        is_worth_it.then(|| match self.status() {
            Status::Contradiction => rerun_advice("reuse these answers", path),
            _ => resume_advice(path),
        })
    }
}

fn of_group(view: &View<'_>) -> Vec<Advice> {
    let mut advice = doubt::advice(view);
    advice.extend(drift::advice(view));
    advice.extend(view.group.review.iter().cloned());
    if let Some((cell, error)) = &view.group.error {
        advice.push(Advice::error(error_at(&view.place(cell), error)));
        advice.extend(error.advice().iter().cloned());
    }
    advice.extend(contradiction::advice(view));
    advice.extend(unproven::advice(view));
    advice.extend(stops::advice(view));
    advice.extend(one_sided::advice(view));
    advice.extend(view.change_advice());
    advice
}
