//! Both ways of checking, against a comparison of every pair.

use std::collections::HashSet;
use std::future::pending;

use super::finding::{End, Order};
use super::scan::{Computed, scan_by};
use super::scattered::Scattered;
use super::walk::walk;
use crate::count::saturate;
use crate::measurements::Measurements;
use crate::{Axis, Grid, Value, oracle};

type TestEntries = Vec<(Vec<u64>, Value)>;

/// A grid with random declared directions, and entries with ties, other directions and few bumps.
fn random_case(random: &mut fastrand::Rng) -> (Grid, TestEntries) {
    let axis = |k| {
        let axis = Axis::new(format!("x{k}"), random.u64(1..6));
        if random.u8(..4) == 0 { axis.falling() } else { axis }
    };
    let grid = Grid::new((0..3).map(axis)).unwrap();
    let slopes: Vec<_> = (0..3).map(|_| random.i64(-1..4)).collect();
    let entry = |cell: Vec<u64>| {
        let sum: i64 = cell.iter().zip(&slopes).map(|(&i, slope)| i as i64 * slope).sum();
        (cell, Value::from(sum / 2 + if random.u8(..60) == 0 { random.i64(-4..4) } else { 0 }))
    };
    let entries = walk(grid.shape().to_vec(), saturate(&grid.cells())).map(entry).collect();
    (grid, entries)
}

fn precedes(a: &[u64], b: &[u64], falling: &[bool]) -> bool {
    (0..a.len()).all(|k| if falling[k] { a[k] >= b[k] } else { a[k] <= b[k] })
}

fn fits(entries: &TestEntries, falling: &[bool]) -> bool {
    entries.iter().all(|(a, x)| entries.iter().all(|(b, y)| !precedes(a, b, falling) || x <= y))
}

fn assert_right(order: &Order, grid: &Grid, entries: &TestEntries) {
    let declared: Vec<_> = grid.axes().iter().map(Axis::is_falling).collect();
    assert_eq!(order.violation.is_none(), fits(entries, &declared), "{entries:?}");
    if let Some(pair) = &order.violation {
        assert!(precedes(&pair.greater.cell, &pair.lesser.cell, &declared));
        assert!(pair.greater.value > pair.lesser.value);
        for reading in [&pair.greater, &pair.lesser] {
            assert!(entries.contains(&(reading.cell.clone(), reading.value)));
        }
    }
    let mut directions = (0..8).map(|bits| [0, 1, 2].map(|k| bits >> k & 1 == 1));
    match &order.fit {
        Some(falling) => assert!(fits(entries, falling), "{entries:?}"),
        None => assert!(!directions.any(|falling| fits(entries, &falling)), "{entries:?}"),
    }
}

#[tokio::test]
async fn a_scan_is_right_wherever_its_chunks_end() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..500 {
        let (grid, entries) = random_case(&mut random);
        let table: std::collections::HashMap<_, _> = entries.iter().cloned().collect();
        let oracle = oracle::from_fn(move |cell| Measurements::from(table[cell]));
        let source = Computed { grid: &grid, oracle: &oracle };
        let finding = scan_by(random.u64(1..30), &source, &grid, pending::<()>()).await;
        assert_right(&finding.order, &grid, &entries);
        assert_eq!(matches!(finding.end, End::Whole), finding.entries == entries.len() as u64);
    }
}

#[test]
fn entries_with_gaps_are_compared_across_them() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..1500 {
        let (grid, mut entries) = random_case(&mut random);
        let share = random.f64() * 1.2;
        entries.retain(|_| random.f64() < share);
        let mut scattered = Scattered::new(&grid);
        entries.iter().for_each(|(cell, value)| scattered.push(cell.clone(), *value));
        let order = scattered.order();
        assert_right(&order, &grid, &entries);
        assert_eq!(scattered.is_monotone(), order.violation.is_none());
    }
}

#[test]
fn a_walk_starts_with_corners_and_reaches_every_cell_once() {
    assert_eq!(walk(vec![5, 9], 4).collect::<Vec<_>>(), [[0, 0], [4, 0], [4, 8], [0, 8]]);
    for shape in [&[][..], &[0, 3], &[1, 1], &[2], &[7, 1, 4], &[2; 6]] {
        let cells = shape.iter().product();
        assert_eq!(walk(shape.to_vec(), cells).collect::<HashSet<_>>().len() as u64, cells);
    }
    assert_eq!(walk(vec![u64::MAX; 3], 100).count(), 100);
}
