//! The rules of docs/architecture.md on what each part of `src/` may use.

use std::collections::HashMap;
use std::path::Path;

use regex::Regex;

use crate::support::{files, read, root};

/// Each part may use those after it.
const PARTS: &[&str] = &[
    "fuzz",
    "cli",
    "study",
    "check",
    "report",
    "driver",
    "formula",
    "memory",
    "oracle",
    "steer",
    "noisy",
    "limits",
    "single",
    "engine",
    "search",
    "strategy",
    "knowledge",
    "grid",
    "measurements",
    "unit",
    "value",
    "error",
    "advice",
    "count",
    "text",
];

struct Source {
    /// From `src/`, without the extension.
    path: String,
    /// Without comments, which may link to anything.
    code: String,
}

impl Source {
    fn all() -> Vec<Self> {
        let source = |file: &Path| {
            let path = file.strip_prefix(root().join("src")).unwrap().with_extension("");
            let text = read(file);
            let code: Vec<_> = text.lines().filter(|line| !line.trim().starts_with("//")).collect();
            Self { path: path.to_str().unwrap().into(), code: code.join("\n") }
        };
        let sources = files("src", "rs").into_iter().map(|file| source(&file));
        sources.filter(|source| !["lib", "main"].contains(&&*source.path)).collect()
    }

    fn part(&self) -> &str {
        self.path.split('/').next().unwrap()
    }
}

fn rank(part: &str) -> usize {
    PARTS.iter().position(|known| *known == part).unwrap_or_else(|| panic!("{part} has no place"))
}

/// The first name of each path that follows `prefix`: `a` and `d` for `prefix::{a::{b, c}, d}`.
fn names_after<'a>(prefix: &str, code: &'a str) -> Vec<&'a str> {
    let mut names = Vec::new();
    let first_name = |path: &'a str| {
        path.trim_start().split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap()
    };
    for rest in code.split(&format!("{prefix}::")).skip(1) {
        let mut depth = 0;
        for (at, c) in rest.char_indices() {
            depth += i32::from(c == '{') - i32::from(c == '}');
            if depth == 0 {
                break;
            } else if depth == 1 && "{,".contains(c) {
                names.push(first_name(&rest[at + 1..]));
            }
        }
        names.push(first_name(rest));
    }
    names.retain(|name| !name.is_empty());
    names
}

#[test]
fn nested_imports_are_read() {
    let code = "use crate::{a::{b, c}, D,\n}; crate::e::f(g, h)";
    assert_eq!(names_after("crate", code), ["a", "D", "e"]);
}

#[test]
fn imports_point_one_way() {
    let exports = read("src/lib.rs").replace("pub use ", "pub use@");
    let homes: HashMap<&str, &str> = PARTS
        .iter()
        .flat_map(|&part| {
            let names = names_after(&format!("use@{part}"), &exports);
            names.into_iter().map(move |name| (name, part))
        })
        .collect();
    assert_eq!(homes["Search"], "search");

    let mut upward = Vec::new();
    for source in Source::all() {
        for name in names_after("crate", &source.code) {
            if rank(homes.get(name).unwrap_or(&name)) < rank(source.part()) {
                upward.push(format!("{} uses {name}", source.path));
            }
        }
    }
    assert!(upward.is_empty(), "{upward:#?}");
}

#[test]
fn the_engine_has_no_io_clock_or_runtime() {
    let outside = Regex::new(r"\b(async|tokio|futures|Instant|SystemTime|e?println!)").unwrap();
    for source in Source::all().iter().filter(|source| rank(source.part()) >= rank("steer")) {
        assert_eq!(outside.find(&source.code), None, "{}", source.path);
        for module in names_after("std", &source.code) {
            assert!(
                !["env", "fs", "net", "process", "thread"].contains(&module),
                "{}",
                source.path
            );
        }
    }
}

#[test]
fn three_modules_know_the_operating_system() {
    let specific = Regex::new(r"\b(nix::|os::unix|cfg.*(unix|windows|target_os))").unwrap();
    let sources = Source::all().into_iter().filter(|source| specific.is_match(&source.code));
    assert_eq!(
        sources.map(|source| source.path).collect::<Vec<_>>(),
        ["cli/signals", "oracle/layer/disk", "oracle/source/process/sys"]
    );
}
