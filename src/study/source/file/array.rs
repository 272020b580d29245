//! A .npy array as the source of a study.

use std::sync::Arc;

use crate::advice::{Advice, Refusal};
use crate::oracle::{CsvOptions, NpyArray};
use crate::study::source::open::{Contents, Needs, Opened, Reads, Unnamed};
use crate::text::quoted;

/// `place` says where the array is.
pub(super) fn open(
    array: NpyArray,
    place: Vec<String>,
    table: &CsvOptions,
    needs: &Needs,
) -> Result<Opened, Refusal> {
    if let Some(option) = table.first_given() {
        let cause = Advice::error("it is a .npy array, and ").option(option);
        return Err(cause.text(" is for CSV tables").into());
    }
    let is_axis = |name: &&String| array.grid().axes().iter().any(|axis| axis.name() == *name);
    let names = match &needs.reads {
        Reads::Measurements { names, .. } => &names[..],
        Reads::Number { with_unit: true } => {
            return Err(Refusal::new(
                "it is a .npy array, whose entries have no unit; give the threshold without one",
            ));
        }
        _ => &[],
    };
    if let Some(name) = names.iter().chain(&needs.in_formulas).find(|name| !is_axis(name)) {
        return Err(Refusal::new(format!(
            "it is a .npy array, whose entries have no name, so it has no measurement {}",
            quoted(name)
        )));
    }
    let (len, version) = array.version();
    let mut warnings = Vec::new();
    if array.may_change_unseen() {
        let tag = if version.is_some() { "only a weak ETag" } else { "no ETag" };
        warnings.push(Advice::warning(format!(
            "the file has {tag} and no time of change, so a change that keeps its length may go \
             unnoticed"
        )));
    }
    if array.trailing_bytes() > 0 {
        warnings.push(Advice::warning(format!(
            "{} bytes follow the array and are not read; if several arrays were saved to the \
             file, this is the first",
            array.trailing_bytes()
        )));
    }
    let identity = [vec!["npy".into(), len.to_string(), version.unwrap_or_default()], place];
    let (grid, dtype, array) = (array.grid().clone(), array.dtype(), Arc::new(array));
    let cached = array.cache_hits().map(|_| array.clone());
    Ok(Opened {
        cache_hits: cached.map(|array| Arc::new(move || array.cache_hits().unwrap_or(0)) as _),
        round: dtype.rounder(),
        shorten: dtype.shortener(),
        warnings,
        contents: Some(Contents::Array(array.clone())),
        ..Opened::new(grid, Arc::new(Unnamed(array)), identity.concat())
    })
}
