//! Whole searches over the layers, as a library's user stacks them.

use std::time::Duration;

use monoseek::oracle::{
    self, Cache, ErrorKind, Journal, Meter, Oracle, OracleError, Recover, Recovery, Repeat, Retry,
    Timeout, Vote,
};
use monoseek::{Answer, Driver, Grid, Options, Outcome, Query, Search, Status, Threshold};

use crate::support::Scratch;

fn search(grid: &Grid, options: &Options) -> Search<u64> {
    Search::new(grid, Query::frontier(Threshold::AtMost(20)), options).unwrap()
}

fn edge(outcome: &Outcome<u64>) -> Vec<Vec<u64>> {
    assert_eq!(outcome.status(), Status::Complete);
    let mut cells: Vec<_> = outcome.passing_edge().iter().map(|p| p.index().to_vec()).collect();
    cells.sort();
    cells
}

#[tokio::test(start_paused = true)]
async fn searches_that_share_a_cache_pay_once() {
    let grid = Grid::from_shape([30, 30]).unwrap();
    let slow = oracle::from_async_fn(|cell| async move {
        tokio::time::sleep(Duration::from_secs(1)).await;
        Ok(Answer::Entry(cell[0] + cell[1]))
    });
    let cache = Cache::new(slow, 1000);
    let [mut first, mut second] = [(); 2].map(|()| search(&grid, &Options::new()));
    let (first, second) =
        tokio::join!(Driver::new(&cache).run(&mut first), Driver::new(&cache).run(&mut second));
    assert_eq!((edge(&first).len(), edge(&first)), (21, edge(&second)));
    assert_eq!((cache.misses(), cache.hits()), (first.probes(), second.probes()));
}

#[tokio::test(start_paused = true)]
async fn every_layer_at_once_gives_the_plain_answer_and_resumes_for_free() {
    let (scratch, grid) = (Scratch::new(), Grid::from_shape([12, 12]).unwrap());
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
        let journal = Journal::open(raw, scratch.path("j"), &grid, ["troubled"]).unwrap();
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
async fn an_io_error_is_fatal_and_can_be_got_back() {
    let scratch = Scratch::new();
    let size = oracle::from_async_fn(|_| async {
        Ok(Answer::Entry(scratch.path("missing").metadata()?.len()))
    });
    let error = size.probe(&[0]).await.unwrap_err();
    assert!(error.kind() == ErrorKind::Fatal && error.get_ref().is::<std::io::Error>());
}
