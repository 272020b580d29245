//! Advice is given only where the probes support it, and following it leads to the right answer.

#[cfg(unix)]
use serde_json::json;

#[cfg(unix)]
use crate::support::each;
use crate::support::{Run, Scratch, run};

/// Runs `line` with each `--falling` that it is told to, until it has no contradiction.
fn follow_directions(line: &str, mut falling: String) -> Run {
    for _ in 0..4 {
        let tried = run(&format!("{line} {falling}"));
        if tried.status != 4 {
            return tried;
        }
        falling = tried.advised("--falling");
    }
    panic!("the advice for {line} goes round in circles");
}

#[test]
fn advice_on_directions_leads_to_the_right_count() {
    let names =
        |set: u32| ["x", "y", "z"].into_iter().zip(0..).filter(move |(_, k)| set >> k & 1 == 1);
    for (truth, declared) in [(1, 0), (3, 0), (7, 0), (0, 2), (0, 7), (5, 6)] {
        let mut terms = ["x", "y", "z"].map(String::from);
        names(truth).for_each(|(name, k)| terms[k] = format!("(7-{name})"));
        let declared: Vec<_> = names(declared).map(|(name, _)| name).collect();
        for test in [" --at-least 11", ">=11"] {
            let axes = "--axis x=1..6 --axis y=1..6 --axis z=1..6";
            let line = format!("count {axes} --json --expr {}{test}", terms.join("+"));
            let result = follow_directions(&line, format!("--falling '{}'", declared.join(",")));
            assert_eq!(result.exits(0).json()["passing"], 108, "{line}");
        }
    }
}

#[test]
fn a_small_dip_calls_for_slack_and_not_for_another_direction() {
    for (dip, limit, first) in [(0.002, 0.959, 100), (0.01, 0.955, 99)] {
        let folder = Scratch::new().table("q,s,ssim", [110, 1], |q, _| {
            let climb = 0.45 + 0.0051 * q.min(100) as f64;
            let entry = if q > 100 && q % 5 == 0 { climb - dip } else { climb };
            format!("{}", (entry * 1e4).round() / 1e4 + if q == 99 { 1e-4 } else { 0.0 })
        });
        let line = format!("frontier --file t.csv --at-least {limit} --verify 20");
        let wrong = folder.run(&line).omits("--falling").omits("--repeat").omits("--confidence");
        let slack = wrong.advised("--slack");
        assert_eq!(slack, "--slack auto");
        folder
            .run(&format!("{line} {slack}"))
            .exits(0)
            .prints(&format!("passing q: {first} to 104"));
    }
}

#[test]
fn a_band_is_never_taken_for_nothing_and_two_limits_find_it() {
    let peak = run("frontier --axis b=1..256 --at-least 700 --expr 'min(b*8, 1200-b*4)'");
    let peak = peak.exits(4).says("in a band").says("--require").omits("--repeat");
    peak.omits("--confidence").omits("--slack");
    let ridge = run("frontier --axis q=1..100 --axis s=1..8 --expr 'min(q*s >= 200, q*s <= 300)'");
    ridge.exits(4);

    let sides =
        Scratch::new().table("b,s,up,down", [256, 1], |b, _| format!("{},{}", b * 8, 1200 - b * 4));
    let limits = "--require 'up >= 700' --require 'down >= 700' --falling down:b";
    sides
        .run(&format!("frontier --file t.csv --axis-columns b {limits}"))
        .exits(0)
        .prints("passing b: 88 to 125; 87 fails `up >= 700`; 126 fails `down >= 700`");
}

#[test]
fn nothing_passes_mentions_a_band_only_where_one_could_hide() {
    run("frontier --axis x=1..9999 --expr x==77").exits(1).says("a narrow band").says("--require");
    run("frontier --axis x=1..9999 --expr x --at-least 1e6").exits(1).omits("band");
}

