//! Vast grids, exact numbers, crashes, skips and errors.

use super::problems::LimitsProblem;
use super::simulator::run;
use super::simulator::scheduled;
use crate::engine::{Direction, Goal, Objective, Stop, Wording};
use crate::engines::general::plan;
use crate::error::{ErrorKind, OracleError};
use crate::measurements::Measurements;
use crate::{Answer, Axis, Count, Grid, Options, Status, Step, Value};

#[test]
fn a_vast_grid_is_never_listed() {
    let problem = LimitsProblem::new("box", &[1 << 40; 3])
        .at_least(3e11, |x| x[0])
        .at_most(7e11, |x| x[0])
        .at_most(2e9, |x| 2.0 * x[1])
        .within(5.0, |x| x[2]);
    let found = problem.solve();
    let passing = Count(Count::from(400_000_000_001).0 * 5_000_000_000_u64);
    assert_eq!((found.status, found.verdicts.counts().passing), (Status::Complete, passing));
    assert!(found.probes <= 150, "{}", found.probes);

    let problem = problem.cost(|x| x[0] - x[1] - x[2]);
    let found = problem.solve();
    assert_eq!(found.solution.optimum().cost, Some((3e11 - 1e9 - 5.0).into()));
    assert!(found.probes <= 100, "{}", found.probes);
}

#[test]
fn a_budget_on_many_axes_gives_a_true_bound() {
    let mut problem = LimitsProblem::new("wide", &[10; 16])
        .at_least(100.0, |x| x.iter().sum())
        .at_most(8.0, |x| x[0])
        .cost(|x| x.iter().sum());
    problem.question.options = problem.question.options.budget(25);
    let found = problem.solve();
    assert_eq!((found.status, found.probes), (Status::Budget, 25));
    assert!(
        found.solution.optimum().lower_bound.unwrap() <= 100.into()
            && found.solution.optimum().cost.unwrap() <= 105.into()
    );
}

#[test]
fn a_measured_objective_is_compared_exactly() {
    const BASE: i128 = 1_700_000_000_000_000_000;
    let mut problem = LimitsProblem::new("exact", &[1000]).at_least(0.0, |x| x[0]);
    problem.question.limits[0].bound = Value::Int(BASE + 400);
    problem.question.goal = Goal::Cheapest(Objective {
        subject: 0,
        negated: false,
        wording: Wording::Minimize,
        tolerance: None,
    });
    let found = run(&problem.question, |cell| {
        Measurements::new().with("m0", BASE + i128::from(cell[0])).into()
    });
    assert_eq!(
        (found.status, found.solution.optimum().cost),
        (Status::Complete, Some(Value::Int(BASE + 400)))
    );
    assert!(Count::from(found.probes) <= *plan(&problem.question).worst_case());
}

#[test]
fn an_open_axis_is_walked_by_doubling() {
    let mut problem = LimitsProblem::new("open", &[1 << 62, 4])
        .at_most(500.0, |x| x[0] / x[1])
        .maximize(|x| x[0] - x[1]);
    problem.question.grid =
        Grid::new(["x0=1..", "x1=1..4"].map(|axis| Axis::parse(axis).unwrap())).unwrap();
    problem.question.subjects[1].directions[1] = Direction::Falls;
    problem.question.options = Options::new();
    let found = problem.solve();
    assert_eq!(found.solution.optimum().cost, Some((-1996).into()));
    let furthest = found.answers.iter().map(|seen| seen.index()[0]).max().unwrap();
    assert!(furthest < 20_000 && found.probes <= 40, "{furthest} in {}", found.probes);
}

#[test]
fn limits_on_the_axes_alone_take_no_probe() {
    let problem = LimitsProblem::new("free", &[200, 200])
        .within(-5000.0, |x| -x[0] * x[1])
        .cost(|x| x[0] + 2.0 * x[1]);
    let found = run(&problem.question, |_| panic!("nothing needs a probe"));
    assert_eq!((found.status, found.solution.optimum().cost), (Status::Complete, Some(200.into())));
    assert_eq!(*plan(&problem.question).worst_case(), 0.into());
}

#[test]
fn nothing_passes_because_of_two_limits_of_three() {
    let problem = LimitsProblem::new("clash", &[50, 50])
        .at_least(1500.0, |x| x[0] * x[1])
        .at_most(1e4, |x| x[0] * x[0])
        .at_most(70.0, |x| x[0] + x[1]);
    let found = problem.solve();
    assert_eq!((found.status, &found.conflicting_limits[..]), (Status::Complete, &[0, 2][..]));
    let closest = found.closest.unwrap();
    assert!(problem.value(0, closest.index()) > 1000.0 && problem.value(2, closest.index()) < 90.0);
}

