//! The worst cases of peel and of nested bisection, for any shape.

use num_bigint::{BigInt, BigUint};

use super::layer::ridge_axes;
use super::walk::bisections;
use crate::count::product;

/// The most probes that a bisection of every line along the longest axis takes.
pub(crate) fn nested_bound(shape: &[u64]) -> BigUint {
    let mut sides = shape.to_vec();
    sides.sort_unstable();
    let longest = sides.pop().unwrap_or(1);
    product(sides) * bisections(longest)
}

/// The most probes that a bisection along each axis in turn takes.
pub(crate) fn coordinate_bisections(shape: &[u64]) -> u64 {
    shape.iter().map(|&n| bisections(n)).sum()
}

/// The most probes that peel takes. For a cube, this is the recursion for τ(n, d) in the paper's
/// Section 3, with its base cases τ(1, d) = 1 and τ(2, d) ≤ 2^d.
pub(crate) fn peel_bound(shape: &[u64]) -> BigUint {
    let sides: Vec<u64> = shape.iter().copied().filter(|&n| n != 1).collect();
    let shortest = sides.iter().copied().min().unwrap_or(1);
    match sides[..] {
        _ if shortest == 0 => BigUint::ZERO,
        [] => 1u8.into(),
        [n] => bisections(n).into(),
        [m, n] => BigUint::from(m) + n - 1u8,
        _ if shortest == 2 => surface_bound(&sides),
        _ => {
            let layers = (shortest - 1) / 2;
            surfaces_total(&sides, layers) + peel_bound(&shrunk(&sides, layers))
        }
    }
}

fn shrunk(sides: &[u64], layers: u64) -> Vec<u64> {
    sides.iter().map(|n| n - 2 * layers).collect()
}

/// The most probes that the surface of a box of three or more axes takes.
pub(super) fn surface_bound(sides: &[u64]) -> BigUint {
    let walks = surface_walks(sides);
    if sides.contains(&2) { walks.min(product(sides.iter().copied())) } else { walks }
}

/// What all the walks of a surface could take together, were no cell in two of them.
pub(super) fn surface_walks(sides: &[u64]) -> BigUint {
    let lines = if sides.len() == 3 { sides.iter().map(|&n| 2 * bisections(n)).sum() } else { 0 };
    staircases(sides) + lines
}

/// The staircases of one surface. Each cell of a ridge either passes or fails, and so adds a row
/// to exactly one of the two faces that meet there: all faces together cost the ridges' cells.
///
/// In Section 3, `partition` is Step 1's n^(d−4)·(2n − 1) for each M_k. The rest is Step 2's sum of
/// N(Q_k) = |L_(k+2)| + |L*_(k+1)| and N(Q*_k) = |S_(k+1)| + |S*_(k+2)|, which is 2d·n^(d−2).
fn staircases(sides: &[u64]) -> BigUint {
    let ridge_pair = |k: usize| {
        let free: Vec<u64> = ridge_axes(sides, k).into_iter().map(|j| sides[j]).collect();
        let partition = match &free[..] {
            [m, n, fixed @ ..] => product(fixed.iter().copied()) * (BigUint::from(*m) + *n - 1u8),
            _ => BigUint::ZERO,
        };
        (partition + product(free)) * 2u8
    };
    (0..sides.len()).map(ridge_pair).sum()
}

/// The sum of `surface_walks` over the outermost `layers`, which may be too many to add one by one.
fn surfaces_total(sides: &[u64], layers: u64) -> BigUint {
    // The staircases are a polynomial in the layer's number, so forward differences sum them.
    let terms = layers.min(sides.len() as u64);
    let mut differences: Vec<BigInt> =
        (0..terms).map(|t| staircases(&shrunk(sides, t)).into()).collect();
    let (mut total, mut binomial) = (BigInt::ZERO, BigInt::from(1));
    for j in 0..terms {
        binomial = binomial * (layers - j) / (j + 1);
        total += &differences[0] * &binomial;
        differences = differences.windows(2).map(|pair| &pair[1] - &pair[0]).collect();
    }
    if sides.len() == 3 {
        // A bisection takes one probe for each power of two up to its length.
        for n in sides {
            let spares = (0..u64::BITS).filter_map(|bit| n.checked_sub(1 << bit));
            spares.for_each(|spare| total += 2 * u128::from(layers.min(spare / 2 + 1)));
        }
    }
    total.into_parts().1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_closed_form_is_the_sum_over_layers() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let sides: Vec<u64> = (0..rng.usize(3..7)).map(|_| rng.u64(3..70)).collect();
            let layers = (sides.iter().min().unwrap() - 1) / 2;
            let sum: BigUint = (0..layers).map(|t| surface_walks(&shrunk(&sides, t))).sum();
            assert_eq!(surfaces_total(&sides, layers), sum, "{sides:?}");
        }
    }
}
