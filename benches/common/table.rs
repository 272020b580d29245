//! Printing Markdown tables.

use monoseek::Grid;

/// Prints the head of a Markdown table.
pub fn heading(columns: &[&str]) {
    println!("| {} |\n|{}", columns.join(" | "), " --- |".repeat(columns.len()));
}

/// A shape as `8 × 16 × 6`.
pub fn sides(grid: &Grid) -> String {
    grid.shape().iter().map(u64::to_string).collect::<Vec<_>>().join(" × ")
}
