//! Progress on standard error: a live bar on a terminal, and an occasional plain line elsewhere.

mod screen;
mod standing;

use std::convert::Infallible;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle, TermLike};
use tokio::time::{Instant, sleep};

use super::report::words::counted;
use super::source::Source;
use super::terminal::Remark;
use crate::oracle::Meter;
use crate::{Event, Search, Value};
use screen::Screen;
use standing::Standing;

/// The time between two frames. A search that ends sooner shows none.
const FRAME: Duration = Duration::from_millis(200);
/// Plain lines come at doubling intervals between these, so that a day's log stays short.
const FIRST_LINE: Duration = Duration::from_secs(5);
const LONGEST_SILENCE: Duration = Duration::from_secs(600);
/// With no answer for this long, a user starts to wonder whether one will come.
const SILENCE: Duration = Duration::from_secs(30);
/// After a survey of the search, none is made for this many times as long: 2% of the time at most.
const REST_PER_SURVEY: u32 = 50;
/// Above the rate of frames, so that none is dropped.
const DRAWS_PER_SECOND: u8 = 30;
/// The steps of the bar.
const BAR_STEPS: u64 = 1000;

pub(super) struct Monitor {
    /// Absent with `--quiet`.
    state: Option<Mutex<State>>,
    bar: ProgressBar,
    meter: Meter,
    start: Instant,
    if_silent: Option<&'static str>,
}

struct State {
    standing: Standing,
    next_survey: Instant,
}

impl Monitor {
    pub(super) fn new(source: &Source, search: &Search<Value>, meter: &Meter, quiet: bool) -> Self {
        let (grid, start) = (&source.grid, Instant::now());
        let state = (!quiet).then(|| {
            Mutex::new(State {
                standing: Standing::new(grid, search.progress()),
                next_survey: start,
            })
        });
        let target = if quiet || ProgressDrawTarget::stderr().is_hidden() {
            ProgressDrawTarget::hidden()
        } else {
            ProgressDrawTarget::term_like_with_hz(Box::new(Screen::new()), DRAWS_PER_SECOND)
        };
        let bar = ProgressBar::with_draw_target(Some(BAR_STEPS), target);
        let gauge = if grid.is_open() { "" } else { "[{bar:20.cyan}] " };
        let style =
            ProgressStyle::with_template(&format!("{{spinner}} {gauge}{{wide_msg}}\n{{prefix}}"));
        let style = style.expect("the template is valid").progress_chars("=> ");
        Self {
            state,
            bar: bar.with_style(style),
            meter: meter.clone(),
            start,
            if_silent: source.if_silent,
        }
    }

    fn state(&self) -> Option<MutexGuard<'_, State>> {
        Some(self.state.as_ref()?.lock().unwrap_or_else(PoisonError::into_inner))
    }

    pub(super) fn observe(&self, event: Event<'_, Value>, search: &Search<Value>) {
        let Some(mut state) = self.state() else { return };
        match event {
            Event::Started { cell } => state.standing.running.push(cell.to_vec()),
            Event::Answered { cell, .. } => {
                state.standing.running.retain(|running| running != cell);
                let now = Instant::now();
                if now >= state.next_survey {
                    state.standing.survey = search.progress();
                    state.next_survey = now + now.elapsed() * REST_PER_SURVEY;
                }
            }
            Event::Failed { cell, error, running } => {
                state.standing.running.retain(|running| running != cell);
                if !std::mem::replace(&mut state.standing.is_draining, true) && running > 0 {
                    let note = Remark::Note(format!(
                        "a probe failed: {}\nWaiting for {} still running, to keep what was paid \
                         for. Ctrl-C stops at once.",
                        error.to_string().lines().next().unwrap_or_default(),
                        counted(running, "probe"),
                    ));
                    self.bar.suspend(|| note.say(false));
                }
            }
        }
    }

    /// Keeps the display up to date, until it is dropped.
    pub(super) async fn show(&self) -> Infallible {
        let is_live = !self.bar.is_hidden();
        let mut pause = if is_live { FRAME } else { FIRST_LINE };
        let mut if_silent = self.if_silent;
        loop {
            sleep(pause).await;
            let Some(state) = self.state() else { break };
            let (standing, started, elapsed) =
                (&state.standing, self.meter.count(), self.start.elapsed());
            let is_silent = elapsed >= SILENCE && started <= standing.running.len() as u64;
            if let Some(advice) = if_silent.take_if(|_| is_silent) {
                self.bar.suspend(|| Remark::Note(advice.into()).say(false));
            }
            if is_live {
                self.bar.set_position((standing.survey.settled * BAR_STEPS as f64) as u64);
                self.bar.set_message(standing.achieved().join(", "));
                let width = Screen::new().width().into();
                let lines = [standing.effort(started, elapsed), standing.underway()];
                let lines = lines.map(|line| {
                    console::truncate_str(&format!("  {line}"), width, "…").into_owned()
                });
                self.bar.set_prefix(lines.join("\n"));
                self.bar.tick();
            } else {
                Remark::Progress(standing.line(started, elapsed)).say(false);
                pause = (pause * 2).min(LONGEST_SILENCE);
            }
        }
        std::future::pending().await
    }
}

impl Drop for Monitor {
    fn drop(&mut self) {
        if self.start.elapsed() >= FRAME {
            self.bar.finish_and_clear();
        }
        // Or else indicatif would draw a last frame.
        self.bar.set_draw_target(ProgressDrawTarget::hidden());
    }
}
