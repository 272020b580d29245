//! The engine's own time and memory for each probe, as a Markdown table.

#[path = "common/table.rs"]
mod table;

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

use monoseek::{Grid, Options, Query, Search, Step, Strategy, Threshold};
use table::{heading, sides};

/// The least time of this many runs counts, since other work on the machine only adds.
const RUNS: usize = 5;
/// For each number of axes, sides that take about 10,000 and 100,000 probes.
const CUBES: [(usize, [u64; 2]); 4] =
    [(2, [6500, 65_000]), (3, [92, 290]), (4, [21, 46]), (5, [10, 18])];

struct Counting;

static LIVE: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

/// One thread allocates here, and a locked addition would weigh on the times.
fn count(freed: usize, taken: usize) {
    let live = LIVE.load(Relaxed) - freed + taken;
    LIVE.store(live, Relaxed);
    PEAK.store(PEAK.load(Relaxed).max(live), Relaxed);
}

// SAFETY: every call goes on to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(0, layout.size());
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(layout.size(), 0);
        unsafe { System.dealloc(pointer, layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(layout.size(), size);
        unsafe { System.realloc(pointer, layout, size) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// Probes, and microseconds and peak bytes for each, on a function that no model fits exactly.
fn measure(grid: &Grid, options: &Options, verdicts_only: bool) -> (u64, f64, usize) {
    let entry = |cell: &[u64]| -> f64 {
        let shares = cell.iter().zip(grid.shape()).map(|(&i, &n)| i as f64 / n as f64);
        shares.zip(1..).map(|(x, k)| x + x * x * x / f64::from(2 + k)).sum()
    };
    let middle: Vec<u64> = grid.shape().iter().map(|n| n / 2).collect();
    let query = Query::frontier(Threshold::AtLeast(entry(&middle)));
    let query = if verdicts_only { query.numeric_view(|_| f64::NAN) } else { query };

    let before = LIVE.load(Relaxed);
    PEAK.store(before, Relaxed);
    let (mut probes, mut seconds) = (0, f64::INFINITY);
    for _ in 0..RUNS {
        let start = Instant::now();
        let mut search = Search::new(grid, query.clone(), options).expect("a valid query");
        while let Step::Probe(cell) = search.ask() {
            search.tell(&cell, entry(&cell).into()).expect("a valid entry");
        }
        probes = search.outcome().probes();
        seconds = seconds.min(start.elapsed().as_secs_f64());
    }
    (probes, seconds * 1e6 / probes as f64, (PEAK.load(Relaxed) - before) / probes as usize)
}

fn main() {
    heading(&["strategy", "shape", "probes", "µs a probe", "bytes a probe"]);
    let runs = [
        ("peel", Strategy::Peel, false),
        ("guided", Strategy::Guided, false),
        ("guided, pass or fail", Strategy::Guided, true),
    ];
    for (name, strategy, verdicts_only) in runs {
        for (dims, lengths) in CUBES {
            for length in lengths {
                let grid = Grid::from_shape(vec![length; dims]).expect("a valid shape");
                let options = Options::new().strategy(strategy).verify(0);
                let (probes, micros, bytes) = measure(&grid, &options, verdicts_only);
                println!("| {name} | {} | {probes} | {micros:.1} | {bytes} |", sides(&grid));
            }
        }
    }
}
