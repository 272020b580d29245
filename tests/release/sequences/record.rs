//! A file of probe sequences. A line holds a case, a setting, the jobs, the probes, and a digest of
//! the probed cells in order.

use std::collections::{BTreeMap, VecDeque};
use std::fmt::Write;

use monoseek::study::{ByHand, Study, Trial};
use monoseek::{Answer, Value};

pub struct Record {
    path: String,
    lines: String,
}

/// What the cases answer with. The library's own trait for this is sealed.
pub trait Reply {
    fn tell(self, search: &mut ByHand<Vec<u64>>, trial: Trial<Vec<u64>>);
}

macro_rules! replies {
    ($($kind:ty),+) => {$(
        impl Reply for $kind {
            fn tell(self, search: &mut ByHand<Vec<u64>>, trial: Trial<Vec<u64>>) {
                search.tell(trial, self);
            }
        }
    )+};
}
replies!(bool, f64, Value, Answer<f64>, Vec<(String, f64)>, Answer<Vec<(String, f64)>>);

impl Record {
    pub fn new(name: &str) -> Self {
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/release/sequences");
        Self { path: format!("{folder}/{name}.txt"), lines: String::new() }
    }

    /// Runs a study with one job and with four. The oldest open trial is answered first.
    pub fn add<R: Reply, F: FnMut(&[u64]) -> R>(
        &mut self,
        case: &str,
        setting: &str,
        study: impl Fn() -> Study,
        source: impl Fn() -> F,
    ) {
        for jobs in [1, 4] {
            let started = study().jobs(jobs).by_hand();
            let mut search = started.unwrap_or_else(|error| panic!("{case} {setting}: {error}"));
            let (mut answer, mut open) = (source(), VecDeque::new());
            let (mut probes, mut digest) = (0, FNV_START);
            while !search.is_finished() {
                while let Some(trial) = search.ask() {
                    probes += 1;
                    digest = trial.at.iter().fold(digest, fnv);
                    open.push_back(trial);
                }
                let Some(trial) = open.pop_front() else { break };
                answer(&trial.at).tell(&mut search, trial);
            }
            writeln!(self.lines, "{case} {setting} {jobs} {probes} {digest:016x}").unwrap();
        }
    }

    /// Fails if a sequence is not the recorded one, with the counts of those that differ.
    pub fn compare(self) {
        let recorded = std::fs::read_to_string(&self.path).unwrap_or_default();
        if recorded == self.lines {
            return;
        }
        let changes = changes(&recorded, &self.lines);
        assert!(std::env::var_os("RECORD_SEQUENCES").is_some(), "{}:\n{changes}", self.path);
        println!("{changes}");
        std::fs::write(&self.path, self.lines).unwrap();
    }
}

const FNV_START: u64 = 0xcbf2_9ce4_8422_2325;

/// A step of the FNV-1a hash, which unlike the standard library's will never change.
fn fnv(digest: u64, index: &u64) -> u64 {
    let step = |digest: u64, byte: u8| (digest ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    index.to_le_bytes().into_iter().fold(digest, step)
}

/// The probes and the digest, by case, setting and jobs.
fn parse(lines: &str) -> BTreeMap<[&str; 3], (f64, &str)> {
    let rows = lines.lines().map(|line| line.split(' ').collect::<Vec<_>>());
    rows.map(|row| ([row[0], row[1], row[2]], (row[3].parse().unwrap(), row[4]))).collect()
}

/// Each run that changed, and then the geometric means of each setting that has such a run.
fn changes(old: &str, new: &str) -> String {
    let (old, new, mut text) = (parse(old), parse(new), String::new());
    let mut settings = BTreeMap::<_, Vec<_>>::new();
    for (key @ [case, setting, jobs], now) in &new {
        let Some(before) = old.get(key) else { continue };
        settings.entry((setting, jobs)).or_default().push([before, now]);
        if before != now {
            writeln!(text, "{case} {setting}, jobs {jobs}: {} -> {}", before.0, now.0).unwrap();
        }
    }
    settings.retain(|_, runs| runs.iter().any(|[before, now]| before != now));
    for ((setting, jobs), runs) in settings {
        let logs = |k: usize| runs.iter().map(|run| run[k].0.ln()).sum::<f64>();
        let [before, now] = [0, 1].map(|k| (logs(k) / runs.len() as f64).exp());
        let rise = 100.0 * (now / before - 1.0);
        writeln!(text, "mean of {setting}, jobs {jobs}: {before:.1} -> {now:.1} ({rise:+.1}%)")
            .unwrap();
    }
    text + &format!("{} runs were recorded, and {} were made", old.len(), new.len())
}
