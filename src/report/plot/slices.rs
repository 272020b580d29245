//! Two axes: the pass, fail and unknown regions. With more, small multiples of slices.

use super::canvas::{Align, Area, Canvas, Ground, LINE, MARGIN, Pixel, WIDTH, fitted};
use super::panel::{FOOT, PanelSide, Room};
use super::scale::AxisScale;
use crate::count::product;
use crate::order::moved;
use crate::report::view::View;
use crate::report::words::{counted, grouped, label, listed, name};

/// Panels side by side, and the most rows of them: more would be too small to read.
const COLUMNS: usize = 3;
const ROWS: usize = 4;
/// The height of a lone panel, of a group's, and of one of several slices.
const TALL: i32 = 440;
const MIDDLING: i32 = 260;
const LOW: i32 = 170;
/// The room for one label, across and up.
const LABEL_PITCH: Pixel = (64, 34);

pub(super) struct SlicePlot {
    across: usize,
    up: usize,
    /// The other axes of more than one value.
    others: Vec<usize>,
    /// How many of those vary from panel to panel.
    stepped: usize,
    room: Room,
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

impl SlicePlot {
    /// At least two axes have more than one value. The longest are drawn whole.
    pub(super) fn choose(view: &View<'_>, room: Room) -> Self {
        let shape = view.grid().shape();
        let mut varied = view.varied();
        varied.sort_by_key(|&k| std::cmp::Reverse(shape[k]));
        let others = varied.split_off(2);
        let ringed = view.ringed().first().map(|probe| probe.index());
        // Further axes stay where the boundary is known to pass through.
        let edge = &view.findings.passing_edge;
        let base = ringed.or(edge.get(edge.len() / 2).map(|probe| probe.index()));
        let base = base.map_or_else(|| shape.iter().map(|len| len / 2).collect(), <[u64]>::to_vec);

        let counts = match others.len() {
            _ if room.is_shared => vec![COLUMNS],
            1 => vec![COLUMNS * ROWS],
            _ => vec![ROWS, COLUMNS],
        };
        let stepped = others.len().min(counts.len());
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
            stepped,
            room,
            cells,
            columns,
        }
    }

    /// The room above a panel for its heading, and the panel's own height.
    fn heights(&self) -> (i32, i32) {
        if self.others.is_empty() {
            (0, if self.room.is_shared { MIDDLING } else { TALL })
        } else {
            (LINE * self.stepped as i32 + 4, LOW)
        }
    }

    pub(super) fn height(&self) -> i32 {
        let (head, body) = self.heights();
        self.cells.len().div_ceil(self.columns) as i32 * (head + body + FOOT)
    }

    /// What is left out, if anything is.
    pub(super) fn caption(&self, view: &View<'_>) -> Option<String> {
        let all = product(self.others.iter().map(|&k| view.grid().shape()[k]));
        let fixed = listed(
            self.others.iter().skip(self.stepped).map(|&k| setting(view, k, &self.cells[0])),
        );
        let at = if fixed.is_empty() { fixed } else { format!(", all at {fixed}") };
        (all > self.cells.len().into()).then(|| {
            format!("{} of {} are shown{at}", grouped(self.cells.len()), counted(all, "slice"))
        })
    }

    pub(super) fn draw(&self, view: &View<'_>, canvas: &mut Canvas<'_>, top: i32) {
        let [x, y] = [self.across, self.up].map(|k| AxisScale::of(view, k));
        let (head, body) = self.heights();
        let pitch = (WIDTH - MARGIN) / self.columns as i32;
        let side = |scale: &AxisScale<'_>, labels: i32| PanelSide {
            title: scale.title(),
            ticks: scale.ticks(labels.max(3) as usize),
        };
        let up = side(&y, body / LABEL_PITCH.1);
        let width = (pitch - MARGIN - up.margin()).max(LINE);
        let across = side(&x, width / LABEL_PITCH.0);

