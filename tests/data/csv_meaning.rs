//! What a table means: the order of labels, gaps, conflicts, and the flags that settle doubt.

use std::fs::File;

use monoseek::oracle::{CsvOptions, CsvSort, CsvTable};
use serde_json::json;

use crate::support::{Run, Scratch, assert_names, reading};

fn read(text: &str) -> String {
    reading(text, &CsvOptions::new()).unwrap()
}

fn refusal(text: &str) -> String {
    reading(text, &CsvOptions::new()).unwrap_err().to_string()
}

#[test]
fn numbers_sort_and_words_keep_their_first_order() {
    let text = "n,size,v\n10,small,3\n9,large,2\n10,large,4\n-1,small,0\n9,small,1\n-1,large,0\n";
    assert_eq!(read(text), "n: -1 9 10 | size: small large | 0 0 1 2 3 4");
    assert_eq!(read("r,v\n0.5,3\n0.25,2\n0.1,1\n0.05,0\n"), "r: 0.05 0.1 0.25 0.5 | 0 1 2 3");
    assert_eq!(read("a\\b,20,10\n2,4,3\n1,2,1\n"), "a: 1 2 | b: 10 20 | 1 2 3 4");
}

#[test]
fn versions_are_never_merged_or_silently_reordered() {
    for text in ["py,v\n3.1,1\n3.9,2\n3.10,3\n", "py;v\n3,1;1\n3,9;2\n3,10;3\n"] {
        assert_eq!(read(text), "py: 3.1 3.9 3.10 | 1 2 3");
        let table = CsvTable::from_bytes(text.as_bytes(), &CsvOptions::new()).unwrap();
        assert_names(&table.warnings()[0], "py=number");
    }
    assert_eq!(read("py,v\n3.9,1\n3.11,2\n3.12,3\n"), "py: 3.9 3.11 3.12 | 1 2 3");
    assert_eq!(read("v,t\n1.10.0,1\n1.9.0,2\n"), "v: 1.10.0 1.9.0 | 1 2");

    let shuffled = "py,v\n3.10,3\n3.11,4\n3.9,2\n";
    assert_names(refusal(shuffled), "py=version");
    let sorted = |sort| reading(shuffled, &CsvOptions::new().sort("py", sort)).unwrap();
    assert_eq!(sorted(CsvSort::Version), "py: 3.9 3.10 3.11 | 2 3 4");
    assert_eq!(sorted(CsvSort::Number), "py: 3.10 3.11 3.9 | 3 4 2");
    assert_eq!(sorted(CsvSort::File), "py: 3.10 3.11 3.9 | 3 4 2");
}

#[test]
fn a_missing_or_empty_cell_is_a_skip() {
    assert_eq!(read("a,b,v\n1,1,1\n1,2,\n2,1,NA\n2,3,4\n"), "a: 1 2 | b: 1 2 3 | 1 - - - - 4");
    assert_eq!(read(",1,2,3\n1,5,,7\n2,8\n"), "x0: 1 2 | x1: 1 2 3 | 5 - 7 8 - -");
    let scratch = Scratch::new();
    scratch.write("t.csv", "n,ok\n1,fail\n2,\n3,pass\n");
    let run = scratch.run("frontier --file t.csv --json").exits(3);
    assert_eq!(run.json()["undecided"][0]["at"], json!({"n": 2}));
}

#[test]
fn two_entries_for_one_cell_must_agree() {
    assert_eq!(read("a,v\n1,5\n2,6\n1,5.0\n"), "a: 1 2 | 5 6");
    let text = "Title\r\n\r\na,b,v\r\n1,\"x\r\ny\",5\r\n\r\n2,z,6\r\n1,z,6\r\n2.0,z,7\r\n";
    assert_names(refusal(text), "lines 7 and 9 give different entries for a=2 b=z: 6 and 7");
}

