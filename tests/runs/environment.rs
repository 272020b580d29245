//! Slots, seeds and the cell in a program's environment.

use std::collections::HashSet;

use serde_json::{Value as Json, json};

use crate::support::{Scratch, worker_script};

fn distinct(lines: Vec<String>) -> usize {
    lines.into_iter().collect::<HashSet<_>>().len()
}

#[test]
fn an_axis_that_is_read_from_the_environment_draws_no_warning() {
    let scratch = Scratch::with("[ $MONOSEEK_AT_a -ge 5 ]");
    for command in ["sh probe.sh", "sh -c '. ./probe.sh'", "sh -c 'test ${MONOSEEK_AT_a} -ge 5'"] {
        let run = scratch.run(&format!("frontier --json --axis a=1..9 -- {command}"));
        assert_eq!(run.exits(0).omits("warning").boundary(), [[4], [5]]);
    }
    let run = scratch.run("frontier --axis a=1..9 --axis ab=1..2 -- sh probe.sh").exits(0);
    assert!(!run.says("not use axis `ab`").stderr.contains("axis `a`"));
}

#[test]
fn running_commands_never_share_a_slot_or_a_seed() {
    let scratch = Scratch::with(
        "mkdir $MONOSEEK_SLOT || touch shared; echo $MONOSEEK_SLOT >> slots; echo $MONOSEEK_SEED >> seeds
        sleep 0.0$(($1 % 5)); rmdir $MONOSEEK_SLOT; [ $1 -ge 777 ]",
    );
    let search = "frontier --axis a=1..9999 -j 3 --repeat 3 --journal j";
    scratch.run(&format!("{search} --budget 12 -- sh probe.sh {{a}}")).exits(3);
    let before = scratch.lines("seeds").len();
    // What was stopped at the end of the first run left its folder behind.
    (0..3).for_each(|slot| drop(std::fs::remove_dir(scratch.path(&slot.to_string()))));
    scratch.run(&format!("{search} -- sh probe.sh {{a}}")).exits(0);
    let seeds = scratch.lines("seeds");
    assert!(seeds.len() > before && !scratch.path("shared").exists());
    assert_eq!(seeds.len(), distinct(seeds));
    assert_eq!(
        scratch.lines("slots").into_iter().collect::<HashSet<_>>(),
        ["0", "1", "2"].map(String::from).into()
    );
}

#[test]
fn a_new_worker_takes_the_slot_of_one_that_died() {
    let body = r#"[ $((id % 4)) = 0 ] && { rmdir $MONOSEEK_SLOT; exit 1; }; reply "\"value\": $a""#;
    let start = "mkdir $MONOSEEK_SLOT || touch shared; echo $MONOSEEK_SLOT >> slots";
    let scratch = Scratch::with(&format!("{start}\n{}", worker_script(body)));
    scratch
        .run("frontier --axis a=1..99999 --at-least 777 -j 2 --retries 9 --worker 'sh probe.sh'")
        .exits(0);
    let slots = scratch.lines("slots");
    assert!(slots.len() > 2 && slots.iter().all(|slot| slot == "0" || slot == "1"), "{slots:?}");
    assert!(!scratch.path("shared").exists());
}

#[test]
fn a_request_has_a_fresh_seed_and_its_group_only_in_at() {
    let scratch =
        Scratch::with(&worker_script(r#"echo "$line" >> requests; reply "\"value\": $a""#));
    scratch.run("frontier --axis a=1..9 --each m=x,y --at-least 5 --worker 'sh probe.sh'").exits(0);
    let requests: Vec<Json> =
        scratch.lines("requests").iter().map(|line| line.parse().unwrap()).collect();
    for request in &requests {
        assert_eq!(request["index"], json!([request["at"]["a"].as_u64().unwrap() - 1]));
        assert!(request["at"]["m"].is_string() && request["seed"].as_u64().unwrap() < 1 << 31);
    }
    assert_eq!(
        distinct(requests.iter().map(|request| request["seed"].to_string()).collect()),
        requests.len()
    );
}
