//! The method for a flaky test: where to draw, and when to stop.

use std::ops::Range;

use super::posterior::{ChangePosterior, Mass, Share};
use crate::engine::{FlakyFindings, Stop};
use crate::engines::noisy::bet::Terms;
use crate::engines::noisy::claims::Claims;
use crate::engines::noisy::method::{CountedDraw, DrawContext, DrawMethod, MethodEnding};
use crate::engines::noisy::skips::Skips;
use crate::numeric::entropy;
use crate::order::{Cell, partition_point};

/// A posterior is right on average over its prior, not at each pair of rates. A small change may
/// look like a large one elsewhere, so the search asks for more than the stated posterior.
///
/// It takes at least this many draws more than a bisection would, since a short run of luck can
/// look like a clean step.
const LEAST_EXTRA_DRAWS: f64 = 8.0;
/// Beyond this many extra draws the change is a small one, and the risk that the posterior may
/// leave shrinks in proportion, down to this share.
const EXTRA_DRAWS_OF_A_LARGE_CHANGE: f64 = 20.0;
const LEAST_RISK_SHARE: f64 = 0.28;
/// It does not shrink where the better rate is above this, since the prior expects that.
const STEADY_RATE: f64 = 0.993;
/// The share of the risk that is left in saying that nothing changed, which ends the hunt for a
/// fault that may be real.
const RISK_SHARE_OF_NO_CHANGE: f64 = 0.2;
/// A stretch of places with less of the posterior than this is tried at its ends alone.
const WORTH_A_SEARCH: f64 = 0.01;
/// Each draw that is running at a cell lowers the worth of one more by about this share.
const CROWDING: f64 = 0.25;

pub(in crate::engines::noisy) struct FlakyMethod {
    posterior: ChangePosterior,
    /// The places that hold the change, as far as the posterior says.
    claims: Claims,
    risk: f64,
    draws: u64,
    /// The least and the greatest index that has answered.
    answered: Option<(u64, u64)>,
    /// Whether, at the latest choice, a change could lie only among ends of the axis that skip.
    is_unchanged_within_reach: bool,
}

impl FlakyMethod {
    pub(in crate::engines::noisy) fn new(claims: Claims, terms: Terms) -> Self {
        let posterior = ChangePosterior::new(claims.shape()[claims.axis]);
        Self {
            posterior,
            claims,
            risk: terms.risk,
            draws: 0,
            answered: None,
            is_unchanged_within_reach: false,
        }
    }

    fn shares(&self) -> &[Share] {
        &self.posterior.shares
    }

    fn total(&self, kind: impl Fn(&Share) -> Mass) -> Mass {
        self.shares().iter().fold(Mass::default(), |total, share| total.plus(kind(share), 1.0))
    }

    /// The narrowest run of places that holds the change with enough of the posterior.
    fn interval(&self) -> Option<(u64, u64)> {
        let extra = self.draws as f64 - (self.claims.shape()[self.claims.axis] as f64).log2();
        let change = self.total(|share| share.declared);
        let share = match change.rates[1] > STEADY_RATE * change.weight {
            _ if extra < LEAST_EXTRA_DRAWS => return None,
            true => 1.0,
            false => (EXTRA_DRAWS_OF_A_LARGE_CHANGE / extra).clamp(LEAST_RISK_SHARE, 1.0),
        };
        let (shares, enough) = (self.shares(), 1.0 - share * self.risk);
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
        self.draws > 0 && self.total(|share| share.declared).weight > 0.5
    }

    /// The nearest index of `among` to `index` that skips do not bar.
    fn unbarred(&self, index: u64, among: Range<u64>, skips: &Skips) -> Option<u64> {
        let (axis, orientation) = (self.claims.axis, self.claims.drawn()[0].orientation());
        let among = orientation.mirror_range(axis, among);
        let cell = skips.detour(&self.claims.cell_on_line(0, index), |i| among.contains(&i))?;
        Some(orientation.mirror_index(axis, cell[axis]))
    }

    /// At each end of the axis that skips, the cells beyond the outermost answer, and the posterior
    /// of a change among them. Unless one of them answers, no draw can tell that from no change.
    fn skipped_ends(&self, skips: &Skips) -> Vec<(Range<u64>, f64)> {
        let Some((least, greatest)) = self.answered else { return Vec::new() };
        let len = self.claims.shape()[self.claims.axis];
        let mass = |places: Range<u64>| {
            let within = self.shares().iter().filter(|s| places.contains(&s.first));
            within.map(|s| s.declared.weight + s.reversed.weight).sum()
        };
        let ends = [(0, 0..least, 1..least + 1), (len - 1, greatest + 1..len, greatest + 1..len)];
        let skipped =
            ends.into_iter().filter(|&(end, ..)| self.unbarred(end, end..end + 1, skips).is_none());
        skipped.map(|(_, cells, places)| (cells, mass(places))).collect()
    }

