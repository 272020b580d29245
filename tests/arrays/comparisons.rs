//! The fast search makes the comparisons of peel.

use fastrand::Rng;
use monoseek::Strategy;

use crate::support::{Table, ordinary};

/// The ordinary peel leaves out the cells whose verdict it can infer, and differs in nothing else.
/// With three axes it also moves the midpoints of its bisections, so those are left out here.
#[test]
fn the_probes_that_nothing_implies_are_those_of_the_ordinary_peel() {
    let mut random = Rng::with_seed(1);
    let shapes: [&[usize]; 6] = [&[500], &[17, 40], &[40, 17], &[7; 4], &[5, 7, 9, 5], &[5; 5]];
    for shape in shapes.repeat(6) {
        let falls: Vec<_> = shape.iter().map(|_| random.bool()).collect();
        let table = Table::random(&mut random, shape, &falls);
        let bound = random.i64(1..=table.greatest());
        let start = || table.declared().count().at_least(bound).strategy(Strategy::Peel).verify(0);
        let probes = |study: monoseek::study::Study| {
            study.run_array(&table.array()).unwrap().answers().into_iter().map(|seen| seen.at)
        };
        let implies = |known: &Vec<u64>, cell: &[u64]| {
            let passes = table.at(known) >= bound;
            (0..cell.len())
                .all(|k| cell[k] == known[k] || (cell[k] > known[k]) == (passes != falls[k]))
        };
        let mut needed = Vec::new();
        for cell in probes(start()) {
            if !needed.iter().any(|known| implies(known, &cell)) {
                needed.push(cell);
            }
        }
        assert_eq!(needed, probes(ordinary(start())).collect::<Vec<_>>(), "{shape:?}");
    }
}

#[test]
fn a_thin_array_is_bisected_line_by_line() {
    let entries: Vec<u32> =
        (0..3).flat_map(|row| (0..50_000).map(move |i| i + row * 9000)).collect();
    let array = monoseek::study::Array::new(&entries, &[3, 50_000]).unwrap();
    let report =
        crate::support::study().count().at_least(30_000).verify(0).run_array(&array).unwrap();
    assert_eq!(crate::support::passing(&report), 20_000 + 29_000 + 38_000);
    assert!(report.probes() <= 3 * 16);
}