#[cfg(unix)]
#[test]
fn an_axis_of_words_may_have_no_order() {
    let folder = Scratch::new();
    let limits = "case $1 in chat) l=200;; code) l=120;; rag) l=24;; agent) l=64;; *) l=16;; esac";
    folder.write("t.sh", format!("{limits}; [ $2 -le $l ]"));
    let search = |options: &str| {
        folder.run(&format!(
            "frontier --axis c=1..256 --no-journal {options} -- sh t.sh {{shape}} {{c}}"
        ))
    };
    let shape = "--axis shape=chat,code,rag,agent,summary";
    let wrong = search(&format!("{shape} --falling c")).exits(4);
    let help = wrong.stderr.lines().find(|line| line.starts_with("help:")).unwrap();
    assert!(help.contains("it may have no order"), "{help}");

    let right = search(&format!("{} --falling c --json", wrong.advised("--each"))).exits(0).json();
    let edges = right["groups"]
        .as_array()
        .unwrap()
        .iter()
        .map(|group| &group["passing_edge"][0]["at"]["c"]);
    assert_eq!(json!(edges.collect::<Vec<_>>()), json!([200, 120, 24, 64, 16]));
    search(&format!("{shape} --falling shape,c")).says("it may have no order");
}

#[test]
fn versions_and_dates_have_an_order() {
    let folder = Scratch::new();
    folder.write("t.csv", "v,ok\nv1.1,true\nv1.2,true\nv1.3,false\nv1.4,false\n");
    folder.run("frontier --file t.csv").exits(4).says("add --falling v").omits("no order");
}

#[cfg(unix)]
#[test]
fn a_source_that_breaks_for_good_is_named_as_such() {
    for (axis, test) in [
        ("r=1.. --falling r", "[ {r} -gt 700 ] && touch down; [ ! -e down -a {r} -le 620 ]"),
        ("r=1..1000 --falling r", "[ {r} -gt 700 ] && touch down; [ ! -e down -a {r} -le 620 ]"),
        ("r=1..1000", "echo >> runs; [ $(wc -l < runs) -le 3 -a {r} -ge 90 ]"),
    ] {
        run(&format!("frontier --axis {axis} -- sh -c '{test}'"))
            .exits(4)
            .says("the source may have changed")
            .omits("--journal");
    }
    run("frontier --axis r=1..1000 -- test {r} -le 620").exits(4).omits("may have changed");
}

#[cfg(unix)]
#[test]
fn a_fail_on_the_edge_shows_what_it_said() {
    let test = "[ {v} -ge 85 ] || { echo cargo: not found >&2; exit 1; }";
    let result = run(&format!("frontier --axis v=1..100 -- sh -c '{test}'")).exits(0);
    result.says("the fail at v=84").says("    cargo: not found").omits("warning");
    run("frontier --axis v=1..100 -- test {v} -ge 85").exits(0).omits("command:");
}

#[cfg(unix)]
#[test]
fn a_budget_too_small_to_check_gives_no_whole_answer() {
    let line = "frontier --axis x=1..100 --falling x --repeat 5 --budget 20 -- test {x} -ge 30";
    let result = run(line).omits("--repeat 3");
    assert!(result.status == 4 || result.says("raise --budget").status == 3);
}

#[cfg(unix)]
#[test]
fn skips_name_their_limit_and_show_what_they_said() {
    let test =
        "[ {c} -ge 800 -a {c} -le 1100 ] && { echo no build >&2; exit 125; }; [ {c} -ge 900 ]";
    let line = format!("frontier --axis c=1..2000 --max-skips 5 --json -- sh -c '{test}'");
    let result = run(&line).exits(3).says("--max-skips").says("    no build").json();
    assert_eq!((&result["status"], &result["stop"]), (&json!("undecided"), &json!("skip_limit")));
    assert!(
        each(&result["undecided"], "cause").as_array().unwrap().iter().all(|cause| cause == "skip")
    );

    let typo =
        run("frontier --axis c=1..2000 --json -- sh -c 'echo bad interval >&2; exit 125' {c}");
    assert_eq!(
        typo.exits(3).says("bad interval").says("--max-skips").json()["stop"],
        "all_skipped"
    );
}

#[cfg(unix)]
#[test]
fn a_first_probe_that_takes_the_server_down_leads_to_a_start() {
    let server = "sh -c '[ {r} -gt 400 ] && touch down; [ ! -e down -a {r} -le 100 ]'";
    let search = |start| run(&format!("frontier --axis r=1..1000 --falling r {start} -- {server}"));
    search("").exits(1).says("takes a server down; --start");
    search("--start r=1").exits(0).prints("largest passing r: 100;");
}
