//! The default order on arrays that are large enough for all of it: both ends, the credit, threads.

use fastrand::Rng;
use monoseek::study::{Array, Report, Study};
use monoseek::{Grid, Options, Status, Strategy};

use crate::support::{Table, cells, passing, study};

/// Even numbers whose slope along each axis is drawn from `slopes`, anew at every `stretch`.
pub fn sloped(random: &mut Rng, shape: &[usize], slopes: &[i64], stretch: usize) -> Table {
    let falls: Vec<_> = shape.iter().map(|_| random.bool()).collect();
    let mut line = |(&side, &falls): (&usize, &bool)| {
        let (mut line, mut slope) = (vec![0], 0);
        for i in 0..side - 1 {
            slope = if i % stretch == 0 { *random.choice(slopes).unwrap() } else { slope };
            line.push(line[i] + 2 * slope);
        }
        if falls { line.into_iter().rev().collect() } else { line }
    };
    let lines: Vec<Vec<i64>> = shape.iter().zip(&falls).map(&mut line).collect();
    let add = |sums: Vec<i64>, line: &Vec<i64>| {
        sums.iter().flat_map(|sum| line.iter().map(move |step| sum + step)).collect()
    };
    Table { shape: shape.to_vec(), falls, entries: lines.iter().fold(vec![0], add) }
}

fn worst_case(shape: &[usize]) -> u64 {
    let grid = Grid::from_shape(shape.iter().map(|&side| side as u64)).unwrap();
    monoseek::plan(&grid, &Options::new()).worst_case().to_u128().unwrap() as u64
}

fn assert_answers(table: &Table, value: i64, start: impl Fn() -> Study) -> [Report; 2] {
    let run = |study: Study| study.run_array(&table.array()).unwrap();
    let (found, counted) = (run(start().find(value)), run(start().count().at_most(value)));
    table.assert_found(&found, value);
    assert_eq!(passing(&counted), table.entries.iter().filter(|&&entry| entry <= value).count());
    [found, counted]
}

/// A row twice as steep as the other axes is a sweep's worst case, and runs out of credit.
#[test]
fn every_slope_and_shape_stays_within_the_plan() {
    let mut random = Rng::with_seed(1);
    for round in 0..300 {
        let dims = 3 + round % 3;
        let longest = [48, 20, 11][dims - 3];
        let shortest = if round % 2 == 0 { 1 } else { longest - 2 };
        let shape: Vec<_> = (0..dims).map(|_| random.usize(shortest..=longest)).collect();
        let slopes = *random.choice(&[&[1][..], &[1, 2], &[2, 3], &[0, 0, 1, 9]]).unwrap();
        let stretch = *random.choice(&[1, 5, 99]).unwrap();
        let table = sloped(&mut random, &shape, slopes, stretch);
        let value = random.i64(table.greatest() / 3..=2 * table.greatest() / 3);
        for report in assert_answers(&table, value, || table.declared()) {
            assert!(report.probes() <= worst_case(&shape), "{shape:?} {slopes:?}: {report}");
        }
    }
}

#[test]
fn a_row_starts_from_what_the_rows_beneath_it_showed() {
    // The boundary is the same in every slice, so only the passes of one are read from each end.
    let shape = [60; 3];
    let entries: Vec<_> = cells(&shape).iter().map(|cell| cell[1] + cell[2]).collect();
    let counting = study().falling([""; 0]).count().at_least(60).verify(0);
    let report = counting.run_array(&Array::new(&entries, &shape).unwrap()).unwrap();
    // One read for each row, and in the first slice from each end two more.
    assert!(report.probes() <= 60 * 60 + 2 * 2 * 60, "{report}");
}

#[test]
fn the_edges_and_verdicts_are_rebuilt_from_the_log() {
    let mut random = Rng::with_seed(2);
    for shape in [&[20, 18, 22][..], &[9; 4]].repeat(3) {
        let table = sloped(&mut random, shape, &[1, 2], 4);
        let bound = table.greatest() / 2;
        let run = |strategy| {
            table.declared().count().at_most(bound).strategy(strategy).run_array(&table.array())
        };
        let (swept, peeled) = (run(Strategy::Guided).unwrap(), run(Strategy::Peel).unwrap());
        assert_eq!(swept.passing_edge(), peeled.passing_edge());
        assert_eq!(swept.failing_edge(), peeled.failing_edge());
        assert!(swept.answers().iter().all(|seen| seen.entry() == Some(table.at(&seen.at).into())));
    }
}

#[test]
fn threads_give_the_same_answers() {
    let mut random = Rng::with_seed(3);
    for shape in [&[160; 3][..], &[34; 4], &[9000, 3, 60]] {
        let table = sloped(&mut random, shape, &[1, 2], 7);
        let middle = table.greatest() / 4 * 2;
        for (value, jobs) in [(middle + 1, 2), (middle, 3), (3, 64), (table.greatest() - 1, 5)] {
            assert_answers(&table, value, || table.declared().jobs(jobs));
        }
    }
    // Few probes near a corner, so that their edges are quick to rebuild.
    let table = sloped(&mut random, &[34; 4], &[1, 2], 7);
    let run = |jobs| table.declared().count().at_most(30).jobs(jobs).run_array(&table.array());
    let (shared, alone) = (run(3).unwrap(), run(1).unwrap());
    assert_ne!(shared.probes(), alone.probes());
    assert_eq!(shared.passing_edge(), alone.passing_edge());
}

#[test]
fn a_fault_or_a_stop_in_one_thread_ends_them_all() {
    let shape = [34; 4];
    let sum = |cell: &Vec<u64>| cell.iter().sum::<u64>() as f32;
    let spoilt =
        |cell: &Vec<u64>| if cell[0] > 30 && sum(cell) == 66.0 { f32::NAN } else { sum(cell) };
    let entries: Vec<_> = cells(&shape).iter().map(spoilt).collect();
    let array = Array::new(&entries, &shape).unwrap();
    let start = || study().falling([""; 0]).count().at_least(66).jobs(3);
    assert!(start().run_array(&array).unwrap_err().to_string().contains("is NaN"));
    let sound: Vec<_> = cells(&shape).iter().map(sum).collect();
    let ended = start().stop_on(async {}).run_array(&Array::new(&sound, &shape).unwrap()).unwrap();
    assert_eq!(ended.status(), Status::Interrupted);
}

#[test]
fn the_extremes_of_a_type_are_found() {
    let shape = [30; 3];
    let entry = |cell: &Vec<u64>| if cell.iter().sum::<u64>() < 44 { i64::MIN } else { i64::MAX };
    let entries: Vec<_> = cells(&shape).iter().map(entry).collect();
    let table = Table { shape: shape.to_vec(), falls: vec![false; 3], entries };
    for value in [i64::MIN, 0, i64::MAX] {
        assert_answers(&table, value, || table.declared());
    }
}
