//! What passes in every group, worked out from their findings with no further probe.

use std::{ops::Range, sync::Arc};

use num_bigint::BigUint;

use super::results::{Group, Results};
use super::view::View;
use crate::engine::{
    Findings, LimitFindings, NoiseFindings, Optimum, Seen, Solution, Stop, Verdicts,
};
use crate::order::{Knowledge, moved, settled_cells};
use crate::{Answer, Count, Counts, Grid, Probe, Status};

/// The most lines of a grid that are read to count a band: about a second's work.
const MOST_LINES: u64 = 200_000;
/// The most pairs of edge cells that are joined for one group: about a second's work.
const MOST_PAIRS: usize = 4_000_000;

/// A line of the grid, as stretches of one kind from first index to last.
type Stretches<T> = Vec<(Range<u64>, T)>;

/// Two lines laid over each other, with `combine` giving the kind of each piece.
pub(super) fn overlaid<A: Copy, B: Copy, C: PartialEq>(
    under: &[(Range<u64>, A)],
    over: &[(Range<u64>, B)],
    combine: impl Fn(A, B) -> C,
) -> Stretches<C> {
    let mut line: Stretches<C> = Vec::new();
    for (first, a) in under {
        for (second, b) in over {
            let (piece, kind) =
                (first.start.max(second.start)..first.end.min(second.end), combine(*a, *b));
            match line.last_mut() {
                _ if piece.is_empty() => {}
                Some((last, same)) if *same == kind => last.end = piece.end,
                _ => line.push((piece, kind)),
            }
        }
    }
    line
}

fn both(a: Option<bool>, b: Option<bool>) -> Option<bool> {
    if a == Some(false) || b == Some(false) { Some(false) } else { a.and(b) }
}

/// A cell passes if it does in every group, and fails if it does in any.
struct InEvery {
    grid: Grid,
    groups: Vec<Arc<dyn Verdicts>>,
    /// Both edges, if they say all that is known.
    edges: Option<Knowledge>,
}

impl InEvery {
    /// The passing and the failing cells, line by line. A grid of too many lines has none.
    fn count_by_lines(&self) -> [BigUint; 2] {
        let shape = self.grid.shape();
        let mut counts = [BigUint::ZERO, BigUint::ZERO];
        let longest = (0..shape.len()).max_by_key(|&k| shape[k]);
        let Some(k) = longest.filter(|&k| self.grid.cells() / shape[k] <= MOST_LINES.into()) else {
            return counts;
        };
        let mut starts = vec![vec![0; shape.len()]];
        for j in (0..shape.len()).filter(|&j| j != k) {
            let along = |start: Vec<u64>| (0..shape[j]).map(move |i| moved(&start, j, i));
            starts = starts.into_iter().flat_map(along).collect();
        }
        for (stretch, verdict) in starts.iter().flat_map(|start| self.line(start, k)) {
            if let Some(passes) = verdict {
                counts[usize::from(!passes)] += stretch.end - stretch.start;
            }
        }
        counts
    }
}

impl Verdicts for InEvery {
    fn verdict(&self, cell: &[u64]) -> Option<bool> {
        self.groups.iter().map(|group| group.verdict(cell)).fold(Some(true), both)
    }

    fn line(&self, cell: &[u64], axis: usize) -> Stretches<Option<bool>> {
        let whole = vec![(0..self.grid.shape()[axis], Some(true))];
        self.groups.iter().fold(whole, |line, group| overlaid(&line, &group.line(cell, axis), both))
    }

    fn counts(&self) -> Counts {
        let [passing, failing] = match &self.edges {
            Some(edges) => [true, false].map(|passes| settled_cells(edges, passes)),
            None => self.count_by_lines(),
        };
        let unknown = Count(self.grid.cells() - &passing - &failing);
        Counts { passing: Count(passing), failing: Count(failing), unknown }
    }
}

/// Edges of several groups that run the same way, turned so that fails turn to passes.
struct Edges<'a> {
    shape: &'a [u64],
    passes_late: Vec<bool>,
}

