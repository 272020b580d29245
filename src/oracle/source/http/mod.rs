//! A web service as an oracle, and the requests that remote files are read with.

pub(super) mod address;
pub(super) mod body;
mod client;
mod error;
#[cfg(feature = "npy")]
pub(super) mod file;
mod options;
mod redirect;
mod reply;
pub(crate) mod secret;
#[cfg(feature = "npy")]
mod shortcut;
#[cfg(feature = "npy")]
mod version;

use reqwest::StatusCode;

use self::address::UrlTemplate;
pub(crate) use self::body::BodyReading;
use self::body::Pointer;
use self::client::Client;
pub use self::error::HttpError;
pub(crate) use self::options::DEFAULT_TIMEOUT;
pub use self::options::HttpOptions;
use self::secret::Secrets;
#[cfg(feature = "npy")]
pub(crate) use self::{file::RemoteFile, version::Version};
use crate::measurements::Measurements;
use crate::oracle::{ErrorKind, Oracle, OracleError, async_trait};
use crate::{Answer, Grid, Value};

/// The most bytes in a reply: room for a large JSON report around one number.
const MAX_REPLY: usize = 8 << 20;

/// The statuses whose body is a whole, final result, which 202, 204 and 206 are not.
const ANSWERS: &[StatusCode] =
    &[StatusCode::OK, StatusCode::CREATED, StatusCode::NON_AUTHORITATIVE_INFORMATION];

/// An oracle that makes one GET per cell. The body is the entry: a number, `true` or `false`.
///
/// Statuses 408, 429 and 5xx, a 403 or 413 with `Retry-After`, and dropped connections are
/// [`ErrorKind::Transient`], so wrap it in [`Retry`](crate::oracle::Retry). Probes need a tokio runtime.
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

    /// Makes the request for a cell, and reads this much of its reply.
    pub(crate) async fn measure(
        &self,
        cell: &[u64],
        reading: &BodyReading,
    ) -> Result<Measurements, OracleError> {
        self.grid.check_cell(cell)?;
        let url = self.url.render(cell).map_err(OracleError::fatal)?;
        let mut reply = self.client.get(&url, None).await?.expect(ANSWERS).await?;
        let body = reply.body(MAX_REPLY).await?.ok_or_else(|| {
            reply.fatal(&format!("the reply is larger than the limit of {} MiB", MAX_REPLY >> 20))
        })?;
        let measured = body::read(&body, self.pointer.as_ref(), reading, &reply.call.secrets);
        if matches!(reading, BodyReading::Named(names) if names.iter().all(crate::oracle::usage::is_usage))
        {
            // Only the time of the reply is asked for, so any reply will do.
            return Ok(measured.unwrap_or_default());
        }
        measured.map_err(|(reason, help)| {
            help.into_iter().fold(reply.fatal(&reason), OracleError::with_advice)
        })
    }
}

#[async_trait]
impl Oracle for HttpOracle {
    type Entry = Value;

    async fn probe(&self, cell: &[u64]) -> Result<Answer<Value>, OracleError> {
        let measured = self.measure(cell, &BodyReading::Bare).await?;
        Ok(measured.quantity(None).expect("a bare reading gives an entry").counted().value.into())
    }
}
