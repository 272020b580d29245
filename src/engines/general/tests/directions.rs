//! Sources that are not as declared.

use super::exact::{check, for_cases, solve};
use super::problems::{LimitsProblem, suite};
use super::simulator::run;
use crate::engine::{Direction, Goal, Slack, Stop};
use crate::{Answer, Options, Status, Strategy};

fn reverse(direction: &mut Direction) {
    *direction = if *direction == Direction::Rises { Direction::Falls } else { Direction::Rises };
}

#[test]
fn a_wrong_direction_of_any_subject_is_noticed_or_harmless() {
    let mut noticed = 0;
    for (mut right, _) in
        suite().into_iter().filter(|(problem, _)| !problem.name.starts_with("serv"))
    {
        // The guide's probes are seldom in one another's cones. Without it the test is quick.
        right.question.options = Options::new().strategy(Strategy::Peel);
        let cost = right.solve().solution.optimum().cost;
        for (subject, k) in
            (0..right.question.subjects.len()).zip((0..right.question.grid.shape().len()).cycle())
        {
            let mut wrong = right.clone();
            if wrong.question.subjects[subject].needs_probe() {
                reverse(&mut wrong.question.subjects[subject].directions[k]);
                let found = wrong.solve();
                match found.conflict {
                    Some(conflict) => {
                        assert!(conflict.subject == subject && conflict.axes.contains(&k))
                    }
                    None => {
                        assert_eq!(
                            found.solution.optimum().cost,
                            cost,
                            "{}: subject {subject}, axis {k}",
                            right.name
                        )
                    }
                }
                noticed += u32::from(found.status == Status::Contradiction);
            }
        }
    }
    assert!(noticed >= 12, "{noticed}");
}

#[test]
fn the_guide_does_not_hide_a_wrong_direction() {
    let (mut right, _) =
        suite().into_iter().find(|(problem, _)| problem.name == "video-time").unwrap();
    right.question.options = Options::new();
    let cost = right.solve().solution.optimum().cost;
    for (subject, k) in (0..3).flat_map(|subject| (0..3).map(move |k| (subject, k))) {
        let mut wrong = right.clone();
        reverse(&mut wrong.question.subjects[subject].directions[k]);
        let found = wrong.solve();
        let is_warned = found.conflict.is_some() || found.doubtful > 0.into();
        assert!(is_warned || found.solution.optimum().cost == cost, "subject {subject}, axis {k}");
    }
}

#[test]
fn a_hump_is_not_taken_for_nothing_passing() {
    let mut problem = LimitsProblem::new("hump", &[256])
        .at_least(700.0, |x| (8.0 * x[0]).min(1200.0 - 4.0 * x[0]))
        .at_most(1e6, |x| x[0]);
    problem.question.options = Options::new();
    assert_eq!(problem.solve().status, Status::Contradiction);
}

#[test]
fn an_answer_that_met_no_boundary_needs_a_check() {
    let mut problem =
        LimitsProblem::new("all", &[50]).at_least(0.5, |x| x[0]).at_least(1.0, |x| 2.0 * x[0]);
    let probes = problem.solve().probes;
    problem.question.options = Options::new();
    assert!(problem.solve().verified > 4, "it takes more than the usual two");

    problem.question.options = Options::new().budget(probes);
    let found = problem.solve();
    assert_eq!((found.status, found.stop), (Status::Budget, Some(Stop::Unchecked)));
}

#[test]
fn a_source_that_breaks_down_is_noticed_by_the_last_check() {
    let mut problem = LimitsProblem::new("dying", &[30, 30])
        .at_least(200.0, |x| x[0] * x[1])
        .at_least(8.0, |x| x[0]);
    let lasts = problem.solve().probes - 3;
    problem.question.options = Options::new();
    let probes = std::cell::Cell::new(0);
    let found = run(&problem.question, |cell| {
        if probes.replace(probes.get() + 1) < lasts {
            problem.answer(cell)
        } else {
            Answer::Fail("down".into())
        }
    });
    assert_eq!(found.status, Status::Contradiction);
}

#[test]
fn a_learnt_slack_is_seldom_wrong_and_no_slack_mostly_warns() {
    let [mut learnt_wrong, mut bare_wrong, mut unwarned] = [0; 3];
    for_cases(300, |mut case, rng| {
        case.wiggle(rng, 3, Slack::Auto);
        case.question.options.verify = None;
        let is_right = |case: &super::arrays::Case, found: &crate::engine::Findings| match case
            .question
            .goal
        {
            _ if found.status != Status::Complete => true,
            Goal::Cheapest(_) => found.solution.optimum().cost == case.least_cost(),
            _ => case
                .cells
                .iter()
                .all(|cell| found.verdicts.verdict(cell) == Some(case.passes(cell))),
        };
        let found = solve(&case);
        assert!(found.slack.iter().all(|&(_, slack)| slack <= 3.75) && found.doubtful == 0.into());
        learnt_wrong += u32::from(!is_right(&case, &found));
        if found.status == Status::Complete && found.slack.iter().all(|&(_, slack)| slack >= 3.0) {
            check(&case, &found);
        }

        case.question.subjects.iter_mut().for_each(|subject| subject.slack = Slack::None);
        let found = solve(&case);
        bare_wrong += u32::from(!is_right(&case, &found));
        unwarned += u32::from(!is_right(&case, &found) && found.doubtful == 0.into());
    });
    let counts = (learnt_wrong, bare_wrong, unwarned);
    assert!(learnt_wrong <= 7 && bare_wrong >= 15 && unwarned <= 7, "{counts:?}");
}

#[test]
fn a_learnt_slack_does_not_swallow_a_wrong_direction() {
    let mut problem = LimitsProblem::new("reversed", &[100, 100])
        .at_least(2000.0, |x| x[0] * x[1])
        .at_least(3.0, |x| x[1]);
    problem.question.options = Options::new();
    problem.question.subjects[0].slack = Slack::Auto;
    reverse(&mut problem.question.subjects[0].directions[0]);
    let found = problem.solve();
    assert!(found.status == Status::Contradiction && found.probes < 500, "{}", found.probes);
}
