//! [`Study`], and the methods that say what to ask and how.

#[cfg(feature = "journal")]
use std::path::PathBuf;
use std::{fmt, sync::Arc, time::Duration};

use futures::FutureExt;

use super::convert::{Bound, BoundGiven, Names, Scalar};
use super::lifecycle::Run;
use super::number::Amount;
use super::settings::{AxesGiven, CostGiven, QueryGiven, Settings};
#[cfg(feature = "journal")]
use super::stack::JournalPlace;
use super::typed::{Axes, Decode, Layout};
use super::watch::Update;
use crate::Strategy;
use crate::advice::{Advice, Refusal};
use crate::engine::{Relation, Wording};
use crate::oracle::{Recovery, Vote};

/// A search of a costly function that takes a `P`: its axes, what to ask, and how to run it.
///
/// With no other query, a study finds the whole boundary between pass and fail. With no threshold
/// or limit, the function answers pass or fail. A bad argument is reported when the study runs,
/// before any probe. The [module](super) has examples.
#[must_use = "a study does nothing until it is run"]
pub struct Study<P = Vec<u64>> {
    pub(super) run: Run,
    pub(super) decode: Decode<P>,
}

impl Study {
    /// A study of axes in the command line's words, such as `batch=1..256` or `commit=@list.txt`.
    /// Its cells are indexes. Give no axes for a file, which brings its own.
    pub fn from_specs(specs: impl Names) -> Self {
        let mut run = Run::default();
        run.settings.axes = AxesGiven::Specs(specs.names());
        Self { run, decode: Arc::new(<[u64]>::to_vec) }
    }
}

