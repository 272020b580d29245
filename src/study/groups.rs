//! The source's axes, parted into those that are searched and those that have no order.

use std::sync::Arc;

use super::settings::{AxesGiven, Settings};
use crate::advice::{Advice, Refusal};
use crate::oracle::{Oracle, OracleError, async_trait};
use crate::text::{printable, quoted};
use crate::{Answer, Axis, Grid};

/// The most groups in one run. Each is a search of its own, and a line of the result.
const MAX_GROUPS: u64 = 10_000;

/// A source's cell holds an index for every axis. A search's cell leaves out those of the groups.
#[derive(Debug)]
pub(super) struct Groups {
    pub(super) source: Grid,
    /// The axes that are searched.
    pub(super) search: Grid,
    /// The axes that have no order, with the values that are wanted.
    pub(super) each: Option<Grid>,
    /// The place in `source` of each axis of `search`.
    pub(super) searched: Vec<usize>,
    /// For each axis of `each`: its place in `source`, and there the index of each of its values.
    unordered: Vec<(usize, Vec<u64>)>,
}

impl Groups {
    pub(super) fn new(source: &Grid, settings: &Settings) -> Result<Arc<Self>, Refusal> {
        let refuse = |why: String| Advice::error("").option("each").text(format!(": {why}"));
        let (mut axes, mut unordered) = (Vec::new(), Vec::new());
        for (text, name) in settings.each.iter().zip(settings.group_names()) {
            let k = find_axis(source, &name, settings).map_err(refuse)?;
            let own = &source.axes()[k];
            let wanted = if text.contains('=') { super::axes::axis(text)? } else { own.clone() };
            if wanted.len() > MAX_GROUPS || wanted.is_empty() {
                return Err(refuse(format!("give from 1 to {MAX_GROUPS} groups")).into());
            }
            let index = |index| {
                let value = wanted.text(index);
                let lacks = || refuse(format!("{} has no value {}", quoted(&name), quoted(&value)));
                own.position(&value).ok_or_else(lacks)
            };
            unordered.push((k, (0..wanted.len()).map(index).collect::<Result<_, _>>()?));
            axes.push(wanted);
        }
        let is_searched = |k: &usize| unordered.iter().all(|(place, _)| place != k);
        let searched: Vec<_> = (0..source.axes().len()).filter(is_searched).collect();
        let each = (!axes.is_empty()).then(|| Grid::new(axes)).transpose().map_err(Refusal::new)?;
        if each.as_ref().is_some_and(|each| each.cells() > MAX_GROUPS.into()) {
            return Err(refuse(format!("there are more than {MAX_GROUPS} groups")).into());
        }
        if each.is_some() && searched.is_empty() {
            return Err(refuse("no axis is left to search".into()).into());
        }
        let search = Grid::new(searched.iter().map(|&k| source.axes()[k].clone()));
        let search = search.map_err(Refusal::new)?;
        Ok(Arc::new(Self { source: source.clone(), search, each, searched, unordered }))
    }

    /// Every group, as a cell of `each`. A plain run has one, with no indexes.
    pub(super) fn all(&self) -> Vec<Vec<u64>> {
        self.unordered.iter().fold(vec![Vec::new()], |groups, (_, values)| {
            let indexes = 0..values.len() as u64;
            let longer = |group: &Vec<u64>, index| [&group[..], &[index]].concat();
            groups.iter().flat_map(|group| indexes.clone().map(|i| longer(group, i))).collect()
        })
    }

    pub(super) fn source_cell(&self, group: &[u64], cell: &[u64]) -> Vec<u64> {
        let mut whole = vec![0; self.source.axes().len()];
        self.searched.iter().zip(cell).for_each(|(&k, &index)| whole[k] = index);
        for ((k, values), &index) in self.unordered.iter().zip(group) {
            whole[*k] = values[index as usize];
        }
        whole
    }

    pub(super) fn search_cell(&self, whole: &[u64]) -> Vec<u64> {
        self.searched.iter().map(|&k| whole[k]).collect()
    }

    /// The search's cell for a source's cell, unless that belongs to another group.
    pub(super) fn cell_in(&self, group: &[u64], whole: &[u64]) -> Option<Vec<u64>> {
        let mut indexes = self.unordered.iter().zip(group);
        let is_own = indexes.all(|((k, values), &index)| whole[*k] == values[index as usize]);
        is_own.then(|| self.search_cell(whole))
    }

    /// `source`, as an oracle of one group's cells.
    pub(super) fn oracle<O: Oracle>(
        &self,
        group: &[u64],
        source: O,
    ) -> impl Oracle<Entry = O::Entry> {
        OfGroup { groups: self, group, source }
    }
}

struct OfGroup<'a, 'b, O> {
    groups: &'a Groups,
    group: &'b [u64],
    source: O,
}

#[async_trait]
impl<O: Oracle> Oracle for OfGroup<'_, '_, O> {
    type Entry = O::Entry;

    async fn probe(&self, cell: &[u64]) -> Result<Answer<O::Entry>, OracleError> {
        self.source.probe(&self.groups.source_cell(self.group, cell)).await
    }
}

/// The place of the axis that the user means by `name`.
pub(super) fn find_axis(grid: &Grid, name: &str, settings: &Settings) -> Result<usize, String> {
    let names: Vec<_> = grid.axes().iter().map(Axis::name).collect();
    // A table's headings match in any letter case, as long as that leaves one axis.
    let is_table = matches!(&settings.axes, AxesGiven::Specs(specs) if specs.is_empty());
    let mut alike = (0..names.len()).filter(|&k| names[k].to_lowercase() == name.to_lowercase());
    let only_alike = alike.next().filter(|_| is_table && alike.next().is_none());
    names.iter().position(|known| *known == name).or(only_alike).ok_or_else(|| {
        let known = printable(&names.join(", "));
        format!("no axis is named {}; the axes are {known}", quoted(name))
    })
}

/// The places of the axes in a list with commas.
pub(super) fn find_axes(
    grid: &Grid,
    list: &str,
    settings: &Settings,
) -> Result<Vec<usize>, String> {
    // A table's heading may itself hold a comma.
    if let Ok(k) = find_axis(grid, list, settings) {
        return Ok(vec![k]);
    }
    let names = list.split(',').map(str::trim).filter(|name| !name.is_empty());
    names.map(|name| find_axis(grid, name, settings)).collect()
}
