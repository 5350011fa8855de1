//! Data flows one way through the top-level modules: none uses another that, in any number of steps, uses it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// For each module, the others that it names, each with a file that does.
type Uses = BTreeMap<String, BTreeMap<String, PathBuf>>;

/// The Rust files at or under a path. Tests may use any module, so theirs are left out.
fn sources(path: PathBuf) -> Vec<PathBuf> {
    match fs::read_dir(&path) {
        _ if path.file_stem().is_some_and(|stem| stem == "tests" || stem == "properties") => Vec::new(),
        Ok(entries) => entries.flat_map(|entry| sources(entry.unwrap().path())).collect(),
        Err(_) => Vec::from_iter(path.extension().is_some_and(|extension| extension == "rs").then_some(path)),
    }
}

/// The first name of each path that starts at `crate::`, outside comments and inline tests.
fn named_in(text: &str) -> BTreeSet<String> {
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let code: String = code.split_inclusive('\n').filter(|line| !line.trim_start().starts_with("//")).collect();
    let first_name = |path: &str| path.chars().take_while(|it| it.is_alphanumeric() || *it == '_').collect();
    code.split("crate::").skip(1).map(first_name).collect()
}

fn uses() -> Uses {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let modules = fs::read_dir(root.join("src")).unwrap().map(|entry| entry.unwrap().path());
    let mut uses = Uses::new();
    for module in modules.chain([root.join("rules")]) {
        let name = module.file_stem().unwrap().to_str().unwrap().to_owned();
        let used = uses.entry(name.clone()).or_default();
        for file in sources(module) {
            let others = named_in(&fs::read_to_string(&file).unwrap()).into_iter().filter(|other| *other != name);
            used.extend(others.map(|other| (other, file.clone())));
        }
    }
    uses
}

#[test]
fn no_module_is_part_of_a_cycle() {
    let mut uses = uses();
    assert!(uses["workspace"].contains_key("engine") && uses["metrics"].contains_key("rules"));
    for (other, file) in uses.values().flatten() {
        // A re-export or a group such as `crate::{a, b}` would hide its module from this test.
        assert!(uses.contains_key(other), "{}: name the module after `crate::`", file.display());
    }
    // A module that uses none of the rest, or that none of the rest uses, is on no cycle.
    let is_at_an_end = |name: &&String, uses: &Uses| {
        !uses[*name].keys().any(|other| uses.contains_key(other)) || !uses.values().any(|used| used.contains_key(*name))
    };
    while let Some(name) = uses.keys().find(|name| is_at_an_end(name, &uses)).cloned() {
        uses.remove(&name);
    }
    let within: Vec<_> = uses.values().flatten().filter(|(other, _)| uses.contains_key(*other)).collect();
    assert!(within.is_empty(), "these modules are used, by these files, in a cycle: {within:#?}");
}
