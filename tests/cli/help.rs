//! Help, completions, the manual page and the page of the docs.

use crate::support::run;

const QUERIES: [&str; 6] = ["frontier", "cheapest", "find", "count", "plan", "check"];
const PAGE: &str = include_str!("../../docs/command-line.md");

/// The arguments of each example in `text` that needs no file or program.
fn examples(text: &str) -> Vec<String> {
    let text = text.replace("\\\n", " ");
    let lines = text.lines().filter_map(|line| line.trim().strip_prefix("monoseek "));
    lines
        .filter(|line| line.contains("--expr") || line.starts_with("plan --axis"))
        .map(String::from)
        .collect()
}

#[test]
fn every_query_has_examples_that_run() {
    for text in QUERIES
        .map(|verb| run(&format!("{verb} --help")).exits(0).stdout)
        .into_iter()
        .chain([PAGE.into()])
    {
        let examples = examples(&text);
        assert!(!examples.is_empty(), "{text}");
        for line in examples {
            run(&line).exits(if line.contains("--budget") { 3 } else { 0 });
        }
    }
}

#[test]
fn short_help_shows_one_way_to_ask() {
    let overview = run("-h").exits(0).stdout;
    assert!(overview.contains("minimize") && !overview.contains("cheapest"), "{overview}");
    for verb in ["minimize", "maximize", "pareto"] {
        let help = run(&format!("{verb} -h")).exits(0).stdout;
        for option in ["--falling", "--cost", "--strategy"] {
            assert!(!help.contains(option), "{help}");
        }
        run(&format!("{verb} --help")).exits(0).prints("--falling").prints("--strategy");
    }
}

#[test]
fn every_option_is_in_the_manual_page_the_completions_and_the_docs() {
    let man = run("man").exits(0).prints(".TH monoseek 1").stdout.replace("\\-", "-");
    let scripts =
        ["bash", "zsh", "fish"].map(|shell| run(&format!("completions {shell}")).exits(0).stdout);
    for verb in QUERIES {
        let help = run(&format!("{verb} -h")).stdout;
        let words = help.split(|c: char| !c.is_ascii_lowercase() && c != '-');
        for option in words.filter(|word| word.starts_with("--") && word.len() > 2) {
            if ["--batch", "--seq"].contains(&option) {
                continue;
            }
            assert!(man.contains(option) && PAGE.contains(option), "{option}");
            assert!(scripts.iter().all(|script| script.contains(&option[2..])), "{option}");
        }
    }
}
