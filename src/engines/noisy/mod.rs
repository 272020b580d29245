//! The engines for a noisy source, whose every probe is a fresh draw. `docs/confidence.md` proves
//! what they guarantee.
//!
//! A [`NoisyEngine`] counts draws in the order of asking, and hands each to a [`DrawMethod`]: `line` on one
//! axis, `grid` on several, or `flaky` where the pass rates are unknown. A method's claims depend
//! on that sequence of draws alone. The budget and the jobs only decide which cell comes next, so a
//! resumed run that is told the same draws makes the same claims.

mod bet;
mod checks;
mod claims;
mod findings;
mod flaky;
mod grid;
mod history;
mod line;
mod method;
mod queue;
mod repeats;
mod run;
mod sample;
mod skips;
#[cfg(test)]
mod tests;

use crate::engine::{Noise, Question, Scheduled};
use crate::grid::long_axes;
use bet::Terms;
use claims::Claims;
use method::DrawMethod;
use run::NoisyEngine;

/// The engine for a question that has a [`Noise`], and whose options go with that.
pub(crate) fn engine(question: &Question, noise: Noise) -> Scheduled {
    engine_on(question, noise, Terms::new(question, noise))
}

fn engine_on(question: &Question, noise: Noise, terms: Terms) -> Scheduled {
    let claims = Claims::new(question);
    let method: Box<dyn DrawMethod> = if noise.flaky {
        Box::new(flaky::FlakyMethod::new(claims, terms))
    } else if long_axes(question.grid.shape()).len() <= 1 {
        Box::new(line::LineMethod::new(question, claims, terms))
    } else {
        Box::new(grid::Anchored::new(claims, terms))
    };
    Scheduled::new(
        question,
        Box::new(NoisyEngine::new(question, noise, terms, method)),
        run::DEFAULT_BUDGET,
    )
}
