//! Results with a confidence, and those for a flaky test.

use serde_json::{Value, json};

use crate::support::{Run, Scratch, assert_labels};

/// Runs `line` on a worker whose draws pass with `percent`, a shell's arithmetic on `a` and `b`.
/// The worker has a generator of its own, so every run is the same.
fn draw(folder: &Scratch, line: &str, percent: &str) -> Run {
    let script = format!(
        r#"state=7
while read -r line; do
    id=${{line#*: }}; id=${{id%%,*}}
    a=${{line#*\"a\": }}; a=${{a%%[!0-9]*}}
    b=${{line#*\"b\": }}; b=${{b%%[!0-9]*}}
    state=$((state * 48271 % 2147483647))
    [ $((state % 100)) -lt $(({percent})) ] && value=true || value=false
    echo "{{\"id\": $id, \"value\": $value}}"
done"#
    );
    folder.write("w.sh", script);
    folder.run(&format!("{line} --no-journal --worker 'sh w.sh'"))
}

fn first_a(cells: &Value) -> u64 {
    cells[0]["at"]["a"].as_u64().unwrap()
}

const LINE: &str = "frontier --axis a=1..99 --confidence 0.95 --within 20";

#[test]
fn one_axis_gives_an_estimate_and_a_range() {
    let folder = Scratch::new();
    let result = draw(&folder, &format!("{LINE} --json"), "a").exits(0).json();
    let [sure, fails, about] =
        ["passing_edge", "failing_edge", "estimate"].map(|field| first_a(&result[field]));
    assert!(fails < 50 && 50 <= sure && (fails + 1..=sure).contains(&about), "{result}");
    assert_eq!([&result["confidence"], &result["rate"]], [0.95, 0.5]);
    let edge = &result["passing_edge"][0];
    assert!(edge["passed"].as_u64().unwrap() <= edge["draws"].as_u64().unwrap());
    assert!(result["settled"].as_f64().unwrap() < 1.0);

    let least = fails + 1;
    draw(&folder, &format!("{LINE} --plot a.svg"), "a")
        .prints(&format!(
            "smallest passing a: about {about}; between {least} and {sure}, with 95% confidence"
        ))
        .prints("draws are independent, and that the chance of a pass never falls as a grows")
        .omits(":");
    assert_labels(
        &folder.read("a.svg"),
        &[
            "passes, with 95% confidence",
            "fails, with 95% confidence",
            "at least 50%",
            "1 to 9 draws",
        ],
    );
    draw(&folder, &format!("{LINE} --csv"), "a")
        .prints("role,a,value,draws,passed\n")
        .prints(&format!("\nestimate,{about},"));
}

#[test]
fn a_search_that_is_complete_with_no_sure_pass_answers_no() {
    draw(&Scratch::new(), LINE, "0").exits(1).prints("nothing passes, with 95% confidence");
    draw(&Scratch::new(), LINE, "a > 90 ? 45 : 0")
        .exits(1)
        .prints("no cell is sure to pass, with 95% confidence");
}

#[test]
fn draws_against_the_declared_direction_say_how_to_declare_it() {
    let folder = Scratch::new();
    let wrong = draw(&folder, LINE, "100 - a").exits(4).omits("--confidence").omits("--slack");
    draw(&folder, &format!("{LINE} {}", wrong.advised("--falling")), "100 - a")
        .exits(0)
        .prints("largest passing a: about ")
        .prints("the chance of a pass never rises as a grows");
}

#[test]
fn a_grid_shows_what_is_sure_apart_from_what_is_likely() {
    let (folder, grid) =
        (Scratch::new(), "--axis a=1..30 --axis b=1..8 --confidence 0.95 --budget 600");
    let percent = "8 * (a + 2 * b) - 150";
    let text = draw(&folder, &format!("frontier {grid} --plot a.svg"), percent).exits(3);
    text.prints("with 95% confidence, ").prints("still unknown: ").prints("o likely passes");
    assert_labels(
        &folder.read("a.svg"),
        &["passes, with 95% confidence", "likely passes", "likely fails"],
    );
    draw(&folder, &format!("count {grid}"), percent).prints("at least ").prints("by estimate, ");
    draw(&folder, &format!("cheapest {grid} --cost a+b"), percent)
        .prints("with 95% confidence")
        .prints("no passing cell can cost less than");
}

#[test]
fn a_flaky_test_gives_a_posterior_and_both_rates() {
    let (folder, line) = (Scratch::new(), "frontier --axis a=1..64 --falling a --flaky");
    let text = draw(&folder, &format!("{line} --plot a.svg"), "a < 40 ? 100 : 40").exits(0);
    assert_labels(&folder.read("a.svg"), &["higher pass rate", "lower pass rate"]);
    text.prints("the pass rate changes at a=40, from about ")
        .prints("a posterior, not a guarantee");
    let result = draw(&folder, &format!("{line} --json"), "a < 40 ? 100 : 40").json();
    let [posterior, before, after] =
        ["posterior", "rate_before", "rate_after"].map(|field| result[field].as_f64().unwrap());
    assert!(posterior >= 0.95 && before > 0.9 && after < 0.8, "{result}");
}

#[test]
fn a_flaky_test_that_changes_the_other_way_says_how_to_declare_it() {
    let (folder, line) = (Scratch::new(), "frontier --axis a=1..64 --flaky");
    let wrong = draw(&folder, line, "a < 40 ? 100 : 20").prints("the other way");
    assert_ne!(wrong.status, 0);
    let line = format!("{line} {}", wrong.advised("--falling"));
    draw(&folder, &line, "a < 40 ? 100 : 20").exits(0).prints("changes at a=40");
}

#[test]
fn a_flaky_test_with_no_change_blames_nothing() {
    let line = "frontier --axis a=1..64 --flaky --json";
    let result = draw(&Scratch::new(), line, "70").exits(3).says("the same at both ends").json();
    assert_eq!((&result["stop"], &result["passing_edge"]), (&json!("no_change"), &json!([])));
}
