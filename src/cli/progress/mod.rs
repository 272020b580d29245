//! Progress on standard error: a live bar on a terminal, and an occasional plain line elsewhere.

mod screen;

use std::convert::Infallible;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle, TermLike};
use tokio::time::{Instant, sleep};

use super::spelling::remark;
use super::terminal::Remark;
use crate::study::{Standing, Update};
use screen::Screen;

/// The time between two frames. A search that ends sooner shows none.
const FRAME: Duration = Duration::from_millis(200);
/// Plain lines come at doubling intervals between these, so that a day's log stays short.
const FIRST_LINE: Duration = Duration::from_secs(5);
const LONGEST_SILENCE: Duration = Duration::from_secs(600);
/// A longer wait for programs to exit, with no word, would look like a hang.
const PATIENCE: Duration = Duration::from_secs(1);
/// Above the rate of frames, so that none is dropped.
const DRAWS_PER_SECOND: u8 = 30;
/// The steps of the bar.
const BAR_STEPS: u64 = 1000;

pub(super) struct Monitor {
    quiet: bool,
    shows_progress: bool,
    phase: Mutex<Phase>,
    bar: ProgressBar,
    start: Instant,
}

enum Phase {
    /// There is nothing to show.
    Idle,
    Probing(Standing),
    Closing(Instant),
}

impl Monitor {
    pub(super) fn new(quiet: bool, shows_progress: bool) -> Self {
        let shows_progress = shows_progress && !quiet;
        let target = if !shows_progress || ProgressDrawTarget::stderr().is_hidden() {
            ProgressDrawTarget::hidden()
        } else {
            ProgressDrawTarget::term_like_with_hz(Box::new(Screen::new()), DRAWS_PER_SECOND)
        };
        let bar = ProgressBar::with_draw_target(Some(BAR_STEPS), target);
        Self { quiet, shows_progress, phase: Mutex::new(Phase::Idle), bar, start: Instant::now() }
    }

    fn phase(&self) -> MutexGuard<'_, Phase> {
        self.phase.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn observe(&self, update: Update<'_>) {
        match update {
            Update::Advice(advice) => self.say(&remark(advice)),
            Update::Standing(standing) if self.shows_progress => {
                *self.phase() = Phase::Probing(standing.clone());
            }
            Update::Standing(_) => {}
            Update::Closing => {
                self.clear();
                *self.phase() = Phase::Closing(Instant::now());
            }
        }
    }

    fn say(&self, remark: &Remark) {
        // Suspending draws the bar again, even one that was never drawn.
        if self.start.elapsed() < FRAME || !matches!(*self.phase(), Phase::Probing(_)) {
            return remark.say(self.quiet);
        }
        self.bar.suspend(|| remark.say(self.quiet));
    }

    /// Keeps the display up to date, until it is dropped.
    pub(super) async fn show(&self) -> Infallible {
        let (mut pause, mut next_line, mut has_hinted) = (FIRST_LINE, FIRST_LINE, false);
        loop {
            sleep(FRAME).await;
            let elapsed = self.start.elapsed();
            let standing = match &*self.phase() {
                Phase::Probing(standing) => standing.clone(),
                Phase::Closing(since) if since.elapsed() >= PATIENCE => break,
                Phase::Idle | Phase::Closing(_) => continue,
            };
            if let Some(hint) = standing.if_silent(elapsed).filter(|_| !has_hinted) {
                self.say(&Remark::Note(hint.into()));
                has_hinted = true;
            }
            if !self.bar.is_hidden() {
                self.draw(&standing, elapsed);
            } else if elapsed >= next_line {
                Remark::Progress(standing.lines(elapsed).join("; ")).say(false);
                pause = (pause * 2).min(LONGEST_SILENCE);
                next_line = elapsed + pause;
            }
        }
        let note = "waiting for programs to exit; --grace sets how long they have";
        Remark::Note(note.into()).say(self.quiet);
        std::future::pending().await
    }

    fn draw(&self, standing: &Standing, elapsed: Duration) {
        let gauge = if standing.settled().is_some() { "[{bar:20.cyan}] " } else { "" };
        let style =
            ProgressStyle::with_template(&format!("{{spinner}} {gauge}{{wide_msg}}\n{{prefix}}"));
        self.bar.set_style(style.expect("the template is valid").progress_chars("=> "));
        let [achieved, effort, underway] = standing.lines(elapsed);
        self.bar.set_position((standing.settled().unwrap_or(0.0) * BAR_STEPS as f64) as u64);
        self.bar.set_message(achieved);
        let width = Screen::new().width().into();
        let cut = |line| console::truncate_str(&format!("  {line}"), width, "…").into_owned();
        self.bar.set_prefix([effort, underway].map(cut).join("\n"));
        self.bar.tick();
    }

    /// Takes the bar off the screen, for good.
    pub(super) fn clear(&self) {
        if self.start.elapsed() >= FRAME {
            self.bar.finish_and_clear();
        }
        // Or else indicatif would draw a last frame.
        self.bar.set_draw_target(ProgressDrawTarget::hidden());
    }
}
