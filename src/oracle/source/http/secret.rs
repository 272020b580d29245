//! Keeping credentials out of messages, identities and other hosts.

use std::fmt;

use base64::prelude::{BASE64_STANDARD, Engine};
use percent_encoding::percent_decode_str;
use reqwest::Url;

use crate::text::{printable, quoted};

/// A word that shares this many bytes in a row with a credential is not shown. Escaping or
/// shortening a credential leaves such runs intact.
const TELLING_RUN: usize = 4;

/// The bytes of a reply that a message may be made from.
pub(super) const EXCERPT_LEN: usize = 1024;

/// Names of query parameters that hold credentials, in lower case and without punctuation.
/// A loose match would take `max_tokens` for one, and reuse a journal across its values.
const CREDENTIAL_NAMES: &[&str] = &[
    "accesskey",
    "accesstoken",
    "apikey",
    "apitoken",
    "auth",
    "authorization",
    "authtoken",
    "awsaccesskeyid",
    "clientsecret",
    "googleaccessid",
    "idtoken",
    "jwt",
    "passwd",
    "password",
    "privatetoken",
    "secret",
    "sessiontoken",
    "sig",
    "signature",
    "token",
];

/// Parameters that are renewed along with a `sig` or a `Signature`.
const SIGNED_NAMES: &[&str] = &[
    "expires",
    "keyname",
    "keypairid",
    "policy",
    "se",
    "ske",
    "skoid",
    "sks",
    "skt",
    "sktid",
    "skv",
    "sp",
    "spr",
    "sr",
    "st",
    "sv",
];

/// How the names of headers that hold credentials end.
const CREDENTIAL_HEADERS: &[&str] = &[
    "assertion",
    "auth",
    "authentication",
    "authorization",
    "cookie",
    "credential",
    "credentials",
    "jwt",
    "key",
    "password",
    "secret",
    "session",
    "signature",
    "token",
];

fn plain_name(name: &str) -> String {
    name.chars().filter(char::is_ascii_alphanumeric).collect::<String>().to_ascii_lowercase()
}

/// Whether the `name=value` pair of a query holds a credential.
pub(super) fn is_credential(pair: &str) -> bool {
    CREDENTIAL_NAMES.contains(&&*pair_name(pair)) || is_signing(pair)
}

/// Whether the pair is one of those with which cloud storage signs a URL.
pub(super) fn is_signing(pair: &str) -> bool {
    let name = pair_name(pair);
    name.starts_with("xamz")
        || name.starts_with("xgoog")
        || ["awsaccesskeyid", "googleaccessid"].contains(&&*name)
}

/// Whether the pair holds the signature of a presigned URL.
pub(super) fn is_signature(pair: &str) -> bool {
    ["sig", "signature", "xamzsignature", "xgoogsignature"].contains(&&*pair_name(pair))
}

pub(crate) fn is_credential_header(name: &str) -> bool {
    let name = plain_name(name);
    CREDENTIAL_HEADERS.iter().any(|ending| name.ends_with(ending))
}

fn pair_name(pair: &str) -> String {
    plain_name(pair.split_once('=').map_or(pair, |(name, _)| name))
}

/// The text of a URL or a template, in parts.
pub(super) struct Parts<'a> {
    pub(super) scheme: &'a str,
    pub(super) userinfo: &'a str,
    pub(super) host: &'a str,
    pub(super) path: &'a str,
    pub(super) query: &'a str,
}

impl<'a> Parts<'a> {
    pub(super) fn of(url: &'a str) -> Self {
        let url = url.split_once('#').map_or(url, |(sent, _)| sent);
        let (url, query) = url.split_once('?').unwrap_or((url, ""));
        let (scheme, rest) = url.split_once("://").unwrap_or(("", url));
        let (authority, path) = rest.split_at(rest.find(['/', '\\']).unwrap_or(rest.len()));
        let (userinfo, host) = authority.rsplit_once('@').unwrap_or(("", authority));
        Self { scheme, userinfo, host, path, query }
    }

    pub(super) fn pairs(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.query.split('&').filter(|pair| !pair.is_empty())
    }
}

/// A URL or a template without what changes when a credential is renewed.
pub(crate) fn identity(url: &str) -> String {
    let parts = Parts::of(url);
    let signed = parts.pairs().any(|pair| ["sig", "signature"].contains(&&*pair_name(pair)));
    let renewed = |pair| is_credential(pair) || signed && SIGNED_NAMES.contains(&&*pair_name(pair));
    let kept: Vec<_> = parts.pairs().filter(|pair| !renewed(pair)).collect();
    format!("{}://{}{}?{}", parts.scheme, parts.host, parts.path, kept.join("&"))
}

