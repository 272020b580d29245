//! Local .npy files.

use std::fs::{self, File};
use std::path::Path;

use fastrand::Rng;
use futures::executor::block_on;
use monoseek::oracle::CsvOptions;
use monoseek::study::{Report, Source, Study, StudyError, Update};
use monoseek::{Status, Strategy};

use crate::support::{Table, cells, json};
use crate::sweeps::sloped;

/// The header's length is odd, so that no entry is aligned.
fn save(path: &Path, table: &Table, fortran_order: bool) {
    let sides: String = table.shape.iter().map(|side| format!("{side},")).collect();
    let order = if fortran_order { "True" } else { "False" };
    let header = format!("{{'descr': '>i8', 'fortran_order': {order}, 'shape': ({sides})}}");
    let mut bytes = format!("_NUMPY\x01\0\x65\0{header:100}\n").into_bytes();
    bytes[0] = 0x93;
    let mut stored = cells(&table.shape);
    if fortran_order {
        stored.sort_by(|a, b| a.iter().rev().cmp(b.iter().rev()));
    }
    bytes.extend(stored.iter().flat_map(|cell| table.at(cell).to_be_bytes()));
    fs::write(path, bytes).unwrap();
}

fn run(study: Study, path: &Path) -> Result<Report, StudyError> {
    block_on(study.run_source(&Source::file(path, CsvOptions::new())))
}

#[test]
fn a_file_in_either_order_is_searched_as_its_array_is() {
    let (mut random, folder) = (Rng::with_seed(1), tempfile::tempdir().unwrap());
    let path = folder.path().join("a.npy");
    for round in 0..60 {
        let table = Table::any(&mut random);
        save(&path, &table, round % 2 == 0);
        let value = random.i64(0..=table.greatest());
        let found = run(table.declared().find(value), &path).unwrap();
        table.assert_found(&found, value);
        let start = || table.declared().count().at_least(value);
        let (counted, expected) =
            (run(start(), &path).unwrap(), start().run_array(&table.array()).unwrap());
        fs::write(&path, "").unwrap();
        let (mut printed, in_memory) = (json(&counted), json(&expected));
        if round % 2 == 0 {
            // A sweep follows the order of storage, and so reads other cells.
            ["probes", "verified"]
                .iter()
                .for_each(|&field| printed[field] = in_memory[field].clone());
        }
        assert_eq!(printed, in_memory);
        assert_eq!(counted.passing_edge(), expected.passing_edge());
    }
}

#[test]
fn rows_that_are_read_in_bulk_or_by_threads_give_the_same_count() {
    let (mut random, folder) = (Rng::with_seed(2), tempfile::tempdir().unwrap());
    let path = folder.path().join("a.npy");
    // A plane of the first takes several reads.
    for (shape, jobs) in [(&[150, 150, 140][..], 1), (&[34; 4], 3)] {
        let table = sloped(&mut random, shape, &[1], 1);
        save(&path, &table, false);
        let start = || table.declared().count().at_least(table.greatest() / 2).jobs(jobs);
        let expected = start().run_array(&table.array()).unwrap();
        let counted = run(start(), &path).unwrap();
        assert_eq!((counted.counts(), counted.probes()), (expected.counts(), expected.probes()));
    }
}

#[test]
fn a_file_that_is_cut_or_rewritten_after_it_was_opened_is_an_error() {
    let tables =
        [&[60, 60][..], &[30; 3]].map(|shape| sloped(&mut Rng::with_seed(1), shape, &[1], 1));
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.npy");
    let changes: [fn(&File); 3] = [
        |file| file.set_len(0).unwrap(),
        |file| file.set_len(20_000).unwrap(),
        |file| file.set_modified(std::time::UNIX_EPOCH).unwrap(),
    ];
    for (table, change) in tables.iter().flat_map(|table| changes.map(|change| (table, change))) {
        save(&path, table, false);
        // A byte too many draws a warning, which comes once the file is open.
        let file = File::options().append(true).open(&path).unwrap();
        file.set_len(file.metadata().unwrap().len() + 1).unwrap();
        let study = table.declared().find(table.greatest() / 2).observe(move |update| {
            if matches!(update, Update::Advice(_)) {
                change(&file);
            }
        });
        let error = run(study, &path).unwrap_err();
        let report = error.report().unwrap();
        assert_eq!((report.status(), report.matched()), (Status::Error, None));
        assert!(error.to_string().contains("the file changed"), "{error}");
    }
}

#[test]
fn a_stop_ends_the_search_of_a_file() {
    let table = Table::random(&mut Rng::with_seed(1), &[60, 60], &[false; 2]);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.npy");
    save(&path, &table, false);
    let study = table.declared().count().at_least(table.greatest() / 2).strategy(Strategy::Peel);
    let report = run(study.stop_on(async {}), &path).unwrap();
    assert_eq!((report.status(), report.probes()), (Status::Interrupted, 1));
    assert!(report.to_string().starts_with("at least 0 of 3,600 cells pass"), "{report}");
}
