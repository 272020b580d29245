//! Limits and objectives that are formulas of a program's measurements.

use serde_json::json;

use crate::support::{Run, Scratch, worker_script};

/// A server that takes 60 requests a second at most. It prints errors only if there are any.
const SERVER: &str = r#"served=$(($1 < 60 ? $1 : 60))
[ $1 -le 60 ] || errors="\"errors\": $(($1 - 60)),"
echo "{$errors \"served\": $served, \"total\": $1, \"peak\": \"$1 MiB\", \"cache-hits\": $1, \"cache\": \"lru\",
    \"t\": {\"p50\": \"$1 ms\", \"p99\": \"$1e-2 s\"}, \"dur{status:200}\": {\"p(95)\": $1}, \"a}\": $1, \"99\": $1}"
"#;

fn on(script: &str, options: &str) -> Run {
    Scratch::with(script).run(&format!("{options} --axis a=1..100 -- sh probe.sh {{a}}"))
}

#[track_caller]
fn last_pass(options: &str) -> i64 {
    let run = on(SERVER, &format!("frontier --json {options}")).exits(0).omits("warning");
    run.boundary()[1][0]
}

#[test]
fn a_limit_may_be_a_formula_on_either_side() {
    for (options, last) in [
        ("--require 'default(errors, 0)/total <= 0.2'", 75),
        ("--require 'default(errors, 0) <= 0.2*total'", 75),
        ("--require 'total - served <= 3'", 63),
        ("--require 'total-served <= 3'", 63),
        ("--require 'a-served <= 3'", 63),
        ("--require 'served >= 0.75*a' --falling a", 80),
        ("--require '0.75*a <= served' --falling served:a", 80),
        ("--require 'served > 0.75*a' --detect", 79),
        ("--require 'served/a >= 0.75' --falling 'served / a:a'", 80),
        ("--require 'total <= 0.07*100'", 7),
        ("--require '-total >= -a/2 - 10' --falling a", 20),
        ("--require 't.p99 + t.p50 <= 0.22s'", 20),
        ("--require 't.p99 <= t.p50 + 90ms'", 10),
        ("--require 't.p50 + 5 <= 20'", 15),
        ("--require 'peak/1MiB + t.p50/1ms <= 50'", 25),
        ("--require 'total + 0*probe.seconds/1s <= 9'", 9),
    ] {
        assert_eq!(last_pass(options), last, "{options}");
    }
}

#[test]
fn any_name_can_be_written() {
    for name in ["cache-hits", "{dur{status:200}.p(95)}", "`a}`", "{99}", "2*{cache-hits}/2"] {
        assert_eq!(last_pass(&format!("--require '{name} <= 5'")), 5, "{name}");
    }
    let name = "{dur{status:200}.p(95)}";
    let options = format!("--require '{name} <= 5' --falling '{name}:' --slack '{name}:0.5'");
    assert_eq!(last_pass(&options), 5);
}

#[test]
fn an_objective_may_be_a_formula_of_measurements() {
    let run = on(SERVER, "minimize '100*a/served + t.p50/1ms' --require 'served >= 30' --json");
    let found = run.exits(0).omits("warning").json();
    assert_eq!((&found["best"]["at"], &found["cost"]), (&json!({"a": 30}), &json!(130)));
}

