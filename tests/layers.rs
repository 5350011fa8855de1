//! Data flows one way through `src/`: each wing uses only those that the table allows, and no files form a cycle.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const CORE: &str = "base arith facts front compile proof search execute engine";

/// Each wing, and all that it may use. `docs/internals/architecture.md` has the same table.
const WINGS: &[(&str, &[&str])] = &[
    ("base", &[]),
    ("arith", &["base"]),
    ("facts", &["base arith"]),
    ("front", &["base arith facts"]),
    ("compile", &["base arith facts"]),
    ("proof", &["base arith facts compile"]),
    ("search", &["base arith facts compile proof"]),
    ("execute", &["base arith facts front compile"]),
    ("engine", &["base arith facts front compile proof search execute"]),
    ("query", &[CORE]),
    ("export", &[CORE, "query"]),
    ("gate", &[CORE, "export"]),
    ("report", &[CORE, "export"]),
    ("watch", &[CORE, "query"]),
    ("lsp", &[CORE, "gate report watch"]),
    ("cli", &[CORE, "query export gate report watch lsp"]),
];

/// The Rust files at or under a path. Tests may use any module, so theirs are left out.
fn sources(path: PathBuf) -> Vec<PathBuf> {
    match fs::read_dir(&path) {
        _ if path.file_stem().is_some_and(|stem| stem == "tests" || stem == "properties") => Vec::new(),
        Ok(entries) => entries.flat_map(|entry| sources(entry.unwrap().path())).collect(),
        Err(_) => Vec::from_iter(path.extension().is_some_and(|extension| extension == "rs").then_some(path)),
    }
}

/// The paths after each `prefix` in a file, outside comments and inline tests. A group ends a path.
fn paths(file: &Path, prefix: &str) -> BTreeSet<Vec<String>> {
    let text = fs::read_to_string(file).unwrap();
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let code: String = code.split_inclusive('\n').filter(|line| !line.trim_start().starts_with("//")).collect();
    let path = |rest: &str| {
        let end = rest.find(|it: char| !it.is_alphanumeric() && !"_:".contains(it)).unwrap_or(rest.len());
        rest[..end].split("::").map(str::to_owned).collect()
    };
    code.split(prefix).skip(1).map(path).collect()
}

#[test]
fn each_wing_uses_only_those_that_it_may() {
    let src = Path::new(ROOT).join("src");
    let listed: BTreeSet<String> =
        fs::read_dir(&src).unwrap().map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
    let listed: BTreeSet<&str> = listed.iter().map(String::as_str).filter(|name| !name.starts_with('.')).collect();
    assert_eq!(listed, WINGS.iter().map(|(wing, _)| *wing).chain(["lib.rs", "bin"]).collect());
    assert!(listed.len() <= 18);
    for (wing, allowed) in WINGS {
        let rules = (*wing == "compile").then(|| Path::new(ROOT).join("rules"));
        for file in [src.join(wing)].into_iter().chain(rules).flat_map(sources) {
            // A re-export or a group such as `crate::{a, b}` would hide its wing, so it fails here too.
            for used in paths(&file, "crate::").iter().map(|path| &path[0]).filter(|used| used != wing) {
                let may = allowed.iter().flat_map(|names| names.split(' ')).any(|name| name == used);
                assert!(may, "{}: `{wing}` may not use `crate::{used}`", file.display());
            }
        }
    }
}

#[test]
fn no_files_name_each_other_in_a_cycle() {
    let src = Path::new(ROOT).join("src");
    // A module with a folder only gathers its parts, so it is on no cycle.
    let is_leaf = |file: &PathBuf| file.is_file() && !file.ends_with("mod.rs") && !file.with_extension("").is_dir();
    let named = |file: &PathBuf| -> BTreeSet<PathBuf> {
        let roots = [("crate::", &*src), ("super::", file.parent().unwrap())];
        let all =
            roots.into_iter().flat_map(|(prefix, root)| paths(file, prefix).into_iter().map(move |path| (root, path)));
        let files =
            all.flat_map(|(root, path)| (1..=path.len()).map(move |end| root.join(path[..end].join("/") + ".rs")));
        files.filter(|other| other != file && is_leaf(other)).collect()
    };
    let mut uses: BTreeMap<PathBuf, BTreeSet<PathBuf>> =
        sources(src.clone()).into_iter().filter(is_leaf).map(|file| (file.clone(), named(&file))).collect();
    assert!(uses[&src.join("search/plan.rs")].contains(&src.join("search/session.rs")));
    // A file that uses none of the rest, or that none of the rest uses, is on no cycle.
    while let Some(file) = uses.iter().find_map(|(file, used)| {
        (!used.iter().any(|other| uses.contains_key(other)) || !uses.values().any(|used| used.contains(file)))
            .then(|| file.clone())
    }) {
        uses.remove(&file);
    }
    assert!(uses.is_empty(), "these files use each other: {:#?}", uses.keys());
}
