//! The header of a .npy file: the type, the shape, and where the entries lie.

use py_literal::Value as Literal;

use super::error::NpyError;
use crate::dtype::Dtype;
use crate::oracle::source::signature::{NPY_MAGIC, foreign_format, is_npy};
use crate::text::quoted;

/// The most bytes of header, padding included. A plain array needs about 128.
const MAX_HEADER: usize = 1 << 20;

/// The most bytes of header without its padding: the limit of NumPy's own reader.
const MAX_HEADER_TEXT: usize = 10_000;

/// The most opening brackets. A plain array needs two, and parsing is exponential in the nesting.
const MAX_BRACKETS: usize = 4;

/// Where the header's text starts and ends, from the first bytes of the file.
pub(super) fn span(start: &[u8]) -> Result<std::ops::Range<usize>, NpyError> {
    if !is_npy(start) {
        let what = if start.is_empty() { Some("empty") } else { foreign_format(start) };
        return Err(NpyError::NotNpy(
            what.unwrap_or("something else; numpy.save writes one").into(),
        ));
    }
    let (from, len) = match *start.get(NPY_MAGIC.len()..).unwrap_or_default() {
        [1, 0, a, b, ..] => (10, u32::from_le_bytes([a, b, 0, 0])),
        [2 | 3, 0, a, b, c, d, ..] => (12, u32::from_le_bytes([a, b, c, d])),
        [] | [_] | [1..=3, 0, ..] => {
            return Err(NpyError::CutOff { found: start.len() as u64, needed: 12 });
        }
        [major, minor, ..] => {
            let reason = format!("format version {major}.{minor} is unknown; 1.0 to 3.0 are read");
            return Err(NpyError::Header(reason));
        }
    };
    match usize::try_from(len) {
        Ok(len @ ..=MAX_HEADER) => Ok(from..from + len),
        _ => Err(NpyError::Header(format!("it has {len} bytes, and the limit is {MAX_HEADER}"))),
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Header {
    pub(super) dtype: Dtype,
    pub(super) shape: Vec<u64>,
    pub(super) fortran_order: bool,
}

impl Header {
    pub(crate) fn parse(bytes: &[u8]) -> Result<Self, NpyError> {
        let bad = |reason: &str| NpyError::Header(reason.into());
        if bytes.ends_with(b"\r") {
            return Err(bad("its line ends were converted; copy the file again as binary"));
        }
        let text = String::from_utf8_lossy(bytes);
        let text = text.trim();
        guard(text)?;
        let Ok(Literal::Dict(fields)) = without_long_suffixes(text).parse() else {
            return Err(bad(&format!("{} is not a Python dictionary", quoted(text))));
        };
        let field = |name: &str| {
            let found = fields.iter().rfind(|(key, _)| key.as_string().is_some_and(|k| k == name));
            found.map(|(_, value)| value).ok_or_else(|| bad(&format!("it has no `{name}`")))
        };
        let descr = field("descr")?.as_string().ok_or_else(|| bad("`descr` is not a type"))?;
        let dtype = Dtype::parse(descr).map_err(NpyError::UnsupportedType)?;
        let fortran_order = field("fortran_order")?.as_boolean();
        let fortran_order = fortran_order.ok_or_else(|| bad("`fortran_order` is not a bool"))?;
        let length = |item: &Literal| u64::try_from(item.as_integer()?).ok();
        let shape = field("shape")?.as_tuple().and_then(|items| items.iter().map(length).collect());
        let shape = shape.ok_or_else(|| bad("`shape` is not a tuple of 64-bit lengths"))?;
        Ok(Self { dtype, shape, fortran_order })
    }

    /// How many bytes the entries take, unless that overflows.
    pub(super) fn data_len(&self) -> Option<u64> {
        if self.shape.contains(&0) {
            return Some(0);
        }
        self.shape.iter().try_fold(self.dtype.size() as u64, |bytes, &len| bytes.checked_mul(len))
    }
}

/// How many entries apart the neighbours along each axis are stored.
pub(crate) fn strides(shape: &[u64], fortran_order: bool) -> Vec<u64> {
    let faster = |k: usize| if fortran_order { &shape[..k] } else { &shape[k + 1..] };
    // Only the strides of an empty array can saturate.
    let product = |lengths: &[u64]| lengths.iter().fold(1, |n: u64, &len| n.saturating_mul(len));
    (0..shape.len()).map(|k| product(faster(k))).collect()
}

/// Refuses what would keep the parser busy. A structured type may be long and deep, and is named.
fn guard(text: &str) -> Result<(), NpyError> {
    let descr = text.split_once("descr").map_or("", |(_, rest)| rest);
    let descr = descr.trim_start_matches(['\'', '"', ':', ' ']);
    if descr.strip_prefix('[').is_some_and(|fields| !fields.starts_with('[')) {
        return Err(NpyError::UnsupportedType("structured".into()));
    }
    let reason = if text.matches(['(', '[', '{']).count() > MAX_BRACKETS {
        format!("its brackets are nested too deeply or too many: the limit is {MAX_BRACKETS} pairs")
    } else if text.len() > MAX_HEADER_TEXT {
        format!("it has {} bytes of text, and the limit is {MAX_HEADER_TEXT}", text.len())
    } else {
        return Ok(());
    };
    Err(NpyError::Header(reason))
}

/// Python 2 wrote shapes as `(3L, 4L)`.
fn without_long_suffixes(text: &str) -> String {
    text.replace("L,", ",").replace("L)", ")")
}