        let all_marks = view.marks();
        for (n, cell) in self.cells.iter().enumerate() {
            let right = (n % self.columns + 1) as i32 * pitch;
            let top = top + (n / self.columns) as i32 * (head + body + FOOT) + head;
            let area = Area { left: right - width, top, right, bottom: top + body };
            for (line, &k) in (0..).zip(self.others.iter().take(self.stepped)) {
                let heading = fitted(&setting(view, k, cell), width);
                canvas.text(
                    (area.x(0.5), top - head + LINE / 2 + line * LINE),
                    &heading,
                    Align::Centre,
                );
            }
            self.regions(&|cell| view.grounds(cell, self.up), canvas, area, cell, [&x, &y]);
            self.regions(&|cell| view.passed_before(cell, self.up), canvas, area, cell, [&x, &y]);
            canvas.sides(area, &across, &up);
            let marks = all_marks.iter().filter_map(|&(mark, probe)| {
                let at = probe.index();
                let is_here = self.others.iter().all(|&k| at[k] == cell[k]);
                is_here.then(|| {
                    (mark, (area.x(x.centre(at[self.across])), area.y(y.centre(at[self.up]))))
                })
            });
            let radius = if self.others.is_empty() { 4 } else { 2 };
            canvas.marks(marks.collect(), self.room.marks / self.cells.len(), radius);
        }
    }

    /// Each ground is a few polygons, whatever the number of cells.
    fn regions(
        &self,
        line: &impl Fn(&[u64]) -> Vec<(std::ops::Range<u64>, Ground)>,
        canvas: &mut Canvas<'_>,
        area: Area,
        cell: &[u64],
        [x, y]: [&AxisScale<'_>; 2],
    ) {
        let pixels = f64::from(area.right - area.left);
        let index = |pixel: i32| x.index_at((f64::from(pixel - area.left) + 0.5) / pixels);
        let columns: Vec<_> = (area.left..area.right).map(|pixel| (pixel, index(pixel))).collect();
        let mut growing: Vec<Strip> = Vec::new();
        for alike in columns.chunk_by(|a, b| a.1 == b.1) {
            let (left, index) = alike[0];
            let mut next = Vec::new();
            for (stretch, ground) in line(&moved(cell, self.across, index)) {
                let [bottom, top] = [stretch.start, stretch.end].map(|i| area.y(y.edge(i)));
                if top < bottom {
                    let old = growing.iter().position(|strip| strip.ground == ground);
                    let mut strip = old.map_or(Strip::new(ground), |i| growing.remove(i));
                    strip.add(Area { left, top, right: left + alike.len() as i32, bottom });
                    next.push(strip);
                }
            }
            std::mem::replace(&mut growing, next).into_iter().for_each(|strip| strip.fill(canvas));
        }
        growing.into_iter().for_each(|strip| strip.fill(canvas));
    }
}

/// Rectangles of one ground that stand side by side, as their upper and lower outlines.
struct Strip {
    ground: Ground,
    outlines: [Vec<Pixel>; 2],
}

impl Strip {
    fn new(ground: Ground) -> Self {
        Self { ground, outlines: Default::default() }
    }

    fn add(&mut self, Area { left, top, right, bottom }: Area) {
        for (outline, level) in self.outlines.iter_mut().zip([top, bottom]) {
            match outline.last_mut() {
                Some(last) if last.1 == level => last.0 = right,
                _ => outline.extend([(left, level), (right, level)]),
            }
        }
    }

    fn fill(self, canvas: &mut Canvas<'_>) {
        let [upper, lower] = self.outlines;
        canvas.region(upper.into_iter().chain(lower.into_iter().rev()), self.ground);
    }
}

/// `batch = 4`.
fn setting(view: &View<'_>, k: usize, cell: &[u64]) -> String {
    let axis = &view.grid().axes()[k];
    format!("{} = {}", name(axis), label(axis, cell[k]))
}
