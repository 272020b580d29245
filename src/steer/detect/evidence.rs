//! What pairs of answers show of one subject's directions.

use crate::engine::{Direction, Question, Seen};
use crate::{Answer, Value};

/// A new answer is compared with this many of the first and of the latest ones, which is plenty.
const COMPARED: usize = 128;

pub(super) struct Evidence {
    /// Its place among the question's subjects.
    pub(super) subject: usize,
    /// Each cell that gave the subject a value.
    pub(super) values: Vec<(Vec<u64>, Value)>,
    /// Per axis, the largest rise and the largest fall between two cells that differ along it
    /// alone. Far cells differ most, so a wiggle between near ones cannot turn a direction.
    largest: Vec<[f64; 2]>,
    /// Per axis, the direction that cells on different lines have shown.
    implied: Vec<Option<Direction>>,
}

impl Evidence {
    pub(super) fn new(subject: usize, axes: usize) -> Self {
        Self {
            subject,
            values: Vec::new(),
            largest: vec![[0.0; 2]; axes],
            implied: vec![None; axes],
        }
    }

    pub(super) fn direction(&self, k: usize) -> Option<Direction> {
        match self.largest[k] {
            [rise, fall] if fall > rise => Some(Direction::Falls),
            [rise, _] if rise > 0.0 => Some(Direction::Rises),
            _ => self.implied[k],
        }
    }

    /// The axes of more than one value that have no direction yet.
    pub(super) fn unknown(&self, shape: &[u64]) -> Vec<usize> {
        (0..shape.len()).filter(|&k| shape[k] > 1 && self.direction(k).is_none()).collect()
    }

    pub(super) fn value(&self, cell: &[u64]) -> Option<Value> {
        self.values.iter().find(|(known, _)| known == cell).map(|&(_, value)| value)
    }

    pub(super) fn add(&mut self, question: &Question, seen: &Seen) {
        let Some(value) = self.read(question, seen) else { return };
        let (cell, count) = (seen.index(), self.values.len());
        let known: Vec<_> = (0..cell.len()).map(|k| self.direction(k)).collect();
        for place in
            (0..count.min(COMPARED)).chain(count.saturating_sub(COMPARED).max(COMPARED)..count)
        {
            let (other, other_value) = &self.values[place];
            if value == *other_value {
                continue;
            }
            let (low, high) =
                if value > *other_value { (&other[..], cell) } else { (cell, &other[..]) };
            let way = |k: usize| if high[k] > low[k] { Direction::Rises } else { Direction::Falls };
            let differing: Vec<_> = (0..cell.len()).filter(|&k| low[k] != high[k]).collect();
            // Some axis must explain the difference, and those that run the other way cannot.
            let mut causes =
                differing.iter().filter(|&&k| known[k].is_none_or(|known| known == way(k)));
            if let [k] = differing[..] {
                let size = (value.to_f64() - other_value.to_f64()).abs().max(f64::MIN_POSITIVE);
                let largest = &mut self.largest[k][usize::from(way(k) == Direction::Falls)];
                *largest = largest.max(size);
            } else if let (Some(&k), None) = (causes.next(), causes.next()) {
                self.implied[k].get_or_insert(way(k));
            }
        }
        self.values.push((cell.to_vec(), value));
    }

    /// A crash that counts as a fail says which limit failed only if there is just one.
    fn read(&self, question: &Question, seen: &Seen) -> Option<Value> {
        let probed =
            question.limits.iter().filter(|limit| question.subject_of(limit).needs_probe());
        match (seen.answer(), &probed.collect::<Vec<_>>()[..]) {
            (Answer::Entry(measured), _) => {
                question.subjects[self.subject].value(seen.index(), measured)
            }
            (Answer::Fail(_), [limit]) if limit.subject == self.subject => {
                Some(match limit.bound {
                    Value::Bool(_) => Value::Bool(false),
                    _ if limit.low_passes() => Value::Float(f64::INFINITY),
                    _ => Value::Float(f64::NEG_INFINITY),
                })
            }
            _ => None,
        }
    }
}
