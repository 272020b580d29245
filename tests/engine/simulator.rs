//! The driver against an oracle that delays, reorders, skips and fails, in virtual time.

use std::collections::HashSet;
use std::sync::Mutex;
use std::time::Duration;

use fastrand::Rng;
use monoseek::oracle::OracleError;
use monoseek::{
    Answer, Driver, Grid, Options, Oracle, Outcome, Query, Search, Status, Strategy, Threshold,
};
use tokio::time::{Instant, sleep};

use crate::arrays::for_random_arrays;
use crate::kinds::kinds;
use crate::support::*;

struct Simulator<F> {
    entry: F,
    skipped: HashSet<Vec<u64>>,
    failure_rate: f64,
    most_delay: u64,
    state: Mutex<(Rng, HashSet<Vec<u64>>)>,
}

impl<F> Simulator<F> {
    fn new(entry: F, seed: u64) -> Self {
        let state = Mutex::new((Rng::with_seed(seed), HashSet::new()));
        Self { entry, skipped: HashSet::new(), failure_rate: 0.0, most_delay: 100, state }
    }
}

#[async_trait::async_trait]
impl<F: Fn(&[u64]) -> f64 + Send + Sync> Oracle for Simulator<F> {
    type Entry = f64;

    async fn probe(&self, cell: &[u64]) -> Result<Answer<f64>, OracleError> {
        let delay = self.state.lock().unwrap().0.u64(20..=self.most_delay);
        sleep(Duration::from_millis(delay)).await;
        let (rng, answered) = &mut *self.state.lock().unwrap();
        if rng.f64() < self.failure_rate {
            return Err(OracleError::fatal("lost"));
        }
        assert!(answered.insert(cell.to_vec()), "{cell:?} was paid for twice");
        Ok(if self.skipped.contains(cell) { Answer::Skip } else { (self.entry)(cell).into() })
    }
}

/// Runs the search again after each failure. Also gives the virtual seconds that it took.
fn run(
    grid: &Grid,
    query: Query<f64>,
    options: &Options,
    oracle: &impl Oracle<Entry = f64>,
) -> (Outcome<f64>, f64) {
    let mut search = Search::new(grid, query, options).unwrap();
    let mut runtime = tokio::runtime::Builder::new_current_thread();
    runtime.enable_time().start_paused(true).build().unwrap().block_on(async {
        let start = Instant::now();
        loop {
            let outcome = Driver::new(oracle).run(&mut search).await;
            if outcome.status() != Status::Error {
                return (outcome, start.elapsed().as_secs_f64());
            }
        }
    })
}

#[test]
fn the_answer_is_the_same_for_any_jobs_delays_and_failures() {
    for_random_arrays(140, |array, rng| {
        for strategy in STRATEGIES {
            let options = Options::new().strategy(strategy).jobs(rng.usize(1..20));
            let mut oracle = || Simulator {
                failure_rate: 0.1,
                ..Simulator::new(|cell: &[u64]| array.entries[cell], rng.u64(..))
            };
            let (outcome, _) =
                run(&array.grid, Query::frontier(array.threshold()), &options, &oracle());
            assert_eq!(outcome.status(), Status::Complete);
            array.assert_frontier(&outcome);

            let query = Query::cheapest(array.threshold(), array.cost());
            let (outcome, _) = run(&array.grid, query, &options, &oracle());
            assert_eq!((outcome.status(), outcome.cost()), (Status::Complete, array.least_cost()));

            let (outcome, _) = run(&array.grid, Query::find(array.target), &options, &oracle());
            let is_there = array.entries.values().any(|&entry| entry == array.target);
            assert_eq!(
                (outcome.status(), outcome.matched().is_some()),
                (Status::Complete, is_there)
            );
        }
    });
}

