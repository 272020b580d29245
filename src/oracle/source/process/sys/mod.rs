//! Everything that differs between operating systems.

#[cfg(target_os = "linux")]
mod linux;

#[cfg(target_os = "linux")]
pub(super) use linux::{start_small, usage_at_exit};
#[cfg(not(unix))]
pub(crate) use portable::*;
#[cfg(unix)]
pub(crate) use unix::*;

#[cfg(not(target_os = "linux"))]
pub(super) fn start_small(_command: &mut tokio::process::Command, _program: &std::path::Path) {}

#[cfg(not(target_os = "linux"))]
pub(super) fn usage_at_exit(_id: u32) -> Option<crate::oracle::usage::Usage> {
    None
}

#[cfg(unix)]
mod unix {
    use std::os::unix::process::ExitStatusExt;
    use std::{io, path::Path, process::ExitStatus};

    use nix::sys::signal::{Signal, kill, killpg};
    use nix::unistd::{AccessFlags, Pid, access, getpgid, setsid};

    /// Makes the child lead a session of its own. The terminal's Ctrl-C then reaches only us, and
    /// a program that prompts on the terminal fails instead of being stopped for ever.
    ///
    /// If `tied`, Linux sends the child TERM when the thread that starts it dies, however it dies.
    pub(crate) fn isolate(command: &mut tokio::process::Command, tied: bool) {
        let prepare = move || {
            setsid()?;
            if tied {
                #[cfg(target_os = "linux")]
                nix::sys::prctl::set_pdeathsig(Signal::SIGTERM)?;
            }
            Ok(())
        };
        // SAFETY: `prepare` makes only system calls: it neither allocates nor takes a lock.
        unsafe { command.pre_exec(prepare) };
    }

    /// An isolated child and what it started: its process group and, on Linux, its whole session,
    /// since `timeout` and shells with job control put their children in other groups.
    #[derive(Debug)]
    pub(crate) struct Family(Pid);

    impl Family {
        pub(crate) fn led_by(id: u32) -> Self {
            Self(Pid::from_raw(id.cast_signed()))
        }

        pub(crate) fn is_alive(&self) -> bool {
            self.members().map_or_else(|| killpg(self.0, None).is_ok(), |all| !all.is_empty())
        }

        /// Asks every member to exit. A stopped one must be woken to hear it.
        pub(crate) fn terminate(&self) {
            self.send(&[Signal::SIGTERM, Signal::SIGCONT]);
        }

        pub(crate) fn kill(&self) {
            self.send(&[Signal::SIGKILL]);
        }

        fn send(&self, signals: &[Signal]) {
            let mut strays = self.members().unwrap_or_default();
            strays.retain(|&member| getpgid(Some(member)) != Ok(self.0));
            // These fail only for processes that are gone or out of our reach.
            for &signal in signals {
                let _ = killpg(self.0, signal);
                for &stray in &strays {
                    let _ = kill(stray, signal);
                }
            }
        }

        /// The session's processes, without zombies: in a container, nothing may ever reap those.
        fn members(&self) -> Option<Vec<Pid>> {
            if !cfg!(target_os = "linux") {
                return None;
            }
            let all = std::fs::read_dir("/proc").ok()?.flatten();
            let ids = all.filter_map(|entry| entry.file_name().to_str()?.parse().ok());
            let ours = |&id: &Pid| nix::unistd::getsid(Some(id)) == Ok(self.0) && is_running(id);
            Some(ids.map(Pid::from_raw).filter(ours).collect())
        }
    }

    fn is_running(id: Pid) -> bool {
        let stat = std::fs::read(format!("/proc/{id}/stat")).unwrap_or_default();
        // The state follows the name, which is in parentheses and may hold anything.
        let state = stat.iter().rposition(|&byte| byte == b')').and_then(|end| stat.get(end + 2));
        state.is_some_and(|state| !b"ZX".contains(state))
    }

    /// Takes `sent`, which is all that was written to `pipe`, out of it again. False if the child
    /// has begun to read it. Only Linux can open the other end of a pipe.
    pub(crate) fn take_back(pipe: &tokio::process::ChildStdin, sent: &[u8]) -> bool {
        use std::io::{Read, Write};
        use std::os::{fd::AsRawFd, unix::fs::OpenOptionsExt};

        // Up to this size, a read or a write is all or nothing.
        if !cfg!(target_os = "linux") || sent.len() > nix::libc::PIPE_BUF {
            return false;
        }
        let mut options = std::fs::File::options();
        options.read(true).write(true).custom_flags(nix::libc::O_NONBLOCK);
        let Ok(mut pipe) = options.open(format!("/proc/self/fd/{}", pipe.as_raw_fd())) else {
            return false;
        };
        let mut unread = vec![0; sent.len()];
        let count = pipe.read(&mut unread).unwrap_or(0);
        if count < sent.len() {
            // The child waits for the rest, and the pipe that we just emptied has room for it.
            let _ = pipe.write_all(&unread[..count]);
        }
        count == sent.len()
    }

