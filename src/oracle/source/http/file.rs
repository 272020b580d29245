//! A file on a server, read whole or by ranges.

use std::{fmt, ops::Range};

use reqwest::header::CONTENT_RANGE;
use reqwest::{StatusCode, Url};

use super::client::Client;
use super::redirect::Target;
use super::reply::HttpReply;
use super::secret::{self, Secrets};
use super::shortcut::Shortcut;
use super::version::Version;
use super::{address, error::HttpError, options::HttpOptions};
use crate::Answer;
use crate::oracle::{ErrorKind, Oracle, OracleError, Retry, from_async_fn};

const CHANGED: &str = "the file changed on the server while it was being read; run again";

/// The most bytes that a reply may hold beyond those asked for, as when a cache sends its whole slice.
const MAX_EXCESS: u64 = 16 << 20;

/// Only GET is used, since a presigned URL allows nothing else.
pub(crate) struct RemoteFile {
    client: Client,
    url: Url,
    shortcut: Shortcut,
}

impl RemoteFile {
    pub(crate) fn new(url: &str, options: &HttpOptions) -> Result<Self, HttpError> {
        let url = address::parse(url)?;
        let mut secrets = Secrets::default();
        secrets.add_url(url.as_str(), |_| false);
        // Slow storage says nothing about an entry, so it must never count as a fail.
        let client = Client::new(options, secrets, ErrorKind::Transient);
        Ok(Self { client, url, shortcut: Shortcut::default() })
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
        let reply = self.client.get(&self.url, None).await?;
        reply.expect(&[StatusCode::OK]).await?.body(limit).await
    }

    /// The file's version, and its first `len` bytes if there are as many.
    pub(crate) async fn first_range(&self, len: u64) -> Result<(Version, Vec<u8>), OracleError> {
        let first = self.part(&(0..len), None).await?;
        let (mut version, mut bytes) = first.ok_or_else(|| self.fatal("the file is empty"))?;
        let end = version.len.map_or(len, |whole| whole.min(len));
        bytes.extend(self.parts(bytes.len() as u64..end, &version).await?);
        if (bytes.len() as u64) < end {
            if version.len.is_some() {
                return Err(self.fatal(CHANGED));
            }
            version.len = Some(bytes.len() as u64);
        }
        Ok((version, bytes))
    }

    /// Exactly these bytes of this version.
    pub(crate) async fn range(
        &self,
        range: Range<u64>,
        of: &Version,
    ) -> Result<Vec<u8>, OracleError> {
        let bytes = self.parts(range.clone(), of).await?;
        let whole = bytes.len() as u64 == range.end - range.start;
        if whole { Ok(bytes) } else { Err(self.fatal(CHANGED)) }
    }

    /// Whether this version of the file reaches as far as `offset`.
    pub(crate) async fn has_byte(&self, offset: u64, of: &Version) -> Result<bool, OracleError> {
        Ok(self.part(&(offset..offset + 1), Some(of)).await?.is_some())
    }

    /// These bytes, or those before the file's end. A server may send fewer than it is asked for
    /// (RFC 9110, section 15.3.7), and is then asked for the rest.
    async fn parts(&self, mut asked: Range<u64>, of: &Version) -> Result<Vec<u8>, OracleError> {
        let mut bytes = Vec::new();
        while !asked.is_empty()
            && let Some((_, part)) = self.part(&asked, Some(of)).await?
        {
            asked.start += part.len() as u64;
            bytes.extend(part);
        }
        Ok(bytes)
    }

