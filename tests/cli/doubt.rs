//! Disorder, slack, split votes and checks that gave no verdict.

use serde_json::{Value, json};

#[cfg(unix)]
use crate::support::each;
use crate::support::{Scratch, assert_labels, run};

/// It rises by 1 a step along `a` and by 2 along `b`, with bumps of up to 6.
fn wiggle(a: i64, b: i64) -> i64 {
    a + 2 * b + (a * a * 3 + b * 5) % 7
}

fn wiggly() -> Scratch {
    Scratch::new().table("a,b,score", [40, 12], |a, b| wiggle(a, b).to_string())
}

const WIGGLY: &str = "frontier --file t.csv --at-least 35";

#[test]
fn doubtful_cells_draw_a_warning_with_their_number_and_the_size_of_the_disorder() {
    let line = "frontier --axis x=1..400 --expr 'x - 4*(x - 3*floor(x/3))' --at-least 200 --json";
    let warned = run(line).exits(0).says("warning: entries are out of order by up to");
    let result = warned.json();
    assert!(result["doubtful"].as_u64().unwrap() > 0 && result["disorder"].is_array(), "{result}");
    warned
        .says(&format!("makes {} inferred", result["doubtful"]))
        .says("--slack auto")
        .omits("--repeat");
    let steady =
        run("frontier --axis x=1..400 --expr x --at-least 200 --json").omits("order").json();
    assert_eq!((&steady["doubtful"], &steady["disorder"]), (&json!(0), &json!(null)));
}

#[test]
fn with_slack_the_edges_and_the_mixed_cells_give_every_verdict() {
    let result =
        wiggly().run(&format!("{WIGGLY} --slack 6 --json")).exits(0).omits("warning").json();
    assert_eq!(result["slack"], 6.0);
    let at = |cell: &Value| ["a", "b"].map(|axis| cell["at"][axis].as_i64().unwrap());
    let cells = |field: &str| result[field].as_array().unwrap().iter();
    assert_ne!(cells("mixed").count(), 0);
    for (a, b) in (1..=40).flat_map(|a| (1..=12).map(move |b| (a, b))) {
        let mixed =
            cells("mixed").filter(|cell| at(cell) == [a, b]).map(|cell| cell["passes"] == true);
        let passes = cells("passing_edge").map(at).any(|[i, j]| i <= a && j <= b).then_some(true);
        let fails = cells("failing_edge").map(at).any(|[i, j]| a <= i && b <= j).then_some(false);
        let claims: Vec<_> = mixed.chain(passes).chain(fails).collect();
        assert_eq!(claims, [wiggle(a, b) >= 35], "a={a} b={b}");
    }
}

#[test]
fn mixed_cells_are_in_every_form() {
    let folder = wiggly();
    let text = folder.run(&format!("{WIGGLY} --slack 6 --plot a.svg")).exits(0);
    text.prints("all others fail, but for").prints("never falls by more than 6 as a or b grows");
    assert_labels(&folder.read("a.svg"), &["mixed"]);
    folder
        .run(&format!("{WIGGLY} --slack 6 --csv"))
        .prints("\nmixed_passing,")
        .prints("\nmixed_failing,");
}

#[test]
fn a_slack_that_changes_nothing_leaves_the_plain_answer() {
    run("frontier --axis x=1..99 --expr x --at-least 50 --slack 3")
        .exits(0)
        .prints("smallest passing x: 50 (value 50); 49 fails (value 49)");
}

#[cfg(unix)]
#[test]
fn a_split_vote_on_the_edge_is_a_warning_with_the_votes() {
    let test = "[ {n} = 6 -a ! -e once ] && { touch once; exit 1; }; [ {n} -ge 6 ]";
    let split =
        run(&format!("frontier --axis n=1..9 --repeat 3 --json -- sh -c '{test}'")).exits(0);
    let split = split.says("warning: the vote was split").says("n=6 (2 passed, 1 failed)");
    let votes =
        &split.says("--confidence 0.95 in place of --repeat").says("--flaky").json()["split_votes"];
    assert_eq!((each(votes, "passes"), each(votes, "fails")), (json!([2]), json!([1])));
    run("frontier --axis n=1..9 --repeat 3 -- test {n} -ge 6").exits(0).omits("vote");
}

#[test]
fn a_check_with_no_verdict_is_a_note() {
    let line = "frontier --axis x=1..60 --at-least 3 --expr 'ln(x-10)' --json";
    let result = run(line).exits(0).says("note: a check gave no verdict").omits("warning").json();
    assert_eq!(result["passing_edge"][0]["at"]["x"], 31);
    assert!(result["inconclusive"][0]["message"].as_str().unwrap().contains("NaN"), "{result}");
}
