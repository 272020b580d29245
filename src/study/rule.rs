//! Limits on the axes alone. One that is not monotone is a *rule*: a cell that breaks it is never
//! probed, and says nothing of any other.

use std::sync::{Arc, OnceLock};

use super::axes_function::Unchecked;
use crate::advice::{Advice, Refusal};
use crate::engine::{AxesFunction, Direction, Goal, Origin, Question, Subject};
use crate::text::quoted;

/// The subject of such a limit. If it `is_erratic`, a sample cannot show that it is monotone.
pub(super) fn subject(
    question: &Question,
    mut function: Unchecked,
    is_erratic: bool,
) -> Result<Subject, Refusal> {
    let (grid, name, value) = (&question.grid, function.name.clone(), function.value.clone());
    let axes = grid.axes().len();
    let undefined = Arc::new(OnceLock::new());
    let (inner, noted) = (value.clone(), undefined.clone());
    function.value =
        Arc::new(move |cell| inner(cell).or_else(|| noted.set(cell.to_vec()).ok().and(None)));
    let why = match function.establish(grid, &vec![Direction::Rises; axes], false, false) {
        Ok(subject) if !is_erratic || !subject.is_sampled() => return Ok(subject),
        Ok(_) => format!("{} cannot be shown to be monotone", quoted(&name)),
        Err(fault) => fault.message,
    };
    if let Some(at) = undefined.get().map(|cell| grid.describe(cell)) {
        let causes = "a division by zero, or a root or logarithm of a negative number";
        return Err(Refusal::new(format!("{} is NaN at {at}: look for {causes}", quoted(&name))));
    }
    if matches!(question.goal, Goal::Frontier | Goal::Count) {
        return Err(Refusal::new(why).with_help([Advice::help(
            "the cells that keep such a rule have no boundary; ask for an optimum, or list only \
             the values that keep it",
        )]));
    }
    Ok(Subject {
        name,
        origin: Origin::Axes(AxesFunction { value, proven: false }),
        directions: vec![Direction::Level; axes],
        ..Subject::entry(grid)
    })
}