    /// One or more of the first bytes of `asked`, or `None` if the file ends before them.
    async fn part(
        &self,
        asked: &Range<u64>,
        known: Option<&Version>,
    ) -> Result<Option<(Version, Vec<u8>)>, OracleError> {
        let reply = self.get(asked).await?;
        if reply.status() == StatusCode::RANGE_NOT_SATISFIABLE {
            return Ok(None);
        }
        let mut reply = reply.expect(&[StatusCode::OK, StatusCode::PARTIAL_CONTENT]).await?;
        if reply.status() == StatusCode::OK {
            // Even a server that honours ranges may send a file whole if the range covers it.
            let whole = if known.is_none() { reply.body(asked.end as usize).await? } else { None };
            let whole = whole.ok_or_else(|| {
                reply.fatal(
                    "the server ignores Range requests, so single entries cannot be read; \
                     download the file first",
                )
            })?;
            let version = Version::of(&reply, Some(whole.len() as u64));
            return Ok((!whole.is_empty()).then_some((version, whole)));
        }
        let stated = reply.header(CONTENT_RANGE).unwrap_or_default();
        let wrong = || {
            let (first, last) = (asked.start, asked.end - 1);
            let stated = reply.call.secrets.quote(stated.as_bytes());
            reply.fatal(&format!("the Content-Range {stated} is wrong for bytes {first}-{last}"))
        };
        let (sent, len) = content_range(&stated).ok_or_else(wrong)?;
        let version = Version::of(&reply, len);
        if known.is_some_and(|known| version.differs_from(known)) {
            return Err(reply.fatal(CHANGED));
        }
        let most = (asked.end - asked.start).saturating_add(MAX_EXCESS);
        if !sent.contains(&asked.start) || sent.end - sent.start > most {
            return Err(wrong());
        }
        let count = (sent.end - sent.start) as usize;
        match reply.body(count).await? {
            Some(body) if body.len() == count => {
                let [from, to] = [asked.start, asked.end.min(sent.end)].map(|at| at - sent.start);
                Ok(Some((version, body[from as usize..to as usize].to_vec())))
            }
            Some(_) => Err(reply
                .call
                .error(ErrorKind::Transient, "the reply is shorter than its Content-Range")),
            None => Err(reply.fatal("the reply is longer than its Content-Range")),
        }
    }

    /// Asks for a range where the last redirect led, and at the file's own URL if that has expired.
    async fn get(&self, range: &Range<u64>) -> Result<HttpReply, OracleError> {
        let range = format!("bytes={}-{}", range.start, range.end - 1);
        let serves = |reply: &HttpReply| {
            matches!(
                reply.status(),
                StatusCode::PARTIAL_CONTENT | StatusCode::RANGE_NOT_SATISFIABLE
            )
        };
        if let Some(target) = self.shortcut.target() {
            let result = self.client.get_at(&self.url, target.clone(), Some(&range)).await;
            // A retry starts from the file's own URL, which may know of a sounder server.
            let (mut reply, _) = result.inspect_err(|_| self.shortcut.forget())?;
            if reply.may_pass() {
                self.shortcut.forget();
                return Ok(reply);
            }
            self.shortcut.report(&target, serves(&reply));
            if serves(&reply) {
                return Ok(reply);
            }
            reply.excerpt().await;
        }
        let (reply, target) =
            self.client.get_at(&self.url, Target::of(&self.url), Some(&range)).await?;
        if target.redirected && serves(&reply) {
            self.shortcut.remember(target);
        }
        Ok(reply)
    }

    fn fatal(&self, reason: &str) -> OracleError {
        OracleError::fatal(format!("GET {}: {reason}", self.shown()))
    }
}

/// The range in `bytes 0-4095/80128`, and the file's length unless that is `*`.
pub(crate) fn content_range(text: &str) -> Option<(Range<u64>, Option<u64>)> {
    let (unit, rest) = text.split_once(' ')?;
    let (range, len) = rest.split_once('/').filter(|_| unit.eq_ignore_ascii_case("bytes"))?;
    let (first, last) = range.split_once('-')?;
    let range = first.parse().ok()?..last.parse::<u64>().ok()?.checked_add(1)?;
    let len = if len == "*" { None } else { Some(len.parse().ok()?) };
    (!range.is_empty() && len.is_none_or(|len| range.end <= len)).then_some((range, len))
}

impl fmt::Debug for RemoteFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("RemoteFile").field(&self.shown()).finish()
    }
}
