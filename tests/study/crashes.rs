//! A function's crashes, which have directions of their own and give no number.

use monoseek::study::Level;
use monoseek::{Answer, Study, axis};

fn crash<T>() -> Answer<T> {
    Answer::Fail("out of memory".into())
}

#[test]
fn a_crash_never_shows_that_a_measurement_is_level() {
    for (most, last) in [(6, 64u32), (2, 200), (9, 1000)] {
        let study = Study::new(axis("batch", 1..=last)).require("ms <= 100").minimize("epoch");
        let report = study.run(|batch| match f64::from(batch) {
            _ if batch > most => crash(),
            batch => Answer::Entry([("ms", 10.0 * batch), ("epoch", 600.0 / batch)]),
        });
        let report = report.unwrap();
        assert_eq!(report.best().unwrap().at, most);
        assert!(report.advice().iter().all(|advice| advice.level() != Level::Warning));
    }
}

#[test]
fn crashes_at_the_small_end_contradict_nothing() {
    for least in [32u32, 8, 2] {
        let study = Study::new(axis("gib", [1u32, 2, 4, 8, 16, 32])).minimize("gib");
        let report = study.require("ms <= 50").require("errors <= 1").run(|gib| match gib {
            _ if gib < least => crash(),
            _ => Answer::Entry([("ms", 64 / gib), ("errors", 0)]),
        });
        assert_eq!(report.unwrap().best().unwrap().at, least);
    }
}
