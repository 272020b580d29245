//! From what the user said to the question that an engine takes. All refusals come before any probe.

use std::sync::Arc;

use super::axes_function::{Unchecked, opposite};
use super::groups::Groups;
use super::inputs::Inputs;
use super::number::{Amount, Number};
use super::requirement::{Requirement, bad_limit, requirements};
use super::settings::{CostGiven, QueryGiven, Settings};
use super::source::Reads;
use super::term::{Term, unsigned};
use super::{premise, rule};
use crate::advice::{Advice, Refusal};
use crate::engine::{
    AxesFunction, Direction, Features, Goal, Limit, Objective, Origin, Question, Relation, Subject,
    ValueAt, Wording,
};
use crate::oracle::usage;
use crate::text::{printable, quoted};
use crate::{Formula, Grid, Value, report};

/// What the source must be read for.
pub(super) fn reads(settings: &Settings, grid: Option<&Grid>) -> Result<Reads, Refusal> {
    let names = Inputs::of(settings, grid)?.names;
    Ok(match (&settings.query, &settings.threshold) {
        (QueryGiven::Find { value: amount, .. }, _) | (_, Some((_, amount))) => {
            Reads::Number { with_unit: amount.unit.is_some() }
        }
        _ if names.is_empty() => Reads::Verdict,
        _ => {
            Reads::Measurements { names, verdict: !(settings.has_limits() || settings.is_pareto()) }
        }
    })
}

/// What a question is built against.
pub(super) struct Against<'a> {
    pub(super) settings: &'a Settings,
    pub(super) groups: &'a Arc<Groups>,
    pub(super) group: &'a [u64],
    /// Takes a number to the type of the source's entries.
    pub(super) round: fn(Value) -> Value,
    pub(super) reads: &'a Reads,
}

/// A function of the axes that still needs its directions, and its place among the subjects.
type Pending = (usize, Unchecked);

