//! Fuzzes the readers of the compiler's output, and checks that the tests of the specs reach each of them.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use fastrand::Rng;

use super::damage::damaged;
use super::seeds;
use crate::base::diagnostic::Code;
use crate::base::limits::with_large_stack;
use crate::facts::Node;
use crate::front::rust::compiler::{DEFAULT_EDITION, Processes, compile_files};
use crate::front::rust::{CrateText, Request, translate, unused_specs};

fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn compiled(path: PathBuf) -> CrateText {
    let compilation = compile_files(&[path], DEFAULT_EDITION, Path::new("rustc"), &Processes::default());
    compilation.ok().expect("the file compiles").crates.remove(0)
}

fn request() -> Request {
    Request::default()
}

/// The listed functions that were translated, and not refused.
fn understood(text: &CrateText) -> BTreeSet<String> {
    let files = translate(vec![text.clone()], &request(), &|_| Ok(Vec::new()), None).unwrap();
    let problems = files.iter().flat_map(|file| &file.facts.problems);
    assert_eq!(Vec::from_iter(problems.filter(|it| it.code == Code::Internal).map(|it| &it.message)), [""; 0]);
    let items = files.iter().flat_map(|file| &file.facts.items).filter(|placed| !placed.places.is_hidden);
    let whole = items.filter(|placed| !placed.item.nodes.iter().any(|node| matches!(node, Node::Unknown(_))));
    whole.map(|placed| placed.item.name.to_string()).collect()
}

/// Most of a large text stays whole, so that the damage gets as far as the execution.
fn with_damaged_lines(text: &str, rng: &mut Rng) -> String {
    let mut lines = Vec::from_iter(text.lines().map(str::to_owned));
    for _ in 0..rng.usize(1..=lines.len() / 100 + 1) {
        let (at, other) = (rng.usize(..lines.len()), rng.usize(..lines.len()));
        lines[at] = match rng.u8(..8) {
            0 => String::new(),
            kind if kind == 1 || lines[at].trim().len() < 4 => lines[other].clone(),
            _ => match lines[at].split_once("; // ") {
                Some((code, comment)) => format!("{}; // {comment}", damaged(code, rng)),
                None => damaged(&lines[at], rng),
            },
        };
    }
    lines.join("\n")
}

#[test]
fn damaged_output_of_the_compiler_is_translated_or_refused() {
    let paths = ["inputs/playlist.rs", "src/cli/rust/probe_source.rs", "tests/rust/programs/traits.rs"];
    let mut samples = paths.map(|path| compiled(in_repository(path)));
    let fuzz = || {
        let (whole, mut harmed) = (samples.each_ref().map(understood), 0);
        for seed in seeds(120) {
            let (mut rng, sample) = (Rng::with_seed(seed), seed as usize % samples.len());
            let text = &mut samples[sample];
            let (mir, expanded) = (text.mir.clone(), text.expanded.clone());
            match rng.u8(..4) {
                0 => text.expanded = with_damaged_lines(&expanded, &mut rng),
                _ => text.mir = with_damaged_lines(&mir, &mut rng),
            }
            let found = catch_unwind(AssertUnwindSafe(|| understood(text))).unwrap_or_else(|_| panic!("seed {seed}"));
            harmed += u64::from(found != whole[sample]);
            (text.mir, text.expanded) = (mir, expanded);
        }
        assert!(harmed * 5 >= seeds(120).count() as u64, "only {harmed} cases were noticed");
    };
    with_large_stack(fuzz).unwrap();
}

#[test]
fn a_line_that_is_not_recognised_is_never_passed_over() {
    let mut text = compiled(in_repository("src/cli/rust/probe_source.rs"));
    let mir = text.mir.clone();
    let (start, end) =
        mir.find("\nfn indexed(").map(|start| (start, start + mir[start..].find("\n}").unwrap())).unwrap();
    let lines = mir[start..end].match_indices("\n ").map(|(at, indent)| start + at + indent.len());
    let is_run = |at: &usize| mir[*at..].starts_with(['_', 'g', 's', 'a', 'r']) && mir[start..*at].contains("bb0");
    let lines = Vec::from_iter(lines.filter(is_run));
    assert!(lines.len() > 20);
    let check = || {
        assert!(understood(&text).contains("indexed"));
        for at in lines {
            text.mir = format!("{}novel {}", &mir[..at], &mir[at..]);
            let found = understood(&text);
            assert!(!found.contains("indexed") && found.contains("counter"), "{}", mir[at..].lines().next().unwrap());
        }
    };
    with_large_stack(check).unwrap();
}

#[test]
fn each_spec_is_reached_by_a_test_against_the_real_library() {
    let files = std::fs::read_dir(in_repository("tests/rust/specs")).unwrap();
    // These two run the specs that stand for no function of the library.
    let others = ["passed", "dynamic"].map(|name| in_repository(&format!("tests/rust/programs/{name}.rs")));
    let crates = Vec::from_iter(files.map(|file| file.unwrap().path()).chain(others).map(compiled));
    let mut unused = with_large_stack(|| unused_specs(&crates, &request())).unwrap();
    // Only older compilers call it, for `vec!`. `.ci/compilers` runs those.
    unused.retain(|spec| !spec.contains("exchange_malloc"));
    assert!(
        unused.is_empty(),
        "no function of tests/rust/specs reaches these {}:\n{}",
        unused.len(),
        unused.join("\n")
    );
}
