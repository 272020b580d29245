//! The journals that runs write unasked, in the user's state folder.

use std::fs::{self, File, TryLockError};
use std::hash::{BuildHasher, RandomState};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{cmp::Reverse, env, io};

use crate::oracle::layer::disk::create_private_folder;

/// A month covers a holiday between a run and its resumption.
const MAX_AGE: Duration = Duration::from_secs(30 * 24 * 3600);
/// About a million answers: far more than costly probes yield, and little of a home folder.
const MAX_BYTES: u64 = 100_000_000;
/// A small file takes a whole block, so this bounds the number of journals too.
const BLOCK: u64 = 4096;
const PREFIX: &str = "run-";
const SUFFIX: &str = ".jsonl";

/// Prunes the folder, and names a new journal in it.
pub(super) fn new_journal() -> io::Result<PathBuf> {
    let folder =
        folder().ok_or_else(|| io::Error::other("neither XDG_STATE_HOME nor HOME is set"))?;
    create_private_folder(&folder).map_err(|error| {
        io::Error::other(format!("cannot create {}: {error}", folder.display()))
    })?;
    let now = SystemTime::now();
    prune(&folder, now);
    let seconds = now.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default().as_secs();
    // A process id is not enough: machines and containers share home folders.
    let names = std::iter::repeat_with(|| RandomState::new().hash_one(()) as u32);
    let mut paths =
        names.map(|random| folder.join(format!("{PREFIX}{seconds}-{random:08x}{SUFFIX}")));
    Ok(paths.find(|path| !path.exists()).expect("the names never end"))
}

fn folder() -> Option<PathBuf> {
    let absolute = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let state = absolute("XDG_STATE_HOME").or_else(|| absolute("LOCALAPPDATA"));
    let state = state.or_else(|| Some(absolute("HOME")?.join(".local").join("state")))?;
    Some(state.join("monoseek"))
}

/// Whether `new_journal` could have made this name. A journal that the user renames is kept.
fn is_ours(name: &str) -> bool {
    let middle = name.strip_prefix(PREFIX).and_then(|rest| rest.strip_suffix(SUFFIX));
    middle.and_then(|middle| middle.split_once('-')).is_some_and(|(seconds, random)| {
        seconds.parse::<u64>().is_ok()
            && random.len() == 8
            && u32::from_str_radix(random, 16).is_ok()
    })
}

/// Deletes the journals that are too old, and the oldest of those that take too much room. The
/// latest is never deleted for room, and none that is in use. Failing to prune is no reason to stop.
fn prune(folder: &Path, now: SystemTime) {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut journals: Vec<_> = entries
        .filter(|entry| entry.file_name().to_str().is_some_and(is_ours))
        .filter_map(|entry| {
            let metadata = entry.metadata().ok().filter(fs::Metadata::is_file)?;
            Some((metadata.modified().ok()?, metadata.len().max(BLOCK), entry.path()))
        })
        .collect();
    journals.sort_by_key(|&(modified, ..)| Reverse(modified));
    let mut total = 0_u64;
    for (rank, (modified, bytes, path)) in journals.into_iter().enumerate() {
        total = total.saturating_add(bytes);
        let old = now.duration_since(modified).is_ok_and(|age| age > MAX_AGE);
        if (old || rank > 0 && total > MAX_BYTES)
            && let Ok(file) = File::options().read(true).write(true).open(&path)
            && !matches!(file.try_lock(), Err(TryLockError::WouldBlock))
        {
            let _ = fs::remove_file(path);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Makes files of the given name, age in days and size, and lists those that pruning leaves.
    fn survivors(files: &[(&str, u32, u64)], locked: &str) -> Vec<String> {
        let folder = tempfile::tempdir().unwrap();
        let now = SystemTime::now();
        let mut held = Vec::new();
        for &(name, days, bytes) in files {
            let file = File::create(folder.path().join(name)).unwrap();
            file.set_len(bytes).unwrap();
            file.set_modified(now - days * Duration::from_secs(86_400)).unwrap();
            if name == locked {
                file.lock().unwrap();
                held.push(file);
            }
        }
        prune(folder.path(), now);
        let names = files.iter().map(|&(name, ..)| name.to_owned());
        names.filter(|name| folder.path().join(name).exists()).collect()
    }

    const A: &str = "run-1-0000000a.jsonl";
    const B: &str = "run-2-0000000b.jsonl";
    const C: &str = "run-3-0000000c.jsonl";

    #[test]
    fn old_journals_go_unless_in_use_or_renamed() {
        let files = [(A, 29, 9), (B, 31, 9), (C, 31, 9), ("run-keep-me.jsonl", 99, 9)];
        assert_eq!(survivors(&files, C), [A, C, "run-keep-me.jsonl"]);
    }

    #[test]
    fn the_oldest_go_when_room_runs_out_but_never_the_latest() {
        let third = MAX_BYTES / 3 + 1;
        assert_eq!(survivors(&[(A, 3, third), (B, 1, third), (C, 2, third)], ""), [B, C]);
        assert_eq!(survivors(&[(A, 2, 9), (B, 1, 2 * MAX_BYTES)], ""), [B]);
    }
}
