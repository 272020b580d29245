//! Where the bytes of an array are.

use std::fmt::Debug;
use std::fs::{File, Metadata};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;

use crate::oracle::{OracleError, async_trait};

/// Bytes that can be read at any offset. Once the file has changed, a read is an error.
#[async_trait]
pub(super) trait Store: Debug + Send + Sync {
    fn len(&self) -> u64;

    /// Text that differs between versions of a file of one length, if there is any.
    fn version(&self) -> Option<String>;

    /// Reads a few bytes, for a probe.
    async fn read(&self, offset: u64, into: &mut [u8]) -> Result<(), OracleError>;

    /// Reads a stretch that is needed once. No layer stands above this, so it makes its own retries.
    async fn read_bulk(&self, offset: u64, into: &mut [u8]) -> Result<(), OracleError> {
        self.read(offset, into).await
    }
}

#[derive(Debug)]
pub(super) struct LocalFile {
    file: Mutex<File>,
    stamp: Stamp,
}

#[derive(Debug, PartialEq)]
struct Stamp {
    len: u64,
    modified: Option<SystemTime>,
}

impl From<Metadata> for Stamp {
    fn from(metadata: Metadata) -> Self {
        Self { len: metadata.len(), modified: metadata.modified().ok() }
    }
}

impl LocalFile {
    pub(super) fn open(path: &Path) -> io::Result<Self> {
        // Opening a named pipe would wait for a writer, so look first.
        if !path.metadata()?.is_file() {
            return Err(io::Error::other(
                "a .npy array must be a regular file, not a pipe or a folder",
            ));
        }
        let file = File::open(path)?;
        let stamp = file.metadata()?.into();
        Ok(Self { file: Mutex::new(file), stamp })
    }

    fn read_at(&self, offset: u64, into: &mut [u8]) -> io::Result<()> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let read = file.seek(SeekFrom::Start(offset)).and_then(|_| file.read_exact(into));
        // numpy.save rewrites a file in place, so an open handle does not keep the old entries.
        if Stamp::from(file.metadata()?) != self.stamp {
            return Err(io::Error::other("the file changed while it was being read; run again"));
        }
        read
    }
}

#[async_trait]
impl Store for LocalFile {
    fn len(&self) -> u64 {
        self.stamp.len
    }

    fn version(&self) -> Option<String> {
        let since_epoch = self.stamp.modified?.duration_since(SystemTime::UNIX_EPOCH);
        Some(since_epoch.unwrap_or_else(|before| before.duration()).as_nanos().to_string())
    }

    // Handing a read of eight bytes to another thread would cost ten times the read.
    async fn read(&self, offset: u64, into: &mut [u8]) -> Result<(), OracleError> {
        self.read_at(offset, into).map_err(OracleError::fatal)
    }
}