#[test]
fn each_group_may_have_its_own_limit() {
    for (each, limit) in [
        ("slo=10,40", "t.p50 <= slo"),
        ("slo=10ms,0.04s", "t.p50 <= slo"),
        ("slo=gold,basic", r#"total <= 10 + 30*(slo == "basic")"#),
        ("slo=1,4", "total/slo <= 10"),
    ] {
        let run =
            on(SERVER, &format!("frontier --json --repeat 3 --each {each} --require '{limit}'"));
        let found = run.exits(0).json();
        let lasts = [0, 1].map(|i| found["groups"][i]["passing_edge"][0]["at"]["a"].clone());
        assert_eq!(lasts, [json!(10), json!(40)], "{limit}");
    }
}

/// The first two repeats at each cell lie on both sides of the second group's bound alone.
#[test]
fn repeats_vote_on_their_own_groups_limit() {
    let script =
        r#"echo x >> "runs$1"; n=$(wc -l < "runs$1"); echo "{\"v\": $((n == 1 ? 50 : 20))}""#;
    let line = "frontier --json --axis a=1, --each slo=10,30 --require 'v <= slo' --repeat 3";
    let found = Scratch::with(script).run(&format!("{line} -- sh probe.sh {{slo}} {{a}}")).json();
    assert_eq!(found["groups"][1]["passing_edge"][0]["values"]["v"], 20);
}

#[test]
fn a_formula_that_gives_no_number_is_an_error_that_names_the_cause() {
    for (limit, cause) in [
        ("total/(served - served) <= 1", "divides by zero"),
        ("total % (a - total) <= 1", "divides by zero"),
        ("peak + t.p50 <= 5", "mixes units: "),
        ("t.p50 <= total", "mixes units: "),
        ("t.p99 + t.p50 <= 200", "its bound needs one"),
        ("2*peak <= 5s", "does not convert"),
        ("sqrt(-total) <= 1", "is not a number"),
        ("servd/total <= 1", "did you mean `served`?"),
        ("errors/total <= 1", "no measurement `errors`"),
        ("cache-hit <= 1", "no measurement `cache-hit`"),
    ] {
        on(SERVER, &format!("frontier --on-crash fail --require '{limit}'")).exits(5).says(cause);
    }
    on(SERVER, "frontier --require 'default(erors, 0) + a <= 70'").says("did you mean `errors`?");
    on(SERVER, "frontier --require 'default(a, 0) <= 1'").is_refused("takes a measurement");
    on(SERVER, "frontier --axis seq=1..2 --require 'a*sq <= 1'").is_refused("did you mean `seq`?");
    on(SERVER, "frontier --each g=0,1 --require 'total <= 5/g'").is_refused("divides by zero");

    // Beside a bare number, the source must keep to its unit.
    let script = r#"[ $1 -lt 30 ] && echo "{\"t\": \"$1 ms\"}" || echo "{\"t\": \"$1e-3 s\"}""#;
    on(script, "frontier --require 't + 5 <= 20ms'").exits(5).says("the unit changed");
    on(script, "frontier --require 't + 5ms <= 20ms'").exits(0).prints("15");
}

#[test]
fn the_journal_keeps_raw_measurements_for_another_formula() {
    let scratch = Scratch::with(SERVER);
    let search = |limit: &str| {
        let line = format!("frontier --json --journal j --axis a=1..100 --require '{limit}'");
        scratch.run(&format!("{line} -- sh probe.sh {{a}}")).exits(0)
    };
    assert_eq!(search("default(errors, 0)/total <= 0.2").boundary(), [[76], [75]]);
    let again = search("total/served <= 1.25");
    assert_eq!((again.probes(), again.boundary()), (0, [vec![76], vec![75]]));
    assert!(!scratch.read("j").contains("/total"));
}

#[test]
fn every_source_of_measurements_serves_a_formula() {
    let script = "echo total $1; [ $1 -le 60 ] || echo errors $(($1 - 60))";
    let picks = r"--json --pick 'total (?<total>\d+)' --pick 'errors (?<errors>\S+)'";
    let limit = "--require 'default(errors, 0)/total <= 0.2'";
    assert_eq!(on(script, &format!("frontier {picks} {limit}")).exits(0).boundary(), [[76], [75]]);
    on("echo total 1 errors many", &format!("frontier {picks} {limit}")).exits(5).says("`many`");
    on(script, &format!("frontier {picks} --require 'eror/total < 1'")).is_refused("`eror`");

    let reply = r#"reply "\"values\": {\"total\": 100, \"errors\": $a}""#;
    let scratch = Scratch::with(&worker_script(reply));
    let run =
        scratch.run(&format!("frontier --json --axis a=1..99 {limit} --worker 'sh probe.sh'"));
    assert_eq!(run.exits(0).boundary(), [[21], [20]]);

    scratch.write("t.csv", "a,total,errors,ok\n1,10,,1\n2,20,2,1\n3,30,9,1\n4,40,OOM,1\n");
    for (limit, last) in
        [(limit, 2), ("--require 'total - ok < 25'", 2), ("--require 'total <= 2*a + 25'", 3)]
    {
        let run = scratch.run(&format!("frontier --json --file t.csv {limit}"));
        assert_eq!(run.exits(0).omits("warning").boundary(), [[last + 1], [last]], "{limit}");
    }
    scratch.run("frontier --file t.csv --require 'eror/total < 1'").is_refused("`eror`");
}

#[test]
fn an_axis_alone_as_the_objective_means_its_place_unless_it_holds_numbers_in_order() {
    for (spec, passing, least) in [
        ("1.56..1.85:version", "1.7?|1.8?", "1.70"),
        ("3.8,3.9,3.10,3.11", "3.9|3.1?", "3.9"),
        ("3.9,3.10", "3.*", "3.9"),
        ("2024-01-25..2024-02-10", "*-02-*", "2024-02-01"),
        ("512MB,1GB,2GB", "*GB", "1GB"),
        ("small,medium,large", "medium|large", "medium"),
    ] {
        let scratch = Scratch::with(&format!("case $1 in {passing}) ;; *) exit 1 ;; esac"));
        let run = scratch.run(&format!("minimize v --axis v={spec} -- sh probe.sh {{v}}"));
        run.exits(0).omits("warning").prints(&format!("least v: {least}"));
    }
    let line = "frontier --axis v=3.8,3.9,3.10 --expr 1>0 --require";
    Scratch::new().run(&format!("{line} 'v >= 3.9'")).is_refused("in quotes");
    Scratch::new().run(&format!(r#"{line} 'v >= "3.9"'"#)).exits(0).prints("3.9");
}

#[test]
fn a_limit_on_axes_with_units_converts_them() {
    let line =
        "maximize 'heap*n' --axis heap=64MiB..8GiB:x2 --axis n=1..3 --falling heap,n --expr 1>0";
    let run = |limit: &str| Scratch::new().run(&format!("{line} --require '{limit}'"));
    run("heap*n <= 3GiB").exits(0).prints("3072 MiB, at heap=1024MiB n=3");
    run("heap + 1GiB*n <= 2GiB").exits(0).prints("at heap=1024MiB n=1");
    run("heap + 1s <= 2GiB").is_refused("mixes units");
}
