//! After any edits through the protocol, the server says what a fresh `check` and `analyze` say.

use std::collections::BTreeSet;

use fastrand::Rng;
use serde_json::{Value, json};

use crate::client::{Editor, list, string};
use crate::common::{Output, Scratch, commit, seeds};
use crate::generator::{Program, Recipe};

const NAMES: [&str; 3] = ["a.imp", "b c.imp", "d/é.imp"];
const PIECES: [&str; 9] = ["/* 😀≤ */", "\r\n", "\n\n", " tick(1); ", "1", "}", "f0", " ensures cost <= 3 ", ""];

/// The items of a program, dealt out to the files.
fn texts(recipe: Recipe, ending: &str) -> [String; 3] {
    let items = Program::new(recipe).items;
    [0, 1, 2].map(|file| items.iter().skip(file).step_by(3).map(|it| format!("{it}\n").replace('\n', ending)).collect())
}

/// No editor can put its cursor within a line's ending.
fn place(text: &str, near: usize) -> usize {
    let at = text.floor_char_boundary(near);
    at - usize::from(text[..at].ends_with('\r'))
}

fn edit(editor: &mut Editor, project: &Scratch, versions: &[[String; 3]], rng: &mut Rng) {
    let file = rng.usize(..NAMES.len());
    let (name, other) = (NAMES[file], &versions[rng.usize(..versions.len())][file]);
    let Some(text) = editor.texts.get(name).cloned() else {
        match rng.u8(..6) {
            0 => drop(project.write(name, other)),
            1 => drop(std::fs::remove_file(project.path(name))),
            _ => editor.open(name, other),
        }
        return editor.notify("workspace/didChangeWatchedFiles", json!({"changes": []}));
    };
    let start = place(&text, rng.usize(..=text.len()));
    let lines = Vec::from_iter(text.match_indices("\ndef ").map(|(at, _)| at + 1).chain([0]));
    let (line, body) = (rng.choice(lines).unwrap(), text.rfind("\n{").map(|at| at + 2));
    match (rng.u8(..10), body) {
        (0, _) => editor.close(name),
        (1, _) => editor.save(name),
        (2, _) => {
            editor.edit(name, &[(start..place(&text, start + rng.usize(..4)).max(start), rng.choice(PIECES).unwrap())])
        }
        (3 | 4, _) => editor.edit(name, &[(line..line, "/* 😀≤ */ "), (0..0, "// 😀\r\n")]),
        (5, Some(body)) => editor.edit(name, &[(body..body, " tick(9); ")]),
        _ => editor.edit(name, &[(0..text.len(), other)]),
    }
}

/// A file, a line and a column in characters, a code, and the first line of a message.
type Finding = (String, u64, Option<u64>, String, String);

fn shown(editor: &Editor, fresh: &Scratch) -> Option<BTreeSet<Finding>> {
    let mut all = BTreeSet::new();
    for name in NAMES {
        for found in editor.diagnostics(name) {
            let (text, start) = (std::fs::read_to_string(fresh.path(name)).ok()?, &found["range"]["start"]);
            let line = text.split('\n').nth(start["line"].as_u64()? as usize)?;
            let column = line
                .char_indices()
                .take_while(|(at, _)| (editor.width(&line[..*at]) as u64) < start["character"].as_u64().unwrap());
            let (message, code) = (string(&found["message"]), string(&found["code"]));
            let message = message.lines().next()?.trim_end_matches(" (compared with `HEAD`)").to_owned();
            let column = (!string(&found["message"]).contains("`HEAD`")).then(|| column.count() as u64 + 1);
            all.insert((name.to_owned(), start["line"].as_u64()? + 1, column, code, message));
        }
    }
    Some(all)
}

