//! The result for a reader: first the answer, then what it took and what it rests on.

mod answer;
mod basis;
mod block;
mod front;
mod frontier;
mod line;
mod map;
mod optimum;
mod phrases;
mod style;

pub(super) use basis::premises;
use block::TextBlock;
use map::{FRAME_LINES, Map};
pub(super) use optimum::amount;
pub use style::Style;

use super::results::Results;
use super::view::View;
use super::words::{first_few, width};
use crate::advice::Level;
use crate::engine::Goal;

/// The longest edge that is listed whole, and the rows that a table keeps on any screen.
const MOST_ROWS: usize = 16;
const LEAST_ROWS: usize = 4;
/// A map with fewer rows than this, or in fewer columns, shows too little of the shape.
const LEAST_MAP: (usize, usize) = (8, 40);
/// The most groups that are named as tied with the best.
const MOST_TIES: usize = 3;
/// The columns between a table and a map beside it, so that their rows do not read as one.
const GUTTER: usize = 6;
/// The columns before a piece of advice on a terminal, as in `warning: `.
const ADVICE_LABEL: usize = 9;

impl Results {
    /// The result as lines of text.
    pub(crate) fn text(&self, style: &Style<'_>) -> String {
        let views = self.views();
        let mut detected: Vec<_> = views.iter().map(|view| basis::detected(view, style)).collect();
        let is_shared = detected.iter().all(|lines| *lines == detected[0]);
        let mut basis = if is_shared { detected.swap_remove(0) } else { Vec::new() };
        if !style.quiet {
            basis.push(self.effort());
            basis.extend(premises(&views));
        }
        let mut lines = Vec::new();
        if self.each.is_none() {
            basis.splice(..0, views[0].change().map(|change| change.words));
            lines = on_one_screen(&views[0], style, &basis);
        } else {
            for (i, view) in views.iter().enumerate() {
                lines.extend(titled(view, style, if is_shared { &[] } else { &detected[i] }));
            }
            lines.extend(
                self.common().iter().flat_map(|common| titled(&self.view(common), style, &[])),
            );
            lines.extend(self.best_group_line(style));
        }
        [lines, basis].concat().join("\n") + "\n"
    }

    /// `best group: model=small; least cost: 9, at n=4`.
    fn best_group_line(&self, style: &Style<'_>) -> Option<String> {
        let best = self.best_groups();
        let answer = answer::words(best.first()?, style, MOST_ROWS).head.into_iter().next()?;
        let is_proven = |view: &View<'_>| view.is_complete() && view.findings.noise.is_none();
        let known = if self.views().iter().all(is_proven) { "" } else { " known" };
        let mut titles = best.iter().map(|view| view.title().unwrap_or_default());
        let line = format!("best group{known}: {}; {answer}", titles.next()?);
        Some(match titles.len() {
            0 => line,
            _ => format!("{line}; tied with {}", first_few(titles, MOST_TIES)),
        })
    }
}

/// The first line of a search's answer, unless that only introduces a table.
#[cfg(feature = "plot")]
pub(super) fn headline(view: &View<'_>) -> Option<String> {
    let block = answer::words(view, &Style::default(), MOST_ROWS);
    block.head.into_iter().next().filter(|_| block.table.is_empty() || view.question.is_pareto())
}

/// One group's answer, under its name.
fn titled(view: &View<'_>, style: &Style<'_>, more: &[String]) -> Vec<String> {
    let mut lines = answer::words(view, style, MOST_ROWS).lines();
    lines.extend(view.change().map(|change| change.words));
    lines.extend_from_slice(more);
    let title = view.title().unwrap_or_default();
    let indented = lines.iter().enumerate().map(|(i, line)| match i {
        0 => format!("{title}: {line}"),
        _ => format!("  {line}"),
    });
    indented.collect()
}

/// The rows that `lines` take, where long ones wrap.
fn height<'a>(lines: impl IntoIterator<Item = &'a String>, style: &Style<'_>) -> usize {
    lines.into_iter().map(|line| width(line).div_ceil(style.columns()).max(1)).sum()
}

/// The answer and its map, laid out so that `basis`, the advice and a prompt leave the answer on
/// the screen.
fn on_one_screen(view: &View<'_>, style: &Style<'_>, basis: &[String]) -> Vec<String> {
    let advice = view.results.advice();
    let shown = advice
        .iter()
        .filter(|one| !style.quiet || matches!(one.level(), Level::Error | Level::Help));
    let advice: String =
        shown.map(|one| " ".repeat(ADVICE_LABEL) + &style.spelt(one) + "\n").collect();
    let advice: Vec<_> = advice.lines().map(String::from).collect();
    let room = style.rows().saturating_sub(height(basis.iter().chain(&advice), style) + 1);

    let height_of =
        |block: &TextBlock| height(block.head.iter().chain(&block.table).chain(&block.foot), style);
    let mut blocks =
        (LEAST_ROWS..=MOST_ROWS).rev().map(|rows| (rows, answer::words(view, style, rows)));
    let fitting = blocks.find(|(rows, block)| {
        *rows == LEAST_ROWS || block.table.is_empty() || height_of(block) <= room
    });
    let block = fitting.map(|(_, block)| block).unwrap_or_default();
    let Some(map) = Map::of(view).filter(|_| matches!(view.question.goal, Goal::Frontier)) else {
        return block.lines();
    };

    let spare = room.saturating_sub(height_of(&block));
    let (least_rows, blank) = (map.full_rows().min(LEAST_MAP.0), vec![String::new()]);
    let rows_below = spare.saturating_sub(FRAME_LINES + 2 * blank.len());
    if rows_below >= least_rows {
        let map = map.draw(style.columns(), rows_below, style.colour);
        return [block.lines(), blank.clone(), map, blank].concat();
    }
    let left = block.table.iter().map(|line| width(line)).max().unwrap_or(0) + GUTTER;
    let rows_beside = (spare + block.table.len()).saturating_sub(FRAME_LINES);
    if spare > 0 && rows_beside >= least_rows && left + LEAST_MAP.1 <= style.columns() {
        let mut map = map.draw(style.columns() - left, rows_beside, style.colour);
        // The legend may be wider than the map.
        let legend = map.pop().map(|legend| format!("  {}", legend.trim_start()));
        let table = beside(&block.table, left, &map).into_iter().chain(legend).collect();
        return TextBlock { table, ..block }.lines();
    }
    [map.draw(style.columns(), map.full_rows(), style.colour), blank, block.lines()].concat()
}

/// Two columns of lines. The right one starts at column `at`.
fn beside(left: &[String], at: usize, right: &[String]) -> Vec<String> {
    let lines = (0..left.len().max(right.len())).map(|i| {
        let [left, right] = [left, right].map(|lines| lines.get(i).map_or("", String::as_str));
        format!("{left}{}{right}", " ".repeat(at - width(left))).trim_end().to_owned()
    });
    lines.collect()
}
