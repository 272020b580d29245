//! The commands and links of the README and the docs.

use std::path::PathBuf;

use crate::support::{Shell, files, read, root, shown_commands};

/// Runs a page's monoseek commands, and returns how many it has. Only the headline of each result
/// must be as shown, since the probes that lead to it may change.
fn run_commands(page: &str) -> usize {
    let shell = Shell::new();
    let mut count = 0;
    for shown in shown_commands(&read(page)) {
        let arguments = match shown.command.split_once(" -- ") {
            Some((cargo, arguments)) if cargo.starts_with("cargo run") => Some(arguments),
            _ => shown.command.strip_prefix("monoseek "),
        };
        // Those that need more than a shell are run by the tests of the guides.
        let Some(arguments) = arguments.filter(|words| !words.contains("examples/")) else {
            continue;
        };
        let output = shell.run(&format!("monoseek {arguments}"));
        let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        let headline = shown.output.first().map_or("", String::as_str);
        let is_unproven = headline.contains("not proven");
        let status = if is_unproven { 3 } else { 0 };
        assert_eq!(output.status.code(), Some(status), "{}\n{printed}", shown.command);
        assert!(printed.contains(headline), "{page} shows {headline:?}, not:\n{printed}");
        assert_eq!(printed.contains("warning"), is_unproven, "{}\n{printed}", shown.command);
        count += 1;
    }
    count
}

#[test]
fn the_readme_commands_print_what_it_shows() {
    assert!(run_commands("README.md") > 0);
}

#[test]
fn the_manuals_commands_print_what_it_shows() {
    for page in ["first-search", "best-setting", "command-line", "results"] {
        assert!(run_commands(&format!("docs/{page}.md")) > 0, "{page}");
    }
}

fn anchors(markdown: &str) -> Vec<String> {
    let headings = markdown.lines().filter(|line| line.starts_with('#'));
    let kept = |c: &char| c.is_alphanumeric() || " -_".contains(*c);
    let words = headings.map(|line| line.chars().filter(kept).collect::<String>());
    words.map(|words| words.trim().to_lowercase().replace(' ', "-")).collect()
}

#[test]
fn every_link_leads_somewhere() {
    let mut pages = files("docs", "md");
    pages.extend(["README.md", "CHANGELOG.md"].map(|page| root().join(page)));
    pages.extend(files("benches", "md"));
    let mut broken = Vec::new();
    for page in &pages {
        let text = read(page);
        let links = text.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0));
        for link in links.filter(|link| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target: PathBuf =
                if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let found = target.exists()
                && (anchor.is_empty() || anchors(&read(&target)).contains(&anchor.to_owned()));
            if !found {
                broken.push(format!("{}: {link}", page.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn the_readme_lists_every_page() {
    let readme = read("README.md");
    for page in files("docs", "md") {
        let link = page.strip_prefix(root()).unwrap().to_str().unwrap();
        assert!(readme.contains(&format!("]({link})")), "{link}");
    }
}
