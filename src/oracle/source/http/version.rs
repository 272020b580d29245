//! What tells one content of a remote file from another.

use reqwest::header::{ETAG, LAST_MODIFIED};

use super::reply::HttpReply;

/// What a reply says of the file that it comes from.
#[derive(Clone, Debug)]
pub(crate) struct Version {
    /// The file's length, which a server need not state.
    pub(crate) len: Option<u64>,
    etag: Option<String>,
    modified: Option<String>,
}

impl Version {
    pub(super) fn of(reply: &HttpReply, len: Option<u64>) -> Self {
        Self { len, etag: reply.header(ETAG), modified: reply.header(LAST_MODIFIED) }
    }

    /// The ETag, or else the time of change.
    pub(crate) fn validator(&self) -> Option<&str> {
        self.etag.as_deref().or(self.modified.as_deref())
    }

    /// Whether a change of the bytes would show, even if their number stayed.
    pub(crate) fn shows_changes(&self) -> bool {
        self.has_strong_etag() || self.modified.is_some()
    }

    /// Only a strong ETag vouches for the bytes (RFC 9110, section 8.8.1), and mirrors that share
    /// one may differ in their times. A weak one may outlive a change, so the time counts too.
    pub(super) fn differs_from(&self, known: &Self) -> bool {
        self.len.zip(known.len).is_some_and(|(now, before)| now != before)
            || self.etag != known.etag
            || !self.has_strong_etag() && self.modified != known.modified
    }

    fn has_strong_etag(&self) -> bool {
        self.etag.as_ref().is_some_and(|etag| !etag.starts_with("W/"))
    }
}
