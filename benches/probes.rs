//! Probe counts, measured in process, as Markdown tables. Name tables to print only those:
//! `cargo bench --bench probes -- suite roots`.

#[path = "common/held_out.rs"]
mod held_out;
#[path = "common/kinds.rs"]
mod kinds;
#[path = "common/kinked.rs"]
mod kinked;
#[path = "common/measure.rs"]
mod measure;
#[path = "common/more_kinds.rs"]
mod more_kinds;
#[path = "common/on_suite.rs"]
mod on_suite;
#[path = "common/roots.rs"]
mod roots;
#[path = "common/suite.rs"]
mod suite;
#[path = "common/table.rs"]
mod table;

use kinds::Kind;
use measure::{Task, geometric_mean, root_probes, run};
use table::{heading, sides};

/// A constant that is large beside the formulas' values.
const SHIFT: f64 = 1000.0;

/// Each count is the mean over the rotations of the axes, since their order sways a single run.
fn functions(kinds: Vec<Kind>) {
    heading(&["function", "shape", "certificate", "numbers", "pass or fail", "`cheapest`"]);
    let row = |kind: &Kind| {
        let whole = run(kind, Task::Frontier, 0);
        let certificate = whole.passing_edge().len() + whole.failing_edge().len();
        let probes = [Task::Frontier, Task::Verdicts, Task::Cheapest].map(|task| {
            let rotations = 0..kind.grid.shape().len();
            geometric_mean(rotations.map(|first| run(kind, task, first).probes() as f64))
        });
        let counts = probes.map(|count| format!("{count:.0}")).join(" | ");
        println!("| {} | {} | {certificate} | {counts} |", kind.name, sides(&kind.grid));
        probes.map(|count| count / certificate as f64)
    };
    let rows: Vec<_> = kinds.iter().map(row).collect();
    let means = [0, 1, 2].map(|k| format!("{:.3}", geometric_mean(rows.iter().map(|row| row[k]))));
    println!("| mean, over the certificate | | 1 | {} |", means.join(" | "));
}

fn root_finding() {
    heading(&["formula", "x from 0 to", "`brentq`", "monoseek", &format!("plus {SHIFT}")]);
    for (label, set) in
        [("simple", &roots::SIMPLE[..]), ("mixed", &roots::MIXED), ("held-out", &held_out::ROOTS)]
    {
        let row = |root @ &(formula, end, _, peer): &roots::Root| {
            let [plain, shifted] = [0.0, SHIFT].map(|shift| root_probes(root, shift));
            println!("| `{formula}` | {end} | {peer} | {plain} | {shifted} |");
            [plain, shifted].map(|probes| probes as f64 / peer as f64)
        };
        let rows: Vec<_> = set.iter().map(row).collect();
        let [plain, shifted] = [0, 1].map(|k| geometric_mean(rows.iter().map(|row| row[k])));
        println!("| mean of the {label} ones, over `brentq` | | 1 | {plain:.2} | {shifted:.2} |");
    }
}

fn main() {
    let tables: [(&str, fn()); 12] = [
        ("suite", on_suite::beside_peers),
        ("orders", || functions(suite::suite())),
        ("mirrors", on_suite::mirrors),
        ("find", on_suite::find),
        ("flips", on_suite::flips),
        ("jobs", on_suite::jobs),
        ("tuned", || {
            functions(kinds::kinds().into_iter().chain(more_kinds::more_kinds()).collect())
        }),
        ("held-out", || functions(held_out::held_out())),
        ("kinked", || functions(kinked::kinked())),
        ("more-kinked", || functions(kinked::more_kinked())),
        ("held-out-kinked", || functions(held_out::held_out_kinked())),
        ("roots", root_finding),
    ];
    // Cargo adds `--bench`.
    let names: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    if let Some(unknown) = names.iter().find(|name| tables.iter().all(|table| table.0 != *name)) {
        eprintln!("no table is named {unknown}");
        std::process::exit(2);
    }
    for (name, print) in tables {
        if names.is_empty() || names.iter().any(|chosen| chosen == name) {
            print();
            println!();
        }
    }
}