/// What to ask.
impl<P: 'static> Study<P> {
    /// A study of these axes.
    ///
    /// | `axes` | the function gets |
    /// | --- | --- |
    /// | one [`axis`](super::axis) | its value |
    /// | a tuple of up to eight | a tuple of their values |
    /// | a `Vec` of them, all of one type | a `Vec` of their values |
    /// | a [`Grid`](crate::Grid) | a `Vec` of indexes |
    pub fn new(axes: impl Axes<P>) -> Self {
        let (Layout { grid, decode }, mut run) = (axes.lay_out(), Run::default());
        if let Some(grid) = run.settings.accept(grid) {
            run.settings.axes = AxesGiven::Grid(grid);
        }
        Self { run, decode }
    }

    fn with(mut self, change: impl FnOnce(&mut Settings)) -> Self {
        change(&mut self.run.settings);
        self
    }

    /// Entries of `bound` or more pass. It is a number, a `Duration`, or text such as `"2GiB"`.
    pub fn at_least(self, bound: impl Bound) -> Self {
        self.threshold("at_least", Relation::AtLeast, bound)
    }

    /// Entries of `bound` or less pass. It is a number, a `Duration`, or text such as `"500ms"`.
    pub fn at_most(self, bound: impl Bound) -> Self {
        self.threshold("at_most", Relation::AtMost, bound)
    }

    fn threshold(self, option: &'static str, relation: Relation, bound: impl Bound) -> Self {
        self.with(|settings| {
            if settings.threshold.as_ref().is_some_and(|(earlier, _)| *earlier != relation) {
                let cause =
                    Advice::error("there is one threshold; for a band, give both ends with ");
                settings.accept::<()>(Err(cause.option("require").into()));
            }
            let amount = settings.accept(amount(option, bound));
            settings.threshold = amount.map(|amount| (relation, amount));
        })
    }

    /// Adds a limit such as `"p99 <= 500ms"` or `"errors/total <= 0.01"`: a formula of measurements
    /// and axes on each side. A cell passes if it meets every limit.
    pub fn require(self, limit: impl Into<String>) -> Self {
        self.with(|settings| settings.requirements.push(limit.into()))
    }

    /// Adds a rule on the axes: a cell at which it gives `false` is never probed. For an optimum it
    /// need not be monotone. `rule` is called often.
    ///
    /// ```
    /// use monoseek::study::{Study, axis};
    ///
    /// let report = Study::new((axis("width", 1..=100u32), axis("heads", 7..=9u32)))
    ///     .allow(|(width, heads)| width % heads == 0)
    ///     .maximize("width")
    ///     .falling(["width", "heads"])
    ///     .run(|(width, heads)| width * heads <= 500)?;
    /// assert_eq!(report.best().map(|best| best.at), Some((70, 7)));
    /// # Ok::<(), monoseek::study::StudyError>(())
    /// ```
    pub fn allow(self, rule: impl Fn(P) -> bool + Send + Sync + 'static) -> Self {
        let decode = self.decode.clone();
        let value = move |cell: &[u64]| Some(u8::from(rule(decode(cell))).into());
        self.with(|settings| settings.rules.push(Arc::new(value)))
    }

    /// Asks how many cells pass. That takes the same probes as the boundary, and reads differently.
    pub fn count(self) -> Self {
        self.with(|settings| settings.query = QueryGiven::Count)
    }

    /// Asks for the passing cell at which `cost` is least. `cost` is called often, and must be
    /// monotone along each axis.
    pub fn cheapest<N: Scalar>(self, cost: impl Fn(P) -> N + Send + Sync + 'static) -> Self {
        self.optimum_of(Wording::Cheapest, cost)
    }

    /// As [`cheapest`](Self::cheapest), with a result that speaks of an objective.
    pub fn least<N: Scalar>(self, loss: impl Fn(P) -> N + Send + Sync + 'static) -> Self {
        self.optimum_of(Wording::Minimize, loss)
    }

    /// Asks for the passing cell at which `gain` is greatest, as [`cheapest`](Self::cheapest) does.
    pub fn greatest<N: Scalar>(self, gain: impl Fn(P) -> N + Send + Sync + 'static) -> Self {
        self.optimum_of(Wording::Maximize, gain)
    }

    fn optimum_of<N: Scalar>(
        self,
        wording: Wording,
        function: impl Fn(P) -> N + Send + Sync + 'static,
    ) -> Self {
        let decode = self.decode.clone();
        let value = move |cell: &[u64]| {
            Some(function(decode(cell)).scalar().0.value).filter(|value| !value.to_f64().is_nan())
        };
        let cost = CostGiven::Function(Arc::new(value));
        self.with(|settings| settings.query = QueryGiven::Optimum(wording, cost))
    }

    /// Asks for the passing cell at which a measurement, or a formula of the axes, is least.
    pub fn minimize(self, objective: impl Into<String>) -> Self {
        self.optimum(Wording::Minimize, CostGiven::Text(objective.into()))
    }

    /// Asks for the passing cell at which a measurement, or a formula of the axes, is greatest.
    pub fn maximize(self, objective: impl Into<String>) -> Self {
        self.optimum(Wording::Maximize, CostGiven::Text(objective.into()))
    }

    /// As [`minimize`](Self::minimize), with a result that speaks of a cost. With one axis the
    /// cost may be `None`, which asks for the passing value next to the boundary.
    pub fn cost(self, cost: Option<&str>) -> Self {
        let cost = cost.map_or(CostGiven::Implied, |text| CostGiven::Text(text.into()));
        self.optimum(Wording::Cheapest, cost)
    }

    fn optimum(self, wording: Wording, cost: CostGiven) -> Self {
        self.with(|settings| settings.query = QueryGiven::Optimum(wording, cost))
    }

    /// Asks for the Pareto front of two objectives: the passing cells that no other beats on both.
    /// Each is a measurement or a formula, as in `pareto("bytes", "ssim")` or `pareto(["a", "b"], [])`.
    /// With no [`tolerance`](Self::tolerance) it stops when little is left to gain, with no proof.
    pub fn pareto(self, minimize: impl Names, maximize: impl Names) -> Self {
        let least = minimize.names().into_iter().map(|text| (Wording::Minimize, text));
        let most = maximize.names().into_iter().map(|text| (Wording::Maximize, text));
        self.with(|settings| settings.query = QueryGiven::Pareto(least.chain(most).collect()))
    }

    /// For an optimum or a front: stops once no cell can be better by more than this, or by more
    /// than a share such as `"2%"`. `"bytes:100"` is for one objective.
    pub fn tolerance(self, tolerance: impl Bound) -> Self {
        self.with(|settings| settings.tolerances.push(text(tolerance)))
    }

    /// Asks for a cell whose entry is `value`, or else for the nearest entries on each side.
    pub fn find(self, value: impl Bound) -> Self {
        self.with(|settings| {
            if let Some(value) = settings.accept(amount("find", value)) {
                settings.query = QueryGiven::Find { value, tolerance: None };
            }
        })
    }

    /// As [`find`](Self::find), for an entry that is at most `tolerance` from `value`.
    pub fn find_within(self, value: impl Bound, tolerance: impl Bound) -> Self {
        self.find(value).with(|settings| {
            let reach = settings.accept(amount("tolerance", tolerance));
            if let QueryGiven::Find { tolerance, .. } = &mut settings.query {
                *tolerance = reach;
            }
        })
    }

    /// Asks whether the source is monotone as declared. A function needs a [`budget`](Self::budget).
    pub fn check(self) -> Self {
        self.with(|settings| settings.query = QueryGiven::Check)
    }

    /// Says that the values of this axis have no order, and asks for one answer for each of them.
    /// After [`from_specs`](Study::from_specs), `NAME=SPEC` also adds the axis.
    pub fn each(self, axis: impl Into<String>) -> Self {
        self.with(|settings| settings.each.push(axis.into()))
    }
}

