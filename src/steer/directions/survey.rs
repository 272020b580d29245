//! The probes that look for directions  before the search.

use super::evidence::Evidence;
use crate::engine::{Limit, Question};
use crate::grid::long_axes;
use crate::order::moved;
use crate::steer::redirect::History;
use crate::{Axis, Value};

/// The corners of up to this many axes are tried, which is 64 probes at most.
const CORNER_AXES: usize = 6;
/// An open axis is taken to end here, until a verdict that never changes calls for more.
const OPEN_END: u64 = 64;
/// An open axis on which no verdict changes is followed by this factor.
const OPEN_GROWTH: u64 = 16;
/// Where along the diagonal to stand, in eighths, if earlier places gave no entry.
const PLACES: [u64; 7] = [4, 2, 6, 1, 7, 0, 8];

type Cells = Vec<Vec<u64>>;

/// What is still to be probed.
#[derive(PartialEq)]
pub(super) enum Wanted {
    Nothing,
    /// These cells, of which some may be running.
    Cells(Cells),
    /// Nothing, though the answer rests on a direction that could not be tested.
    Doubt,
    /// No affordable probe could show the directions.
    Hopeless,
}

impl Wanted {
    fn of(cells: Cells) -> Self {
        if cells.is_empty() { Self::Nothing } else { Self::Cells(cells) }
    }

    /// What two subjects want together.
    pub(super) fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Cells(cells), Self::Cells(more)) => Self::Cells([cells, more].concat()),
            (Self::Cells(cells), _) | (_, Self::Cells(cells)) => Self::Cells(cells),
            (Self::Hopeless, _) | (_, Self::Hopeless) => Self::Hopeless,
            (Self::Doubt, _) | (_, Self::Doubt) => Self::Doubt,
            (Self::Nothing, Self::Nothing) => Self::Nothing,
        }
    }
}

pub(super) struct Survey<'a> {
    pub(super) question: &'a Question,
    pub(super) history: &'a History,
    /// Its place among the question's subjects. Whether a cell runs has none.
    pub(super) subject: Option<usize>,
    pub(super) limits: Vec<Limit>,
    pub(super) evidence: &'a Evidence,
}

fn far_end(axis: &Axis) -> u64 {
    (axis.len() - 1).min(if axis.is_open() { OPEN_END } else { u64::MAX })
}

