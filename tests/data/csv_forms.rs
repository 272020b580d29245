//! A table as people save it reads as the clean one does.

use monoseek::oracle::CsvOptions;

use crate::support::reading;

const LONG: &str = "größe,rate,v\nS,0.5,1.5\nS,2,2.25\nM,0.5,3\nM,2,1200.5\nL,0.5,7\nL,2,1300\n";
const MATRIX: &str = "größe\\rate,0.5,2\nS,1.5,2.25\nM,3,1200.5\nL,7,1300\n";
const EXPECTED: &str = "größe: S M L | rate: 0.5 2 | 1.5 2.25 3 1200.5 7 1300";

fn each_line(text: &str, change: impl Fn(&str) -> String) -> String {
    text.lines().map(|line| change(line) + "\n").collect()
}

fn each_field(text: &str, change: impl Fn(&str) -> String) -> String {
    each_line(text, |line| line.split(',').map(&change).collect::<Vec<_>>().join(","))
}

/// `text` with `gap` between its fields, `edge` at both ends, and a rule below its first line.
fn ruled(text: &str, edge: &str, gap: &str, rule: &str) -> String {
    let text = each_line(text, |line| format!("{edge}{} {edge}", line.replace(',', gap)));
    text.replacen('\n', &format!("\n{rule}\n"), 1)
}

fn forms(text: &str) -> Vec<String> {
    let semicolons = text.replace(',', ";").replace('.', ",");
    vec![
        text.into(),
        text.trim_end().into(),
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.replace(',', "\t"),
        text.replace(',', "|"),
        text.replace(',', "   "),
        text.replace(',', ";"),
        semicolons.replace("1200", "1.200"),
        semicolons.replace(';', "\t"),
        format!("sep=;\n{semicolons}"),
        semicolons,
        text.replace("1200.5", "\"1,200.5\""),
        text.replace("2.25", "2.25E+00"),
        each_field(text, |field| format!("\"{field}\"")),
        each_field(text, |field| format!("\"{}\"", field.replace('.', ","))),
        each_field(text, |field| format!(" {field}\u{a0}")),
        each_field(text, |field| format!(" \"{field}\"")),
        each_line(text, |line| format!("{line}\n")),
        each_line(text, |line| format!("{line},,\n,,,,")),
        each_line(text, |line| format!(",{}", line.replacen(',', ",,", 1))),
        ruled(text, "| ", " | ", "|---|--:|:-:|"),
        ruled(text, "│ ", " │ ", "├────┼────┼────┤"),
        ruled(text, "", "  ", "=====  ====  ==="),
        ruled(text, "", " | ", "-----+----+----") + "(3 rows)\n",
        format!(
            "## Results\n\n{}",
            ruled(&text.replace("2.25", "**2.25**"), "|", "|", "|---|---|---|")
        ),
        format!("Load test\n{text}"),
        format!("Load test,,\nMarch 2024,,\n,,\n{text}"),
        format!("# made by hand, on Monday\n{text}\nSource: our lab\n"),
    ]
}

fn encodings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let latin = text.chars().map(|c| u8::try_from(c).ok()).collect::<Option<_>>();
    let mut all = vec![
        text.into(),
        marked.as_bytes().into(),
        utf16(text, u16::to_le_bytes),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
    ];
    all.extend(latin);
    all
}

#[track_caller]
fn assert_reads(text: &str, expected: &str) {
    let read = reading(text, &CsvOptions::new()).map_err(|error| error.to_string());
    assert_eq!(read.as_deref(), Ok(expected), "{text}");
}

#[test]
fn every_form_in_every_encoding_gives_the_same_table() {
    for form in [LONG, MATRIX].into_iter().flat_map(forms) {
        assert_reads(&form, EXPECTED);
        for bytes in encodings(&form) {
            assert_eq!(reading(&bytes, &CsvOptions::new()).unwrap(), EXPECTED, "{bytes:?}");
        }
    }
}

#[test]
fn a_matrix_with_no_labels_has_the_same_forms() {
    for form in forms("1.5,2.25,3\n4,5,1200.5\n") {
        assert_reads(&form, "x0: 0 1 | x1: 0 1 2 | 1.5 2.25 3 4 5 1200.5");
    }
}

#[test]
fn verdicts_have_many_spellings() {
    for [no, yes] in [
        ["FALSE", "TRUE"],
        ["fail", "pass"],
        ["Failed", "Passed"],
        ["no", "yes"],
        ["F", "P"],
        ["f", "t"],
        ["N", "Y"],
        ["✗", "✓"],
        ["failure", "success"],
    ] {
        let long = format!("a,b,result\n1,1,{no}\n1,2,{yes}\n2,1,{no}\n2,2,{yes}\n");
        for text in [long, format!("a\\b,1,2\n1,{no},{yes}\n2,{no},{yes}\n")] {
            assert_reads(&text, "a: 1 2 | b: 1 2 | false true false true");
        }
    }
}

#[test]
fn other_spellings_of_a_label_or_a_number_are_the_same() {
    assert_reads(&LONG.replace("M,2,", "m,2.0,"), EXPECTED);
    assert_reads(&LONG.replace("2.25", "２．２５"), EXPECTED);
}

