//! A type's name should tell it from every other, so that a search for it finds one thing.

use std::collections::{BTreeMap, BTreeSet};

use crate::support::{files, read};

/// Some names are right in two places, as `Cell` is. More than this many confuse a reader.
const MOST_SHARED_NAMES: usize = 30;

/// The type that a line of Rust defines. A trait's associated types are indented, and are none.
fn defined_type(line: &str) -> Option<&str> {
    let mut words = line.split_whitespace().skip_while(|word| word.starts_with("pub"));
    let words = match words.next()? {
        "struct" | "enum" | "trait" | "union" => words,
        "type" if !line.starts_with(' ') => words,
        _ => return None,
    };
    words.into_iter().next()?.split(|c: char| !c.is_alphanumeric()).next()
}

#[test]
fn few_names_stand_for_several_types() {
    let mut homes = BTreeMap::<_, BTreeSet<_>>::new();
    for file in files("src", "rs") {
        for name in read(&file).lines().filter_map(defined_type) {
            homes.entry(name.to_owned()).or_default().insert(file.clone());
        }
    }
    assert!(homes.contains_key("Study") && homes.contains_key("Oracle"));
    homes.retain(|_, files| files.len() > 1);
    assert!(homes.len() <= MOST_SHARED_NAMES, "{} are shared: {homes:#?}", homes.len());
}
