//! The rules of docs/architecture.md on what each part of `src/` may use.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::Path;
use std::sync::LazyLock;

use regex::Regex;

use crate::support::{Shell, files, read, root};

/// Each part may use those after it.
const PARTS: &[&str] = &[
    "lib",
    "fuzz",
    "cli",
    "study",
    "check",
    "report",
    "driver",
    "formula",
    "oracle",
    "steer",
    "engines/mod",
    "engines/array",
    "engines/noisy",
    "engines/general",
    "engines/threshold",
    "engine",
    "order",
    "numeric",
    "dtype",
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
    /// Without its tests, and without comments, which may link to anything.
    code: String,
}

/// A module's names from the crate's root.
type Module = Vec<String>;

impl Source {
    fn all() -> Vec<Self> {
        let source = |file: &Path| {
            let path = file.strip_prefix(root().join("src")).unwrap().with_extension("");
            let text = read(file);
            let text = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
            let code: Vec<_> = text.lines().filter(|line| !line.trim().starts_with("//")).collect();
            Self { path: path.to_str().unwrap().into(), code: code.join("\n") }
        };
        let is_product =
            |source: &Self| !source.path.split('/').any(|name| ["main", "tests"].contains(&name));
        files("src", "rs").iter().map(|file| source(file)).filter(is_product).collect()
    }

    fn module(&self) -> Module {
        let names = self.path.split('/').filter(|name| !["lib", "mod"].contains(name));
        names.map(String::from).collect()
    }

    fn part(&self) -> &str {
        self.path.split('/').next().unwrap()
    }

    /// The paths of its re-exports, or else all the other paths that it names.
    fn paths(&self, exported: bool) -> Vec<Module> {
        let statements = STATEMENT.captures_iter(&self.code);
        let wanted = statements.filter(|found| found.get(1).is_some() == exported);
        let mut paths: Vec<_> = wanted.flat_map(|found| expand(&found[2])).collect();
        if !exported {
            let rest = STATEMENT.replace_all(&self.code, "");
            let rest = rest.replace("pub(in ", "pub(in_");
            paths.extend(INLINE.find_iter(&rest).map(|found| found.as_str().to_owned()));
        }
        paths.iter().map(|path| self.absolute(path)).collect()
    }

    fn absolute(&self, path: &str) -> Module {
        let mut module = self.module();
        for name in path.split("::") {
            match name {
                "crate" => module.clear(),
                "super" => drop(module.pop()),
                "self" => {}
                name => module.push(name.into()),
            }
        }
        module
    }
}

/// `a::b` and `a::c::d` for `a::{b, c::d as e}`.
fn expand(tree: &str) -> Vec<String> {
    let Some((prefix, rest)) = tree.split_once('{') else {
        return tree.split_whitespace().take(1).map(String::from).collect();
    };
    let mut depth = 0;
    let branches = rest.trim_end().strip_suffix('}').unwrap().split(|c| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        depth == 0 && c == ','
    });
    branches.flat_map(expand).map(|path| format!("{}{path}", prefix.trim())).collect()
}

/// The files of the crate, and where each name is really defined.
struct Crate {
    sources: HashMap<Module, Source>,
    exports: HashMap<Module, Vec<Module>>,
}

impl Crate {
    fn read() -> Self {
        let sources: HashMap<_, _> =
            Source::all().into_iter().map(|one| (one.module(), one)).collect();
        let exports =
            sources.iter().map(|(module, one)| (module.clone(), one.paths(true))).collect();
        Self { sources, exports }
    }

    /// The file that defines what `path` names, through any re-exports.
    fn home(&self, path: &[String]) -> Option<&Source> {
        let depth =
            (0..=path.len()).rev().find(|&depth| self.sources.contains_key(&path[..depth]))?;
        let source = &self.sources[&path[..depth]];
        let Some(name) = path.get(depth) else { return Some(source) };
        if defines(&source.code, &["struct", "enum", "trait", "fn", "type", "const", "mod"], name) {
            return Some(source);
        }
        self.exports[&path[..depth]].iter().find_map(|export| {
            let (last, module) = export.split_last()?;
            let is_ours = self.sources.contains_key(module) && (last == name || last == "*");
            is_ours.then(|| self.home(&[module, &path[depth..]].concat()))?
        })
    }

    /// The file that `path` is taken from, unless that holds `user`. It may only re-export the name.
    fn door(&self, path: &[String], user: &Source) -> Option<&Source> {
        let module = (0..=path.len()).rev().find_map(|depth| self.sources.get(&path[..depth]))?;
        Some(module).filter(|module| !user.module().starts_with(&module.module()))
    }

    /// For each file, the other files that it uses.
    fn uses(&self) -> BTreeMap<&str, BTreeSet<&str>> {
        let uses = |source: &Source| {
            let files = |path: Module| [self.home(&path), self.door(&path, source)];
            let files = source.paths(false).into_iter().flat_map(files).flatten();
            files.map(|file| file.path.as_str()).filter(|&path| path != source.path).collect()
        };
        self.sources.values().map(|source| (source.path.as_str(), uses(source))).collect()
    }
}

