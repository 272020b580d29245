//! The time that `pareto` takes to choose a probe, by the size of the front so far.

use std::time::Instant;

use monoseek::study::{Study, axis};

/// Times are averaged over fronts of this many sizes.
const BAND: usize = 50;

fn main() {
    // Nearly every cell trades one objective for the other, so nearly every probe joins the front.
    let axes = (axis("x", 1..=400_u32), axis("y", 1..=20_u32));
    let study = Study::new(axes).pareto("cost", "gain").tolerance(0).budget(400);
    let mut search = study.by_hand().expect("the study is valid");
    let (mut front, mut bands) = (Vec::<[f64; 2]>::new(), Vec::<Vec<f64>>::new());
    let mut since = Instant::now();
    while let Some(trial) = search.ask() {
        bands.resize(bands.len().max(front.len() / BAND + 1), Vec::new());
        bands[front.len() / BAND].push(1e3 * since.elapsed().as_secs_f64());
        let (x, y) = (f64::from(trial.at.0), f64::from(trial.at.1));
        let (cost, gain) = (x + y / 3.0, (x + y / 4.0).sqrt());
        if !front.iter().any(|&[a, b]| a <= cost && b >= gain) {
            front.retain(|&[a, b]| a < cost || b > gain);
            front.push([cost, gain]);
        }
        since = Instant::now();
        search.tell(trial, [("cost", cost), ("gain", gain)]);
    }
    println!("| cells on the front | ms a probe | at most |\n| --- | --- | --- |");
    for (band, times) in bands.iter().enumerate() {
        let mean = times.iter().sum::<f64>() / times.len() as f64;
        let most = times.iter().copied().fold(0.0, f64::max);
        println!("| {} to {} | {mean:.1} | {most:.1} |", band * BAND, (band + 1) * BAND - 1);
    }
}
