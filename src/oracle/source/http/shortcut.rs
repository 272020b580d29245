//! Going straight to where a file's URL last redirected.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::redirect::Target;

/// After this many targets in a row that served only once, the host is taken to sign each request
/// on its own, and trying a target again would only double the requests.
const MAX_SINGLE_USES: u32 = 3;

/// The target of the last redirect, until it stops serving. Hosts limit how often they redirect,
/// and a search asks for thousands of ranges.
#[derive(Debug, Default)]
pub(super) struct Shortcut(Mutex<ShortcutState>);

#[derive(Debug, Default)]
struct ShortcutState {
    target: Option<Target>,
    /// The targets that have been given up since one last served a second time.
    given_up: u32,
}

impl Shortcut {
    pub(super) fn target(&self) -> Option<Target> {
        self.state().target.clone()
    }

    pub(super) fn remember(&self, target: Target) {
        let mut state = self.state();
        if state.given_up < MAX_SINGLE_USES {
            state.target = Some(target);
        }
    }

    pub(super) fn forget(&self) {
        self.state().target = None;
    }

    /// Notes whether a request that went straight to `target` was served, or found it expired.
    pub(super) fn report(&self, target: &Target, served: bool) {
        let mut state = self.state();
        if served {
            state.given_up = 0;
        } else if state.target.take_if(|current| current == target).is_some() {
            state.given_up += 1;
        }
    }

    fn state(&self) -> MutexGuard<'_, ShortcutState> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
