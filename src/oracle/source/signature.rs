//! Telling the format of a file from its first bytes.

/// How every .npy file starts.
pub(crate) const NPY_MAGIC: &[u8] = b"\x93NUMPY";

/// Enough bytes to recognise any format here.
pub(crate) const SIGNATURE_LEN: usize = 64;

/// Formats that are mistaken for an array or a table, each with the way on.
const FOREIGN: &[(&[u8], &str)] = &[
    (
        b"PK\x03\x04",
        "a zip archive, such as an .npz or an .xlsx file; unzip an .npz to get its .npy files, \
         or save a workbook as CSV",
    ),
    (b"PK\x05\x06", "an empty zip archive, such as an .npz file with no arrays"),
    (b"\x1f\x8b", "compressed with gzip; decompress it first"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd; decompress it first"),
    (b"\xfd7zXZ\0", "compressed with xz; decompress it first"),
    (b"\xd0\xcf\x11\xe0", "an .xls workbook; save it as CSV"),
    (b"\x89HDF", "an HDF5 file; save the array with numpy.save"),
    (b"PAR1\x15", "a Parquet file; save it as CSV"),
    (b"\x80\x02", PICKLE),
    (b"\x80\x03", PICKLE),
    (b"\x80\x04", PICKLE),
    (b"\x80\x05", PICKLE),
    (b"version https://git-lfs", "a Git LFS pointer; get the file with `git lfs pull`"),
    (b"<!DOCTYPE ", WEB_PAGE),
    (b"<!doctype ", WEB_PAGE),
    (b"<html", WEB_PAGE),
    (b"<?xml", "an XML document; save the table as CSV"),
];
const PICKLE: &str = "a Python pickle; save the array with numpy.save";
const WEB_PAGE: &str = "a web page; use the link to the raw file";

/// What a file that starts like this is, if it is known to be neither an array nor a table.
pub(crate) fn foreign_format(start: &[u8]) -> Option<&'static str> {
    FOREIGN.iter().find(|(magic, _)| start.starts_with(magic)).map(|&(_, what)| what)
}

/// Whether a file that starts like this is a .npy file, or the stump of one.
pub(crate) fn is_npy(start: &[u8]) -> bool {
    start.starts_with(NPY_MAGIC) || (!start.is_empty() && NPY_MAGIC.starts_with(start))
}
