//! Round numbers to label a scale with.

use crate::Value;

/// A label, and where it stands, as a share of its scale.
pub(super) type Tick = (f64, String);

/// A float read from digits, which prints as those digits where a product would not.
fn decimal(digits: i64, exponent: i32) -> f64 {
    format!("{digits}e{exponent}").parse().expect("it is written as a float")
}

/// Up to about `most` round numbers from `low` to `high`, at even steps.
pub(super) fn even(low: f64, high: f64, most: usize) -> Vec<f64> {
    let least_step = high / most as f64 - low / most as f64;
    if !least_step.is_normal() {
        return vec![low];
    }
    let exponent = least_step.log10().floor() as i32;
    let digit = [1, 2, 5].into_iter().find(|&d| decimal(d, exponent) >= least_step).unwrap_or(10);
    let first = (low / decimal(digit, exponent)).floor() as i64;
    let steps = (0..=most as i64 + 1).map(|k| first.saturating_add(k).saturating_mul(digit));
    steps.map(|digits| decimal(digits, exponent)).filter(|x| (low..=high).contains(x)).collect()
}

/// Up to about `most` round numbers from `low` to `high`, both positive, for a log scale.
pub(super) fn decades(low: f64, high: f64, most: usize) -> Vec<f64> {
    let exponents = low.log10().floor() as i32..=high.log10().ceil() as i32;
    let with = |digits: &[i64]| -> Vec<f64> {
        let all = exponents.clone().flat_map(|e| digits.iter().map(move |&d| decimal(d, e)));
        all.filter(|x| (low..=high).contains(x)).collect()
    };
    match with(&[1, 2, 5]) {
        fine if fine.len() < 3 => even(low, high, most),
        fine if fine.len() <= most => fine,
        _ => {
            let powers = with(&[1]);
            powers.iter().copied().step_by(powers.len().div_ceil(most).max(1)).collect()
        }
    }
}

/// A number in its shortest usual form.
pub(super) fn number(x: f64) -> String {
    let (plain, scientific) = (Value::Float(x).to_string(), format!("{x:e}"));
    if plain.len() > scientific.len() + 4 { scientific } else { plain }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_in_range() {
        assert_eq!(even(0.07, 0.42, 4), [0.1, 0.2, 0.3, 0.4]);
        assert_eq!(even(-f64::MAX, f64::MAX, 4), [-1e308, 0.0, 1e308]);
        assert_eq!(even(3.0, 3.0, 4), [3.0]);
        assert_eq!(decades(1.5, 60.0, 8), [2.0, 5.0, 10.0, 20.0, 50.0]);
        assert_eq!(decades(1.0, 1e6, 4), [1.0, 1e2, 1e4, 1e6]);
    }
}