/// What the source is like.
impl<P: 'static> Study<P> {
    /// Names the axes along which entries never rise, or passes turn to fails. Along the others
    /// they never fall. `"p99:cpus,gib"` names those of one measurement, and `[]` says that none
    /// falls. Unless this is called, a few probes find the directions.
    pub fn falling(self, axes: impl Names) -> Self {
        self.with(|settings| settings.falling.get_or_insert_default().extend(axes.names()))
    }

    /// Finds the directions of all measurements for which [`falling`](Self::falling) named none.
    pub fn detect(self) -> Self {
        self.with(|settings| settings.detect = true)
    }

    /// Takes entries to rise where no direction is stated, as the command line does. An optimum
    /// still learns its directions.
    #[doc(hidden)]
    pub fn assume_rising(self) -> Self {
        self.with(|settings| settings.assumes_rising = true)
    }

    /// Allows entries to be out of order by up to this much, or by a share such as `"5%"`. `"auto"`
    /// learns it from the probes, and `"ssim:0.01"` is for one measurement.
    pub fn slack(self, slack: impl Bound) -> Self {
        self.with(|settings| settings.slack.push(text(slack)))
    }

    /// Says that each probe is a fresh draw. All that the result claims is then true with at least
    /// this chance, such as 0.95. No directions are detected.
    pub fn confidence(self, chance: f64) -> Self {
        self.with(|settings| settings.confidence = Some(chance))
    }

    /// With a confidence, a cell passes if at least this share of its draws does. The default is 0.5.
    pub fn rate(self, share: f64) -> Self {
        self.with(|settings| settings.rate = Some(share))
    }

    /// With a confidence, stops once no line along the longest axis holds more than this many
    /// unknown cells. The default is 1.
    pub fn within(self, cells: u64) -> Self {
        self.with(|settings| settings.within = Some(cells))
    }

    /// Looks along one axis for a change between two unknown pass rates.
    pub fn flaky(self) -> Self {
        self.with(|settings| settings.flaky = true)
    }

    /// Begins at this value of an axis, and moves out from it by at most doubling.
    pub fn start(self, axis: impl Into<String>, value: impl ToString) -> Self {
        self.with(|settings| settings.start.push((axis.into(), value.to_string())))
    }

    /// Names the axes that are dear to change, so that each of their values is visited once where
    /// that can be done.
    pub fn slow(self, axes: impl Names) -> Self {
        self.with(|settings| settings.slow.extend(axes.names()))
    }
}

