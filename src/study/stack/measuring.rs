//! Giving a run the `probe.` measurements that it names, and ending probes that are too slow.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use crate::advice::Advice;
use crate::engine::{Goal, Origin, Question, Slack};
use crate::measurements::Measurements;
use crate::oracle::layer::record::{Raw, Record};
use crate::oracle::usage::{self, SECONDS, Usage};
use crate::study::source::Notices;
use crate::unit::Quantity;
use crate::{Answer, Value};

/// The cause of the fail of a probe that was ended at the limit on its time.
const TOO_SLOW: &str = "ended at the limit on probe.seconds";

/// The time after which a probe of this question fails, whatever else it would give.
pub(crate) fn time_limit(question: &Question) -> Option<Duration> {
    let limits = question.limits.iter().filter(|limit| limit.low_passes());
    let times = limits.filter_map(|limit| {
        let subject = question.subject_of(limit);
        let is_time = matches!(subject.origin, Origin::Measured) && subject.name == SECONDS;
        let bound = is_time.then_some(limit.bound.to_f64())?;
        // A fail with no number settles its whole cone, so it must lie beyond the slack.
        let value = Value::Float(match subject.slack {
            Slack::None => bound,
            Slack::Stated(slack) => bound + slack,
            Slack::Share(share) => bound / (1.0 - share),
            Slack::Auto => 2.0 * bound,
        });
        let unit = subject.unit.clone().or(Some(usage::unit(SECONDS)));
        let seconds = Quantity { value, unit }.in_unit(&usage::unit(SECONDS))?;
        Duration::try_from_secs_f64(seconds.to_f64()).ok().filter(|time| !time.is_zero())
    });
    times.min().filter(|_| !matches!(question.goal, Goal::Find { .. }))
}

pub(super) struct Measuring {
    /// Those of [`usage::NAMES`] that the run reads.
    names: Vec<String>,
    /// Whether the run reads the source's lone entry too.
    reads_entry: bool,
    limit: Option<Duration>,
    /// Whether the source has given a `probe.seconds`. The limit is then on that, and not on ours.
    times_itself: AtomicBool,
    has_ended_one: AtomicBool,
    notices: Notices,
}

impl Measuring {
    pub(super) fn new(
        names: Vec<String>,
        limit: Option<Duration>,
        question: &Question,
        notices: &Notices,
    ) -> Self {
        let reads_entry = question.subjects.iter().any(|one| matches!(one.origin, Origin::Entry));
        let (times_itself, has_ended_one) = (false.into(), false.into());
        Self { names, reads_entry, limit, times_itself, has_ended_one, notices: notices.clone() }
    }

    /// Whether the run reads any of the measurements.
    pub(super) fn is_on(&self) -> bool {
        !self.names.is_empty()
    }

    /// Whether the answer rests on the time that we take.
    pub(super) fn needs_time(&self) -> bool {
        self.names.iter().any(|name| name == SECONDS) && !self.times_itself.load(Relaxed)
    }

    /// When to end a probe that starts now.
    pub(super) fn limit(&self) -> Option<Duration> {
        self.limit.filter(|_| self.needs_time())
    }

    /// The answer of a probe that timed out, if it had reached the limit by then.
    pub(super) fn too_slow(&self, used: Usage) -> Option<Answer<Measurements>> {
        let has_reached = used.time()? >= self.limit()?;
        self.has_ended_one.fetch_or(has_reached, Relaxed);
        has_reached.then(|| Answer::Fail(TOO_SLOW.into()))
    }

    /// Looks at an entry that the source gave, before it is recorded.
    pub(super) fn notice(&self, given: &mut Measurements) {
        if self.is_on() && *given == Measurements::new() {
            // It ran, which is all that it had to do.
            given.set_entry(Value::Bool(true).into());
        }
        let is_news = given.get(SECONDS).is_some() && !self.times_itself.swap(true, Relaxed);
        if is_news && self.has_ended_one.load(Relaxed) {
            self.notices.add(Advice::warning(
                "the source gives its own `probe.seconds`, but earlier probes were ended by the \
                 clock and count as fails: run again with this journal, and they are probed anew",
            ));
        }
    }

    /// The answer that an entry stands for, with the measurements that the source did not give.
    pub(super) fn complete(&self, mut given: Measurements, used: Usage) -> Answer<Measurements> {
        match given.entry() {
            _ if !self.is_on() => return Answer::Entry(given),
            Some(Value::Bool(true)) if !self.reads_entry => given.clear_entry(),
            Some(Value::Bool(false)) if !self.reads_entry && given.named().is_empty() => {
                return Answer::Fail("the probe failed".into());
            }
            _ => {}
        }
        for name in &self.names {
            let own = given.quantity(Some(name)).cloned();
            let own = own.map(|own| Quantity { unit: own.unit.or(Some(usage::unit(name))), ..own });
            if let Some(quantity) = own.or(used.quantity(name)) {
                given.insert(name, quantity);
            }
        }
        Answer::Entry(given)
    }

    /// Reads the records of earlier runs as this run's probes are read. A timeout that came before
    /// this run's limit stays a timeout, since the time that the probe would take is unknown.
    pub(super) fn restate(&self, records: &mut [Record]) {
        for record in records.iter_mut().filter(|_| self.is_on()) {
            if let Raw::Answer(Answer::Entry(given)) = &mut record.raw {
                self.notice(given);
                record.raw = Raw::Answer(self.complete(std::mem::take(given), record.stamp.usage));
            }
        }
        for record in records.iter_mut().filter(|record| matches!(record.raw, Raw::Timeout(_))) {
            if let Some(answer) = self.too_slow(record.stamp.usage) {
                record.raw = Raw::Answer(answer);
            }
        }
    }
}
