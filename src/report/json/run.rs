//! The object of a whole run: one search, or one for each group.

use serde::{Serialize, Serializer};

use super::answer::AnswerJson;
use super::cell::{FailureJson, at, status_name};
use super::grounds::Grounds;
use super::syntax::{JsonNumber, Object};
use crate::report::change::Change;
use crate::report::results::Results;
use crate::report::view::View;
use crate::report::words::seconds;

#[derive(Serialize)]
struct RunJson {
    #[serde(flatten)]
    totals: Totals,
    #[serde(flatten)]
    body: BodyJson,
    error: Option<FailureJson>,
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
    cells: JsonNumber,
    #[serde(skip_serializing_if = "Option::is_none")]
    slow_changes: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    since: Option<Change>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum BodyJson {
    Plain(Box<SearchJson>),
    Groups {
        groups: Vec<GroupJson>,
        all: Option<Box<Common>>,
        /// Only an optimum has this field.
        #[serde(skip_serializing_if = "Option::is_none")]
        best_group: Option<Option<Object<JsonNumber>>>,
    },
}

#[derive(Serialize)]
struct SearchJson {
    #[serde(flatten)]
    answer: AnswerJson,
    #[serde(flatten)]
    grounds: Grounds,
}

#[derive(Serialize)]
struct GroupJson {
    each: Object<JsonNumber>,
    #[serde(flatten)]
    totals: Totals,
    #[serde(flatten)]
    search: SearchJson,
    error: Option<FailureJson>,
}

/// What passes in every group.
#[derive(Serialize)]
struct Common {
    complete: bool,
    #[serde(flatten)]
    answer: AnswerJson,
}

fn search(view: &View<'_>) -> SearchJson {
    SearchJson { answer: AnswerJson::of(view), grounds: Grounds::of(view) }
}

fn failure(view: &View<'_>) -> Option<FailureJson> {
    view.group.error.as_ref().map(|(cell, error)| FailureJson::new(view.grid(), Some(cell), error))
}

impl Serialize for Results {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let views = self.views();
        let body = match &self.each {
            None => BodyJson::Plain(search(&views[0]).into()),
            Some(each) => {
                let group = |view: &View<'_>| GroupJson {
                    each: at(each, &view.group.each),
                    totals: Totals {
                        status: status_name(view.group.status()),
                        probes: view.findings.probes,
                        seconds: seconds(view.group.time),
                        verified: view.findings.verified,
                        reused: view.group.reused,
                        cells: (&view.cells()).into(),
                        slow_changes: view.findings.slow_changes,
                        since: view.change(),
                    },
                    search: search(view),
                    error: failure(view),
                };
                let all = self.common().map(|common| {
                    let view = self.view(&common);
                    Common { complete: view.is_complete(), answer: AnswerJson::of(&view) }.into()
                });
                let best = || self.best_groups().first().map(|view| at(each, &view.group.each));
                let best_group = views[0].objective().map(|_| best());
                BodyJson::Groups { groups: views.iter().map(group).collect(), all, best_group }
            }
        };
        let unsaved =
            || self.unsaved.as_ref().map(|error| FailureJson::new(views[0].grid(), None, error));
        let run = RunJson {
            totals: Totals {
                status: status_name(self.status()),
                probes: self.probes,
                seconds: seconds(self.time),
                verified: self.verified(),
                reused: self.reused(),
                cells: (&self.cells()).into(),
                slow_changes: self.slow_changes(),
                since: self.change(),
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
