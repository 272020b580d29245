//! Where the bytes of an array are.

use std::fmt::Debug;
use std::fs::{File, Metadata};
use std::io;
use std::path::Path;
use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;

use crate::oracle::{OracleError, async_trait};

/// A walk often steps along a row, and reading this much takes no longer than reading one entry.
const WINDOW: usize = 256;

/// Bytes that can be read at any offset. All come from one version of the file: a read that
/// would see another is an error.
#[async_trait]
pub(super) trait Store: Debug + Send + Sync {
    /// The length, which is `u64::MAX` until [`Self::expect_len`] if the server does not state it.
    fn len(&self) -> u64;

    /// Text that differs between versions of a file of one length, if there is any.
    fn version(&self) -> Option<String>;

    /// Whether the file could change, keep its length, and not show it.
    fn may_change_unseen(&self) -> bool {
        self.version().is_none()
    }

    /// How many reads a cache has answered, if there is one.
    fn cache_hits(&self) -> Option<u64> {
        None
    }

    /// The file, if it is on this machine.
    fn local(&self) -> Option<&LocalFile> {
        None
    }

    /// Reads the bytes of one entry, for a probe.
    async fn read(&self, offset: u64, into: &mut [u8]) -> Result<(), OracleError>;

    /// Reads a stretch that is needed once. No layer stands above this, so it makes its own retries.
    async fn read_bulk(&self, offset: u64, into: &mut [u8]) -> Result<(), OracleError>;

    /// Learns where the entries end. A file of unknown length is checked to reach that far.
    async fn expect_len(&mut self, _len: u64) -> Result<(), OracleError> {
        Ok(())
    }

    /// Learns how many bytes a row has, along the axis that is stored fastest.
    fn expect_rows_of(&mut self, _bytes: u64) {}
}

#[derive(Debug)]
pub(crate) struct LocalFile {
    file: File,
    stamp: Stamp,
    /// The bytes around the last probe, and their offset.
    window: Mutex<Option<(u64, [u8; WINDOW])>>,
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
        Ok(Self { file, stamp, window: Mutex::new(None) })
    }

    fn read_near(&self, offset: u64, into: &mut [u8]) -> io::Result<()> {
        let window = &mut *self.window.lock().unwrap_or_else(PoisonError::into_inner);
        let holds = |(start, _): &(u64, _)| {
            *start <= offset && offset + into.len() as u64 <= start + WINDOW as u64
        };
        let (start, bytes) = match window.take().filter(holds) {
            Some(window) => window,
            None => {
                let (start, mut bytes) = (offset.saturating_sub(WINDOW as u64 / 2), [0; WINDOW]);
                let len = (self.stamp.len - start).min(WINDOW as u64) as usize;
                self.read_at(start, &mut bytes[..len])?;
                (start, bytes)
            }
        };
        into.copy_from_slice(&bytes[(offset - start) as usize..][..into.len()]);
        *window = Some((start, bytes));
        Ok(())
    }

    fn read_at(&self, offset: u64, into: &mut [u8]) -> io::Result<()> {
        self.read_unconfirmed(offset, into).and_then(|()| self.confirm())
    }

    /// Reads bytes that may be of a later version of the file, until [`Self::confirm`] says not.
    pub(crate) fn read_unconfirmed(&self, offset: u64, into: &mut [u8]) -> io::Result<()> {
        read_exact_at(&self.file, offset, into).or_else(|error| self.confirm().and(Err(error)))
    }

    /// Fails if the file has changed since it was opened. `numpy.save` rewrites a file in place, so
    /// an open handle does not keep the old entries.
    pub(crate) fn confirm(&self) -> io::Result<()> {
        let now = self.file.metadata()?;
        if Stamp::from(now) != self.stamp {
            return Err(io::Error::other("the file changed while it was being read; run again"));
        }
        Ok(())
    }
}

#[cfg(unix)]
fn read_exact_at(file: &File, offset: u64, into: &mut [u8]) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, into, offset)
}

#[cfg(not(unix))]
fn read_exact_at(mut file: &File, offset: u64, into: &mut [u8]) -> io::Result<()> {
    use io::{Read, Seek};
    // Threads share the file's position.
    static SEEKING: Mutex<()> = Mutex::new(());
    let _alone = SEEKING.lock();
    file.seek(io::SeekFrom::Start(offset)).and_then(|_| file.read_exact(into))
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

    fn local(&self) -> Option<&Self> {
        Some(self)
    }

    // Handing a read of eight bytes to another thread would cost ten times the read.
    async fn read(&self, offset: u64, into: &mut [u8]) -> Result<(), OracleError> {
        self.read_near(offset, into).map_err(OracleError::fatal)
    }

    async fn read_bulk(&self, offset: u64, into: &mut [u8]) -> Result<(), OracleError> {
        self.read_at(offset, into).map_err(OracleError::fatal)
    }
}
