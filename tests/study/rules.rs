//! Limits on the axes that are not monotone.

use monoseek::study::{Study, axis};
use monoseek::{Status, Strategy};

use crate::support::{Calls, Monotone, cells, study};

#[test]
fn an_optimum_keeps_any_rule_and_probes_no_cell_that_breaks_it() {
    for seed in 0..240 {
        let mut random = fastrand::Rng::with_seed(seed);
        let shape = Vec::from_iter((0..2 + seed % 2).map(|_| random.u64(3..9)));
        let all = cells(&shape);
        let (gain, cost) = (Monotone::new(&shape, &mut random), Monotone::new(&shape, &mut random));
        let (kind, salt) = (random.usize(..4), random.u64(..));
        let keeps = move |cell: &[u64]| match kind {
            0 => cell[0].is_multiple_of(cell[1] + 1),
            1 => cell[0] != cell[1],
            2 => cell[0].abs_diff(2) >= 1,
            _ => {
                fastrand::Rng::with_seed(cell.iter().fold(salt, |h, i| h.wrapping_mul(31) ^ i))
                    .u8(..3)
                    == 0
            }
        };
        let study = match ["x0 % (x1 + 1) == 0", "x0 != x1", "abs(x0 - 2) >= 1"].get(kind) {
            Some(text) => study(&shape).require(*text),
            None => study(&shape).allow(move |cell| keeps(&cell)),
        };
        // The helper's functions run in any direction, so their ends tell which.
        let falling = |name: &str, function: &Monotone| {
            let falls = |k: usize| {
                let next = |cell: &Vec<u64>| {
                    Vec::from_iter(cell.iter().enumerate().map(|(j, &i)| i + u64::from(j == k)))
                };
                all.iter().any(|cell| {
                    cell[k] + 1 < shape[k] && function.at(&next(cell)) < function.at(cell)
                })
            };
            let axes = (0..shape.len()).filter(|&k| falls(k)).map(|k| format!("x{k}"));
            format!("{name}:{}", Vec::from_iter(axes).join(","))
        };
        let bound = gain.at(&all[random.usize(..all.len())]);
        let study = study.require(format!("gain >= {bound}")).minimize("cost");
        let study = study.falling(vec![falling("gain", &gain), falling("cost", &cost)]);
        let study = match seed % 5 {
            0 => study.strategy(Strategy::Peel),
            1 => study.jobs(3),
            2 => study.slow("x0"),
            _ => study,
        };
        let calls = Calls::new();
        let report = study
            .run(|cell| [("gain", gain.at(&calls.note(cell.clone()))), ("cost", cost.at(&cell))]);
        let report = report.unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        assert!(calls.all().iter().all(|cell| keeps(cell)), "seed {seed}");
        let passing = all.iter().filter(|cell| keeps(cell) && gain.at(cell) >= bound);
        let least = passing.map(|cell| cost.at(cell)).min();
        assert_eq!(report.status(), Status::Complete, "seed {seed}");
        assert_eq!(report.best().map(|best| cost.at(&best.at)), least, "seed {seed}");
    }
}

#[test]
fn a_rule_costs_few_probes_on_long_axes() {
    let model = Study::new((axis("width", 64..=4096u32), axis("heads", 4..=32u32)))
        .require("width % heads == 0")
        .maximize("width*heads")
        .falling(["width", "heads"]);
    let fits = |(width, heads): (u32, u32)| width * (40 + heads * heads) <= 300_000;
    let report = model.run(fits).unwrap();
    let all = (64..=4096).flat_map(|width| (4..=32).map(move |heads| (width, heads)));
    let most = all.filter(|&(w, h)| w % h == 0 && fits((w, h))).map(|(w, h)| w * h).max();
    assert_eq!(report.best().map(|best| best.at.0 * best.at.1), most);
    // The same engine takes 100 with no rule.
    assert!(report.probes() <= 100, "{}", report.probes());

    for spec in ["n=1..1000000", "n=1.."] {
        let (study, calls) = (Study::from_specs([spec]).require("n % 64 == 0"), Calls::new());
        let study = study.maximize("n").falling("n");
        let report = study.run(|cell| calls.note(cell)[0] < 5000).unwrap();
        assert_eq!(report.best().map(|best| best.at[0] + 1), Some(4992), "{spec}");
        assert!(report.probes() <= 24, "{spec}: {}", report.probes());
        assert!(spec.ends_with('0') || calls.all().iter().all(|cell| cell[0] < 30_000));
    }
}

#[test]
fn a_rule_is_refused_where_it_has_no_meaning() {
    let refusal = |study: Study| study.falling([]).run(|_| true).unwrap_err().to_string();
    for shape in [[9, 9], [1 << 40, 9]] {
        for text in ["x0 % 2 == 0", "x0 != 5"] {
            assert!(refusal(study(&shape).require(text)).contains(text));
            assert!(refusal(study(&shape).require(text).count()).contains("ask for an optimum"));
        }
    }
    let odd = || study(&[9]).allow(|cell| cell[0] % 2 == 1);
    assert!(refusal(odd()).contains("both rises and falls"));
    assert!(refusal(odd().minimize("x0").confidence(0.9)).contains("not monotone"));
    let by_zero = study(&[9, 9]).require("x0 % x1 == 0").minimize("x0");
    assert!(refusal(by_zero).contains("division by zero"));
    let misspelt = study(&[9, 9]).require("x0 % y1 == 0").minimize("x0");
    assert!(refusal(misspelt).contains("no axis is named `y1`"));
}
