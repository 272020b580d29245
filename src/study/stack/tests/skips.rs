//! A source that skips everything.

use std::sync::Arc;

use futures::executor::block_on;

use super::rig::{Rig, assert_says, complaint, entry, probe, reused};
use crate::study::stack::AllSkipped;
use crate::{Answer, Grid};

/// A source whose next 100 probes skip, with `said` of the index on standard error.
fn skipping(said: fn(u64) -> String) -> Rig {
    let mut rig = Rig::at_most(5);
    rig.source.last_words =
        Some(Arc::new(move |cell| Some(format!("  command: x {cell:?}{}", said(cell[0])))));
    rig.gives(vec![Answer::Skip; 100]);
    rig
}

fn typo(_: u64) -> String {
    "\n  invalid time interval".into()
}

/// The first cell that gives an error.
fn stop(rig: &Rig, cells: u64) -> Option<u64> {
    let stack = rig.build();
    (0..cells).find(|&index| probe(&stack, index).is_err())
}

#[test]
fn twenty_skips_with_one_message_stop_the_run_and_are_probed_again() {
    let rig = skipping(typo);
    let stack = rig.build();
    (0..19).for_each(|index| assert_eq!(probe(&stack, index).unwrap(), Answer::Skip));
    assert!(probe(&stack, 19).unwrap_err().get_ref().is::<AllSkipped>());
    // This one was still running.
    assert_says(&complaint(&stack, 20), &["invalid time interval", "a rerun"]);
    let [notice] = &rig.notices.after(0)[..] else { panic!("not one notice") };
    assert_says(&notice.to_string(), &["x0=0 was skipped", "invalid time interval"]);
    drop(stack);
    assert!(rig.build().reused.is_empty());
}

#[test]
fn a_time_or_a_process_id_leaves_a_message_the_same() {
    let timed = skipping(|index| format!("\n  12:00:{index:02}.{} no daemon", 990 + index));
    let numbered = skipping(|index| format!("\n  run[{}]: bad flag", 9990 + index));
    assert_eq!([stop(&timed, 50), stop(&numbered, 50)], [Some(19); 2]);
}

#[test]
fn the_limit_counts_cells_and_can_be_raised() {
    let mut rig = skipping(typo);
    rig.options.repeat = 2;
    rig.question.max_skips = Some(30);
    assert_eq!(stop(&rig, 50), Some(29));
}

#[test]
fn a_small_grid_is_probed_again_too() {
    let mut rig = skipping(typo);
    rig.question.grid = Grid::from_shape([4]).unwrap();
    assert_eq!((stop(&rig, 4), reused(&rig.build())), (None, vec![]));
}

#[test]
fn other_skips_are_answers() {
    for rig in [skipping(|_| String::new()), skipping(|index| format!("\n  no build of {index}"))] {
        assert_eq!((stop(&rig, 50), rig.build().reused.len()), (None, 50));
    }
    let mut rig = Rig::at_most(5);
    rig.source.last_words = skipping(typo).source.last_words;
    rig.gives([entry("1")].into_iter().chain(vec![Answer::Skip; 100]));
    assert_eq!([stop(&rig, 30), stop(&rig, 60)], [None, None]);
}

#[test]
fn each_group_is_watched_on_its_own() {
    let mut rig = skipping(typo);
    rig.source.grid = Grid::from_shape([100, 2]).unwrap();
    let stack = rig.build();
    for group in 0..2 {
        let fails = |&index: &u64| block_on(stack.oracle.probe(&[index, group])).is_err();
        assert_eq!((0..50).find(fails), Some(19));
    }
}
