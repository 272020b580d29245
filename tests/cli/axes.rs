//! The forms of `--axis`, and how their values come back.

use serde_json::json;

use crate::support::{Scratch, each, run};

#[test]
fn json_gives_numbers_only_where_they_read_back_unchanged() {
    for (spec, last) in [
        ("-5..5", json!(5)),
        ("0.1..0.32:0.05", json!(0.3)),
        ("1..5000:x2", json!(4096)),
        ("0.5,1.0", json!(1.0)),
        ("3.9,3.10", json!("3.10")),
        ("small,large", json!("large")),
    ] {
        let result = run(&format!("frontier --axis v={spec} --expr 0>1 --json")).exits(1).json();
        assert_eq!(result["failing_edge"][0]["at"]["v"], last, "{spec}");
    }
}

#[test]
fn an_open_axis_needs_no_guess_at_its_end() {
    run("frontier --axis n=1.. --falling n --expr n^2<=1e6")
        .exits(0)
        .prints("largest passing n: 1000; 1001 fails");
    for (spec, first) in
        [("8..:8", json!(1000)), ("1..:x2", json!(1024)), ("0.5..:0.25", json!(999.25))]
    {
        let result = run(&format!("frontier --axis n={spec} --expr n>999 --json")).exits(0).json();
        assert_eq!(result["passing_edge"][0]["at"]["n"], first, "{spec}");
    }
    let result = run("frontier --axis n=0.1..:2% --expr n>999 --json").exits(0).json();
    let first = result["passing_edge"][0]["at"]["n"].as_f64().unwrap();
    assert!(first > 999.0 && first / 1.02 <= 999.0, "{first}");
}

#[test]
fn an_open_axis_may_stand_beside_others() {
    let result = run("frontier --axis n=1.. --axis m=1..3 --expr n*m>=600 --json").exits(0).json();
    let edge = json!([{"n": 200, "m": 3}, {"n": 300, "m": 2}, {"n": 600, "m": 1}]);
    assert_eq!(each(&result["passing_edge"], "at"), edge);
}

#[test]
fn an_open_axis_on_which_nothing_changes_ends_at_its_limit() {
    for (spec, last) in
        [("1..", i64::MAX), ("1..:x10", 10_i64.pow(18)), ("0.5..:0.5", (1 << 53) - 1)]
    {
        let result = run(&format!("frontier --axis n={spec} --expr n<0 --json")).exits(1).json();
        assert_eq!(result["failing_edge"][0]["at"]["n"], last, "{spec}");
    }
}

#[cfg(unix)]
#[test]
fn programs_get_zeros_versions_and_dates_as_they_are_written() {
    for (spec, passing, first) in [
        ("001..250", "0(3[7-9]|[4-9].)|[12]..", json!(37)),
        ("1.56..1.85:version", "1.[78].", json!("1.70")),
        ("2024-07-20..2024-11-01:7", "2024-(09|1.)-..", json!("2024-09-07")),
    ] {
        let line = format!(
            "frontier --json --axis v={spec} -- sh -c 'echo {{v}} | grep -Eqx \"{passing}\"'"
        );
        assert_eq!(run(&line).exits(0).json()["passing_edge"][0]["at"]["v"], first, "{spec}");
    }
}

#[cfg(unix)]
#[test]
fn answers_from_a_run_without_the_zeros_serve_only_where_the_text_is_the_same() {
    let folder = Scratch::new();
    let search = |spec| {
        let probe = "sh -c 'seq -w 37 250 | grep -qx {f}'";
        let line = format!("frontier --json --journal j --axis f={spec} -- {probe}");
        folder.run(&line).exits(0).json()
    };
    assert_eq!(search("1..250")["passing_edge"][0]["at"]["f"], 100);
    let padded = search("001..250");
    assert_eq!(padded["passing_edge"][0]["at"]["f"], 37);
    assert_ne!(padded["reused"], 0);
}

#[test]
fn an_axis_that_may_not_be_what_was_meant_names_the_form_that_is() {
    run("plan --axis m=10,20,...,500").is_refused("10..500:10");
    run("plan --axis v=1.56..1.85").is_refused("1.56..1.85:version");
    for (spec, words) in [
        ("1.0..100.0:x1.02", "1.0..100.0:2%"),
        ("0.0..1.0", "0.0..1.0:0.01"),
        ("1024,128,2048,256,4096,512", "neither up nor down"),
    ] {
        run(&format!("count --axis v={spec} --expr v>=0")).exits(0).says(words);
        run(&format!("plan --axis v={spec}")).exits(0).says(words);
    }
    assert_eq!(run("plan --axis v=3.9,3.10,3.11").exits(0).stderr, "");
}

