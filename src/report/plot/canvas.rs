//! An SVG picture in pixels, and the colours and marks that every plot shares.

use std::collections::BTreeSet;

use plotters::backend::{DrawingBackend, SVGBackend};
use plotters::style::text_anchor::{HPos, Pos, VPos};
use plotters::style::{Color, FontStyle, FontTransform, IntoFont, RGBColor, TextStyle, WHITE};

use crate::report::words::{truncated, width};
use crate::text::printable;

pub(super) type Pixel = (i32, i32);

/// The width of every picture, and the room that is left at its sides.
pub(super) const WIDTH: i32 = 860;
pub(super) const MARGIN: i32 = 20;
/// The height of a line of text.
pub(super) const LINE: i32 = 18;

// Okabe and Ito's blue and vermilion, which differ under every kind of colour blindness. The three
// grounds also differ in lightness, and the marks in shape.
const BLUE: RGBColor = RGBColor(0x00, 0x56, 0x8f);
const VERMILION: RGBColor = RGBColor(0xc4, 0x4e, 0x00);
const INK: RGBColor = RGBColor(0x22, 0x22, 0x22);
const GREY: RGBColor = RGBColor(0x66, 0x66, 0x66);
/// The grounds of cells that break one limit. None is blue, and neighbours differ in lightness.
const LIMITS: [RGBColor; 6] = [
    RGBColor(0xf5, 0xc0, 0x78),
    RGBColor(0xf2, 0xd3, 0xe6),
    RGBColor(0xf7, 0xf0, 0x9e),
    RGBColor(0xc9, 0xa7, 0x8a),
    RGBColor(0xc5, 0xd6, 0x9a),
    RGBColor(0xe8, 0x9d, 0x9d),
];

/// The size of ordinary text, and of the title.
const TEXT_SIZE: f64 = 13.0;
const TITLE_SIZE: f64 = 17.0;
/// Plotters divides every font size by this.
const FONT_SCALE: f64 = 1.24;
/// The reader's font is unknown, so a character is taken to be this share of its size wide.
const CHARACTER_WIDTH: f64 = 0.6;
/// The length of a dash, and of the gap after it.
const DASH: usize = 6;

pub(super) fn text_width(text: &str) -> i32 {
    (width(text) as f64 * TEXT_SIZE * CHARACTER_WIDTH).ceil() as i32
}

/// `text`, cut to about `width` pixels.
pub(super) fn fitted(text: &str, width: i32) -> String {
    let characters = f64::from(width) / (TEXT_SIZE * CHARACTER_WIDTH);
    truncated(text, characters as usize)
}

/// A rectangle of the picture.
#[derive(Clone, Copy)]
pub(super) struct Area {
    pub(super) left: i32,
    pub(super) top: i32,
    pub(super) right: i32,
    pub(super) bottom: i32,
}

impl Area {
    fn corners(self) -> [Pixel; 4] {
        let Self { left, top, right, bottom } = self;
        [(left, top), (right, top), (right, bottom), (left, bottom)]
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum PlotMark {
    /// A cell of a Pareto front, and a pass that one of those beats.
    Front,
    Beaten,
    Pass,
    Fail,
    Skip,
    /// A cell that was drawn at least ten to this power times.
    Drawn(u32),
    /// A probe that neither edge implies.
    Mixed,
    /// The optimum, the match, or the cells of a contradiction.
    Ring,
}

/// What is known of the cells of a region.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Ground {
    Passes,
    LikelyPasses,
    LikelyFails,
    Fails,
    /// They fail, and this is the one limit that they are known to break.
    Breaks(usize),
    BreaksSeveral,
    Unknown,
    /// They passed in an earlier run. It is an outline over the other grounds.
    Before,
}

impl Ground {
    /// What is only estimated is paler than what is sure.
    fn colour(self) -> RGBColor {
        match self {
            Self::Passes => RGBColor(0x9c, 0xc8, 0xe8),
            Self::LikelyPasses => RGBColor(0xdc, 0xec, 0xf7),
            Self::LikelyFails => RGBColor(0xfe, 0xf3, 0xe2),
            Self::Fails => RGBColor(0xfb, 0xdc, 0xae),
            Self::Breaks(limit) => LIMITS[limit % LIMITS.len()],
            Self::BreaksSeveral => RGBColor(0xcf, 0xca, 0xc4),
            Self::Unknown => RGBColor(0xf7, 0xf7, 0xf7),
            Self::Before => RGBColor(0x6a, 0x1b, 0x9a),
        }
    }
}

/// The grounds and the marks that a picture has, and so its legend must explain.
#[derive(Default)]
pub(super) struct Used {
    pub(super) grounds: BTreeSet<Ground>,
    pub(super) marks: BTreeSet<PlotMark>,
}

#[derive(Clone, Copy)]
pub(super) enum Align {
    Left,
    Centre,
    Right,
    /// Centred, and reading upward.
    Upright,
}

pub(super) struct Canvas<'a>(SVGBackend<'a>, Used);

