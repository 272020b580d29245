//! Bets on one draw, and what they pay.

use crate::engine::{Noise, Question};

/// A bet keeps this share of the way to certainty in hand, so that no one draw ruins it.
const LEAST_PAYOFF: f64 = 0.02;

/// What the bets about one limit are measured against.
#[derive(Clone, Copy, Debug)]
pub(super) struct Terms {
    /// A cell passes if its chance of a passing draw is at least this.
    pub(super) rate: f64,
    /// This limit's share of the chance of being wrong.
    pub(super) risk: f64,
    /// A deliberate error, which shows that the tests can notice one.
    #[cfg(test)]
    pub(super) flaw: Option<Flaw>,
}

#[cfg(test)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Flaw {
    LossesForgotten,
    CountedOnArrival,
    LostDrawsIgnored,
}

impl Terms {
    pub(super) fn new(question: &Question, noise: Noise) -> Self {
        let limits = question.limits.iter().filter(|l| question.subject_of(l).needs_probe());
        let shares = limits.count() * noise.groups.max(1);
        Self {
            rate: noise.rate,
            risk: (1.0 - noise.confidence) / shares as f64,
            #[cfg(test)]
            flaw: None,
        }
    }

    /// The logarithm of the wealth that proves a claim.
    pub(super) fn proof(self) -> f64 {
        -self.risk.ln()
    }

    /// The bet that suits a predicted chance of a pass.
    pub(super) fn bet(self, chance: f64) -> Bet {
        let rate = self.rate;
        // A prediction that is no number makes an even bet, which pays 1.
        let chance = if chance.is_nan() { rate } else { chance };
        let chance = chance.clamp(rate * LEAST_PAYOFF, 1.0 - (1.0 - rate) * LEAST_PAYOFF);
        Bet {
            passes: chance > rate,
            on_pass: (chance / rate).ln(),
            on_fail: ((1.0 - chance) / (1.0 - rate)).ln(),
        }
    }
}

/// A bet on a cell's verdict. If the verdict is wrong, it pays at most 1 on average.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bet {
    /// The verdict that is bet on.
    pub(super) passes: bool,
    /// The logarithms of what a passing and a failing draw pay.
    on_pass: f64,
    on_fail: f64,
}

impl Bet {
    /// The logarithm of what a draw pays. One that was started and never answered loses.
    pub(super) fn pays(self, passed: Option<bool>) -> f64 {
        if passed.unwrap_or(!self.passes) { self.on_pass } else { self.on_fail }
    }

    /// The mean of [`pays`](Self::pays), if a draw passes with this chance.
    pub(super) fn growth(self, chance: f64) -> f64 {
        chance * self.on_pass + (1.0 - chance) * self.on_fail
    }

    /// About how many draws win `need`, if a draw passes with this chance.
    pub(super) fn draws(self, need: f64, chance: f64) -> f64 {
        // The last draw overshoots, by half a win on average.
        let need = need.max(0.0) + self.pays(Some(self.passes)) / 2.0;
        let growth = self.growth(chance);
        if growth > 0.0 { (need / growth).max(1.0) } else { f64::INFINITY }
    }
}
