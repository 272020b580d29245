//! Opening a url.
