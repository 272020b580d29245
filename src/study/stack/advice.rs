//! Adding to a probe's error the option that deals with it.

use crate::advice::Advice;
use crate::oracle::{ErrorKind, OracleError};

pub(super) struct Adviser {
    /// Whether the query has a fail, which `find` has not.
    pub(super) can_fail: bool,
    pub(super) retries: u32,
}

impl Adviser {
    pub(super) fn advise(&self, error: OracleError) -> OracleError {
        let advice = match error.kind() {
            ErrorKind::Crash if self.can_fail => {
                self.choices("if the cell is to blame, as when memory runs out: ", "on_crash")
            }
            ErrorKind::Crash => self.choices("if the cell is to blame: ", "on_crash"),
            ErrorKind::Timeout => {
                self.choices("allow more time, or if the cell is to blame: ", "on_timeout")
            }
            ErrorKind::Transient => Advice::help("").option("retries").text(format!(
                ", now {}, sets how often such a probe is tried again",
                self.retries
            )),
            _ => return error,
        };
        error.with_advice(advice)
    }

    fn choices(&self, lead: &str, option: &'static str) -> Advice {
        let mut advice = Advice::help(lead);
        if self.can_fail {
            advice = advice.setting(option, "fail").text(" counts this as a fail, and ");
        }
        advice.setting(option, "skip").text(" searches around it")
    }
}