    /// Tells whether `pipe`, while it stays open, holds bytes that the child has not read.
    pub(crate) fn has_unread(
        pipe: Option<&tokio::process::ChildStdin>,
    ) -> impl Fn() -> bool + use<> {
        let pipe = pipe.map_or(-1, std::os::fd::AsRawFd::as_raw_fd);
        move || {
            let mut count: nix::libc::c_int = 0;
            // SAFETY: this request writes one `int`, and nothing else.
            unsafe { nix::libc::ioctl(pipe, nix::libc::FIONREAD, &mut count) == 0 && count > 0 }
        }
    }

    /// The name of the signal that ended a process, if one did.
    pub(crate) fn signal_name(status: ExitStatus) -> Option<String> {
        let number = status.signal()?;
        Some(Signal::try_from(number).map_or(format!("signal {number}"), |name| name.to_string()))
    }

    /// Whether a process, or a shell's child, ended by a signal that asks a whole job to stop.
    pub(crate) fn was_told_to_stop(status: ExitStatus) -> bool {
        let number = status.signal().or(status.code().map(|code| code - 128));
        let signal = number.and_then(|number| Signal::try_from(number).ok());
        matches!(signal, Some(Signal::SIGHUP | Signal::SIGINT | Signal::SIGTERM))
    }

    /// Whether the file at `path` may be run, or `None` if there is no such file.
    pub(crate) fn can_run(path: &Path) -> Option<bool> {
        path.is_file().then(|| access(path, AccessFlags::X_OK).is_ok())
    }

    /// Raises the limit of open files toward `wanted`, and returns how many are allowed.
    pub(crate) fn allow_open_files(wanted: u64) -> u64 {
        use nix::sys::resource::{Resource::RLIMIT_NOFILE, getrlimit, rlim_t, setrlimit};

        let Ok((soft, hard)) = getrlimit(RLIMIT_NOFILE) else { return wanted };
        let target = rlim_t::try_from(wanted).unwrap_or(hard).min(hard);
        let raised = target > soft && setrlimit(RLIMIT_NOFILE, target, hard).is_ok();
        // The width and sign of `rlim_t` vary between systems.
        #[allow(clippy::unnecessary_cast)]
        return if raised { target } else { soft } as u64;
    }

    /// Whether a program that could not be started might start a moment later.
    pub(crate) fn may_start_later(error: &io::Error) -> bool {
        matches!(error.kind(), io::ErrorKind::ExecutableFileBusy | io::ErrorKind::WouldBlock)
    }
}

/// Without process groups or signals, only the child itself is ended, after the grace period.
#[cfg(not(unix))]
mod portable {
    use std::{io, path::Path, process::ExitStatus};

    pub(crate) fn isolate(_command: &mut tokio::process::Command, _tied: bool) {}

    #[derive(Debug)]
    pub(crate) struct Family;

    impl Family {
        pub(crate) fn led_by(_id: u32) -> Self {
            Self
        }

        pub(crate) fn is_alive(&self) -> bool {
            false
        }

        pub(crate) fn terminate(&self) {}

        pub(crate) fn kill(&self) {}
    }

    pub(crate) fn take_back(_pipe: &tokio::process::ChildStdin, _sent: &[u8]) -> bool {
        false
    }

    pub(crate) fn has_unread(_pipe: Option<&tokio::process::ChildStdin>) -> fn() -> bool {
        || false
    }

    pub(crate) fn signal_name(_status: ExitStatus) -> Option<String> {
        None
    }

    pub(crate) fn was_told_to_stop(status: ExitStatus) -> bool {
        // Windows gives every process of the console its Ctrl-C.
        const STATUS_CONTROL_C_EXIT: u32 = 0xC000_013A;
        status.code() == Some(STATUS_CONTROL_C_EXIT.cast_signed())
    }

    pub(crate) fn can_run(path: &Path) -> Option<bool> {
        let with_suffix = path.with_extension(std::env::consts::EXE_EXTENSION);
        (path.is_file() || with_suffix.is_file()).then_some(true)
    }

    pub(crate) fn allow_open_files(wanted: u64) -> u64 {
        wanted
    }

    pub(crate) fn may_start_later(_error: &io::Error) -> bool {
        false
    }
}
