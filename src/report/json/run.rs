//! The object of a whole run: one search, or one for each group.

use serde::{Serialize, Serializer};

use super::answer::Answer;
use super::cell::{Failure, at, status_name};
use super::grounds::Grounds;
use super::syntax::{Number, Object};
use crate::report::results::Results;
use crate::report::view::View;
use crate::report::words::seconds;

#[derive(Serialize)]
struct Run {
    #[serde(flatten)]
    totals: Totals,
    #[serde(flatten)]
    body: Body,
    error: Option<Failure>,
    journal: Option<String>,
    budget: Option<u64>,
    cache_hits: u64,
}

/// How a run or one of its groups ended, and what it took.
#[derive(Serialize)]
struct Totals {
    status: &'static str,
    probes: u64,
    seconds: f64,
    verified: u64,
    reused: u64,
    cells: Number,
    #[serde(skip_serializing_if = "Option::is_none")]
    slow_changes: Option<u64>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Body {
    Plain(Box<Search>),
    Groups {
        groups: Vec<Group>,
        all: Option<Box<Common>>,
        /// Only an optimum has this field.
        #[serde(skip_serializing_if = "Option::is_none")]
        best_group: Option<Option<Object<Number>>>,
    },
}

#[derive(Serialize)]
struct Search {
    #[serde(flatten)]
    answer: Answer,
    #[serde(flatten)]
    grounds: Grounds,
}

#[derive(Serialize)]
struct Group {
    each: Object<Number>,
    #[serde(flatten)]
    totals: Totals,
    #[serde(flatten)]
    search: Search,
    error: Option<Failure>,
}

/// What passes in every group.
#[derive(Serialize)]
struct Common {
    complete: bool,
    #[serde(flatten)]
    answer: Answer,
}

fn search(view: &View<'_>) -> Search {
    Search { answer: Answer::of(view), grounds: Grounds::of(view) }
}

fn failure(view: &View<'_>) -> Option<Failure> {
    view.group.error.as_ref().map(|(cell, error)| Failure::new(view.grid(), Some(cell), error))
}

impl Serialize for Results {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let views = self.views();
        let body = match &self.each {
            None => Body::Plain(search(&views[0]).into()),
            Some(each) => {
                let group = |view: &View<'_>| Group {
                    each: at(each, &view.group.each),
                    totals: Totals {
                        status: status_name(view.group.status()),
                        probes: view.findings.probes,
                        seconds: seconds(view.group.time),
                        verified: view.findings.verified,
                        reused: view.group.reused,
                        cells: (&view.cells()).into(),
                        slow_changes: view.findings.slow_changes,
                    },
                    search: search(view),
                    error: failure(view),
                };
                let all = self.common().map(|common| {
                    let view = self.view(&common);
                    Common { complete: view.is_complete(), answer: Answer::of(&view) }.into()
                });
                let best = || self.best_groups().first().map(|view| at(each, &view.group.each));
                let best_group = views[0].objective().map(|_| best());
                Body::Groups { groups: views.iter().map(group).collect(), all, best_group }
            }
        };
        let unsaved =
            || self.unsaved.as_ref().map(|error| Failure::new(views[0].grid(), None, error));
        let run = Run {
            totals: Totals {
                status: status_name(self.status()),
                probes: self.probes,
                seconds: seconds(self.time),
                verified: self.verified(),
                reused: self.reused(),
                cells: (&self.cells()).into(),
                slow_changes: self.slow_changes(),
            },
            body,
            error: views.iter().find_map(failure).or_else(unsaved),
            journal: self.journal.as_ref().map(|path| path.to_string_lossy().into()),
            budget: self.budget,
            cache_hits: self.cache_hits,
        };
        run.serialize(serializer)
    }
}
