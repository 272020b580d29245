//! A result says what it rests on, and no more than it knows.

use std::sync::Mutex;
use std::time::{Duration, SystemTime};

use monoseek::study::Level;
use monoseek::{Answer, Status, Study, axis};
use serde_json::json;

use crate::shared::Scratch;

#[test]
fn an_old_journal_is_named_with_its_age() {
    for (query, source) in [
        ("frontier", "-- sh -c 'test {h} -ge $(cat need)'"),
        ("count --at-least 0", "-- sh -c 'echo $(({h} - $(cat need)))'"),
        ("minimize h --each k=1,2", "-- sh -c 'test {h} -ge $(cat need)' {k}"),
    ] {
        let (folder, line) =
            (Scratch::new(), format!("{query} --axis h=8..512 --journal j {source}"));
        folder.write("need", "100");
        folder.run(&line).exits(0).omits("--since").hides("nothing ran");
        let file = std::fs::File::options().append(true).open(folder.path("j")).unwrap();
        file.set_modified(SystemTime::now() - Duration::from_secs(3 * 86_400)).unwrap();
        folder.write("need", "200");
        let again = folder.run(&line.replace("--journal", "--verify 0 --journal")).exits(0);
        again.prints("nothing ran").says("journal is 3d 0h old").says("--since j").omits("warning");
    }
}

#[test]
fn a_skip_whose_verdict_was_inferred_is_named() {
    for (query, test, note) in [
        (
            "count",
            "[ {x} = 5 ] && exit 125; [ {x} -ge 3 ]",
            "x=5 skipped, and was only inferred to pass",
        ),
        (
            "frontier",
            "[ {x} = 5 ] && exit 125; [ {x} -ge 8 ]",
            "x=5 skipped, and was only inferred to fail",
        ),
        (
            "minimize x",
            "[ {x} = 5 ] && exit 125; [ {x} -ge 8 ]",
            "x=5 skipped, and was only inferred to fail",
        ),
    ] {
        let line = format!("{query} --axis x=1..9 --falling '' --strategy peel -- sh -c '{test}'");
        Scratch::new().run(&line).exits(0).says(note).omits("warning");
    }
}

#[test]
fn any_split_vote_is_a_warning_that_names_flaky() {
    // The first run of all, which is far from the boundary, gives the wrong answer.
    for (query, test) in [
        ("frontier", "! mkdir once && test {c} -ge 3"),
        ("minimize c", "! mkdir once && test {c} -ge 3"),
        ("count --at-least 3", "mkdir once && echo 0 || echo {c}"),
    ] {
        let line = format!("{query} --axis c=1..99 --falling '' --repeat 3 -- sh -c '{test}'");
        Scratch::new().run(&line).exits(0).says("warning: the vote was split").says("--flaky");
    }
}

#[test]
fn the_best_group_is_named() {
    let line = "--axis n=1..10 --each m=1,5,4 --at-least 20 --expr 'm*n'";
    for (query, best, words) in [
        ("minimize n+m", 5, "best group: m=5; least n+m: 9, at n=4 (value 20); tied with m=4\n"),
        ("maximize 0-n-3*m", 4, "best group: m=4; greatest 0-n-3*m: -17, at n=5 (value 20)\n"),
        ("minimize n", 5, "best group: m=5; least n: 4 (value 20)\n"),
    ] {
        let run = Scratch::new().run(&format!("{query} {line}")).exits(1);
        run.prints("for every m: no single cell passes in all of them").prints(words);
        let found = Scratch::new().run(&format!("{query} --json {line}")).json();
        assert_eq!(found["best_group"], json!({"m": best}));
    }
    let none =
        Scratch::new().run(&format!("minimize n --json {}", line.replace("20", "99"))).json();
    assert_eq!(none.get("best_group"), Some(&json!(null)));
}

#[test]
fn an_objective_that_is_an_axis_is_given_once() {
    let run = |rest: &str| Scratch::new().run(&format!("maximize a --at-most 37 {rest}")).exits(0);
    run("--axis a=1..99 --expr a").prints("greatest a: 37 (value 37)\n");
    run("--axis a=1..99 --axis b=1..3 --expr 'a*b'").prints("greatest a: 37, at b=1 (value 37)\n");
}

#[test]
fn no_refusal_of_minimize_names_the_cost_option() {
    for objective in ["'a +'", "nothing", "'0/0*a'", "0-a", "'abs(a-5)'"] {
        let line = format!("minimize {objective} --axis a=1..9 --falling '' --at-least 3 --expr a");
        Scratch::new().run(&line).hides("--cost");
    }
}

