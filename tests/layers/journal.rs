//! The journal as a layer, and its file.

use std::{fs, path::PathBuf, time::Duration};

use monoseek::oracle::{ErrorKind, Journal, JournalEntry, JournalError, Oracle, Repeat, Vote};
use monoseek::{Answer, Axis, Grid, Value};

use crate::support::{Scripted, error};

/// Every release must read these files. Never change them: add a sample for each new version.
const VERSION_1: &str = include_str!("journal-v1.jsonl");
const VERSION_2: &str = include_str!("journal-v2.jsonl");
const IDENTITY: [&str; 6] = ["command", "last line", "sh", "probe.sh", "{batch}", "{model}"];

fn open<O: Oracle<Entry: JournalEntry + Clone>>(
    scratch: &Scratch,
    oracle: O,
) -> Result<Journal<O>, JournalError> {
    let axes = [Axis::list("batch", 1..=4), Axis::list("model", ["small", "très grand"])];
    Journal::open(oracle, scratch.path(), &Grid::new(axes.map(Result::unwrap)).unwrap(), IDENTITY)
}

/// A file in a folder of its own.
struct Scratch(tempfile::TempDir);

impl Scratch {
    fn path(&self) -> PathBuf {
        self.0.path().join("journal")
    }

    fn read(&self) -> String {
        fs::read_to_string(self.path()).unwrap()
    }

    fn lines(&self) -> Vec<String> {
        self.read().lines().map(str::to_owned).collect()
    }
}

fn holding(text: impl AsRef<[u8]>) -> Scratch {
    let scratch = Scratch(tempfile::tempdir().unwrap());
    fs::write(scratch.path(), text).unwrap();
    scratch
}

fn unasked() -> Scripted<Value> {
    Scripted::new([])
}

#[tokio::test(start_paused = true)]
async fn version_1_is_read() {
    let scratch = holding(VERSION_1);
    let journal = open(&scratch, unasked()).unwrap().reuse_crashes(true);
    let entry = |value| Ok(Answer::Entry(value));
    for (cell, expected) in [
        ([0, 0], entry(Value::Float(f64::NEG_INFINITY))),
        ([1, 0], entry(Value::Bool(true))),
        ([2, 0], entry(Value::Float(12.5))),
        ([2, 0], entry(Value::Float(13.0))),
        ([3, 0], entry(Value::Int((1 << 53) + 1))),
        ([0, 1], Ok(Answer::Skip)),
        ([1, 1], Ok(Answer::Fail("out of memory".to_owned()))),
        ([2, 1], Err(ErrorKind::Crash)),
    ] {
        assert_eq!(journal.probe(&cell).await.map_err(|error| error.kind()), expected);
    }
    assert_eq!(scratch.read(), VERSION_1);
}

#[test]
fn version_2_is_read_in_the_order_of_asking() {
    let scratch = holding(VERSION_2);
    let entries =
        [([0, 0], 1.into()), ([1, 0], true.into()), ([2, 0], 980.into()), ([2, 1], false.into())];
    let expected = entries.map(|(cell, value): (_, Value)| (cell.to_vec(), Answer::Entry(value)));
    assert_eq!(open(&scratch, unasked()).unwrap().answers(), expected);
    assert_eq!(scratch.read(), VERSION_2);
}

