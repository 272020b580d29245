//! The file behind a journal: locked, appended to, and synced in the background.

use std::fs::{File, TryLockError};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{SyncSender, sync_channel};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, SystemTime};

use super::error::JournalError;
use super::format::{VERSION_DIGIT, may_be_journal};
use crate::oracle::layer::disk::sync;

/// The pause between two syncs. With the sync itself, an answer is on disk within a second.
const SYNC_PAUSE: Duration = Duration::from_millis(500);
/// A run that was just killed, or a child that it was starting, holds the lock a moment longer.
const LOCK_PAUSE: Duration = Duration::from_millis(50);
const LOCK_TRIES: u32 = 20;
/// Enough of a file to see whether it has a journal's header.
pub(super) const START_BYTES: u64 = 4096;

#[derive(Debug)]
pub(super) struct JournalFile {
    path: PathBuf,
    shared: Arc<SharedFile>,
    written: Mutex<WriteProgress>,
    /// Wakes the thread that syncs, which ends when this is dropped.
    dirty: SyncSender<()>,
}

#[derive(Debug, Default)]
struct WriteProgress {
    /// The length of the whole lines in the file.
    length: u64,
    /// The lines that came too late, from the probes that were running when a write failed.
    missing: String,
    /// The offset of the header's digit, while it still gives an older version.
    old_version_at: Option<usize>,
}

#[derive(Debug)]
struct SharedFile {
    file: File,
    /// The first failure. After it, what is on disk is in doubt, so nothing more is written.
    failure: OnceLock<io::Error>,
}

impl SharedFile {
    fn attempt(&self, action: impl FnOnce(&File) -> io::Result<()>) {
        if let Err(error) = action(&self.file) {
            let _ = self.failure.set(error);
        }
    }
}

impl JournalFile {
    /// Opens or creates the file, locks it, and reads it. Nothing is written.
    pub(super) fn open(path: &Path) -> Result<(Self, Vec<u8>), JournalError> {
        let failed = |error| JournalError::Io { path: path.to_owned(), error };
        // Opening a pipe would wait, and reading a device might never end.
        if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
            return Err(JournalError::NotAJournal { path: path.to_owned() });
        }
        // The standard library opens files so that children do not inherit them, or their locks.
        // A handle that only appends could not change the header, nor on Windows cut a torn line.
        let file = File::options().read(true).write(true).create(true).truncate(false).open(path);
        let file = file.map_err(failed)?;
        if !lock(&file) {
            return Err(JournalError::InUse { path: path.to_owned() });
        }
        // Whoever held the lock may have been pruning it.
        path.metadata().map_err(failed)?;
        let mut bytes = Vec::new();
        (&file).take(START_BYTES).read_to_end(&mut bytes).map_err(failed)?;
        if !may_be_journal(&bytes) {
            return Err(JournalError::NotAJournal { path: path.to_owned() });
        }
        (&file).read_to_end(&mut bytes).map_err(failed)?;

        let shared = Arc::new(SharedFile { file, failure: OnceLock::new() });
        let (dirty, wakings) = sync_channel(1);
        let synced = Arc::downgrade(&shared);
        let keep_synced = move || {
            while let Some(shared) = wakings.recv().ok().and_then(|()| synced.upgrade()) {
                shared.attempt(sync);
                drop(shared);
                std::thread::sleep(SYNC_PAUSE);
            }
        };
        std::thread::Builder::new()
            .name("journal".to_owned())
            .spawn(keep_synced)
            .map_err(failed)?;
        let written =
            Mutex::new(WriteProgress { length: bytes.len() as u64, ..WriteProgress::default() });
        Ok((Self { path: path.to_owned(), shared, written, dirty }, bytes))
    }

    /// Cuts the file to `intact` bytes, and appends `start`: a header, a missing line end or nothing.
    /// The digit at `old_version_at` is raised only when a line is added.
    pub(super) fn prepare(
        &mut self,
        intact: usize,
        start: &str,
        old_version_at: Option<usize>,
    ) -> Result<(), JournalError> {
        let length = &mut self.written.get_mut().unwrap_or_else(PoisonError::into_inner).length;
        if *length > intact as u64 {
            *length = intact as u64;
            self.shared.attempt(|file| file.set_len(intact as u64));
        }
        self.append(start);
        self.written().old_version_at = old_version_at;
        self.check()?;
        // A journal that is resumed is not old, even if it gains no answer.
        let _ = self.shared.file.set_modified(SystemTime::now());
        if intact == 0 {
            // Without its header and its name on disk, a power cut would lose all of it.
            self.sync()?;
            let folder = self.path.parent().filter(|folder| !folder.as_os_str().is_empty());
            let _ =
                File::open(folder.unwrap_or(Path::new("."))).and_then(|folder| folder.sync_all());
        }
        Ok(())
    }

    /// Hands `line` to the system, where it outlives this process. `check` tells of a failure.
    pub(super) fn append(&self, line: &str) {
        let WriteProgress { length, missing, old_version_at } = &mut *self.written();
        if let Some(at) = old_version_at.take() {
            // One byte is written whole or not at all, and the journal is sound either way. It must
            // be on disk before a line that an older release would misread.
            self.shared.attempt(|mut file| {
                file.seek(SeekFrom::Start(at as u64))?;
                file.write_all(&[VERSION_DIGIT])?;
                sync(file)
            });
        }
        if self.check().is_ok() {
            self.shared.attempt(|mut file| {
                file.seek(SeekFrom::End(0))?;
                // If taking back half a line fails too, the next run drops it as torn.
                file.write_all(line.as_bytes()).inspect_err(|_| drop(file.set_len(*length)))
            });
        }
        if self.check().is_ok() {
            *length += line.len() as u64;
            let _ = self.dirty.try_send(());
        } else {
            missing.push_str(line);
        }
    }

    pub(super) fn unwritten(&self) -> String {
        self.written().missing.clone()
    }

    fn written(&self) -> MutexGuard<'_, WriteProgress> {
        self.written.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn sync(&self) -> Result<(), JournalError> {
        self.shared.attempt(sync);
        self.check()
    }

    /// Fails if any write or sync has failed.
    pub(super) fn check(&self) -> Result<(), JournalError> {
        let Some(first) = self.shared.failure.get() else { return Ok(()) };
        let error = io::Error::new(first.kind(), first.to_string());
        Err(JournalError::Io { path: self.path.clone(), error })
    }
}

impl Drop for JournalFile {
    fn drop(&mut self) {
        let _ = sync(&self.shared.file);
        // Closing is not enough while the syncing thread, or a child being started, shares the file.
        let _ = self.shared.file.unlock();
    }
}

/// False if another run holds the lock. A file system without locks, as on some clusters, is used
/// without one.
fn lock(file: &File) -> bool {
    (0..LOCK_TRIES).any(|tried| {
        std::thread::sleep(LOCK_PAUSE * tried.min(1));
        !matches!(file.try_lock(), Err(TryLockError::WouldBlock))
    })
}
