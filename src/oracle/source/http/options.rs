//! What every request to a service or a remote file has in common.

use std::panic::RefUnwindSafe;
use std::{fmt, sync::Arc, time::Duration};

use reqwest::header::{HeaderMap, HeaderName, HeaderValue};

use super::error::HttpError;
use crate::advice::Advice;

/// Long enough for a busy service, and short enough that a dead one is noticed.
pub(crate) const DEFAULT_TIMEOUT: Duration = Duration::from_secs(60);

/// Retries of the requests that no layer wraps, such as the one that opens a file.
const DEFAULT_RETRIES: u32 = 3;

/// Headers that say which bytes a reply holds. Changing one could change an entry.
const RESERVED: &[&str] = &["accept-encoding", "content-length", "range", "transfer-encoding"];

type NoticeListener = Arc<dyn Fn(Advice) + Send + Sync + RefUnwindSafe>;

/// Headers and a timeout for requests. Header values never appear in errors or `Debug` output, and
/// never follow a redirect to another scheme, host or port.
///
/// ```
/// use std::time::Duration;
/// use monoseek::oracle::HttpOptions;
///
/// let options = HttpOptions::new().header("X-Api-Key", "hunter2")?.timeout(Duration::from_secs(5));
/// assert!(!format!("{options:?}").contains("hunter2"));
/// # Ok::<(), monoseek::oracle::HttpError>(())
/// ```
#[derive(Clone)]
pub struct HttpOptions {
    pub(super) headers: HeaderMap,
    pub(super) timeout: Duration,
    pub(super) retries: u32,
    /// Hears the warnings that come up while requests are made.
    pub(super) listener: Option<NoticeListener>,
}

impl Default for HttpOptions {
    fn default() -> Self {
        Self {
            headers: HeaderMap::new(),
            timeout: DEFAULT_TIMEOUT,
            retries: DEFAULT_RETRIES,
            listener: None,
        }
    }
}

impl HttpOptions {
    /// No headers, and a timeout of 60 seconds.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a header to every request.
    pub fn header(mut self, name: &str, value: &str) -> Result<Self, HttpError> {
        let refuse = |reason: &str| HttpError::Header(reason.into());
        // A name that is not valid may be a misplaced credential, so it is not quoted.
        let name: HeaderName = name.trim().parse().map_err(|_| refuse("its name is not valid"))?;
        if RESERVED.contains(&name.as_str()) {
            return Err(refuse(&format!("`{name}` is set by monoseek itself")));
        }
        let mut value = HeaderValue::from_str(value.trim())
            .map_err(|_| refuse(&format!("the value of `{name}` has a control character")))?;
        value.set_sensitive(true);
        self.headers.try_append(name, value).map_err(|_| refuse("there are too many"))?;
        Ok(self)
    }

    /// Limits the time of one request, with its redirects and its body.
    #[must_use]
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.timeout = timeout;
        self
    }

    pub(crate) fn retries(self, retries: u32) -> Self {
        Self { retries, ..self }
    }

    pub(crate) fn on_warning(
        self,
        listener: impl Fn(Advice) + Send + Sync + RefUnwindSafe + 'static,
    ) -> Self {
        Self { listener: Some(Arc::new(listener)), ..self }
    }
}

impl fmt::Debug for HttpOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("HttpOptions")
            .field("headers", &self.headers.keys().collect::<Vec<_>>())
            .field("timeout", &self.timeout)
            .finish_non_exhaustive()
    }
}
