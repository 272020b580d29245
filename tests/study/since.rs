//! Asking again with the journal of an earlier run.
#![cfg(feature = "journal")]

use std::path::{Path, PathBuf};

use fastrand::Rng;
use monoseek::Status;
use monoseek::study::{Measurements, Moved, Report, Study, axis};
use serde_json::json;
use tempfile::TempDir;

use crate::support::{Monotone, cells, json, words};

fn folder() -> (TempDir, [PathBuf; 3]) {
    let folder = tempfile::tempdir().unwrap();
    let paths = ["a", "b", "c"].map(|name| folder.path().join(name));
    (folder, paths)
}

fn heap() -> Study<u64> {
    Study::new(axis("heap", 16..=512u64))
}

#[test]
fn a_boundary_that_has_stayed_takes_two_probes_and_the_checks() {
    for (first, is_stated) in [(17, true), (57, true), (57, false), (300, false), (512, true)] {
        let (_folder, [a, b, _]) = folder();
        let study = || if is_stated { heap().falling([]) } else { heap() };
        study().journal(&a, "old").run(|heap| heap >= first).unwrap();
        let again = study().since(&a).journal(&b, "new").run(|heap| heap >= first).unwrap();
        assert_eq!(again.probes() - json(&again)["verified"].as_u64().unwrap(), 2);
        let third = study().since(&b).verify(0).run(|heap| heap >= first).unwrap();
        assert_eq!(third.probes(), 2);
        let same = json!({"moved": "same", "proven": true, "failed": false, "before": first, "now": first});
        assert_eq!(json(&third)["since"], same);
    }
}

#[test]
fn a_frontier_that_has_stayed_takes_its_certificate_and_the_checks() {
    let (_folder, [a, ..]) = folder();
    let study = || Study::new((axis("a", 1..=60u32), axis("b", 1..=40u32))).falling([]);
    for least in [30, 200, 900] {
        let _ = std::fs::remove_file(&a);
        let cold = study().journal(&a, "").run(|(a, b)| a * b >= least).unwrap();
        let again = study().since(&a).run(|(a, b)| a * b >= least).unwrap();
        let certificate = (cold.passing_edge().len() + cold.failing_edge().len()) as u64;
        assert_eq!(again.probes() - json(&again)["verified"].as_u64().unwrap(), certificate);
        assert_eq!((again.moved(), again.counts()), (Some(Moved::Same), cold.counts()));
    }
    let turned = study().since(&a).fail_if_worse(0).run(|(a, b)| a + b >= 66).unwrap();
    assert_eq!((turned.moved(), turned.is_worse()), (Some(Moved::Mixed), Some(true)));
}

#[test]
fn only_a_loss_beyond_the_margin_is_worse() {
    let (_folder, [a, ..]) = folder();
    heap().journal(&a, "").run(|heap| heap >= 100).unwrap();
    for (first, margin, moved, is_worse) in [
        (105, "5%", Moved::Worse, false),
        (106, "5%", Moved::Worse, true),
        (114, "14", Moved::Worse, false),
        (115, "14", Moved::Worse, true),
        (101, "0", Moved::Worse, true),
        (20, "0", Moved::Better, false),
        (999, "99%", Moved::Worse, true),
    ] {
        for study in [heap(), heap().minimize("heap")] {
            let study = study.falling([]).since(&a).fail_if_worse(margin);
            let report = study.run(|heap| heap >= first).unwrap();
            assert_eq!(
                (report.moved(), report.is_worse()),
                (Some(moved), Some(is_worse)),
                "{report}"
            );
        }
    }
}

#[test]
fn a_partial_answer_is_never_compared_in_silence() {
    let (_folder, [a, b, _]) = folder();
    let study = || heap().falling([]).verify(0);
    study().journal(&a, "").run(|heap| heap >= 100).unwrap();
    let cut = |margin| study().since(&a).fail_if_worse(margin).budget(3).run(|heap| heap >= 400);
    assert!(words(&cut(50).unwrap()).contains("(worse, but not proven: this answer is partial)"));
    assert_eq!([2, 50].map(|margin| cut(margin).unwrap().is_worse()), [Some(true), None]);

    study().budget(2).journal(&b, "").run(|heap| heap >= 100).unwrap();
    let report = study().since(&b).fail_if_worse(0).run(|heap| heap >= 110).unwrap();
    assert_eq!((report.status(), report.is_worse()), (Status::Complete, None));
    assert!(words(&report).contains("not proven: the earlier answer is partial"), "{report}");
}

