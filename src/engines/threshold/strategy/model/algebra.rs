//! The little linear algebra that a fit needs.
//!
//! These loops take most of a fit's time. They use `while` and indexes, because a library's generic
//! matrices, and even iterators, are many times slower in an embedder's unoptimised build.

/// The sum of products, over the length of `a`.
pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let (mut sum, mut i, len) = (0.0, 0, a.len());
    while i < len {
        sum += a[i] * b[i];
        i += 1;
    }
    sum
}

/// Adds `factor` times `source` to `target`.
pub(super) fn add_scaled(target: &mut [f64], factor: f64, source: &[f64]) {
    let (mut i, len) = (0, target.len());
    while i < len {
        target[i] += factor * source[i];
        i += 1;
    }
}

/// A symmetric matrix, as the rows of its lower triangle, end to end.
pub(super) struct Symmetric {
    size: usize,
    lower: Vec<f64>,
}

impl Symmetric {
    pub(super) fn diagonal(entries: &[f64]) -> Self {
        let size = entries.len();
        let mut lower = vec![0.0; size * (size + 1) / 2];
        for (row, entry) in entries.iter().enumerate() {
            lower[row * (row + 3) / 2] = *entry;
        }
        Self { size, lower }
    }

    /// Adds `weight` times the outer product of `vector` with itself.
    pub(super) fn add_outer(&mut self, weight: f64, vector: &[f64]) {
        let (lower, mut at, mut row) = (&mut self.lower[..], 0, 0);
        while row < self.size {
            let (factor, mut column) = (weight * vector[row], 0);
            while column <= row {
                lower[at + column] += factor * vector[column];
                column += 1;
            }
            row += 1;
            at += row;
        }
    }

    /// `None` unless the matrix is positive definite.
    pub(super) fn cholesky(mut self) -> Option<Cholesky> {
        let mut start = 0;
        for row in 0..self.size {
            let (done, rest) = self.lower.split_at_mut(start);
            let (left, diagonal) = rest.split_at_mut(row);
            substitute_forward(done, left);
            let square = diagonal[0] - dot(left, left);
            if square.is_nan() || square <= 0.0 {
                return None;
            }
            diagonal[0] = square.sqrt();
            start += row + 1;
        }
        Some(Cholesky { lower: self.lower })
    }
}

/// Replaces `vector` by the x for which `lower` · x is `vector`.
fn substitute_forward(lower: &[f64], vector: &mut [f64]) {
    let (mut at, mut row, size) = (0, 0, vector.len());
    while row < size {
        let (mut rest, mut column) = (vector[row], 0);
        while column < row {
            rest -= lower[at + column] * vector[column];
            column += 1;
        }
        vector[row] = rest / lower[at + row];
        row += 1;
        at += row;
    }
}

/// The lower triangular L for which a symmetric matrix A is L · Lᵀ.
pub(super) struct Cholesky {
    lower: Vec<f64>,
}

impl Cholesky {
    /// The x for which A · x is `vector`.
    pub(super) fn solve(&self, mut vector: Vec<f64>) -> Vec<f64> {
        substitute_forward(&self.lower, &mut vector);
        for row in (0..vector.len()).rev() {
            let entries = &self.lower[row * (row + 1) / 2..];
            let (earlier, rest) = vector.split_at_mut(row);
            rest[0] /= entries[row];
            add_scaled(earlier, -rest[0], entries);
        }
        vector
    }

    /// vᵀ · A⁻¹ · v.
    pub(super) fn inverse_form(&self, vector: &[f64]) -> f64 {
        let mut whitened = vector.to_vec();
        substitute_forward(&self.lower, &mut whitened);
        dot(&whitened, &whitened)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_solution_meets_its_equations() {
        let mut rng = fastrand::Rng::with_seed(1);
        for size in 1..12 {
            let mut draw = || (0..size).map(|_| rng.f64() - 0.5).collect::<Vec<_>>();
            let (rows, expected): (Vec<_>, _) = ((0..2 * size).map(|_| draw()).collect(), draw());
            let (mut matrix, mut right) = (Symmetric::diagonal(&vec![1.0; size]), expected.clone());
            for row in &rows {
                matrix.add_outer(3.0, row);
                add_scaled(&mut right, 3.0 * dot(row, &expected), row);
            }
            let factors = matrix.cholesky().unwrap();
            assert!((factors.inverse_form(&right) - dot(&right, &expected)).abs() < 1e-9);
            assert!(factors.solve(right).iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-9));
        }
    }

    #[test]
    fn a_matrix_that_is_not_positive_definite_has_no_factors() {
        for entry in [0.0, -1.0, f64::NAN] {
            assert!(Symmetric::diagonal(&[1.0, entry]).cholesky().is_none());
        }
    }
}