#[test]
fn a_file_of_values_reads_the_same_however_it_was_saved() {
    let utf16 = "\u{feff}zéro\r\nun\r\ndéjà vu\r\n".encode_utf16();
    for bytes in [
        "zéro\nun\ndéjà vu".into(),
        "\u{feff}zéro\r\n\r\n  un\t\r\ndéjà vu \r\n\r\n".into(),
        "zéro\run\rdéjà vu\r".into(),
        b"z\xe9ro\nun\nd\xe9j\xe0 vu\n".to_vec(),
        utf16.clone().flat_map(u16::to_le_bytes).collect(),
        utf16.flat_map(u16::to_be_bytes).collect::<Vec<u8>>(),
    ] {
        let folder = Scratch::new();
        folder.write("words.txt", bytes);
        folder
            .run("plan --axis w=@words.txt")
            .exits(0)
            .prints("w: 3 values, from zéro to déjà vu\n");
    }
}

#[cfg(unix)]
#[test]
fn a_tilde_is_the_home_folder() {
    let (home, folder) = (Scratch::new(), Scratch::new());
    home.write("sizes", "1\n2\n");
    let plan = folder.command("plan --axis n=@~/sizes").env("HOME", home.path("")).output();
    crate::support::Run::from(plan.unwrap()).exits(0).prints("n: 2 values");
}

#[test]
fn a_file_that_holds_no_axis_is_refused_by_name() {
    let folder = Scratch::new();
    folder.run("plan --axis w=@absent").is_refused("the axis w from `absent`");
    for (text, why) in [("\n\n", "no values"), ("a\nb\na\n", "`a` twice")] {
        folder.write("list", text);
        folder.run("plan --axis w=@list").is_refused(why);
    }
}

#[test]
fn a_file_that_was_saved_as_a_table_draws_a_warning() {
    let folder = Scratch::new();
    for (text, line) in
        [("size\n1\n2\n", "`size`"), ("a\n\"b,c\"\n", "`\"b,c\"`"), ("1,\n2,\n", "`1,`")]
    {
        folder.write("list", text);
        folder
            .run("count --axis w=@list --expr 1>0")
            .exits(0)
            .says(&format!("{line} is taken as a value of w"));
    }
    folder.write("list", "3f2a\n1234\nc0de\n");
    assert_eq!(folder.run("plan --axis w=@list").exits(0).stderr, "");
}

#[test]
fn an_unused_axis_draws_a_warning() {
    run("count --axis x=1..4 --axis y=1..2 --expr x>2").exits(0).says("does not use the axis y");
}

#[test]
fn a_range_with_a_suffix_keeps_the_smallest_of_them() {
    for (spec, values) in [
        ("16m..19m", "16m 17m 18m 19m"),
        ("256m..2g:x2", "256m 512m 1024m 2048m"),
        ("512MiB..2GiB:x2", "512MiB 1024MiB 2048MiB"),
        ("250ms..1s:250ms", "250ms 500ms 750ms 1000ms"),
        ("0..1m:30s", "0s 30s 60s"),
        ("2s..1s:0.5", "2s 1.5s 1s"),
        ("500k..2M:500k", "500k 1000k 1500k 2000k"),
        ("10..10k:x10", "10 100 1000 10000"),
        ("0..2000:1k", "0 1000 2000"),
        ("10%..30%:10%", "10% 20% 30%"),
        ("08px..10px", "08px 09px 10px"),
    ] {
        let axis = monoseek::Axis::parse(&format!("a={spec}")).unwrap();
        assert_eq!(Vec::from_iter((0..axis.len()).map(|i| axis.text(i))).join(" "), values);
    }
    for spec in ["1..100ms", "100m..2", "1s..1GiB", "1k..10k:500", "1kB..1MiB", "1s..1m:5"] {
        run(&format!("frontier --axis a={spec} --expr 1>0")).is_refused("do not convert");
    }
    let result = run("frontier --axis heap=16m.. --expr heap>=57 --json").exits(0).json();
    assert_eq!(result["passing_edge"][0]["at"], json!({"heap": "57m"}));
}
