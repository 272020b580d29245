//! A file on a server, read whole or by ranges.

use std::{fmt, ops::Range};

use reqwest::header::{CONTENT_RANGE, ETAG, LAST_MODIFIED};
use reqwest::{StatusCode, Url};

use super::client::Client;
use super::reply::Reply;
use super::secret::{self, Secrets};
use super::{HttpError, HttpOptions, address};
use crate::Answer;
use crate::oracle::{ErrorKind, Oracle, OracleError, Retry, from_async_fn};

const CHANGED: &str = "the file changed on the server while it was being read; run again";

/// What tells one content of a remote file from another.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Version {
    pub(crate) len: u64,
    /// Its ETag, or else its Last-Modified.
    pub(crate) validator: Option<String>,
}

/// Only GET is used, since a presigned URL allows nothing else.
pub(crate) struct RemoteFile {
    client: Client,
    url: Url,
}

impl RemoteFile {
    pub(crate) fn new(url: &str, options: &HttpOptions) -> Result<Self, HttpError> {
        let url = address::parse(url)?;
        let mut secrets = Secrets::default();
        secrets.add_url(url.as_str(), |_| false);
        // Slow storage says nothing about an entry, so it must never count as a fail.
        Ok(Self { client: Client::new(options, secrets, ErrorKind::Transient), url })
    }

    /// The URL without credentials, for messages.
    pub(crate) fn shown(&self) -> String {
        secret::shown(&self.url)
    }

    pub(crate) fn path(&self) -> &str {
        self.url.path()
    }

    /// Makes a request again after transient faults.
    pub(crate) async fn retrying<T, F>(
        &self,
        request: impl Fn() -> F + Send + Sync,
    ) -> Result<T, OracleError>
    where
        T: Send,
        F: Future<Output = Result<T, OracleError>> + Send,
    {
        let once = from_async_fn(|_| futures::TryFutureExt::map_ok(request(), Answer::Entry));
        match Retry::new(once, self.client.retries()).probe(&[]).await? {
            Answer::Entry(result) => Ok(result),
            Answer::Fail(_) | Answer::Skip => unreachable!("a request gives an entry or an error"),
        }
    }

    /// At least the first `len` bytes, if there are as many, from any server.
    pub(crate) async fn peek(&self, len: usize) -> Result<Vec<u8>, OracleError> {
        let reply = self.get(&(0..len as u64)).await?;
        if reply.status() == StatusCode::RANGE_NOT_SATISFIABLE {
            return Ok(Vec::new());
        }
        reply.expect(&[StatusCode::OK, StatusCode::PARTIAL_CONTENT]).await?.start(len).await
    }

    /// The whole file, or `None` if it has more than `limit` bytes.
    pub(crate) async fn download(&self, limit: usize) -> Result<Option<Vec<u8>>, OracleError> {
        let reply = self.client.get(self.url.clone(), None).await?;
        reply.expect(&[StatusCode::OK]).await?.body(limit).await
    }

    /// The file's version, and its first `len` bytes if there are as many.
    pub(crate) async fn first_range(&self, len: u64) -> Result<(Version, Vec<u8>), OracleError> {
        self.fetch(0..len, None).await
    }

    /// Exactly these bytes of this version.
    pub(crate) async fn range(
        &self,
        range: Range<u64>,
        of: &Version,
    ) -> Result<Vec<u8>, OracleError> {
        Ok(self.fetch(range, Some(of)).await?.1)
    }

    async fn get(&self, range: &Range<u64>) -> Result<Reply, OracleError> {
        let range = format!("bytes={}-{}", range.start, range.end - 1);
        self.client.get(self.url.clone(), Some(&range)).await
    }

    async fn fetch(
        &self,
        asked: Range<u64>,
        known: Option<&Version>,
    ) -> Result<(Version, Vec<u8>), OracleError> {
        let reply = self.get(&asked).await?;
        match reply.status() {
            StatusCode::OK => {
                // Compression is the usual reason for it, and so the better thing to name.
                let reply = reply.expect(&[StatusCode::OK]).await?;
                return Err(reply.fatal(
                    "the server ignores Range requests, so single entries cannot be read; \
                     download the file first",
                ));
            }
            StatusCode::RANGE_NOT_SATISFIABLE => {
                return Err(reply.fatal(if known.is_some() {
                    CHANGED
                } else {
                    "the file is empty"
                }));
            }
            _ => {}
        }
        let mut reply = reply.expect(&[StatusCode::PARTIAL_CONTENT]).await?;
        let stated = reply.header(CONTENT_RANGE).unwrap_or_default();
        let wrong = || {
            let (first, last) = (asked.start, asked.end - 1);
            let stated = reply.call.secrets.quote(stated.as_bytes());
            reply.fatal(&format!("the Content-Range {stated} is wrong for bytes {first}-{last}"))
        };
        let (sent, len) = content_range(&stated).ok_or_else(wrong)?;
        let validator = reply.header(ETAG).or_else(|| reply.header(LAST_MODIFIED));
        let version = Version { len, validator };
        if known.is_some_and(|known| *known != version) {
            return Err(reply.fatal(CHANGED));
        }
        if sent.is_empty() || sent != (asked.start..asked.end.min(len)) {
            return Err(wrong());
        }
        let count = (sent.end - sent.start) as usize;
        match reply.body(count).await? {
            Some(body) if body.len() == count => Ok((version, body)),
            Some(_) => Err(reply
                .call
                .error(ErrorKind::Transient, "the reply is shorter than its Content-Range")),
            None => Err(reply.fatal("the reply is longer than its Content-Range")),
        }
    }
}

/// The range and the file's length in `bytes 0-4095/80128`.
fn content_range(text: &str) -> Option<(Range<u64>, u64)> {
    let (unit, rest) = text.split_once(' ')?;
    let (range, len) = rest.split_once('/').filter(|_| unit.eq_ignore_ascii_case("bytes"))?;
    let (first, last) = range.split_once('-')?;
    Some((first.parse().ok()?..last.parse::<u64>().ok()?.checked_add(1)?, len.parse().ok()?))
}

impl fmt::Debug for RemoteFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("RemoteFile").field(&self.shown()).finish()
    }
}
