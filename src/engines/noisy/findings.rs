//! What is sure, as a report reads it.

use std::sync::Arc;

use super::{claims::Claims, history::DrawHistory, skips::Skips};
use crate::engine::{Findings, LimitFindings, Optimum, Seen, Solution, Verdicts};
use crate::order::Cell;
use crate::{Count, Status};

pub(super) fn add_claims(
    findings: &mut Findings,
    claims: &Claims,
    history: &DrawHistory,
    skips: &Skips,
) {
    let edge = |claims: &Claims, passes| history.all_seen(claims.edge(passes));
    findings.passing_edge = edge(claims, true);
    findings.failing_edge = edge(claims, false);
    findings.opposed = claims.are_opposed();
    findings.settled = claims.settled();
    match findings.question.limits.len() {
        1 => findings.closest = closest(findings),
        limits => {
            let each = (0..limits).map(|place| claims.among(&[place]));
            findings.limits.extend(each.map(|alone| LimitFindings {
                passing_edge: edge(&alone, true),
                failing_edge: edge(&alone, false),
                verdicts: Arc::new(alone),
            }));
            findings.conflicting_limits = conflicting_limits(claims, limits);
        }
    }
    if findings.status != Status::Complete {
        let ceiling = claims.price.as_ref().zip(claims.best_cost());
        let is_cheaper = |cell: &Cell| ceiling.is_none_or(|(price, best)| price.of(cell) < best);
        let hides = |cell: &Cell| claims.verdict(cell).is_none() && is_cheaper(cell);
        findings.undecided = skips.cells().filter(hides).collect();
        findings.undecided.sort_unstable();
    }
    if let Some(price) = &claims.price {
        let best = claims.best();
        findings.solution = Solution::Optimum(Optimum {
            cost: best.as_ref().and_then(|cell| price.exact(cell)),
            best: best.map(|cell| history.seen(&cell)),
            lower_bound: claims.cheapest(false).and_then(|cell| price.exact(&cell)),
        });
    }
}

/// The cell of the failing edge whose median draw is nearest to meeting the one limit.
fn closest(findings: &Findings) -> Option<Seen> {
    let limit = &findings.question.limits[0];
    let margin = |seen: &Seen| {
        let value = findings.question.subject_of(limit).value(seen.index(), seen.entry()?)?;
        Some(limit.margin(value))
    };
    let margins = findings.failing_edge.iter().filter_map(|seen| Some((margin(seen)?, seen)));
    margins.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, seen)| seen.clone())
}

/// If every cell surely fails, a least set of limits that shows it.
fn conflicting_limits(claims: &Claims, limits: usize) -> Vec<usize> {
    let all_fail = |places: &[usize]| {
        let counts = claims.among(places).counts();
        counts.passing == Count::from(0) && counts.unknown == Count::from(0)
    };
    let mut places: Vec<usize> = (0..limits).collect();
    if claims.settled() < 1.0 || !all_fail(&places) {
        return Vec::new();
    }
    for place in (0..limits).rev() {
        let others: Vec<usize> = places.iter().copied().filter(|&other| other != place).collect();
        if all_fail(&others) {
            places = others;
        }
    }
    places
}
