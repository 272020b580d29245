//! Measurements, groups and units, from a table's columns and from the body of a reply.

use serde_json::json;

use crate::server::{Reply, Server};
use crate::support::{Run, Scratch};

/// A row for each `q` and `scale`, with these columns.
fn encodings(columns: &[&str]) -> String {
    let mut text = columns.join(",") + "\n";
    for (q, scale) in (1..=9).flat_map(|q| (1..=4).map(move |scale| (q, scale))) {
        let field = |column: &&str| match *column {
            "q" => q.to_string(),
            "scale" => scale.to_string(),
            "ssim" => format!("0.{}", 50 + 3 * q + 5 * scale),
            "bytes" => (10 * q * scale + q).to_string(),
            "errors" => u8::from(q > 7).to_string(),
            _ => "by hand".into(),
        };
        text += &(columns.iter().map(field).collect::<Vec<_>>().join(",") + "\n");
    }
    text
}

fn run(text: &str, line: &str) -> Run {
    let scratch = Scratch::new();
    scratch.write("t.csv", text);
    scratch.run(&format!("{line} --file t.csv"))
}

#[test]
fn columns_that_are_measurements_are_not_taken_for_axes_wherever_they_stand() {
    for columns in [
        &["q", "scale", "ssim", "bytes", "errors"][..],
        &["q", "scale", "errors", "bytes", "ssim", "note"],
        &["ssim", "bytes", "q", "scale", "errors"],
        &["q", "ssim", "scale", "errors", "bytes"],
    ] {
        let run = run(&encodings(columns), "minimize bytes --require 'ssim >= 0.8' --json");
        let best = &run.exits(0).hides("warning").json()["best"];
        assert_eq!(best["at"], json!({"q": 9, "scale": 1}), "{columns:?}");
        assert_eq!(best["values"], json!({"ssim": 0.82, "bytes": 99, "errors": 1}), "{columns:?}");
    }
}

#[test]
fn a_limit_or_the_objective_may_name_an_axis() {
    let text = encodings(&["q", "scale", "ssim", "bytes"]);
    let limited = run(&text, "minimize bytes --require 'ssim >= 0.8' --require 'q <= 7' --json");
    assert_eq!(limited.exits(0).json()["best"]["at"], json!({"q": 7, "scale": 2}));
    let least = run(&text, "minimize q --require 'SSIM >= 0.8' --json");
    assert_eq!(least.exits(0).json()["best"]["at"], json!({"q": 4, "scale": 4}));
    let sweep = run("n,p50,p99\n1,1,5\n2,2,7\n4,3,9\n", "maximize n --require 'p99 <= 8' --json");
    assert_eq!(sweep.exits(0).hides("warning").json()["best"]["at"], json!({"n": 2}));
}

#[test]
fn a_column_that_cannot_be_measured_is_refused_by_name() {
    let text = encodings(&["q", "scale", "ssim", "note"]);
    for (text, name, cause) in [
        (&*text, "ssimm", "no column is named `ssimm`; the table has `q`, `scale`, `ssim`"),
        (&text, "note", "the measured column `note`"),
        ("n,a,b\n1,1,\n2,2,\n", "b", "the column `b` has no entries"),
        ("n,a,b\n1,1,1\n2,2,nan\n", "b", "line 3: the entry `nan` is NaN"),
        ("a\\b,1,2\n1,1,2\n2,2,3\n", "p99", "matrix, which has no column or axis named `p99`"),
    ] {
        run(text, &format!("count --require '{name} <= 1'")).exits(2).says(cause);
    }
}

#[test]
fn a_row_that_lacks_a_needed_measurement_is_a_skip_unless_it_broke_down() {
    let text = "n,p99,spare,status\n1,5,nan,ok\n2,6,1,ok\n3,,2,ok\n4,,,OOM\n";
    let count = run(text, "count --require 'p99 <= 7' --json").exits(3).json();
    assert_eq!([&count["passing"], &count["failing"]], [2, 1]);
}

