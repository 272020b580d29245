//! Which measurements the limits and the objective need of a source.

use super::requirement::{Requirement, bounded_side};
use super::settings::Settings;
use super::term::{Derived, Term, measurement_name, unsigned};
use crate::advice::Refusal;
use crate::oracle::usage::is_usage;
use crate::text::quoted;
use crate::{Grid, formula};

/// What is read of each answer, beyond what a question says.
#[derive(Clone, Debug, Default)]
pub(crate) struct Inputs {
    /// The measurements that are asked of the source.
    pub(super) names: Vec<String>,
    /// For a file, whose axes are not known until it is open: the names in formulas.
    pub(super) in_formulas: Vec<String>,
    /// The measurements that are named only in `default`, and so may be left out.
    pub(super) defaulted: Vec<String>,
    pub(super) derived: Vec<Derived>,
    /// The subjects whose bounds are counts such as `10k`. The lone entry has an empty name.
    pub(super) counts: Vec<String>,
}

impl Inputs {
    /// A file has no `grid` yet, so there every name that stands alone may be a measurement's.
    pub(super) fn of(settings: &Settings, grid: Option<&Grid>) -> Result<Self, Refusal> {
        let objectives = || settings.objectives().into_iter();
        let texts = || settings.requirements.iter().chain(objectives());
        let named: Vec<_> = texts().flat_map(|text| formula::names(text)).collect();
        let is_defaulted = |name: &String| !named.contains(&(name.clone(), false));
        let defaulted = named.iter().map(|(name, _)| name.clone()).filter(is_defaulted).collect();
        let mut inputs = Self { defaulted, ..Self::default() };
        inputs.counts.extend(
            settings.threshold.iter().filter(|(_, bound)| bound.is_count).map(|_| String::new()),
        );

        let Some(grid) = grid else {
            let sides = settings.requirements.iter().map(|text| (text, bounded_side(text)));
            for (text, side) in sides.chain(objectives().map(|text| (text, Some(unsigned(text).0))))
            {
                let all = formula::names(text).into_iter().map(|(name, _)| name);
                match side.and_then(measurement_name) {
                    Some(_) if settings.requirements.is_empty() && !settings.is_pareto() => {}
                    Some(name) => add_new(&mut inputs.names, [name.to_owned()]),
                    None => add_new(&mut inputs.in_formulas, all),
                }
            }
            return Ok(inputs);
        };
        let mut terms = Vec::new();
        for (limit, _) in requirements(settings, grid)? {
            inputs
                .counts
                .extend(limit.term.measured_name().filter(|_| limit.has_count()).map(String::from));
            terms.push(limit.term);
        }
        terms.extend(objectives().filter_map(|text| Some(Term::objective(text, grid).ok()?.0)));
        for term in terms {
            add_new(&mut inputs.names, term.reads());
            if let Term::Derived(derived) = term {
                inputs.derived.push(derived);
            }
        }
        Ok(inputs)
    }

    /// The `probe.` measurements among them.
    pub(super) fn usage(&self) -> Vec<String> {
        self.names.iter().filter(|name| is_usage(name)).cloned().collect()
    }
}

fn add_new(names: &mut Vec<String>, more: impl IntoIterator<Item = String>) {
    for name in more {
        if !names.contains(&name) {
            names.push(name);
        }
    }
}

/// Each limit, with its text. `grid` is the source's.
pub(super) fn requirements<'a>(
    settings: &'a Settings,
    grid: &Grid,
) -> Result<Vec<(Requirement, &'a str)>, Refusal> {
    let groups = settings.group_names();
    let is_searched = |&k: &usize| !groups.iter().any(|name| name == grid.axes()[k].name());
    let searched = Vec::from_iter((0..grid.axes().len()).filter(is_searched));
    let parse = |text: &'a String| {
        let limit = Requirement::parse(text, grid, &searched).map_err(|why| bad_limit(text, &why));
        Ok((limit?, text.as_str()))
    };
    settings.requirements.iter().map(parse).collect()
}

pub(super) fn bad_limit(text: &str, why: &str) -> Refusal {
    Refusal::new(format!("cannot use the limit {}: {why}", quoted(text)))
}
