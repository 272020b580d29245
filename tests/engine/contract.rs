//! The contract of `ask` and `tell`.

use std::sync::atomic::{AtomicUsize, Ordering};

use monoseek::{
    Answer, Axis, Grid, Options, Outcome, Query, Search, Status, Step, TellError, Threshold,
};

use crate::arrays::for_random_arrays;
use crate::support::*;

fn search(shape: &[u64], options: &Options) -> Search<f64> {
    Search::new(&grid(shape), Query::frontier(Threshold::AtLeast(5.0)), options).unwrap()
}

fn probe(search: &mut Search<f64>) -> Vec<u64> {
    match search.ask() {
        Step::Probe(cell) => cell,
        other => panic!("{other:?}"),
    }
}

#[test]
fn it_waits_when_every_job_is_busy() {
    let mut search = search(&[9, 9], &Options::new().jobs(2));
    let (first, second) = (probe(&mut search), probe(&mut search));
    assert_ne!(first, second);
    assert_eq!(search.ask(), Step::Waiting);
    search.withdraw(&first);
    assert_eq!(probe(&mut search), first);
    assert_eq!(search.outcome().status(), Status::Interrupted);
}

#[test]
fn a_refused_answer_names_its_cell_and_changes_nothing() {
    let mut search = search(&[9, 9], &Options::new());
    let error = search.tell(&[2, 3], f64::NAN.into()).unwrap_err();
    assert!(matches!(&error, TellError::Unordered { at, .. } if at.contains("x1=3")), "{error}");
    for cell in [&[9, 0][..], &[1], &[1, 1, 1]] {
        assert!(matches!(search.tell(cell, 1.0.into()), Err(TellError::OutOfRange { .. })));
    }
    assert!(search.outcome().answers().is_empty());
}

#[test]
fn a_repeat_is_ignored_and_an_entry_replaces_a_skip() {
    let mut search = search(&[2], &unchecked(Default::default()));
    for answer in [Answer::Skip, Answer::Entry(1.0), Answer::Entry(2.0), Answer::Skip] {
        search.tell(&[0], answer).unwrap();
    }
    search.tell(&[1], 7.0.into()).unwrap();
    assert_eq!(search.ask(), Step::Finished);
    let outcome = search.outcome();
    assert_eq!(outcome.status(), Status::Complete);
    assert_eq!(outcome.failing_edge()[0].entry(), Some(&1.0));
}

#[test]
fn contradicting_verdicts_end_the_search_with_both_cells() {
    let mut search = search(&[9, 9], &Options::new());
    search.tell(&[2, 3], 8.0.into()).unwrap();
    search.tell(&[2, 6], 1.0.into()).unwrap();
    assert_eq!(search.ask(), Step::Finished);
    let outcome = search.outcome();
    let found = outcome.contradiction().unwrap();
    assert_eq!(outcome.status(), Status::Contradiction);
    assert_eq!((found.passing().index(), found.failing().index()), (&[2, 3][..], &[2, 6][..]));
    assert_eq!(found.axes(), [1]);
}

#[test]
fn entries_out_of_order_are_only_noted() {
    let mut search = search(&[9, 9], &Options::new());
    search.tell(&[1, 1], 3.0.into()).unwrap();
    search.tell(&[2, 2], 2.0.into()).unwrap();
    let outcome = search.outcome();
    let (first, second) = outcome.disorder().unwrap();
    assert_eq!((first.index(), second.index()), (&[1, 1][..], &[2, 2][..]));
    assert!(outcome.contradiction().is_none());
}

