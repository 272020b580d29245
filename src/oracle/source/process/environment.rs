//! What a program is told through its environment.

use crate::Grid;

pub(super) const SLOT: &str = "MONOSEEK_SLOT";
pub(super) const SEED: &str = "MONOSEEK_SEED";
/// With the name of an axis after it, the variable that holds the cell's value there.
pub(crate) const AT: &str = "MONOSEEK_AT_";

/// The variable for an axis. A shell reads only letters, digits and `_` in a name, so `_` stands
/// for every other character.
pub(crate) fn variable(axis: &str) -> String {
    format!("{AT}{}", axis.replace(|c: char| !c.is_ascii_alphanumeric(), "_"))
}

/// The value of `cell` on each axis. A variable that two axes would share goes to the one that is
/// spelt so, or else to neither.
pub(super) fn values(grid: &Grid, cell: &[u64]) -> Vec<(String, String)> {
    let names: Vec<_> = grid.axes().iter().map(|axis| variable(axis.name())).collect();
    let mut values = Vec::new();
    for ((axis, &index), name) in grid.axes().iter().zip(cell).zip(&names) {
        let is_alone = names.iter().filter(|other| *other == name).count() == 1;
        let value = axis.text(index);
        if (is_alone || name[AT.len()..] == *axis.name()) && !value.contains('\0') {
            values.push((name.clone(), value));
        }
    }
    values
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Axis;

    #[test]
    fn no_axis_takes_the_variable_of_another() {
        let grid = Grid::new(["a_b", "a-b", "c.d", "e-f", "e.f"].map(|name| Axis::new(name, 9)));
        let values = values(&grid.unwrap(), &[0, 1, 2, 3, 4]);
        let shown: Vec<_> = values.iter().map(|(name, value)| format!("{name}={value}")).collect();
        assert_eq!(shown, ["MONOSEEK_AT_a_b=0", "MONOSEEK_AT_c_d=2"]);
    }
}