#[test]
fn a_bad_table_is_refused_with_its_cause() {
    for (text, cause) in [
        ("", "empty"),
        ("a,v\n", "no entries"),
        ("a,v\n1,5\n2,12 ms\n", "line 3: the entry `12 ms` is not a number"),
        ("v\n1\n--\n3\n", "line 3: the entry `--` is not a number"),
        ("a,v\n1,5\n2,nan\n", "line 3: the entry `nan` is NaN"),
        ("a,v\n1,5\n2,#DIV/0!\n", "a spreadsheet's error"),
        ("#DIV/0!,2,3\n4,5,6\n", "line 1"),
        ("a,v\n1,5\n2,fail\n", "`fail` is a verdict, but `5` on line 2 is a number"),
        ("a,v\n1,5\n,6\n", "line 3: a label of axis `a` is empty"),
        ("a,v\n1,\"5\n2,6\n", "line 2: a quote is opened and never closed"),
        ("a,v\n1,5\n2,6,5\n", "line 3"),
        ("a;v\n1;0.5\n2;1,5\n", "write them alike"),
        ("PK\x03\x04", ".xlsx"),
    ] {
        assert_names(refusal(text), cause);
    }
}

#[test]
fn a_doubt_names_the_flag_that_settles_it() {
    for (text, flag, value, target, at) in [
        ("a;v\n1;1,250\n2;2,500\n", "--decimal", "comma", "2.5", json!({"a": 2})),
        ("a;v\n1;1,250\n2;2,500\n", "--decimal", "point", "2500", json!({"a": 2})),
        ("1,5\n2,6\n3,7\n", "--layout", "long", "6", json!({"x0": 2})),
        ("1,5\n2,6\n3,7\n", "--labels", "none", "6", json!({"x0": 1, "x1": 1})),
        (
            ",a,b,v\n10,1,1,5\n20,1,2,6\n30,2,1,7\n40,2,2,8\n",
            "--layout",
            "long",
            "7",
            json!({"a": 2, "b": 1}),
        ),
        (
            "n,small,large\n1,1,2\n2,3,4\n3,5,6\n",
            "--layout",
            "matrix",
            "4",
            json!({"n": 2, "x1": "large"}),
        ),
        ("n,small,large\n1,1,2\n2,3,4\n3,5,6\n", "--axis-columns", "n", "4", json!({"n": 2})),
        ("A,V,note\n1,5,slow\n2,6,fine\n", "--column", "v --axis-columns a", "6", json!({"A": 2})),
        ("py,v\n3.10,3\n3.9,2\n", "--sort", "py=version", "3", json!({"py": "3.10"})),
        ("a:v\n1:5\n2:6\n", "--delimiter", ":", "6", json!({"a": 2})),
        ("2024,run\na,v\n1,5\n2,6\n", "--skip-lines", "1", "6", json!({"a": 2})),
    ] {
        let scratch = Scratch::new();
        scratch.write("t.csv", text);
        let line = format!("find {target} --json --file t.csv");
        scratch.run(&line).exits(2).says(flag);
        let run = scratch.run(&format!("{line} {flag} {value}")).exits(0);
        assert_eq!(run.json()["match"]["at"], at, "{text}");
    }
}

#[test]
fn other_results_beside_the_entries_are_not_axes() {
    let text = "a,b,p50,p99\n1,1,1,5\n1,2,2,6\n2,1,3,7\n2,2,4,8\n";
    assert_eq!(read(text), "a: 1 2 | b: 1 2 | 5 6 7 8");
    assert_eq!(
        reading(text, &CsvOptions::new().column("P50")).unwrap(),
        "a: 1 2 | b: 1 2 | 1 2 3 4"
    );
    let unknown = reading(text, &CsvOptions::new().column("p90")).unwrap_err();
    assert_names(unknown, "the table has `a`, `b`, `p50`, `p99`");
}

#[test]
fn a_table_can_come_on_standard_input() {
    let scratch = Scratch::new();
    let file = File::open(scratch.write("t.csv", "n,v\n1,10\n2,20\n")).unwrap();
    Run::of(scratch.command("find 20 --file -").stdin(file)).exits(0).prints("n=2");
}

#[test]
fn a_journal_of_another_table_is_refused() {
    let scratch = Scratch::new();
    for (text, exit) in [("n,v\n1,10\n", 0), ("n,v\n1,10\n", 0), ("n,v\n1,11\n", 2)] {
        scratch.write("t.csv", text);
        scratch.run("find 10 --file t.csv --journal j").exits(exit);
    }
}
