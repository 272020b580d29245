//! Two axes: the pass, fail and unknown regions. With more, small multiples of slices.

use super::canvas::{Align, Area, Canvas, Point, fitted};
use super::panel::{FOOT, LINE, Side};
use super::scale::Scale;
use super::{MARGIN, MOST_MARKS, WIDTH};
use crate::cli::report::Report;
use crate::cli::report::words::{counted, grouped, label, listed, name};
use crate::count::product;
use crate::knowledge::moved;

/// Panels side by side, and the most rows of them: more would be too small to read.
const COLUMNS: usize = 3;
const ROWS: usize = 4;
/// The height of a lone panel, and of one of several.
const TALL: i32 = 440;
const LOW: i32 = 170;
/// The room for one label, across and up.
const LABEL_PITCH: Point = (64, 34);

pub(super) struct Slices {
    across: usize,
    up: usize,
    /// The other axes of more than one value. The first two vary from panel to panel.
    others: Vec<usize>,
    /// A cell of each slice, row by row.
    cells: Vec<Vec<u64>>,
    columns: usize,
}

/// Up to `most` evenly spread indexes of `len`, with `focus` in place of the nearest.
fn spread(len: u64, most: usize, focus: Option<u64>) -> Vec<u64> {
    let count = u128::from(len).min(most as u128);
    let indexes = (0..count).map(|i| (i * u128::from(len - 1) / (count - 1)) as u64);
    let mut indexes: Vec<u64> = indexes.collect();
    if let Some(focus) = focus
        && let Some(nearest) = indexes.iter_mut().min_by_key(|index| index.abs_diff(focus))
    {
        *nearest = focus;
    }
    indexes
}

impl Slices {
    /// `varied` holds the axes of more than one value: at least two. The longest are drawn whole.
    pub(super) fn choose(report: &Report, mut varied: Vec<usize>) -> Self {
        let shape = report.grid().shape();
        varied.sort_by_key(|&k| std::cmp::Reverse(shape[k]));
        let others = varied.split_off(2);
        let ringed = report.ringed().first().map(|probe| probe.index());
        // Further axes stay where the boundary is known to pass through.
        let edge = report.outcome.passing_edge();
        let base = ringed.or(edge.get(edge.len() / 2).map(|probe| probe.index()));
        let base = base.map_or_else(|| shape.iter().map(|len| len / 2).collect(), <[u64]>::to_vec);

        let counts = if others.len() == 1 { vec![COLUMNS * ROWS] } else { vec![ROWS, COLUMNS] };
        let (mut cells, mut columns) = (vec![base], 1);
        for (&k, most) in others.iter().zip(counts) {
            let indexes = spread(shape[k], most, ringed.map(|cell| cell[k]));
            columns = if indexes.len() == 4 { 2 } else { indexes.len().min(COLUMNS) };
            cells =
                cells.iter().flat_map(|cell| indexes.iter().map(|&i| moved(cell, k, i))).collect();
        }
        Self {
            across: varied[0].min(varied[1]),
            up: varied[0].max(varied[1]),
            others,
            cells,
            columns,
        }
    }

    /// The room above a panel for its heading, and the panel's own height.
    fn heights(&self) -> (i32, i32) {
        if self.others.is_empty() {
            (0, TALL)
        } else {
            (LINE * self.others.len().min(2) as i32 + 4, LOW)
        }
    }

    pub(super) fn height(&self) -> i32 {
        let (head, body) = self.heights();
        self.cells.len().div_ceil(self.columns) as i32 * (head + body + FOOT)
    }

    /// What is left out, if anything is.
    pub(super) fn caption(&self, report: &Report) -> Option<String> {
        let all = product(self.others.iter().map(|&k| report.grid().shape()[k]));
        let fixed = listed(self.others.iter().skip(2).map(|&k| setting(report, k, &self.cells[0])));
        let at = if fixed.is_empty() { fixed } else { format!(", all at {fixed}") };
        (all > self.cells.len().into()).then(|| {
            format!("{} of {} are shown{at}", grouped(self.cells.len()), counted(all, "slice"))
        })
    }

    pub(super) fn draw(&self, report: &Report, canvas: &mut Canvas<'_>, top: i32) {
        let axes = report.grid().axes();
        let [x, y] = [self.across, self.up].map(|k| Scale::new(&axes[k], axes[k].len()));
        let (head, body) = self.heights();
        let pitch = (WIDTH - MARGIN) / self.columns as i32;
        let side = |scale: &Scale<'_>, labels: i32| Side {
            title: scale.title(),
            ticks: scale.ticks(labels.max(3) as usize),
        };
        let up = side(&y, body / LABEL_PITCH.1);
        let width = (pitch - MARGIN - up.margin()).max(LINE);
        let across = side(&x, width / LABEL_PITCH.0);

        for (n, cell) in self.cells.iter().enumerate() {
            let right = (n % self.columns + 1) as i32 * pitch;
            let top = top + (n / self.columns) as i32 * (head + body + FOOT) + head;
            let area = Area { left: right - width, top, right, bottom: top + body };
            for (line, &k) in (0..).zip(self.others.iter().take(2)) {
                let heading = fitted(&setting(report, k, cell), width);
                canvas.text(
                    (area.x(0.5), top - head + LINE / 2 + line * LINE),
                    &heading,
                    Align::Centre,
                );
            }
            self.regions(report, canvas, area, cell, [&x, &y]);
            canvas.sides(area, &across, &up);
            let marks = report.marks().filter_map(|(mark, probe)| {
                let at = probe.index();
                let is_here = self.others.iter().all(|&k| at[k] == cell[k]);
                is_here.then(|| {
                    (mark, (area.x(x.centre(at[self.across])), area.y(y.centre(at[self.up]))))
                })
            });
            let radius = if self.others.is_empty() { 4 } else { 2 };
            canvas.marks(marks.collect(), MOST_MARKS / self.cells.len(), radius);
        }
    }

    /// Each verdict is one polygon, whatever the number of cells.
    fn regions(
        &self,
        report: &Report,
        canvas: &mut Canvas<'_>,
        area: Area,
        cell: &[u64],
        [x, y]: [&Scale<'_>; 2],
    ) {
        let mut cell = cell.to_vec();
        let mut lower = vec![(area.left, area.bottom)];
        let mut upper = vec![(area.left, area.top)];
        let pixels = f64::from(area.right - area.left);
        for pixel in area.left..area.right {
            cell[self.across] = x.index_at((f64::from(pixel - area.left) + 0.5) / pixels);
            let open = report.open_span(&cell, self.up);
            for (outline, index) in [(&mut lower, open.start), (&mut upper, open.end)] {
                let (last, level) = (outline[outline.len() - 1].1, area.y(y.edge(index)));
                if level != last {
                    outline.extend([(pixel, last), (pixel, level)]);
                }
            }
        }
        let late = report.question.passes_late(&report.grid().axes()[self.up]);
        canvas.patch(area, None);
        for (mut outline, passes) in [(lower, !late), (upper, late)] {
            outline
                .extend([(area.right, outline[outline.len() - 1].1), (area.right, outline[0].1)]);
            canvas.region(outline, Some(passes));
        }
    }
}

/// `batch = 4`.
fn setting(report: &Report, k: usize, cell: &[u64]) -> String {
    let axis = &report.grid().axes()[k];
    format!("{} = {}", name(axis), label(axis, cell[k]))
}
