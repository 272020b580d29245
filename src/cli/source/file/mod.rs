//! `--file`: a .npy array, local or remote, or a CSV table.

mod table;

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::{error::Error, sync::Arc};

use self::table::TableArgs;
use super::url::{Requests, UrlArgs};
use super::{Needs, Source};
use crate::cli::UsageError;
use crate::oracle::NpyArray;
use crate::oracle::source::csv;
use crate::oracle::source::http::{RemoteFile, secret};
use crate::oracle::source::signature::{SIGNATURE_LEN, is_npy};
use crate::text::printable;

/// Why a file cannot be opened, in words that follow its name.
type Refusal = Box<dyn Error>;

pub(crate) use crate::study::source::file::Contents;

#[derive(Debug, clap::Args)]
pub(crate) struct FileArgs {
    /// A .npy array or a CSV table, which brings its own axes: a path, an http or https URL, or -
    /// for a table on standard input
    #[arg(long, value_name = "PATH|URL")]
    file: Option<PathBuf>,

    #[command(flatten)]
    table: TableArgs,
}

impl FileArgs {
    /// How many sources these arguments name.
    pub(crate) fn given(&self) -> usize {
        usize::from(self.file.is_some())
    }

    pub(crate) async fn open(&self, http: &UrlArgs, needs: Needs) -> Result<Source, UsageError> {
        let path = self.file.as_deref().unwrap_or(Path::new(""));
        let named = |name: String| move |why| UsageError(format!("cannot read {name}: {why}"));
        if let Some(url) = path.to_str().filter(|text| is_url(text) && !path.exists()) {
            let requests = http.requests(needs)?;
            let file = RemoteFile::new(url, &requests.options).map_err(|error| {
                UsageError(format!("--file: {error}; for cloud storage, use a presigned URL"))
            })?;
            let name = file.shown();
            let source = self.open_remote(file, url, requests).await;
            // An error of a request names the URL itself.
            return source.map_err(|why| {
                match why.to_string().strip_prefix(&format!("GET {name}: ")) {
                    Some(reason) => named(name)(Refusal::from(reason)),
                    None => named(name)(why),
                }
            });
        }
        if path.to_str().is_some_and(may_hold_credential) && !path.exists() {
            let text = "--file: there is no such file, and a URL starts with http:// or https://";
            return Err(UsageError(text.into()));
        }
        if http.has_headers() {
            return Err(UsageError("--header is for a URL, and --file names a local file".into()));
        }
        if path == "-" {
            let bytes = csv::read_limited(io::stdin().lock()).map_err(Refusal::from);
            let source = bytes.and_then(|bytes| self.table.open(&bytes));
            return source.map_err(named("standard input".into()));
        }
        self.open_local(path).map_err(named(printable(&path.to_string_lossy())))
    }

    fn open_local(&self, path: &Path) -> Result<Source, Refusal> {
        let mut file = File::open(path)?;
        let mut start = Vec::new();
        file.by_ref().take(SIGNATURE_LEN as u64).read_to_end(&mut start)?;
        if is_npy(&start) || has_array_extension(path) {
            let place = path.canonicalize().unwrap_or_else(|_| path.to_owned());
            return self.array(NpyArray::open(path)?, vec![place.to_string_lossy().into()]);
        }
        csv::check_size(file.metadata()?.len())?;
        self.table.open(&csv::read_limited(start.chain(file))?)
    }

    async fn open_remote(
        &self,
        file: RemoteFile,
        url: &str,
        requests: Requests,
    ) -> Result<Source, Refusal> {
        let Requests { mut identity, warnings, .. } = requests;
        let is_array = has_array_extension(Path::new(file.path()))
            || is_npy(&file.retrying(|| file.peek(SIGNATURE_LEN)).await?);
        let mut source = if is_array {
            identity.push(secret::identity(url));
            self.array(NpyArray::open_remote(file).await?, identity)?
        } else {
            let bytes = file.retrying(|| file.download(csv::MAX_TABLE_BYTES)).await?;
            self.table.open(&bytes.ok_or_else(csv::too_large)?)?
        };
        source.warnings.extend(warnings);
        Ok(source)
    }

    /// `place` says where the array is.
    fn array(&self, array: NpyArray, place: Vec<String>) -> Result<Source, Refusal> {
        if let Some(flag) = self.table.first_given() {
            return Err(format!("it is a .npy array, and {flag} is for CSV tables").into());
        }
        let (len, version) = array.version();
        let mut warnings = Vec::new();
        if version.is_none() {
            let text = "the file has no ETag and no time of change, so only a change of its \
                        length would be noticed";
            warnings.push(text.into());
        }
        if array.trailing_bytes() > 0 {
            warnings.push(format!(
                "{} bytes follow the array and are not read; if several arrays were saved to the \
                 file, this is the first",
                array.trailing_bytes()
            ));
        }
        let identity = [vec!["npy".into(), len.to_string(), version.unwrap_or_default()], place];
        let (grid, dtype, array) = (array.grid().clone(), array.dtype(), Arc::new(array));
        Ok(Source {
            round: dtype.rounder(),
            shorten: dtype.shortener(),
            warnings,
            contents: Some(Contents::Array(array.clone())),
            ..Source::new(grid, array, identity.concat())
        })
    }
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