impl Survey<'_> {
    pub(super) fn unknown(&self) -> Vec<usize> {
        self.evidence.unknown(self.question.grid.shape())
    }

    pub(super) fn end(&self, k: usize, late: bool) -> u64 {
        if late { far_end(&self.question.grid.axes()[k]) } else { 0 }
    }

    pub(super) fn first_new(&self, cells: impl IntoIterator<Item = Vec<u64>>) -> Option<Vec<u64>> {
        cells.into_iter().find(|cell| !self.history.is_closed(cell) && self.question.allows(cell))
    }

    /// `from`, moved along axis `k` as near to `index` as the limits on the axes allow.
    pub(super) fn along(&self, from: &[u64], k: usize, index: u64) -> Vec<u64> {
        self.question.toward(from, moved(from, k, index))
    }

    /// The probes to make before the search.
    pub(super) fn opening(&self) -> Wanted {
        if self.unknown().is_empty() {
            return Wanted::Nothing;
        }
        let axes = self.question.grid.axes().iter().zip(&self.question.start);
        let place = |eighths: u64| -> Vec<u64> {
            let index = |axis| (u128::from(far_end(axis)) * u128::from(eighths) / 8) as u64;
            axes.clone().map(|(axis, start)| start.unwrap_or_else(|| index(axis))).collect()
        };
        // A crash gives no number, and its neighbours are likely to crash too.
        let is_base = |cell: &Vec<u64>| {
            self.evidence.value(cell).is_some_and(|value| value.to_f64().is_finite())
        };
        let places = PLACES.into_iter().map(place).filter(|cell| self.question.allows(cell));
        let base = places.clone().find(|cell| is_base(cell) || !self.history.is_closed(cell));

        match base.or_else(|| Some(self.evidence.values.first()?.0.clone())) {
            None if places.count() == 0 => Wanted::Nothing,
            None => Wanted::Hopeless,
            Some(base) => match self.evidence.value(&base) {
                None => Wanted::Cells(vec![base]),
                Some(Value::Bool(_)) => self.among_verdicts(&base),
                Some(_) => Wanted::of(self.along_each_axis(&base)),
            },
        }
    }

    /// One probe on each axis through `base`. Only after a skip or a crash is a second one made.
    fn along_each_axis(&self, base: &[u64]) -> Cells {
        let partner = |k: usize| {
            let (here, end) = (base[k], self.end(k, true));
            // The first value is seldom the dear one. From a start, though, the way leads outward.
            let late = here == 0 || (self.question.start[k].is_some() && here < end);
            let indexes = [self.end(k, late), self.end(k, !late), here / 2, here.midpoint(end)];
            // An optimum goes only half way, since ends are often dear, and seldom good.
            let indexes = if self.question.is_optimum() {
                [indexes[2], here.midpoint(end + 1), 0, end]
            } else {
                indexes
            };
            let mut cells =
                indexes.into_iter().map(|i| self.along(base, k, i)).filter(|cell| cell != base);
            let cell = cells
                .find(|cell| !self.history.is_closed(cell) || self.evidence.value(cell).is_some());
            self.first_new(cell)
        };
        self.unknown().into_iter().filter_map(partner).collect()
    }

    /// Verdicts show a direction only across the boundary. So this looks among the corners for the
    /// other verdict, bisects to the boundary, and leaves it along each axis in turn.
    fn among_verdicts(&self, base: &[u64]) -> Wanted {
        let Some([pass, fail]) = self.nearest_opposites() else {
            return self.corners(base, &long_axes(self.question.grid.shape()));
        };
        let differing: Vec<_> = (0..pass.len()).filter(|&k| pass[k] != fail[k]).collect();
        let between = match differing.iter().any(|&k| pass[k].abs_diff(fail[k]) > 1) {
            true => pass.iter().zip(fail).map(|(&a, &b)| a.midpoint(b)).collect(),
            false => moved(pass, differing[0], fail[differing[0]]),
        };
        if let Some(cell) = self.first_new([between]) {
            return Wanted::Cells(vec![cell]);
        }
        let leave = |k: usize| {
            let ways = [(fail, true), (fail, false), (pass, true), (pass, false)];
            self.first_new(ways.map(|(cell, late)| self.along(cell, k, self.end(k, late))))
        };
        Wanted::of(self.unknown().into_iter().filter_map(leave).collect())
    }

    /// The pass and the fail that lie nearest to each other.
    fn nearest_opposites(&self) -> Option<[&[u64]; 2]> {
        let side = |passes: bool| {
            let values = self.evidence.values.iter();
            values.filter(move |(_, value)| *value == passes.into()).map(|(cell, _)| &cell[..])
        };
        let distance = |[a, b]: &[&[u64]; 2]| -> u128 {
            a.iter().zip(*b).map(|(a, b)| u128::from(a.abs_diff(*b))).sum()
        };
        side(true).flat_map(|pass| side(false).map(move |fail| [pass, fail])).min_by_key(distance)
    }

    /// The next corner of `axes` through `base`. Whatever the directions, one of them has the
    /// greatest value and one the least.
    pub(super) fn corners(&self, base: &[u64], axes: &[usize]) -> Wanted {
        let corner = |lates: u64| {
            let late = |bit: usize| lates >> bit & 1 == 1;
            axes.iter()
                .enumerate()
                .fold(base.to_vec(), |cell, (bit, &k)| moved(&cell, k, self.end(k, late(bit))))
        };
        let count = if axes.len() <= CORNER_AXES { 1 << axes.len() } else { 0 };
        let corners = [0, u64::MAX].into_iter().chain(1..count).map(corner);
        let open = axes.iter().filter(|&&k| self.question.grid.axes()[k].is_open());
        let further = open.flat_map(|&k| {
            let indexes =
                std::iter::successors(Some(OPEN_END), |index| index.checked_mul(OPEN_GROWTH));
            indexes
                .take_while(move |&i| i < self.question.grid.shape()[k])
                .map(move |i| moved(base, k, i))
        });
        let allowed = |cell| self.question.toward(base, cell);
        // A number that is level up to a corner that is not allowed says much, and a verdict little.
        let is_verdict = matches!(self.evidence.value(base), Some(Value::Bool(_)));
        let is_seen =
            |cell| self.evidence.value(&if is_verdict { cell } else { allowed(cell) }).is_some();
        match self.first_new(corners.clone().chain(further).map(allowed)) {
            Some(cell) => Wanted::Cells(vec![cell]),
            None if count > 0 && corners.into_iter().all(is_seen) => Wanted::Nothing,
            None => Wanted::Hopeless,
        }
    }
}
