//! What the user says of a source: its directions, its slack or noise, and where it may be probed.

use std::path::Path;

use super::groups::{find_axes, find_axis};
use super::number::Amount;
use super::settings::{QueryGiven, Settings};
use super::stack::JournalPlace;
use super::term::measurement_name;
use crate::advice::{Advice, Refusal};
use crate::engine::{
    Direction, Feature, Features, Goal, Noise, Origin, Question, Since, Slack, Subject, Tolerance,
};
use crate::oracle::{Recovery, Vote};
use crate::text::{printable, quoted};
use crate::unit::Unit;
use crate::{Axis, Value};

/// The confidence of a flaky test's result, unless one is given.
const FLAKY_CONFIDENCE: f64 = 0.95;
/// With no rate, a cell passes if its median draw does.
const DEFAULT_RATE: f64 = 0.5;

/// Fills in all that `question` takes for granted. Its limits and its goal are set already.
pub(super) fn apply(settings: &Settings, question: &mut Question) -> Result<(), Refusal> {
    let has_falling = directions(settings, question)?;
    tolerance(settings, question)?;
    slack(settings, question)?;
    question.noise = noise(settings)?;
    for (name, value) in &settings.start {
        let k = find_axis(&question.grid, name, settings).map_err(about("start"))?;
        question.start[k] =
            Some(position(&question.grid.axes()[k], value).map_err(about("start"))?);
    }
    for list in &settings.slow {
        question.slow.extend(find_axes(&question.grid, list, settings).map_err(about("slow"))?);
    }
    question.slow.sort_unstable();
    question.slow.dedup();
    question.since =
        settings.since.as_ref().map(|path| since(path, settings, question)).transpose()?;
    features(settings, question, has_falling).check()
}

/// The features of `question`, with those that only the settings show.
fn features(settings: &Settings, question: &Question, has_falling: bool) -> Features {
    let (mut features, stack) = (Features::of(question), &settings.stack);
    let is_check = matches!(settings.query, QueryGiven::Check);
    if is_check {
        // A check of numbers is put as a `find`.
        features.replace(Feature::Find, Feature::CheckOfNumbers);
    }
    features.set([
        (Feature::Check, is_check),
        (Feature::ThirdObjective, settings.objectives().len() > 2),
        (Feature::Bound, settings.threshold.is_some()),
        (Feature::Require, settings.has_limits()),
        (Feature::Falling, has_falling),
        (Feature::Detect, settings.detect),
        (Feature::Each, !settings.each.is_empty()),
        (Feature::FailIfWorse, settings.fail_if_worse.is_some()),
        (Feature::Rate, settings.rate.is_some()),
        (Feature::Within, settings.within.is_some()),
        (Feature::VoteAll, stack.vote == Vote::All),
        (Feature::VoteAny, stack.vote == Vote::Any),
        (Feature::CrashFails, stack.on_crash == Recovery::Fail),
        (Feature::TimeoutFails, stack.on_timeout == Recovery::Fail),
    ]);
    features
}

fn about(option: &'static str) -> impl Fn(String) -> Refusal {
    move |why| Advice::error("").option(option).text(format!(": {why}")).into()
}

/// The place of the measurement called `name` among the subjects.
fn measurement(question: &Question, name: &str) -> Result<usize, String> {
    let measured = || {
        let subjects = question.subjects.iter().enumerate();
        subjects.filter(|(_, subject)| matches!(subject.origin, Origin::Measured))
    };
    let name = measurement_name(name).unwrap_or(name.trim());
    let found = measured().find(|(_, subject)| subject.name == name);
    // A formula may be spaced in another way.
    let is_alike = |known: &str| {
        known
            .split_whitespace()
            .flat_map(str::chars)
            .eq(name.split_whitespace().flat_map(str::chars))
    };
    let found = found.or_else(|| measured().find(|(_, subject)| is_alike(&subject.name)));
    found.map(|(place, _)| place).ok_or_else(|| {
        let names: Vec<_> = measured().map(|(_, subject)| subject.name.as_str()).collect();
        let known = match names[..] {
            [] => String::new(),
            _ => format!("; they name {}", printable(&names.join(", "))),
        };
        format!("no limit or objective names a measurement {}{known}", quoted(name))
    })
}

