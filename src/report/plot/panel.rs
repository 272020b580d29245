//! A framed rectangle with labelled sides, and the marks in it.

use std::collections::BTreeSet;

use super::canvas::{Align, Area, Canvas, LINE, MARGIN, Pixel, PlotMark, fitted, text_width};
use super::ticks::Tick;

const TICK_LENGTH: i32 = 4;
/// The least gap between two labels.
const LABEL_GAP: i32 = 8;
/// The room under a panel, for its labels and title.
pub(super) const FOOT: i32 = 2 * LINE + 12;
/// More marks than this in a panel would hide each other at full size.
const CROWD: usize = 250;

/// What one search may take of the picture.
#[derive(Clone, Copy)]
pub(super) struct Room {
    /// Whether there are other groups to draw.
    pub(super) is_shared: bool,
    /// The most probes to mark.
    pub(super) marks: usize,
}

/// The labels and the title of one side.
pub(super) struct PanelSide {
    pub(super) title: String,
    pub(super) ticks: Vec<Tick>,
}

impl PanelSide {
    /// The room that it takes to the left of a panel.
    pub(super) fn margin(&self) -> i32 {
        let widest = self.ticks.iter().map(|(_, text)| text_width(text)).max().unwrap_or(0);
        widest + LINE + 2 * LABEL_GAP
    }
}

impl Area {
    pub(super) fn x(self, share: f64) -> i32 {
        self.left + (share * f64::from(self.right - self.left)).round() as i32
    }

    pub(super) fn y(self, share: f64) -> i32 {
        self.bottom - (share * f64::from(self.bottom - self.top)).round() as i32
    }
}

impl Canvas<'_> {
    /// Frames `area`, and draws each label that has room.
    pub(super) fn sides(&mut self, area: Area, across: &PanelSide, up: &PanelSide) {
        self.frame(area);
        let mut free = i32::MIN;
        for (share, text) in &across.ticks {
            let (x, half) = (area.x(*share), text_width(text) / 2);
            if x - half >= free && x + half <= area.right + MARGIN {
                self.line((x, area.bottom), (x, area.bottom + TICK_LENGTH));
                self.text((x, area.bottom + TICK_LENGTH + LINE / 2), text, Align::Centre);
                free = x + half + LABEL_GAP;
            }
        }
        let mut free = i32::MAX;
        for (share, text) in &up.ticks {
            let y = area.y(*share);
            if y <= free {
                self.line((area.left - TICK_LENGTH, y), (area.left, y));
                self.text((area.left - LABEL_GAP, y), text, Align::Right);
                free = y - LINE;
            }
        }
        let title = fitted(&across.title, area.right - area.left);
        self.text((area.x(0.5), area.bottom + 2 * LINE - 2), &title, Align::Centre);
        let title = fitted(&up.title, area.bottom - area.top);
        self.text((area.left - up.margin() + LINE / 2, area.y(0.5)), &title, Align::Upright);
    }

    /// Draws every ring and up to `most` other marks. Of those that lie close, one stands for all.
    pub(super) fn marks(&mut self, mut marks: Vec<(PlotMark, Pixel)>, most: usize, radius: i32) {
        marks.sort_unstable();
        let rings = marks.split_off(marks.partition_point(|&(mark, _)| mark != PlotMark::Ring));
        for mesh in 1.. {
            let mut taken = BTreeSet::new();
            marks.retain(|&(mark, (x, y))| taken.insert((mark, x / mesh, y / mesh)));
            if marks.len() <= most {
                break;
            }
        }
        let radius = if marks.len() > CROWD { radius / 2 + radius % 2 } else { radius };
        for (mark, at) in marks.into_iter().chain(rings) {
            self.mark(at, mark, radius);
        }
    }
}
