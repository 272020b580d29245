//! The cache, in virtual time.

use std::time::Duration;

use futures::future::join_all;
use monoseek::Answer;
use monoseek::oracle::{self, Cache, ErrorKind, Oracle};

use crate::support::{Scripted, error};

#[tokio::test]
async fn the_cell_used_longest_ago_goes_first() {
    let cache = Cache::new(oracle::from_fn(|cell| cell[0]), 2);
    for (i, misses) in [(1, 1), (2, 2), (1, 2), (3, 3), (1, 3), (2, 4)] {
        assert_eq!(cache.probe(&[i]).await.unwrap(), Answer::Entry(i));
        assert_eq!(cache.misses(), misses);
    }
    assert_eq!(cache.hits(), 2);
}

#[tokio::test(start_paused = true)]
async fn concurrent_requests_make_one_fetch_at_any_capacity() {
    for (capacity, later) in [(0, 8), (1, 7), (usize::MAX, 7)] {
        let cache = Cache::new(Scripted::entries([7, 8]), capacity);
        for answer in join_all((0..5).map(|_| cache.probe(&[0]))).await {
            assert_eq!(answer.unwrap(), Answer::Entry(7));
        }
        assert_eq!((cache.hits(), cache.misses()), (4, 1));
        assert_eq!(cache.probe(&[0]).await.unwrap(), Answer::Entry(later));
    }
}

#[tokio::test(start_paused = true)]
async fn an_error_reaches_all_who_wait_but_is_not_kept() {
    let cache = Cache::new(Scripted::new([error(ErrorKind::Transient), Ok(7.into())]), 9);
    for answer in join_all((0..3).map(|_| cache.probe(&[0]))).await {
        assert_eq!(answer.unwrap_err().kind(), ErrorKind::Transient);
    }
    assert_eq!(cache.probe(&[0]).await.unwrap(), Answer::Entry(7));
    assert_eq!((cache.hits(), cache.misses()), (0, 2));
}

#[tokio::test(start_paused = true)]
async fn another_request_takes_over_a_dropped_fetch() {
    let cache = Cache::new(Scripted::entries([7]), 9);
    let impatient = tokio::time::timeout(Duration::from_millis(500), cache.probe(&[0]));
    let (dropped, second, third) = futures::join!(impatient, cache.probe(&[0]), cache.probe(&[0]));
    assert!(dropped.is_err());
    assert_eq!([second.unwrap(), third.unwrap()], [Answer::Entry(7), Answer::Entry(7)]);
    assert_eq!((cache.hits(), cache.misses()), (1, 2));
}

#[tokio::test(flavor = "multi_thread", worker_threads = 4)]
async fn threads_that_share_a_cache_fetch_each_cell_once() {
    let slow = oracle::from_async_fn(|cell| async move {
        tokio::task::yield_now().await;
        Ok(Answer::Entry(cell[0]))
    });
    let cache = std::sync::Arc::new(Cache::new(slow, 500));
    let tasks = [(); 4].map(|()| cache.clone()).map(|cache| {
        tokio::spawn(async move {
            for i in 0..500 {
                assert_eq!(cache.probe(&[i]).await.unwrap(), Answer::Entry(i));
            }
        })
    });
    futures::future::try_join_all(tasks).await.unwrap();
    assert_eq!((cache.hits(), cache.misses()), (1500, 500));
}
