//! CSV tables as oracles.

mod encoding;

pub(crate) use encoding::decode_text;
