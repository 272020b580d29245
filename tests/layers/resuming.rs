//! Whole searches that go on from a journal.

use std::time::Duration;

use monoseek::oracle::{
    self, Cache, ErrorKind, Journal, Meter, OracleError, Recover, Recovery, Repeat, Retry, Timeout,
    Vote,
};
use monoseek::{Answer, Driver, Grid, Options, Status};

use crate::support::{edge, search};

#[tokio::test(start_paused = true)]
async fn every_layer_at_once_gives_the_plain_answer_and_resumes_for_free() {
    let (scratch, grid) = (tempfile::tempdir().unwrap(), Grid::from_shape([12, 12]).unwrap());
    let options = Options::new().jobs(1);
    let plain = oracle::from_fn(|cell| cell[0] * cell[1]);
    let expected = edge(&Driver::new(plain).run(&mut search(&grid, &options)).await);

    let runs = std::sync::Mutex::new(std::collections::HashMap::new());
    let troubled = oracle::from_async_fn(|cell| {
        let run = *runs.lock().unwrap().entry(cell.clone()).and_modify(|n| *n += 1).or_insert(1);
        async move {
            match (run, cell[0] * cell[1]) {
                (1, _) => Err(OracleError::new(ErrorKind::Transient, "busy")),
                (2, _) => Ok(Answer::Entry(0)),
                (_, 21..=24) => Err(OracleError::new(ErrorKind::Crash, "out of memory")),
                (_, 25..=30) => std::future::pending().await,
                (_, product) => Ok(Answer::Entry(product)),
            }
        }
    });
    let mut probes = Vec::new();
    for _ in 0..2 {
        let meter = Meter::new();
        let raw = Retry::new(Timeout::new(meter.wrap(&troubled), Duration::from_secs(9)), 1);
        let journal = Journal::open(raw, scratch.path().join("j"), &grid, ["troubled"]).unwrap();
        let read = Recover::new(journal.reuse_crashes(true).reuse_timeouts(true))
            .on_crash(Recovery::Fail)
            .on_timeout(Recovery::Fail);
        let voted = Cache::new(Repeat::new(read, 3, Vote::Majority).at_most(20), 9);
        let outcome = Driver::new(voted).meter(&meter).run(&mut search(&grid, &options)).await;
        assert_eq!(edge(&outcome), expected);
        probes.push(outcome.probes());
    }
    assert_eq!(probes, [runs.lock().unwrap().values().sum(), 0]);
}

#[tokio::test]
async fn reused_answers_spend_no_budget() {
    const BUDGET: u64 = 10;
    let grid = Grid::from_shape([12, 12]).unwrap();
    let area = oracle::from_fn(|cell| cell[0] * cell[1]);
    let expected = edge(&Driver::new(&area).run(&mut search(&grid, &Options::new())).await);
    for (jobs, is_metered) in [(1, false), (3, false), (1, true)] {
        let (folder, meter) = (tempfile::tempdir().unwrap(), Meter::new());
        let options = Options::new().jobs(jobs).budget(BUDGET);
        let outcome = loop {
            let before = meter.count();
            let journal =
                Journal::open(meter.wrap(&area), folder.path().join("j"), &grid, ["area"]);
            let driver = Driver::new(journal.unwrap());
            let driver = if is_metered { driver.meter(&meter) } else { driver };
            let outcome = driver.run(&mut search(&grid, &options)).await;
            let paid = meter.count() - before;
            assert!(paid <= outcome.probes() && outcome.probes() <= BUDGET);
            if outcome.status() != Status::Budget {
                break outcome;
            }
            assert!(paid > 0, "a rerun with {jobs} jobs got no further");
        };
        assert_eq!(edge(&outcome), expected);
    }
}
