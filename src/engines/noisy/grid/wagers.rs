//! The wagers about one limit, and the claims that they prove.
//!
//! A *wager* is all the bets on one verdict at one cell. Its wealth starts at 1. The product of
//! the wealths of the false wagers is unlikely ever to reach one over the risk. Which wagers are
//! false is not known, so a claim must reach that figure however the open ones turn out: it counts
//! the wagers that would be false with it, and the losses of all the others.

use std::collections::BTreeMap;

use crate::engines::noisy::bet::{Bet, Terms};
use crate::engines::noisy::claims::LimitClaims;
use crate::order::Cell;

/// A cell is not bet on while the chance that the model has its verdict wrong is above this.
pub(super) const MOST_DOUBT: f64 = 0.15;
/// A loss burdens every later claim, so a wager keeps part of its wealth back. The later claims
/// are taken to be as many as the earlier ones, and this many more.
const CLAIMS_TO_COME: f64 = 6.0;
/// Wagers are given up this many times as often as they are false, since some are too slow.
const GIVEN_UP_PER_FALSE: f64 = 4.0;
/// The chance that a wager is false although the model had no doubt.
const LEAST_DOUBT: f64 = 0.005;

#[derive(Clone, Copy, Debug)]
struct Wager {
    /// The part of its wealth that is bet, and the part that is kept back.
    stake: f64,
    reserve: f64,
}

impl Wager {
    fn log_wealth(self) -> f64 {
        (self.stake + self.reserve).ln()
    }
}

/// A wager that has lost, and so burdens every other claim.
pub(super) struct Loss<'a> {
    pub(super) cell: &'a Cell,
    pub(super) passes: bool,
    /// The share by which it lengthens other proofs.
    pub(super) share: f64,
    /// The logarithm of the factor by which its stake must grow to make up for it.
    pub(super) need: f64,
}

pub(super) struct Wagers {
    terms: Terms,
    /// By cell and verdict, those at cells that have no claim yet.
    open: BTreeMap<(Cell, bool), Wager>,
    /// The logarithm of the wealth of those that a claim has shown to be false.
    refuted: f64,
    claims: u64,
}

impl Wagers {
    pub(super) fn new(terms: Terms) -> Self {
        Self { terms, open: BTreeMap::new(), refuted: 0.0, claims: 0 }
    }

    /// The wager that the next bet at a cell would be part of, if one would be made.
    fn wager(&self, cell: &[u64], passes: bool, doubt: f64) -> Option<Wager> {
        let open = self.open.get(&(cell.to_vec(), passes)).copied();
        if doubt > MOST_DOUBT {
            return open;
        }
        let odds =
            (self.claims as f64 + CLAIMS_TO_COME) * (doubt + LEAST_DOUBT) * GIVEN_UP_PER_FALSE;
        let Wager { stake, reserve } = open.unwrap_or(Wager { stake: 0.0, reserve: 1.0 });
        let kept = reserve.min(odds / (1.0 + odds));
        Some(Wager { stake: stake + (reserve - kept), reserve: kept })
    }

    /// Pays a bet at a cell that has no claim. `doubt` is the chance that its verdict is wrong.
    pub(super) fn settle(&mut self, cell: &[u64], bet: Bet, doubt: f64, passed: Option<bool>) {
        if let Some(mut wager) = self.wager(cell, bet.passes, doubt) {
            wager.stake *= bet.pays(passed).exp();
            self.open.insert((cell.to_vec(), bet.passes), wager);
        }
    }

    /// The least that the logarithm of the false wagers' wealth can be, if this claim is false.
    fn evidence(&self, part: &LimitClaims, cell: &[u64], passes: bool) -> f64 {
        let term = |((other, verdict), wager): (&(Cell, bool), &Wager)| {
            match (part.orientation().implies(other, cell, passes), *verdict == passes) {
                // Were the claim false, so would be the same verdict at `other`.
                (true, true) => wager.log_wealth(),
                (true, false) => 0.0,
                _ if wager.stake + wager.reserve >= 1.0 => 0.0,
                (false, _) => self.charge(wager.log_wealth()),
            }
        };
        self.charge(self.refuted) + self.open.iter().map(term).sum::<f64>()
    }

