//! What a probe used: the measurements that monoseek takes itself.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::unit::{Quantity, Unit};

pub(crate) const SECONDS: &str = "probe.seconds";
pub(crate) const CPU: &str = "probe.cpu";
pub(crate) const MEMORY: &str = "probe.memory";
pub(crate) const NAMES: [&str; 3] = [SECONDS, CPU, MEMORY];

/// Whether monoseek can measure `name` itself, so that no source owes it.
pub(crate) fn is_usage(name: impl AsRef<str>) -> bool {
    NAMES.contains(&name.as_ref())
}

/// The unit of one of [`NAMES`].
pub(crate) fn unit(name: &str) -> Unit {
    Unit::new(if name == MEMORY { "B" } else { "s" })
}

/// As much as is known of one evaluation. The journal holds it in this form.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Usage {
    /// Wall time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) seconds: Option<f64>,
    /// Seconds of user and system time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) cpu: Option<f64>,
    /// The peak resident size, in bytes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) memory: Option<u64>,
}

impl Usage {
    /// The same with this wall time, rounded up to the microsecond: finer digits are noise.
    pub(crate) fn lasting(self, time: Duration) -> Self {
        Self { seconds: Some(time.as_nanos().div_ceil(1000) as f64 / 1e6), ..self }
    }

    pub(crate) fn time(self) -> Option<Duration> {
        Duration::try_from_secs_f64(self.seconds?).ok()
    }

    /// The measurement with one of [`NAMES`].
    pub(crate) fn quantity(self, name: &str) -> Option<Quantity> {
        let value = match name {
            MEMORY => self.memory?.into(),
            CPU => self.cpu?.into(),
            _ => self.seconds?.into(),
        };
        Some(Quantity { value, unit: Some(unit(name)) })
    }
}