#[test]
fn a_crash_rules_out_a_cone_only_if_the_limits_run_the_same_way() {
    let aligned =
        LimitsProblem::new("aligned", &[100]).at_most(60.0, |x| x[0]).at_most(70.0, |x| x[0]);
    let opposed =
        LimitsProblem::new("opposed", &[100]).at_most(60.0, |x| x[0]).at_least(10.0, |x| x[0]);
    for (problem, beyond) in [(aligned, Some(false)), (opposed, None)] {
        let mut engine = scheduled(&problem.question);
        engine.tell(&[80], None, Answer::Fail("killed".into())).unwrap();
        let verdicts = engine.findings().verdicts;
        assert_eq!(
            [79, 80, 81].map(|index| verdicts.verdict(&[index])),
            [None, Some(false), beyond]
        );
    }
}

#[test]
fn crashes_short_of_the_predicted_boundary_are_bisected() {
    let problem = LimitsProblem::new("early", &[100_000, 3])
        .at_most(9e4, |x| x[0] * x[1].sqrt())
        .maximize(|x| x[0] * x[1]);
    let found = run(&problem.question, |cell| {
        if cell[0] >= 12_345 { Answer::Fail("killed".into()) } else { problem.answer(cell) }
    });
    assert_eq!(found.solution.optimum().cost, Some((-3 * 12_345).into()));
    // A bisection of each of the three lines takes 17.
    assert!(found.probes <= 3 * (17 + 5), "{}", found.probes);
}

#[test]
fn the_probes_among_skips_can_be_capped() {
    let mut problem =
        LimitsProblem::new("hole", &[2000]).at_least(950.0, |x| x[0]).at_most(1900.0, |x| x[0]);
    problem.question.max_skips = Some(30);
    let found = run(&problem.question, |cell| {
        if (800..1100).contains(&cell[0]) { Answer::Skip } else { problem.answer(cell) }
    });
    assert_eq!((found.status, found.stop), (Status::Undecided, Some(Stop::SkipLimit(30))));
    assert_eq!(found.answers.iter().filter(|seen| seen.entry().is_none()).count(), 30);
    let unknown = found.verdicts.counts().unknown;
    assert!(unknown <= 330.into(), "{unknown} cells are unknown, and 300 skip");
}

#[test]
fn an_error_is_forgiven_only_at_a_cell_that_is_ruled_out() {
    let problem =
        LimitsProblem::new("errors", &[100]).at_most(60.0, |x| x[0]).at_least(10.0, |x| x[0]);
    let mut engine = scheduled(&problem.question);
    for cell in [[20], [40], [70]] {
        engine.tell(&cell, None, problem.answer(&cell)).unwrap();
    }
    let crash = OracleError::new(ErrorKind::Crash, "killed");
    assert_eq!(
        [30, 50, 90].map(|index| engine.engine.forgives(&[index], &crash)),
        [false, false, true]
    );

    let nan = || Measurements::new().with("m0", f64::NAN).with("m1", 1).into();
    engine.tell(&[95], None, nan()).unwrap();
    let error = engine.tell(&[50], None, nan()).unwrap_err();
    assert_eq!(error.to_string(), "`m0` is not a number at x0=51");
    assert_eq!(engine.findings().inconclusive.len(), 2);
    assert!(engine.tell(&[100], None, Answer::Skip).is_err());
    assert!(matches!(engine.ask(), Step::Probe(_)));
    assert!((0.4..0.6).contains(&engine.progress().settled));
}

/// Each answer keeps as much of the line open as it can, and says nothing by its size.
#[test]
fn an_adversary_meets_the_worst_case_of_one_line() {
    for len in [1, 2, 7, 100, 4096] {
        let problem =
            LimitsProblem::new("adversary", &[len]).at_least(0.5, |x| x[0]).cost(|x| x[0]);
        let open = std::cell::RefCell::new(0..len);
        let found = run(&problem.question, |cell| {
            let open = &mut *open.borrow_mut();
            let passes = cell[0] >= open.end
                || cell[0] >= open.start && cell[0] - open.start >= open.end - cell[0];
            *open = if passes {
                open.start..open.end.min(cell[0])
            } else {
                open.start.max(cell[0] + 1)..open.end
            };
            Measurements::new()
                .with("m0", if passes { 2.0 + cell[0] as f64 * 1e3 } else { 0.4 })
                .into()
        });
        assert_eq!(found.status, Status::Complete);
        let most = u64::from(len.ilog2()) + 5;
        assert!(
            found.probes <= most && *plan(&problem.question).worst_case() == most.min(len).into()
        );
    }
}

#[test]
fn a_grid_of_one_cell_or_none_is_answered() {
    for (shape, probes) in [(&[][..], 1), (&[1, 1], 1), (&[3, 0], 0)] {
        let mut question =
            LimitsProblem::new("small", &[1]).at_least(1.0, |_| 2.0).minimize(|_| 7.0).question;
        (question.grid, question.options) =
            (Grid::from_shape(shape.to_vec()).unwrap(), Options::new());
        question
            .subjects
            .iter_mut()
            .for_each(|subject| subject.directions.resize(shape.len(), Direction::Rises));
        let found = run(&question, |_| Measurements::new().with("m0", 2).with("m1", 7).into());
        assert_eq!((found.status, found.probes), (Status::Complete, probes));
        assert_eq!(found.verdicts.counts().passing, probes.into());
    }
}