/// Returns whether some axis is stated to fall for every measurement.
fn directions(settings: &Settings, question: &mut Question) -> Result<bool, Refusal> {
    let grid = question.grid.clone();
    // The axes of a `Grid` may come with directions.
    let mut common: Vec<_> =
        (0..grid.axes().len()).filter(|&k| grid.axes()[k].is_falling()).collect();
    let mut own: Vec<Option<Vec<usize>>> = vec![None; question.subjects.len()];
    for list in settings.falling.iter().flatten() {
        // An axis whose name holds a colon wins.
        match (find_axes(&grid, list, settings), list.rsplit_once(':')) {
            (Ok(axes), _) => common.extend(axes),
            (Err(why), None) => return Err(about("falling")(why)),
            (Err(_), Some(last)) => {
                let mut splits =
                    list.match_indices(':').map(|(at, _)| (&list[..at], &list[at + 1..]));
                // The left side will do for a limit such as `served >= 0.95*rate`.
                let place = |name: &str| {
                    let is_left =
                        |one: &Subject| one.name.starts_with(&format!("{} vs ", name.trim()));
                    measurement(question, name)
                        .or_else(|why| question.subjects.iter().position(is_left).ok_or(why))
                };
                let (name, axes) = splits.find(|(name, _)| place(name).is_ok()).unwrap_or(last);
                let place = place(name).map_err(about("falling"))?;
                let axes = find_axes(&grid, axes, settings).map_err(about("falling"))?;
                own[place].get_or_insert_default().extend(axes);
            }
        }
    }
    question.assumes_rising = settings.assumes_rising && !settings.detect;
    let is_learnt = !settings.assumes_rising
        || question.is_pareto()
        || matches!(settings.query, QueryGiven::Optimum(..));
    let is_unsaid =
        is_learnt && settings.falling.is_none() && common.is_empty() && !settings.is_noisy();
    let detect = (settings.detect || is_unsaid) && !matches!(settings.query, QueryGiven::Check);
    for (subject, own) in question.subjects.iter_mut().zip(&own) {
        let falling = own.as_ref().unwrap_or(&common);
        let way = |k| if falling.contains(&k) { Direction::Falls } else { Direction::Rises };
        subject.directions = (0..grid.axes().len()).map(way).collect();
        subject.detect = detect && own.is_none() && subject.needs_probe();
    }
    question.grid = grid.directed(|_| false);
    Ok(!common.is_empty())
}

fn slack(settings: &Settings, question: &mut Question) -> Result<(), Refusal> {
    // A measurement's own slack overrules one for all.
    let (own, common): (Vec<_>, Vec<_>) =
        settings.slack.iter().partition(|text| text.contains(':'));
    for text in common.into_iter().chain(own) {
        let (places, size) = match text.rsplit_once(':') {
            Some((name, size)) => {
                (vec![measurement(question, name).map_err(about("slack"))?], size)
            }
            None => ((0..question.subjects.len()).collect(), text.as_str()),
        };
        let is_verdict = |place| place == 0 && question.is_pass_fail();
        let places: Vec<_> = places
            .into_iter()
            .filter(|&place| question.subjects[place].needs_probe() && !is_verdict(place))
            .collect();
        if places.is_empty() {
            let why = "it is a distance between numbers, and the source gives only pass or fail";
            return Err(about("slack")(why.into()));
        }
        for place in places {
            let subject = &mut question.subjects[place];
            subject.slack = match size.trim() {
                "auto" => Slack::Auto,
                size => match margin(size, subject.unit.as_ref()).map_err(about("slack"))? {
                    Tolerance::Absolute(size) => Slack::Stated(size),
                    Tolerance::Share(share) => Slack::Share(share),
                },
            };
        }
    }
    Ok(())
}

/// `X`, which is in `unit` unless it names its own, or `X%`.
fn margin(text: &str, unit: Option<&Unit>) -> Result<Tolerance, String> {
    if let Some(percent) = text.trim().strip_suffix('%') {
        let share = percent.trim().parse().ok().filter(|percent| (0.0..100.0).contains(percent));
        return share
            .map(|percent: f64| Tolerance::Share(percent / 100.0))
            .ok_or_else(|| format!("{} is no share from 0% to under 100%", quoted(text.trim())));
    }
    let amount: Amount = text.parse()?;
    let number = amount.in_unit(unit.filter(|_| amount.unit.is_some()));
    match number.ok_or_else(|| format!("{amount} is not in the unit of its limit"))?.value.to_f64()
    {
        size if (0.0..f64::INFINITY).contains(&size) => Ok(Tolerance::Absolute(size)),
        _ => Err("it must be finite, and not negative".into()),
    }
}

