//! One suite for the contract of `Oracle`, run over every source, bare and under every layer.

use std::{sync::Arc, time::Duration};

use futures::future::{join_all, poll_immediate};
use monoseek::oracle::{
    self, Cache, Command, CsvOptions, CsvTable, ErrorKind, HttpOptions, HttpOracle, Journal, Meter,
    NpyArray, OracleError, Recover, Recovery, Repeat, Retry, Timeout, Vote, Workers,
};
use monoseek::{
    Answer, Driver, Formula, Grid, Options, Oracle, Query, Search, Status, Threshold, Value,
};

use crate::server::{Reply, Server};
use crate::support::{Scratch, cells, matrix};

type Shared = Arc<dyn Oracle<Entry = Value>>;
type Layer = fn(Shared, &Scratch) -> Shared;

/// Every source holds `10 * x0 + x1`. Its axes differ in length, so that a swap shows.
fn grid() -> Grid {
    Grid::from_shape([3, 4]).unwrap()
}

fn entry(cell: &[u64]) -> Value {
    (10 * cell[0] + cell[1]).into()
}

const LAYERS: [(&str, Layer); 9] = [
    ("no layer", |source, _| source),
    ("box", |source, _| Arc::new(Box::new(source) as Box<dyn Oracle<Entry = Value>>)),
    ("cache", |source, _| Arc::new(Cache::new(source, 5))),
    ("retry", |source, _| Arc::new(Retry::new(source, 2))),
    ("timeout", |source, _| Arc::new(Timeout::new(source, Duration::from_secs(600)))),
    ("repeat", |source, _| Arc::new(Repeat::new(source, 3, Vote::Majority))),
    ("meter", |source, _| Arc::new(Meter::new().wrap(source))),
    ("recover", |source, _| {
        Arc::new(Recover::new(source).on_crash(Recovery::Fail).on_timeout(Recovery::Fail))
    }),
    ("journal", |source, scratch| {
        Arc::new(Journal::open(source, scratch.path("journal"), &grid(), ["suite"]).unwrap())
    }),
];

async fn conforms(source: impl Oracle<Entry = Value> + 'static) {
    let source: Shared = Arc::new(source);
    for (name, layer) in LAYERS {
        let scratch = Scratch::new();
        let oracle = layer(source.clone(), &scratch);
        a_dropped_probe_harms_no_other(&oracle, name).await;
        probes_at_once_each_get_their_own_entry(&oracle, name).await;
        a_cell_outside_the_grid_is_an_error(&oracle, name).await;
        a_search_on_another_thread_is_right(&oracle, name).await;
    }
}

async fn a_dropped_probe_harms_no_other(oracle: &Shared, layer: &str) {
    let (mut dropped, mut kept) = (oracle.probe(&[1, 2]), oracle.probe(&[1, 2]));
    poll_immediate(&mut dropped).await;
    let early = poll_immediate(&mut kept).await;
    drop(dropped);
    let answer = if let Some(answer) = early { answer } else { kept.await };
    assert_eq!(answer.unwrap(), Answer::Entry(entry(&[1, 2])), "{layer}");
}

async fn probes_at_once_each_get_their_own_entry(oracle: &Shared, layer: &str) {
    let twice = [cells(&grid()), cells(&grid())].concat();
    let answers = join_all(twice.iter().map(|cell| oracle.probe(cell))).await;
    for (cell, answer) in twice.iter().zip(answers) {
        assert_eq!(answer.unwrap(), Answer::Entry(entry(cell)), "{layer}");
    }
}

async fn a_cell_outside_the_grid_is_an_error(oracle: &Shared, layer: &str) {
    for cell in [&[3, 0][..], &[0, 4], &[u64::MAX; 2], &[0], &[0, 0, 0], &[]] {
        let kind = oracle.probe(cell).await.map_err(|error| error.kind());
        assert_eq!(kind, Err(ErrorKind::Fatal), "{cell:?} with {layer}");
    }
}

