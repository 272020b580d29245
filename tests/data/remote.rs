//! Remote files, against mocks of sound and of faulty servers.

use std::collections::HashSet;

use monoseek::oracle::{ErrorKind, HttpOptions, NpyArray, OracleError};
use monoseek::{Answer, Oracle, Value};

use crate::server::{Reply, Request, Server};
use crate::support::{Scratch, assert_names, cells, matrix, npy};

fn array() -> Vec<u8> {
    matrix(40, 50, |i, j| (50 * i + j) as f64)
}

/// The last entry, from a server that is sound only while the file is opened.
async fn last_entry(fault: fn(&Request, &[u8]) -> Reply) -> Result<Answer<Value>, OracleError> {
    let bytes = array();
    let server = Server::start(move |request| match request.number {
        0 => Reply::file(request, &bytes),
        _ => fault(request, &bytes),
    });
    NpyArray::open_url(&server.url, &HttpOptions::new()).await.unwrap().probe(&[39, 49]).await
}

#[tokio::test]
async fn each_block_is_fetched_once_and_entries_may_straddle_two() {
    let bytes = array();
    assert!(!bytes.len().is_multiple_of(8));
    let server = Server::of_file(bytes.clone());
    let array = NpyArray::open_url(&server.url, &HttpOptions::new()).await.unwrap();
    let cells = cells(array.grid());
    let answers = futures::future::try_join_all(cells.iter().map(|cell| array.probe(cell))).await;
    assert_eq!(answers.unwrap(), (0..2000).map(|n| Answer::Entry(n.into())).collect::<Vec<_>>());
    assert_eq!(server.requests().len(), 1 + (bytes.len() - 4096).div_ceil(512));
}

#[test]
fn a_search_moves_a_small_part_with_get_alone() {
    let bytes = matrix(8, 20_000, |i, j| (i * 1000 + j) as f64);
    let server = Server::of_file(bytes.clone());
    let run = Scratch::new()
        .run(&format!("find 3500.5 --strategy peel --json --file {}/a.npy", server.url));
    assert_eq!(run.exits(1).json()["below"]["value"], 3500.0);
    let requests = server.requests();
    assert!(requests.iter().all(|request| request.method == "GET" && request.connection == 0));
    let ranges: HashSet<_> = requests.iter().map(|request| request.range().unwrap()).collect();
    assert_eq!(ranges.len(), requests.len());
    assert!(ranges.iter().map(|(first, last)| last - first).sum::<usize>() < bytes.len() / 4);
}

#[tokio::test]
async fn a_block_is_a_small_part_of_a_row() {
    for (columns, block) in [(20, 512), (1000, 1024), (10_000, 4096)] {
        let server = Server::of_file(matrix(100, columns, |i, _| i as f64));
        let array = NpyArray::open_url(&server.url, &HttpOptions::new()).await.unwrap();
        assert_eq!(array.probe(&[50, 0]).await.unwrap(), Answer::Entry(Value::Int(50)));
        let (first, last) = server.requests()[1].range().unwrap();
        assert_eq!(last + 1 - first, block);
    }
}

#[tokio::test]
async fn a_faulty_reply_is_an_error_and_never_an_entry() {
    type Fault = fn(&Request, &[u8]) -> Reply;
    fn resized(request: &Request, bytes: &[u8], change: fn(&mut Vec<u8>)) -> Reply {
        let mut reply = Reply::file(request, bytes);
        let Reply::Whole { body, .. } = &mut reply else { unreachable!() };
        change(body);
        reply
    }
    let faults: [(Fault, _); 10] = [
        (|_, bytes| Reply::new(200, bytes), "ignores Range"),
        (|_, _| Reply::Endless, "ignores Range"),
        (|_, _| Reply::new(206, [0; 8]), "Content-Range `` is wrong"),
        (
            |seen, bytes| {
                Reply::file(seen, bytes)
                    .with("content-range", format!("bytes 0-4095/{}", bytes.len()))
            },
            "Content-Range `bytes 0-4095/",
        ),
        (|seen, bytes| Reply::file(seen, bytes).with("content-encoding", "gzip"), "compressed"),
        (|seen, bytes| Reply::file(seen, bytes).with("etag", "\"second\""), "changed"),
        (|seen, bytes| Reply::file(seen, &[bytes, b"more"].concat()), "changed"),
        (|seen, bytes| Reply::file(seen, &bytes[..100]), "changed"),
        (|seen, bytes| resized(seen, bytes, |body| body.insert(0, 0)), "longer than"),
        (|seen, bytes| resized(seen, bytes, |body| _ = body.remove(0)), "shorter than"),
    ];
    for (fault, cause) in faults {
        assert_names(last_entry(fault).await.unwrap_err(), cause);
    }
    assert_eq!(last_entry(Reply::file).await.unwrap(), Answer::Entry(Value::Int(1999)));
}

/// Every entry of the array at this URL.
async fn all_entries(url: &str) -> Vec<Answer<Value>> {
    let array = NpyArray::open_url(url, &HttpOptions::new()).await.unwrap();
    let mut answers = Vec::new();
    for cell in cells(array.grid()) {
        answers.push(array.probe(&cell).await.unwrap());
    }
    answers
}

