//! One long-lived process that answers requests.

use std::time::Duration;

use super::child::Child;
use super::reply::{Line, Protocol};
use crate::oracle::source::reading::lines::{LINE_LIMIT, pieces};
use crate::text::quoted;

#[derive(Debug)]
pub(super) struct Worker {
    pub(super) child: Child,
    /// Whether it has ever replied.
    pub(super) warm: bool,
    /// The line that it is writing.
    line: Vec<u8>,
    /// The last line since the request that was no reply, and not blank.
    log: Vec<u8>,
    /// What came after its last reply, in the same read.
    unread: Vec<u8>,
}

impl Worker {
    pub(super) fn new(child: Child) -> Self {
        Self { child, warm: false, line: Vec::new(), log: Vec::new(), unread: Vec::new() }
    }

    pub(super) async fn send(&mut self, request: &str) {
        self.log.clear();
        if self.warm {
            self.child.stderr.clear();
        }
        self.child.write(request).await;
    }

    /// The next line that is not a log, or `None` if the output ends before one. Dropping the future
    /// loses nothing.
    pub(super) async fn receive(&mut self, protocol: &Protocol, id: u64) -> Option<Line> {
        let unread = std::mem::take(&mut self.unread);
        let mut chunk = &unread[..];
        loop {
            let mut taken = 0;
            for (piece, ends) in pieces(chunk) {
                extend(&mut self.line, piece);
                taken += piece.len() + usize::from(ends);
                if let Some(reply) =
                    ends.then(|| take_reply(&mut self.line, &mut self.log, protocol, id)).flatten()
                {
                    self.unread = chunk[taken..].to_vec();
                    self.warm = true;
                    return Some(reply);
                }
            }
            let Some(next) = self.child.read().await else {
                // A line without its end may have been cut by the worker's death.
                return take_reply(&mut self.line, &mut self.log, protocol, id)
                    .filter(|line| !matches!(line, Line::Broken(_)));
            };
            chunk = next;
        }
    }

    /// A line for an error message, if it wrote anything that may have been meant as the reply.
    pub(super) fn last_log(&self) -> String {
        if self.log.is_empty() {
            return String::new();
        }
        let log = quoted(&String::from_utf8_lossy(&self.log));
        format!("\n  its last output, {log}, is no reply: that starts with `{{` and has the `id`")
    }

    /// As `last_log`, for a worker that may have replied without our seeing it.
    pub(super) fn clue(&self) -> String {
        if self.line.starts_with(b"{") {
            "\n  its last output has no line end".to_owned()
        } else if self.log.is_empty() && !self.warm {
            "\n  it wrote nothing: does it flush its output after each reply?".to_owned()
        } else {
            self.last_log()
        }
    }

    /// Tells it to exit by ending its input, and ends it if it has not done so within `patience`.
    pub(super) async fn dismiss(mut self, patience: Duration) {
        // One that never replied is still starting, or in a queue, and would not notice.
        if self.warm {
            let _ = tokio::time::timeout(patience, self.child.wait()).await;
        }
        self.child.end().await;
    }
}

/// Appends to `line`, which stops growing just past the limit.
fn extend(line: &mut Vec<u8>, piece: &[u8]) {
    let room = (LINE_LIMIT + 1).saturating_sub(line.len());
    line.extend_from_slice(&piece[..piece.len().min(room)]);
}

fn take_reply(line: &mut Vec<u8>, log: &mut Vec<u8>, protocol: &Protocol, id: u64) -> Option<Line> {
    let parsed = protocol.parse(line, id);
    if parsed == Line::Log && !line.trim_ascii().is_empty() {
        std::mem::swap(line, log);
    }
    line.clear();
    (parsed != Line::Log).then_some(parsed)
}
