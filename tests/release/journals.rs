//! Journals of version 1, for each kind of source. The release wrote the files of `journals/`, with
//! the arguments in `runs.json`. Never change them.

use std::fs::{self, File};
use std::net::TcpListener;
use std::path::Path;
use std::time::{Duration, SystemTime};

use monoseek::oracle::{CsvDecimal, CsvLabels, CsvLayout, CsvOptions, CsvSort};
use serde_json::{Value as Json, json};
use sha2::{Digest, Sha256};

use crate::support::{Scratch, assert_has, copy_of};

/// Where the service was when its journal was written. No test connects to it.
const OLD_HOST: &str = "127.0.0.1:39753";

/// Runs the search `name` again, with its arguments as `edit` leaves them.
#[track_caller]
fn assert_is_reused_whole(folder: &Scratch, name: &str, edit: impl Fn(&str) -> String) {
    let run = &serde_json::from_str::<Json>(include_str!("journals/runs.json")).unwrap()[name];
    let read = || fs::read_to_string(folder.path(&format!("{name}.jsonl"))).unwrap();
    let (before, arguments) = (read(), edit(run["arguments"].as_str().unwrap()));
    let line = format!("frontier --json --verify 0 --journal {name}.jsonl {arguments}");
    let found = folder.run(&line).exits(0).json();
    assert_has(&found, &json!({"probes": 0, "reused": before.lines().count() - 1}));
    let edge = found["passing_edge"].as_array().unwrap().iter().map(|cell| cell["at"].clone());
    assert_eq!(edge.collect::<Json>(), run["passing_edge"], "{name}");
    assert_eq!(read(), before, "{name}");
}

/// Ties a journal to a source that has moved, as a port or a folder does with each test. The
/// identity `old` must be the one that the release used.
fn move_source(journal: &Path, old: &[&str], new: &[&str]) {
    let text = fs::read_to_string(journal).unwrap();
    let header: Json = serde_json::from_str(text.lines().next().unwrap()).unwrap();
    let digest = |identity: &[&str]| {
        let parts = [&[header["salt"].as_str().unwrap()], identity].concat();
        let parts: String = parts.iter().map(|part| format!("{}:{part}", part.len())).collect();
        format!("{:x}", Sha256::digest(parts))
    };
    assert_eq!(header["source"], digest(old));
    fs::write(journal, text.replace(&digest(old), &digest(new))).unwrap();
}

#[test]
fn journals_of_programs_tables_and_formulas_are_reused() {
    let programs = ["exit-status", "last-line", "pick", "crashes", "timeouts", "worker"];
    let folder = copy_of("journals");
    for name in programs.into_iter().chain(["table", "plain-table", "matrix", "formula"]) {
        assert_is_reused_whole(&folder, name, str::to_owned);
    }
}

#[test]
fn the_journal_of_a_url_is_reused_with_renewed_credentials() {
    let (folder, listener) = (copy_of("journals"), TcpListener::bind("127.0.0.1:0").unwrap());
    let host = listener.local_addr().unwrap().to_string();
    let urls = [OLD_HOST, &host].map(|host| format!("http://{host}/load?a={{a}}"));
    let [old, new] = [&urls[0], &urls[1]]
        .map(|url| ["url", url, "/latency/p99", "authorization: ", "x-model: large"]);
    move_source(&folder.path("url.jsonl"), &old, &new);
    let moved = |line: &str| line.replace(OLD_HOST, &host).replace("old", "new") + " --timeout 1s";
    assert_is_reused_whole(&folder, "url", moved);
}

#[test]
fn the_journal_of_an_array_is_reused() {
    let folder = copy_of("journals");
    let path = folder.path("array.npy").canonicalize().unwrap();
    let changed = SystemTime::UNIX_EPOCH + Duration::from_secs(1_700_000_000);
    File::options().write(true).open(&path).unwrap().set_modified(changed).unwrap();
    let [old, new] = ["/tmp/monoseek/array.npy", path.to_str().unwrap()]
        .map(|path| ["npy", "248", "1700000000000000000", path]);
    move_source(&folder.path("npy.jsonl"), &old, &new);
    assert_is_reused_whole(&folder, "npy", str::to_owned);
}

/// This text is part of a table's identity in a journal.
#[test]
fn the_debug_text_of_a_tables_options_is_frozen() {
    assert_eq!(
        format!("{:?}", CsvOptions::new()),
        "CsvOptions { layout: None, labels: None, column: None, axis_columns: [], \
         delimiter: None, decimal: None, skip_lines: None, sorts: [] }"
    );
    let options =
        CsvOptions::new().layout(CsvLayout::Long).labels(CsvLabels::Top).column("é \"s\"");
    let options = options.axis_columns(["a", "b"]).delimiter('\t').decimal(CsvDecimal::Comma);
    let options = options.skip_lines(2).sort("a", CsvSort::Version).sort("b", CsvSort::Number);
    assert_eq!(
        format!("{options:?}"),
        "CsvOptions { layout: Some(Long), labels: Some(Top), column: Some(\"é \\\"s\\\"\"), \
         axis_columns: [\"a\", \"b\"], delimiter: Some('\\t'), decimal: Some(Comma), \
         skip_lines: Some(2), sorts: [(\"a\", Version), (\"b\", Number)] }"
    );
    let labels = [CsvLabels::Both, CsvLabels::Left, CsvLabels::None];
    let others = format!("{:?}", (CsvLayout::Matrix, labels, CsvDecimal::Point, CsvSort::File));
    assert_eq!(others, "(Matrix, [Both, Left, None], Point, File)");
}