async fn a_search_on_another_thread_is_right(oracle: &Shared, layer: &str) {
    let (query, driver) =
        (Query::frontier(Threshold::AtLeast(Value::Int(12))), Driver::new(oracle.clone()));
    let mut search = Search::new(&grid(), query, &Options::new().jobs(3)).unwrap();
    let outcome = tokio::spawn(async move { driver.run(&mut search).await }).await.unwrap();
    assert_eq!(outcome.status(), Status::Complete, "{layer}");
    for cell in cells(&grid()) {
        assert_eq!(outcome.verdict(&cell), Some(entry(&cell) >= Value::Int(12)), "{layer}");
    }
}

fn array() -> Vec<u8> {
    matrix(3, 4, |i, j| entry(&[i, j]).to_f64())
}

fn checked(cell: &[u64]) -> Result<Answer<Value>, OracleError> {
    let answer = grid().contains(cell).then(|| entry(cell).into());
    answer.ok_or_else(|| OracleError::fatal("no such cell"))
}

#[tokio::test(flavor = "multi_thread")]
async fn closure() {
    conforms(oracle::from_async_fn(async |cell| {
        tokio::task::yield_now().await;
        checked(&cell)
    }))
    .await;
}

#[cfg(feature = "mock")]
#[tokio::test(flavor = "multi_thread")]
async fn mock() {
    let mut mock = oracle::MockOracle::new();
    mock.expect_probe().returning(checked);
    conforms(mock).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn formula() {
    conforms(Formula::parse("10*x0 + x1", &grid()).unwrap()).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn local_array() {
    let scratch = Scratch::new();
    conforms(NpyArray::open(scratch.write("a.npy", array())).unwrap()).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn remote_array() {
    // The padding puts the entries past the block that opening fetches.
    let header = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': (3, 4)}}{:8100}", "");
    let entries = array().split_off(array().len() - 3 * 4 * 8);
    let server = Server::of_file([crate::support::npy_start(&header), entries].concat());
    conforms(NpyArray::open_url(&server.url, &HttpOptions::new()).await.unwrap()).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn table() {
    let text = b",0,1,2,3\n0,0,1,2,3\n1,10,11,12,13\n2,20,21,22,23\n";
    conforms(CsvTable::from_bytes(text, &CsvOptions::new()).unwrap()).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn service() {
    let server =
        Server::start(|seen| Reply::ok(entry(&[seen.parameter("a"), seen.parameter("b")])));
    let url = format!("{}/?a={{x0}}&b={{x1}}", server.url);
    conforms(HttpOracle::new(&url, &grid(), &HttpOptions::new()).unwrap()).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn command() {
    let command = Arc::new(Command::new(&grid(), ["echo", "{x0}{x1}"]).unwrap().numbers());
    conforms(command.clone()).await;
    command.close().await;
}

#[tokio::test(flavor = "multi_thread")]
async fn workers() {
    // Splitting at all punctuation leaves: id, 7, index, 1, 2 and the rest.
    let script = r#"IFS='{}[]":, '; while read -r line; do
        set -- $(echo $line); echo "{\"id\": $2, \"value\": $((10 * $4 + $5))}"; done"#;
    let workers = Arc::new(Workers::new(&grid(), ["sh", "-c", script], 3).unwrap());
    conforms(workers.clone()).await;
    workers.close().await;
}

#[tokio::test]
async fn every_layer_passes_on_skips_fails_and_errors_and_keeps_no_error() {
    for (name, layer) in LAYERS {
        let (scratch, meter) = (Scratch::new(), Meter::new());
        let source = meter.wrap(oracle::from_async_fn(async |cell: Vec<u64>| match cell[0] {
            0 => Ok(Answer::Skip),
            1 => Ok(Answer::Fail("out of memory".into())),
            _ => Err(OracleError::fatal("broken")),
        }));
        let oracle = layer(Arc::new(source), &scratch);
        assert_eq!(oracle.probe(&[0, 0]).await.unwrap(), Answer::Skip, "{name}");
        assert_eq!(
            oracle.probe(&[1, 0]).await.unwrap(),
            Answer::Fail("out of memory".into()),
            "{name}"
        );
        for _ in 0..2 {
            let before = meter.count();
            let error = oracle.probe(&[2, 0]).await.unwrap_err();
            assert_eq!((error.kind(), &*error.to_string()), (ErrorKind::Fatal, "broken"), "{name}");
            assert_eq!(meter.count(), before + 1, "{name}");
        }
    }
}
