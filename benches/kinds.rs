//! Probes on functions that the suite does not have, as a Markdown table.

mod common;
#[path = "common/kinds.rs"]
mod functions;

use common::{heading, sides, solve};
use monoseek::{Cost, Options, Query, Strategy, Threshold};

fn main() {
    heading(&["function", "shape", "certificate", "guided", "pass or fail", "peel", "`cheapest`"]);
    let (kinds, mut logs) = (functions::kinds(), [0.0; 4]);
    for kind in &kinds {
        let (grid, threshold) = (&kind.grid, Threshold::AtLeast(kind.target));
        let guided = Options::new().verify(0);
        let peel = guided.clone().strategy(Strategy::Peel);
        let shape = grid.shape().to_vec();
        let cost = Cost::new(move |cell| {
            cell.iter().zip(&shape).map(|(&index, &len)| index as f64 / len as f64).sum()
        });
        let verdict = |cell: &[u64]| (kind.entry)(cell) >= kind.target;

        let whole = solve(grid, Query::frontier(threshold), &guided, &kind.entry);
        let certificate = whole.passing_edge().len() + whole.failing_edge().len();
        let probes = [
            whole.probes(),
            solve(grid, Query::frontier(Threshold::AtLeast(true)), &guided, verdict).probes(),
            solve(grid, Query::frontier(threshold), &peel, &kind.entry).probes(),
            solve(grid, Query::cheapest(threshold, cost.proven()), &guided, &kind.entry).probes(),
        ];
        for (log, probes) in logs.iter_mut().zip(probes) {
            *log += (probes as f64 / certificate as f64).ln() / kinds.len() as f64;
        }
        let probes = probes.map(|probes| probes.to_string()).join(" | ");
        println!("| {} | {} | {certificate} | {probes} |", kind.name, sides(grid));
    }
    let means = logs.map(|log| format!("{:.2}", log.exp())).join(" | ");
    println!("| mean, over the certificate | | 1 | {means} |");
}
