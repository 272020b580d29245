//! Credentials reach the server that they are for, and nothing else.

use crate::server::{Reply, Request, Server};
use crate::support::{Run, Scratch, matrix};

/// Each way to give the credential, with HOST for the server.
const WAYS: [&str; 4] = [
    "'http://HOST/f?n={n}' -H 'Authorization: Bearer ${KEY}'",
    "'http://HOST/f?n={n}' -H 'X-Api-Key: SECRET'",
    "'http://HOST/f?n={n}&access_token=SECRET'",
    "'http://user:SECRET@HOST/f?n={n}'",
];
const SECRET: &str = "Zq8xWv3Jk";
/// `user:Zq8xWv3Jk` in Base64.
const BASIC: &str = "dXNlcjpacTh4V3YzSms=";

fn run(scratch: &Scratch, start: &str, way: &str, server: &Server, secret: &str) -> Run {
    let way =
        way.replace("HOST", server.url.trim_start_matches("http://")).replace("SECRET", secret);
    Run::of(scratch.command(&format!("{start} {way}")).env("KEY", secret))
}

fn is_authorized(request: &Request) -> bool {
    [SECRET, BASIC].iter().any(|secret| format!("{request:?}").contains(secret))
}

#[test]
fn a_server_that_repeats_a_credential_does_not_get_it_printed() {
    for way in WAYS {
        for status in [200, 401, 503] {
            let server = Server::start(move |request| {
                let sent = ["authorization", "x-api-key"].map(|name| request.headers.get(name));
                Reply::new(status, format!("refused {} {sent:?}", request.target))
            });
            let start = "find 1 --axis n=1..9 --retries 0 --json --url";
            let run = run(&Scratch::new(), start, way, &server, SECRET);
            run.exits(5).says("refused").hides(SECRET).hides(BASIC);
            assert!(is_authorized(&server.requests()[0]), "{way}");
        }
    }
}

#[test]
fn mistakes_are_reported_without_the_credential() {
    let server = Server::start(|_| Reply::new(403, ""));
    for way in [
        "--axis n=1..9 --url 'http://HOST/{n}' -H 'Bearer SECRET'",
        "--axis n=1..9 --url 'http://HOST/{n}' -H 'Bearer SECRET: x'",
        "--axis n=1..9 --url 'http://HOST/{n}' -H 'X-Key: SECRET\x01'",
        "--axis n=1..9 --url 'http://user:SECRET@HOST:port/{n}'",
        "--file 'http://user:SECRET@HOST/a.npy?X-Amz-Signature=SECRET'",
        "--file 'user:SECRET@HOST/a.npy?token=SECRET'",
        "--file 'ftp://user:SECRET@HOST/a.npy'",
    ] {
        run(&Scratch::new(), "find 1", way, &server, SECRET).exits(2).hides(SECRET);
    }
}

#[test]
fn a_journal_holds_no_credential_and_outlives_its_renewal() {
    for way in WAYS {
        let (scratch, server) =
            (Scratch::new(), Server::start(|seen| Reply::ok(seen.parameter("n"))));
        let start = "frontier --axis n=1..9 --at-least 4 --journal j --json --url";
        run(&scratch, start, way, &server, SECRET).exits(0);
        let journal = std::fs::read_to_string(scratch.path("j")).unwrap();
        assert!(!journal.contains(SECRET) && !journal.contains(BASIC), "{journal}");
        assert_eq!(run(&scratch, start, way, &server, "renewed").exits(0).json()["probes"], 0);
        run(&scratch, start, &format!("{way} -H 'X-Model: large'"), &server, SECRET).exits(2);
    }
}

#[test]
fn a_redirect_keeps_credentials_only_within_the_origin() {
    for way in WAYS {
        let other = Server::start(|request| Reply::ok(request.parameter("n")));
        let elsewhere = other.url.clone();
        let first = Server::start(move |request| match request.target.strip_prefix("/moved") {
            None => Reply::redirect(format!("/moved{}", request.target)),
            Some(target) => Reply::redirect(format!("{elsewhere}{target}")),
        });
        run(&Scratch::new(), "find 4 --axis n=1..9 --url", way, &first, SECRET).exits(0);
        assert!(first.requests().iter().all(is_authorized), "{way}");
        assert!(!other.requests().iter().any(is_authorized), "{way}");
    }
}

#[test]
fn a_file_follows_a_redirect_to_a_presigned_url() {
    let storage = Server::of_file(matrix(40, 40, |i, j| (i + j) as f64));
    let signed = format!("{}/blob?X-Amz-Signature=theirs", storage.url);
    let portal = Server::start(move |_| Reply::redirect(&signed));
    run(&Scratch::new(), "find 77 --file", WAYS[0], &portal, SECRET).exits(0);
    for request in storage.requests() {
        assert!(request.target.ends_with("=theirs") && request.range().is_some());
        assert!(!is_authorized(&request));
    }
}
