//! Drawing at cells whose verdict was only inferred, to notice a source that is not monotone.

use std::collections::BTreeMap;

use super::bet::Terms;
use super::claims::{Claims, LimitClaims};
use super::method::MethodEnding;
use super::sample::PassCount;
use super::skips::Skips;
use crate::order::{Cell, Region, differing_axes, moved};

/// A conflict needs this many times the odds that a claim needs, so that noise hardly ever passes
/// for one.
const CONFLICT_ODDS: f64 = 100.0;
/// A cell that is no check is looked into once the evidence against its verdict reaches this.
const SUSPICIOUS: f64 = 2.0;
/// A check is dropped after this many draws over the lesser of the rate and its complement.
const PATIENCE: f64 = 25.0;

pub(super) enum DrawCheck {
    Draw(Cell),
    Failed(MethodEnding),
    Passed { verified: u64 },
}

pub(super) struct DrawChecks<'a> {
    pub(super) claims: &'a Claims,
    /// Each drawn cell's tally for each limit.
    pub(super) tallies: &'a BTreeMap<Cell, Vec<PassCount>>,
    pub(super) skips: &'a Skips,
    pub(super) terms: Terms,
    /// The axes whose ends may be drawn at.
    pub(super) axes: &'a [usize],
    /// The most cells to check for one limit.
    pub(super) most: u64,
    pub(super) is_complete: bool,
}

impl DrawChecks<'_> {
    /// The next thing to do. A check takes one draw if that agrees with the cell's verdict. If not,
    /// it goes on until its draws agree on the whole, or prove a conflict.
    pub(super) fn next(&self) -> DrawCheck {
        let rate = self.terms.rate;
        let (mut verified, mut next) = (0, None);
        for (limit, part) in self.claims.drawn().iter().enumerate() {
            let tally =
                |cell: &Cell| self.tallies.get(cell).map_or(PassCount::default(), |t| t[limit]);
            let against = |cell: &Cell| {
                let tally = tally(cell);
                let passes = tally.passes() >= rate * tally.draws as f64;
                (tally.draws > 0 && part.verdict(cell) == Some(!passes))
                    .then(|| tally.evidence_against(rate))
            };
            let suspects = self.tallies.keys().filter(|c| against(c) >= Some(SUSPICIOUS)).cloned();
            let far_cells = self.far_cells(part).take(self.most.try_into().unwrap_or(usize::MAX));
            for cell in suspects.chain(far_cells) {
                let draws = tally(&cell).draws;
                match against(&cell) {
                    Some(evidence) if evidence >= self.terms.proof() + CONFLICT_ODDS.ln() => {
                        return DrawCheck::Failed(conflict(limit, part, cell));
                    }
                    None if draws > 0 => verified += 1,
                    _ if !self.may_draw(&cell, draws) => {}
                    _ => next = next.or(Some(cell)),
                }
            }
        }
        let next = next.or_else(|| self.easiest_cell());
        next.filter(|_| self.most > 0).map_or(DrawCheck::Passed { verified }, DrawCheck::Draw)
    }

    /// The cell that passes most easily, while it is unknown. A search could meet its width with
    /// that cell open, and so not say whether anything passes.
    fn easiest_cell(&self) -> Option<Cell> {
        let whole = Region::whole(self.claims.shape())?;
        let cell = self.claims.drawn()[0].orientation().corner(&whole, true);
        let draws = self.tallies.get(&cell).map_or(0, |tallies| tallies[0].draws);
        let is_open = self.claims.verdict(&cell).is_none() && !self.claims.are_opposed();
        (self.is_complete && is_open && self.may_draw(&cell, draws)).then_some(cell)
    }

    fn may_draw(&self, cell: &[u64], draws: u64) -> bool {
        let rate = self.terms.rate;
        !self.skips.bars(cell) && draws as f64 * rate.min(1.0 - rate) <= PATIENCE
    }

    /// For each axis and verdict, the end of the longest allowed line that one claim settles.
    fn far_cells(&self, part: &LimitClaims) -> impl Iterator<Item = Cell> {
        let sides = self.axes.iter().flat_map(|&k| [(k, true), (k, false)]);
        sides.filter_map(move |(k, passes)| {
            let with_end = |cell: Cell| {
                let mut allowed = self.claims.allowed(&cell, k);
                let end = if passes != part.orientation().is_mirrored(k) {
                    allowed.next_back().filter(|&end| end > cell[k])
                } else {
                    allowed.next().filter(|&end| end < cell[k])
                }?;
                Some((cell[k].abs_diff(end), cell, end))
            };
            let (_, cell, end) = part.edge(passes).filter_map(with_end).max()?;
            Some(moved(&cell, k, end))
        })
    }
}

/// The conflict between the draws at `cell` and the claim that implies the opposite.
fn conflict(limit: usize, part: &LimitClaims, cell: Cell) -> MethodEnding {
    let claimed = part.verdict(&cell) == Some(true);
    let differences = |other: &Cell| differing_axes(other, &cell).count();
    let witnesses =
        part.edge(claimed).filter(|other| part.orientation().implies(other, &cell, claimed));
    let witness = witnesses.min_by_key(differences).unwrap_or_else(|| cell.clone());
    let (passing, failing) = if claimed { (witness, cell) } else { (cell, witness) };
    MethodEnding::Conflict { limit, passing, failing }
}
