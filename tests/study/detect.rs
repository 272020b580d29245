//! Directions that are found by probing.

use monoseek::study::{Study, axis};
use monoseek::{Answer, Status};

use crate::support::{Monotone, cells, study, words};

fn random_shape(random: &mut fastrand::Rng) -> Vec<u64> {
    (0..random.usize(1..4)).map(|_| random.u64(1..8)).collect()
}

/// A result may be wrong only if it says that a direction stayed unknown, and that must be rare.
#[derive(Default)]
struct Tally {
    wrong: u32,
}

impl Tally {
    fn add(&mut self, is_right: bool, words: &str, seed: u64) {
        assert!(is_right || words.contains("taken to rise"), "seed {seed}: {words}");
        self.wrong += u32::from(!is_right);
        assert!(self.wrong <= 3, "seed {seed}: {words}");
    }
}

#[test]
fn a_frontier_is_never_wrong_in_silence() {
    let mut tally = Tally::default();
    for seed in 0..400 {
        let mut random = fastrand::Rng::with_seed(seed);
        let shape = random_shape(&mut random);
        let (function, all) = (Monotone::new(&shape, &mut random), cells(&shape));
        let bound = function.at(&all[random.usize(..all.len())]) + random.i64(0..2);
        let study = study(&shape).verify(0).jobs(random.usize(1..3));
        let report = match seed % 2 {
            0 => study.at_least(bound).run(|cell| function.at(&cell)),
            _ => study.run(|cell| function.at(&cell) >= bound),
        };
        let report = report.unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        let is_right =
            all.iter().all(|cell| report.verdict(cell) == Some(function.at(cell) >= bound));
        tally.add(is_right, &words(&report), seed);
    }
}

#[test]
fn an_optimum_within_limits_is_never_wrong_in_silence() {
    let mut tally = Tally::default();
    for seed in 0..200 {
        let mut random = fastrand::Rng::with_seed(seed);
        let shape = random_shape(&mut random);
        let [a, b, cost] = [(); 3].map(|()| Monotone::new(&shape, &mut random));
        let all = cells(&shape);
        let [least, most] = [&a, &b].map(|f| f.at(&all[random.usize(..all.len())]));
        let study = study(&shape).require(format!("a >= {least}")).require(format!("b <= {most}"));
        let measure =
            |cell: Vec<u64>| [("a", a.at(&cell)), ("b", b.at(&cell)), ("cost", cost.at(&cell))];
        let report = study.minimize("cost").verify(0).run(measure);
        let report = report.unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        let passing = all.iter().filter(|cell| a.at(cell) >= least && b.at(cell) <= most);
        let optimum = passing.map(|cell| cost.at(cell) as f64).reduce(f64::min);
        tally.add(report.cost() == optimum, &words(&report), seed);
    }
}

#[test]
fn an_axis_that_is_level_at_the_centre_is_tested_again() {
    // At the centre the disk is the bottleneck, however few the cores.
    let seconds =
        |(cores, disks): (u32, u32)| f64::max(40.0 / f64::from(cores), 900.0 / f64::from(disks));
    let study = Study::new((axis("cores", 1..=16u32), axis("disks", 1..=40u32))).at_most(25.0);
    let report = study.verify(0).cheapest(|(cores, disks)| cores + disks).run(seconds).unwrap();
    assert_eq!(report.best().unwrap().at, (2, 36));
    assert!(words(&report).contains("cores,disks"), "{}", words(&report));
}

#[test]
fn a_wiggle_between_neighbours_turns_no_direction() {
    let wiggling = |n: i64| 1000 - n + if n % 2 == 0 { 0 } else { 3 };
    let report = Study::new(axis("n", 1..=999i64)).at_most(300).slack(3).run(wiggling).unwrap();
    assert!((1..=999).all(|n| report.verdict(&[n as u64 - 1]) == Some(wiggling(n) <= 300)));
}

#[test]
fn crashes_and_skips_at_the_centre_are_gone_around() {
    let memory = |(a, b): (u32, u32)| match a * b {
        200.. => Answer::Fail("out of memory".into()),
        64 => Answer::Skip,
        size => Answer::Entry(size),
    };
    let study = Study::new((axis("a", 1..=32u32), axis("b", 1..=32u32))).at_most(30);
    let passing = study.run(memory).unwrap().counts().unwrap().passing;
    assert_eq!(passing.to_u128(), Some((1..=30).map(|a| 30 / a).sum()));
}

#[test]
fn too_many_corners_end_the_search_with_a_question() {
    let error = study(&[3; 8]).run(|cell| cell[0] == 0 && cell[1] == 2).unwrap_err();
    let report = error.report().unwrap();
    assert_eq!((report.status(), report.probes()), (Status::Undecided, 3));
    assert!(error.to_string().contains("falling"), "{error}");
}

#[test]
fn a_budget_too_small_for_the_directions_claims_no_answer() {
    let report = study(&[9, 9]).at_least(0).budget(2).run(|at| -((at[0] + at[1]) as i64)).unwrap();
    assert_eq!((report.status(), report.probes()), (Status::Budget, 2));
}
