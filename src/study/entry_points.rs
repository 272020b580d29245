//! The ways to run a [`Study`].

use std::marker::PhantomData;

use super::builder::Study;
use super::by_hand::{ByHand, run_on_threads};
use super::channel_source::{Reply, relay, serving};
use super::convert::Output;
use super::error::{StudyError, conclude, refused};
use super::lifecycle::Run;
use super::report::{Concluded, Report};
use super::source::{Opened, Reads, Source};
use super::typed::Decode;
use crate::Grid;
use crate::advice::{Advice, Refusal};
use crate::measurements::Measurements;
use crate::oracle::{Oracle, Timeout, async_trait};

/// Running it. `Ok` means that the search is complete, or was ended by the caller's own budget or
/// stop. All else is a [`StudyError`].
impl<P: 'static> Study<P> {
    /// Runs the study on a plain function, with no runtime. Several jobs are threads.
    ///
    /// The function returns a `bool`, a number, a `Duration`, named numbers (pairs in an array or a
    /// `Vec`, a map, or [`Measurements`]), an [`Answer`](crate::Answer) of those, or a `Result` of
    /// those.
    pub fn run<R: Output>(
        mut self,
        function: impl Fn(P) -> R + Sync,
    ) -> Result<Report<P>, StudyError> {
        if self.run.settings.stack.timeout.is_some() {
            let cause = Advice::error("a plain function cannot be stopped, so ").option("timeout");
            return Err(refused(cause.text(" needs `run_async`").into()));
        }
        self.run.waits_for_all = true;
        let jobs = self.run.settings.options.jobs;
        run_on_threads(self.by_hand()?, jobs, function)
    }

    /// Runs the study on an async function, which returns what that of [`run`](Self::run) does. A
    /// probe that is no longer needed is dropped. Timeouts and retries need tokio's timer.
    pub async fn run_async<F>(
        self,
        function: impl Fn(P) -> F + Send + Sync,
    ) -> Result<Report<P>, StudyError>
    where
        F: Future<Output: Output> + Send,
    {
        let decode = self.decode.clone();
        self.run_oracle(AsyncFunction { decode, function, future: PhantomData }).await
    }

    /// Runs the study on an [`Oracle`], such as a mock. An oracle gets a cell's indexes, and
    /// [`NamedAxis::value`](super::NamedAxis::value) gives the values there.
    pub async fn run_oracle(
        self,
        oracle: impl Oracle<Entry: Output>,
    ) -> Result<Report<P>, StudyError> {
        conclude(on_oracle(self.run, Converted(oracle)).await, self.decode)
    }

    /// Runs the study on a program, a URL, a file or a formula. Programs and URLs need a tokio
    /// runtime whose threads outlive the run.
    pub async fn run_source(self, source: &Source) -> Result<Report<P>, StudyError> {
        let ended = match open(&self.run, source).await {
            #[cfg(all(feature = "csv", feature = "http", feature = "npy"))]
            Ok((opened, reads)) if opened.is_file() => self.run.on_file(opened, reads).await,
            Ok((opened, reads)) => self.run.on(opened, reads).await,
            Err(refusal) => Err(refusal),
        };
        conclude(ended, self.decode)
    }

    /// Starts the study, for a caller who runs the probes.
    pub fn by_hand(self) -> Result<ByHand<P>, StudyError> {
        ByHand::start(self.run, self.decode).map_err(refused)
    }

    /// Says how many probes the study could take, without making any: see [`Report::worst_case`].
    pub fn plan(self) -> Result<Report<P>, StudyError> {
        conclude(self.run.grid().and_then(|grid| self.run.plan(&grid)), self.decode)
    }

    /// As [`plan`](Self::plan), for a source that may bring its own axes.
    pub async fn plan_source(self, source: &Source) -> Result<Report<P>, StudyError> {
        if !source.brings_axes() {
            return self.plan();
        }
        let opened = open(&self.run, source).await;
        conclude(opened.and_then(|(opened, _)| self.run.plan(&opened.grid)), self.decode)
    }

    /// The axes that this study would find in `source`. Python needs them to call a function of
    /// a table's axes.
    #[doc(hidden)]
    pub async fn grid_of(&self, source: &Source) -> Result<Grid, StudyError> {
        open(&self.run, source).await.map(|(opened, _)| opened.grid).map_err(refused)
    }
}

/// The future holds no reference to `run`, whose observer need not be `Sync`.
fn open<'a>(
    run: &Run,
    source: &'a Source,
) -> impl Future<Output = Result<(Opened, Reads), Refusal>> + use<'a> {
    let grid = match source.brings_axes() {
        false => run.grid().map(Some),
        true => run.given_grid().and_then(|given| match given {
            None => Ok(None),
            Some(_) => {
                Err(Advice::error("a file brings its own axes; leave out ").option("axis").into())
            }
        }),
    };
    let needs = grid.and_then(|grid| Ok((run.needs(grid.as_ref(), source.is_program())?, grid)));
    async move {
        let (needs, grid) = needs?;
        let grid = grid.map_or_else(|| Grid::new([]).map_err(Refusal::new), Ok)?;
        Ok((source.open(grid, &needs).await?, needs.reads))
    }
}

async fn on_oracle(
    run: Run,
    oracle: impl Oracle<Entry = Measurements>,
) -> Result<Concluded, Refusal> {
    let grid = run.grid()?;
    let reads = run.needs(Some(&grid), false)?.reads;
    let (relay, calls) = relay();
    let source = relay.open(grid, &run.settings.source_name);
    match run.settings.stack.timeout {
        Some(limit) => serving(Timeout::new(oracle, limit), calls, run.on(source, reads)).await,
        None => serving(oracle, calls, run.on(source, reads)).await,
    }
}

/// An oracle of the user's own type of entry, as one of measurements.
struct Converted<O>(O);

#[async_trait]
impl<O: Oracle<Entry: Output>> Oracle for Converted<O> {
    type Entry = Measurements;

    async fn probe(&self, cell: &[u64]) -> Reply {
        self.0.probe(cell).await.answer()
    }
}

/// An async function of values, as an oracle of indexes.
struct AsyncFunction<P, G, F> {
    decode: Decode<P>,
    function: G,
    future: PhantomData<fn() -> F>,
}

#[async_trait]
impl<P, G, F> Oracle for AsyncFunction<P, G, F>
where
    G: Fn(P) -> F + Send + Sync,
    F: Future<Output: Output> + Send,
{
    type Entry = Measurements;

    async fn probe(&self, cell: &[u64]) -> Reply {
        let running = (self.function)((self.decode)(cell));
        running.await.answer()
    }
}
