//! Opening the journal that the options ask for.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::measuring::Measuring;
use super::options::JournalPlace;
use super::state;
use crate::advice::{Advice, Refusal};
use crate::measurements::Measurements;
use crate::oracle::layer::store::Store;
use crate::report::words::clock;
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
        JournalPlace::Path(path) => {
            let (age, opened) = (age(path), open(path.clone())?);
            let is_reused = source.costly && opened.0.by_cell().next().is_some();
            warnings.extend(age.filter(|_| is_reused).map(|age| note_of_reuse(path, age)));
            Ok(opened)
        }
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
        #[cfg(feature = "journal")]
        JournalPlace::Foreign(path) => {
            let name = crate::text::quoted(&path.to_string_lossy());
            let refuse = |why| Advice::error("").option("since").text(format!(": {name} {why}"));
            let records = crate::oracle::layer::journal::recall::recall(path, &source.grid);
            let mut history = crate::oracle::layer::store::EarlierRecords::default();
            history.records.extend(records.map_err(refuse)?);
            measuring.restate(&mut history.records);
            Ok((Store::new(history, None, suffices), None))
        }
        _ => Ok(Default::default()),
    }
}

/// The time since a journal was begun. A copy is made later than it was last changed.
fn age(path: &Path) -> Option<Duration> {
    let file = path.metadata().ok()?;
    [file.created(), file.modified()].into_iter().flatten().min()?.elapsed().ok()
}

/// Nothing shows that a program or its inputs have changed since they gave their answers.
fn note_of_reuse(path: &Path, age: Duration) -> Advice {
    let age = clock(age.as_secs_f64());
    Advice::note(format!(
        "the journal is {age} old, and its answers are reused without being run again. If the \
         source has changed, give "
    ))
    .setting("since", path.to_string_lossy())
    .text(" in place of ")
    .option("journal")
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
    Ok(Store::new(history, Some(writer), suffices))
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
