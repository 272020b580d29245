//! A study that Python fills in, one option at a time, and the news of its run.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::task::Poll;
use std::time::{Duration, Instant};

use futures::executor::block_on;
use monoseek::oracle::{Recovery, Vote};
use monoseek::study::{self, Advice, Standing, Update};
use monoseek::{Grid, Strategy, TypedTime, Value};
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;

use crate::array::view;
use crate::axis::Axis;
use crate::convert::{lock, remarks, value, value_error};
use crate::report::{Report, refusal};
use crate::search::Search;
use crate::table::Table;

/// How often the search of an array takes the GIL, to hear Ctrl-C.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

#[pyclass(frozen, module = "monoseek._monoseek")]
pub(crate) struct Study {
    /// `None` once it has started, or an option was refused.
    study: Mutex<Option<study::Study>>,
    news: Arc<Mutex<News>>,
}

/// What has come up inside the engine, and waits for Python to ask.
#[derive(Default)]
struct News {
    advice: Vec<Advice>,
    standing: Option<Standing>,
    /// The first exception that the objective or a signal's handler raised.
    raised: Option<PyErr>,
}

#[pymethods]
impl Study {
    /// With no axes, it is for an array.
    #[new]
    fn new(axes: Vec<Bound<'_, Axis>>) -> PyResult<Self> {
        let study = if axes.is_empty() {
            study::Study::from_specs([])
        } else {
            let grid = Grid::new(axes.iter().map(|axis| axis.get().0.clone()));
            study::Study::new(grid.map_err(value_error)?)
        };
        let news = Arc::new(Mutex::new(News::default()));
        let heard = news.clone();
        let study = study.observe(move |update| match update {
            Update::Advice(advice) => lock(&heard).advice.push(advice.clone()),
            Update::Standing(standing) => lock(&heard).standing = Some(standing.clone()),
            _ => {}
        });
        Ok(Self { study: Mutex::new(Some(study)), news })
    }

    /// Calls the builder's method of this name. `given` is its argument, or a tuple of them.
    fn set(&self, method: &str, given: &Bound<'_, PyAny>) -> PyResult<()> {
        let study = self.take()?;
        let text = || given.extract::<String>();
        let study = match method {
            "at_least" => study.at_least(text()?),
            "at_most" => study.at_most(text()?),
            "require" => study.require(text()?),
            "allow" => {
                let rule = self.objective(given);
                study.allow(move |cell| rule(cell).to_f64() > 0.0)
            }
            "count" => study.count(),
            "check" => study.check(),
            "minimize" => study.minimize(text()?),
            "maximize" => study.maximize(text()?),
            "pareto" => {
                let (minimize, maximize): (Vec<String>, Vec<String>) = given.extract()?;
                study.pareto(minimize, maximize)
            }
            "tolerance" => study.tolerance(text()?),
            "least" => study.least(self.objective(given)),
            "greatest" => study.greatest(self.objective(given)),
            "find" => study.find(text()?),
            "find_within" => {
                let (value, tolerance): (String, String) = given.extract()?;
                study.find_within(value, tolerance)
            }
            "each" => study.each(text()?),
            "falling" => study.falling(given.extract::<Vec<String>>()?),
            "detect" => study.detect(),
            "slack" => study.slack(text()?),
            "confidence" => study.confidence(given.extract()?),
            "rate" => study.rate(given.extract()?),
            "within" => study.within(given.extract()?),
            "flaky" => study.flaky(),
            "start" => {
                let (axis, value): (String, String) = given.extract()?;
                study.start(axis, value)
            }
            "slow" => study.slow(given.extract::<Vec<String>>()?),
            "budget" => study.budget(given.extract()?),
            "time_budget" => {
                study.time_budget(text()?.parse::<TypedTime>().map_err(value_error)?.0)
            }
            "verify" => study.verify(given.extract()?),
            "max_skips" => study.max_skips(given.extract()?),
            "jobs" => study.jobs(given.extract()?),
            "wait_for_all" => study.wait_for_all(),
            "repeat" => study.repeat(given.extract()?),
            "timeout" => study.timeout(given.extract()?),
            "on_timeout" => study.on_timeout(choice(&text()?, &RECOVERIES)?),
            "on_crash" => study.on_crash(choice(&text()?, &RECOVERIES)?),
            "strategy" => study.strategy(choice(&text()?, &STRATEGIES)?),
            "vote" => study.vote(choice(&text()?, &VOTES)?),
            "since" => study.since(given.extract::<PathBuf>()?),
            "fail_if_worse" => study.fail_if_worse(text()?),
            "journal" => {
                let (path, name): (PathBuf, String) = given.extract()?;
                study.journal(path, name)
            }
            _ => return Err(value_error(format!("a study has no method {method}"))),
        };
        *lock(&self.study) = Some(study);
        Ok(())
    }

    fn start(&self, py: Python<'_>) -> PyResult<Search> {
        let study = self.take()?;
        py.detach(|| study.by_hand()).map(Search::new).map_err(|error| refusal(&error))
    }

