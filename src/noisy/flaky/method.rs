//! The method for a flaky test: where to draw, and when to stop.

use super::posterior::{Mass, Posterior, Share};
use crate::engine::{FlakyFindings, Stop};
use crate::knowledge::{Cell, partition_point};
use crate::noisy::bet::{Terms, entropy};
use crate::noisy::claims::Claims;
use crate::noisy::method::{Draw, Ending, Method, Outlook};

/// The posterior must leave only this share of the risk. A posterior is right on average over the
/// prior, and this margin makes it right often enough at each pair of rates.
const RISK_SHARE: f64 = 0.6;
/// It must leave only this share to say that nothing changed, which ends the hunt for a real fault.
const RISK_SHARE_OF_NO_CHANGE: f64 = 0.2;
/// A stretch of places with less of the posterior than this is tried at its ends alone.
const WORTH_A_SEARCH: f64 = 0.01;
/// Each draw that is running at a cell lowers the worth of one more by about this share.
const CROWDING: f64 = 0.25;

pub(in crate::noisy) struct Flaky {
    posterior: Posterior,
    /// The places that hold the change, as far as the posterior says.
    claims: Claims,
    risk: f64,
    has_draws: bool,
}

impl Flaky {
    pub(in crate::noisy) fn new(claims: Claims, terms: Terms) -> Self {
        let posterior = Posterior::new(claims.shape()[claims.axis]);
        Self { posterior, claims, risk: terms.risk, has_draws: false }
    }

    fn shares(&self) -> &[Share] {
        &self.posterior.shares
    }

    fn total(&self, kind: impl Fn(&Share) -> Mass) -> Mass {
        self.shares().iter().fold(Mass::default(), |total, share| total.plus(kind(share), 1.0))
    }

    /// The narrowest run of places that holds the change with enough of the posterior.
    fn interval(&self) -> Option<(u64, u64)> {
        let (shares, enough) = (self.shares(), 1.0 - RISK_SHARE * self.risk);
        let (mut start, mut held, mut best) = (0, 0.0, None::<(u64, u64)>);
        for (end, share) in shares.iter().enumerate() {
            held += share.declared.weight;
            while start < end && held - shares[start].declared.weight >= enough {
                held -= shares[start].declared.weight;
                start += 1;
            }
            let (first, last) = (shares[start].first, share.last);
            if held >= enough && best.is_none_or(|(a, b)| last - first < b - a) {
                best = Some((first, last));
            }
        }
        best
    }

    /// The likeliest place, and its posterior. Of equals, it is the one in the middle.
    fn likeliest(&self) -> (u64, f64) {
        let each = self
            .shares()
            .iter()
            .map(|s| (s.first.midpoint(s.last), s.declared.weight / s.places()));
        each.max_by(|a, b| a.1.total_cmp(&b.1)).expect("there is a place")
    }

    /// Whether a change as declared is likelier than not.
    fn sees_change(&self) -> bool {
        self.has_draws && self.total(|share| share.declared).weight > 0.5
    }

    /// Cells with the information that a draw at each gives, the most telling first.
    fn telling(&self) -> Vec<(u64, f64)> {
        // For one place, the entropy of a draw before the change and after it, times its weight.
        // It is taken at the mean rate, so that only news of the place counts, not of the rates.
        let news = |mass: Mass| {
            let at_mean = mass.rates.map(|rate| mass.weight * entropy(rate / mass.weight));
            Mass { entropies: if mass.weight > 0.0 { at_mean } else { [0.0; 2] }, ..mass }
        };
        let masses: Vec<Mass> =
            self.shares().iter().map(|s| news(s.declared).plus(news(s.reversed), 1.0)).collect();
        let all =
            masses.iter().fold(news(self.posterior.no_change), |all, &mass| all.plus(mass, 1.0));
        let (mut chance, mut noise) = (all.rates[0], all.entropies[0]);
        let mut cells = vec![(0, entropy(chance) - noise)];
        for (share, mass) in self.shares().iter().zip(masses) {
            let steps = [mass.rates, mass.entropies].map(|[before, after]| after - before);
            let tells = |index: u64| {
                let passed = (index + 1 - share.first) as f64 / share.places();
                entropy(chance + passed * steps[0]) - noise - passed * steps[1]
            };
            if mass.weight > WORTH_A_SEARCH {
                // Information is concave along a stretch.
                let rises = |index: u64| {
                    let passed = ((index + 1 - share.first) as f64 + 0.5) / share.places();
                    let chance = chance + passed * steps[0];
                    steps[0] * ((1.0 - chance) / chance).ln() > steps[1]
                };
                let best = partition_point(share.first..share.last, rises);
                cells.push((best, tells(best)));
            }
            cells.push((share.last, tells(share.last)));
            (chance, noise) = (chance + steps[0], noise + steps[1]);
        }
        cells.sort_by(|a, b| b.1.total_cmp(&a.1));
        cells
    }
}