    /// Whether a posterior is enough to say that nothing changed as declared.
    fn ends_the_hunt(&self, posterior: f64) -> bool {
        posterior >= 1.0 - RISK_SHARE_OF_NO_CHANGE * self.risk
    }

    /// Indexes with the information that a draw at each gives.
    fn telling(&self, skips: &Skips) -> Vec<(u64, f64)> {
        // The entropy of a draw is taken at each place's mean rates, so that only news of the
        // place counts, and not news of the rates.
        let changes = || self.shares().iter().flat_map(|share| [share.declared, share.reversed]);
        let all = || changes().chain([self.posterior.no_change]);
        let mut chance: f64 = all().map(|mass| mass.rates[0]).sum();
        let mut noise: f64 = all().map(|mass| mass.entropies()[0]).sum();
        let mut cells =
            Vec::from_iter(self.unbarred(0, 0..1, skips).map(|i| (i, entropy(chance) - noise)));
        for share in self.shares() {
            // How the chance and the noise change as a draw moves past this stretch's places.
            let step = |of: fn(Mass) -> [f64; 2]| {
                [share.declared, share.reversed].map(of).iter().map(|[a, b]| b - a).sum::<f64>()
            };
            let steps = [step(|mass| mass.rates), step(Mass::entropies)];
            let tells = |index: u64| {
                let passed = (index + 1 - share.first) as f64 / share.places();
                entropy(chance + passed * steps[0]) - noise - passed * steps[1]
            };
            let mut wanted = vec![share.first, share.last];
            if share.declared.weight + share.reversed.weight > WORTH_A_SEARCH {
                // Information is concave along a stretch.
                let rises = |index: u64| {
                    let passed = ((index + 1 - share.first) as f64 + 0.5) / share.places();
                    let chance = chance + passed * steps[0];
                    steps[0] * ((1.0 - chance) / chance).ln() > steps[1]
                };
                let best = partition_point(share.first..share.last, rises);
                wanted.push(best);
            }
            let found = wanted
                .into_iter()
                .filter_map(|i| self.unbarred(i, share.first..share.last + 1, skips));
            cells.extend(found.map(|index| (index, tells(index))));
            (chance, noise) = (chance + steps[0], noise + steps[1]);
        }
        cells
    }
}

impl DrawMethod for FlakyMethod {
    fn count(&mut self, draw: &CountedDraw) {
        let Some(reading) = draw.reading(0) else { return };
        let axis = self.claims.axis;
        let index = self.claims.drawn()[0].orientation().mirror_index(axis, draw.cell[axis]);
        self.draws += 1;
        let (least, greatest) = self.answered.unwrap_or((index, index));
        self.answered = Some((least.min(index), greatest.max(index)));
        self.posterior.learn(index, reading.passed);
        self.claims = self.claims.blank();
        if let Some((first, last)) = self.interval() {
            self.claims.claim_places(0, first, last);
        }
    }

    fn claims(&self) -> &Claims {
        &self.claims
    }

    fn ending(&self, within: u64) -> Option<MethodEnding> {
        if self.ends_the_hunt(self.posterior.no_change.weight) {
            Some(MethodEnding::Stopped(Stop::NoChange))
        } else if self.ends_the_hunt(self.total(|s| s.reversed).weight) {
            Some(MethodEnding::Stopped(Stop::ChangeReversed))
        } else {
            self.interval()
                .filter(|(first, last)| last - first <= within)
                .map(|_| MethodEnding::Complete)
        }
    }

    fn choose(&mut self, outlook: &DrawContext<'_>) -> Option<Cell> {
        let ends = self.skipped_ends(outlook.skips);
        let unseen: f64 = ends.iter().map(|(_, posterior)| posterior).sum();
        self.is_unchanged_within_reach =
            self.ends_the_hunt(self.posterior.no_change.weight + unseen);
        if self.is_unchanged_within_reach {
            let mut untried = ends.into_iter().filter_map(|(cells, _)| {
                self.unbarred(cells.start.midpoint(cells.end), cells, outlook.skips)
            });
            return untried.next().map(|index| self.claims.cell_on_line(0, index));
        }
        // Once only skipped cells are left between the places, no draw can tell them apart.
        if let Some((first, last)) = self.interval() {
            self.unbarred(first.midpoint(last), first..last, outlook.skips)?;
        }
        let worth = |(index, tells): (u64, f64)| {
            let cell = self.claims.cell_on_line(0, index);
            (tells / (1.0 + CROWDING * outlook.uncounted_at(&cell)), cell)
        };
        let cells = self.telling(outlook.skips).into_iter().map(worth);
        cells.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, cell)| cell)
    }

    fn why_no_choice(&self) -> Stop {
        if self.is_unchanged_within_reach { Stop::NoChange } else { Stop::Skipped }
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
        if self.claims.drawn()[0].orientation().is_mirrored(self.claims.axis) {
            rates.reverse();
        }
        Some(FlakyFindings {
            posterior: self.likeliest().1,
            rate_before: rates[0],
            rate_after: rates[1],
        })
    }
}
