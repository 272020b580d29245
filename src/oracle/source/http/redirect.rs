//! Where a redirect leads, and what may go along.

use reqwest::Url;

use super::secret::{self, Parts};

/// A URL to ask, and how it was reached.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Target {
    /// It has no user and no password.
    pub(super) url: Url,
    pub(super) redirected: bool,
    /// Whether a redirect has led to another scheme, host or port. No header is sent after that.
    pub(super) left_origin: bool,
}

impl Target {
    /// The URL that the user gave.
    pub(super) fn of(url: &Url) -> Self {
        Self { url: without_user(url.clone()), redirected: false, left_origin: false }
    }

    /// Where `location` leads from here, unless that is invalid or less secure. `first` is the URL
    /// that the user gave.
    pub(super) fn next(&self, location: &str, first: &Url) -> Option<Self> {
        let url = self.url.join(location).ok();
        let url = url.filter(|url| url.scheme() == "https" || url.scheme() == self.url.scheme())?;
        let mut url = without_user(url);
        let elsewhere = url.origin() != first.origin();
        if elsewhere {
            drop_credentials(&mut url, first);
        }
        Some(Self { url, redirected: true, left_origin: self.left_origin || elsewhere })
    }
}

fn without_user(mut url: Url) -> Url {
    // These fail only for a URL with no host, which has no user either.
    let _ = (url.set_username(""), url.set_password(None));
    url
}

/// Many servers copy the query into a redirect, credentials and all. But a URL with a new signature
/// needs all of its signing parameters, though some equal those of the first.
fn drop_credentials(url: &mut Url, first: &Url) {
    let Some(query) = url.query() else { return };
    let sent = Parts::of(first.as_str());
    let was_sent = |pair: &str| sent.pairs().any(|own| own == pair);
    let signed_anew = query.split('&').any(|pair| secret::is_signature(pair) && !was_sent(pair));
    let copied = |pair: &str| {
        secret::is_credential(pair) && was_sent(pair) && !(signed_anew && secret::is_signing(pair))
    };
    if query.split('&').any(copied) {
        let kept = query.split('&').filter(|pair| !copied(pair)).collect::<Vec<_>>().join("&");
        url.set_query(Some(&*kept).filter(|kept| !kept.is_empty()));
    }
}
