//! Every claim of a result, against brute force on random arrays.

use fastrand::Rng;

use super::arrays::Case;
use super::simulator::scheduled;
use super::simulator::{resume, run};
use crate::engine::{Direction, Findings, Goal, Seen, Slack, Verdicts};
use crate::engines::general::plan;
use crate::order::{Cell, moved};
use crate::{Count, Options, Status, Strategy};

/// One case in this many is guided.
const GUIDED_EVERY: u64 = 10;

/// Runs `test` on so many random cases, and names the seed of one that fails.
pub(super) fn for_cases(count: u64, mut test: impl FnMut(Case, &mut Rng)) {
    struct Seed(u64);
    impl Drop for Seed {
        fn drop(&mut self) {
            if std::thread::panicking() {
                eprintln!("the seed is {}", self.0);
            }
        }
    }
    for seed in (0..count).map(Seed) {
        let mut rng = Rng::with_seed(seed.0);
        let mut case = Case::random(&mut rng);
        // The guide takes most of the time, and no answer rests on it.
        if seed.0 % GUIDED_EVERY != 0 {
            case.question.options.strategy = Strategy::Peel;
        }
        test(case, &mut rng);
    }
}

pub(super) fn solve(case: &Case) -> Findings {
    run(&case.question, |cell| case.answer(cell))
}

/// Each verdict is true, and the lines and the counts say the same. Gives the unknown cells.
fn check_verdicts(
    case: &Case,
    verdicts: &dyn Verdicts,
    truth: impl Fn(&[u64]) -> bool,
) -> Vec<Cell> {
    let with = |verdict: Option<bool>| -> Vec<Cell> {
        case.cells.iter().filter(|cell| verdicts.verdict(cell) == verdict).cloned().collect()
    };
    let [passing, failing, unknown] = [Some(true), Some(false), None].map(with);
    assert!(passing.iter().all(|cell| truth(cell)) && !failing.iter().any(|cell| truth(cell)));
    let counts = verdicts.counts();
    assert_eq!(
        [counts.passing, counts.failing, counts.unknown],
        [&passing, &failing, &unknown].map(|cells| Count::from(cells.len() as u64))
    );
    for (turn, cell) in case.cells.iter().step_by(7).enumerate() {
        let axis = turn % cell.len();
        let line = verdicts.line(cell, axis).into_iter();
        let line: Vec<_> = line.flat_map(|(span, verdict)| span.map(move |_| verdict)).collect();
        let indexes = 0..case.question.grid.shape()[axis];
        assert_eq!(
            line,
            indexes.map(|i| verdicts.verdict(&moved(cell, axis, i))).collect::<Vec<_>>()
        );
    }
    unknown
}

/// All that the findings claim is true, and they claim all that their status promises.
pub(super) fn check(case: &Case, found: &Findings) {
    assert!(found.conflict.is_none(), "{:?}", found.conflict);
    let unknown = check_verdicts(case, &*found.verdicts, |cell| case.passes(cell));
    for (limit, found) in case.question.limits.iter().zip(&found.limits) {
        check_verdicts(case, &*found.verdicts, |cell| case.meets(limit, cell));
        assert!(found.passing_edge.iter().all(|seen| case.meets(limit, seen.index())));
        assert!(!found.failing_edge.iter().any(|seen| case.meets(limit, seen.index())));
    }
    let is_finished = matches!(found.status, Status::Complete | Status::Undecided);
    assert_eq!(found.status == Status::Undecided, is_finished && !found.undecided.is_empty());
    assert!(found.undecided.iter().all(|cell| case.skips.contains(cell)));

    if let Goal::Cheapest(_) = case.question.goal {
        let (least, best) =
            (case.least_cost(), found.solution.optimum().best.as_ref().map(Seen::index));
        assert!(best.is_none_or(|best| case.passes(best)));
        assert_eq!(found.solution.optimum().cost, best.and_then(|best| case.cost(best)));
        assert!(
            found
                .solution
                .optimum()
                .lower_bound
                .zip(least)
                .is_none_or(|(bound, least)| bound <= least)
        );
        if found.status == Status::Complete {
            assert_eq!(
                (found.solution.optimum().cost, found.solution.optimum().lower_bound),
                (least, least)
            );
        }
        let is_better = |cell: &&Cell| {
            found.solution.optimum().cost.is_none()
                || case.cost(cell) < found.solution.optimum().cost
        };
        let mut missed = case.cells.iter().filter(|cell| case.passes(cell)).filter(is_better);
        assert!(!is_finished || missed.all(|cell| found.undecided.contains(cell)));
    } else if is_finished {
        assert!(unknown.iter().all(|cell| found.undecided.contains(cell)));
    }

    let nothing_passes = !case.cells.iter().any(|cell| case.passes(cell));
    let conflicting = &found.conflicting_limits;
    assert_eq!(!conflicting.is_empty(), nothing_passes && found.status == Status::Complete);
    if !conflicting.is_empty() && case.crashes.is_empty() {
        let meets = |cell| conflicting.iter().all(|&j| case.meets(&case.question.limits[j], cell));
        assert!(!case.cells.iter().any(|cell| meets(cell)));
    }
}

