//! Turning a ledger into [`Findings`].

mod count;
mod doubt;
mod edges;
mod floor;
mod nothing;
mod verdicts;

use std::sync::Arc;

use fastrand::Rng;
use verdicts::Known;

use super::ledger::Ledger;
use crate::Status;
use crate::engine::{Findings, Goal, LimitFindings, Optimum, ParetoFront, Solution, Verdicts};

/// Cells that are sampled to say how much is settled: enough for about a percent.
const SAMPLED_CELLS: u32 = 1000;

/// The share of the grid that needs no more probes.
pub(super) fn settled(ledger: &Ledger) -> f64 {
    if ledger.shape().contains(&0) {
        return 1.0;
    }
    let mut rng = Rng::with_seed(0);
    let mut sample = || ledger.shape().iter().map(|&len| rng.u64(..len)).collect::<Vec<_>>();
    let closed = (0..SAMPLED_CELLS).filter(|_| !ledger.is_open(&sample())).count();
    closed as f64 / f64::from(SAMPLED_CELLS)
}

pub(super) fn verdicts(ledger: &Arc<Ledger>) -> Arc<dyn Verdicts> {
    Arc::new(Known { ledger: ledger.clone(), limit: None, is_finished: false })
}

/// All that follows from the answers alone.
pub(super) fn findings(ledger: &Arc<Ledger>, status: Status) -> Findings {
    let question = &ledger.question;
    let is_finished = matches!(status, Status::Complete | Status::Undecided);
    let known = |limit| Arc::new(Known { ledger: ledger.clone(), limit, is_finished });
    let seen = |place: usize| ledger.answers[place].clone();

    let each: Vec<_> = ledger.limits().iter().map(|limit| ledger.pure_cones(limit)).collect();
    let each_limit = each.iter().enumerate().map(|(j, cones)| LimitFindings {
        passing_edge: edges::sorted(ledger, cones.edge(true)),
        failing_edge: edges::sorted(ledger, cones.edge(false)),
        verdicts: known(Some(j)),
    });
    let shared = edges::shared(ledger);
    let both = shared.as_ref().map(|shared| edges::both(ledger, shared, is_finished));
    let [failing_edge, passing_edge] = both.unwrap_or_default();
    // A contradiction says more than values that are out of order.
    let (disorder, doubtful) =
        if ledger.conflict.is_none() { doubt::doubt(ledger) } else { Default::default() };
    let mut undecided: Vec<_> = ledger.undecided().map(<[u64]>::to_vec).collect();
    undecided.sort_unstable();
    let mut slack: Vec<_> = (ledger.probed())
        .filter_map(|criterion| Some((criterion.limit.subject, criterion.slack.reported()?)))
        .collect();
    slack.sort_by_key(|&(subject, _)| subject);
    slack.dedup_by_key(|&mut (subject, _)| subject);
    let nothing_passes = status == Status::Complete && nothing::passes(ledger);
    let takes_probes = ledger.probed().next().is_some();
    let solution = match question.goal {
        Goal::Find { .. } | Goal::Frontier | Goal::Count => Solution::empty(&question.goal),
        Goal::Pareto(_) => Solution::Front(ParetoFront {
            // A search that still runs is asked often.
            gap: (status != Status::Interrupted).then(|| ledger.gap()).flatten(),
            ..ledger.front.clone()
        }),
        Goal::Cheapest(_) => Solution::Optimum(Optimum {
            best: ledger.best.map(seen),
            cost: ledger.cost(),
            lower_bound: match status {
                Status::Complete => ledger.cost_to_beat(),
                _ => floor::lower_bound(ledger),
            },
        }),
    };

    Findings {
        answers: if takes_probes { ledger.answers.clone() } else { Vec::new() },
        settled: if status == Status::Complete { 1.0 } else { settled(ledger) },
        passing_edge,
        failing_edge,
        closest: nothing::closest(ledger).map(seen),
        solution,
        undecided,
        conflict: ledger.conflict.clone(),
        disorder,
        doubtful,
        mixed: edges::mixed(ledger, shared.as_ref(), &each),
        slack,
        limits: if question.limits.len() > 1 { each_limit.collect() } else { Vec::new() },
        opposed: ledger.shared.is_none(),
        conflicting_limits: if nothing_passes { nothing::conflicting(ledger) } else { Vec::new() },
        ..Findings::new(question, status, known(None))
    }
}