/// The SVG text of what `paint` draws, and what it used.
pub(super) fn picture(height: i32, paint: impl FnOnce(&mut Canvas<'_>)) -> (String, Used) {
    let mut svg = String::new();
    let backend = SVGBackend::with_string(&mut svg, (WIDTH as u32, height as u32));
    let mut canvas = Canvas(backend, Used::default());
    drawn(canvas.0.draw_rect((0, 0), (WIDTH, height), &WHITE, true));
    paint(&mut canvas);
    drawn(canvas.0.present());
    let used = std::mem::take(&mut canvas.1);
    drop(canvas);
    (svg, used)
}

fn drawn(result: Result<(), impl std::fmt::Debug>) {
    result.expect("a string takes any write");
}

impl Canvas<'_> {
    pub(super) fn region(&mut self, outline: impl IntoIterator<Item = Pixel>, ground: Ground) {
        self.1.grounds.insert(ground);
        let outline = Vec::from_iter(outline);
        let closed = outline.iter().chain(outline.first()).copied();
        drawn(match ground {
            Ground::Before => self.0.draw_path(closed, &ground.colour().stroke_width(2)),
            _ => self.0.fill_polygon(outline, &ground.colour()),
        });
    }

    pub(super) fn patch(&mut self, area: Area, ground: Ground) {
        self.region(area.corners(), ground);
    }

    pub(super) fn frame(&mut self, area: Area) {
        drawn(self.0.draw_rect((area.left, area.top), (area.right, area.bottom), &GREY, false));
    }

    pub(super) fn line(&mut self, from: Pixel, to: Pixel) {
        drawn(self.0.draw_line(from, to, &GREY));
    }

    pub(super) fn dashes(&mut self, left: i32, right: i32, y: i32) {
        for x in (left..right).step_by(2 * DASH) {
            drawn(self.0.draw_line((x, y), (right.min(x + DASH as i32), y), &INK));
        }
    }

    pub(super) fn mark(&mut self, (x, y): Pixel, mark: PlotMark, radius: i32) {
        let r = radius;
        self.1.marks.insert(mark);
        drawn(match mark {
            PlotMark::Beaten => self.0.draw_circle((x, y), r as u32, &GREY, false),
            PlotMark::Pass | PlotMark::Front => self.0.draw_circle((x, y), r as u32, &BLUE, true),
            PlotMark::Fail => self
                .0
                .fill_polygon([(x, y - r - 1), (x + r + 1, y + r), (x - r - 1, y + r)], &VERMILION),
            PlotMark::Skip => self.0.draw_rect((x - r, y - r), (x + r, y + r), &INK, false),
            PlotMark::Drawn(power) => {
                self.0.draw_circle((x, y), (power + 1) * (r as u32 + 2) / 2, &INK, false)
            }
            PlotMark::Mixed => {
                let r = r + 4;
                self.0.draw_path([(x, y - r), (x + r, y), (x, y + r), (x - r, y), (x, y - r)], &INK)
            }
            PlotMark::Ring => self.0.draw_circle((x, y), r as u32 + 5, &INK.stroke_width(2), false),
        });
    }

    pub(super) fn text(&mut self, at: Pixel, text: &str, align: Align) {
        self.write(at, text, align, TEXT_SIZE, FontStyle::Normal);
    }

    pub(super) fn heading(&mut self, at: Pixel, text: &str) {
        self.write(at, text, Align::Left, TEXT_SIZE, FontStyle::Bold);
    }

    pub(super) fn title(&mut self, at: Pixel, text: &str, width: i32) {
        let text = fitted(text, (f64::from(width) * TEXT_SIZE / TITLE_SIZE) as i32);
        self.write(at, &text, Align::Left, TITLE_SIZE, FontStyle::Bold);
    }

    fn write(&mut self, at: Pixel, text: &str, align: Align, size: f64, weight: FontStyle) {
        let (anchor, turn) = match align {
            Align::Left => (HPos::Left, FontTransform::None),
            Align::Centre => (HPos::Center, FontTransform::None),
            Align::Right => (HPos::Right, FontTransform::None),
            Align::Upright => (HPos::Center, FontTransform::Rotate270),
        };
        let font = ("sans-serif", size * FONT_SCALE, weight).into_font().transform(turn);
        let style = TextStyle::from(font).color(&INK).pos(Pos::new(anchor, VPos::Center));
        // XML has no way to write these two, nor control characters.
        let text = printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
        drawn(self.0.draw_text(&text, &style, at));
    }
}
