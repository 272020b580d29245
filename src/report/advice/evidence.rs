//! Which directions the probes of one subject agree with.

use std::collections::HashMap;

use crate::engine::{Direction, Limit, Seen};
use crate::report::view::View;
use crate::{Answer, Value};

/// The latest probes that are compared pair by pair: plenty to show directions, and quick.
const COMPARED_PROBES: usize = 300;
/// With up to this many axes, every choice of directions is tried.
const MOST_TRIED_AXES: usize = 10;
/// Other directions are supported if they end every contradiction and leave at most the first of
/// these shares of the disorder, or if they leave at most the second, as on a source that wiggles.
const CLEARLY_LESS: f64 = 0.5;
const NEXT_TO_NONE: f64 = 0.1;
/// Disorder is a wiggle if it is at most this share of the entries' range, or of their size.
const WIGGLE_OF_RANGE: f64 = 0.25;
const WIGGLE_OF_SIZE: f64 = 0.02;

/// A source that is measured may be off by this share of its size, as timings are. So differences
/// within it show a direction only in this many pairs, which four probes in a row give.
const NOISE_OF_SIZE: f64 = 0.1;
const PAIRS_OF_A_TREND: usize = 6;

/// A set of axes, with one bit for each.
type AxisBits = u64;

/// How badly some pairs of probes are out of order.
#[derive(Clone, Copy, Default)]
struct Misfit {
    /// Whether a pass and a fail contradict each other.
    contradicts: bool,
    /// The largest difference between two numbers.
    disorder: f64,
    /// How many pairs there are, with each that noise cannot explain counted as a whole trend.
    support: usize,
}

impl Misfit {
    fn and(self, other: Self) -> Self {
        let contradicts = self.contradicts || other.contradicts;
        Self {
            contradicts,
            disorder: self.disorder.max(other.disorder),
            support: self.support + other.support,
        }
    }
}

/// Directions that fit the probes better than those declared.
pub(super) struct Flip {
    /// The axes to turn round.
    pub(super) axes: Vec<usize>,
    /// Whether other directions fit too.
    pub(super) has_rivals: bool,
}

/// What the probes of one subject show.
pub(super) struct OrderEvidence {
    /// By the axes on which the lesser entry of a pair lies later and earlier than the greater.
    pairs: HashMap<(AxisBits, AxisBits), Misfit>,
    declared: AxisBits,
    varied: Vec<usize>,
    /// The least and the greatest finite number.
    span: Option<(f64, f64)>,
}