#[test]
fn each_group_is_compared_with_itself() {
    let (_folder, [a, ..]) = folder();
    let study = |models: &[u64]| {
        let axes = (axis("model", models.to_vec()), axis("heap", 1..=900u64));
        Study::new(axes).each("model").falling([]).verify(0)
    };
    study(&[1, 2, 3]).journal(&a, "").run(|(model, heap)| heap >= 200 * model).unwrap();
    let need = |model: u64| [0, 200, 410, 590, 800][model as usize];
    let report = study(&[4, 3, 2, 1]).since(&a).run(|(model, heap)| heap >= need(model)).unwrap();
    let moves: Vec<_> = report.groups().iter().map(Report::moved).collect();
    assert_eq!(moves, [None, Some(Moved::Better), Some(Moved::Worse), Some(Moved::Same)]);
    assert_eq!((report.moved(), report.groups()[3].probes()), (Some(Moved::Mixed), 2));
    assert_eq!(json(&report)["since"]["proven"], false);
}

#[test]
fn an_optimum_takes_fewer_probes_night_after_night() {
    let (_folder, [a, b, _]) = folder();
    let study = || {
        let axes = (axis("cpus", 1..=32u32), axis("cache", 1..=32u32), axis("batch", 1..=16u32));
        Study::new(axes).minimize("cost").require("p99 <= 60")
    };
    let service = |slowdown: f64| {
        move |(cpus, cache, batch): (u32, u32, u32)| {
            let [cpus, cache, batch] = [cpus, cache, batch].map(f64::from);
            let p99 = slowdown * (400.0 / cpus + 100.0 / cache.sqrt() + batch);
            Measurements::new().with("p99", p99).with("cost", 3.0 * cpus + cache + 20.0 / batch)
        }
    };
    let cold = study().journal(&a, "").run(service(1.0)).unwrap();
    let again = study().since(&a).journal(&b, "").run(service(1.0)).unwrap();
    let third = study().since(&b).run(service(1.0)).unwrap();
    for report in [again, third] {
        assert!(report.probes() < cold.probes(), "{} of {}", report.probes(), cold.probes());
        assert_eq!((report.cost(), report.moved()), (cold.cost(), Some(Moved::Same)));
        assert_eq!(json(&report)["since"]["proven"], true);
    }
    let slower = study().since(&b).fail_if_worse("1%").run(service(1.1)).unwrap();
    assert_eq!(slower.cost(), study().run(service(1.1)).unwrap().cost());
    assert_eq!(slower.is_worse(), Some(true));
}

/// A journal of some random cells, with the measurements that `fields` gives.
fn forge(
    path: &Path,
    shape: &[u64],
    rng: &mut Rng,
    mut fields: impl FnMut(&[u64], &mut Rng) -> serde_json::Value,
) {
    let mut text = "{\"monoseek_journal\":2,\"salt\":\"\",\"source\":\"\"}\n".to_owned();
    let mut all = cells(shape);
    rng.shuffle(&mut all);
    for cell in &all[..rng.usize(1..=all.len().min(40))] {
        let at = cell.iter().enumerate().map(|(k, i)| (format!("x{k}"), i.to_string().into()));
        let line = json!({"at": serde_json::Map::from_iter(at), "values": fields(cell, rng)});
        text += &format!("{line}\n");
    }
    std::fs::write(path, text).unwrap();
}

