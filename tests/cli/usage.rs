//! Mistakes are refused with exit status 2, the cause and the way on.

use crate::support::{Scratch, run};

#[test]
fn each_mistake_names_its_cause() {
    for (line, why) in [
        ("frontier --axis x=1..9", "there is no source"),
        ("frontier --axis x=1..9 --expr x>1 --worker w", "there are 2 sources"),
        ("frontier --expr 1>0", "there are no axes"),
        ("frontier --axis x=1..9 --file t.csv", "a file brings its own axes"),
        ("frontier --axis x=1..9 --axis x=1..9 --expr x>1", "two axes are named `x`"),
        ("frontier --axis x=1-9 --expr x>1", "such as 1..100"),
        ("frontier --axis x=1..9 --expr x", "--at-least X or --at-most X"),
        ("frontier --axis x=1..9 --expr x>", "--expr: "),
        ("frontier --axis x=1..9 --falling y --expr x>1", "no axis is named `y`; the axes are x"),
        ("frontier --axis x=1..9 --expr x --at-least 1 --at-most 2", "cannot be used with"),
        ("frontier --axis x=1..9 --expr x --at-least nan", "not a number"),
        ("frontier --axis x=1..9 --expr x>1 --json --csv", "cannot be used with"),
        ("frontier --axis x=1..9 --expr x>1 -j 0", "--jobs"),
        ("frontier --axis x=1..9 --expr x>1 --pick a", "--pick reads the output of a command"),
        ("frontier --axis x=1..9 ./fits.sh {x}", "a program to run goes last, after ` -- `"),
        ("find 3 --axis x=1..9 --expr x --tolerance -1", "not negative"),
        ("find 3 --axis x=1..9 --expr x --at-least 1", "a threshold goes after"),
        ("find 3 --axis x=1..9 --expr x --on-crash fail", "no pass or fail"),
        (
            "cheapest --axis x=1..9 --axis y=1..9 --expr x>y --cost x-y --falling=",
            "wrong way along y",
        ),
        ("cheapest --axis x=1..9 --expr x>1 --cost abs(x-4) --falling=", "along axis `x`"),
    ] {
        run(line).is_refused(why);
    }
}

#[test]
fn a_mistyped_option_is_not_offered_as_a_program() {
    let refusal = run("frontier --axis x=1..9 --buget 3");
    refusal.is_refused("--budget");
    assert!(!run("frontier --axis x=1..9 --zzz").stderr.contains("-- --zzz"));
}

#[test]
fn a_table_of_numbers_needs_a_threshold() {
    let folder = Scratch::new();
    folder.write("t.csv", "x,score\n1,10\n2,20\n3,30\n");
    folder.run("frontier --file t.csv").is_refused("--at-least X or --at-most X");
    folder.run("frontier --file t.csv --at-least 15").exits(0).prints("smallest passing x: 2");
}
