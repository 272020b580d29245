//! Hearing Ctrl-C and its like.

use std::io;

use super::exit::UsageError;

/// Completes at the next Ctrl-C, SIGTERM or, unless `nohup` ignores it, SIGHUP. From the first
/// call on, none of them kills the process. Call this inside the runtime.
pub(super) fn interruption() -> Result<impl Future<Output = ()> + Send, UsageError> {
    listen().map_err(|error| UsageError(format!("cannot listen for Ctrl-C: {error}")))
}

#[cfg(unix)]
fn listen() -> io::Result<impl Future<Output = ()> + Send> {
    use nix::libc;
    use tokio::signal::unix::{SignalKind, signal};

    // Handlers last for ever. With this one, a journal that reaches `ulimit -f` is an error like a
    // full disk, where it would kill us and leave our children running.
    drop(signal(SignalKind::from_raw(libc::SIGXFSZ))?);
    let mut signals = vec![signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?];
    // SAFETY: all zeros are a valid `sigaction`, and a null new action changes nothing.
    let ignores_hangup = unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(libc::SIGHUP, std::ptr::null(), &raw mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    };
    if !ignores_hangup {
        signals.push(signal(SignalKind::hangup())?);
    }
    Ok(std::future::poll_fn(move |context| {
        let any = signals.iter_mut().any(|signal| signal.poll_recv(context).is_ready());
        if any { std::task::Poll::Ready(()) } else { std::task::Poll::Pending }
    }))
}

#[cfg(not(unix))]
fn listen() -> io::Result<impl Future<Output = ()> + Send> {
    Ok(async {
        if tokio::signal::ctrl_c().await.is_err() {
            std::future::pending().await
        }
    })
}
