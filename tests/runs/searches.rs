//! Parallel probes, open ends and every query, with real processes.

use serde_json::json;

use crate::support::{Scratch, wait_until, worker_script};

const STRATEGIES: [&str; 2] = ["guided", "peel"];

#[test]
fn the_frontier_is_the_same_for_any_number_of_jobs() {
    let scratch = Scratch::with("sleep 0.0$((($1 + $2) % 3)); echo $(($1 * $2))");
    for strategy in ["guided", "peel"] {
        let edges = [1, 3, 8].map(|jobs| {
            let options = format!(
                "--axis a=1..9 --axis b=1..9 --at-least 20 --strategy {strategy} -j {jobs}"
            );
            let run = scratch
                .run(&format!("frontier --json {options} -- sh probe.sh {{a}} {{b}}"))
                .exits(0);
            [run.edge("passing", "index"), run.edge("failing", "index")]
        });
        assert_eq!(edges[0][0], json!([[2, 6], [3, 4], [4, 3], [6, 2]]));
        assert!(edges[0] == edges[1] && edges[0] == edges[2]);
    }
}

#[test]
fn a_slow_probe_holds_up_no_other_and_no_more_run_than_asked() {
    // The first probe ends only after nine more have started.
    let scratch = Scratch::with(
        "touch running/$$; ls running | wc -l >> counts
        if mkdir first; then until [ $(wc -l < counts) -ge 10 ]; do sleep 0.01; done; fi
        rm running/$$; [ $1 -ge 123456 ]",
    );
    for strategy in STRATEGIES {
        let search = format!("frontier --json --axis a=1..999999999 -j 3 --strategy {strategy}");
        let running = scratch.start_after(
            "rm -rf running first counts; mkdir running",
            &format!("{search} -- sh probe.sh {{a}}"),
        );
        assert_eq!(running.finish().exits(0).boundary(), [[123_455], [123_456]]);
        let most = scratch.lines("counts").iter().map(|n| n.trim().parse::<u32>().unwrap()).max();
        assert!(matches!(most, Some(2 | 3)), "{most:?}");
    }
}

#[test]
fn a_probe_that_is_no_longer_needed_is_recorded_and_its_worker_kept() {
    // The lowest of the first probes waits until a higher one has failed, and so settled it.
    // All later ones wait for it to be recorded.
    let scratch = Scratch::with(&worker_script(
        r#"echo $a >> seen
        until [ $(wc -l < seen) -ge 3 ]; do sleep 0.01; done
        lowest=$(head -n 3 seen | sort -n | head -n 1)
        if [ $a = $lowest ]; then until [ $(wc -l < j) -ge 3 ]; do sleep 0.01; done; fi
        if [ $id -gt 3 ]; then until grep -q "\"$lowest\"" j; do sleep 0.01; done; fi
        reply "\"value\": $a""#,
    ));
    let search = "frontier --json --axis a=1..9999 --at-least 9990 -j 3 --journal j";
    let run = scratch.run(&format!("{search} --worker 'sh probe.sh'")).exits(0);
    assert_eq!(run.boundary(), [[9989], [9990]]);
    assert_eq!(scratch.lines("pids").len(), 3);
}

#[test]
fn after_an_error_the_running_probes_are_still_recorded() {
    let scratch = Scratch::with(
        "if mkdir first; then echo $$ > pids; exit 127; fi
        until [ -e go ]; do sleep 0.01; done",
    );
    let running = scratch.start("frontier --axis a=1..99 -j 3 --journal j -- sh probe.sh {a}");
    wait_until("one has failed", || scratch.so_far("pids").ends_with('\n'));
    scratch.write("go", "");
    running.finish().exits(5);
    assert!(scratch.lines("j").len() >= 3);
}

#[test]
fn an_open_axis_stops_at_the_largest_whole_number() {
    let run = Scratch::new().run("frontier --json --axis a=1.. -- false {a}").exits(1);
    assert_eq!(run.boundary(), [vec![i64::MAX], vec![]]);
}

#[test]
fn every_query_survives_skips_crashes_and_retries_in_parallel_and_is_then_free() {
    let script = "[ $1 = 4 ] && [ $2 = 4 ] && exit 125
        [ $1 = 2 ] && [ $2 = 3 ] && kill -9 $$
        [ $1 = 5 ] && mkdir busy-$2 && exit 75
        echo $(($1 * $2))";
    for strategy in STRATEGIES {
        for (query, field, expected) in [
            ("frontier --at-least 28", "/passing_edge/0/at", json!({"a": 4, "b": 7})),
            ("count --at-least 28", "/passing", json!(19)),
            ("cheapest --at-least 28 --cost 2*a+b", "/cost", json!(15)),
            ("find 25", "/match/at", json!({"a": 5, "b": 5})),
        ] {
            let scratch = Scratch::with(script);
            let options = "--axis a=1..8 --axis b=1..8 -j 4 --on-crash skip --verify 0 --journal j";
            let search = format!(
                "{query} {options} --strategy {strategy} --json -- sh probe.sh {{a}} {{b}}"
            );
            let [first, second] = [(); 2].map(|()| scratch.run(&search).exits(0));
            for run in [&first, &second] {
                assert_eq!(run.json().pointer(field), Some(&expected), "{search}");
            }
            assert_eq!(second.probes(), 0, "{search}");
        }
    }
}
#[test]
fn an_open_axis_doubles_and_never_leaps() {
    for strategy in STRATEGIES {
        for (options, test) in [
            ("frontier", "[ $1 -ge 300 ]"),
            ("frontier --falling a", "[ $1 -lt 300 ]"),
            ("frontier --at-least 300", "echo $1"),
            ("frontier -j 4", "[ $1 -ge 300 ]"),
            ("find 300", "echo $1"),
            ("cheapest --cost a", "[ $1 -ge 300 ]"),
        ] {
            let scratch = Scratch::with(&format!("echo $1 >> seen; {test}"));
            let search = format!("{options} --axis a=1.. --strategy {strategy}");
            scratch.run(&format!("{search} -- sh probe.sh {{a}}")).exits(0).prints("300");
            let seen = scratch.lines("seen");
            let largest = seen.iter().map(|a| a.parse::<u64>().unwrap()).max().unwrap();
            // Each further job, and each check, may look one doubling ahead.
            let limit = if options.contains("-j") { 512 << 5 } else { 512 << 2 };
            assert!(largest <= limit, "{search}: {seen:?}");
        }
    }
}