impl Against<'_> {
    pub(super) fn question(&self) -> Result<Question, Refusal> {
        let (settings, grid) = (self.settings, &self.groups.search);
        let mut question = Question::new(grid, Goal::Frontier, Relation::AtLeast, true.into());
        question.options = settings.options.clone();
        question.repeat = settings.stack.repeat;
        question.max_skips = settings.max_skips;

        let functions = self.add_limits(&mut question)?;
        let costs = self.add_goal(&mut question)?;
        premise::apply(settings, &mut question)?;
        for ((place, function), is_erratic) in functions {
            question.subjects[place] = rule::subject(&question, function, is_erratic)?;
        }
        // Only now is it known which of them are rules.
        if question.has_rule() {
            Features::of(&question).check()?;
        }
        for (place, function) in costs {
            question.subjects[place] = self.establish_cost(&question, place, function)?;
        }
        Ok(question)
    }

    /// Puts the limits that need a probe first, and returns those that need none, each with
    /// whether it is [erratic](Formula::is_erratic).
    fn add_limits(&self, question: &mut Question) -> Result<Vec<(Pending, bool)>, Refusal> {
        let settings = self.settings;
        let mut terms = requirements(settings, &self.groups.source)?;
        terms.sort_by_key(|(limit, _)| match limit.term {
            Term::Formula(_) => 2,
            _ => u8::from(settings.threshold.is_some() && limit.term.owed().is_none()),
        });
        let first = terms.first().map(|(limit, _)| &limit.term);
        if let Some((threshold, name)) = settings.threshold.as_ref().zip(first.and_then(Term::owed))
        {
            return Err(named_threshold(&name, threshold));
        }

        match (&settings.threshold, first) {
            (Some((relation, amount)), _) => {
                question.limits[0].relation = *relation;
                question.limits[0].bound = self.bound(*relation, amount.number);
                question.subjects[0].unit = amount.unit.clone();
            }
            (None, Some(Term::Measurement(_) | Term::Derived(_))) => question.limits.clear(),
            // With limits on the axes alone, a measured objective is all that the source gives.
            (None, _)
                if (settings.has_limits() || settings.is_pareto())
                    && self.measures_objective()? =>
            {
                question.limits.clear()
            }
            (None, _) => {}
        }
        question.subjects.truncate(question.limits.len());
        if question.limits.is_empty() && !settings.has_limits() {
            // Every cell that runs passes, and a question has at least one limit.
            let always = AxesFunction { value: Arc::new(|_| Some(Value::Int(0))), proven: true };
            let (origin, entry) = (Origin::Axes(always), Subject::entry(&question.grid));
            question.subjects.push(Subject { origin, ..entry });
            let (relation, bound) = (Relation::AtLeast, Value::Int(0));
            question.limits.push(Limit { subject: 0, relation, bound, text: String::new() });
        }

        let mut functions = Vec::new();
        let cell = self.groups.source_cell(self.group, &vec![0; question.grid.axes().len()]);
        for (limit, text) in terms {
            let bound = limit.bound(&cell).map_err(|why| bad_limit(text, &why))?;
            let Requirement { name, term, relation, .. } = limit;
            let subject = match term {
                Term::Formula(formula) => {
                    let is_erratic = formula.is_erratic();
                    let function = self.unchecked(&name, formula, Some(&bound));
                    let function = function.map_err(|why| bad_limit(text, &why))?;
                    let unit = function.unit.clone().filter(|_| bound.unit.is_some());
                    question.subjects.push(Subject { unit, ..placeholder(question) });
                    functions.push(((question.subjects.len() - 1, function), is_erratic));
                    question.subjects.len() - 1
                }
                term => {
                    self.measurement(question, term.measured_name().unwrap_or(&name), Some(&bound))
                }
            };
            let unit = question.subjects[subject].unit.as_ref();
            let number = bound.in_unit(unit).ok_or_else(|| match unit {
                Some(unit) => {
                    bad_limit(text, &format!("its formula or another limit on it is in {unit}"))
                }
                None => bad_limit(text, "it has a unit, which a formula or another limit lacks"),
            })?;
            let (bound, text) = (self.bound(relation, number), printable(text.trim()));
            question.limits.push(Limit { subject, relation, bound, text });
        }
        for rule in &settings.rules {
            let (subject, text) = (question.subjects.len(), "the rule".to_owned());
            let function = Unchecked::of_function(
                &text,
                self.in_group(rule.clone()),
                question.grid.axes().len(),
            );
            functions.push(((subject, function), true));
            question.subjects.push(placeholder(question));
            question.limits.push(Limit {
                subject,
                relation: Relation::AtLeast,
                bound: Value::Int(1),
                text,
            });
        }
        Ok(functions)
    }

    /// The value that divides entries as `number` does, also where a float has no fraction left.
    fn bound(&self, relation: Relation, number: Number) -> Value {
        (self.round)(match relation {
            Relation::AtLeast | Relation::Below => number.as_least(),
            Relation::AtMost | Relation::Above => number.as_most(),
        })
    }

    /// The place of the measurement among the subjects, where it is added if it is new.
    fn measurement(&self, question: &mut Question, name: &str, bound: Option<&Amount>) -> usize {
        let is_it =
            |known: &Subject| matches!(known.origin, Origin::Measured) && known.name == name;
        question.subjects.iter().position(is_it).unwrap_or_else(|| {
            question.subjects.push(Subject {
                name: name.into(),
                origin: Origin::Measured,
                unit: match bound {
                    Some(bound) => bound.unit.clone(),
                    None => usage::is_usage(name).then(|| usage::unit(name)),
                },
                ..Subject::entry(&question.grid)
            });
            question.subjects.len() - 1
        })
    }

    fn measures_objective(&self) -> Result<bool, Refusal> {
        let mut texts = self.settings.objectives().into_iter();
        texts.try_fold(false, |any, text| {
            Ok(self.objective(text)?.0.measured_name().is_some() || any)
        })
    }

    /// An objective that was given as text, and whether it is negated.
    fn objective(&self, text: &str) -> Result<(Term, bool), Refusal> {
        let (term, negated) =
            Term::objective(text, &self.groups.source).map_err(|why| bad_objective(text, &why))?;
        match (&term, term.owed(), &self.settings.threshold) {
            (Term::Measurement(_), Some(name), Some(threshold)) => {
                Err(named_threshold(&name, threshold))
            }
            (Term::Derived(_), Some(_), None) | (_, None, _) => Ok((term, negated)),
            _ if matches!(self.reads, Reads::Measurements { .. }) => Ok((term, negated)),
            _ => {
                let why =
                    Formula::parse(text, &self.groups.source).err().map(|why| why.to_string());
                let help = Advice::help("if it is a measurement, give each limit with ");
                Err(bad_objective(text, &why.unwrap_or_default())
                    .with_help([help.option("require")]))
            }
        }
    }

    /// Returns the objectives that are functions of the axes.
    fn add_goal(&self, question: &mut Question) -> Result<Vec<Pending>, Refusal> {
        let mut costs = Vec::new();
        let mut add =
            |wording, cost: &CostGiven| self.add_objective(question, wording, cost, &mut costs);
        match &self.settings.query {
            QueryGiven::Optimum(wording, cost) => {
                question.goal = Goal::Cheapest(add(*wording, cost)?)
            }
            QueryGiven::Pareto(aims) => {
                let [a, b, ..] = &aims[..] else {
                    let cause = Advice::error("`pareto` needs two objectives, each given by ");
                    return Err(cause.option("minimize").text(" or ").option("maximize").into());
                };
                let [a, b] =
                    [a, b].map(|(wording, text)| add(*wording, &CostGiven::Text(text.clone())));
                question.goal = Goal::Pareto([a?, b?]);
            }
            QueryGiven::Count => question.goal = Goal::Count,
            QueryGiven::Find { value, tolerance } => {
                self.add_find(question, value, tolerance.as_ref())?
            }
            // Numbers are only compared with each other, as `find` compares them.
            QueryGiven::Check if *self.reads != Reads::Verdict => {
                let value = Value::Int(0);
                question.goal = Goal::Find { value, tolerance: None, matching: value..=value };
                question.limits[0].bound = value;
            }
            QueryGiven::Frontier | QueryGiven::Check => {}
        }
        Ok(costs)
    }

    /// One that is a function of the axes is added to `costs`.
    fn add_objective(
        &self,
        question: &mut Question,
        wording: Wording,
        cost: &CostGiven,
        costs: &mut Vec<Pending>,
    ) -> Result<Objective, Refusal> {
        let mut negated = wording == Wording::Maximize;
        let function = match cost {
            CostGiven::Text(text) => {
                let (term, has_minus) = self.objective(text)?;
                negated ^= has_minus;
                let Term::Formula(formula) = term else {
                    let subject =
                        self.measurement(question, term.measured_name().unwrap_or_default(), None);
                    return Ok(Objective { subject, negated, wording, tolerance: None });
                };
                let name = if has_minus { unsigned(text).0 } else { text.trim() };
                self.unchecked(name, formula, None).map_err(|why| bad_objective(text, &why))?
            }
            CostGiven::Function(function) => {
                let axes = question.grid.axes().len();
                let name = if wording == Wording::Cheapest { "the cost" } else { "objective" };
                Unchecked::of_function(name, self.in_group(function.clone()), axes)
            }
            CostGiven::Implied => implied_cost(&question.grid)?,
        };
        let subject = question.subjects.len();
        question.subjects.push(placeholder(question));
        costs.push((subject, function));
        Ok(Objective { subject, negated, wording, tolerance: None })
    }

    fn add_find(
        &self,
        question: &mut Question,
        target: &Amount,
        tolerance: Option<&Amount>,
    ) -> Result<(), Refusal> {
        let bad = |why| Refusal::from(Advice::error("").option("tolerance").text(why));
        let in_unit = |reach: &Amount| {
            reach.in_unit(target.unit.as_ref()).ok_or_else(|| bad(" and the value differ in unit"))
        };
        let (tolerance, round) = (tolerance.map(in_unit).transpose()?, self.round);
        let value = target.number.value;
        let matching = match tolerance {
            None => round(value)..=round(value),
            Some(reach) if (0.0..f64::INFINITY).contains(&reach.value.to_f64()) => {
                let exact = target.number.within(reach);
                // A whole end is not rounded and the other may be, which must not turn the range over.
                let rounded = round(*exact.start())..=round(*exact.end());
                if rounded.is_empty() { exact } else { rounded }
            }
            Some(_) => return Err(bad(" must be finite, and not negative")),
        };
        question.limits[0].bound = *matching.start();
        question.subjects[0].unit = target.unit.clone();
        question.goal =
            Goal::Find { value, tolerance: tolerance.map(|reach| reach.value), matching };
        Ok(())
    }

    /// With one limit whose directions were declared, a cost that falls toward passing is taken
    /// for a slip, and refused.
    fn establish_cost(
        &self,
        question: &Question,
        place: usize,
        cost: Unchecked,
    ) -> Result<Subject, Refusal> {
        let (limit, grid) = (&question.limits[0], &question.grid);
        let negated = question.objectives().iter().any(|of| of.subject == place && of.negated);
        let toward_passing = (0..grid.axes().len()).map(|k| {
            let way =
                if question.passes_late(limit, k) { Direction::Rises } else { Direction::Falls };
            if negated { opposite(way) } else { way }
        });
        let strict = !self.settings.has_limits()
            && !question.subjects[0].detect
            && !cost.name.is_empty()
            && !question.is_pareto();
        cost.establish(grid, &toward_passing.collect::<Vec<_>>(), strict, negated).map_err(
            |fault| {
                let help = fault.axis.map(|k| {
                    let flip = report::flip_advice(&question.grid_of(&question.subjects[0]), "", k);
                    Advice::help(
                        "A cost must never fall toward passing. If the axis's direction is wrong, ",
                    )
                    .then(flip)
                    .text(if negated {
                        "."
                    } else {
                        ". To maximise, negate the cost."
                    })
                });
                Refusal::new(fault.message).with_help(help)
            },
        )
    }

    /// A formula of the axes, which is a limit's if it has a `bound`.
    fn unchecked(
        &self,
        name: &str,
        formula: Formula,
        bound: Option<&Amount>,
    ) -> Result<Unchecked, String> {
        let is_bare =
            bound.is_some_and(|bound| bound.unit.is_none() && bound.number.value != Value::Int(0));
        let unit = formula.unit(is_bare).map_err(|why| format!("it {why}"))?;
        let proofs = formula.directions();
        let structure = self.groups.searched.iter().map(|&k| {
            let proof = proofs.as_ref()?[k];
            match (proof.never_falls, proof.never_rises) {
                (true, true) => Some(Direction::Level),
                (true, false) => Some(Direction::Rises),
                (false, true) => Some(Direction::Falls),
                (false, false) => None,
            }
        });
        Ok(Unchecked {
            name: name.into(),
            structure: structure.collect(),
            unit,
            value: self.in_group(Arc::new(move |cell| formula.value(cell))),
        })
    }

    /// A function of the source's cell, as one of the search's.
    fn in_group(&self, function: Arc<ValueAt>) -> Arc<ValueAt> {
        if self.group.is_empty() {
            return function;
        }
        let (groups, group) = (self.groups.clone(), self.group.to_vec());
        Arc::new(move |cell| function(&groups.source_cell(&group, cell)))
    }
}

