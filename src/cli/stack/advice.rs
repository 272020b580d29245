//! Adding to an oracle's error the option that deals with it.

use crate::Answer;
use crate::oracle::source::process::output::NoNumber;
use crate::oracle::{ErrorKind, Oracle, OracleError, async_trait};

pub(super) struct Advised<O> {
    pub(super) oracle: O,
    /// Whether the query has a fail, which `find` has not.
    pub(super) can_fail: bool,
    pub(super) retries: u32,
}

impl<O> Advised<O> {
    fn advice(&self, error: &OracleError) -> Option<String> {
        let choices = |flag: &str| {
            let skip = format!("`{flag} skip` searches around it");
            if self.can_fail {
                format!("`{flag} fail` counts this as a fail, and {skip}")
            } else {
                skip
            }
        };
        Some(match error.kind() {
            ErrorKind::Crash if self.can_fail => format!("if the cell is to blame, as when memory runs out: {}", choices("--on-crash")),
            ErrorKind::Crash => format!("if the cell is to blame: {}", choices("--on-crash")),
            ErrorKind::Timeout => format!("allow more time, or if the cell is to blame: {}", choices("--on-timeout")),
            ErrorKind::Transient => format!("--retries, now {}, sets how often such a probe is tried again", self.retries),
            _ if error.get_ref().is::<NoNumber>() => {
                "--pick REGEX says where in standard output the number is, as in --pick '([0-9.]+) ms'; \
                 for a number on standard error, use `sh -c '… 2>&1'`".to_owned()
            }
            _ => return None,
        })
    }
}

#[async_trait]
impl<O: Oracle> Oracle for Advised<O> {
    type Entry = O::Entry;

    async fn probe(&self, cell: &[u64]) -> Result<Answer<O::Entry>, OracleError> {
        self.oracle.probe(cell).await.map_err(|error| match self.advice(&error) {
            Some(advice) => OracleError::new(error.kind(), format!("{error}\nhelp: {advice}")),
            None => error,
        })
    }
}
