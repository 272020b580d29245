//! An optimum always gives its best cell, and says truly whether that is proven.

use serde_json::json;

use crate::support::{Scratch, run};

/// Throughput that peaks at 40 clients, and latency that only grows.
fn server() -> Scratch {
    Scratch::new().table("clients,batch,rate,ms", [100, 8], |c, b| {
        format!("{},{}", 1000 * c * b / (1600 + c * c) + b, c + 5 * b)
    })
}

#[test]
fn a_sweet_spot_gives_the_best_cell_and_says_that_it_is_not_proven() {
    let (folder, line) = (server(), "maximize rate --file t.csv --require 'ms <= 200'");
    let found = folder.run(line).exits(3).says("rate peaks along clients");
    assert!(found.stdout.starts_with("greatest rate found, not proven: 10"), "{}", found.stdout);
    let found = folder.run(&format!("{line} --json")).exits(3).json();
    assert_eq!((&found["status"], &found["stop"]), (&json!("undecided"), &json!("not_monotone")));
    assert!(found["probes"].as_u64() < Some(30) && found["lower_bound"].is_null(), "{found}");
    folder.run(&format!("{line} --plot p.svg")).exits(3);
    assert!(folder.read("p.svg").contains("not proven"));
}

#[test]
fn stated_directions_that_are_contradicted_still_show_the_best_probe() {
    let folder = server();
    let line = "maximize rate --file t.csv --require 'ms <= 200'";
    let stated = folder.run(&format!("{line} --falling rate:")).exits(4);
    stated.prints("greatest rate among the probes").says("without --falling, the search adapts");
}

#[test]
fn a_monotone_source_is_proven_in_any_directions_within_its_plan() {
    for formula in ["a*b", "a/b", "b/a", "400/(a*b)"] {
        for axes in ["--axis a=1..40 --axis b=1..30", "--axis a=1..5000 --axis b=3"] {
            let rest = format!("'a+b' {axes} --at-least 12 --json");
            let found = run(&format!("minimize {rest} --expr {formula}"));
            let found = found.omits("warning").json();
            let most = run(&format!("plan {rest}")).json()["worst_case"].as_u64();
            assert_eq!(found["status"], "complete", "{formula}");
            assert!(found["probes"].as_u64() <= most, "{formula}: {found}");
        }
    }
}

#[test]
fn a_small_grid_that_is_probed_whole_is_proven_whatever_its_order() {
    let folder = Scratch::new();
    folder.write("t.csv", "b,q,ms\n1,400,1\n16,1000,16\n256,800,256\n");
    let found = folder.run("maximize q --file t.csv --require 'ms <= 250'").exits(0);
    found.prints("greatest q: 1000, at b=16").omits("warning");
}

#[test]
fn no_proof_rests_on_the_order_of_words() {
    let folder = Scratch::new();
    let words = [("alder", 30), ("birch", 50), ("cedar", 10), ("elm", 40), ("fir", 60)];
    let rows = words
        .iter()
        .flat_map(|(word, ms)| (1..=20).map(move |n| format!("{word},{n},{},{n}\n", ms + n)));
    folder.write("t.csv", format!("kind,n,ms,score\n{}", rows.collect::<String>()));
    let found = folder.run("minimize ms --file t.csv --require 'score >= 7'").exits(3);
    found.prints("17, at kind=cedar n=7").says("ms follows no order along kind");
}

#[test]
fn a_finished_search_resumes_with_no_probe() {
    for (formula, status) in [("1000 * {a} / (400 + {a} * {a}) + {b}", 3), ("{a} * {b}", 0)] {
        let source = format!(
            "-- sh -c 'echo \"{{\\\"rate\\\": $(({formula})), \\\"ms\\\": $(({{a}} + {{b}}))}}\"'"
        );
        let line = format!(
            "maximize rate --axis a=1..90 --axis b=1..9 --require 'ms <= 80' --journal j --json {source}"
        );
        let folder = Scratch::new();
        let cut = folder.run(&line.replace("--json", "--json --budget 6")).exits(3).json();
        assert_eq!(cut["status"], "budget");
        let whole = folder.run(&line).exits(status).json();
        let again = folder.run(&line).exits(status).json();
        assert_eq!((&again["probes"], &again["best"]), (&json!(0), &whole["best"]));
    }
}