/// Whether `code` has `name` as a whole word after one of these.
fn defines(code: &str, keywords: &[&str], name: &str) -> bool {
    code.match_indices(name).any(|(at, _)| {
        let is_whole =
            !code[at + name.len()..].starts_with(|c: char| c.is_alphanumeric() || c == '_');
        let before = code[..at].strip_suffix(' ').unwrap_or_default();
        is_whole && keywords.iter().any(|keyword| before.ends_with(keyword))
    })
}

static STATEMENT: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"(?m-u)^ *(pub(?:\([\w: ]+\))? )?use ([\w\s:,{}*]+);").unwrap());
static INLINE: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"(?-u)\b(crate|super)(::\w+)+").unwrap());
static CRATE: LazyLock<Crate> = LazyLock::new(Crate::read);
static USES: LazyLock<BTreeMap<&str, BTreeSet<&str>>> = LazyLock::new(|| CRATE.uses());

fn rank(path: &str) -> usize {
    let holds = |part: &&str| Path::new(path).starts_with(part);
    PARTS.iter().position(holds).unwrap_or_else(|| panic!("{path} has no place"))
}

/// The files that lead back to themselves, each with those that it uses on the way.
fn circles<'a>(uses: &BTreeMap<&'a str, BTreeSet<&'a str>>) -> Vec<String> {
    let reaches = |from: &'a str, goal: &str| {
        let (mut seen, mut open) = (BTreeSet::new(), vec![from]);
        while let Some(file) = open.pop() {
            open.extend(uses[file].iter().filter(|&&next| seen.insert(next)));
        }
        seen.contains(goal)
    };
    let pairs = uses.iter().flat_map(|(&file, used)| used.iter().map(move |&next| (file, next)));
    let closing = pairs.filter(|&(file, next)| reaches(next, file));
    closing.map(|(file, next)| format!("{file} uses {next}")).collect()
}

#[test]
fn imports_are_followed_to_their_files() {
    assert_eq!(expand("a::{b::{c, d as e},\n F,\n}"), ["a::b::c", "a::b::d", "a::F"]);
    assert!(USES["study/builder"].is_superset(&["study/lifecycle", "engine/options"].into()));
    // A file that re-exports a name may import its user, which closes a circle too.
    assert!(USES["study/lifecycle"].is_superset(&["study/source/mod", "study/source/open"].into()));
    let uses = [("a", ["b"].into()), ("b", ["a", "c"].into()), ("c", [].into())];
    assert_eq!(circles(&uses.into()), ["a uses b", "b uses a"]);
}

#[test]
fn imports_point_one_way() {
    let pairs = USES.iter().flat_map(|(file, used)| used.iter().map(move |next| (file, next)));
    let upward: Vec<_> = pairs.filter(|(file, next)| rank(next) < rank(file)).collect();
    assert!(upward.is_empty(), "{upward:#?}");
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let circles = circles(&USES);
    assert!(circles.is_empty(), "{circles:#?}");
}

/// The private modules are out of its reach, and so is all that the public ones do not export.
#[test]
fn the_command_line_names_only_public_items() {
    for source in CRATE.sources.values().filter(|source| source.part() == "cli") {
        for path in source.paths(false).iter().filter(|path| path[0] != "cli") {
            let inside = usize::from(["oracle", "study"].contains(&path[0].as_str()));
            let is_public = |code| defines(code, &["pub struct", "pub enum"], &path[inside]);
            let home = CRATE.home(&path[..=inside]);
            assert!(home.is_some_and(|home| is_public(&home.code)), "{}: {path:?}", source.path);
        }
    }
}

#[test]
fn no_message_below_the_command_line_names_a_flag() {
    let help = String::from_utf8(Shell::new().run("monoseek cheapest --help").stdout).unwrap();
    let flag = Regex::new(r"--[a-z][a-z-]+").unwrap();
    let mut flags: BTreeSet<_> = flag.find_iter(&help).map(|found| found.as_str()).collect();
    // Other programs have that one too.
    assert!(flags.remove("--help") && flags.contains("--falling"));
    for source in CRATE.sources.values().filter(|source| source.part() != "cli") {
        let named = flag.find_iter(&source.code).find(|found| flags.contains(found.as_str()));
        assert_eq!(named, None, "{}", source.path);
    }
}

#[test]
fn the_engine_has_no_io_clock_or_runtime() {
    let outside = Regex::new(r"\b(async|tokio|futures|Instant|SystemTime|e?println!)").unwrap();
    let system = Regex::new(r"\bstd::(\{[^;]*\b)?(env|fs|net|process|thread)\b").unwrap();
    for source in Source::all().iter().filter(|source| rank(&source.path) >= rank("steer")) {
        assert_eq!(outside.find(&source.code), None, "{}", source.path);
        assert_eq!(system.find(&source.code), None, "{}", source.path);
    }
}

#[test]
fn few_modules_know_the_operating_system() {
    let specific =
        Regex::new(r"\b(nix::|os::unix|cfg\(((not|any)\()?(unix|windows|target_os))").unwrap();
    let sources = Source::all().into_iter().filter(|source| specific.is_match(&source.code));
    let paths: BTreeSet<_> = sources.map(|source| source.path).collect();
    assert_eq!(
        Vec::from_iter(paths),
        [
            "cli/signals",
            "oracle/layer/disk",
            "oracle/source/npy/store",
            "oracle/source/process/sys/linux",
            "oracle/source/process/sys/mod"
        ]
    );
}