impl OrderEvidence {
    /// Compares the latest probes and those of `pair`.
    pub(super) fn gather(view: &View<'_>, place: usize, pair: [&Seen; 2]) -> Self {
        let subject = &view.question.subjects[place];
        let limits: Vec<&Limit> =
            view.question.limits.iter().filter(|limit| limit.subject == place).collect();
        // A crash lies beyond every number, but among several limits it is unknown whose.
        let crash = match &view.question.limits[..] {
            [only] if only.subject == place => {
                Some(if only.low_passes() { f64::INFINITY } else { f64::NEG_INFINITY }.into())
            }
            _ => None,
        };
        let latest = view.findings.answers.iter().rev().take(COMPARED_PROBES);
        let older = pair.into_iter().filter(|seen| !latest.clone().any(|other| other == *seen));
        let entries: Vec<(&[u64], Value)> = (latest.clone().chain(older))
            .filter_map(|seen| match seen.answer() {
                Answer::Fail(_) => Some((seen.index(), crash?)),
                _ => Some((seen.index(), view.value(subject, seen)?)),
            })
            .collect();
        let number = |value: Value| {
            Some(value.to_f64()).filter(|x| x.is_finite() && !matches!(value, Value::Bool(_)))
        };

        let mut pairs: HashMap<_, Misfit> = HashMap::new();
        for &(high_cell, high) in &entries {
            for &(low_cell, low) in
                entries.iter().filter(|(cell, low)| *low < high && *cell != high_cell)
            {
                let axes = 0..low_cell.len();
                let later = set(axes.clone().filter(|&k| low_cell[k] > high_cell[k]));
                let earlier = set(axes.filter(|&k| low_cell[k] < high_cell[k]));
                let may_be_noise = view.results.source.costly
                    && number(high).zip(number(low)).is_some_and(|(high, low)| {
                        high - low <= NOISE_OF_SIZE * high.abs().max(low.abs())
                    });
                let misfit = Misfit {
                    support: if may_be_noise { 1 } else { PAIRS_OF_A_TREND },
                    contradicts: limits.iter().any(|limit| limit.passes(high) != limit.passes(low)),
                    disorder: number(high).zip(number(low)).map_or(0.0, |(high, low)| high - low),
                };
                let known = pairs.entry((later, earlier)).or_default();
                *known = known.and(misfit);
            }
        }
        let numbers = entries.iter().filter_map(|&(_, value)| number(value));
        let span = numbers.map(|x| (x, x)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let varied = view.varied();
        let declared =
            set(varied.iter().copied().filter(|&k| subject.directions[k] == Direction::Falls));
        Self { pairs, declared, varied, span }
    }

    /// How badly the probes are out of order if entries fall along exactly these axes.
    fn misfit(&self, falling: AxisBits) -> Misfit {
        let reversed = self
            .pairs
            .iter()
            .filter(|((later, earlier), _)| later & falling == 0 && earlier & !falling == 0);
        reversed.fold(Misfit::default(), |all, (_, misfit)| all.and(*misfit))
    }

    /// The largest amount by which numbers are out of order as declared.
    pub(super) fn disorder(&self) -> f64 {
        self.misfit(self.declared).disorder
    }

    /// Whether the numbers are out of order by only a little.
    pub(super) fn wiggles(&self) -> bool {
        let Misfit { disorder, support, .. } = self.misfit(self.declared);
        self.span.is_some_and(|(low, high)| {
            let allowed = f64::max(
                WIGGLE_OF_RANGE * (high - low),
                WIGGLE_OF_SIZE * low.abs().min(high.abs()),
            );
            disorder > 0.0 && (disorder <= allowed || support < PAIRS_OF_A_TREND)
        })
    }

    /// The fewest axes whose turning the probes support. `suspects` are the likeliest, in order.
    pub(super) fn flip(&self, suspects: &[usize]) -> Option<Flip> {
        if self.misfit(self.declared).support < PAIRS_OF_A_TREND {
            return None;
        }
        let all = set(self.varied.iter().copied());
        let flips: Vec<AxisBits> = if self.varied.len() <= MOST_TRIED_AXES {
            let chosen = |bits: usize| (0..self.varied.len()).filter(move |i| bits >> i & 1 == 1);
            (1..1 << self.varied.len())
                .map(|bits| set(chosen(bits).map(|i| self.varied[i])))
                .collect()
        } else {
            suspects.iter().map(|&k| set([k])).chain([set(suspects.iter().copied()), all]).collect()
        };
        let now = self.disorder();
        let fitting = flips.into_iter().map(|flip| (flip, self.misfit(self.declared ^ flip)));
        let mut fitting: Vec<_> = fitting
            .filter(|(_, Misfit { contradicts, disorder, .. })| {
                (!contradicts && *disorder <= CLEARLY_LESS * now) || *disorder < NEXT_TO_NONE * now
            })
            .collect();
        let least = fitting.iter().map(|(_, misfit)| misfit.disorder).fold(f64::INFINITY, f64::min);
        fitting.retain(|(_, misfit)| CLEARLY_LESS * misfit.disorder <= least);
        let rank = |flip: AxisBits| {
            suspects.iter().position(|&k| flip & set([k]) != 0).unwrap_or(usize::MAX)
        };
        let &(flip, _) =
            fitting.iter().min_by_key(|&&(flip, _)| (flip.count_ones(), rank(flip), flip))?;
        let axes = self.varied.iter().copied().filter(|&k| flip & set([k]) != 0).collect();
        Some(Flip { axes, has_rivals: fitting.len() > 1 })
    }
}

fn set(axes: impl IntoIterator<Item = usize>) -> AxisBits {
    axes.into_iter().fold(0, |set, k| set | 1 << k)
}