#[tokio::test(start_paused = true)]
async fn version_1_goes_on_as_version_2_and_no_kill_loses_an_answer() {
    let spaced =
        VERSION_1.replacen(r#"{"monoseek_journal":1"#, "\u{feff}\n{ \"monoseek_journal\" : 1 ", 1);
    for old in [VERSION_1, &spaced] {
        let scratch = holding(old);
        let journal = open(&scratch, Scripted::entries([Value::Int(5)])).unwrap();
        let before = journal.answers();
        journal.probe(&[3, 1]).await.unwrap();
        drop(journal);
        let new = scratch.read();
        assert_eq!(new[..old.len()], old.replacen('1', "2", 1));

        // The digit is written first, and then the line. These are all the states in between.
        for end in old.len()..=new.len() {
            let answers = open(&holding(&new.as_bytes()[..end]), unasked()).unwrap().answers();
            assert_eq!(answers[..before.len()], before, "cut at {end}");
            assert_eq!(answers.len() - before.len(), usize::from(end >= new.len() - 1));
        }
    }
}

async fn round_trip<T: JournalEntry + Clone + Send + std::fmt::Debug>(entries: &[T]) {
    let scratch = holding("");
    for source in [Scripted::entries(entries.to_vec()), Scripted::new([])] {
        let journal = open(&scratch, source).unwrap();
        for entry in entries {
            // `Debug` tells 3 from 3.0, and 0.0 from -0.0.
            assert_eq!(
                format!("{:?}", journal.probe(&[0, 0]).await.unwrap()),
                format!("Entry({entry:?})")
            );
        }
    }
    for line in scratch.lines() {
        serde_json::from_str::<serde_json::Value>(&line).unwrap();
    }
}

#[tokio::test(start_paused = true)]
async fn entries_come_back_exactly() {
    let mut random = fastrand::Rng::with_seed(1);
    let floats = (0..500).map(|_| f64::from_bits(random.u64(..))).filter(|x| !x.is_nan());
    let edges = [3.0, -0.0, 1e16, 5e-324, f64::MAX, f64::INFINITY, f64::NEG_INFINITY];
    round_trip(&floats.chain(edges).collect::<Vec<_>>()).await;
    round_trip(&[Value::Int(3), Value::Int(i128::MIN), Value::Int(i128::MAX), false.into()]).await;
    round_trip(&[0.1_f32]).await;
    round_trip(&[u64::MAX]).await;
    round_trip(&[Duration::new(7, 1), Duration::MAX]).await;
}

#[tokio::test(start_paused = true)]
async fn errors_and_nan_are_not_stored_nor_are_messages() {
    use ErrorKind::{Budget, Crash, Fatal, Transient};
    let scratch = holding("");
    let source = Scripted::new([
        error(Fatal),
        error(Transient),
        error(Budget),
        Ok(f64::NAN.into()),
        error(Crash),
    ]);
    let journal = open(&scratch, &source).unwrap();
    while source.left() > 0 {
        let _ = journal.probe(&[0, 0]).await;
    }
    assert_eq!(scratch.lines()[1..], [r#"{"at":{"batch":"1","model":"small"},"cause":"crash"}"#]);
}

#[tokio::test(start_paused = true)]
async fn a_vote_goes_on_where_it_was_cut_off() {
    let scratch = holding("");
    let vote =
        |source| Repeat::new(open(&scratch, source).unwrap(), 5, Vote::Majority).at_least(true);
    let cut = Scripted::new([
        Ok(true.into()),
        Ok(false.into()),
        Ok(true.into()),
        error(ErrorKind::Budget),
    ]);
    assert!(vote(cut).probe(&[0, 0]).await.is_err());
    assert_eq!(vote(Scripted::entries([true])).probe(&[0, 0]).await.unwrap(), Answer::Entry(true));
    assert_eq!(scratch.lines().len(), 1 + 4);
}

#[tokio::test(start_paused = true)]
async fn a_journal_cut_at_any_byte_keeps_its_whole_lines_and_can_be_added_to() {
    for end in 0..=VERSION_1.len() {
        let scratch = holding(&VERSION_1.as_bytes()[..end]);
        let journal = open(&scratch, Scripted::entries([Value::Int(5)])).unwrap();
        journal.probe(&[3, 1]).await.unwrap();
        let whole = VERSION_1.match_indices('\n').filter(|&(at, _)| at <= end).count();
        let mut expected: Vec<_> = VERSION_1.lines().take(whole).skip(1).collect();
        expected.push(r#"{"at":{"batch":"4","model":"très grand"},"value":5}"#);
        assert_eq!(scratch.lines()[1..], expected, "cut at {end}");
    }
}

#[test]
fn what_editors_and_power_cuts_leave_is_read() {
    let clean = open(&holding(VERSION_1), unasked()).unwrap().answers();
    for text in [
        format!("\u{feff}{VERSION_1}"),
        VERSION_1.replace('\n', " \r\n\r\n"),
        VERSION_1.replace("\":", "\": ").replace("{\"at\"", "{\"later\": [1], \"at\""),
        format!("{VERSION_1}{{\"at\":{{\"ba\0\0\0\0"),
        format!("{VERSION_1}{{\"at\":{{\"ba\n"),
    ] {
        assert_eq!(open(&holding(&text), unasked()).unwrap().answers(), clean, "{text}");
    }
}

#[test]
fn a_refused_file_is_never_altered() {
    let at = r#"{"at":{"batch":"1","model":"small"}"#;
    for (text, message) in [
        (VERSION_1.replace("12.5}", "12."), "damaged at line 4"),
        (VERSION_1.replace("12.5", "\"12 ms\""), "damaged at line 4"),
        (VERSION_1.replace("crash", "flood"), "damaged at line 9"),
        (VERSION_1.replace("\"salt\"", "\"pepper\""), "damaged at line 1"),
        (format!("{VERSION_1}{at},\"value\":1,\"skip\":true}}\n"), "damaged at line 11"),
        (format!("{VERSION_1}a note\n"), "damaged at line 11"),
        (VERSION_1.replace("journal\":1", "journal\":3") + "{\"torn", "format version 3"),
        (VERSION_2.replace("\"nan\"", "null"), "damaged at line 4"),
        (VERSION_2.replace("loss", "p99"), "damaged at line 4"),
        (VERSION_2.replace("true,\"order\":3}", "true}"), "damaged at line 7"),
        (VERSION_2.replace("\"order\":2", "\"order\":18446744073709551615"), "damaged at line 5"),
        (VERSION_1.replace("5f1d", "0000") + "{\"torn", "made by another command"),
        (VERSION_1.replace('\n', "\r"), "damaged at line 1"),
        (VERSION_1.replace("}\n", "}").replacen('}', "}\n", 1), "damaged at line 2"),
        ("my thesis".to_owned(), "not a monoseek journal"),
        ("{\"results\": [1, 2".to_owned(), "not a monoseek journal"),
        ("all about \"monoseek_journal\"".to_owned(), "not a monoseek journal"),
        (format!("{at},\"value\":1}}\n"), "not a monoseek journal"),
    ] {
        let scratch = holding(&text);
        let refusal = open(&scratch, unasked()).unwrap_err().to_string();
        assert!(refusal.contains(message), "{refusal}");
        assert_eq!(scratch.read(), text);
    }
}

#[test]
fn another_encoding_is_named() {
    let marked = format!("\u{feff}{VERSION_1}");
    for (bytes, message) in [
        (marked.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(), "UTF-16"),
        (marked.encode_utf16().flat_map(u16::to_be_bytes).collect(), "UTF-16"),
        (VERSION_1.chars().map(|c| c as u8).collect(), "line 7: it is not UTF-8"),
    ] {
        let refusal = open(&holding(bytes), unasked()).unwrap_err().to_string();
        assert!(refusal.contains(message), "{refusal}");
    }
}

#[test]
fn entries_of_another_type_are_refused() {
    let refusal = open(&holding(VERSION_1), Scripted::<u64>::new([])).unwrap_err();
    assert!(matches!(refusal, JournalError::Damaged { line: 2, .. }), "{refusal}");
}