    fn charge(&self, loss: f64) -> f64 {
        #[cfg(test)]
        if self.terms.flaw == Some(crate::engines::noisy::bet::Flaw::LossesForgotten) {
            return 0.0;
        }
        loss
    }

    /// Whether the wagers prove this verdict.
    pub(super) fn prove(&self, part: &LimitClaims, cell: &[u64], passes: bool) -> bool {
        self.evidence(part, cell, passes) >= self.terms.proof()
    }

    /// Closes the wagers that a new claim decides, and gives a claim that this proves in turn.
    pub(super) fn close(&mut self, part: &LimitClaims) -> Option<(Cell, bool)> {
        self.claims += 1;
        self.open.retain(|(cell, passes), wager| {
            let verdict = part.verdict(cell);
            self.refuted += if verdict == Some(!passes) { wager.log_wealth() } else { 0.0 };
            verdict.is_none()
        });
        let winning = self.open.iter().filter(|(_, wager)| wager.log_wealth() > 1.0);
        winning.map(|(key, _)| key).find(|(cell, passes)| self.prove(part, cell, *passes)).cloned()
    }

    /// The wagers that stand at a loss.
    pub(super) fn losses(&self) -> impl Iterator<Item = Loss<'_>> {
        let losing = self.open.iter().filter(|(_, wager)| wager.stake + wager.reserve < 1.0);
        losing.map(|((cell, passes), wager)| Loss {
            cell,
            passes: *passes,
            share: -wager.log_wealth() / self.terms.proof(),
            need: ((1.0 - wager.reserve) / wager.stake).ln(),
        })
    }

    /// The logarithm of the factor by which the stake at a cell must grow to prove a verdict. There
    /// is none if the cell would not be bet on.
    pub(super) fn need(
        &self,
        part: &LimitClaims,
        cell: &[u64],
        passes: bool,
        doubt: f64,
    ) -> Option<f64> {
        let wager = self.wager(cell, passes, doubt)?;
        let goal = self.terms.proof() - self.evidence(part, cell, passes) + wager.log_wealth();
        let reserve = (wager.reserve * (-goal).exp()).min(1.0);
        Some((goal + (-reserve).ln_1p() - wager.stake.ln()).max(0.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engines::noisy::bet::Flaw;
    use crate::engines::noisy::claims::Claims;
    use crate::engines::noisy::tests::guarantee::{RISK, too_many};
    use crate::engines::noisy::tests::world::World;

    /// The runs, of 500, in which a reckless model proves a pass where every cell just fails. It
    /// bets boldly on one cell after another, and moves on at each loss.
    fn wrong_runs(flaw: Option<Flaw>) -> u32 {
        let claims = Claims::new(&World::verdicts(&[30, 30], |_| 0.5).question);
        let (terms, mut rng) = (Terms { rate: 0.5, risk: RISK, flaw }, fastrand::Rng::with_seed(0));
        let mut is_wrong = || {
            let (mut wagers, mut at) = (Wagers::new(terms), 0);
            while at < 30 {
                let (cell, passed) = ([at, 29 - at], rng.bool());
                wagers.settle(&cell, terms.bet(0.8), 0.0, Some(passed));
                if wagers.prove(&claims.drawn()[0], &cell, true) {
                    return true;
                }
                at += u64::from(!passed);
            }
            false
        };
        (0..500).filter(|_| is_wrong()).count() as u32
    }

    #[test]
    fn many_wagers_hold_only_since_each_claim_bears_the_losses_of_the_others() {
        let wrong = wrong_runs(None);
        assert!(wrong > 50 && !too_many(wrong, 500), "{wrong}");
        assert!(too_many(wrong_runs(Some(Flaw::LossesForgotten)), 500));
    }
}
