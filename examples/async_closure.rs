//! A search inside an async program: the cheapest deployment that answers in 200 ms, with four
//! load tests at a time.
//!
//! `cargo run --example async_closure`

use std::{error::Error, io, time::Duration};

use monoseek::oracle::{self, Timeout};
use monoseek::{
    Answer, Axis, Cost, Driver, Event, Grid, Options, Query, Search, Status, Threshold,
};

const MEMORY_GIB: [u32; 7] = [1, 2, 4, 8, 16, 32, 64];

/// An oracle and a cost get indexes. This is what they stand for.
#[derive(Debug)]
struct Deployment {
    cpus: u32,
    gib: u32,
}

impl Deployment {
    fn at(cell: &[u64]) -> Self {
        Self { cpus: cell[0] as u32 + 1, gib: MEMORY_GIB[cell[1] as usize] }
    }

    fn price(&self) -> f64 {
        f64::from(30 * self.cpus + 4 * self.gib)
    }

    /// Stands in for deploying a service and measuring it.
    async fn latency(&self) -> io::Result<Duration> {
        tokio::time::sleep(Duration::from_millis(20)).await;
        Ok(Duration::from_millis(1500) / self.cpus + Duration::from_millis(900) / self.gib)
    }
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn Error>> {
    // Latency shrinks along both axes.
    let grid = Grid::new([Axis::parse("cpus=1..32")?, Axis::list("gib", MEMORY_GIB)?])?
        .falling(["cpus", "gib"])?;

    let load_test = oracle::from_async_fn(|cell| async move {
        Ok(Answer::Entry(Deployment::at(&cell).latency().await?))
    });
    let query = Query::cheapest(
        Threshold::AtMost(Duration::from_millis(200)),
        Cost::new(|cell| Deployment::at(cell).price()),
    );
    let mut search = Search::new(&grid, query, &Options::new().jobs(4))?;

    let outcome = Driver::new(Timeout::new(load_test, Duration::from_secs(60)))
        .observe(|event, _| {
            if let Event::Answered { cell, answer: Answer::Entry(latency), .. } = event {
                eprintln!("{:?} answers in {latency:.0?}", Deployment::at(cell));
            }
        })
        .stop_on(tokio::signal::ctrl_c())
        .run(&mut search)
        .await;

    match (outcome.status(), outcome.best()) {
        (Status::Complete, Some(best)) => {
            let best = Deployment::at(best.index());
            println!("cheapest: {best:?}, at {}", best.price());
        }
        (Status::Complete, None) => println!("no deployment is fast enough"),
        (status, _) => return Err(format!("the search ended with {status:?}").into()),
    }
    println!("{} load tests", outcome.probes());
    Ok(())
}
