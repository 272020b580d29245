//! Time limits that do not run while monoseek itself is stopped.

use std::time::Duration;

use tokio::time::{Instant, timeout};

/// A limit is measured in this many ticks, so a stop costs a probe at most a tenth of its time.
const TICKS: u32 = 20;
/// The timer knows no finer time.
const SHORTEST_TICK: Duration = Duration::from_millis(1);
/// A long limit needs no closer watch.
const LONGEST_TICK: Duration = Duration::from_secs(1);

/// The result of `work`, or the limit if that passes first. After each tick, `restarted` says how
/// long ago the time began anew, if it ever did.
///
/// A tick that takes more than twice its time shows that we were stopped, as by Ctrl-Z. Meanwhile
/// the program may have finished unseen, or stood still at a full pipe, so the rest does not count.
pub(super) async fn within<T>(
    limit: Option<Duration>,
    restarted: impl Fn() -> Option<Duration>,
    work: impl Future<Output = T>,
) -> Result<T, Duration> {
    let Some(limit) = limit else { return Ok(work.await) };
    let tick = (limit / TICKS).clamp(SHORTEST_TICK, LONGEST_TICK);
    let (mut work, mut used) = (std::pin::pin!(work), Duration::ZERO);
    loop {
        let start = Instant::now();
        if let Ok(result) = timeout(tick.min(limit - used), &mut work).await {
            return Ok(result);
        }
        used += start.elapsed().min(2 * tick);
        used = restarted().map_or(used, |since| used.min(since));
        if used >= limit {
            return Err(limit);
        }
    }
}

#[cfg(test)]
mod tests {
    use tokio::time::{advance, sleep};

    use super::*;

    const LIMIT: Duration = Duration::from_secs(2);

    #[tokio::test(start_paused = true)]
    async fn a_limit_ends_on_time() {
        let start = Instant::now();
        assert_eq!(within(Some(LIMIT), || None, sleep(2 * LIMIT)).await, Err(LIMIT));
        assert_eq!(start.elapsed(), LIMIT);
    }

    #[tokio::test(start_paused = true)]
    async fn a_stop_does_not_count() {
        let work = async {
            advance(100 * LIMIT).await;
            sleep(LIMIT / 2).await;
        };
        assert_eq!(within(Some(LIMIT), || None, work).await, Ok(()));
    }
}
