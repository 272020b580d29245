//! Whole searches over the layers, as a library's user stacks them.

use std::time::Duration;

use monoseek::oracle::{self, Cache, ErrorKind, Oracle};
use monoseek::{Answer, Driver, Grid, Options};

use crate::support::{edge, search};

#[tokio::test(start_paused = true)]
async fn searches_that_share_a_cache_pay_once() {
    let grid = Grid::from_shape([30, 30]).unwrap();
    let slow = oracle::from_async_fn(|cell| async move {
        tokio::time::sleep(Duration::from_secs(1)).await;
        Ok(Answer::Entry(cell[0] + cell[1]))
    });
    let cache = Cache::new(slow, 1000);
    let [mut first, mut second] = [(); 2].map(|()| search(&grid, &Options::new()));
    let (first, second) =
        tokio::join!(Driver::new(&cache).run(&mut first), Driver::new(&cache).run(&mut second));
    assert_eq!((edge(&first).len(), edge(&first)), (21, edge(&second)));
    assert_eq!((cache.misses(), cache.hits()), (first.probes(), second.probes()));
}

#[tokio::test]
async fn an_io_error_is_fatal_and_can_be_got_back() {
    let scratch = tempfile::tempdir().unwrap();
    let size = oracle::from_async_fn(|_| async {
        Ok(Answer::Entry(scratch.path().join("missing").metadata()?.len()))
    });
    let error = size.probe(&[0]).await.unwrap_err();
    assert!(error.kind() == ErrorKind::Fatal && error.get_ref().is::<std::io::Error>());
}
