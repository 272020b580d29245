//! One GET: its connection, its redirects and its deadline.

use std::net::IpAddr;
use std::sync::{Once, OnceLock};
use std::time::Duration;

use reqwest::header::{self, HeaderMap, HeaderValue};
use reqwest::{Url, redirect::Policy};

use super::options::HttpOptions;
use super::redirect::Target;
use super::reply::{HttpCall, HttpReply, root_cause};
use super::secret::{self, Secrets};
use crate::advice::Advice;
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
    warned_of_headers: Once,
    proxied: OnceLock<Result<reqwest::Client, OracleError>>,
    /// For loopback addresses, which mean another machine to a proxy.
    direct: OnceLock<Result<reqwest::Client, OracleError>>,
}

impl Client {
    pub(super) fn new(options: &HttpOptions, mut secrets: Secrets, on_timeout: ErrorKind) -> Self {
        let private = options.headers.iter().filter(|(name, _)| !PLAIN_HEADERS.contains(name));
        private.for_each(|(_, value)| secrets.add(value.as_bytes()));
        let (proxied, direct) = Default::default();
        Self {
            options: options.clone(),
            secrets,
            on_timeout,
            warned_of_headers: Once::new(),
            proxied,
            direct,
        }
    }

    pub(super) fn retries(&self) -> u32 {
        self.options.retries
    }

    /// The reply at the end of the redirects, whatever its status.
    pub(super) async fn get(
        &self,
        url: &Url,
        range: Option<&str>,
    ) -> Result<HttpReply, OracleError> {
        Ok(self.get_at(url, Target::of(url), range).await?.0)
    }

    /// Asks for `first` at `target`, which is that URL or one that it has redirected to. It gives
    /// the reply at the end of the redirects, and where that was.
    pub(super) async fn get_at(
        &self,
        first: &Url,
        mut target: Target,
        range: Option<&str>,
    ) -> Result<(HttpReply, Target), OracleError> {
        let started = std::time::Instant::now();
        let mut call = HttpCall {
            place: secret::shown(first),
            secrets: self.secrets.clone(),
            timeout: self.options.timeout,
            on_timeout: self.on_timeout,
        };
        let mut headers = self.options.headers.clone();
        let basic = secret::basic_authorization(first).and_then(|v| HeaderValue::try_from(v).ok());
        if let Some(mut basic) = basic {
            basic.set_sensitive(true);
            call.secrets.add(basic.as_bytes());
            headers.entry(header::AUTHORIZATION).or_insert(basic);
        }
        for _ in 0..=MAX_REDIRECTS {
            if target.left_origin {
                headers = HeaderMap::new();
                let origin = target.url.origin().ascii_serialization();
                call.place = format!("{} (redirected to {origin})", secret::shown(first));
                self.warn_of_dropped_headers(&origin);
            }
            if target.redirected {
                call.secrets.add_url(target.url.as_str(), |_| false);
            }
            let request = self.pool(&target.url)?.get(target.url.clone()).headers(headers.clone());
            let mut request = request
                .header(header::ACCEPT_ENCODING, "identity")
                .timeout(self.options.timeout.saturating_sub(started.elapsed()));
            if let Some(range) = range {
                request = request.header(header::RANGE, range);
            }
            let response = request.send().await.map_err(|error| call.failure(error))?;
            let mut reply = HttpReply { response, call };
            let redirects = matches!(reply.status().as_u16(), 301..=303 | 307 | 308);
            let Some(location) = reply.header(header::LOCATION).filter(|_| redirects) else {
                return Ok((reply, target));
            };
            target = target.next(&location, first).ok_or_else(|| {
                reply.fatal("a redirect leads to a URL that is invalid or less secure")
            })?;
            // A connection is reused only once its body has been read.
            reply.excerpt().await;
            call = reply.call;
        }
        Err(call.error(ErrorKind::Fatal, &format!("more than {MAX_REDIRECTS} redirects")))
    }

    /// A credential is meant to stay behind, but any other header may choose the answer.
    fn warn_of_dropped_headers(&self, origin: &str) {
        let Some(listener) = &self.options.listener else { return };
        self.warned_of_headers.call_once(|| {
            let names = self.options.headers.keys().map(header::HeaderName::as_str);
            let names = names.filter(|name| !secret::is_credential_header(name));
            let names: Vec<_> = names.map(|name| format!("`{name}`")).collect();
            if !names.is_empty() {
                listener(Advice::warning(format!(
                    "a redirect leads to {origin}, and headers are not sent to another origin, so \
                     it answers without {}; to send them there, give its URL instead",
                    names.join(", ")
                )));
            }
        });
    }

    fn pool(&self, url: &Url) -> Result<&reqwest::Client, OracleError> {
        let host = url.host_str().unwrap_or_default().trim_matches(['[', ']']);
        let loopback = host == "localhost" || host.parse().is_ok_and(|ip: IpAddr| ip.is_loopback());
        let build = || {
            let connect_time = self.options.timeout.min(MAX_CONNECT_TIME).mul_f64(CONNECT_SHARE);
            let builder = reqwest::Client::builder()
                .user_agent(concat!("monoseek/", env!("CARGO_PKG_VERSION")))
                .redirect(Policy::none())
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
