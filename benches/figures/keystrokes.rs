//! How long the language server takes from an edit to its hint, as the project grows and beside `watch`.

use std::process::Command;
use std::time::{Duration, Instant};

use crate::client::Editor;
use crate::edits::{Watcher, amount_of, file_of};
use crate::support::{at_most, median, megabytes, project};

/// The server and the watcher take turns, so that the machine's noise falls on both.
const PAUSE: Duration = Duration::from_millis(30);
const CUBIC: &str = "O(len(xs)^3)";

/// The median milliseconds of the server and of `watch`, over edits that make a function without callers cubic.
fn measure(functions: usize) -> [f64; 2] {
    let (mut watcher, folder) = (Watcher::start(functions, &[], &[]), project(functions, &[]));
    let commit = "git init -q && git add -A && git -c user.name=test -c user.email=test@example.invalid commit -qm all";
    assert!(Command::new("sh").current_dir(&folder).args(["-c", commit]).status().is_ok_and(|it| it.success()));
    let (mut editor, mut times) = (Editor::start(folder.path()), Vec::new());
    for function in (9..1_000).step_by(10) {
        let (name, amount) = (file_of(function), format!("{function} * len(xs)^3"));
        if !editor.texts.contains_key(&name) {
            editor.open_file(&name);
            while editor.labels(&name).get(9).is_none_or(|label| !label.starts_with("O(")) {}
        }
        let (span, started) = (amount_of(function, &editor.text(&name)), Instant::now());
        editor.edit(&name, &[(span, &amount)]);
        let label = editor.labels(&name).remove(function % 50);
        let served = started.elapsed().as_secs_f64() * 1e3;
        // From here on each edit is also compared with `HEAD`.
        if function == 9 {
            editor.await_codes(&name, &["higher-class"]);
            std::thread::sleep(Duration::from_secs(3));
            continue;
        }
        assert_eq!(label, CUBIC);
        std::thread::sleep(PAUSE);
        times.push([served, watcher.set_amount(function, &amount).0.wall]);
        std::thread::sleep(PAUSE);
    }
    let [served, watched] = [0, 1].map(|side| median(times.iter().map(|pair| pair[side])));
    let memory = megabytes(editor.child.id(), "VmRSS").unwrap_or(f64::NAN);
    println!("{functions} functions: {served:.2} ms to the hint, in {memory:.0} MB; `watch` takes {watched:.2} ms");
    [served, watched]
}

pub fn run() {
    let (small, large) = (measure(1_000), measure(100_000));
    at_most("keystroke to hint, at 100,000 / at 1,000", large[0] / small[0], 2.0);
    at_most("keystroke to hint / save to `watch`'s output, at 1,000", small[0] / small[1], 1.0);
    at_most("the same at 100,000", large[0] / large[1], 1.0);
}