#[test]
fn what_programs_add_to_a_table_is_left_out() {
    let expected = "a: 1 2 | b: 3 4 | 5 6 7 8";
    for text in [
        "a,b,v\n1,3,5\n1,4,6\na,b,v\n2,3,7\n2,4,8\n",
        ",a,b,v\n0,1,3,5\n1,1,4,6\n2,2,3,7\n3,2,4,8\n",
        "a  b  v\n-  -  --\n1  3  5\n1  4  6\n2  3  7\n2  4  8\n",
        "# a b v\n1 3 5\n1 4 6\n2 3 7\n2 4 8\n",
        "a,b,v\n1,3,5\n1,4,6\n2,3,7\n2,4,8\nTotal,,26\n",
        "a\\b,3,4,Total\n1,5,6,11\n2,7,8,15\nTotal,12,14,26\n",
        "b,3,4\na,,\n1,5,6\n2,7,8\n",
        "a\\b,3,4,All\n1,5,6,5.5\n2,7,8,7.5\nAll,6,7,6.5\n",
        "a\\b,3,4,All\n1,5,6,11\n2,7,8,15\n",
        "a,b,v\n1,3,5\n1,4,6\n2,3,7\n2,4,8\nAll,,6.5\n",
        "a,b,v\n-,tokens,ms\n1,3,5\n1,4,6\n2,3,7\n2,4,8\n",
        "| a | b | v |\n|-|-|-|\n|1|3|5|\n|1|4|6|\n|2|3|7|\n|2|4|8|\n",
        "version, 1.2\nlicense, \"a, b, c, d, e, f\"\n\na, b, v\n1, 3, 5\n1, 4, 6\n2, 3, 7\n2, 4, 8\n",
        "model;X1;rev;7\nrate;5;Hz\n\na;b;v\n1;3;5\n1;4;6\n2;3;7\n2;4;8\n",
        "gain,2,dB,on,x\n\na\\b,3,4\n1,5,6\n2,7,8\n",
    ] {
        assert_reads(text, expected);
    }
}

#[test]
fn totals_are_told_from_labels_of_the_same_name() {
    let pivot = "m\\g,s,l,Grand Total\nx,1,2,3\ny,3,4,7\nGrand Total,4,6,10\n";
    assert_reads(pivot, "m: x y | g: s l | 1 2 3 4");
    assert_reads("threads,v\n1,10\n2,19\nAll,60\n", "threads: 1 2 All | 10 19 60");
    assert_reads("pool,v\nmax,1\nmin,2\nsum,3\n", "pool: max min sum | 1 2 3");
}

#[test]
fn a_run_that_broke_down_is_a_fail() {
    assert_reads("batch,ms\n1,10\n2,20\n4,OOM\n", "batch: 1 2 4 | 10 20 (out of memory)");
    assert_reads("n,timeout\n1,5\n2,Timed out\n3,timeout\n", "n: 1 2 3 | 5 (timeout) (timeout)");
    assert_reads("a\\b,1,2\n1,P,F\n2,P,crash\n", "a: 1 2 | b: 1 2 | true false true (crash)");
    assert_reads(
        "1,2,DNF\n3,4,DNF\n",
        "x0: 0 1 | x1: 0 1 2 | 1 2 (did not finish) 3 4 (did not finish)",
    );
    assert_reads(
        "size,ms\ns,1\n\nl,OOM\nxl,OOM\n",
        "size: s l xl | 1 (out of memory) (out of memory)",
    );
}

#[test]
fn a_letter_is_a_verdict_only_among_its_like() {
    assert_reads(
        "P,F\nP,P\nP,P\n".replace('\n', ",F\n").as_str(),
        "x0: 0 1 2 | x1: 0 1 2 | true false false true true false true true false",
    );
    assert_reads("P,T,F\n1,2,5\n1,3,6\n", "P: 1 | T: 2 3 | 5 6");
    assert_reads("n,P\n1,P\n2,F\n", "n: 1 2 | true false");
    for text in
        ["n,r\n1,P\n2,T\n3,F\n", "n,r\n1,P\n2,N\n", "n,r\n1,1\n2,T\n", "s,P,F\nl,P,F\n1,2\n"]
    {
        assert!(reading(text, &CsvOptions::new()).is_err(), "{text}");
    }
}

#[test]
fn a_slash_divides_the_corner_only_between_two_names() {
    for (corner, rows, columns) in [
        ("Speed (km/h)", "Speed (km/h)", "x1"),
        ("tokens/s", "tokens/s", "x1"),
        ("I/O depth", "I/O depth", "x1"),
        ("Speed [m/s] / Load (kg/m)", "Speed [m/s]", "Load (kg/m)"),
        ("batch/seq", "batch", "seq"),
        ("w/h", "w", "h"),
    ] {
        let expected = format!("{rows}: 5 10 | {columns}: 10 20 | 1 2 2 3");
        assert_reads(&format!("{corner},10,20\n5,1,2\n10,2,3\n"), &expected);
    }
}
