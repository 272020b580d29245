//! Refusing a number where there is no threshold to judge it by.

use super::source::SharedOracle;
use crate::oracle::{Oracle, OracleError, async_trait};
use crate::{Answer, Grid, Value};

/// A mistake of usage that shows only once the source has answered.
#[derive(Debug, thiserror::Error)]
#[error(
    "the source gave the number {number} at {at}, not a pass or a fail; say which numbers pass, \
     with --at-least X or --at-most X"
)]
pub(super) struct NoThreshold {
    number: Value,
    at: String,
}

/// Lets only verdicts through. It sits above the journal, so that the refused answer is kept.
pub(super) struct VerdictsOnly {
    pub(super) oracle: SharedOracle,
    pub(super) grid: Grid,
    pub(super) shorten: fn(Value) -> Value,
}

impl VerdictsOnly {
    pub(super) fn admit(&self, cell: &[u64], answer: &Answer<Value>) -> Result<(), NoThreshold> {
        match answer.entry() {
            None | Some(Value::Bool(_)) => Ok(()),
            Some(&number) => {
                Err(NoThreshold { number: (self.shorten)(number), at: self.grid.describe(cell) })
            }
        }
    }
}

#[async_trait]
impl Oracle for VerdictsOnly {
    type Entry = Value;

    async fn probe(&self, cell: &[u64]) -> Result<Answer<Value>, OracleError> {
        let answer = self.oracle.probe(cell).await?;
        self.admit(cell, &answer).map_err(OracleError::fatal)?;
        Ok(answer)
    }
}
