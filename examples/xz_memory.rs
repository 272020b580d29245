//! The frontier of a real program: which dictionary sizes and thread counts `xz` accepts in 1 GiB.
//!
//! `cargo run --example xz_memory`

use std::{io, process::Command};

use monoseek::study::{Study, StudyError, axis};

fn fits(threads: u32, mib: u32) -> io::Result<bool> {
    let output = Command::new("xz")
        .args([format!("--threads={threads}"), format!("--lzma2=dict={mib}MiB")])
        .args(["--memlimit-compress=1GiB", "--stdout", "/dev/null"])
        .output()?;
    // Short of memory, xz may only warn that it uses less than it was asked to. That is a fail too.
    Ok(output.status.success() && output.stderr.is_empty())
}

fn main() -> Result<(), StudyError> {
    let report = Study::new((axis("threads", 1..=16), axis("mib", 1..=256)))
        .falling(["threads", "mib"])
        .run(|(threads, mib)| fits(threads, mib))?;
    println!("threads  largest dictionary, MiB");
    for cell in report.passing_edge() {
        let (threads, mib) = cell.at;
        println!("{threads:>7}  {mib}");
    }
    println!("{} runs of xz settled {} settings", report.probes(), 16 * 256);
    Ok(())
}
