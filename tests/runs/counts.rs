//! Counts such as `21k`, and sizes that programs mean in two ways.

use crate::support::{Run, Scratch, worker_script};

/// Prints 200 × `a` as wrk does.
const WRK: &str = r#"[ $1 -lt 5 ] && echo "Req/Sec $(($1 * 200)).00" || echo "Req/Sec $(($1 / 5)).$(($1 % 5 * 2))0k""#;

fn search(script: &str, options: &str) -> Run {
    Scratch::with(script)
        .run(&format!("frontier --json --axis a=1..100 {options} -- sh probe.sh {{a}}"))
}

#[test]
fn k_m_and_g_after_a_count_are_powers_of_1000() {
    for (script, options, first) in [
        (WRK, r"--at-least 10000 --pick 'Sec\s+(\S+)'", 50),
        (WRK, r"--at-least 10k --pick 'Sec ([0-9.]+)'", 50),
        (WRK, r"--at-least 500 --pick 'Sec (\S+)'", 3),
        (WRK, r"--require 'rate >= 0.01M' --pick 'Sec (?<rate>\S+)'", 50),
        ("echo ${1}00M", "--at-least 2G", 20),
        ("echo ${1}000", "--at-least 7.5k", 8),
        ("echo items=$1.5M/s", r"--at-least 12500000 --pick 'items=(\S+)'", 12),
        ("echo $1 million rows", r"--at-least 3e7 --pick '(\d+)'", 30),
        (r#"echo "{\"n\": \"${1}k\"}""#, "--require 'n >= 40000'", 40),
    ] {
        let run = search(script, options).exits(0).omits("warning").omits("failed");
        assert_eq!(run.boundary(), [[first - 1], [first]], "{script} {options}");
    }
    let scratch = Scratch::with(&worker_script(r#"reply "\"value\": \"${a}k\"""#));
    let run = scratch.run("frontier --json --axis a=1..99 --at-least 9000 --worker 'sh probe.sh'");
    assert_eq!(run.exits(0).boundary(), [[8], [9]]);
    scratch.write("t.csv", "a,rate\n1,900\n2,1.5k\n3,20k\n4,1.1M\n");
    let run = scratch.run("frontier --json --file t.csv --at-least 10k").exits(0).omits("warning");
    assert_eq!(run.boundary(), [[2], [3]]);
}

#[test]
fn a_count_that_may_be_a_size_stops_the_run() {
    search("echo $1 GiB", r"--at-most 2G --pick '\d+'").exits(5).says("the threshold is a count");
    search("echo $1 kHz", r"--at-most 20k --pick '\d+'").exits(5).says("the threshold is a count");
    search("echo ${1}M", "--at-most 50MiB").exits(5).says("several meanings");
    // 40 may be a count, or be meant in the program's own `M`.
    search("echo ${1}M", "--at-most 40").exits(5).says("write it as 40M");
    assert_eq!(search("echo ${1}M", "--at-most 40M").exits(0).boundary(), [[41], [40]]);
    search("echo ${1}M", "--at-least 0.04k").exits(0);
}

/// Only the check at the far end, which is inferred to fail, shows the other way of writing.
#[test]
fn an_error_that_shows_a_misreading_ends_the_run_even_in_a_check() {
    for (at_one, elsewhere, cause) in [
        ("900 us", "${1}000 ms", "the unit changed"),
        ("900B", "${1}K", "the unit changed"),
        ("0,5", "$1,000", "the comma may part thousands"),
    ] {
        let script = format!("[ $1 = 1 ] && echo {at_one} || echo {elsewhere}");
        search(&script, "--at-least 50000 --pick '[0-9,]+'").exits(5).says(cause);
    }
}

#[test]
fn a_size_whose_two_meanings_differ_on_the_edge_draws_a_warning() {
    for (script, threshold, would) in [
        ("echo $((567 + $1 * 10))kB", "--at-most 580kB", "fail"),
        ("echo $1.00MB", "--at-most 10MB", "fail"),
        ("echo $1.00MB", "--at-least 10MiB", "pass"),
        ("echo $1 kbytes", "--at-most 50000B", "fail"),
        ("echo $1 MB", "--at-most 5.5MB", ""),
        ("echo $1 KiB", "--at-most 50KiB", ""),
    ] {
        let run = search(script, threshold).exits(0);
        match would {
            "" => drop(run.omits("warning")),
            _ => drop(run.says(&format!("but would {would}")).says("1,024s")),
        }
    }
}

#[test]
fn a_program_gets_the_suffix_of_a_range() {
    let line = "minimize heap --axis heap=16m..512m --journal j -- sh probe.sh {heap}";
    let scratch = Scratch::with(r#"case $1 in *m) [ ${1%m} -ge 57 ] ;; *) exit 127 ;; esac"#);
    scratch.run(line).exits(0).prints("57m").omits("warning");
    assert_eq!(scratch.run(&line.replace("heap --", "heap --json --")).exits(0).probes(), 0);
}
