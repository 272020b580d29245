//! The sources that a study opens by itself, as the user describes them.

#[cfg(feature = "process")]
use std::time::Duration;
use std::{fmt, sync::Arc};

#[cfg(all(feature = "csv", feature = "http", feature = "npy"))]
use super::file::FileOptions;
use super::open::{Needs, Opened, Reads, Unnamed};
#[cfg(feature = "process")]
use super::program::{self, ProgramOptions};
#[cfg(feature = "http")]
use super::url::UrlOptions;
use crate::advice::{Advice, Refusal};
use crate::oracle::usage::SECONDS;
use crate::text::{printable, quoted};
use crate::{Formula, Grid};

/// A program, a URL, a file or a formula, for [`Study::run_source`](crate::study::Study::run_source).
///
/// Each is read as on the command line. An option that does not suit the kind of source is refused
/// when the study runs.
///
/// ```
/// use monoseek::study::{Source, Study};
///
/// let study = Study::from_specs(["x=1..100"]).at_least(2000).falling([]);
/// let report = futures::executor::block_on(study.run_source(&Source::formula("x^2")))?;
/// assert_eq!(report.passing_edge()[0].index(), [44]);
/// # Ok::<(), monoseek::study::StudyError>(())
/// ```
#[derive(Clone)]
pub struct Source {
    kind: SourceKind,
    #[cfg(feature = "process")]
    program: ProgramOptions,
    /// The first option that this kind of source has no use for.
    misfit: Option<&'static str>,
}

#[derive(Clone)]
enum SourceKind {
    Formula(String),
    #[cfg(feature = "process")]
    Program,
    #[cfg(feature = "process")]
    Person,
    #[cfg(feature = "http")]
    Url(UrlOptions),
    #[cfg(all(feature = "csv", feature = "http", feature = "npy"))]
    File(FileOptions),
}

impl Source {
    fn of(kind: SourceKind) -> Self {
        Self {
            kind,
            #[cfg(feature = "process")]
            program: ProgramOptions::default(),
            misfit: None,
        }
    }

    /// A [`Formula`] of the axes.
    pub fn formula(text: impl Into<String>) -> Self {
        Self::of(SourceKind::Formula(text.into()))
    }

    pub(crate) fn is_program(&self) -> bool {
        #[cfg(feature = "process")]
        return matches!(self.kind, SourceKind::Program);
        #[cfg(not(feature = "process"))]
        false
    }

    pub(crate) fn brings_axes(&self) -> bool {
        #[cfg(all(feature = "csv", feature = "http", feature = "npy"))]
        return matches!(self.kind, SourceKind::File(_));
        #[cfg(not(all(feature = "csv", feature = "http", feature = "npy")))]
        false
    }

    /// Makes no probe. `grid` has no axes if the source brings its own.
    pub(crate) async fn open(&self, grid: Grid, needs: &Needs) -> Result<Opened, Refusal> {
        if let Some(option) = self.misfit {
            return Err(Advice::error("this kind of source has no use for ").option(option).into());
        }
        #[cfg(feature = "process")]
        self.program.check()?;
        match &self.kind {
            SourceKind::Formula(text) => open_formula(text, grid, needs),
            #[cfg(feature = "process")]
            SourceKind::Program => self.program.open(grid, needs),
            #[cfg(feature = "process")]
            SourceKind::Person => program::ask::open(grid, needs),
            #[cfg(feature = "http")]
            SourceKind::Url(url) => url.open(grid, needs).await,
            #[cfg(all(feature = "csv", feature = "http", feature = "npy"))]
            SourceKind::File(file) => file.open(needs).await,
        }
    }
}

#[cfg(feature = "process")]
impl Source {
    /// A program and its arguments, run once for each probe with each `{name}` replaced.
    pub fn command(words: impl IntoIterator<Item: Into<String>>) -> Self {
        let mut source = Self::of(SourceKind::Program);
        source.program.command = words.into_iter().map(Into::into).collect();
        source
    }

    /// A long-lived program, which reads and writes one line of JSON for each probe. `line` is
    /// split as a shell would split it.
    pub fn worker(line: impl Into<String>) -> Self {
        let mut source = Self::of(SourceKind::Program);
        source.program.worker = Some(line.into());
        source
    }

    /// A person, who is asked at the terminal.
    pub fn ask() -> Self {
        Self::of(SourceKind::Person)
    }

