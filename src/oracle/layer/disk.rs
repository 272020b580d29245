//! What keeping a journal on disk needs of each operating system.

use std::{fs, io, path::Path};

/// Brings the file to disk, as far as its file system can.
#[cfg(feature = "journal")]
pub(crate) fn sync(file: &fs::File) -> io::Result<()> {
    let synced = file.sync_data();
    // On macOS that asks the drive to flush its own cache, which network shares refuse.
    #[cfg(unix)]
    if let Err(error) = &synced {
        use nix::errno::Errno;

        let refusals = [Errno::ENOTSUP, Errno::EOPNOTSUPP, Errno::ENOTTY, Errno::EINVAL];
        if error.raw_os_error().is_some_and(|code| refusals.contains(&Errno::from_raw(code))) {
            return Ok(nix::unistd::fsync(file)?);
        }
    }
    synced
}

/// Creates the folder and its missing parents, for their owner alone.
pub(crate) fn create_private_folder(path: &Path) -> io::Result<()> {
    let mut builder = fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(path)
}
