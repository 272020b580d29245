//! Directions, as the value of the option that declares them.

use super::words::{listed, name};
use crate::Grid;
use crate::advice::Advice;

/// The value of `falling` that declares the directions of `grid` for the measurement `subject`, or
/// for the lone entry if that is empty: `a,b`, `p99:a,b`, or nothing.
pub(super) fn falling_setting(grid: &Grid, subject: &str) -> String {
    let falling = grid.axes().iter().filter(|axis| axis.is_falling()).map(|axis| axis.name());
    let names = falling.collect::<Vec<_>>().join(",");
    if subject.is_empty() { names } else { format!("{subject}:{names}") }
}

/// How to declare the other direction for axis `k`, as the end of a sentence. `grid` has the
/// directions of `subject`.
pub(crate) fn flip_advice(grid: &Grid, subject: &str, k: usize) -> Advice {
    flips_advice(grid, subject, &[k])
}

/// The same for several axes at once.
pub(super) fn flips_advice(grid: &Grid, subject: &str, flipped: &[usize]) -> Advice {
    let axes = grid.axes();
    let wanted = grid.directed(|k| axes[k].is_falling() != flipped.contains(&k));
    let names = listed(flipped.iter().map(|&k| name(&axes[k])));
    let dropped = flipped.iter().filter(|&&k| axes[k].is_falling()).count();
    let change = |verb: &str, preposition: &str| {
        Advice::help(format!("{verb} {names} {preposition} "))
            .option("falling")
            .text(", to run with ")
    };
    let start = match dropped {
        _ if !axes.iter().any(|axis| axis.is_falling()) => Advice::help("add "),
        0 => change("add", "to"),
        _ if dropped == flipped.len() => change("drop", "from"),
        _ => Advice::help("run with "),
    };
    start.setting("falling", falling_setting(&wanted, subject))
}
