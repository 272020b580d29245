//! The tables that are measured on the cases of the suite.

use monoseek::{Grid, Options, Query, Search, Status, Step, Strategy, Threshold};

use crate::kinds::Kind;
use crate::measure::{Task, geometric_mean, run, solve};
use crate::suite::{best_peer, suite};
use crate::table::heading;

const BUDGET: u64 = 100;
const JOBS: usize = 8;

fn is_sparse(kind: &Kind) -> bool {
    ["corners", "bottleneck"].iter().any(|family| kind.name.starts_with(family))
}

fn is_dense(kind: &Kind) -> bool {
    !is_sparse(kind) && !kind.name.starts_with("line")
}

fn frontier(kind: &Kind) -> Query<f64> {
    Query::frontier(Threshold::AtLeast(kind.target))
}

/// Every mean is over the certificate, and has all the cases that its label names.
pub fn beside_peers() {
    heading(&[
        "case",
        "certificate",
        "numbers",
        "pass or fail",
        "best peer",
        "peel",
        "`cheapest`",
        "unknown after 100",
    ]);
    let unchecked = Options::new().verify(0);
    let (mut all, mut dense) = (Vec::new(), Vec::new());
    for kind in suite() {
        let whole = run(&kind, Task::Frontier, 0);
        let certificate = whole.passing_edge().len() + whole.failing_edge().len();
        let [verdicts, cheapest] =
            [Task::Verdicts, Task::Cheapest].map(|task| run(&kind, task, 0).probes());
        let (peer, initial) = best_peer(kind.name);
        let search = |options: Options| solve(&kind.grid, frontier(&kind), &options, &kind.entry);
        let share = |probes: u64| probes as f64 / certificate as f64;
        let shares = [whole.probes(), verdicts, peer].map(share);
        all.push(shares);
        print!(
            "| {} | {certificate} | {} | {verdicts} | {peer} ({initial}) | ",
            kind.name,
            whole.probes()
        );
        if !is_dense(&kind) {
            println!("| {cheapest} | |");
            continue;
        }
        let peel = search(unchecked.clone().strategy(Strategy::Peel)).probes();
        let cells: f64 = kind.grid.shape().iter().map(|&len| len as f64).product();
        let unknown =
            100.0 * search(unchecked.clone().budget(BUDGET)).counts().unknown.to_f64() / cells;
        println!("{peel} | {cheapest} | {unknown:.1}% |");
        dense.push([shares[0], shares[1], shares[2], share(peel), share(cheapest)]);
    }
    let means = [0, 1, 2].map(|k| format!("{:.2}", geometric_mean(all.iter().map(|row| row[k]))));
    println!("| **mean of all {}** | 1 | {} | | | |", all.len(), means.join(" | "));
    let means =
        [0, 1, 2, 3, 4].map(|k| format!("{:.3}", geometric_mean(dense.iter().map(|row| row[k]))));
    println!("| mean of the {} dense | 1 | {} | |", dense.len(), means.join(" | "));
}

/// Turning the threshold round swaps pass and fail, and reverses every axis.
pub fn mirrors() {
    heading(&["case", "probes on its mirror image"]);
    for kind in suite().into_iter().filter(is_sparse) {
        let query = Query::frontier(Threshold::AtMost(kind.target));
        let outcome = solve(&kind.grid, query, &Options::new().verify(0), &kind.entry);
        println!("| {} | {} |", kind.name, outcome.probes());
    }
}

/// The probes until the entry of each case's cheapest pass is found.
pub fn find() {
    heading(&["case", "guided", "peel"]);
    let row = |kind: Kind| {
        let cheapest = run(&kind, Task::Cheapest, 0);
        let value = (kind.entry)(cheapest.best().expect("some cell passes").index());
        let [guided, peel] = [Strategy::Guided, Strategy::Peel].map(|strategy| {
            let options = Options::new().strategy(strategy).verify(0);
            solve(&kind.grid, Query::find(value), &options, &kind.entry).probes() as f64
        });
        println!("| {} | {guided} | {peel} |", kind.name);
        [guided, peel]
    };
    let rows: Vec<_> = suite().into_iter().filter(is_dense).map(row).collect();
    let [guided, peel] = [0, 1].map(|k| geometric_mean(rows.iter().map(|row| row[k])));
    println!("| mean | {guided:.0} | {peel:.0} |");
}

/// Declares each axis the wrong way round in turn, and counts the contradictions.
pub fn flips() {
    heading(&["strategy", "caught with numbers", "caught with pass or fail"]);
    let mut kinds = suite();
    kinds.retain(|kind| is_dense(kind) && !kind.name.starts_with("rough"));
    let flips =
        || kinds.iter().flat_map(|kind| kind.grid.axes().iter().map(move |axis| (kind, axis)));
    for (name, strategy) in [("guided", Strategy::Guided), ("peel", Strategy::Peel)] {
        let views: [fn(&f64) -> f64; 2] = [|&entry| entry, |_| f64::NAN];
        let [numbers, verdicts] = views.map(|view| {
            let caught = flips().filter(|(kind, axis)| {
                let grid: Grid = kind.grid.clone().falling([axis.name()]).expect("its own axis");
                let (query, options) =
                    (frontier(kind).numeric_view(view), Options::new().strategy(strategy));
                solve(&grid, query, &options, &kind.entry).status() == Status::Contradiction
            });
            format!("{} of {}", caught.count(), flips().count())
        });
        println!("| {name} | {numbers} | {verdicts} |");
    }
}

/// Probes that all take equally long run in rounds, so the rounds measure the time.
pub fn jobs() {
    heading(&[
        "case",
        "probes, 1 job",
        &format!("rounds, {JOBS} jobs"),
        "times sooner",
        "times the probes",
    ]);
    let is_smooth =
        |kind: &Kind| !["hard", "rough", "wide"].iter().any(|family| kind.name.starts_with(family));
    for kind in suite().into_iter().filter(|kind| is_dense(kind) && is_smooth(kind)) {
        let options = Options::new().verify(0).jobs(JOBS);
        let mut search = Search::new(&kind.grid, frontier(&kind), &options).expect("a valid query");
        let mut rounds = 0;
        loop {
            let mut running = Vec::new();
            while let Step::Probe(cell) = search.ask() {
                running.push(cell);
            }
            if running.is_empty() {
                break;
            }
            rounds += 1;
            for cell in running {
                search.tell(&cell, (kind.entry)(&cell).into()).expect("a valid entry");
            }
        }
        let alone = run(&kind, Task::Frontier, 0).probes() as f64;
        let (sooner, dearer) =
            (alone / f64::from(rounds), search.outcome().probes() as f64 / alone);
        println!("| {} | {alone} | {rounds} | {sooner:.1} | {dearer:.2} |", kind.name);
    }
}