#[test]
fn skips_hide_only_what_no_other_cell_settles() {
    for_random_arrays(210, |array, rng| {
        let share = rng.f64().powi(2);
        let all = cells(array.grid.shape());
        let skipped: HashSet<_> = all.iter().filter(|_| rng.f64() < share).cloned().collect();
        let query = || Query::frontier(array.threshold());
        let mut told_all = Search::new(&array.grid, query(), &Options::new()).unwrap();
        for cell in all.iter().filter(|cell| !skipped.contains(*cell)) {
            told_all.tell(cell, array.entries[cell].into()).unwrap();
        }
        let told_all = told_all.outcome();
        let hidden: Vec<_> =
            all.iter().filter(|c| told_all.verdict(c).is_none()).cloned().collect();

        for strategy in STRATEGIES {
            let jobs = if rng.bool() { 1 } else { rng.usize(2..9) };
            let options = Options::new().strategy(strategy).jobs(jobs);
            let options = if rng.bool() { options } else { options.budget(2 * all.len() as u64) };
            let oracle = || Simulator {
                skipped: skipped.clone(),
                ..Simulator::new(|cell: &[u64]| array.entries[cell], 0)
            };
            let (outcome, _) = run(&array.grid, query(), &options, &oracle());
            assert_eq!(outcome.undecided(), hidden);
            assert_eq!(outcome.status() == Status::Complete, hidden.is_empty());
            assert_eq!(outcome.counts(), told_all.counts());

            let query = Query::cheapest(array.threshold(), array.cost());
            let (outcome, _) = run(&array.grid, query, &options, &oracle());
            let testable = all.iter().filter(|cell| array.passes(cell) && !skipped.contains(*cell));
            let least = testable.map(|cell| array.price(cell)).reduce(f64::min);
            let may_beat = |cell: &&Vec<u64>| least.is_none_or(|least| array.price(cell) < least);
            assert_eq!(outcome.cost(), least);
            assert!(outcome.undecided().iter().eq(hidden.iter().filter(may_beat)));
        }
    });
}

#[test]
fn parallel_probes_keep_to_the_budget() {
    for_random_arrays(70, |array, rng| {
        let (budget, oracle) = (rng.u64(0..30), Simulator::new(|c: &[u64]| array.entries[c], 1));
        let options = Options::new().budget(budget).jobs(8);
        let (outcome, _) = run(&array.grid, Query::frontier(array.threshold()), &options, &oracle);
        assert!(outcome.probes() <= budget);
        assert_eq!(outcome.status() == Status::Complete, outcome.counts().unknown == 0.into());
    });
}

#[test]
fn eight_jobs_are_six_times_as_fast_on_smooth_functions() {
    let smooth = ["logistic", "queue", "five-knobs"];
    for kind in kinds().iter().filter(|kind| smooth.contains(&kind.name)) {
        for strategy in STRATEGIES {
            let [(one, slow), (eight, fast)] = [1, 8].map(|jobs| {
                let oracle = Simulator { most_delay: 25, ..Simulator::new(&kind.entry, 2) };
                let query = Query::frontier(Threshold::AtLeast(kind.target));
                run(&kind.grid, query, &unchecked(strategy).jobs(jobs), &oracle)
            });
            let figures = (kind.name, strategy, slow / fast, one.probes(), eight.probes());
            assert!(slow >= 6.0 * fast && eight.probes() * 10 <= one.probes() * 13, "{figures:?}");
        }
    }
}

#[test]
fn very_many_jobs_give_the_same_frontier() {
    let product = |cell: &[u64]| cell.iter().map(|&i| i as f64 + 1.0).product();
    let [one, many] = [1, 2000].map(|jobs| {
        let (query, oracle) =
            (Query::frontier(Threshold::AtLeast(3000.5)), Simulator::new(product, 5));
        run(&grid(&[40; 3]), query, &Options::new().jobs(jobs), &oracle).0
    });
    assert_eq!((many.status(), many.passing_edge()), (Status::Complete, one.passing_edge()));
    assert_eq!(many.failing_edge(), one.failing_edge());
}

