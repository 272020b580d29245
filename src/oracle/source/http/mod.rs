//! A web service as an oracle, and the requests that remote files are read with.

pub(super) mod address;
mod body;
mod client;
#[cfg(feature = "npy")]
mod file;
mod options;
mod reply;
pub(crate) mod secret;

use reqwest::StatusCode;

use self::address::UrlTemplate;
use self::body::Pointer;
use self::client::Client;
#[cfg(feature = "npy")]
pub(crate) use self::file::{RemoteFile, Version};
pub(crate) use self::options::DEFAULT_TIMEOUT;
pub use self::options::HttpOptions;
use self::secret::Secrets;
use crate::oracle::{ErrorKind, Oracle, OracleError, async_trait};
use crate::text::quoted;
use crate::{Answer, Grid, Value};

/// The most bytes in a reply: room for a large JSON report around one number.
const MAX_REPLY: usize = 8 << 20;

/// The statuses whose body is a whole, final result, which 202, 204 and 206 are not.
const ANSWERS: &[StatusCode] =
    &[StatusCode::OK, StatusCode::CREATED, StatusCode::NON_AUTHORITATIVE_INFORMATION];

/// Why requests cannot be made as described. It never holds a credential.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum HttpError {
    /// The URL is not valid, for this reason.
    #[error("the URL is not valid: {0}")]
    Url(String),
    /// A header cannot be sent, for this reason.
    #[error("a header cannot be sent: {0}")]
    Header(String),
    /// This is not a JSON Pointer.
    #[error("{} is not a JSON Pointer, such as /result/0/latency", quoted(.0))]
    Pointer(String),
}

/// An oracle that makes one GET per cell. The body is the entry: a number, `true` or `false`.
///
/// Statuses 408, 429 and 5xx and dropped connections are [`ErrorKind::Transient`], so wrap it in
/// [`Retry`](crate::oracle::Retry). Probes need a tokio runtime.
///
/// ```
/// use monoseek::oracle::{HttpOptions, HttpOracle, Retry};
/// use monoseek::{Axis, Grid};
///
/// let grid = Grid::new([Axis::list("model", ["small", "large"])?, Axis::new("replicas", 16)])?;
/// let url = "https://example.com/load/{model}?replicas={replicas}";
/// let service = HttpOracle::new(url, &grid, &HttpOptions::new())?.pointer("/latency/p99")?;
/// let oracle = Retry::new(service, 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct HttpOracle {
    client: Client,
    url: UrlTemplate,
    grid: Grid,
    pointer: Option<Pointer>,
}

impl HttpOracle {
    /// In `template`, `{name}` stands for the percent-encoded value of that axis of `grid`.
    pub fn new(template: &str, grid: &Grid, options: &HttpOptions) -> Result<Self, HttpError> {
        let is_axis = |value: &str| {
            let name = value.strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
            grid.axes().iter().any(|axis| Some(axis.name()) == name)
        };
        let mut secrets = Secrets::default();
        secrets.add_url(template, is_axis);
        Ok(Self {
            client: Client::new(options, secrets, ErrorKind::Timeout),
            url: UrlTemplate::new(template, grid)?,
            grid: grid.clone(),
            pointer: None,
        })
    }

    /// Reads the body as JSON, and takes the field at this JSON Pointer, such as `/runs/0/seconds`.
    pub fn pointer(mut self, pointer: &str) -> Result<Self, HttpError> {
        self.pointer = Some(Pointer::new(pointer)?);
        Ok(self)
    }

    /// Whether the URL names axis `k`.
    pub(crate) fn uses(&self, k: usize) -> bool {
        self.url.uses(k)
    }
}

#[async_trait]
impl Oracle for HttpOracle {
    type Entry = Value;

    async fn probe(&self, cell: &[u64]) -> Result<Answer<Value>, OracleError> {
        super::check_cell(&self.grid, cell)?;
        let url = self.url.render(cell).map_err(OracleError::fatal)?;
        let mut reply = self.client.get(url, None).await?.expect(ANSWERS).await?;
        let body = reply.body(MAX_REPLY).await?.ok_or_else(|| {
            reply.fatal(&format!("the reply is larger than the limit of {} MiB", MAX_REPLY >> 20))
        })?;
        let entry = body::entry(&body, self.pointer.as_ref(), &reply.call.secrets);
        entry.map(Answer::Entry).map_err(|reason| reply.fatal(&reason))
    }
}
