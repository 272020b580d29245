//! Which questions the engine takes, and what it says of costs, checks and doubt.

use super::support::*;
use crate::engine::{Direction, EngineKind, Features, Goal, Origin, Relation};
use crate::engines::threshold::Single;
use crate::error::{ErrorKind, OracleError};
use crate::measurements::Measurements;
use crate::{Answer, Options, Status, Step, Value};

#[test]
fn it_suits_one_probed_limit_and_a_cost_that_rises_toward_passing() {
    let plain = frontier(&[9, 9], Relation::Below, 5);
    let priced = cheapest(plain.clone(), |cell| (-(cell[0] as i64)).into());
    let suits = |change: fn(&mut crate::engine::Question)| {
        let mut question = priced.clone();
        change(&mut question);
        Features::of(&question).suit(EngineKind::Threshold)
    };
    assert!(suits(|_| {}));
    assert!(suits(|question| question.subjects[0].origin = Origin::Measured));
    assert!(suits(|question| question.subjects[1].directions[1] = Direction::Level));
    assert!(!suits(|question| question.subjects[1].directions[1] = Direction::Rises));
    assert!(!suits(|question| question.subjects[1].origin = Origin::Measured));
    assert!(!suits(|question| question.limits.push(question.limits[0].clone())));
    assert!(!suits(|question| question.limits[0].subject = 1));
}

#[test]
fn a_named_measurement_meets_a_strict_limit() {
    let cases = [
        (Relation::Below, 39),
        (Relation::AtMost, 40),
        (Relation::AtLeast, 40),
        (Relation::Above, 41),
    ];
    for (relation, edge) in cases {
        let mut question = frontier(&[100], relation, 80);
        (question.subjects[0].origin, question.subjects[0].name) = (Origin::Measured, "p99".into());
        let measured = |index: u64| Measurements::new().with("errors", 0).with("p99", 2 * index);
        let findings = solve(&question, |cell| measured(cell[0]).into());
        assert_eq!(findings.passing_edge[0].entry(), Some(&measured(edge)));
    }
}

#[test]
fn costs_past_2_to_the_53_are_exact() {
    const START: i128 = 1_700_000_000_000_000_000;
    let time = |cell: &[u64]| Value::Int(START + i128::from(cell[0]));
    let mut question = cheapest(frontier(&[1001], Relation::AtLeast, START + 400), time);
    let findings = solve(&question, |cell| entry(time(cell)));
    assert_eq!(
        [findings.solution.optimum().cost, findings.solution.optimum().lower_bound],
        [Some(time(&[400])); 2]
    );

    question.options = Options::new().budget(2);
    let findings = solve(&question, |cell| entry(time(cell)));
    let last_fail = findings.failing_edge[0].index()[0];
    assert_eq!(findings.solution.optimum().lower_bound, Some(time(&[last_fail + 1])));

    let mut question = cheapest(frontier(&[1001], Relation::AtMost, START + 333), time);
    question.subjects[1].directions = vec![Direction::Rises];
    let Goal::Cheapest(objective) = &mut question.goal else { unreachable!() };
    objective.negated = true;
    assert_eq!(
        solve(&question, |cell| entry(time(cell))).solution.optimum().cost,
        Some(time(&[333]).negated())
    );
}

#[test]
fn a_check_that_meets_nan_on_the_failing_side_is_inconclusive() {
    let findings =
        solve(&frontier(&[60], Relation::AtLeast, 3), |cell| entry((cell[0] as f64 - 9.0).ln()));
    assert_eq!((findings.status, findings.passing_edge[0].index()), (Status::Complete, &[30][..]));
    assert_eq!((&findings.inconclusive[0].0[..], findings.verified), (&[0][..], 1));
}

#[test]
fn only_on_the_failing_side_is_any_error_forgiven() {
    let mut engine = Single::scheduled(&frontier(&[100_000], Relation::AtMost, 40)).unwrap();
    let fault = OracleError::fatal("no number");
    while let Step::Probe(cell) = engine.ask() {
        let is_failing_check = cell[0] == 99_999;
        assert!(!engine.engine.forgives(&cell, &OracleError::new(ErrorKind::Budget, "spent")));
        assert_eq!(engine.engine.forgives(&cell, &fault), is_failing_check);
        let answer = if is_failing_check { Answer::Skip } else { entry(cell[0] / 100) };
        engine.tell(&cell, Some(0), answer).unwrap();
    }
    let findings = engine.findings();
    assert_eq!(
        (findings.status, findings.passing_edge[0].index()),
        (Status::Complete, &[4099][..])
    );
    assert_eq!((findings.inconclusive.len(), findings.verified), (1, 1));
}

#[test]
fn cells_are_doubtful_if_their_probe_is_within_twice_the_disorder_of_the_threshold() {
    let doubt = |question, told: &[(u64, i32)]| {
        let mut engine = Single::scheduled(question).unwrap();
        for &(index, value) in told {
            engine.tell(&[index], None, entry(value)).unwrap();
        }
        let findings = engine.findings();
        (findings.doubtful.to_u128().unwrap(), findings.disorder.first().map(|found| found.size))
    };
    let question = frontier(&[100], Relation::AtLeast, 1000);
    let near = [(10, 900), (49, 998), (50, 1001), (60, 1012), (70, 1011)];
    assert_eq!(doubt(&question, &near[..4]), (0, None));
    assert_eq!(doubt(&question, &near), (38 + 9, Some(1.0)));
    assert_eq!(doubt(&question, &[(49, 995), (50, 1001), (60, 2030), (70, 2026)]), (0, Some(4.0)));
    assert_eq!(doubt(&question, &[(49, 997), (50, 1002), (60, 1012), (70, 1011)]), (0, Some(1.0)));
    // Only the cells under the best one bear on the optimum.
    assert_eq!(doubt(&cheapest(question.clone(), |cell| cell[0].into()), &near), (38, Some(1.0)));
}
