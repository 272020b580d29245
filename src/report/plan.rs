//! `plan`: what a study could cost.

use num_bigint::BigUint;
use serde::{Serialize, Serializer};

use crate::engine::Question;
use crate::report::json::JsonNumber;
use crate::report::{csv, words};
use crate::{Count, Grid};

pub(crate) struct Planned {
    /// The source's axes, groups included.
    grid: Grid,
    cells: Count,
    /// `None` where nothing bounds the probes.
    worst_case: Option<Count>,
    /// What the bound rests on, or why there is none.
    terms: &'static str,
}

impl Planned {
    /// `question` is the first group's, and `bounds` has the worst case of each group.
    pub(crate) fn new(grid: &Grid, question: &Question, bounds: Vec<Option<Count>>) -> Self {
        let groups = bounds.len();
        let bounds = bounds.into_iter().map(|bound| Some(bound?.0));
        let terms = match (question.noise, question.options.jobs) {
            (Some(_), _) => {
                "Noise has no worst case: the search ends at its budget, if not before."
            }
            _ if bounds.clone().all(|bound| bound == Some(question.grid.cells())) => {
                "Nothing but the size of the grid bounds this search. Repeats and retries come on top."
            }
            (None, 1) => {
                "This is the worst case for a monotone source and one job, without skips, repeats \
                 or retries."
            }
            (None, _) => {
                "This is the worst case for a monotone source and one job, without skips, repeats \
                 or retries. With several jobs it is no bound: they can take more."
            }
        };
        Self {
            grid: grid.clone(),
            cells: Count(question.grid.cells() * BigUint::from(groups)),
            worst_case: bounds.sum::<Option<BigUint>>().map(Count),
            terms,
        }
    }

    pub(crate) fn worst_case(&self) -> Option<&Count> {
        self.worst_case.as_ref()
    }

    pub(crate) fn text(&self) -> String {
        let bound = |most| format!("at most {}", words::counted(most, "probe"));
        let mut text = self.worst_case().map_or("no bound on the probes".into(), bound);
        if !self.grid.is_open() {
            text += &format!(", where a full sweep takes {}", words::grouped(&self.cells));
        }
        for axis in self.grid.axes() {
            text += &format!("\n  {}", words::axis_summary(axis));
        }
        format!("{text}\n{}\n", self.terms)
    }

    pub(crate) fn csv(&self) -> String {
        let worst_case = self.worst_case().map(Count::to_string).unwrap_or_default();
        let headings = vec!["cells".into(), "worst_case".into()];
        csv::table([headings, vec![self.cells.to_string(), worst_case]])
    }
}

impl Serialize for Planned {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct PlanJson {
            status: &'static str,
            probes: u64,
            cells: JsonNumber,
            worst_case: Option<JsonNumber>,
        }
        let (cells, worst_case) =
            (JsonNumber::from(&self.cells), self.worst_case().map(JsonNumber::from));
        PlanJson { status: "complete", probes: 0, cells, worst_case }.serialize(serializer)
    }
}