#[test]
fn jobs_speed_up_one_axis() {
    let [slow, fast] = [1, 7].map(|jobs| {
        let step = |cell: &[u64]| f64::from(cell[0] >= 777_777);
        let oracle = Simulator { most_delay: 20, ..Simulator::new(step, 3) };
        let query = Query::frontier(Threshold::AtLeast(0.5));
        run(&grid(&[1 << 24]), query, &unchecked(Strategy::Guided).jobs(jobs), &oracle).1
    });
    assert!(slow >= 2.2 * fast, "{slow} against {fast}");
}

#[test]
fn scattered_skips_cost_little_on_a_vast_grid() {
    for (period, jobs) in [(3, 1), (5, 1), (3, 4)] {
        let corner = |cell: &[u64]| match (31 * cell[0] + 17 * cell[1]) % period {
            0 => Answer::Skip,
            _ => Answer::Entry(f64::from(below(&[777, 4321], cell))),
        };
        let oracle = monoseek::oracle::from_async_fn(|cell| std::future::ready(Ok(corner(&cell))));
        let options = unchecked(Strategy::Guided).jobs(jobs).budget(1 << 20);
        let query = Query::frontier(Threshold::AtLeast(0.5));
        let (outcome, _) = run(&grid(&[100_000; 2]), query, &options, &oracle);
        assert!(outcome.undecided().len() <= 4 && outcome.probes() <= 400, "{outcome:?}");
    }
}

#[test]
fn a_skipped_corner_does_not_stall_the_search() {
    for (mirrored, end) in [(false, 0), (false, 99_999), (true, 0), (true, 99_999)] {
        let entry = |cell: &[u64]| match mirrored {
            false => f64::from(below(&[777, 4321, 90], cell)),
            true => f64::from(!below(cell, &[777, 4321, 90])),
        };
        let near = |corner: Vec<u64>| {
            corner
                .iter()
                .zip([777, 4321, 90])
                .map(|(&i, at)| [end, at - 1, at + 1][i as usize])
                .collect()
        };
        let skipped = cells(&[3; 3]).into_iter().map(near).collect();
        let oracle = Simulator { skipped, ..Simulator::new(entry, 6) };
        let (query, options) =
            (Query::frontier(Threshold::AtLeast(0.5)), unchecked(Strategy::Guided));
        let (outcome, _) = run(&grid(&[100_000; 3]), query, &options.budget(1 << 40), &oracle);
        assert!(outcome.undecided().len() <= 3 && outcome.probes() <= 500, "{outcome:?}");
    }
}

#[test]
fn cheapest_stays_quick_on_a_vast_grid_with_several_jobs() {
    for scale in [1.0, 0.0] {
        let entry = |cell: &[u64]| cell[0].min(3 * cell[1]) as f64 - 45_000.0;
        let oracle = Simulator::new(|cell: &[u64]| scale * entry(cell) + entry(cell).signum(), 7);
        let cost = monoseek::Cost::new(|cell| (cell[0] + 2 * cell[1]) as f64).proven();
        let options = unchecked(Strategy::Guided).jobs(4).budget(1500);
        let query = Query::cheapest(Threshold::AtLeast(0.0), cost);
        let (outcome, _) = run(&grid(&[1_000_000; 2]), query, &options, &oracle);
        assert_eq!((outcome.status(), outcome.cost()), (Status::Complete, Some(75_000.0)));
    }
}

#[test]
fn a_run_of_skips_is_stepped_over() {
    let oracle = Simulator {
        skipped: (400..700).map(|i| vec![i]).collect(),
        ..Simulator::new(|cell: &[u64]| f64::from(cell[0] >= 801), 4)
    };
    let query = Query::frontier(Threshold::AtLeast(0.5));
    let (outcome, _) = run(&grid(&[1000]), query, &unchecked(Strategy::Guided), &oracle);
    assert_eq!(outcome.passing_edge()[0].index(), [801]);
    assert!(outcome.probes() <= 22, "{}", outcome.probes());
}
