//! Reading a URL, and putting a cell's values into one.

use std::fmt;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use reqwest::Url;

use super::error::HttpError;
use super::secret::Parts;
use crate::Grid;
use crate::oracle::source::template::Template;

/// Everything but the characters that mean nothing special in any part of a URL.
const ENCODED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// Errors never quote `text`: where it is malformed, its credentials cannot be told from the rest.
pub(super) fn parse(text: &str) -> Result<Url, HttpError> {
    let parts = Parts::of(text.trim());
    if !["http", "https"].iter().any(|scheme| scheme.eq_ignore_ascii_case(parts.scheme)) {
        return Err(HttpError::Url("it must start with http:// or https://".into()));
    }
    if parts.host.is_empty() {
        return Err(HttpError::Url("it has no host".into()));
    }
    Url::parse(text).map_err(|error| {
        let hint =
            if text.contains('@') { "; percent-encode the user and the password" } else { "" };
        HttpError::Url(format!("{error}{hint}"))
    })
}

/// A URL with `{name}` for the values of a cell.
pub(crate) struct UrlTemplate {
    template: Template,
    grid: Grid,
}

impl UrlTemplate {
    pub(crate) fn new(text: &str, grid: &Grid) -> Result<Self, HttpError> {
        // A fragment is never sent, so an axis that is named only there is not used.
        let sent = text.split_once('#').map_or(text, |(sent, _)| sent);
        let this = Self { template: Template::new(sent, grid), grid: grid.clone() };
        let first = vec![0; grid.axes().len()];
        if grid.contains(&first) {
            this.render(&first)?;
            for (k, axis) in grid.axes().iter().enumerate() {
                for index in [".", ".."].iter().filter_map(|dots| axis.position(dots)) {
                    let mut cell = first.clone();
                    cell[k] = index;
                    this.render(&cell)?;
                }
            }
        }
        Ok(this)
    }

    pub(super) fn uses(&self, k: usize) -> bool {
        self.template.uses(k)
    }

    pub(crate) fn render(&self, cell: &[u64]) -> Result<Url, HttpError> {
        let value = |k: usize| self.grid.axes()[k].text(cell[k]);
        let text = self.template.render(|k| utf8_percent_encode(&value(k), ENCODED).to_string());
        // Clients and servers take such a segment as a step to another path, even if it is encoded.
        if dot_segments(&text) > dot_segments(&self.template.render(|_| "x".into())) {
            return Err(HttpError::Url(format!(
                "at {}, a part of the path would be `.` or `..`, which no URL can carry; \
                 put the value in the query",
                self.grid.describe(cell)
            )));
        }
        parse(&text)
    }
}

fn dot_segments(url: &str) -> usize {
    let segments = Parts::of(url).path.split(['/', '\\']);
    let decoded = segments.map(|segment| percent_decode_str(segment).decode_utf8_lossy());
    decoded.filter(|segment| segment == "." || segment == "..").count()
}

impl fmt::Debug for UrlTemplate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("UrlTemplate").field("grid", &self.grid).finish_non_exhaustive()
    }
}
