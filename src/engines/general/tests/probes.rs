//! The probes that realistic problems take, and that they are solved.

use super::arrays::cells;
use super::held_out::HELD_OUT;
use super::problems::{LimitsProblem, suite};
use crate::Status;
use crate::engine::Goal;

/// The probes that it takes to prove the optimum, which is checked against every cell.
fn probes(problem: &LimitsProblem) -> u64 {
    let found = problem.solve();
    let Goal::Cheapest(objective) = &problem.question.goal else { panic!("it has no objective") };
    let sign = if objective.negated { -1.0 } else { 1.0 };
    let passing =
        cells(problem.question.grid.shape()).into_iter().filter(|cell| problem.passes(cell));
    let least = passing.map(|cell| sign * problem.value(objective.subject, &cell)).reduce(f64::min);
    assert_eq!(
        (found.status, found.solution.optimum().cost),
        (Status::Complete, least.map(Into::into)),
        "{}",
        problem.name
    );
    found.probes
}

fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}

#[test]
fn the_suite_takes_about_twice_an_informed_proof() {
    let ratios: Vec<f64> =
        suite().iter().map(|(problem, proof)| probes(problem) as f64 / *proof as f64).collect();
    assert!(
        geometric_mean(&ratios) <= 2.1 && ratios.iter().all(|&ratio| ratio <= 4.5),
        "{ratios:.2?}"
    );
}

#[test]
fn so_do_problems_that_nothing_was_tuned_on() {
    // About a seventh over what each takes, since rounding differs between platforms.
    let most: [u64; 12] = [18, 62, 20, 15, 18, 13, 74, 45, 67, 32, 8, 98];
    let taken: Vec<u64> = HELD_OUT.iter().map(|case| probes(&case.into())).collect();
    assert!(taken.iter().zip(most).all(|(&taken, most)| taken <= most), "{taken:?}");
}

#[test]
fn a_shared_frontier_takes_little_more_than_its_edges() {
    let problem = LimitsProblem::new("kinked", &[60, 40, 6])
        .at_least(900.0, |x| 9.0 * x[0].powf(0.8) * x[1].sqrt() * (2.0 + x[2]).sqrt())
        .at_most(50.0, |x| 10.0 + 500.0 / x[1] + 150.0 / x[0] + 6.0 / x[2]);
    let found = problem.solve();
    let edges = (found.passing_edge.len() + found.failing_edge.len()) as u64;
    assert!(edges > 50 && found.probes <= edges * 3 / 2, "{} for {edges}", found.probes);
}

#[test]
fn a_limit_is_followed_only_where_the_other_may_pass() {
    let mut problem = LimitsProblem::new("wedge", &[400, 400])
        .at_least(400.0, |x| x[0] + x[1])
        .at_most(420.0, |x| x[0] + 3.0 * x[1]);
    let found = problem.solve();
    let passing = cells(&[400, 400]).iter().filter(|cell| problem.passes(cell)).count() as u64;
    assert_eq!(found.verdicts.counts().passing, passing.into());
    // The first limit's own frontier has 797 cells.
    assert!(found.opposed && found.probes <= 90, "{}", found.probes);

    problem.question.options = problem.question.options.budget(12);
    let unknown = problem.solve().verdicts.counts().unknown;
    assert!(unknown < 8_000.into(), "a small budget leaves {unknown} of 160,000 cells");
}

#[test]
fn several_jobs_take_fewer_rounds() {
    for (mut problem, _) in
        suite().into_iter().filter(|(problem, _)| problem.name.starts_with("serv"))
    {
        let alone = probes(&problem);
        problem.question.options.jobs = 4;
        let together = probes(&problem);
        assert!(
            together <= 2 * alone,
            "{}: {together} probes, and {alone} with one job",
            problem.name
        );
    }
}