#[test]
fn random_and_hostile_hints_change_no_proven_answer_and_keep_to_the_plan() {
    let (_folder, [a, ..]) = folder();
    let (seeds, mut proven) = (150, 0);
    for seed in 0..seeds {
        let rng = &mut Rng::with_seed(seed);
        let axes = rng.usize(1..=3);
        let shape: Vec<_> = (0..axes).map(|_| rng.u64(2..=[300, 14, 6][axes - 1])).collect();
        let [load, loss, other] = [(); 3].map(|()| Monotone::new(&shape, rng));
        let all = cells(&shape);
        let (bound, query) = (load.at(&all[rng.usize(..all.len())]), rng.u8(..3));
        let (kind, shift) = (rng.u8(..4), rng.i64(-9..=9));
        forge(&a, &shape, rng, |cell, rng| match kind {
            0 => json!({"load": bound + rng.i64(-9..=9), "loss": rng.i64(0..50)}),
            1 => json!({"load": 2 * bound + 1 - load.at(cell), "loss": -loss.at(cell)}),
            2 => json!({"load": other.at(cell), "loss": loss.at(cell)}),
            _ => json!({"load": load.at(cell) + shift, "loss": loss.at(cell)}),
        });
        let last: Vec<_> = shape.iter().map(|len| len - 1).collect();
        let falls = |k: &usize| {
            let steps = |cell: &Vec<u64>| {
                let mut end = cell.clone();
                end[*k] = last[*k];
                load.at(&end) < load.at(cell)
            };
            all.iter().any(steps)
        };
        let falling: Vec<_> = (0..axes).filter(falls).map(|k| format!("x{k}")).collect();
        let is_stated = query < 2 && rng.bool();
        let study = || {
            let specs = last.iter().enumerate().map(|(k, last)| format!("x{k}=0..{last}"));
            let study = Study::from_specs(specs.collect::<Vec<_>>()).since(&a);
            let study = study.require(format!("load <= {bound}"));
            let study = if is_stated { study.falling(falling.clone()) } else { study };
            match query {
                0 => study,
                1 => study.maximize("x0"),
                _ => study.minimize("loss"),
            }
        };
        let source = |cell: Vec<u64>| {
            Measurements::new().with("load", load.at(&cell)).with("loss", loss.at(&cell))
        };
        let report = study().run(source).unwrap();
        let most = study().plan().unwrap().worst_case().unwrap().to_u128().unwrap();
        assert!(u128::from(report.probes()) <= most, "seed {seed}");
        if report.status() != Status::Complete {
            continue;
        }
        proven += 1;
        let passes = |cell: &&Vec<u64>| load.at(cell) <= bound;
        let cost = |cell: &Vec<u64>| if query == 1 { -(cell[0] as i64) } else { loss.at(cell) };
        if query == 0 {
            assert!(
                all.iter().all(|cell| report.verdict(cell) == Some(passes(&cell))),
                "seed {seed}"
            );
        } else {
            let least = all.iter().filter(passes).map(cost).min();
            assert_eq!(report.best().map(|best| cost(&best.at)), least, "seed {seed}");
        }
    }
    assert_eq!(proven, seeds);
}

#[test]
fn with_a_confidence_wrong_hints_leave_the_guarantee() {
    let (_folder, [a, ..]) = folder();
    let study = || Study::new(axis("n", 0..40u64)).falling([]).confidence(0.9).within(2);
    let source = |first: u64, seed: u64| {
        let rng = std::sync::Mutex::new(Rng::with_seed(seed));
        move |n: u64| rng.lock().unwrap().f64() < if n >= first { 0.9 } else { 0.1 }
    };
    let old = study().journal(&a, "").run(source(10, 0)).unwrap();
    let is_wrong = |seed| {
        let report = study().since(&a).run(source(25, seed)).unwrap();
        assert_eq!(report.answers()[0].at, old.passing_edge()[0].at);
        assert_eq!(report.moved(), Some(Moved::Worse));
        (0..40).any(|n| report.verdict(&[n]) == Some(n < 25))
    };
    assert!((1..=20).filter(|&seed| is_wrong(seed)).count() <= 2);
}

#[test]
fn a_front_is_probed_first_and_compared_on_both_objectives() {
    let (_folder, [a, ..]) = folder();
    let study =
        || Study::new((axis("q", 1..=12u32), axis("scale", 1..=6u32))).pareto("bytes", "ssim");
    let encoder = |bloat: f64| {
        move |(q, scale): (u32, u32)| {
            let [q, scale] = [q, scale].map(f64::from);
            let ssim = 1.0 - 0.5 / (q + 1.0) - 0.3 / scale;
            Measurements::new().with("bytes", bloat * q * scale * scale).with("ssim", ssim)
        }
    };
    let cold = study().journal(&a, "").run(encoder(1.0)).unwrap();
    let again = |bloat| study().since(&a).fail_if_worse("5%").run(encoder(bloat)).unwrap();
    let same = again(1.0);
    let first: Vec<_> = same.answers().into_iter().take(cold.front().len()).collect();
    assert_eq!((first, same.is_worse()), (cold.front(), Some(false)));
    assert!(same.probes() < cold.probes(), "{} of {}", same.probes(), cold.probes());
    assert_eq!([1.04, 1.2].map(|bloat| again(bloat).is_worse()), [Some(false), Some(true)]);
    assert!(words(&again(1.2)).contains("has lost up to 20%"));
}
