//! The released protocol of workers.

use std::fs;

use serde_json::{Value as Json, json};

use crate::support::{Scratch, assert_has};

/// Searches one cell with a worker that writes `lines`, in which `ID` is the request's id.
fn ask(lines: &str, threshold: &str, status: i32) -> (Json, String) {
    let folder = Scratch::new();
    fs::write(folder.path("lines"), format!("{lines}\n")).unwrap();
    let script = r#"while read -r line; do
        printf '%s\n' "$line" > request; id=${line#*: }; sed "s/ID/${id%%,*}/" lines
    done"#;
    fs::write(folder.path("w.sh"), script).unwrap();
    let axes = "--axis n=4..4 --axis rate=0.5, --axis python=3.10,";
    let found = folder
        .run(&format!("frontier --json {axes} {threshold} --worker 'sh w.sh'"))
        .exits(status)
        .json();
    (found, fs::read_to_string(folder.path("request")).unwrap())
}

#[test]
fn a_request_is_one_line_that_starts_with_its_id() {
    let (_, request) = ask(r#"{"id": ID, "value": true}"#, "", 0);
    // Workers in a shell cut the line at these very characters.
    assert!(request.starts_with(r#"{"id": "#), "{request}");
    let cell = r#", "index": [0, 0, 0], "at": {"n": 4, "rate": 0.5, "python": "3.10"}"#;
    assert!(request.contains(cell), "{request}");
    assert!(serde_json::from_str::<Json>(&request).unwrap()["id"].is_u64());
}

#[test]
fn values_are_read_among_log_lines_and_other_fields() {
    for (lines, value) in [
        (r#"{"id": ID, "value": 12.5}"#, json!(12.5)),
        (r#"{"id": ID, "value": 9007199254740993}"#, json!(9_007_199_254_740_993_u64)),
        (r#"{"id": ID, "value": Infinity}"#, json!("inf")),
        (r#"{"id": ID, "value": "inf"}"#, json!("inf")),
        (r#"{"id": ID, "value": 3, "skip": null, "error": null, "note": [1]}"#, json!(3)),
        (r#"{"id": ID, "value": 3, "values": "unread"}"#, json!(3)),
        (
            "loading\n{\"loss\": 1}\n {\"id\": ID, \"value\": 0}\n{\"id\": ID, \"value\": 3}",
            json!(3),
        ),
    ] {
        assert_has(&ask(lines, "--at-least 1", 0).0, &json!({"passing_edge": [{"value": value}]}));
    }
}

#[test]
fn other_replies_have_their_statuses() {
    for (line, exit, status) in [
        (r#"{"id": ID, "value": false}"#, 1, "complete"),
        (r#"{"id": ID, "skip": true}"#, 3, "undecided"),
        (r#"{"id": ID, "error": "why"}"#, 5, "error"),
        (r#"{"id": ID, "value": NaN}"#, 5, "error"),
        (r#"{"id": 9ID, "value": true}"#, 5, "error"),
        (r#"{"id": ID}"#, 5, "error"),
    ] {
        assert_eq!(ask(line, "", exit).0["status"], status, "{line}");
    }
}