    #[pyo3(signature = (table=None))]
    fn plan(&self, py: Python<'_>, table: Option<&Table>) -> PyResult<Report> {
        let study = self.take()?;
        Report::of(py.detach(|| match table {
            Some(table) => block_on(study.plan_source(&table.0)),
            None => study.plan(),
        }))
    }

    /// The axes that this study would find in a table.
    fn axes_of(&self, py: Python<'_>, table: &Table) -> PyResult<Vec<Axis>> {
        let study = self.take()?;
        let grid = py.detach(move || block_on(study.grid_of(&table.0)));
        Ok(grid.map_err(|error| refusal(&error))?.axes().iter().cloned().map(Axis).collect())
    }

    /// Runs the study on a table, and stops as [`Self::run_array`] does.
    fn run_table(
        &self,
        py: Python<'_>,
        table: &Table,
        is_cancelled: Py<PyAny>,
    ) -> PyResult<Report> {
        let study = self.take()?.stop_on(self.interruption(is_cancelled));
        Report::of(py.detach(|| block_on(study.run_source(&table.0))))
    }

    /// Runs the study on a `numpy.ndarray`, until a signal's handler raises or `is_cancelled()`.
    fn run_array(&self, array: &Bound<'_, PyAny>, is_cancelled: Py<PyAny>) -> PyResult<Report> {
        let (study, view) = (self.take()?.stop_on(self.interruption(is_cancelled)), view(array)?);
        Report::of(array.py().detach(|| study.run_array(&view)))
    }

    /// The advice that has come up since the last call.
    fn advice(&self) -> Vec<(&'static str, String)> {
        let advice = std::mem::take(&mut lock(&self.news).advice);
        remarks(&advice)
    }

    /// Raises what Python has raised inside the engine since the last call, if anything.
    fn check_raised(&self) -> PyResult<()> {
        let raised = lock(&self.news).raised.take();
        raised.map_or(Ok(()), Err)
    }

    /// The share of the grid that is settled, and the progress in words.
    fn standing(&self, elapsed: Duration) -> Option<(Option<f64>, [String; 3])> {
        let standing = lock(&self.news).standing.clone()?;
        Some((standing.settled(), standing.lines(elapsed)))
    }
}

impl Study {
    fn take(&self) -> PyResult<study::Study> {
        lock(&self.study).take().ok_or_else(|| value_error("a study runs only once"))
    }

    /// Completes when Python wants a run to stop. It wakes nobody: an array's run keeps polling.
    fn interruption(&self, is_cancelled: Py<PyAny>) -> impl Future<Output = ()> + Send + use<> {
        let (news, mut asked) = (self.news.clone(), Instant::now());
        std::future::poll_fn(move |_| {
            if asked.elapsed() < SIGNAL_INTERVAL {
                return Poll::Pending;
            }
            let stops = Python::attach(|py| {
                py.check_signals()?;
                is_cancelled.call0(py)?.is_truthy(py)
            });
            asked = Instant::now();
            let raised = &mut lock(&news).raised;
            let stops = stops.map_err(|error| raised.get_or_insert(error)).unwrap_or(true);
            if stops || raised.is_some() { Poll::Ready(()) } else { Poll::Pending }
        })
    }

    /// A Python function of a cell's indexes, for the engine. Where it raises, its value is NaN.
    fn objective(
        &self,
        function: &Bound<'_, PyAny>,
    ) -> impl Fn(Vec<u64>) -> Value + Send + Sync + use<> {
        let (function, news) = (function.clone().unbind(), self.news.clone());
        move |cell| {
            Python::attach(|py| {
                loop {
                    let error = match function.bind(py).call1((&cell,)).and_then(|x| value(&x)) {
                        Ok(value) => return value,
                        Err(error) => error,
                    };
                    // After a first Ctrl-C it is called again, so that what was learnt stays true.
                    let is_interrupt = error.is_instance_of::<PyKeyboardInterrupt>(py);
                    let is_first = lock(&news).raised.is_none();
                    if is_first {
                        lock(&news).raised = Some(error);
                    }
                    if !(is_first && is_interrupt) {
                        return Value::Float(f64::NAN);
                    }
                }
            })
        }
    }
}

const RECOVERIES: [(&str, Recovery); 3] =
    [("stop", Recovery::Stop), ("fail", Recovery::Fail), ("skip", Recovery::Skip)];
const STRATEGIES: [(&str, Strategy); 2] = [("guided", Strategy::Guided), ("peel", Strategy::Peel)];
const VOTES: [(&str, Vote); 3] =
    [("majority", Vote::Majority), ("all", Vote::All), ("any", Vote::Any)];

fn choice<T: Copy>(word: &str, choices: &[(&str, T)]) -> PyResult<T> {
    let found = choices.iter().find(|(name, _)| *name == word).map(|&(_, chosen)| chosen);
    let names: Vec<_> = choices.iter().map(|(name, _)| name).collect();
    found.ok_or_else(|| value_error(format!("{word:?} is none of {names:?}")))
}