#[tokio::test]
async fn whatever_a_server_may_send_for_a_range_is_read() {
    let forms: [fn(&Request, &[u8]) -> Reply; 5] = [
        |seen, bytes| Reply::short(seen, bytes, 300),
        |seen, bytes| Reply::file(seen, bytes).of_unknown_length(),
        |seen, bytes| Reply::short(seen, bytes, 100).of_unknown_length(),
        |seen, bytes| match seen.range().unwrap() {
            (0, last) if last + 1 >= bytes.len() => Reply::new(200, bytes),
            _ => Reply::file(seen, bytes),
        },
        |seen, bytes| {
            let (first, last) = seen.range().unwrap();
            let (mut slice, range) =
                (seen.clone(), format!("bytes={}-{}", first / 3000 * 3000, last + 9));
            slice.headers.insert("range".into(), range);
            Reply::file(&slice, bytes)
        },
    ];
    for (form, rows) in forms.into_iter().flat_map(|form| [(form, 1), (form, 40)]) {
        let bytes = matrix(rows, 50, |i, j| (50 * i + j) as f64);
        let server = Server::start(move |request| form(request, &bytes));
        let expected: Vec<_> = (0..rows * 50).map(|n| Answer::Entry(n.into())).collect();
        assert_eq!(all_entries(&server.url).await, expected);
    }
}

#[tokio::test]
async fn a_cut_off_file_of_unknown_length_is_refused() {
    for len in [200, 9000] {
        let server =
            Server::start(move |seen| Reply::file(seen, &array()[..len]).of_unknown_length());
        let error = NpyArray::open_url(&server.url, &HttpOptions::new()).await.unwrap_err();
        assert_names(error, "cut off");
    }
}

#[tokio::test]
async fn a_new_time_is_a_change_unless_a_strong_etag_stays() {
    for (etag, is_change) in [("W/\"1\"", true), ("\"1\"", false)] {
        let server = Server::start(move |request| {
            let time = format!("Sun, 06 Nov 1994 08:49:3{} GMT", request.number);
            Reply::file(request, &array()).with("etag", etag).with("last-modified", time)
        });
        let array = NpyArray::open_url(&server.url, &HttpOptions::new()).await.unwrap();
        let changed =
            array.probe(&[39, 49]).await.is_err_and(|error| error.to_string().contains("changed"));
        assert_eq!(changed, is_change, "{etag}");
    }
}

#[tokio::test]
async fn a_refusal_that_says_when_to_come_back_is_a_transient_fault() {
    let limited = last_entry(|_, _| Reply::new(403, "").with("retry-after", 1)).await;
    assert_eq!(limited.unwrap_err().kind(), ErrorKind::Transient);
    let forbidden = last_entry(|_, _| Reply::new(403, "")).await;
    assert_eq!(forbidden.unwrap_err().kind(), ErrorKind::Fatal);
}

#[tokio::test]
async fn a_busy_server_is_a_transient_fault() {
    let error = last_entry(|_, _| Reply::new(503, "")).await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Transient);
}

#[test]
fn opening_searching_and_checking_all_retry() {
    for query in ["find 1999", "check"] {
        let bytes = array();
        let server = Server::start(move |request| match request.number % 2 {
            0 => Reply::new(503, ""),
            _ => Reply::file(request, &bytes),
        });
        Scratch::new().run(&format!("{query} --file {}/no-extension", server.url)).exits(0);
    }
}

#[test]
fn slow_storage_is_never_a_fail() {
    let bytes = array();
    let server = Server::start(move |request| match request.number {
        0 => Reply::file(request, &bytes),
        _ => Reply::Stall(Vec::new()),
    });
    let line = "count --at-least 1500 --timeout 3s --on-timeout fail --retries 0 --file";
    Scratch::new().run(&format!("{line} {}/a.npy", server.url)).exits(5).says("timed out");
}

#[test]
fn what_cannot_be_opened_is_refused_by_name() {
    for (server, cause) in [
        (Server::start(|_| Reply::new(404, "")), "404"),
        (Server::start(|_| Reply::new(200, array())), "ignores Range"),
        (Server::of_file(&array()[..5000]), "cut off"),
        (Server::of_file("<!DOCTYPE html>"), "a web page"),
        (Server::of_file(""), "empty"),
    ] {
        Scratch::new().run(&format!("find 1 --file {}/a.npy", server.url)).exits(2).says(cause);
    }
}

#[test]
fn a_remote_table_needs_no_ranges() {
    let server = Server::start(|_| Reply::ok("n,v\n1,10\n2,20\n"));
    let run = Scratch::new().run(&format!("find 20 --json --file {}/export?id=1", server.url));
    assert_eq!(run.exits(0).json()["match"]["at"]["n"], 2);
}

#[test]
fn the_cache_saves_requests_and_the_result_counts_them() {
    let [none, one, many] = [0, 1, 1000].map(|blocks| {
        // Each face of each layer crosses the same few blocks, so one block is too few to keep.
        let sums = (0..12 * 12 * 12).map(|at| f64::from(at / 144 + at / 12 % 12 + at % 12));
        let server = Server::of_file(npy("<f8", &[12; 3], sums.flat_map(f64::to_le_bytes)));
        let options = format!("--strategy peel --cache {blocks} --json");
        let line = format!("count --at-most 16 {options} --file {}/a.npy", server.url);
        let result = Scratch::new().run(&line).exits(0).json();
        (server.requests().len() as u64, result["cache_hits"].as_u64().unwrap_or(0))
    });
    assert_eq!(none.1, 0);
    assert!(2 * many.0 < one.0 && one.0 < none.0, "{none:?} {one:?} {many:?}");
    assert!(many.1 >= none.0 - many.0, "{none:?} {many:?}");
}

#[test]
fn a_file_whose_change_may_not_show_draws_a_warning() {
    let server = Server::start(|request| Reply::file(request, &array()).with("etag", "W/\"1\""));
    let run = Scratch::new().run(&format!("find 5 --file {}/a.npy", server.url));
    run.exits(0).says("only a weak ETag");
}
