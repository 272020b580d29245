//! A mock oracle, for testing code that embeds a search.
// mockall does not document all that it generates.
#![allow(missing_docs)]

use super::{Oracle, OracleError, async_trait};
use crate::Answer;

mockall::mock! {
    /// An [`Oracle`] made with [mockall](https://docs.rs/mockall), for your own tests. Say what it
    /// should be asked, and what it answers, with `expect_probe`.
    ///
    /// ```
    /// use monoseek::oracle::{Cache, MockOracle, Oracle};
    /// use monoseek::Answer;
    ///
    /// let mut mock = MockOracle::<u64>::new();
    /// mock.expect_probe().times(1).returning(|cell| Ok(Answer::Entry(cell[0] * cell[1])));
    ///
    /// let cache = Cache::new(mock, 10);
    /// for _ in 0..2 {
    ///     assert_eq!(futures::executor::block_on(cache.probe(&[6, 7]))?, Answer::Entry(42));
    /// }
    /// # Ok::<(), monoseek::oracle::OracleError>(())
    /// ```
    #[derive(Debug)]
    pub Oracle<T: Send + Sync + 'static> {}

    #[async_trait]
    impl<T: Send + Sync + 'static> Oracle for Oracle<T> {
        type Entry = T;

        async fn probe(&self, cell: &[u64]) -> Result<Answer<T>, OracleError>;
    }
}