/// Holds the place of a function of the axes until its directions are established.
fn placeholder(question: &Question) -> Subject {
    let function = AxesFunction { value: Arc::new(|_| None), proven: false };
    Subject { origin: Origin::Axes(function), ..Subject::entry(&question.grid) }
}

/// The value of the only axis, or its index. The engine that is chosen gives it its sign.
fn implied_cost(grid: &Grid) -> Result<Unchecked, Refusal> {
    let [axis] = grid.axes() else {
        let cause = Advice::error("with several axes, `cheapest` needs ").option("cost");
        return Err(cause.into());
    };
    let (axis, grows) = (axis.clone(), axis.grows());
    let way = if grows == Some(false) { Direction::Falls } else { Direction::Rises };
    let value = move |cell: &[u64]| grows.map_or(Some(cell[0].into()), |_| axis.number(cell[0]));
    Ok(Unchecked { structure: vec![Some(way)], ..Unchecked::of_function("", Arc::new(value), 1) })
}

fn bad_objective(text: &str, why: &str) -> Refusal {
    Refusal::new(format!("cannot use the objective {}: {why}", quoted(text)))
}

fn named_threshold(name: &str, (relation, amount): &(Relation, Amount)) -> Refusal {
    let cause = format!(
        "{} is no axis, so it is a measurement, and a threshold is for a source of one number",
        quoted(name)
    );
    let sign = if *relation == Relation::AtLeast { ">=" } else { "<=" };
    let help = Advice::help("name the measurement that the threshold is for, as in ");
    Refusal::new(cause).with_help([help.setting("require", format!("NAME {sign} {amount}"))])
}
