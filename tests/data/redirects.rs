//! Redirects: what follows them, and how seldom a remote file needs one.

use monoseek::oracle::{HttpOptions, NpyArray, Retry};
use monoseek::{Answer, Oracle};

use crate::server::{Reply, Request, Server};
use crate::support::{Scratch, matrix};

/// Each row is a block of its own.
const ROWS: u64 = 30;

fn array() -> Vec<u8> {
    matrix(ROWS, 600, |i, _| i as f64)
}

/// Reads an entry of each row through a portal that redirects to `storage`, and gives the number of
/// requests that each of them saw. The portal numbers its redirects in the parameter `ticket`.
async fn requests(storage: impl Fn(&Request) -> Reply + Send + Sync + 'static) -> [usize; 2] {
    let storage = Server::start(storage);
    let url = storage.url.clone();
    let portal =
        Server::start(move |seen| Reply::redirect(format!("{url}/?ticket={}", seen.number)));
    let array = Retry::new(NpyArray::open_url(&portal.url, &HttpOptions::new()).await.unwrap(), 1);
    for row in 1..ROWS {
        assert_eq!(array.probe(&[row, 0]).await.unwrap(), Answer::Entry(row.into()));
    }
    [portal, storage].map(|server| server.requests().len())
}

#[tokio::test]
async fn a_target_is_reused_until_it_expires() {
    assert_eq!(requests(|seen| Reply::file(seen, &array())).await, [1, 30]);
    for status in [400, 403, 404, 200, 503] {
        let expiring = move |seen: &Request| match seen.parameter("ticket") {
            ticket if ticket < seen.number as u64 / 12 => Reply::new(status, "expired"),
            _ => Reply::file(seen, &array()),
        };
        assert_eq!(requests(expiring).await, [3, 32], "{status}");
    }
}

#[tokio::test]
async fn targets_that_serve_only_once_are_soon_not_tried_again() {
    let used = std::sync::Mutex::new(std::collections::HashSet::new());
    let once = move |seen: &Request| match used.lock().unwrap().insert(seen.parameter("ticket")) {
        true => Reply::file(seen, &array()),
        false => Reply::new(403, ""),
    };
    assert_eq!(requests(once).await, [30, 33]);
}

#[tokio::test]
async fn a_target_that_is_signed_anew_keeps_its_signing_parameters() {
    for (common, signature) in [
        ("X-Amz-Algorithm=AWS4-HMAC-SHA256&X-Amz-SignedHeaders=host", "X-Amz-Signature"),
        ("X-Goog-Algorithm=GOOG4-RSA-SHA256&X-Goog-Expires=900", "X-Goog-Signature"),
        ("AWSAccessKeyId=AKID&Expires=9", "Signature"),
    ] {
        for (theirs, is_kept) in [("new", true), ("ours", false)] {
            let storage = Server::of_file(array());
            let query = format!("{common}&{signature}={theirs}");
            let target = format!("{}/?{query}&token=secret", storage.url);
            let portal = Server::start(move |_| Reply::redirect(&target));
            let url = format!("{}/?{common}&{signature}=ours&token=secret", portal.url);
            NpyArray::open_url(&url, &HttpOptions::new()).await.unwrap();
            let seen = &storage.requests()[0].target;
            assert_eq!(*seen == format!("/?{query}"), is_kept, "{seen}");
            assert!(!seen.contains("ours") && !seen.contains("secret"), "{seen}");
        }
    }
}

#[test]
fn a_header_that_stays_behind_draws_one_warning_unless_it_is_a_credential() {
    let other = Server::start(|request| Reply::ok(request.parameter("n")));
    let first = Server::start(move |seen| Reply::redirect(format!("{}{}", other.url, seen.target)));
    for (header, warnings) in [("X-Model: large", 1), ("Authorization: Bearer 1234", 0)] {
        let line = format!("find 40 --axis n=1..99 -H '{header}' --url {}/?n={{n}}", first.url);
        let run = Scratch::new().run(&line).exits(0).hides("large");
        assert_eq!(run.stderr.matches("it answers without `x-model`").count(), warnings);
        assert_eq!(run.stderr.matches("warning").count(), warnings);
    }
}