/// How to run it.
impl<P: 'static> Study<P> {
    /// Makes at most this many probes, of every kind.
    pub fn budget(self, probes: u64) -> Self {
        self.with(|settings| settings.options.budget = Some(probes))
    }

    /// Starts no probe once the study has run this long. Those that are running go on to their end.
    pub fn time_budget(self, time: Duration) -> Self {
        self.with(|settings| settings.stack.time_budget = Some(time))
    }

    /// Checks up to this many cells that were only inferred. The default is two for each axis.
    pub fn verify(self, probes: u64) -> Self {
        self.with(|settings| settings.options.verify = Some(probes))
    }

    /// Stops after this many skipped cells.
    pub fn max_skips(self, probes: u64) -> Self {
        self.with(|settings| settings.max_skips = Some(probes))
    }

    /// Keeps this many probes running at a time. Zero counts as one.
    pub fn jobs(self, jobs: usize) -> Self {
        self.with(|settings| settings.options.jobs = jobs.max(1))
    }

    /// Lets probes that are no longer needed run to their end, so that the journal gets their
    /// answers. [`run`](Self::run) always does.
    pub fn wait_for_all(mut self) -> Self {
        self.run.waits_for_all = true;
        self
    }

    /// Sets how the next probe is chosen.
    pub fn strategy(self, strategy: Strategy) -> Self {
        self.with(|settings| settings.options.strategy = strategy)
    }

    /// Ends a probe that takes longer than this. [`run`](Self::run) cannot, and so refuses it.
    pub fn timeout(self, limit: Duration) -> Self {
        self.with(|settings| settings.stack.timeout = Some(limit))
    }

    /// Sets what a timeout means. The default is to stop.
    pub fn on_timeout(self, recovery: Recovery) -> Self {
        self.with(|settings| settings.stack.on_timeout = recovery)
    }

    /// Sets what a crash means. The default is to stop.
    pub fn on_crash(self, recovery: Recovery) -> Self {
        self.with(|settings| settings.stack.on_crash = recovery)
    }

    /// Probes each cell up to this many times, and votes. That gives no confidence: for one, see
    /// [`confidence`](Self::confidence). Zero counts as one.
    pub fn repeat(self, times: u32) -> Self {
        self.with(|settings| settings.stack.repeat = times.max(1))
    }

    /// Sets how many of the repeats must pass. The default is a majority.
    pub fn vote(self, vote: Vote) -> Self {
        self.with(|settings| settings.stack.vote = vote)
    }

    /// Sets how often an async probe is tried again after a
    /// [transient](crate::oracle::ErrorKind::Transient) error. The default is 3.
    pub fn retries(self, retries: u32) -> Self {
        self.with(|settings| settings.stack.retries = retries)
    }

    /// Sets how many blocks of a remote array are kept. The default is 16,384.
    pub fn cache(self, blocks: usize) -> Self {
        self.with(|settings| settings.stack.cache = blocks)
    }

    /// Records every answer in the file at `path`, and reuses those that are there. `name` tells
    /// the function from others, so that it never gets their answers. A [`Source`](super::Source)
    /// names itself.
    #[cfg(feature = "journal")]
    pub fn journal(self, path: impl Into<PathBuf>, name: impl Into<String>) -> Self {
        self.with(|settings| {
            settings.stack.journal = JournalPlace::Path(path.into());
            settings.source_name = name.into();
        })
    }

    /// Compares the answer with that in the journal of an earlier run, whose cells are probed first.
    /// The file is only read, may come from another version of the source, and proves nothing.
    /// See [`Report::moved`](super::Report::moved).
    #[cfg(feature = "journal")]
    pub fn since(self, path: impl Into<PathBuf>) -> Self {
        self.with(|settings| settings.since = Some(path.into()))
    }

    /// With [`since`](Self::since): the answer [is worse](super::Report::is_worse) if it has lost more
    /// than this, or a share such as `"5%"`, of its objective, its one axis or its passing cells.
    #[cfg(feature = "journal")]
    pub fn fail_if_worse(self, amount: impl Bound) -> Self {
        self.with(|settings| settings.fail_if_worse = Some(text(amount)))
    }

    /// Records the answers of a program or a URL in a new file in the user's state folder. Old
    /// files there are pruned.
    #[cfg(feature = "journal")]
    #[doc(hidden)]
    pub fn journal_in_state_folder(self) -> Self {
        self.with(|settings| settings.stack.journal = JournalPlace::StateFolder)
    }

    /// Calls `observer` with progress, and with advice as it comes up. That advice is then not
    /// repeated in the report.
    pub fn observe(mut self, observer: impl FnMut(Update<'_>) + Send + 'static) -> Self {
        self.run.watch.observer = Some(Box::new(observer));
        self
    }

    /// Stops when `signal` completes, with a report of what was learnt.
    pub fn stop_on(mut self, signal: impl Future<Output: Sized> + Send + 'static) -> Self {
        self.run.stop = Some(signal.map(drop).boxed());
        self
    }
}

fn text(given: impl Bound) -> String {
    match given.bound() {
        BoundGiven::Scalar(size) => size.0.to_string(),
        BoundGiven::Text(text) => text,
    }
}

fn amount(option: &'static str, given: impl Bound) -> Result<Amount, Refusal> {
    let refuse = |why: String| Advice::error("").option(option).text(format!(": {why}")).into();
    match given.bound() {
        BoundGiven::Scalar(number) if number.0.value.to_f64().is_nan() => {
            Err(refuse("NaN has no order".into()))
        }
        BoundGiven::Scalar(number) => Ok(number.0.into()),
        BoundGiven::Text(text) => text.parse().map_err(refuse),
    }
}

impl<P> fmt::Debug for Study<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Study").field("options", &self.run.settings.options).finish_non_exhaustive()
    }
}
