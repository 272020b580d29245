//! Seeds, slots, and the order of draws.

use std::collections::HashSet;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use futures::future::join_all;

use super::rig::{Rig, entry, probe, reused};
use crate::oracle::evaluation::Evaluation;
use crate::oracle::{self, ErrorKind, OracleError};
use crate::study::stack::Reused;

/// A source that takes as many seconds as its cell's index, and gives that. Every third evaluation
/// asks for a retry if `is_busy`. Returns the seeds so far.
fn slow(rig: &mut Rig, is_busy: bool) -> Arc<Mutex<Vec<u32>>> {
    let (seeds, slots) = (Arc::new(Mutex::new(Vec::new())), Arc::new(Mutex::new(HashSet::new())));
    let (all, jobs) = (seeds.clone(), rig.options.jobs);
    rig.source.oracle = Arc::new(oracle::from_async_fn(move |cell| {
        let (seeds, slots) = (seeds.clone(), slots.clone());
        async move {
            let Evaluation { seed, slot, .. } = Evaluation::current().unwrap();
            assert!(slot < jobs && slots.lock().unwrap().insert(slot));
            let count = seeds.lock().unwrap().len();
            seeds.lock().unwrap().push(seed);
            tokio::time::sleep(Duration::from_secs(cell[0])).await;
            slots.lock().unwrap().remove(&slot);
            if is_busy && count % 3 == 0 {
                return Err(OracleError::new(ErrorKind::Transient, "busy"));
            }
            Ok(entry(&cell[0].to_string()))
        }
    }));
    all
}

#[tokio::test(start_paused = true)]
async fn every_try_has_its_own_seed_and_no_slot_is_shared() {
    let mut rig = Rig::at_most(5);
    (rig.options.jobs, rig.options.retries, rig.options.draws) = (3, 99, true);
    let seeds = slow(&mut rig, true);
    let cells: Vec<_> = (0..20).map(|index| [index % 7]).collect();
    let mut started = 0;
    for run in 0..2 {
        let stack = rig.build();
        assert_eq!(stack.reused.len(), run * cells.len());
        let answers = join_all(cells.iter().map(|cell| stack.oracle.probe(cell))).await;
        assert!(answers.iter().all(Result::is_ok));
        started += stack.meter.count();
    }
    let seeds: HashSet<_> = seeds.lock().unwrap().iter().copied().collect();
    assert_eq!((seeds.len() as u64, started), (60, 60));
}

#[tokio::test(start_paused = true)]
async fn draws_come_back_in_the_order_of_asking_with_those_that_never_ended() {
    let mut rig = Rig::at_most(5);
    (rig.options.jobs, rig.options.draws) = (4, true);
    slow(&mut rig, false);
    let stack = rig.build();
    let draws = join_all([[9], [99], [1], [9]].iter().map(|cell| stack.oracle.probe(cell)));
    assert!(tokio::time::timeout(Duration::from_secs(50), draws).await.is_err());
    drop(stack);

    let draw = |index: u64| Reused {
        cell: vec![index],
        answer: (index < 50).then(|| entry(&index.to_string())),
    };
    assert_eq!(rig.build().reused, [9, 99, 1, 9].map(draw));
    rig.options.draws = false;
    assert_eq!(rig.build().reused, [9, 1].map(draw));
}

#[test]
fn only_draws_that_began_count_as_draws() {
    let mut rig = Rig::at_most(5);
    rig.gives([entry("1")]);
    probe(&rig.build(), 0).unwrap();

    rig.options.draws = true;
    rig.gives([entry("2"), entry("3")]);
    rig.fails(OracleError::new(ErrorKind::Crash, "out of memory"));
    let stack = rig.build();
    stack.meter.set_limit(3);
    assert_eq!([probe(&stack, 0).unwrap(), probe(&stack, 0).unwrap()], ["2", "3"].map(entry));
    assert_eq!(
        [1, 2].map(|index| probe(&stack, index).unwrap_err().kind()),
        [ErrorKind::Crash, ErrorKind::Budget]
    );
    drop(stack);
    let resumed = rig.build();
    assert_eq!((reused(&resumed), &resumed.reused[2].answer), (vec![0, 0, 1], &None));
}
