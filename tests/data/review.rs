//! The answer for a table is compared with all of its rows, and only those are probed.

use serde_json::json;

use crate::support::{Run, Scratch};

const WRONG: &str = "the answer is wrong for";

/// A line of 40 entries that are their own labels, but for one.
fn with_spike(at: u64, spike: &str) -> Scratch {
    let entry = |n: u64| if n == at { spike.to_owned() } else { n.to_string() };
    let rows: String = (1..=40).map(|n| format!("{n},{}\n", entry(n))).collect();
    let scratch = Scratch::new();
    scratch.write("t.csv", format!("n,ms\n{rows}"));
    scratch
}

/// The slack that the warning of a wrong answer names.
fn advised_slack(run: &Run) -> String {
    let warning = run.stderr.lines().find(|line| line.contains(WRONG)).unwrap();
    let (_, rest) = warning.split_once("--slack ").unwrap_or_else(|| panic!("{warning}"));
    format!("--slack {}", rest.split([' ', '`']).next().unwrap())
}

#[test]
fn a_wrong_answer_draws_a_warning_for_every_query() {
    for (at, spike, query, example) in [
        (3, "99", "frontier --at-most 30", "n=3 is 99, which fails"),
        (3, "OOM", "count --at-most 30", "n=3 gave no number (out of memory), which fails"),
        (3, "99", "cheapest --at-least 30", "n=3 is 99, which passes and is better"),
        (3, "99", "cheapest --at-least 50", "n=3 is 99, which passes"),
        (3, "30.5", "find 30.5", "n=3 is 30.5, which is a match"),
        (3, "99", "count --require 'ms <= 30' --require 'ms >= 1'", "n=3 has ms=99"),
    ] {
        let run = with_spike(at, spike).run(&format!("{query} --verify 0 --file t.csv"));
        run.says("wrong for 1 of its cells").says(example);
    }
}

#[test]
fn a_right_answer_draws_none_though_the_table_is_out_of_order() {
    for query in
        ["frontier --at-most 30", "count --at-most 30", "cheapest --at-least 30", "find 31"]
    {
        with_spike(3, "20").run(&format!("{query} --file t.csv")).exits(0).hides(WRONG);
    }
    with_spike(38, "1").run("cheapest --at-least 9 --verify 0 --file t.csv").exits(0).hides(WRONG);
}

#[test]
fn every_wrong_count_is_warned_of_and_the_advice_mends_it() {
    let (mut random, mut wrong) = (fastrand::Rng::with_seed(1), 0);
    for round in 0..40 {
        let falls = round % 2 == 1;
        let cells = (0..8).flat_map(|a| (0..8).map(move |b| (a, b)));
        let entries: Vec<_> = cells
            .map(|(a, b)| (a, b, 10 * (a + if falls { 7 - b } else { b }) + random.i64(0..14)))
            .collect();
        let rows: String = entries.iter().map(|(a, b, v)| format!("{a},{b},{v}\n")).collect();
        let (scratch, bound) = (Scratch::new(), random.i64(40..110));
        scratch.write("t.csv", format!("a,b,v\n{rows}"));
        let truth = entries.iter().filter(|&&(_, _, v)| v <= bound).count();
        let falling = if falls { "--falling b" } else { "" };
        let line = format!("count --at-most {bound} {falling} --verify 0 --json --file t.csv");
        let run = scratch.run(&line).exits(0);
        assert_eq!(run.stderr.contains(WRONG), run.json()["passing"] != truth, "{run:#?}");
        if run.stderr.contains(WRONG) {
            wrong += 1;
            let mended = scratch.run(&format!("{line} {}", advised_slack(&run))).hides(WRONG);
            assert_eq!(mended.exits(0).json()["passing"], truth);
        }
    }
    assert!(wrong >= 3, "{wrong}");
}

#[test]
fn only_the_rows_of_a_scattered_table_are_probed() {
    let mut random = fastrand::Rng::with_seed(1);
    let cells: Vec<[u64; 4]> = (0..100).map(|_| [(); 4].map(|()| random.u64(..1000))).collect();
    let row = |[a, b, c, d]: &[u64; 4]| format!("{a},{b},{c},{d},{}\n", a + b + c + d);
    let scratch = Scratch::new();
    scratch.write("t.csv", format!("a,b,c,d,v\n{}", cells.iter().map(row).collect::<String>()));
    let run =
        |query: &str| scratch.run(&format!("{query} --axis-columns a,b,c,d --json --file t.csv"));
    let target: u64 = cells[70].iter().sum();
    assert_eq!(run(&format!("find {target}")).exits(0).json()["match"]["value"], json!(target));
    for query in ["find 0.5", "count --at-most 2000", "cheapest --at-least 2000 --cost a+b"] {
        assert!(run(query).exits(3).hides(WRONG).json()["probes"].as_u64().unwrap() <= 100);
    }
}

#[test]
fn find_goes_around_a_cell_that_ran_out_of_memory() {
    for (at, failure) in [(20, "OOM"), (30, "timeout"), (40, "crash")] {
        let table = with_spike(at, failure);
        let find = |value: u64| table.run(&format!("find {value} --json --file t.csv --journal j"));
        assert_eq!(find(at - 1).exits(0).json()["match"]["value"], at - 1);
        // Only that cell could hold this value. The second run has it from the journal.
        for _ in 0..2 {
            let result = find(at).json();
            assert_eq!(result["status"], "undecided");
            assert_eq!(result["undecided"][0]["at"], json!({"n": at}));
        }
    }
}