#[test]
fn runs_repeat_exactly_and_resume_from_any_answers_in_any_order() {
    for_random_arrays(105, |array, rng| {
        for strategy in STRATEGIES {
            let (query, options) = (|| Query::frontier(array.threshold()), unchecked(strategy));
            let [first, second] =
                [(); 2].map(|()| solve(&array.grid, query(), &options, |c| array.entries[c]));
            assert_eq!(first.answers(), second.answers());

            let mut answers = first.answers().to_vec();
            rng.shuffle(&mut answers);
            for kept in [rng.usize(..=answers.len()), answers.len()] {
                let mut resumed = Search::new(&array.grid, query(), &options).unwrap();
                for probe in &answers[..kept] {
                    resumed.tell(probe.index(), probe.answer().clone()).unwrap();
                }
                while let Step::Probe(cell) = resumed.ask() {
                    assert!(answers[..kept].iter().all(|probe| probe.index() != cell));
                    resumed.tell(&cell, array.entries[&cell].into()).unwrap();
                }
                array.assert_frontier(&resumed.outcome());
                assert!(kept < answers.len() || resumed.outcome().probes() == 0);
            }
        }
    });
}

#[test]
fn an_open_axis_doubles_and_never_leaps() {
    let open = Grid::new([Axis::parse("n=1..").unwrap()]).unwrap();
    for strategy in STRATEGIES {
        for (turn, low_passes) in [(0, true), (1, false), (37, true), (1 << 40, false), (999, true)]
        {
            let edge = turn as f64 - 0.5;
            let threshold =
                if low_passes { Threshold::AtMost(edge) } else { Threshold::AtLeast(edge) };
            let mut largest = 0;
            let entry = |cell: &[u64]| {
                assert!(cell[0] <= 2 * largest + 1, "{} after {largest}", cell[0]);
                largest = cell[0].max(largest);
                cell[0] as f64
            };
            let options = Options::new().strategy(strategy);
            let outcome = solve(&open, Query::frontier(threshold), &options, entry);
            let beyond = if low_passes { outcome.failing_edge() } else { outcome.passing_edge() };
            assert_eq!(beyond[0].index(), [turn]);
            // If every cell has one verdict, the checks go on doubling.
            assert!(turn == 0 || largest <= 4 * turn + 3);
        }
    }
}

#[test]
fn an_open_axis_stops_at_its_limit() {
    let axis = Axis::parse("n=1..").unwrap();
    let query = || Query::frontier(Threshold::AtLeast(true));
    let open = Grid::new([axis.clone()]).unwrap();
    let outcome = solve(&open, query(), &unchecked(Default::default()), |_| false);
    assert_eq!(outcome.failing_edge()[0].index(), [axis.len() - 1]);
    assert_eq!((outcome.status(), outcome.probes()), (Status::Complete, 64));
}

#[test]
fn an_outcome_that_is_kept_stays_as_it_was() {
    for_random_arrays(35, |array, _| {
        let query = Query::cheapest(array.threshold(), array.cost());
        let mut search = Search::new(&array.grid, query, &Options::new().budget(12)).unwrap();
        let look = |outcome: &Outcome<f64>| {
            let edges = [outcome.passing_edge().to_vec(), outcome.failing_edge().to_vec()];
            (outcome.answers().to_vec(), edges, outcome.counts(), outcome.lower_bound())
        };
        let mut kept = Vec::new();
        while let Step::Probe(cell) = search.ask() {
            kept.push((search.outcome(), look(&search.outcome())));
            search.tell(&cell, array.entries[&cell].into()).unwrap();
        }
        drop(search);
        for (outcome, seen) in kept {
            assert_eq!(look(&outcome), seen);
        }
    });
}

#[test]
fn keeping_outcomes_copies_no_answer() {
    static CLONES: AtomicUsize = AtomicUsize::new(0);
    #[derive(PartialEq, PartialOrd)]
    struct Entry(u64);
    impl Clone for Entry {
        fn clone(&self) -> Self {
            CLONES.fetch_add(1, Ordering::Relaxed);
            Self(self.0)
        }
    }
    let query = Query::frontier(Threshold::AtLeast(Entry(50)));
    let mut search = Search::new(&grid(&[50, 50]), query, &Options::new()).unwrap();
    let mut kept = Vec::new();
    while let Step::Probe(cell) = search.ask() {
        kept.push(search.outcome());
        assert!(kept[kept.len() - 1].counts().passing <= 1225.into());
        search.tell(&cell, Entry(cell[0] + cell[1]).into()).unwrap();
    }
    assert!(kept.len() >= 99);
    assert_eq!(CLONES.load(Ordering::Relaxed), 0);
}
