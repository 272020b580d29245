//! Each limit of docs/sizes.md on axes and formulas holds at its value, and refuses one past it.

use crate::support::{Scratch, run};

#[test]
fn axes() {
    let axes = |n: usize| (0..n).map(|k| format!("--axis a{k}=1..2 ")).collect::<String>();
    run(&format!("plan {}", axes(64))).exits(0).prints("18,446,744,073,709,551,616");
    run(&format!("plan {}", axes(65))).is_refused("the limit is 64");
}

#[test]
fn the_length_of_a_formula() {
    let sum = |end: &str| run(&format!("find 0 --axis x=0 --expr {}{end}", "x+".repeat(32_767)));
    sum("00").exits(0);
    let long = sum("000");
    long.is_refused("65536");
    assert!(long.stderr.len() < 1000, "the message repeats the formula");
}

#[test]
fn the_nesting_of_a_formula() {
    for (open, close) in [("(", ")"), ("-", ""), ("1^", ""), ("abs(", ")")] {
        let nested = |n| {
            format!("count --axis x=1 --at-least -1 --expr {}x{}", open.repeat(n), close.repeat(n))
        };
        run(&nested(100)).exits(0);
        run(&nested(101)).is_refused("100");
        run(&nested(12_000)).is_refused("100");
    }
}

#[test]
fn the_size_of_a_file_of_values() {
    let folder = Scratch::new();
    std::fs::File::create(folder.path("vast")).unwrap().set_len((256 << 20) + 1).unwrap();
    folder.run("plan --axis x=@vast").is_refused("the limit of 256 MiB");
}

#[test]
fn the_length_of_a_list() {
    let folder = Scratch::new();
    folder.write("long", "1\n".repeat(10_000_001));
    folder.run("plan --axis x=@long").is_refused("the limit is 10000000");
}

#[test]
fn the_length_and_digits_of_a_range() {
    run("plan --axis x=1..18446744073709551615")
        .exits(0)
        .prints("18,446,744,073,709,551,615 values");
    run("plan --axis x=0..18446744073709551615").is_refused("values");
    run("plan --axis x=1..1e999999999").is_refused("36 digits");
}

#[test]
fn jobs() {
    run("count --axis x=1..9 --expr x>2 -j 10000").exits(0);
    run("count --axis x=1..9 --expr x>2 -j 10001").is_refused("10000");
}
