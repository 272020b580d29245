//! The little linear algebra that a fit needs.
//!
//! These loops take most of a fit's time. They use `while` and indexes, because a library's generic
//! matrices, and even iterators, are many times slower in an embedder's unoptimised build.

/// The sum of products, over the length of `a`.
#[inline]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let (mut sum, mut i, len) = (0.0, 0, a.len());
    while i < len {
        sum += a[i] * b[i];
        i += 1;
    }
    sum
}

/// Adds `factor` times `source` to `target`.
#[inline]
pub(crate) fn add_scaled(target: &mut [f64], factor: f64, source: &[f64]) {
    let (mut i, len, source) = (0, target.len(), &source[..target.len()]);
    while i < len {
        target[i] += factor * source[i];
        i += 1;
    }
}

/// A symmetric matrix, as the columns of its lower triangle, end to end.
pub(crate) struct Symmetric {
    size: usize,
    lower: Vec<f64>,
}

impl Symmetric {
    /// `entry` gives the matrix at a row, and a column that is no greater.
    pub(crate) fn new(size: usize, entry: impl Fn(usize, usize) -> f64) -> Self {
        let mut lower = Vec::with_capacity(size * (size + 1) / 2);
        for column in 0..size {
            lower.extend((column..size).map(|row| entry(row, column)));
        }
        Self { size, lower }
    }

    pub(crate) fn diagonal(entries: &[f64]) -> Self {
        Self::new(entries.len(), |row, column| if row == column { entries[row] } else { 0.0 })
    }

    /// Adds `weight` times the outer product of `vector` with itself.
    pub(crate) fn add_outer(&mut self, weight: f64, vector: &[f64]) {
        let (mut rest, mut j) = (&mut self.lower[..], 0);
        while j < self.size {
            let (column, later) = rest.split_at_mut(self.size - j);
            add_scaled(column, weight * vector[j], &vector[j..]);
            (rest, j) = (later, j + 1);
        }
    }

    /// Unless the matrix is positive definite, what the factor gives is not finite.
    pub(crate) fn cholesky(self) -> Cholesky {
        let Self { size, mut lower } = self;
        let (mut start, mut log_determinant) = (0, 0.0);
        for len in (1..=size).rev() {
            let (earlier, rest) = lower.split_at_mut(start);
            let (column, mut end, mut other_len) = (&mut rest[..len], 0, size);
            while other_len > len {
                (end, other_len) = (end + other_len, other_len - 1);
                add_scaled(column, -earlier[end - len], &earlier[end - len..]);
            }
            log_determinant += column[0].ln();
            let inverse = column[0].sqrt().recip();
            column.iter_mut().for_each(|value| *value *= inverse);
            column[0] = inverse;
            start += len;
        }
        Cholesky { size, lower, log_determinant }
    }
}

/// The lower triangular L for which a symmetric matrix A is L · Lᵀ.
pub(crate) struct Cholesky {
    size: usize,
    /// Column by column. Each number on the diagonal is held as its inverse.
    lower: Vec<f64>,
    /// The logarithm of the determinant of A.
    pub(crate) log_determinant: f64,
}

impl Cholesky {
    /// The x for which L · x is `vector`. That makes values whose covariance is A independent.
    /// A shorter vector stands for one that starts with zeros, and so does its x.
    pub(crate) fn whiten(&self, mut vector: Vec<f64>) -> Vec<f64> {
        let mut rest = &mut vector[..];
        let mut at = self.lower.len() - rest.len() * (rest.len() + 1) / 2;
        while let [first, later @ ..] = rest {
            *first *= self.lower[at];
            add_scaled(later, -*first, &self.lower[at + 1..]);
            (at, rest) = (at + 1 + later.len(), later);
        }
        vector
    }

    /// The x for which A · x is `vector`.
    pub(crate) fn solve(&self, vector: Vec<f64>) -> Vec<f64> {
        let (mut x, mut at) = (self.whiten(vector), self.lower.len());
        for j in (0..self.size).rev() {
            at -= self.size - j;
            x[j] = (x[j] - dot(&x[j + 1..], &self.lower[at + 1..])) * self.lower[at];
        }
        x
    }

    /// vᵀ · A⁻¹ · v. A shorter v stands for one that starts with zeros.
    pub(crate) fn inverse_form(&self, vector: Vec<f64>) -> f64 {
        let whitened = self.whiten(vector);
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
            let factors = matrix.cholesky();
            let mut padded = right.clone();
            padded[0] = 0.0;
            assert_eq!(factors.whiten(padded)[1..], factors.whiten(right[1..].to_vec()));
            assert!((factors.inverse_form(right.clone()) - dot(&right, &expected)).abs() < 1e-9);
            assert!(factors.solve(right).iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-9));
        }
    }

    #[test]
    fn a_matrix_that_is_not_positive_definite_solves_nothing() {
        for entry in [0.0, -1.0, f64::NAN] {
            let factor = Symmetric::diagonal(&[1.0, entry]).cholesky();
            assert!(!factor.log_determinant.is_finite());
            assert!(!factor.solve(vec![1.0; 2])[1].is_finite());
        }
    }
}