/// The cells with this verdict whose whole cone has it too, and that no other such cell implies.
fn true_edge(case: &Case, passes: bool) -> Vec<Cell> {
    let question = &case.question;
    let passes_early = |k: usize| {
        question.limits.iter().any(|limit| {
            let is_level = question.subject_of(limit).directions[k] == Direction::Level;
            !is_level && !question.passes_late(limit, k)
        })
    };
    let late: Vec<bool> = (0..question.grid.shape().len()).map(|k| !passes_early(k)).collect();
    let implies = |from: &Cell, to: &Cell| {
        (0..from.len()).all(|k| if late[k] == passes { from[k] <= to[k] } else { from[k] >= to[k] })
    };
    let others: Vec<&Cell> = case.cells.iter().filter(|cell| case.passes(cell) != passes).collect();
    let is_pure = |cell: &&Cell| !others.iter().any(|other| implies(cell, other));
    let pure: Vec<&Cell> = case.cells.iter().filter(is_pure).collect();
    let is_first = |cell: &&&Cell| !pure.iter().any(|other| other != *cell && implies(other, cell));
    pure.iter().filter(is_first).map(|&cell| cell.clone()).collect()
}

fn check_edges(case: &Case, found: &Findings) {
    if found.opposed || matches!(case.question.goal, Goal::Cheapest(_)) {
        return;
    }
    for (edge, passes) in [(&found.passing_edge, true), (&found.failing_edge, false)] {
        assert_eq!(edge.iter().map(Seen::index).collect::<Vec<_>>(), true_edge(case, passes));
    }
}

#[test]
fn answers_are_exact_and_within_the_worst_case() {
    for_cases(1000, |mut case, rng| {
        case.question.options.verify = rng.bool().then_some(0);
        let found = solve(&case);
        assert_eq!(found.status, Status::Complete);
        check(&case, &found);
        check_edges(&case, &found);
        assert!(Count::from(found.probes) <= *plan(&case.question).worst_case());
        assert!(found.disorder.is_empty() && found.doubtful == 0.into());
    });
}

#[test]
fn jobs_skips_and_crashes_leave_every_claim_true() {
    for_cases(600, |mut case, rng| {
        case.question.options.jobs = rng.usize(1..6);
        case.question.options.verify = rng.bool().then_some(0);
        let (skips, crashes) = ([0.0, 0.03, 0.3][rng.usize(..3)], [0.0, 0.1, 1.0][rng.usize(..3)]);
        case.spoil(rng, skips, crashes);
        let found = solve(&case);
        assert!(matches!(found.status, Status::Complete | Status::Undecided));
        check(&case, &found);
        if found.status == Status::Complete {
            check_edges(&case, &found);
        }
    });
}

#[test]
fn a_budget_leaves_true_bounds_and_a_search_that_resumes() {
    for_cases(400, |mut case, rng| {
        let budget = rng.u64(0..12);
        let options = case.question.options.clone();
        case.question.options =
            Options { verify: None, ..options.clone() }.budget(budget).jobs(rng.usize(1..3));
        let first = solve(&case);
        assert!(first.probes <= budget);
        check(&case, &first);

        case.question.options = Options { verify: None, ..options };
        let mut answers = first.answers;
        for is_last in [false, true] {
            let mut engine = scheduled(&case.question);
            for seen in &answers {
                engine.tell(seen.index(), None, seen.answer().clone()).unwrap();
            }
            let found = resume(&mut engine, &case.question, |cell| {
                assert!(answers.iter().all(|seen| seen.index() != cell));
                case.answer(cell)
            });
            assert_eq!(found.status, Status::Complete);
            check(&case, &found);
            assert!(!is_last || found.probes == 0, "a finished search was not left alone");
            answers = found.answers;
        }
    });
}

#[test]
fn a_stated_slack_is_exact() {
    for_cases(400, |mut case, rng| {
        let size = rng.i64(1..6);
        case.wiggle(rng, size, Slack::Stated(size as f64));
        (case.question.options.verify, case.question.options.jobs) = (None, rng.usize(1..3));
        let found = solve(&case);
        assert_eq!(found.status, Status::Complete);
        check(&case, &found);
        check_edges(&case, &found);
    });
}
