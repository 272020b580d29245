//! The places of the crossing that the bets have not yet proven wrong.

use std::collections::VecDeque;

use crate::engines::noisy::bet::Bet;

/// Neighbouring places that every bet has treated alike.
#[derive(Clone, Copy, Debug)]
struct WealthStretch {
    first: u64,
    last: u64,
    /// The logarithm of the product of the bets that these places deny.
    wealth: f64,
}

pub(super) struct Places {
    /// Those that are left, in order. It is never empty.
    left: VecDeque<WealthStretch>,
    proof: f64,
    /// Whether even the last of them was proven wrong.
    pub(super) are_all_wrong: bool,
}

impl Places {
    pub(super) fn new(len: u64, proof: f64) -> Self {
        let left = [WealthStretch { first: 0, last: len, wealth: 0.0 }].into();
        Self { left, proof, are_all_wrong: false }
    }

    pub(super) fn first(&self) -> u64 {
        self.left[0].first
    }

    pub(super) fn last(&self) -> u64 {
        self.left[self.left.len() - 1].last
    }

    /// Pays a bet on the cell at `index` to the places by which its verdict is the opposite.
    pub(super) fn settle(&mut self, index: u64, bet: Bet, passed: Option<bool>) {
        if let Some(at) = self.left.iter().position(|s| s.first <= index && index < s.last) {
            self.left.insert(at + 1, WealthStretch { first: index + 1, ..self.left[at] });
            self.left[at].last = index;
        }
        for stretch in self.left.iter_mut().filter(|s| (s.first > index) == bet.passes) {
            stretch.wealth += bet.pays(passed);
        }
        let is_left = |stretch: &WealthStretch| stretch.wealth < self.proof;
        if self.left.iter().any(is_left) {
            self.left.retain(is_left);
        } else {
            self.are_all_wrong = true;
        }
    }

    /// What bets at `index` must still win to prove this verdict there.
    pub(super) fn need(&self, index: u64, passes: bool) -> f64 {
        let denies = |s: &&WealthStretch| if passes { s.last > index } else { s.first <= index };
        self.left.iter().filter(denies).map(|s| self.proof - s.wealth).fold(0.0, f64::max)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engines::noisy::bet::Terms;
    use crate::engines::noisy::tests::guarantee::{RISK, too_many};

    #[test]
    fn reckless_bets_on_both_sides_drop_the_true_place_no_more_often_than_the_risk() {
        let terms = Terms { rate: 0.8, risk: RISK, flaw: None };
        let mut rng = fastrand::Rng::with_seed(0);
        // Every cell's chance is at the rate, which suits any place. Say that 10 is the true one.
        let mut is_wrong = || {
            let mut places = Places::new(20, terms.proof());
            (0..300).any(|_| {
                let index = rng.u64(..20);
                let bet = terms.bet(if index < 10 { 0.9 } else { 0.7 });
                places.settle(index, bet, Some(rng.f64() < 0.8));
                places.are_all_wrong || places.left.iter().all(|s| s.last < 10 || s.first > 10)
            })
        };
        let wrong = (0..1000).filter(|_| is_wrong()).count() as u32;
        assert!(wrong > 200 && !too_many(wrong, 1000), "{wrong}");
    }
}
