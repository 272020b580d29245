//! What the driver promises of its future.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::time::Duration;

use monoseek::oracle::OracleError;
use monoseek::{Answer, Driver, Options, Oracle, Query, Search, Status, Threshold};
use tokio::time::{sleep, timeout};

use crate::support::grid;

/// The sum of the indexes, after a second.
#[derive(Default)]
struct Slow {
    running: AtomicUsize,
    most_running: AtomicUsize,
}

struct Running<'a>(&'a AtomicUsize);

impl Drop for Running<'_> {
    fn drop(&mut self) {
        self.0.fetch_sub(1, SeqCst);
    }
}

#[async_trait::async_trait]
impl Oracle for Slow {
    type Entry = u64;

    async fn probe(&self, cell: &[u64]) -> Result<Answer<u64>, OracleError> {
        self.most_running.fetch_max(self.running.fetch_add(1, SeqCst) + 1, SeqCst);
        let _running = Running(&self.running);
        sleep(Duration::from_secs(1)).await;
        Ok(Answer::Entry(cell.iter().sum()))
    }
}

fn search() -> Search<u64> {
    let query = Query::frontier(Threshold::AtLeast(30));
    Search::new(&grid(&[31, 31]), query, &Options::new().jobs(4)).unwrap()
}

#[tokio::test(start_paused = true)]
async fn it_runs_on_another_task_with_all_its_jobs() {
    let oracle = Arc::new(Slow::default());
    let shared = oracle.clone();
    let task = tokio::spawn(async move { Driver::new(shared).run(&mut search()).await });
    assert_eq!(task.await.unwrap().passing_edge().len(), 31);
    assert_eq!((oracle.most_running.load(SeqCst), oracle.running.load(SeqCst)), (4, 0));
}

#[tokio::test(start_paused = true)]
async fn dropping_it_cancels_the_probes_and_keeps_the_answers() {
    let (oracle, mut search) = (Slow::default(), search());
    let run = Driver::new(&oracle).run(&mut search);
    assert!(timeout(Duration::from_millis(2500), run).await.is_err());
    assert_eq!((oracle.running.load(SeqCst), search.outcome().answers().len()), (0, 8));

    let outcome = Driver::new(&oracle).run(&mut search).await;
    assert_eq!((outcome.status(), outcome.passing_edge().len()), (Status::Complete, 31));
}

#[tokio::test(start_paused = true)]
async fn a_stop_signal_gives_the_partial_result() {
    let driver = Driver::new(Slow::default()).stop_on(sleep(Duration::from_millis(1500)));
    let outcome = driver.run(&mut search()).await;
    assert_eq!((outcome.status(), outcome.answers().len()), (Status::Interrupted, 4));
}
