//! Opening a file: a .npy array or a table, local or remote.

mod array;
mod review;
mod table;

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::open::{Needs, Opened};
use super::url::{UrlRequests, refuse};
use crate::advice::{Advice, Refusal};
use crate::oracle::source::csv;
use crate::oracle::source::http::{RemoteFile, secret};
use crate::oracle::source::signature::{SIGNATURE_LEN, is_npy};
use crate::oracle::{CsvOptions, NpyArray, NpyError, OracleError};
use crate::text::printable;

/// A file, which brings its own axes.
#[derive(Clone, Default)]
pub(crate) struct FileOptions {
    /// A path, an http or https URL, or `-` for a table on standard input.
    pub(crate) path: PathBuf,
    /// A table that is in memory, and so has no path.
    pub(crate) bytes: Option<Arc<[u8]>>,
    /// How to read it, if it is a table.
    pub(crate) table: CsvOptions,
    /// For a URL. Each is `Name: value`, where `${NAME}` stands for an environment variable.
    pub(crate) headers: Vec<String>,
}

impl FileOptions {
    /// Reads a table whole, or the header of an array.
    pub(crate) async fn open(&self, needs: &Needs) -> Result<Opened, Refusal> {
        if let Some(bytes) = &self.bytes {
            let opened = table::open(bytes, &self.table, needs);
            return opened.map_err(|refusal| cannot_read("the table", refusal));
        }
        let path = self.path.as_path();
        if let Some(url) = path.to_str().filter(|text| is_url(text) && !path.exists()) {
            let requests = UrlRequests::new(&self.headers, needs)?;
            let file = RemoteFile::new(url, &requests.options).map_err(|error| {
                refuse("file", format!("{error}; for cloud storage, use a presigned URL"))
            })?;
            let name = file.shown();
            let opened = self.open_remote(file, url, requests, needs).await;
            return opened.map_err(|refusal| cannot_read(&name, refusal));
        }
        if path.to_str().is_some_and(may_hold_credential) && !path.exists() {
            let reason = "there is no such file, and a URL starts with http:// or https://";
            return Err(refuse("file", reason));
        }
        if !self.headers.is_empty() {
            let cause = Advice::error("").option("header").text(" is for a URL, and ");
            return Err(cause.option("file").text(" names a local file").into());
        }
        if path == Path::new("-") {
            let bytes = csv::read_limited(io::stdin().lock()).map_err(Refusal::new);
            let opened = bytes.and_then(|bytes| table::open(&bytes, &self.table, needs));
            return opened.map_err(|refusal| cannot_read("standard input", refusal));
        }
        let name = printable(&path.to_string_lossy());
        self.open_local(needs).map_err(|refusal| cannot_read(&name, refusal))
    }

    fn open_local(&self, needs: &Needs) -> Result<Opened, Refusal> {
        let path = self.path.as_path();
        let mut file = File::open(path).map_err(Refusal::new)?;
        let mut start = Vec::new();
        file.by_ref().take(SIGNATURE_LEN as u64).read_to_end(&mut start).map_err(Refusal::new)?;
        if is_npy(&start) || has_array_extension(path) {
            let place = path.canonicalize().unwrap_or_else(|_| path.to_owned());
            let array = NpyArray::open(path).map_err(Refusal::new)?;
            return array::open(array, vec![place.to_string_lossy().into()], &self.table, needs);
        }
        csv::check_size(file.metadata().map_err(Refusal::new)?.len()).map_err(Refusal::new)?;
        let bytes = csv::read_limited(start.chain(file)).map_err(Refusal::new)?;
        table::open(&bytes, &self.table, needs)
    }

    async fn open_remote(
        &self,
        file: RemoteFile,
        url: &str,
        requests: UrlRequests,
        needs: &Needs,
    ) -> Result<Opened, Refusal> {
        let UrlRequests { mut identity, warnings, .. } = requests;
        // An error of a request names the URL, and so will the refusal.
        let start = format!("GET {}: ", file.shown());
        let failed = |error: OracleError| {
            let text = error.to_string();
            Refusal::new(text.strip_prefix(&start).unwrap_or(&text))
                .with_help(error.advice().to_vec())
        };
        let is_array = has_array_extension(Path::new(file.path()))
            || is_npy(&file.retrying(|| file.peek(SIGNATURE_LEN)).await.map_err(failed)?);
        let mut opened = if is_array {
            identity.push(secret::identity(url));
            let array =
                NpyArray::open_remote(file, needs.cache).await.map_err(|error| match error {
                    NpyError::Read(error) => failed(error),
                    error => Refusal::new(error),
                })?;
            array::open(array, identity, &self.table, needs)?
        } else {
            let bytes = file.retrying(|| file.download(csv::MAX_TABLE_BYTES)).await;
            let bytes = bytes.map_err(failed)?.ok_or_else(|| Refusal::new(csv::too_large()))?;
            table::open(&bytes, &self.table, needs)?
        };
        opened.warnings.extend(warnings);
        Ok(opened)
    }
}

/// A URL and the headers may hold credentials, so they are left out.
impl std::fmt::Debug for FileOptions {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("FileOptions").field("table", &self.table).finish_non_exhaustive()
    }
}

/// Puts the file's name before the reason that it cannot be opened.
fn cannot_read(name: &str, refusal: Refusal) -> Refusal {
    Refusal { cause: Advice::error(format!("cannot read {name}: ")).then(refusal.cause), ..refusal }
}

fn is_url(text: &str) -> bool {
    let is_scheme = |scheme: &str| scheme.chars().all(|c| c.is_ascii_alphanumeric() || c == '+');
    text.trim().split_once("://").is_some_and(|(scheme, _)| is_scheme(scheme))
}

/// As a URL does that has lost its scheme.
fn may_hold_credential(text: &str) -> bool {
    [['?', '='], [':', '@']].iter().any(|marks| marks.iter().all(|&mark| text.contains(mark)))
}

/// A damaged array is then refused as an array, and not tried as a table.
fn has_array_extension(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    ["npy", "npz"].iter().any(|known| extension.eq_ignore_ascii_case(known))
}