fn tolerance(settings: &Settings, question: &mut Question) -> Result<(), Refusal> {
    let (refuse, Question { goal, subjects, limits, .. }) = (about("tolerance"), question);
    let objectives = match goal {
        Goal::Cheapest(objective) => std::slice::from_mut(objective),
        Goal::Pareto(both) => both,
        _ if settings.tolerances.is_empty() => return Ok(()),
        _ => return Err(refuse("it is for an optimum or a front".into())),
    };
    let names: Vec<_> = objectives.iter().map(|of| subjects[of.subject].name.clone()).collect();
    // An objective's own tolerance overrules one for both.
    let (own, common): (Vec<_>, Vec<_>) =
        settings.tolerances.iter().partition(|text| text.contains(':'));
    for text in common.into_iter().chain(own) {
        let (name, size) = text.rsplit_once(':').unwrap_or(("", text));
        let is_meant =
            |known: &String| name.is_empty() || known.replace(' ', "") == name.replace(' ', "");
        if !names.iter().any(is_meant) {
            let names = Vec::from_iter(names.iter().map(|name| quoted(name))).join(" or ");
            return Err(refuse(format!("the objective is {names}, not {}", quoted(name))));
        }
        for (objective, known) in
            objectives.iter_mut().zip(&names).filter(|(_, known)| is_meant(known))
        {
            let is_limited = limits.iter().any(|limit| limit.subject == objective.subject);
            let subject = &mut subjects[objective.subject];
            if !is_limited && subject.unit.is_none() && subject.needs_probe() {
                subject.unit = size.parse::<Amount>().ok().and_then(|amount| amount.unit);
            }
            let margin = margin(size, subject.unit.as_ref()).map_err(&refuse)?;
            if name.is_empty()
                && names.len() > 1
                && matches!(margin, Tolerance::Absolute(x) if x > 0.0)
            {
                let named = quoted(&format!("{known}:{size}"));
                return Err(refuse(format!(
                    "give a share such as 1%, or name the objective, as in {named}"
                )));
            }
            objective.tolerance = Some(margin);
        }
    }
    Ok(())
}

fn since(path: &Path, settings: &Settings, question: &Question) -> Result<Since, Refusal> {
    let is_same =
        |own: &Path| own.canonicalize().is_ok_and(|own| path.canonicalize().ok() == Some(own));
    if matches!(&settings.stack.journal, JournalPlace::Path(own) if is_same(own)) {
        return Err(about("since")(
            "it is this run's journal; record the run in a new file".into(),
        ));
    }
    let bearable = settings.fail_if_worse.as_ref().map(|text| bearable(text.trim(), question));
    Ok(Since { bearable: bearable.transpose().map_err(about("fail_if_worse"))?, before: None })
}

/// How much worse an answer may be: in its objective, along its one axis, or in passing cells.
fn bearable(text: &str, question: &Question) -> Result<Tolerance, String> {
    let subject = question.objective().map(|of| &question.subjects[of.subject]);
    let is_objective = |axis: &&Axis| subject.is_some_and(|of| of.name == axis.name());
    let axis = question.boundary_axis().or(question.grid.axes().iter().find(is_objective));
    // Along an axis it is written as the values are, and compared by the number before their suffix.
    let bare = axis.and_then(|axis| text.strip_suffix(axis.suffix())).unwrap_or(text);
    match margin(bare, subject.and_then(|of| of.unit.as_ref()).filter(|_| axis.is_none()))? {
        Tolerance::Share(share) if share > 0.0 && axis.is_some_and(Axis::is_ordinal) => {
            Err("the values of the axis are no plain numbers, so give a number of steps".into())
        }
        Tolerance::Absolute(size) if size > 0.0 && question.is_pareto() => {
            Err("a front has two objectives, so give a share such as 5%".into())
        }
        bearable => Ok(bearable),
    }
}

fn noise(settings: &Settings) -> Result<Option<Noise>, Refusal> {
    if !settings.is_noisy() {
        return Ok(None);
    }
    let share = |option, share: f64| match share {
        _ if 0.0 < share && share < 1.0 => Ok(share),
        _ => Err(about(option)(format!("{share} is not between 0 and 1; write 95% as 0.95"))),
    };
    Ok(Some(Noise {
        confidence: share("confidence", settings.confidence.unwrap_or(FLAKY_CONFIDENCE))?,
        rate: share("rate", settings.rate.unwrap_or(DEFAULT_RATE))?,
        within: settings.within.unwrap_or(u64::from(!settings.flaky)),
        flaky: settings.flaky,
        groups: 1,
    }))
}

/// A number is taken for a value from which it is within this share of the step to the next. That
/// covers the rounding of a float32 on an axis of hundreds of values.
const ROUNDING_SHARE: f64 = 1e-4;

/// The index of the value that `text` is, however its digits are written or were rounded.
fn position(axis: &Axis, text: &str) -> Result<u64, String> {
    let text = text.trim();
    let by_number = || {
        let (number, grows) = (text.parse::<Value>().ok()?, axis.grows()?);
        let (mut low, mut high) = (0, axis.len());
        while low < high {
            let middle = low + (high - low) / 2;
            match axis.number(middle)? {
                value if value == number => return Some(middle),
                value if (value < number) == grows => low = middle + 1,
                _ => high = middle,
            }
        }
        let upper = low.max(1).min(axis.len() - 1);
        let float = |index| axis.number(index).map(Value::to_f64);
        let reach = ROUNDING_SHARE * (float(upper)? - float(upper.checked_sub(1)?)?).abs();
        [upper - 1, upper].into_iter().find(|&index| {
            let are_whole =
                matches!((axis.number(index), number), (Some(Value::Int(_)), Value::Int(_)));
            !are_whole && float(index).is_some_and(|value| (value - number.to_f64()).abs() <= reach)
        })
    };
    let lacks = || format!("{} has no value {}", quoted(axis.name()), quoted(text));
    axis.position(text).or_else(by_number).ok_or_else(lacks)
}
