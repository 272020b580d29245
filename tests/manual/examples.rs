//! The programs in `examples/`.

use std::process::Command;

use serde_json::Value;

use crate::support::{Shell, read, root, succeeded};

/// Through cargo, because a run of this test alone does not build the examples.
fn example(name: &str) -> String {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["run", "--quiet", "--offline", "--example", name]);
    // With this build's features, and without the variables that cargo sets for a test, which some
    // build scripts watch, no dependency is built again.
    cargo.args(cfg!(feature = "mock").then_some("--all-features"));
    for (variable, _) in std::env::vars_os() {
        let name = variable.to_string_lossy();
        if name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_") {
            cargo.env_remove(&variable);
        }
    }
    succeeded(cargo.current_dir(root()).output().unwrap())
}

#[test]
fn async_closure_finds_the_cheapest_deployment() {
    let printed = example("async_closure");
    let answer = printed.lines().next().unwrap();
    assert!(answer.contains("cpus=11 gib=16") && answer.ends_with("cost of 394"), "{printed}");
}

#[test]
fn by_hand_counts_the_planks_that_hold() {
    let planks = (1..=30).flat_map(|width| (1..=30).map(move |depth| width * depth * depth));
    let holding = planks.filter(|&strength| strength >= 2000).count();
    let printed = example("by_hand");
    assert!(printed.starts_with(&format!("{holding} of 900 cells pass")), "{printed}");
}

#[test]
#[cfg(feature = "mock")]
fn mock_passes_its_checks() {
    assert_eq!(example("mock"), "both checks passed\n");
}

#[test]
#[ignore = "needs xz"]
fn xz_memory_agrees_with_what_xz_says_it_needs() {
    let needed_mib = |threads: u32, mib: u32| -> u32 {
        let mut xz = Command::new("xz");
        xz.args([format!("--threads={threads}"), format!("--lzma2=dict={mib}MiB")]);
        xz.args(["-vv", "--memlimit-compress=1GiB", "--stdout", "/dev/null"]).env("LC_ALL", "C");
        let said = String::from_utf8(xz.output().unwrap().stderr).unwrap();
        let (before, _) = said.split_once(" MiB of memory is required").expect(&said);
        before.rsplit(' ').next().unwrap().parse().unwrap()
    };
    let printed = example("xz_memory");
    let rows = printed.lines().filter_map(|line| {
        let (threads, mib) = line.trim().split_once("  ")?;
        Some((threads.parse().ok()?, mib.parse().ok()?))
    });
    let edge: Vec<(u32, u32)> = rows.collect();
    assert!(edge.len() > 3, "{printed}");
    for (threads, mib) in edge {
        assert!(needed_mib(threads, mib) <= 1024 && needed_mib(threads, mib + 1) > 1024);
    }
}

/// Timings decide which cell is best, and whether that is proven, so neither is asserted.
#[test]
#[ignore = "needs Python"]
fn the_most_throughput_is_a_probed_cell_within_the_latency() {
    let source = read("examples/throughput/load.py").replace("\\\\\n", "");
    let command = source.lines().map(str::trim).find(|line| line.starts_with("monoseek ")).unwrap();
    // Even the busiest machine meets this limit, and the budget bounds the time.
    let options = "'p99 <= 60s' --budget 25 --json";
    let output = Shell::new().run(&command.replacen("'p99 <= 60ms'", options, 1));
    assert!(matches!(output.status.code(), Some(0 | 3)), "{output:?}");
    let result: Value = serde_json::from_slice(&output.stdout).unwrap();
    let measured = |name: &str| result["best"]["values"][name].as_f64().expect(name);
    assert!(measured("rate") > 0.0 && measured("p99") <= 60.0, "{result}");
}
