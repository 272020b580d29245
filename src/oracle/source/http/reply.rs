//! Reading a reply, and what the faults of a request mean.

use std::error::Error;
use std::time::{Duration, SystemTime};

use reqwest::{Response, StatusCode, header};

use super::secret::{EXCERPT_LEN, Secrets};
use crate::advice::Advice;
use crate::oracle::{ErrorKind, OracleError};
use crate::text::printable;

/// How long the body of an error is awaited, for its message.
const EXCERPT_WAIT: Duration = Duration::from_secs(2);

pub(super) fn root_cause(error: &(dyn Error + 'static)) -> String {
    let causes = std::iter::successors(Some(error), |&error| error.source());
    printable(&causes.last().unwrap_or(error).to_string())
}

/// What the messages about one request are made from.
pub(super) struct HttpCall {
    pub(super) place: String,
    pub(super) secrets: Secrets,
    pub(super) timeout: Duration,
    pub(super) on_timeout: ErrorKind,
}

impl HttpCall {
    pub(super) fn error(&self, kind: ErrorKind, reason: &str) -> OracleError {
        OracleError::new(kind, format!("GET {}: {reason}", self.place))
    }

    /// The library's error holds the whole URL, so it is never kept as a source.
    pub(super) fn failure(&self, error: reqwest::Error) -> OracleError {
        let error = error.without_url();
        let cause = root_cause(&error);
        if cause.contains("certificate") {
            let hint = "to trust a private CA, name its PEM file in SSL_CERT_FILE";
            self.error(ErrorKind::Fatal, &format!("{cause}; {hint}"))
        } else if cause.contains("InvalidContentType") {
            self.error(
                ErrorKind::Fatal,
                "the server does not speak TLS there; check the port, or use http://",
            )
        } else if error.is_builder() {
            self.error(ErrorKind::Fatal, &format!("the request is not valid: {cause}"))
        } else if error.is_connect() {
            self.error(ErrorKind::Transient, &format!("cannot connect: {cause}"))
        } else if error.is_timeout() && !cause.contains("os error") {
            self.error(self.on_timeout, &format!("timed out after {:?}", self.timeout))
                .with_advice(Advice::help("").option("timeout").text(" sets the limit"))
        } else {
            self.error(ErrorKind::Transient, &format!("the connection was dropped: {cause}"))
        }
    }
}

/// A reply whose body is still to be read.
pub(super) struct HttpReply {
    pub(super) response: Response,
    pub(super) call: HttpCall,
}

impl HttpReply {
    pub(super) fn status(&self) -> StatusCode {
        self.response.status()
    }

    pub(super) fn header(&self, name: header::HeaderName) -> Option<String> {
        let value = self.response.headers().get(name)?;
        Some(String::from_utf8_lossy(value.as_bytes()).trim().to_owned())
    }

    pub(super) fn fatal(&self, reason: &str) -> OracleError {
        self.call.error(ErrorKind::Fatal, reason)
    }

    /// Whether the status is a fault that may pass. Hosts that limit their rate often answer 403,
    /// and then say when to come back. So may a 413 (RFC 9110, section 15.5.14).
    pub(super) fn may_pass(&self) -> bool {
        let status = self.status();
        let invites =
            matches!(status.as_u16(), 403 | 413) && self.header(header::RETRY_AFTER).is_some();
        status.is_server_error() || matches!(status.as_u16(), 408 | 429) || invites
    }

    /// Passes on a reply that has one of these statuses and is not compressed.
    pub(super) async fn expect(mut self, statuses: &[StatusCode]) -> Result<Self, OracleError> {
        let status = self.status();
        if !statuses.contains(&status) {
            let is_page =
                self.header(header::CONTENT_TYPE).is_some_and(|kind| kind.starts_with("text/html"));
            let reason = match self.excerpt().await.trim_ascii() {
                // The start of a web page is markup, and says no more than the status.
                body if body.is_empty() || is_page && body.starts_with(b"<") => {
                    format!("the server answered {status}")
                }
                body => format!("the server answered {status}: {}", self.call.secrets.quote(body)),
            };
            if !self.may_pass() {
                return Err(self.fatal(&reason));
            }
            let error = self.call.error(ErrorKind::Transient, &reason);
            return Err(match self.retry_after() {
                Some(wait) => error.with_retry_after(wait),
                None => error,
            });
        }
        let mut encodings = self.response.headers().get_all(header::CONTENT_ENCODING).iter();
        match encodings.find(|e| !e.is_empty() && !e.as_bytes().eq_ignore_ascii_case(b"identity")) {
            None => Ok(self),
            Some(encoding) => Err(self.fatal(&format!(
                "the reply is compressed (Content-Encoding {}), though it was asked for plain",
                self.call.secrets.quote(encoding.as_bytes())
            ))),
        }
    }

    /// Seconds, or a date. A date is measured on the server's clock, which may differ from ours.
    fn retry_after(&self) -> Option<Duration> {
        let value = self.header(header::RETRY_AFTER)?;
        if let Ok(seconds) = value.parse() {
            return Some(Duration::from_secs(seconds));
        }
        let now = self.header(header::DATE).and_then(|date| httpdate::parse_http_date(&date).ok());
        let then = httpdate::parse_http_date(&value).ok()?;
        then.duration_since(now.unwrap_or_else(SystemTime::now)).ok()
    }

    pub(super) async fn excerpt(&mut self) -> Vec<u8> {
        let start = tokio::time::timeout(EXCERPT_WAIT, self.start(EXCERPT_LEN)).await;
        start.ok().and_then(Result::ok).unwrap_or_default()
    }

    /// The whole body, or a start of it that is longer than `len`.
    pub(super) async fn start(&mut self, len: usize) -> Result<Vec<u8>, OracleError> {
        let mut body = Vec::new();
        while body.len() <= len {
            match self.response.chunk().await.map_err(|error| self.call.failure(error))? {
                Some(chunk) => body.extend_from_slice(&chunk),
                None => break,
            }
        }
        Ok(body)
    }

    /// The whole body, or `None` if it is longer than `limit`.
    pub(super) async fn body(&mut self, limit: usize) -> Result<Option<Vec<u8>>, OracleError> {
        if self.response.content_length().is_some_and(|len| len > limit as u64) {
            return Ok(None);
        }
        Ok(Some(self.start(limit).await?).filter(|body| body.len() <= limit))
    }
}
