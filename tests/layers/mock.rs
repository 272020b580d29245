//! The mock, as a user's test would use it.

use monoseek::Answer;
use monoseek::oracle::{MockOracle, Oracle, OracleError};

#[tokio::test]
async fn expectations_can_depend_on_the_cell() {
    let mut mock = MockOracle::<String>::new();
    mock.expect_probe().withf(|cell| cell == [1, 2]).returning(|_| Err(OracleError::fatal("no")));
    mock.expect_probe().returning(|cell| Ok(Answer::Entry(format!("{cell:?}"))));
    let oracle: Box<dyn Oracle<Entry = String>> = Box::new(mock);
    assert_eq!(oracle.probe(&[1, 2]).await.unwrap_err().to_string(), "no");
    assert_eq!(oracle.probe(&[3]).await.unwrap(), Answer::Entry("[3]".to_owned()));
}