impl Edges<'_> {
    /// Turns a cell, or turns it back.
    fn turn(&self, cell: &[u64]) -> Vec<u64> {
        let turn =
            |k: usize| if self.passes_late[k] { cell[k] } else { self.shape[k] - 1 - cell[k] };
        (0..cell.len()).map(turn).collect()
    }

    /// What all of these passing edges imply. `None` if that would take too long.
    fn shared<'e>(&self, edges: impl Iterator<Item = &'e [Seen]>) -> Option<Knowledge> {
        let mut shared = Knowledge::new(self.shape);
        learn(&mut shared, &vec![0; self.shape.len()], true);
        for edge in edges {
            let mut own = Knowledge::new(self.shape);
            edge.iter().for_each(|seen| learn(&mut own, &self.turn(seen.index()), true));
            let mut next = Knowledge::new(self.shape);
            // A cell of one edge that the other implies stays. Only where the edges cross are
            // pairs of cells joined.
            let [olds, news] = [(&shared, &own), (&own, &shared)].map(|(this, other)| {
                let cells = this.edge(true).map(|id| this.cell(id));
                let (implied, rest): (Vec<_>, Vec<_>) =
                    cells.partition(|cell| other.witness(cell, true).is_some());
                implied.into_iter().for_each(|cell| learn(&mut next, cell, true));
                rest
            });
            if olds.len().saturating_mul(news.len()) > MOST_PAIRS {
                return None;
            }
            for (old, new) in olds.iter().flat_map(|old| news.iter().map(move |new| (old, new))) {
                let join: Vec<u64> = old.iter().zip(*new).map(|(a, b)| *a.max(b)).collect();
                learn(&mut next, &join, true);
            }
            shared = next;
        }
        Some(shared)
    }

    fn listed(&self, knowledge: &Knowledge, passes: bool) -> Vec<Seen> {
        let mut cells: Vec<_> =
            knowledge.edge(passes).map(|id| self.turn(knowledge.cell(id))).collect();
        cells.sort_unstable();
        cells.iter().map(|cell| unprobed(cell)).collect()
    }
}

fn learn(knowledge: &mut Knowledge, cell: &[u64], passes: bool) {
    if knowledge.witness(cell, passes).is_none() {
        knowledge.record(cell, passes, f64::NAN, false);
    }
}

/// A cell with no answer of its own, since each group has another.
fn unprobed(cell: &[u64]) -> Seen {
    Probe::new(cell, Answer::Skip)
}

impl Results {
    /// For an optimum, the groups whose best cell costs least. There are several if they tie.
    pub(super) fn best_groups(&self) -> Vec<View<'_>> {
        let cost = |view: &View<'_>| {
            let has_answer = self.each.is_some() && view.group.status() != Status::Contradiction;
            view.findings.solution.optimum().cost.filter(|_| has_answer)
        };
        let mut views = self.views();
        let least = views.iter().filter_map(cost).reduce(|a, b| if b < a { b } else { a });
        views.retain(|view| least.is_some() && cost(view) == least);
        views
    }

    /// What passes in every group, as the findings of one more search. A plain run has none, nor
    /// have searches whose cells do not pass or fail, or which gave no answer.
    pub(super) fn common(&self) -> Option<Group> {
        let views = self.views();
        let has_answer = |view: &View<'_>| {
            view.has_verdicts()
                && !view.has_no_cells()
                && !view.question.is_pareto()
                && !view.question.noise.is_some_and(|noise| noise.flaky)
                && view.findings.conflict.is_none()
                && view.findings.status != Status::Contradiction
                && view.findings.stop != Some(Stop::DirectionsUnknown)
        };
        if self.each.is_none() || !views.iter().all(has_answer) {
            return None;
        }
        let mut common = Group::new(intersection(&views));
        if views[0].objective().is_some() {
            price(&views, &mut common);
        }
        Some(common)
    }
}