impl Method for Flaky {
    fn count(&mut self, draw: &Draw) {
        let Some(reading) = draw.reading(0) else { return };
        let axis = self.claims.axis;
        let index = self.claims.drawn()[0].frame.turn_index(axis, draw.cell[axis]);
        self.has_draws = true;
        self.posterior.learn(index, reading.passed);
        self.claims = self.claims.blank();
        if let Some((first, last)) = self.interval() {
            self.claims.claim_places(0, first, last);
        }
    }

    fn claims(&self) -> &Claims {
        &self.claims
    }

    fn ending(&self, within: u64) -> Option<Ending> {
        if self.posterior.no_change.weight >= 1.0 - RISK_SHARE_OF_NO_CHANGE * self.risk {
            Some(Ending::Stopped(Stop::NoChange))
        } else if self.total(|s| s.reversed).weight >= 1.0 - RISK_SHARE_OF_NO_CHANGE * self.risk {
            Some(Ending::Stopped(Stop::ChangeReversed))
        } else {
            self.interval().filter(|(first, last)| last - first <= within).map(|_| Ending::Complete)
        }
    }

    fn choose(&mut self, outlook: &Outlook<'_>) -> Option<Cell> {
        let (axis, interval) = (self.claims.axis, self.interval());
        let frame = &self.claims.drawn()[0].frame;
        let is_barred = |index: u64| outlook.skips.bars(&self.claims.cell_on_line(0, index));
        // Once only skipped cells are left between the places, no draw can tell them apart.
        if interval.is_some_and(|(first, last)| {
            let inside = frame.turn_range(axis, first..last);
            let middle = self.claims.cell_on_line(0, first.midpoint(last));
            is_barred(first) && outlook.skips.detour(&middle, |i| inside.contains(&i)).is_none()
        }) {
            return None;
        }
        let len = self.claims.shape()[axis];
        let telling = self.telling();
        let worth = |&(index, tells): &(u64, f64)| {
            let cell = self.claims.cell_on_line(0, index);
            (tells / (1.0 + CROWDING * outlook.uncounted_at(&cell)), cell)
        };
        let cells = telling.iter().map(worth);
        // A skipped cell's neighbour tells about as much, unless it has been weighed itself.
        let is_weighed =
            |cell: &Cell| telling.iter().any(|t| t.0 == frame.turn_index(axis, cell[axis]));
        let cells = cells.filter_map(|(worth, cell)| {
            let other = outlook.skips.detour(&cell, |index| index < len)?;
            (other == cell || !is_weighed(&other)).then_some((worth, other))
        });
        cells.rev().max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, cell)| cell)
    }

    fn estimate(&self) -> Claims {
        let mut estimate = self.claims.blank();
        if self.sees_change() {
            estimate.claim_places(0, self.likeliest().0, self.likeliest().0);
        }
        estimate
    }

    fn likely_left(&self) -> Option<f64> {
        None
    }

    fn flaky(&self) -> Option<FlakyFindings> {
        let all = self.total(|share| share.declared.plus(share.reversed, 1.0));
        let mut rates = all.plus(self.posterior.no_change, 1.0).rates;
        if !self.claims.drawn()[0].frame.rises(self.claims.axis) {
            rates.reverse();
        }
        Some(FlakyFindings {
            posterior: self.likeliest().1,
            rate_before: rates[0],
            rate_after: rates[1],
        })
    }
}
