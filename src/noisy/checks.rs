//! Drawing at cells whose verdict was only inferred, to notice a source that is not monotone.

use std::collections::BTreeMap;

use super::bet::Terms;
use super::claims::{Claims, Part};
use super::method::Ending;
use super::sample::Tally;
use super::skips::Skips;
use crate::knowledge::{Cell, moved};

/// A conflict needs this many times the odds that a claim needs, so that noise hardly ever passes
/// for one.
const CONFLICT_ODDS: f64 = 100.0;
/// A cell that is no check is looked into once the evidence against its verdict reaches this.
const SUSPICIOUS: f64 = 2.0;
/// A check is dropped after this many draws over the lesser of the rate and its complement.
const PATIENCE: f64 = 25.0;

pub(super) enum Check {
    Draw(Cell),
    Failed(Ending),
    Passed { verified: u64 },
}

pub(super) struct Checks<'a> {
    pub(super) claims: &'a Claims,
    /// Each drawn cell's tally for each limit.
    pub(super) tallies: &'a BTreeMap<Cell, Vec<Tally>>,
    pub(super) skips: &'a Skips,
    pub(super) terms: Terms,
    /// The axes whose ends may be drawn at.
    pub(super) axes: &'a [usize],
    /// The most cells to check for one limit.
    pub(super) most: u64,
}

impl Checks<'_> {
    /// The next thing to do. A check takes one draw if that agrees with the cell's verdict. If not,
    /// it goes on until its draws agree on the whole, or prove a conflict.
    pub(super) fn next(&self) -> Check {
        let rate = self.terms.rate;
        let (mut verified, mut next) = (0, None);
        for (limit, part) in self.claims.drawn().iter().enumerate() {
            let tally = |cell: &Cell| self.tallies.get(cell).map_or(Tally::default(), |t| t[limit]);
            let against = |cell: &Cell| {
                let tally = tally(cell);
                let passes = tally.passes() >= rate * tally.draws as f64;
                (tally.draws > 0 && part.verdict(cell) == Some(!passes))
                    .then(|| tally.evidence_against(rate))
            };
            let suspects = self.tallies.keys().filter(|c| against(c) >= Some(SUSPICIOUS)).cloned();
            let far_cells = self.far_cells(part).take(self.most.try_into().unwrap_or(usize::MAX));
            for cell in suspects.chain(far_cells) {
                let draws = tally(&cell).draws as f64;
                match against(&cell) {
                    Some(evidence) if evidence >= self.terms.proof() + CONFLICT_ODDS.ln() => {
                        return Check::Failed(conflict(limit, part, cell));
                    }
                    None if draws > 0.0 => verified += 1,
                    _ if self.skips.bars(&cell) || draws * rate.min(1.0 - rate) > PATIENCE => {}
                    _ => next = next.or(Some(cell)),
                }
            }
        }
        next.filter(|_| self.most > 0).map_or(Check::Passed { verified }, Check::Draw)
    }

    /// For each axis and verdict, the end of the longest line that one claim settles.
    fn far_cells(&self, part: &Part) -> impl Iterator<Item = Cell> {
        let sides = self.axes.iter().flat_map(|&k| [(k, true), (k, false)]);
        sides.filter_map(move |(k, passes)| {
            let end = if passes == part.frame.rises(k) { self.claims.shape()[k] - 1 } else { 0 };
            let cell =
                part.edge(passes).max_by_key(|cell| (cell[k].abs_diff(end), cell.clone()))?;
            (cell[k] != end).then(|| moved(&cell, k, end))
        })
    }
}

/// The conflict between the draws at `cell` and the claim that implies the opposite.
fn conflict(limit: usize, part: &Part, cell: Cell) -> Ending {
    let claimed = part.verdict(&cell) == Some(true);
    let differences = |other: &Cell| other.iter().zip(&cell).filter(|(a, b)| a != b).count();
    let witnesses = part.edge(claimed).filter(|other| part.frame.implies(other, &cell, claimed));
    let witness = witnesses.min_by_key(differences).unwrap_or_else(|| cell.clone());
    let (passing, failing) = if claimed { (witness, cell) } else { (cell, witness) };
    Ending::Conflict { limit, passing, failing }
}
