//! A Pareto front: the objectives as axes, the front as labelled steps, and the other probes behind.

use super::canvas::{Align, Area, Canvas, LINE, MARGIN, PlotMark, WIDTH, fitted, text_width};
use super::curve::PlottedValues;
use super::panel::{FOOT, Room};
use crate::engine::Seen;
use crate::report::view::View;

pub(super) const HEIGHT: i32 = 420;
/// The room that is kept clear around a mark of the front.
const CLEARANCE: i32 = 6;

pub(super) fn draw(view: &View<'_>, canvas: &mut Canvas<'_>, top: i32, room: Room) {
    let answers = &view.findings.answers;
    let points = || answers.iter().filter_map(|seen| view.point(seen));
    let scales = [0, 1].map(|j| PlottedValues::spanning(points().map(|point| point[j])));
    let [across, up] = [0, 1].map(|j| scales[j].side(view.aim(j)));
    let (left, right) = (MARGIN + up.margin(), WIDTH - MARGIN);
    let area = Area { left, top, right, bottom: top + HEIGHT - FOOT };
    canvas.sides(area, &across, &up);
    let pixel = |seen: &Seen| {
        view.point(seen).map(|[x, y]| (area.x(scales[0].share(x)), area.y(scales[1].share(y))))
    };
    let front = &view.findings.solution.front().cells;
    let steps: Vec<_> = front.iter().filter_map(pixel).collect();
    let others = answers.iter().filter(|seen| !front.contains(seen)).filter_map(|seen| {
        let mark = if view.question.passes(seen) { PlotMark::Beaten } else { PlotMark::Fail };
        Some((mark, pixel(seen)?))
    });
    canvas.marks(others.collect(), room.marks / 2, 3);
    for pair in steps.windows(2) {
        canvas.line(pair[0], (pair[1].0, pair[0].1));
        canvas.line((pair[1].0, pair[0].1), pair[1]);
    }
    canvas.marks(steps.iter().map(|&at| (PlotMark::Front, at)).collect(), room.marks / 2, 4);

    // A label goes above left or below right, if it hides no mark of the front and no other label.
    let around =
        |&(x, y): &(i32, i32)| [x - CLEARANCE, y - CLEARANCE, x + CLEARANCE, y + CLEARANCE];
    let mut taken: Vec<_> = steps.iter().map(around).collect();
    for (seen, &(x, y)) in front.iter().zip(&steps) {
        let label = fitted(&view.place(seen.index()), WIDTH / 3);
        let width = text_width(&label);
        for (l, t) in [(x - CLEARANCE - width, y - LINE), (x + CLEARANCE, y)] {
            let (r, b) = (l + width, t + LINE);
            let is_apart = |&[x0, y0, x1, y1]: &[i32; 4]| r <= x0 || l >= x1 || b <= y0 || t >= y1;
            if l > left && r < right && taken.iter().all(is_apart) {
                let (at, align) = if l < x { (r, Align::Right) } else { (l, Align::Left) };
                canvas.text((at, t + LINE / 2), &label, align);
                taken.push([l, t, r, b]);
                break;
            }
        }
    }
}
