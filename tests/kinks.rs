//! How few probes functions with kinks and steps take.

#![allow(dead_code)]

#[path = "../benches/common/kinds.rs"]
mod kinds;
#[path = "../benches/common/kinked.rs"]
mod kinked;
#[path = "../benches/common/measure.rs"]
mod measure;
#[path = "../benches/common/more_kinds.rs"]
mod more_kinds;
#[path = "../benches/common/roots.rs"]
mod roots;
#[path = "../benches/common/suite.rs"]
mod suite;

use measure::{Task, geometric_mean, run};

#[test]
fn kinks_and_steps_take_few_probes_and_their_numbers_do_little_harm() {
    let over_certificate = |kind: kinds::Kind| {
        let [numbers, verdicts] = [Task::Frontier, Task::Verdicts].map(|task| {
            Vec::from_iter((0..kind.grid.shape().len()).map(|first| run(&kind, task, first)))
        });
        let certificate = |outcome: &monoseek::Outcome<f64>| {
            outcome.passing_edge().len() + outcome.failing_edge().len()
        };
        assert!(
            numbers.iter().zip(&verdicts).all(|(a, b)| a.counts() == b.counts()),
            "{}",
            kind.name
        );
        let [numbers, verdicts] = [numbers, verdicts].map(|outcomes| {
            geometric_mean(outcomes.iter().map(|o| o.probes() as f64 / certificate(o) as f64))
        });
        assert!(numbers <= 1.1 * verdicts, "{}: {numbers}, {verdicts}", kind.name);
        numbers
    };
    let figure = geometric_mean(kinked::kinked().into_iter().map(over_certificate));
    assert!(figure <= 2.05, "{figure}");
}