/// A URL for a message: no user, no password and no query.
pub(super) fn shown(url: &Url) -> String {
    let query = if url.query().is_some() { "?…" } else { "" };
    printable(&format!("{}{}{query}", url.origin().ascii_serialization(), url.path()))
}

/// The value of the `Authorization` header that stands for a URL's user and password.
pub(super) fn basic_authorization(url: &Url) -> Option<String> {
    (!url.username().is_empty() || url.password().is_some()).then(|| {
        let userinfo = format!("{}:{}", url.username(), url.password().unwrap_or_default());
        let userinfo: Vec<u8> = percent_decode_str(&userinfo).collect();
        format!("Basic {}", BASE64_STANDARD.encode(userinfo))
    })
}

fn is_gap(byte: &u8) -> bool {
    byte.is_ascii_whitespace() || *byte == b'"'
}

/// What was sent that may be a credential, since servers repeat it in their errors.
#[derive(Clone, Default)]
pub(crate) struct Secrets(Vec<Vec<u8>>);

impl Secrets {
    pub(super) fn add(&mut self, secret: &[u8]) {
        self.0.extend(secret.split(is_gap).filter(|word| !word.is_empty()).map(Vec::from));
    }

    /// Adds the user, the password and the query's values, but for those that `is_public`.
    pub(super) fn add_url(&mut self, url: &str, is_public: impl Fn(&str) -> bool) {
        let parts = Parts::of(url);
        let values = parts.pairs().filter_map(|pair| {
            let value = pair.split_once('=').map_or(pair, |(_, value)| value);
            (is_credential(pair) || value.len() >= TELLING_RUN).then_some(value)
        });
        for value in values.chain(parts.userinfo.split(':')).filter(|value| !is_public(value)) {
            self.add(value.as_bytes());
            self.add(&percent_decode_str(value).collect::<Vec<_>>());
        }
    }

    /// Text from a server, quoted for a message, with `***` for each word that may repeat a
    /// credential.
    pub(super) fn quote(&self, text: &[u8]) -> String {
        quoted(&self.hidden(text))
    }

    /// The start of `text`, with `***` for each word that may repeat a credential.
    pub(super) fn hidden(&self, text: &[u8]) -> String {
        let text = text.trim_ascii();
        let mut shown = Vec::new();
        for piece in text[..text.len().min(EXCERPT_LEN)].chunk_by(|a, b| is_gap(a) == is_gap(b)) {
            shown.extend(if self.may_be_in(piece) { b"***" } else { piece });
        }
        String::from_utf8_lossy(&shown).into_owned()
    }

    fn may_be_in(&self, word: &[u8]) -> bool {
        let mut runs =
            self.0.iter().flat_map(|secret| secret.windows(TELLING_RUN.min(secret.len())));
        runs.any(|run| word.windows(run.len()).any(|seen| seen.eq_ignore_ascii_case(run)))
    }
}

impl fmt::Debug for Secrets {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Secrets")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_identity_ignores_credentials_and_nothing_else() {
        let plain = identity("https://h/a?n={n}&max_tokens=5");
        for same in [
            "https://me:p@ss@h/a?n={n}&max_tokens=5",
            "https://h/a?api_key=1&n={n}&max_tokens=5#top",
            "https://h/a?n={n}&max_tokens=5&X-Amz-Date=1&X-Amz-Signature=2",
            "https://h/a?n={n}&max_tokens=5&se=1&sig=2",
        ] {
            assert_eq!(identity(same), plain, "{same}");
        }
        for other in ["https://h/a?n={n}&max_tokens=6", "https://h/a?n={n}&max_tokens=5&se=1"] {
            assert_ne!(identity(other), plain, "{other}");
        }
    }

    #[test]
    fn an_escaped_or_shortened_credential_is_not_quoted() {
        let mut secrets = Secrets::default();
        secrets.add(b"Bearer abcd/efgh+ijkl");
        assert!(!secrets.quote(br#"{"bad": "abcd\/efgh\u002bijkl"}"#).contains("efgh"));
        assert_eq!(secrets.quote(b"key ...ijkl is wrong"), "`key *** is wrong`");
        assert_eq!(secrets.quote(b" no such model\n"), "`no such model`");
    }
}
