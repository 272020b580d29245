//! Remembering recent answers.

use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use lru::LruCache;
use tokio::sync::OnceCell;

use crate::Answer;
use crate::oracle::{Oracle, OracleError, async_trait};

/// Keeps the answers for the cells that were used last.
///
/// Requests for a cell that is being fetched share that fetch; if the request that started it is
/// dropped, another takes over. Errors are not kept. Searches share a cache by reference or `Arc`.
///
/// ```
/// use monoseek::oracle::{self, Cache, Oracle};
///
/// let cache = Cache::new(oracle::from_fn(|cell| cell[0] * cell[1]), 1000);
/// futures::executor::block_on(async {
///     cache.probe(&[6, 7]).await?;
///     cache.probe(&[6, 7]).await
/// })?;
/// assert_eq!((cache.hits(), cache.misses()), (1, 1));
/// # Ok::<(), oracle::OracleError>(())
/// ```
pub struct Cache<O: Oracle> {
    oracle: O,
    capacity: usize,
    state: Mutex<CacheState<O::Entry>>,
}

type Fetch<T> = Arc<OnceCell<Result<Answer<T>, OracleError>>>;

struct CacheState<T> {
    answers: LruCache<Vec<u64>, Answer<T>>,
    /// The fetches under way, each with the number of requests that wait for it.
    fetches: HashMap<Vec<u64>, (Fetch<T>, usize)>,
    hits: u64,
    misses: u64,
}

impl<O: Oracle> Cache<O> {
    /// Keeps up to `capacity` answers, and takes memory only as they come. With 0, it only shares
    /// the fetches that are under way.
    pub fn new(oracle: O, capacity: usize) -> Self {
        let state = CacheState {
            answers: LruCache::unbounded(),
            fetches: HashMap::new(),
            hits: 0,
            misses: 0,
        };
        Self { oracle, capacity, state: Mutex::new(state) }
    }

    /// How many requests were answered without a fetch of their own.
    pub fn hits(&self) -> u64 {
        self.state().hits
    }

    /// How many fetches were started.
    pub fn misses(&self) -> u64 {
        self.state().misses
    }

    fn state(&self) -> MutexGuard<'_, CacheState<O::Entry>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<O: Oracle> fmt::Debug for Cache<O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cache").field("capacity", &self.capacity).finish_non_exhaustive()
    }
}

#[async_trait]
impl<O: Oracle<Entry: Clone + Sync>> Oracle for Cache<O> {
    type Entry = O::Entry;

    async fn probe(&self, cell: &[u64]) -> Result<Answer<O::Entry>, OracleError> {
        let request = {
            let mut state = self.state();
            if let Some(answer) = state.answers.get(cell).cloned() {
                state.hits += 1;
                return Ok(answer);
            }
            let (fetch, waiting) = state.fetches.entry(cell.to_vec()).or_default();
            *waiting += 1;
            CacheRequest { cache: self, cell, fetch: fetch.clone() }
        };
        let mut fetched = false;
        let result = request.fetch.get_or_init(|| {
            fetched = true;
            self.fetch(cell)
        });
        let result = result.await.clone();
        if !fetched && result.is_ok() {
            self.state().hits += 1;
        }
        result
    }
}

impl<O: Oracle<Entry: Clone>> Cache<O> {
    async fn fetch(&self, cell: &[u64]) -> Result<Answer<O::Entry>, OracleError> {
        self.state().misses += 1;
        let result = self.oracle.probe(cell).await;
        let mut state = self.state();
        state.fetches.remove(cell);
        if let Ok(answer) = &result {
            state.answers.put(cell.to_vec(), answer.clone());
            if state.answers.len() > self.capacity {
                state.answers.pop_lru();
            }
        }
        result
    }
}

/// A request that waits for a fetch. The last one to be dropped forgets an unfinished fetch.
struct CacheRequest<'a, O: Oracle> {
    cache: &'a Cache<O>,
    cell: &'a [u64],
    fetch: Fetch<O::Entry>,
}

impl<O: Oracle> Drop for CacheRequest<'_, O> {
    fn drop(&mut self) {
        let mut state = self.cache.state();
        if let Some((fetch, waiting)) = state.fetches.get_mut(self.cell)
            && Arc::ptr_eq(fetch, &self.fetch)
        {
            *waiting -= 1;
            if *waiting == 0 {
                state.fetches.remove(self.cell);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use futures::FutureExt;

    use super::*;

    #[test]
    fn dropped_requests_leave_nothing_behind() {
        let cache =
            Cache::new(crate::oracle::from_async_fn::<u8, _, _>(|_| std::future::pending()), 9);
        let (mut first, mut second) = (cache.probe(&[1]), cache.probe(&[1]));
        assert!((&mut first).now_or_never().is_none() && (&mut second).now_or_never().is_none());
        drop(first);
        assert_eq!(cache.state().fetches.len(), 1);
        drop(second);
        assert!(cache.state().fetches.is_empty());
    }
}
