//! The Cholesky factor of a small covariance matrix.

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// A lower triangle `L`, column by column from the diagonal down, such that `L·Lᵀ` is the matrix.
pub(super) struct Triangle {
    size: usize,
    /// The first number of each column is held as its inverse.
    columns: Vec<f64>,
    /// The logarithm of the matrix's determinant. It is NaN if the matrix is no covariance.
    pub(super) log_determinant: f64,
}

impl Triangle {
    /// `entry` gives the matrix at a row, and a column that is no greater.
    pub(super) fn factor(size: usize, entry: impl Fn(usize, usize) -> f64) -> Self {
        let mut columns = Vec::with_capacity(size * (size + 1) / 2);
        let mut log_determinant = 0.0;
        for j in 0..size {
            let start = columns.len();
            columns.extend((j..size).map(|i| entry(i, j)));
            let (mut earlier, column) = columns.split_at_mut(start);
            for len in (size - j + 1..=size).rev() {
                let (other, rest) = earlier.split_at_mut(len);
                let tail = &other[len - column.len()..];
                subtract(column, tail, tail[0]);
                earlier = rest;
            }
            log_determinant += column[0].ln();
            let inverse = column[0].sqrt().recip();
            column.iter_mut().for_each(|value| *value *= inverse);
            column[0] = inverse;
        }
        Self { size, columns, log_determinant }
    }

    /// Solves `L·x = values`, which makes values with this covariance independent.
    pub(super) fn whiten(&self, mut values: Vec<f64>) -> Vec<f64> {
        let mut columns = &self.columns[..];
        for j in 0..self.size {
            let (column, rest) = columns.split_at(self.size - j);
            values[j] *= column[0];
            let solved = values[j];
            subtract(&mut values[j + 1..], &column[1..], solved);
            columns = rest;
        }
        values
    }
}

#[inline]
fn subtract(from: &mut [f64], values: &[f64], times: f64) {
    from.iter_mut().zip(values).for_each(|(from, value)| *from -= times * value);
}
