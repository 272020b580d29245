//! Opening a web service, and the headers that a remote file shares with it.

use std::sync::Arc;

use super::open::{Needs, Opened, Reads};
use crate::advice::{Advice, Refusal};
use crate::measurements::Measurements;
use crate::oracle::evaluation::{Evaluation, drop_at_limit};
use crate::oracle::source::http::{BodyReading, DEFAULT_TIMEOUT, secret};
use crate::oracle::{HttpOptions, HttpOracle, Oracle, OracleError, async_trait};
use crate::text::{printable, quoted};
use crate::{Answer, Grid};

/// A web service that answers one GET for each probe.
#[derive(Clone, Default)]
pub(crate) struct UrlOptions {
    /// The URL, with `{name}` for the value of each axis.
    pub(crate) template: String,
    /// A JSON Pointer to the part of the reply that is read.
    pub(crate) pointer: Option<String>,
    /// Each is `Name: value`, where `${NAME}` stands for an environment variable.
    pub(crate) headers: Vec<String>,
}

impl UrlOptions {
    /// Checks the options. No request is made.
    pub(crate) async fn open(&self, grid: Grid, needs: &Needs) -> Result<Opened, Refusal> {
        let UrlRequests { options, mut identity, mut warnings } =
            UrlRequests::new(&self.headers, needs)?;
        let mut service = HttpOracle::new(&self.template, &grid, &options)
            .map_err(|error| refuse("url", error))?;
        if let Some(pointer) = &self.pointer {
            service = service.pointer(pointer).map_err(|error| refuse("pointer", error))?;
        }
        for (_, axis) in grid.axes().iter().enumerate().filter(|&(k, _)| !service.uses(k)) {
            let name = printable(axis.name());
            warnings.push(Advice::warning(format!(
                "the URL does not use axis `{name}`: write {{{name}}} where its value goes"
            )));
        }
        let pointer = self.pointer.clone().unwrap_or_default();
        identity.splice(..0, ["url".into(), secret::identity(&self.template), pointer]);
        let reading = match &needs.reads {
            Reads::Verdict | Reads::Number { with_unit: false } => BodyReading::Bare,
            Reads::Number { with_unit: true } => BodyReading::WithUnit,
            Reads::Measurements { names, .. } => BodyReading::Named(names.clone()),
        };
        Ok(Opened {
            costly: true,
            warnings,
            default_timeout: Some(DEFAULT_TIMEOUT),
            ..Opened::new(grid, Arc::new(Service { service, reading }), identity)
        })
    }
}

/// The URL and the headers may hold credentials, so they are left out.
impl std::fmt::Debug for UrlOptions {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("UrlOptions").field("pointer", &self.pointer).finish_non_exhaustive()
    }
}

/// A service whose replies are read for what the run needs.
struct Service {
    service: HttpOracle,
    reading: BodyReading,
}

#[async_trait]
impl Oracle for Service {
    type Entry = Measurements;

    async fn probe(&self, cell: &[u64]) -> Result<Answer<Measurements>, OracleError> {
        let measuring = self.service.measure(cell, &self.reading);
        drop_at_limit(Evaluation::current(), measuring).await.map(Answer::Entry)
    }
}

/// A refusal that blames the value of one option.
pub(super) fn refuse(option: &'static str, reason: impl std::fmt::Display) -> Refusal {
    Advice::error("").option(option).text(format!(": {reason}")).into()
}

/// What every request to one source has in common.
pub(super) struct UrlRequests {
    pub(super) options: HttpOptions,
    /// The headers, without the values of credentials, so that a renewed one keeps its journal.
    pub(super) identity: Vec<String>,
    pub(super) warnings: Vec<Advice>,
}

impl UrlRequests {
    pub(super) fn new(headers: &[String], needs: &Needs) -> Result<Self, Refusal> {
        let notices = needs.notices.clone();
        let mut options =
            HttpOptions::new().retries(needs.retries).on_warning(move |advice| notices.add(advice));
        if let Some(limit) = needs.timeout {
            options = options.timeout(limit);
        }
        let (mut identity, mut warnings) = (Vec::new(), Vec::new());
        for header in headers {
            // The text may be a credential, so it is not quoted.
            let form = || refuse("header", "write it as 'Name: value', with a colon");
            let (name, typed) = header.split_once(':').ok_or_else(form)?;
            let value = expand(typed).map_err(|reason| refuse("header", reason))?;
            options = options.header(name, &value).map_err(|error| refuse("header", error))?;
            let name = name.trim().to_ascii_lowercase();
            if typed.split_whitespace().any(is_bare_variable) {
                warnings.push(Advice::warning(format!(
                    "the `$` in the header `{name}` is sent as it is; a variable is written ${{NAME}}"
                )));
            }
            let kept = if secret::is_credential_header(&name) { "" } else { value.trim() };
            identity.push(format!("{name}: {kept}"));
        }
        identity.sort();
        Ok(Self { options, identity, warnings })
    }
}

fn is_variable(name: &str) -> bool {
    name.starts_with(|c: char| !c.is_ascii_digit())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

fn is_bare_variable(word: &str) -> bool {
    word.strip_prefix('$').is_some_and(is_variable)
}

/// `text` with each `${NAME}` replaced from the environment, in one pass.
fn expand(mut text: &str) -> Result<String, String> {
    let mut expanded = String::new();
    while let Some((before, rest)) = text.split_once("${") {
        let (name, after) = rest
            .split_once('}')
            .filter(|(name, _)| is_variable(name))
            .ok_or("`${` must be followed by the name of an environment variable and `}`")?;
        // Build servers set a secret that they withhold to the empty string.
        let value = std::env::var(name).ok().filter(|value| !value.trim().is_empty());
        let value = value.ok_or_else(|| {
            format!("the environment variable {} is not set, is empty or is not text", quoted(name))
        })?;
        expanded.extend([before, &value]);
        text = after;
    }
    Ok(expanded + text)
}
