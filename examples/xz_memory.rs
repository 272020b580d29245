//! The frontier of a real program: which dictionary sizes and thread counts `xz` accepts in 1 GiB.
//!
//! `cargo run --example xz_memory`

use std::error::Error;

use monoseek::oracle::Command;
use monoseek::{Axis, Driver, Grid, Options, Query, Search, Status, Threshold, Value};

/// Short of memory, xz may only warn that it uses less than it was asked to. That is a fail too.
const TRY_XZ: &str = r#"
    warning=$(xz --threads={threads} --lzma2=dict={mib}MiB --memlimit-compress=1GiB \
        --stdout /dev/null 2>&1 >/dev/null) && test -z "$warning"
"#;

#[tokio::main]
async fn main() -> Result<(), Box<dyn Error>> {
    // More of either turns passes to fails, so both axes fall.
    let threads = Axis::parse("threads=1..16")?.falling();
    let mib = Axis::parse("mib=1..256")?.falling();
    let grid = Grid::new([threads.clone(), mib.clone()])?;

    let xz = Command::new(&grid, ["sh", "-c", TRY_XZ])?;
    let query = Query::frontier(Threshold::AtLeast(Value::Bool(true)));
    let mut search = Search::new(&grid, query, &Options::new())?;
    let outcome = Driver::new(&xz).run(&mut search).await;
    xz.close().await;

    if let Some((_, error)) = outcome.error() {
        return Err(error.to_string().into());
    }
    if outcome.status() != Status::Complete {
        return Err(format!("the search ended with {:?}", outcome.status()).into());
    }
    println!("threads  largest dictionary, MiB");
    for probe in outcome.passing_edge() {
        let cell = probe.index();
        println!("{:>7}  {}", threads.text(cell[0]), mib.text(cell[1]));
    }
    println!("{} runs of xz settled {} settings", outcome.probes(), threads.len() * mib.len());
    Ok(())
}
