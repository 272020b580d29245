//! One answer for each value of an axis that has no order.

use monoseek::Status;
use monoseek::study::{Study, axis};

use crate::support::json;

fn eight() -> Study<(usize, u64)> {
    Study::new((axis("model", 0..8usize), axis("n", 1..=1000u64)))
        .each("model")
        .falling([])
        .verify(0)
}

#[test]
fn earlier_groups_guide_later_ones() {
    for seed in 0..40 {
        let mut random = fastrand::Rng::with_seed(seed);
        let low = random.u64(1..=995);
        let firsts: Vec<_> = (0..8).map(|_| low + random.u64(..=5)).collect();
        let report = eight().run(|(model, n)| n >= firsts[model]).unwrap();
        let found: Vec<_> =
            report.groups().iter().map(|group| group.passing_edge()[0].at).collect();
        assert_eq!(found, firsts.into_iter().enumerate().collect::<Vec<_>>());
        assert!(report.probes() <= 56, "seed {seed}: {}", report.probes());
    }
}

#[test]
fn groups_that_are_unlike_cost_little_more_than_separate_runs() {
    let most = eight().plan().unwrap().worst_case().unwrap().to_u128().unwrap();
    let mut total = 0;
    for seed in 0..20 {
        let mut random = fastrand::Rng::with_seed(seed);
        let firsts: Vec<_> = (0..8).map(|_| random.u64(1..=1000)).collect();
        let probes = eight().run(|(model, n)| n >= firsts[model]).unwrap().probes();
        assert!(u128::from(probes) <= most);
        total += probes;
    }
    assert!(total <= 20 * 86, "{total}");
}

#[test]
fn groups_share_the_budget() {
    let report = eight().budget(15).run(|(model, n)| n >= 100 * model as u64 + 50).unwrap();
    assert_eq!((report.status(), report.probes()), (Status::Budget, 15));
    let statuses: Vec<_> = report.groups().iter().map(|group| group.status()).collect();
    assert_eq!((statuses[0], statuses[7]), (Status::Complete, Status::Budget));
}

#[test]
fn each_group_has_its_own_optimum_and_its_own_directions() {
    let axes = (axis("a", 1..=12i32), axis("kind", ["up", "down"]), axis("b", 1..=12i32));
    let study = Study::new(axes).each("kind").at_least(36).cheapest(|(a, _, b)| a + b);
    let report = study.run(|(a, kind, b)| if kind == "up" { a * b } else { (13 - a) * b }).unwrap();
    let best: Vec<_> = report.groups().iter().map(|group| group.best().unwrap().at).collect();
    assert_eq!(best, [(6, "up", 6), (1, "down", 3)]);
    assert_eq!(json(&report)["groups"][1]["each"]["kind"], "down");
    assert!(report.best().is_none());
}

#[test]
fn a_group_like_the_last_takes_fewer_probes_on_a_grid() {
    let axes = (axis("run", [1, 2]), axis("a", 1..=40u32), axis("b", 1..=40u32));
    let report = Study::new(axes).each("run").falling([]).run(|(_, a, b)| a * b >= 200).unwrap();
    let [first, second] = &report.groups()[..] else { panic!("there are two groups") };
    assert!(second.probes() < first.probes());
    assert_eq!(second.counts(), first.counts());
}