fn intersection(views: &[View<'_>]) -> Findings {
    let (first, grid) = (&views[0], views[0].grid());
    let ways = |view: &View<'_>| (0..grid.shape().len()).map(|k| view.passes_late(k)).collect();
    let edges = Edges { shape: grid.shape(), passes_late: ways(first) };
    let agree = views.iter().all(|view| !view.findings.opposed && ways(view) == edges.passes_late);
    let all = || views.iter().map(|view| view.findings);

    let passing = all().map(|findings| &findings.passing_edge[..]);
    let mut known = agree.then(|| edges.shared(passing)).flatten();
    let mut mixed = Vec::new();
    if let Some(known) = &mut known {
        for seen in all().flat_map(|findings| &findings.failing_edge) {
            learn(known, &edges.turn(seen.index()), false);
        }
        mixed.extend(all().flat_map(|findings| &findings.mixed).map(|(seen, _)| seen.index()));
        mixed.retain(|cell| known.verdict(&edges.turn(cell)).is_none());
        mixed.sort_unstable();
        mixed.dedup();
    }
    let edge = |passes| known.as_ref().map_or(Vec::new(), |known| edges.listed(known, passes));
    let (passing_edge, failing_edge, opposed) = (edge(true), edge(false), known.is_none());
    let in_every = |groups, edges| Arc::new(InEvery { grid: grid.clone(), groups, edges });
    let groups = all().map(|findings| findings.verdicts.clone()).collect();
    let verdicts = in_every(groups, known.filter(|_| mixed.is_empty()));

    let limits = (0..first.findings.limits.len()).map_while(|i| {
        let own = all().map(|findings| Some(findings.limits.get(i)?.verdicts.clone()));
        let verdicts = in_every(own.collect::<Option<_>>()?, None);
        Some(LimitFindings { passing_edge: Vec::new(), failing_edge: Vec::new(), verdicts })
    });
    let noises: Option<Vec<_>> = all().map(|findings| findings.noise.as_ref()).collect();
    let noise = noises.map(|noises| {
        let likely = noises.iter().map(|noise| &noise.estimate[..]);
        let likely = agree.then(|| edges.shared(likely)).flatten();
        NoiseFindings {
            estimate: likely.map_or(Vec::new(), |likely| edges.listed(&likely, true)),
            estimated: in_every(noises.iter().map(|noise| noise.estimated.clone()).collect(), None),
            draws: Vec::new(),
            flaky: None,
        }
    });
    // A band of too many lines cannot be counted.
    let is_counted = || !opposed || noise.is_some() || verdicts.counts().unknown == Count::from(0);
    let is_complete = views.iter().any(View::nothing_passes)
        || (views.iter().all(View::is_complete) && first.objective().is_none() && is_counted());
    let status = if is_complete { Status::Complete } else { Status::Budget };
    let with_verdict = |cell: &[u64]| Some((unprobed(cell), verdicts.verdict(cell)?));
    Findings {
        settled: all().map(|findings| findings.settled).fold(1.0, f64::min),
        mixed: mixed.into_iter().filter_map(with_verdict).collect(),
        passing_edge,
        failing_edge,
        limits: limits.collect(),
        opposed,
        noise,
        ..Findings::new(first.question, status, verdicts.clone())
    }
}

/// Picks the cheapest cell that is known to pass in every group. It is the optimum if it costs no
/// more than some group's own. A measured cost differs among the groups, so then any cell will do.
fn price(views: &[View<'_>], common: &mut Group) {
    let findings = &mut common.findings;
    let bests = views
        .iter()
        .filter_map(|view| Some(unprobed(view.findings.solution.optimum().best.as_ref()?.index())));
    let bests = bests.filter(|best| findings.verdicts.verdict(best.index()) == Some(true));
    let priced =
        bests.chain(findings.passing_edge.iter().cloned()).map(|cell| (views[0].cost(&cell), cell));
    let Some((cost, best)) = priced.reduce(|a, b| if b.0 < a.0 { b } else { a }) else { return };

    let bounds = views.iter().filter_map(|view| {
        let Optimum { cost, lower_bound, .. } = *view.findings.solution.optimum();
        if view.is_complete() && view.findings.noise.is_none() { cost } else { lower_bound }
    });
    let bound = bounds.reduce(|a, b| if b > a { b } else { a }).filter(|_| cost.is_some());
    if cost.zip(bound).is_some_and(|(cost, bound)| cost <= bound) {
        findings.status = Status::Complete;
    }
    findings.solution = Solution::Optimum(Optimum { best: Some(best), cost, lower_bound: bound });
}
