//! Measuring a child's CPU time and peak memory, which only Linux is asked for.

use std::ffi::{CString, OsString, c_char};
use std::os::unix::ffi::OsStringExt;
use std::{collections::HashMap, io, ops::Range, path::Path, ptr, time::Duration};

use nix::libc;

use crate::oracle::usage::Usage;

/// What is kept on each side of the stack and of the thread's own variables: more than the calls
/// up to `exec` use, and a multiple of any page size.
const KEPT_AROUND: usize = 128 * 1024;
/// The most mappings that a child gives back, which its stack has room to list.
const MOST_MAPPINGS: usize = 1024;

/// Waits until the child `id` has exited, and leaves it to be reaped.
pub(crate) fn usage_at_exit(id: u32) -> Option<Usage> {
    // SAFETY: zeros are valid for both structs, and the call writes only to them.
    let used = unsafe {
        let (mut info, mut used): (libc::siginfo_t, libc::rusage) = std::mem::zeroed();
        let flags = libc::WEXITED | libc::WNOWAIT;
        // The C library's `waitid` lacks the last argument.
        while libc::syscall(libc::SYS_waitid, libc::P_PID, id, &mut info, flags, &mut used) != 0 {
            if io::Error::last_os_error().kind() != io::ErrorKind::Interrupted {
                return None;
            }
        }
        used
    };
    let time = |t: libc::timeval| Duration::new(t.tv_sec as u64, t.tv_usec as u32 * 1000);
    let cpu = (time(used.ru_utime) + time(used.ru_stime)).as_micros() as f64 / 1e6;
    Some(Usage { seconds: None, cpu: Some(cpu), memory: Some(used.ru_maxrss as u64 * 1024) })
}

/// Keeps our memory out of the child's peak. This must be the last change to `command`.
///
/// A forked child starts with our resident size as its peak, and `exec` keeps the peak. So the
/// child first gives back its copy of our heap, and has Linux reset the peak. It then calls `exec`
/// itself, since the standard library's arguments for that were on the heap.
pub(crate) fn start_small(command: &mut tokio::process::Command, program: &Path) {
    let Some(exec) = Exec::of(command.as_std(), program) else { return };
    let mappings = private_mappings();
    let prepare = move || {
        let mut listed = [const { 0..0 }; MOST_MAPPINGS];
        listed[..mappings.len()].clone_from_slice(&mappings);
        // `black_box` has all of it copied to the stack now, and not read from the heap later.
        let (path, words, variables, [texts, pointers]) = std::hint::black_box(exec.pointers());
        let listed = std::hint::black_box(&listed);
        // SAFETY: from here on, only the four ranges that are kept are read. Each list of pointers
        // ends with a null, and each text with a NUL.
        unsafe {
            let [stack, thread] = [listed.as_ptr().addr(), libc::__errno_location().addr()];
            let mut kept = [texts, pointers, stack..stack, thread..thread];
            kept.sort_unstable_by_key(|range| range.start);
            listed.iter().for_each(|mapping| give_back(mapping, &kept));
            let control = libc::open(c"/proc/self/clear_refs".as_ptr(), libc::O_WRONLY);
            libc::write(control, c"5".as_ptr().cast(), 1);
            libc::close(control);
            libc::execvpe(path, words, variables);
        }
        Err(io::Error::last_os_error())
    };
    // SAFETY: `prepare` neither allocates nor takes a lock.
    unsafe { command.pre_exec(prepare) };
}

/// Drops the pages of `mapping` that are not near one of the sorted ranges in `kept`.
unsafe fn give_back(mapping: &Range<usize>, kept: &[Range<usize>]) {
    let mut start = mapping.start;
    for range in kept.iter().chain([&(usize::MAX / 2..usize::MAX / 2)]) {
        let end = (range.start / KEPT_AROUND).saturating_sub(1) * KEPT_AROUND;
        if let len @ 1.. = end.min(mapping.end).saturating_sub(start) {
            // SAFETY: the caller reads none of these pages again, unless they hold code.
            unsafe { libc::madvise(ptr::without_provenance_mut(start), len, libc::MADV_DONTNEED) };
        }
        start = start.max((range.end / KEPT_AROUND + 2) * KEPT_AROUND);
    }
}

/// The largest of our heaps and stacks, and of our code, which comes back from its file if it is run.
fn private_mappings() -> Vec<Range<usize>> {
    let maps = std::fs::read("/proc/self/maps").unwrap_or_default();
    let private = |line: &str| {
        let ([range, "rw-p", _, _, "0", ..] | [range, "r-xp", ..]) =
            line.split_whitespace().collect::<Vec<_>>()[..]
        else {
            return None;
        };
        let (start, end) = range.split_once('-')?;
        Some(usize::from_str_radix(start, 16).ok()?..usize::from_str_radix(end, 16).ok()?)
    };
    let mut all: Vec<_> = String::from_utf8_lossy(&maps).lines().filter_map(private).collect();
    // The small ones hold the variables of libraries, which `exec` may read.
    all.retain(|mapping| mapping.len() > KEPT_AROUND);
    all.sort_by_key(|mapping| std::cmp::Reverse(mapping.len()));
    all.truncate(MOST_MAPPINGS);
    all
}

/// The arguments of `exec`, in two blocks of memory.
struct Exec {
    /// The program's path, the words and the variables, each with a NUL after it.
    texts: Vec<u8>,
    /// The address of each word, a null, the address of each variable, and a null.
    addresses: Vec<usize>,
    words: usize,
}

type Texts = *const *const c_char;

impl Exec {
    /// `None` if the program cannot be started, which the standard library will then report.
    fn of(command: &std::process::Command, path: &Path) -> Option<Self> {
        let mut variables: HashMap<_, _> = std::env::vars_os().collect();
        variables.extend(command.get_envs().filter_map(|(k, v)| Some((k.into(), v?.into()))));
        let variables = variables.into_iter().map(|(k, v)| [k, v].join("=".as_ref()));
        let words = [command.get_program()].into_iter().chain(command.get_args());
        let words: Vec<OsString> = words.map(Into::into).collect();
        let (count, mut texts, mut starts) = (words.len(), Vec::new(), Vec::new());
        // With a slash in it, the path is not looked up again.
        let is_bare = path.parent()?.as_os_str().is_empty();
        let path = Path::new(if is_bare { "." } else { "" }).join(path);
        for text in [path.into()].into_iter().chain(words).chain(variables) {
            starts.push(texts.len());
            texts.extend(CString::new(text.into_vec()).ok()?.into_bytes_with_nul());
        }
        let base = texts.as_ptr().expose_provenance();
        let mut addresses: Vec<_> = starts[1..].iter().map(|start| base + start).collect();
        addresses.insert(count, 0);
        addresses.push(0);
        Some(Self { texts, addresses, words: count })
    }

    /// The path, the words and the variables, and where the two blocks lie.
    fn pointers(&self) -> (*const c_char, Texts, Texts, [Range<usize>; 2]) {
        let (texts, all) = (self.texts.as_ptr_range(), self.addresses.as_ptr_range());
        let blocks = [texts.start.addr()..texts.end.addr(), all.start.addr()..all.end.addr()];
        let variables = self.addresses[self.words + 1..].as_ptr();
        (texts.start.cast(), all.start.cast(), variables.cast(), blocks)
    }
}