#[test]
fn noise_beyond_a_clean_step_puts_nothing_in_doubt() {
    let run = |limit: &str, below: &str, above: &str| {
        let program =
            format!("if [ {{c}} -lt 60 ]; then echo $(({below})); else echo $(({above})); fi");
        Scratch::new()
            .run(&format!("frontier --axis c=1..100 {limit} -- sh -c '{program}'"))
            .exits(0)
    };
    run("--at-most 100", "20", "300 + {c}*37%200").prints("c: 59").omits("warning");
    run("--at-most 100", "{c}", "500 + {c}*371%1000").prints("c: 59").omits("warning");
    run("--at-least 900 --falling c", "1000", "{c}*37%300").prints("c: 59").omits("warning");
    // This noise could well reach the limit.
    run("--at-most 100", "20", "101 + {c}*37%200").says("doubtful").says("warning");
}

#[test]
fn a_few_differences_that_noise_explains_show_no_direction() {
    for values in ["106 103 100", "1530 1527 1524", "64 61 58"] {
        let program = format!("sh -c 'set -- {values}; shift {{c}}; echo $1'");
        let run = Scratch::new().run(&format!("count --axis c=0..2 --at-most 5000 -- {program}"));
        run.omits("add --falling").omits("only");
    }
    let falls = "count --axis c=1..99 --at-most 1000 -- sh -c 'echo $((2000 - 20*{c}))'";
    Scratch::new().run(falls).exits(4).says("add --falling c");
}

#[test]
fn a_long_run_of_skips_draws_an_early_note() {
    let notes = |skipped: std::ops::Range<u32>, study: fn(Study<u32>) -> Study<u32>| {
        let answer = |c| if skipped.contains(&c) { Answer::Skip } else { Answer::Entry(c >= 500) };
        let ended = study(Study::new(axis("c", 1..=1000u32)).falling([])).run(answer);
        let advice = ended.map_or_else(|error| error.advice(), |report| report.advice());
        advice.iter().filter(|one| one.to_string().contains("in a row have skipped")).count()
    };
    assert_eq!(notes(300..701, |study| study), 1);
    assert_eq!(notes(460..520, |study| study.jobs(3)), 1);
    assert_eq!(notes(450..560, Study::count), 1);
    assert_eq!(notes(495..505, |study| study), 0);
    assert_eq!(notes(300..701, |study| study.max_skips(30)), 0);
}

#[test]
fn a_flaky_test_that_never_changed_ends_as_soon_when_its_ends_skip() {
    let probes = |skipped: &[u32]| {
        let answer = |c| if skipped.contains(&c) { Answer::Skip } else { Answer::Entry(true) };
        let error = Study::new(axis("c", 1..=100u32)).flaky().budget(999).run(answer).unwrap_err();
        let report = error.report().unwrap();
        assert_eq!(serde_json::to_value(report).unwrap()["stop"], "no_change", "{skipped:?}");
        report.probes()
    };
    let plain = probes(&[]);
    for skipped in [&[1][..], &[100], &[1, 100], &[1, 2, 3, 4, 5]] {
        assert!(probes(skipped) <= plain + 30, "{skipped:?}: {} against {plain}", probes(skipped));
    }
}

/// In how many of `runs` a source draws the warning. It takes the axis's value, the count of
/// draws so far and a standard normal number.
fn drift_warnings(runs: u64, source: fn(f64, f64, f64) -> f64) -> usize {
    let warns = |&seed: &u64| {
        let state = Mutex::new((fastrand::Rng::with_seed(seed), 0.0));
        let draw = |n: u32| {
            let (rng, clock) = &mut *state.lock().unwrap();
            *clock += 1.0;
            let normal =
                (-2.0 * (1.0 - rng.f64()).ln()).sqrt() * (std::f64::consts::TAU * rng.f64()).cos();
            source(n.into(), *clock, normal)
        };
        let study = Study::new(axis("n", 1..=200u32)).at_most(100).confidence(0.95).budget(200);
        let advice = study.run(draw).map_or_else(
            |error| error.advice(),
            |report| {
                assert_ne!(report.status(), Status::Error);
                report.advice()
            },
        );
        advice.iter().any(|one| one.level() == Level::Warning && one.to_string().contains("drift"))
    };
    (0..runs).filter(warns).count()
}

#[test]
fn a_source_that_drifts_draws_a_warning() {
    assert!(
        drift_warnings(5, |n, t, z| n * (1.0 + 0.15 * (1.0 - (-t / 40.0).exp())) + 2.0 * z) >= 4
    );
    assert!(drift_warnings(5, |n, t, z| n - 0.1 * t + 2.0 * z) >= 4);
    assert!(drift_warnings(5, |n, t, z| n + if t > 40.0 { 8.0 } else { 0.0 } + 3.0 * z) >= 4);
}

#[test]
#[ignore = "takes a minute"]
fn a_steady_source_seldom_draws_that_warning() {
    let normal = drift_warnings(150, |n, _, z| n + 2.0 * z);
    let skewed = drift_warnings(100, |n, _, z| n * (0.05 * z).exp());
    let verdicts = drift_warnings(100, |n, _, z| if n + 5.0 * z < 100.0 { 0.0 } else { 200.0 });
    println!("{normal} of 150, {skewed} of 100, {verdicts} of 100");
    assert!(normal + skewed + verdicts < 7, "under 2% of 350 runs");
}