fn expected(checked: &Value) -> BTreeSet<Finding> {
    let finding = |it: &Value, code: String, message: String| {
        (string(&it["file"]), it["line"].as_u64().unwrap(), it["column"].as_u64(), code, message)
    };
    let mut all = BTreeSet::new();
    all.extend(list(&checked["diagnostics"]).iter().map(|it| finding(it, string(&it["code"]), string(&it["message"]))));
    all.extend(list(&checked["regressions"]).iter().map(|it| finding(it, string(&it["kind"]), string(&it["message"]))));
    for claim in list(&checked["claims"]).iter().filter(|claim| claim["verdict"] != "proved") {
        let state = if claim["verdict"] == "refuted" { "refuted" } else { "not proved" };
        let message = format!("in `{}`, the claim `{}` is {state}", string(&claim["function"]), string(&claim["text"]));
        all.insert(finding(claim, format!("claim-{}", string(&claim["verdict"])), message));
    }
    all
}

/// Gives the number of bounds that were compared.
fn assert_agrees(editor: &mut Editor, project: &Scratch, fresh: &Scratch) -> usize {
    for name in NAMES {
        match editor.texts.contains_key(name) || project.path(name).exists() {
            true => drop(fresh.write(name, editor.text(name))),
            false => drop(std::fs::remove_file(fresh.path(name))),
        }
    }
    let printed = fresh.impadt("analyze --no-cache").stdout;
    let checked = Output::of(&mut fresh.invocation(&["check", "--format", "json", "--against", "HEAD"]));
    if checked.stdout.is_empty() {
        return 0;
    }
    let (checked, mut bounds) = (checked.json(), 0);
    for name in NAMES {
        let functions = Vec::from_iter(list(&checked["functions"]).into_iter().filter(|it| it["file"] == name));
        let lenses = list(&editor.ask_of(name, "codeLens", json!({})));
        let hints = editor.hints(name);
        assert_eq!([hints.len(), lenses.len()], [functions.len(); 2], "{name}");
        for ((function, hint), lens) in functions.iter().zip(hints).zip(lenses) {
            assert_eq!(hint["label"], function["cost"]["growth"].as_str().unwrap_or("no bound"), "{function}");
            assert_eq!(hint["position"]["line"], function["line"].as_u64().unwrap() - 1);
            assert_eq!(editor.text(name)[editor.span(name, &lens["range"])], function["name"]);
            let hover = editor.ask_of(name, "hover", json!({"position": lens["range"]["start"]}));
            let heading = format!("{}(", string(&function["name"]));
            let block = printed.split("\n\n").find(|block| block.starts_with(&heading)).unwrap();
            assert_eq!(string(&hover["contents"]["value"]).trim_end(), block.trim_end());
            bounds += usize::from(hint["label"] != "no bound");
        }
    }
    let has_errors = list(&checked["diagnostics"]).iter().any(|found| found["severity"] == "error");
    let mut expected = expected(&checked);
    expected.retain(|finding| !has_errors || finding.3 != "lost-bound");
    while shown(editor, fresh).as_ref() != Some(&expected) {
        // Shown only if the test fails.
        println!("has {:?}\nnot {expected:?}", shown(editor, fresh));
        editor.receive();
    }
    bounds
}

#[test]
fn after_random_edits_the_answers_are_those_of_a_fresh_run() {
    let mut bounds = 0;
    for seed in seeds(4) {
        println!("seed {seed}");
        let (rng, [project, fresh]) = (&mut Rng::with_seed(seed), [Scratch::empty(), Scratch::empty()]);
        let recipe = |bodies: u64| Recipe { bodies, ..Recipe::from_seed(seed) };
        let versions = [(0, "\n"), (1, "\r\n"), (2, "\n")].map(|(bodies, ending)| texts(recipe(seed + bodies), ending));
        for folder in [&project, &fresh] {
            NAMES.iter().zip(&versions[0]).for_each(|(name, text)| _ = folder.write(name, text));
            commit(folder);
        }
        let capabilities = json!({"general": {"positionEncodings": [if seed % 2 == 0 { "utf-8" } else { "utf-16" }]}});
        let mut editor = Editor::with(&project.path(""), &[], capabilities);
        for _ in 0..8 {
            (0..rng.usize(1..8)).for_each(|_| edit(&mut editor, &project, &versions, rng));
            bounds += assert_agrees(&mut editor, &project, &fresh);
        }
    }
    assert!(bounds >= 20, "{bounds}");
}
