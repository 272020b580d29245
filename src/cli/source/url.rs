//! `--url`: an HTTP service, and the headers that a remote file shares with it.

use std::sync::Arc;

use super::{Needs, Source};
use crate::Grid;
use crate::cli::UsageError;
use crate::oracle::source::http::{DEFAULT_TIMEOUT, secret};
use crate::oracle::{HttpOptions, HttpOracle};
use crate::text::{printable, quoted};

#[derive(Debug, clap::Args)]
#[command(group(clap::ArgGroup::new("remote").args(["url", "file"]).multiple(true)))]
pub(crate) struct UrlArgs {
    /// Make one GET per probe, with each {name} replaced. The body is a number, true or false
    #[arg(long, value_name = "TEMPLATE")]
    url: Option<String>,

    /// Read the reply of --url as JSON, and take the field at this pointer, such as /latency/p99
    #[arg(long, value_name = "POINTER", requires = "url", help_heading = "HTTP")]
    pointer: Option<String>,

    /// Send a header, such as 'Authorization: Bearer ${TOKEN}'. ${NAME} stands for an environment
    /// variable; in single quotes, its value stays out of the shell's history and the process list
    #[arg(
        short = 'H',
        long,
        value_name = "NAME: VALUE",
        requires = "remote",
        help_heading = "HTTP"
    )]
    header: Vec<String>,
}

/// What the options say about every request.
pub(super) struct Requests {
    pub(super) options: HttpOptions,
    /// The headers, without the values of credentials, so that a renewed one keeps its journal.
    pub(super) identity: Vec<String>,
    pub(super) warnings: Vec<String>,
}

impl UrlArgs {
    /// How many sources these arguments name.
    pub(crate) fn given(&self) -> usize {
        usize::from(self.url.is_some())
    }

    pub(super) fn has_headers(&self) -> bool {
        !self.header.is_empty()
    }

    pub(super) fn requests(&self, needs: Needs) -> Result<Requests, UsageError> {
        let refuse = |reason: String| UsageError(format!("--header: {reason}"));
        let mut options = HttpOptions::new().retries(needs.retries);
        if let Some(limit) = needs.timeout {
            options = options.timeout(limit);
        }
        let (mut identity, mut warnings) = (Vec::new(), Vec::new());
        for header in &self.header {
            // The text may be a credential, so it is not quoted.
            let form = || refuse("write it as 'Name: value', with a colon".into());
            let (name, typed) = header.split_once(':').ok_or_else(form)?;
            let value = expand(typed).map_err(refuse)?;
            options = options.header(name, &value).map_err(|error| refuse(error.to_string()))?;
            let name = name.trim().to_ascii_lowercase();
            if typed.split_whitespace().any(is_bare_variable) {
                warnings.push(format!(
                    "the `$` in the header `{name}` is sent as it is; a variable is written ${{NAME}}"
                ));
            }
            let kept = if secret::is_credential_header(&name) { "" } else { value.trim() };
            identity.push(format!("{name}: {kept}"));
        }
        identity.sort();
        Ok(Requests { options, identity, warnings })
    }

    pub(crate) async fn open(&self, grid: Grid, needs: Needs) -> Result<Source, UsageError> {
        let template = self.url.as_deref().unwrap_or_default();
        let Requests { options, mut identity, mut warnings } = self.requests(needs)?;
        let mut service = HttpOracle::new(template, &grid, &options)
            .map_err(|error| UsageError(format!("--url: {error}")))?;
        if let Some(pointer) = &self.pointer {
            service = service
                .pointer(pointer)
                .map_err(|error| UsageError(format!("--pointer: {error}")))?;
        }
        for (_, axis) in grid.axes().iter().enumerate().filter(|&(k, _)| !service.uses(k)) {
            let name = printable(axis.name());
            warnings.push(format!(
                "the URL does not use axis `{name}`: write {{{name}}} where its value goes"
            ));
        }
        let pointer = self.pointer.clone().unwrap_or_default();
        identity.splice(..0, ["url".into(), secret::identity(template), pointer]);
        Ok(Source {
            costly: true,
            warnings,
            default_timeout: Some(DEFAULT_TIMEOUT),
            ..Source::new(grid, Arc::new(service), identity)
        })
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
