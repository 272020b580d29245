//! One GET: its connection, its redirects and its deadline.

use std::net::IpAddr;
use std::sync::OnceLock;
use std::time::Duration;

use reqwest::header::{self, HeaderMap, HeaderValue};
use reqwest::{Url, redirect};

use super::HttpOptions;
use super::reply::{Call, Reply, root_cause};
use super::secret::{self, Secrets};
use crate::oracle::{ErrorKind, OracleError};

/// More than any real chain needs, and a quick end to a loop.
const MAX_REDIRECTS: usize = 10;

/// Connecting gives up before the request does, since a timeout may count as a fail, and a server
/// that was never reached must not.
const CONNECT_SHARE: f64 = 0.9;
const MAX_CONNECT_TIME: Duration = Duration::from_secs(30);

/// Their values are common words, which messages should keep.
const PLAIN_HEADERS: [header::HeaderName; 3] =
    [header::ACCEPT, header::CACHE_CONTROL, header::CONTENT_TYPE];

/// A pool of connections, and what is sent with each request.
#[derive(Debug)]
pub(super) struct Client {
    options: HttpOptions,
    secrets: Secrets,
    /// What a request that runs out of time counts as.
    on_timeout: ErrorKind,
    proxied: OnceLock<Result<reqwest::Client, OracleError>>,
    /// For loopback addresses, which mean another machine to a proxy.
    direct: OnceLock<Result<reqwest::Client, OracleError>>,
}

impl Client {
    pub(super) fn new(options: &HttpOptions, mut secrets: Secrets, on_timeout: ErrorKind) -> Self {
        let private = options.headers.iter().filter(|(name, _)| !PLAIN_HEADERS.contains(name));
        private.for_each(|(_, value)| secrets.add(value.as_bytes()));
        let (proxied, direct) = Default::default();
        Self { options: options.clone(), secrets, on_timeout, proxied, direct }
    }

    pub(super) fn retries(&self) -> u32 {
        self.options.retries
    }

    /// The reply at the end of the redirects, whatever its status.
    pub(super) async fn get(
        &self,
        mut url: Url,
        range: Option<&str>,
    ) -> Result<Reply, OracleError> {
        let (first, started) = (url.clone(), std::time::Instant::now());
        let mut call = Call {
            place: secret::shown(&url),
            secrets: self.secrets.clone(),
            timeout: self.options.timeout,
            on_timeout: self.on_timeout,
        };
        let mut headers = self.options.headers.clone();
        let basic = secret::basic_authorization(&url).and_then(|v| HeaderValue::try_from(v).ok());
        if let Some(mut basic) = basic {
            basic.set_sensitive(true);
            call.secrets.add(basic.as_bytes());
            headers.entry(header::AUTHORIZATION).or_insert(basic);
        }
        for _ in 0..=MAX_REDIRECTS {
            // These fail only for a URL with no host, which has no user either.
            let _ = (url.set_username(""), url.set_password(None));
            let request = self.pool(&url)?.get(url.clone()).headers(headers.clone());
            let mut request = request
                .header(header::ACCEPT_ENCODING, "identity")
                .timeout(self.options.timeout.saturating_sub(started.elapsed()));
            if let Some(range) = range {
                request = request.header(header::RANGE, range);
            }
            let response = request.send().await.map_err(|error| call.failure(error))?;
            let location = response.headers().get(header::LOCATION).cloned();
            let redirects = matches!(response.status().as_u16(), 301..=303 | 307 | 308);
            let mut reply = Reply { response, call };
            let Some(location) = location.filter(|_| redirects) else { return Ok(reply) };
            let mut next = url.join(&String::from_utf8_lossy(location.as_bytes())).ok();
            let next =
                next.take_if(|next| next.scheme() == "https" || next.scheme() == url.scheme());
            url = next.ok_or_else(|| {
                reply.fatal("a redirect leads to a URL that is invalid or less secure")
            })?;
            // A connection is reused only once its body has been read.
            reply.excerpt().await;
            call = reply.call;
            if url.origin() != first.origin() {
                headers = HeaderMap::new();
                drop_credentials(&mut url, &first);
                let origin = url.origin().ascii_serialization();
                call.place = format!("{} (redirected to {origin})", secret::shown(&first));
            }
            call.secrets.add_url(url.as_str(), |_| false);
        }
        Err(call.error(ErrorKind::Fatal, &format!("more than {MAX_REDIRECTS} redirects")))
    }

    fn pool(&self, url: &Url) -> Result<&reqwest::Client, OracleError> {
        let host = url.host_str().unwrap_or_default().trim_matches(['[', ']']);
        let loopback = host == "localhost" || host.parse().is_ok_and(|ip: IpAddr| ip.is_loopback());
        let build = || {
            let connect_time = self.options.timeout.min(MAX_CONNECT_TIME).mul_f64(CONNECT_SHARE);
            let builder = reqwest::Client::builder()
                .user_agent(concat!("monoseek/", env!("CARGO_PKG_VERSION")))
                .redirect(redirect::Policy::none())
                .connect_timeout(connect_time);
            let builder = if loopback { builder.no_proxy() } else { builder };
            builder.build().map_err(|error| {
                OracleError::fatal(format!("cannot set up HTTP: {}", root_cause(&error)))
            })
        };
        let pool = if loopback { &self.direct } else { &self.proxied };
        pool.get_or_init(build).as_ref().map_err(Clone::clone)
    }
}

/// Many servers copy the query into a redirect, credentials and all.
fn drop_credentials(url: &mut Url, first: &Url) {
    let sent = secret::Parts::of(first.as_str());
    let copied = |pair: &str| secret::is_credential(pair) && sent.pairs().any(|own| own == pair);
    if let Some(query) = url.query().filter(|query| query.split('&').any(copied)) {
        let kept = query.split('&').filter(|pair| !copied(pair)).collect::<Vec<_>>().join("&");
        url.set_query(Some(&*kept).filter(|kept| !kept.is_empty()));
    }
}
