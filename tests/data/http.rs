//! `--url` and `HttpOracle`, against mocks.

use std::time::{Duration, Instant};

use monoseek::oracle::{ErrorKind, HttpOptions, HttpOracle, OracleError, Retry};
use monoseek::{Answer, Axis, Grid, Oracle, Value};

use crate::server::{Reply, Server};
use crate::support::{Scratch, assert_names};

fn service(url: &str, options: &HttpOptions) -> HttpOracle {
    HttpOracle::new(&format!("{url}/?n={{x0}}"), &Grid::from_shape([9]).unwrap(), options).unwrap()
}

async fn ask(body: &'static str, pointer: Option<&str>) -> Result<Answer<Value>, OracleError> {
    let oracle = service(&Server::start(move |_| Reply::ok(body)).url, &HttpOptions::new());
    pointer.into_iter().fold(oracle, |oracle, at| oracle.pointer(at).unwrap()).probe(&[0]).await
}

#[test]
fn a_search_uses_one_connection() {
    let server = Server::start(|request| {
        Reply::ok(format!(r#"{{"ms": {}}}"#, request.parameter("a") * request.parameter("b")))
    });
    let line = "count --axis a=1..9 --axis b=1..9 --at-most 12 --pointer /ms --json --url";
    let run = Scratch::new().run(&format!("{line} {}/?a={{a}}&b={{b}}", server.url)).exits(0);
    assert_eq!(run.json()["passing"], 29);
    assert_eq!(run.json()["probes"], server.requests().len());
    assert!(server.requests().iter().all(|seen| seen.connection == 0 && seen.method == "GET"));
}

#[tokio::test]
async fn values_are_percent_encoded() {
    let server = Server::start(|_| Reply::ok(1));
    let grid = Grid::new([Axis::list("v", ["a b/é?&#%+{v}"]).unwrap()]).unwrap();
    let url = format!("{}/{{v}}?v={{v}}", server.url);
    HttpOracle::new(&url, &grid, &HttpOptions::new()).unwrap().probe(&[0]).await.unwrap();
    let encoded = "a%20b%2F%C3%A9%3F%26%23%25%2B%7Bv%7D";
    assert_eq!(server.requests()[0].target, format!("/{encoded}?v={encoded}"));
}

#[test]
fn mistakes_in_the_options_are_refused_before_any_request() {
    let server = Server::start(|_| Reply::ok(1));
    let (url, host) = (&server.url, server.url.trim_start_matches("http://"));
    for (options, cause) in [
        (format!("{host}/{{n}}"), "must start with http://"),
        (format!("{url}/a/{{n}}/b"), "put the value in the query"),
        (format!("{url}/?n={{n}} --pointer latency"), "not a JSON Pointer"),
        (format!("{url}/?n={{n}} -H Accept"), "with a colon"),
        (format!("{url}/?n={{n}} -H 'Range: bytes=1-2'"), "set by monoseek itself"),
        (format!("{url}/?n={{n}} -H 'X-Key: ${{NO_SUCH_KEY}}'"), "`NO_SUCH_KEY` is not set"),
    ] {
        Scratch::new().run(&format!("find 1 --axis n=a,b,.. --url {options}")).exits(2).says(cause);
    }
    assert!(server.requests().is_empty());
}

#[tokio::test]
async fn bodies_give_exact_entries() {
    for (body, pointer, entry) in [
        ("\u{feff} 1e-3\r\n", None, Value::Float(0.001)),
        ("9007199254740993", None, Value::Int(9007199254740993)),
        ("True", None, Value::Bool(true)),
        ("\"-inf\"", None, Value::Float(f64::NEG_INFINITY)),
        (r#"{"a/b": [1, {"~": false}]}"#, Some("/a~1b/1/~0"), Value::Bool(false)),
        (r#"{"NaN": NaN, "v": Infinity}"#, Some("/v"), Value::Float(f64::INFINITY)),
        (r#"{"v": 18446744073709551617}"#, Some("/v"), Value::Int(18446744073709551617)),
    ] {
        assert_eq!(ask(body, pointer).await.unwrap(), Answer::Entry(entry), "{body}");
    }
}

#[tokio::test]
async fn a_body_with_no_entry_is_an_error() {
    for (body, pointer, cause) in [
        ("", None, "empty"),
        ("ok", None, "`ok` is not a number"),
        ("nan", None, "`nan` is not a number"),
        ("\x1b[2J", None, "\\u{1b}[2J"),
        (r#"{"v": 1}"#, None, "is not a number"),
        ("<html>", Some("/v"), "not JSON"),
        (r#"{"w": 1}"#, Some("/v"), "nothing at `/v`"),
        (r#"{"v": null}"#, Some("/v"), "is `null`"),
    ] {
        let error = ask(body, pointer).await.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Fatal);
        assert_names(error, cause);
    }
}

#[tokio::test]
async fn only_statuses_that_may_pass_are_transient() {
    for (kind, statuses) in [
        (ErrorKind::Transient, &[408, 429, 500, 502, 503, 504][..]),
        (ErrorKind::Fatal, &[202, 206, 300, 400, 401, 403, 404, 410]),
    ] {
        for &status in statuses {
            let server = Server::start(move |_| Reply::new(status, "1"));
            let error = service(&server.url, &HttpOptions::new()).probe(&[0]).await.unwrap_err();
            assert_eq!(error.kind(), kind, "{status}");
            assert_names(error, &format!("answered {status}"));
        }
    }
}

#[tokio::test]
async fn a_dropped_connection_is_retried_and_its_stump_is_no_entry() {
    let server = Server::start(|request| match request.number {
        0 => Reply::Cut(Vec::new()),
        1 => Reply::Cut(b"HTTP/1.1 200 OK\r\ncontent-length: 3\r\n\r\n12".into()),
        _ => Reply::ok(123),
    });
    let oracle = Retry::new(service(&server.url, &HttpOptions::new()), 2);
    assert_eq!(oracle.probe(&[0]).await.unwrap(), Answer::Entry(Value::Int(123)));
}

#[tokio::test]
async fn a_refused_connection_is_transient() {
    // Bound and not listening, so that the port is ours and refuses.
    let socket = tokio::net::TcpSocket::new_v4().unwrap();
    socket.bind("127.0.0.1:0".parse().unwrap()).unwrap();
    let url = format!("http://{}", socket.local_addr().unwrap());
    let error = service(&url, &HttpOptions::new()).probe(&[0]).await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Transient);
    assert_names(error, "cannot connect");
}

#[tokio::test]
async fn retry_after_is_honoured_as_seconds_and_as_a_date_on_the_servers_clock() {
    for wait in ["1", "Sun, 06 Nov 1994 08:49:38 GMT"] {
        let server = Server::start(move |request| match request.number {
            0 => Reply::new(429, "")
                .with("retry-after", wait)
                .with("date", "Sun, 06 Nov 1994 08:49:37 GMT"),
            _ => Reply::ok(5),
        });
        let (oracle, start) =
            (Retry::new(service(&server.url, &HttpOptions::new()), 1), Instant::now());
        assert_eq!(oracle.probe(&[0]).await.unwrap(), Answer::Entry(Value::Int(5)));
        assert!(start.elapsed() >= Duration::from_secs(1), "{wait}");
    }
}

#[tokio::test]
async fn a_stalled_reply_times_out() {
    for start in ["", "HTTP/1.1 200 OK\r\ncontent-length: 3\r\n\r\n12"] {
        let server = Server::start(move |_| Reply::Stall(start.into()));
        let options = HttpOptions::new().timeout(Duration::from_secs(2));
        let error = service(&server.url, &options).probe(&[0]).await.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Timeout, "{error}");
    }
}

#[test]
fn no_error_is_ever_a_verdict() {
    for (status, requests) in [(503, 3), (404, 1)] {
        let server = Server::start(move |_| Reply::new(status, "false").with("retry-after", 0));
        let line = "frontier --axis n=1..9 --retries 2 --on-crash fail --on-timeout fail --json";
        let run = Scratch::new().run(&format!("{line} --url {}/{{n}}", server.url)).exits(5);
        assert_eq!(run.json()["failing_edge"], serde_json::json!([]));
        assert_eq!(server.requests().len(), requests);
    }
}

#[test]
fn a_timeout_in_the_journal_is_probed_again_only_under_a_longer_limit() {
    let server = Server::start(|request| match request.number {
        0 => Reply::Stall(Vec::new()),
        _ => Reply::ok(true),
    });
    let line = format!("count --axis n=1..1 --on-timeout fail --json --url {}/{{n}}", server.url);
    let scratch = Scratch::new();
    let passing =
        |options| scratch.run(&format!("{line} --journal j {options}")).json()["passing"].clone();
    assert_eq!(["--timeout 2s", "--timeout 1s", ""].map(passing), [0, 0, 1]);
}

#[tokio::test]
async fn a_loop_of_redirects_ends() {
    let server = Server::start(|_| Reply::redirect("/again"));
    let error = service(&server.url, &HttpOptions::new()).probe(&[0]).await.unwrap_err();
    assert_names(error, "more than 10 redirects");
}

#[test]
fn an_unused_axis_draws_a_warning() {
    let server = Server::start(|_| Reply::ok(1));
    let run = Scratch::new().run(&format!("find 1 --axis n=1..3 --url {}/#{{n}}", server.url));
    run.exits(0).says("the URL does not use axis `n`");
}
