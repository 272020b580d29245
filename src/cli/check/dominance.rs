//! Finding two entries that are out of order, without trying every pair.

use super::scattered::Scattered;
use crate::Value;

/// With this few entries, looking at each is quicker than splitting them.
const LEAF: usize = 16;

/// A k-d tree whose nodes know their box and their greatest entry.
pub(super) struct Tree<'a> {
    entries: &'a Scattered,
    root: Option<Node>,
}

struct Node {
    /// The least and the greatest index along each axis.
    spans: Vec<(u64, u64)>,
    greatest: Value,
    below: Below,
}

enum Below {
    Entries(Vec<usize>),
    Halves(Box<[Node; 2]>),
}

impl<'a> Tree<'a> {
    pub(super) fn new(entries: &'a Scattered) -> Self {
        let mut all: Vec<_> = (0..entries.len()).collect();
        Self { entries, root: (!all.is_empty()).then(|| Node::new(entries, &mut all, 0)) }
    }

    /// A greater and a lesser entry that these directions would put the other way round.
    pub(super) fn violation(&self, falling: &[bool]) -> Option<(usize, usize)> {
        let root = self.root.as_ref()?;
        (0..self.entries.len())
            .find_map(|lesser| Some((self.greater(root, lesser, falling)?, lesser)))
    }

    /// An entry of `node` that comes before `lesser` along every axis, and is greater.
    fn greater(&self, node: &Node, lesser: usize, falling: &[bool]) -> Option<usize> {
        let (cell, value) = (self.entries.cell(lesser), self.entries.values[lesser]);
        let reaches =
            |k: usize, (low, high)| if falling[k] { high >= cell[k] } else { low <= cell[k] };
        if node.greatest <= value
            || !node.spans.iter().enumerate().all(|(k, &span)| reaches(k, span))
        {
            return None;
        }
        match &node.below {
            Below::Halves(halves) => {
                halves.iter().find_map(|half| self.greater(half, lesser, falling))
            }
            Below::Entries(own) => own.iter().copied().find(|&entry| {
                let mut indexes = self.entries.cell(entry).iter().enumerate();
                indexes.all(|(k, &i)| reaches(k, (i, i))) && self.entries.values[entry] > value
            }),
        }
    }
}

impl Node {
    /// Splits along the first axis from `next` on, in a cycle, on which the cells differ.
    fn new(entries: &Scattered, own: &mut [usize], next: usize) -> Self {
        let mut spans: Vec<_> = entries.cell(own[0]).iter().map(|&i| (i, i)).collect();
        let mut greatest = entries.values[own[0]];
        for &entry in &*own {
            for ((low, high), &i) in spans.iter_mut().zip(entries.cell(entry)) {
                (*low, *high) = (i.min(*low), i.max(*high));
            }
            if entries.values[entry] > greatest {
                greatest = entries.values[entry];
            }
        }
        let mut axes = (0..spans.len()).map(|step| (next + step) % spans.len());
        let below = match axes.find(|&k| own.len() > LEAF && spans[k].0 < spans[k].1) {
            None => Below::Entries(own.to_vec()),
            Some(k) => {
                let middle = own.len() / 2;
                own.select_nth_unstable_by_key(middle, |&entry| entries.cell(entry)[k]);
                let halves = <[_; 2]>::from(own.split_at_mut(middle));
                Below::Halves(Box::new(halves.map(|half| Self::new(entries, half, k + 1))))
            }
        };
        Self { spans, greatest, below }
    }
}