#[test]
fn a_journal_serves_another_measurement_unless_the_gaps_differ() {
    for (last, exit) in [("9", 0), ("", 2)] {
        let scratch = Scratch::new();
        scratch.write("t.csv", format!("n,a,b\n1,1,7\n2,2,8\n3,3,{last}\n"));
        let line = "count --file t.csv --journal j --json --verify 9 --require";
        scratch.run(&format!("{line} 'a <= 2'")).exits(0);
        let again = scratch.run(&format!("{line} 'b <= 8'")).exits(exit);
        assert!(exit == 2 || again.json()["probes"] == 0);
    }
}

#[test]
fn a_group_is_a_column_whose_labels_have_no_order() {
    for text in [
        "n,ms,model\n1,1,v3\n2,5,v3\n1,6,v1\n2,7,v1\n1,1,v2\n2,2,v2\n",
        "Model\\n,1,2\nv3,1,5\nv1,6,7\nv2,1,2\n",
    ] {
        let run = run(text, "count --at-most 4 --each model=v3,v1,v2 --json").hides("warning");
        let groups = run.json()["groups"].as_array().unwrap().clone();
        assert_eq!(groups.iter().map(|group| &group["passing"]).collect::<Vec<_>>(), [1, 0, 2]);
    }
    run("n,ms\n1,1\n", "count --at-most 4 --each model=a,b").exits(2).says("named `model`");
}

#[test]
fn entries_with_units_need_a_threshold_with_one() {
    let text = "n,t\n1,0\n2,480 ms\n3,980ms\n4,1.02 s\n5,2 min\n";
    for (limit, passing) in
        [("--at-most 1s", 3), ("--at-most 1020ms", 4), ("--require 't < 0.5s'", 2)]
    {
        let count = run(text, &format!("count --json {limit}")).exits(0).hides("warning");
        assert_eq!(count.json()["passing"], passing, "{limit}");
    }
    run(text, "count --at-most 500").exits(2).says("line 3").says("give the threshold one too");
    run(text, "count --at-most 5MB").exits(5).says("does not convert");
    run("n,t\n1,5\n2,6\n", "count --at-most 5ms").exits(2).says("the entry `5` has no unit");
}

#[test]
fn a_reply_gives_all_of_its_numbers() {
    let server = Server::start(|request| {
        let n = request.parameter("n");
        Reply::ok(
            json!({"run": {"latency": {"p99": format!("{} ms", 100 * n)}, "rate": n}, "id": "x"}),
        )
    });
    for (options, rate, p99) in
        [("", "run.rate", "run.latency.p99"), ("--pointer /run", "rate", "latency.p99")]
    {
        let line = format!("--axis n=1..50 --json {options} --url {}/?n={{n}}", server.url);
        let scratch = Scratch::new();
        let best = scratch.run(&format!("maximize {rate} --require '{p99} <= 2.05s' {line}"));
        assert_eq!(best.exits(0).json()["best"]["values"][rate], 20);
        let misspelt = scratch.run(&format!("count --require 'p98 <= 1' {line}"));
        misspelt.exits(5).says("`p98`").says(p99);
    }
}

#[test]
fn a_reply_with_a_unit_needs_a_threshold_with_one() {
    let server = Server::start(|request| match request.parameter("n") {
        n @ ..10 => Reply::ok(format!("{n}00 ms\n")),
        n => Reply::ok(format!("\"{} s\"", n as f64 / 10.0)),
    });
    let line = format!("count --axis n=1..30 --json --url {}/?n={{n}}", server.url);
    assert_eq!(Scratch::new().run(&format!("{line} --at-most 1200ms")).json()["passing"], 12);
    Scratch::new()
        .run(&format!("{line} --at-most 1200"))
        .exits(5)
        .says("give the threshold one too");
}

#[test]
fn a_measurement_that_repeats_a_credential_is_not_shown() {
    let server = Server::start(|request| Reply::ok(json!({"p99": request.headers["x-api-key"]})));
    let line = "count --axis n=1..9 --require 'p99 <= 1' -H 'X-Api-Key: Zq8xWv3Jk' --url";
    let run = Scratch::new().run(&format!("{line} {}/{{n}}", server.url));
    run.exits(5).says("`p99`").hides("Zq8xWv3Jk");
}
