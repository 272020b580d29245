//! Inputs past a limit are refused, and large ones below it are read, under a cap on memory.

use std::fs::File;

use crate::server::{Reply, Server};
use crate::support::{BINARY, Run, Scratch, npy, npy_start};

/// Runs the binary with at most this many MiB of data, and a cap on CPU time that only a runaway
/// would meet.
fn capped(scratch: &Scratch, mib: u64, line: &str) -> Run {
    let script = format!("ulimit -d {}; ulimit -t 100; exec \"$0\" {line}", mib << 10);
    Run::of(scratch.program("sh").args(["-c", &script, BINARY]))
}

/// A file that starts with these bytes, and takes no room for the rest.
fn sparse(scratch: &Scratch, name: &str, start: &[u8], rest: u64) {
    let file = File::options().write(true).open(scratch.write(name, start)).unwrap();
    file.set_len(start.len() as u64 + rest).unwrap();
}

#[test]
fn an_array_of_80_gb_is_searched_in_little_memory() {
    let scratch = Scratch::new();
    sparse(&scratch, "a.npy", &npy("<f8", &[100_000; 2], []), 80_000_000_000);
    let run = capped(&scratch, 100, "count --at-least 1 --json --file a.npy").exits(1);
    assert_eq!(run.json()["failing"], 10_000_000_000_u64);
}

#[test]
fn check_streams_an_array_that_does_not_fit() {
    let scratch = Scratch::new();
    sparse(&scratch, "a.npy", &npy("<u8", &[2, 4, 1_000_000], []), 64_000_000);
    capped(&scratch, 40, "check --file a.npy").exits(0).prints("8,000,000 cells");
}

#[test]
fn headers_past_a_limit_are_refused() {
    let scratch = Scratch::new();
    let with_shape = |shape: String| {
        npy_start(&format!("{{'descr': '<f8', 'fortran_order': False, 'shape': {shape}}}"))
    };
    for (start, cause) in [
        (b"\x93NUMPY\x02\x00\xff\xff\xff\xff".to_vec(), "the limit is 1048576"),
        (with_shape(format!("({})", "1,".repeat(100_000))), "the limit is 10000"),
        (with_shape("(".repeat(100) + &")".repeat(100)), "nested too deeply"),
        (with_shape("[".repeat(100_000)), "nested too deeply"),
        (with_shape(format!("((({}", "1,".repeat(4000))), "not a Python dictionary"),
        (with_shape(format!("({}1,)", "-".repeat(9001))), "`shape`"),
    ] {
        sparse(&scratch, "a.npy", &start, 5 << 30);
        capped(&scratch, 40, "find 1 --file a.npy").exits(2).says(cause);
    }
}

#[test]
fn tables_past_the_limit_are_refused() {
    let (scratch, server) = (Scratch::new(), Server::start(|_| Reply::Endless));
    sparse(&scratch, "t.csv", b"a,v\n", 5 << 30);
    capped(&scratch, 40, "find 1 --file t.csv").exits(2).says("limit of 128 MiB");
    scratch.write("wide.csv", "1,".repeat(20_000_001));
    capped(&scratch, 200, "find 1 --file wide.csv").exits(2).says("limit of 20 million fields");
    for endless in ["/dev/zero", &server.url] {
        capped(&scratch, 300, &format!("find 1 --file {endless}"))
            .exits(2)
            .says("limit of 128 MiB");
    }
}

#[test]
fn a_table_costs_what_its_rows_do_and_not_what_its_grid_would() {
    let scratch = Scratch::new();
    let diagonal: String = (0..30_000).map(|n| format!("{n},{n},{n},{n}\n")).collect();
    scratch.write("diagonal.csv", format!("a,b,c,v\n{diagonal}"));
    capped(&scratch, 100, "check --layout long --file diagonal.csv")
        .exits(0)
        .prints("27,000,000,000,000");

    let numbers = |mark: &str| (1..30_000).map(|n| format!("{n}{mark}")).collect::<String>();
    scratch.write("ragged.csv", format!(",{}\n{}", numbers(","), numbers(",1\n")));
    capped(&scratch, 100, "check --file ragged.csv").exits(0).prints("29,999 of 899,940,001");
}

#[test]
fn replies_past_the_limit_are_refused() {
    let replies: [fn() -> Reply; 2] = [
        || Reply::Endless,
        || Reply::Stall(b"HTTP/1.1 200 OK\r\ncontent-length: 99999999999\r\n\r\n".into()),
    ];
    for reply in replies {
        let server = Server::start(move |_| reply());
        let line = format!("find 1 --axis n=1..9 --url {}/{{n}}", server.url);
        capped(&Scratch::new(), 60, &line).exits(5).says("limit of 8 MiB");
    }
}

#[test]
fn a_deeply_nested_reply_is_read() {
    let nest = "[".repeat(500_000) + &"]".repeat(500_000);
    let server = Server::start(move |_| Reply::ok(format!(r#"{{"nest": {nest}, "v": 1}}"#)));
    let line = format!("find 1 --axis n=1..1 --pointer /v --url {}/{{n}}", server.url);
    capped(&Scratch::new(), 60, &line).exits(0);
}