#[test]
fn a_tolerance_saves_probes_and_bounds_the_loss() {
    let line =
        "minimize '7*a + 5*b' --axis a=1..200 --axis b=1..200 --at-least 5000 --expr a*b --json";
    let exact = run(line).exits(0).json();
    let least = exact["cost"].as_f64().unwrap();
    for (tolerance, loss) in [("5%", 0.05 * least / 0.95), ("40", 40.0), ("0", 0.0)] {
        let near = run(&format!("{line} --tolerance {tolerance}")).exits(0).json();
        let [cost, bound] = ["cost", "lower_bound"].map(|field| near[field].as_f64().unwrap());
        assert!(bound <= least && cost <= least + loss, "{near}");
        assert!(loss == 0.0 || near["probes"].as_u64() < exact["probes"].as_u64(), "{near}");
    }
    for bad in ["-1", "100%", "5ms", "x"] {
        run(&format!("{line} --tolerance {bad}")).exits(2).says("--tolerance");
    }
}

#[test]
fn a_slack_may_be_a_share_of_the_value() {
    // Each entry is up to 4% off a line through the origin.
    let entry = |n: i64| n * (1000 - n * 37 % 41);
    let folder = Scratch::new().table("n,k,ms", [300, 1], |n, _| entry(n).to_string());
    for bound in [20_000, 100_000, 250_000] {
        let found = folder.run(&format!("count --file t.csv --at-most {bound} --slack 5% --json"));
        let found = found.exits(0).omits("warning").json();
        assert_eq!(found["passing"], (1..=300).filter(|&n| entry(n) <= bound).count());
        assert!(found["premise"].as_str().unwrap().contains("by more than 5%"));
    }
}

#[test]
fn crashes_have_directions_of_their_own() {
    let band = "--axis b=1..1024 --at-least 500 --on-crash fail --json -- sh -c '[ {b} -gt 100 ] && kill -9 $$; echo $(({b}*10))'";
    let least = run(&format!("minimize b {band}")).exits(0).json();
    assert_eq!(least["best"]["at"]["b"], 50);
    let most =
        run(&format!("maximize b {band}")).exits(0).says("crashes that count as fails bound");
    assert_eq!(most.json()["best"]["at"]["b"], 100);
    assert_eq!(run(&format!("count {band}")).exits(0).json()["passing"], 51);
    run(&format!("frontier {}", band.replace("--json", ""))).exits(0).prints("50 to 100");

    let low = "--axis b=1..300 --at-most 2000 --on-crash fail --json -- sh -c '[ {b} -lt 160 ] && exit 139; echo $(({b}*10))'";
    assert_eq!(run(&format!("count {low}")).exits(0).json()["passing"], 41);
    let slow = "count --axis b=1..16 --at-least 30 --timeout 1s --on-timeout fail --json -- sh -c '[ {b} -gt 5 ] && sleep 9; echo $(({b}*10))'";
    assert_eq!(run(slow).exits(0).json()["passing"], 3);
}

#[test]
fn a_measured_optimum_ends_where_the_crashes_begin() {
    let line = "maximize t --axis b=1..64 --on-crash fail --json -- sh -c '[ {b} -le 20 ] || exit 137; echo \"{\\\"t\\\": {b}}\"'";
    assert_eq!(run(line).exits(0).omits("warning").json()["best"]["at"]["b"], 20);
    run(&line.replace("--json", "--falling b")).exits(4);
}

#[test]
fn a_guessed_direction_is_tested_before_the_answer_stands() {
    for (line, field, right) in [
        (
            "count --axis x=1..100 --at-least 50 --slack 5 --start x=1 --expr 'x + 3*max(0,2-x)'",
            "passing",
            51,
        ),
        (
            "count --axis x=1..100 --at-least 70 --slack 9 --start x=2 --expr 'x + 4*max(0,3-x)'",
            "passing",
            31,
        ),
        ("count --axis a=1..14 --axis b=1..7 --expr 'max(b<=3, min(a<=3,b<=6))'", "passing", 51),
        (
            "count --axis a=1..14 --axis b=1..7 --start a=9 --start b=1 --expr 'max(b<=3, min(a<=3,b<=6))'",
            "passing",
            51,
        ),
        (
            "minimize x --axis x=1..32 --at-least 5.6 --expr 'x*(1-0.69*min(1,max(0,x-8)))'",
            "cost",
            6,
        ),
    ] {
        let found = run(&format!("{line} --detect --json"));
        assert!(
            found.json()[field] == right || found.stderr.contains("warning"),
            "{line}: {}",
            found.stdout
        );
    }
}