    /// Takes a command's answer from the last match of a regular expression. Named groups give
    /// measurements, and for those there may be several patterns.
    #[must_use]
    pub fn pick(mut self, pattern: impl Into<String>) -> Self {
        self.program.pick.push(pattern.into());
        self
    }

    /// Lets the patterns of [`pick`](Self::pick) read standard error too.
    #[must_use]
    pub fn pick_stderr(mut self) -> Self {
        self.program.pick_stderr = true;
        self
    }

    /// Limits the wait for a worker's first reply.
    #[must_use]
    pub fn startup_timeout(mut self, limit: Duration) -> Self {
        self.program.startup_timeout = Some(limit);
        self
    }

    /// Sets the time that a program has between TERM and KILL. The default is five seconds.
    #[must_use]
    pub fn grace(mut self, time: Duration) -> Self {
        self.program.grace = Some(time);
        self
    }
}

#[cfg(feature = "http")]
impl Source {
    /// One GET for each probe, with each `{name}` replaced.
    pub fn url(template: impl Into<String>) -> Self {
        Self::of(SourceKind::Url(UrlOptions { template: template.into(), ..UrlOptions::default() }))
    }

    /// Reads a URL's reply as JSON, and takes the field at this pointer, such as `/latency/p99`.
    #[must_use]
    pub fn pointer(mut self, pointer: impl Into<String>) -> Self {
        match &mut self.kind {
            SourceKind::Url(url) => url.pointer = Some(pointer.into()),
            _ => self.misfit = Some("pointer"),
        }
        self
    }

    /// Sends `Name: value` with each request. `${NAME}` stands for an environment variable.
    #[must_use]
    pub fn header(mut self, header: impl Into<String>) -> Self {
        match &mut self.kind {
            SourceKind::Url(url) => url.headers.push(header.into()),
            #[cfg(all(feature = "csv", feature = "npy"))]
            SourceKind::File(file) => file.headers.push(header.into()),
            _ => self.misfit = Some("header"),
        }
        self
    }
}

#[cfg(all(feature = "csv", feature = "http", feature = "npy"))]
impl Source {
    /// A .npy array, or a table to read as `table` says: a path, an http or https URL, or `-` for
    /// standard input. It brings its own axes, so the study must have none.
    pub fn file(path: impl Into<std::path::PathBuf>, table: crate::oracle::CsvOptions) -> Self {
        Self::of(SourceKind::File(FileOptions {
            path: path.into(),
            table,
            ..FileOptions::default()
        }))
    }

    /// As [`file`](Self::file), for the bytes of a CSV table that is in memory.
    pub fn table(csv: impl Into<Arc<[u8]>>, table: crate::oracle::CsvOptions) -> Self {
        let bytes = Some(csv.into());
        Self::of(SourceKind::File(FileOptions { bytes, table, ..FileOptions::default() }))
    }
}

/// Its words may hold credentials, so none are shown.
impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Source").finish_non_exhaustive()
    }
}

fn open_formula(text: &str, grid: Grid, needs: &Needs) -> Result<Opened, Refusal> {
    let refuse = |error| Advice::error("").option("expr").text(format!(": {error}"));
    let formula = Formula::parse(text, &grid).map_err(refuse)?;
    match &needs.reads {
        Reads::Verdict if !formula.gives_verdicts() => {
            let cause = Advice::error("the formula gives numbers; say which of them pass, with ");
            return Err(cause.setting("at_least", "X").text(" or ").setting("at_most", "X").into());
        }
        Reads::Number { with_unit: true } => {
            return Err(Refusal::new(
                "a formula's numbers have no unit, so give the threshold none",
            ));
        }
        Reads::Measurements { names, .. } if names.iter().any(|name| name != SECONDS) => {
            let name = quoted(names.iter().find(|name| *name != SECONDS).unwrap_or(&names[0]));
            return Err(Refusal::new(format!(
                "no axis is named {name}, and a formula gives no measurements"
            )));
        }
        _ => {}
    }
    let unused = grid.axes().iter().enumerate().filter(|&(k, _)| !formula.uses(k));
    let warn = |name| Advice::warning(format!("the formula does not use the axis {name}"));
    let warnings = unused.map(|(_, axis)| warn(printable(axis.name()))).collect();
    let identity = vec!["expr".into(), text.into()];
    Ok(Opened { warnings, ..Opened::new(grid, Arc::new(Unnamed(formula)), identity) })
}
