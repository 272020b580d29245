//! What must hold for a journal of any bytes. It does no I/O, so a fuzzer can call it.

use super::format::{self, VERSION_DIGIT};
use super::line::{self, Line};
use crate::oracle::layer::record::Record;
use crate::{Axis, Grid};

/// Panics if opening `bytes` would lose more than a last line, if what is kept could not be
/// upgraded and added to, or if a record would not read back as it is written.
pub(crate) fn check(bytes: &[u8]) {
    let Ok(contents) = format::parse(bytes) else { return };
    let (kept, dropped) = bytes.split_at(contents.intact);
    assert!(!dropped.split_last().is_some_and(|(_, rest)| rest.contains(&b'\n')));
    if contents.header.is_none() {
        return assert!(kept.is_empty());
    }

    let grid = Grid::new([Axis::new("a", 1)]).expect("one axis makes a grid");
    let mut longer = [kept, b"\n"].concat();
    if let Some(at) = contents.old_version_at {
        longer[at] = VERSION_DIGIT;
    }
    for Line { raw, stamp, .. } in &contents.lines {
        let record = Record { cell: vec![0], raw: raw.clone(), stamp: *stamp };
        longer.extend(line::write(&grid, &record).expect("what was read has a line").bytes());
    }
    let again = format::parse(&longer).expect("a journal can be added to");
    assert_eq!((again.intact, again.old_version_at), (longer.len(), None));
    // `Debug` tells 3 from 3.0, and takes NaN for NaN.
    let shown = |line: &Line| format!("{:?} {:?}", line.raw, line.stamp);
    let twice = contents.lines.iter().chain(&contents.lines);
    assert!(again.lines.iter().map(shown).eq(twice.map(shown)));
}

#[test]
fn mangled_journals_hold_up() {
    const SAMPLE: &str = r#"{"monoseek_journal":1,"salt":"0","source":"0"}
{"at":{"a":"é"},"value":-1.5e30,"probe":{"seconds":0.25,"cpu":1e-6,"memory":4096}}
{"at":{},"fail":"\"why\""}
{"at":{},"cause":"timeout","timeout":90.25,"startup_timeout":1e19}
{"at":{},"started":true,"order":7,"seed":99}
{"at":{},"value":1,"unit":"µs","values":{"a.b":"nan","\n":2.0},"units":{"\n":"s"},"order":7}
{"at":{},"void":true,"order":7}
"#;
    assert_eq!(format::parse(SAMPLE.as_bytes()).unwrap().lines.len(), 6);
    let mut random = fastrand::Rng::with_seed(7);
    for _ in 0..20_000 {
        let mut bytes = SAMPLE.as_bytes().to_vec();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..bytes.len());
            match random.u8(..4) {
                0 => bytes.truncate(at + 1),
                1 => bytes[at] = random.u8(..),
                _ => bytes.insert(at, *random.choice(b"019e-. \"{}\r\n\0").unwrap()),
            }
        }
        check(&bytes);
    }
}
