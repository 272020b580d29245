//! Opening the journal that the options ask for.

use std::path::{Path, PathBuf};

use super::measuring::Measuring;
use super::options::JournalPlace;
use super::state;
use crate::advice::{Advice, Refusal};
use crate::measurements::Measurements;
use crate::oracle::layer::store::Store;
use crate::study::source::Opened;
use crate::text::printable;

/// The store of answers, with the path of its journal if it has one. `suffices` says whether an
/// earlier entry has all that this run needs.
pub(super) fn open(
    place: &JournalPlace,
    source: &Opened,
    measuring: &Measuring,
    suffices: impl Fn(&Measurements) -> bool,
    warnings: &mut Vec<Advice>,
) -> Result<(Store, Option<PathBuf>), Refusal> {
    let open = |path: PathBuf| Ok((open_at(&path, source, measuring, &suffices)?, Some(path)));
    match place {
        JournalPlace::Path(path) => open(path.clone()),
        JournalPlace::StateFolder if source.costly => {
            let path = state::new_journal();
            let path = path.map_err(|error| Refusal::new(printable(&error.to_string())));
            // Nobody asked for this one, so a read-only home folder must not stop the search.
            Ok(path.and_then(open).unwrap_or_else(|why| {
                let warning = Advice::warning("this run cannot be resumed without ");
                warnings.push(warning.option("journal").text(": ").then(why.cause));
                Default::default()
            }))
        }
        JournalPlace::StateFolder | JournalPlace::None => Ok(Default::default()),
    }
}

#[cfg(feature = "journal")]
fn open_at(
    path: &Path,
    source: &Opened,
    measuring: &Measuring,
    suffices: impl Fn(&Measurements) -> bool,
) -> Result<Store, Refusal> {
    use crate::oracle::layer::journal::open::open;

    let opened = open(path, &source.grid, &source.identity, |_| None);
    let (mut history, writer) = opened.map_err(Refusal::new)?;
    measuring.restate(&mut history.records);
    Ok(Store::new(history, writer, suffices))
}

#[cfg(not(feature = "journal"))]
fn open_at(
    _: &Path,
    _: &Opened,
    _: &Measuring,
    _: impl Fn(&Measurements) -> bool,
) -> Result<Store, Refusal> {
    Err(Refusal::new("a journal needs monoseek's `journal` feature"))
}
