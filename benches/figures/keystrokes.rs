//! How long the language server takes from an edit to its hint, as the project grows and beside `watch`.

use std::process::Command;
use std::time::{Duration, Instant};

use tempfile::TempDir;

use crate::client::Editor;
use crate::edits::{Watcher, amount_of, file_of};
use crate::support::{at_most, median, megabytes, project};

/// Each edit finds the machine at rest, as a typist's does.
const PAUSE: Duration = Duration::from_millis(30);
const SIZES: [usize; 2] = [1_000, 100_000];

/// The server, on a project that is committed to git, and `watch`, on a copy.
struct Pair {
    editor: Editor,
    watcher: Watcher,
    _folder: TempDir,
}

impl Pair {
    fn start(functions: usize) -> Pair {
        let (watcher, folder) = (Watcher::start(functions, &[], &[]), project(functions, &[]));
        let commit =
            "git init -q && git add -A && git -c user.name=test -c user.email=test@example.invalid commit -qm all";
        assert!(Command::new("sh").current_dir(&folder).args(["-c", commit]).status().is_ok_and(|it| it.success()));
        let mut pair = Pair { editor: Editor::start(folder.path()), watcher, _folder: folder };
        while pair.editor.labels(&file_of(0)).first().is_none_or(|label| !label.starts_with("O(")) {}
        pair.edit(9);
        // From here on each edit is also compared with `HEAD`.
        pair.editor.await_codes(&file_of(9), &["higher-class"]);
        pair
    }

    /// Makes a function without callers cubic. Gives the milliseconds of the server and of `watch`.
    fn edit(&mut self, function: usize) -> [f64; 2] {
        let (editor, name, amount) = (&mut self.editor, file_of(function), format!("{function} * len(xs)^3"));
        if !editor.texts.contains_key(&name) {
            editor.open_file(&name);
            editor.hints(&name);
        }
        std::thread::sleep(PAUSE);
        let (span, started) = (amount_of(function, &editor.text(&name)), Instant::now());
        editor.edit(&name, &[(span, &amount)]);
        assert_eq!(editor.labels(&name)[function % 50], "O(len(xs)^3)");
        let served = started.elapsed().as_secs_f64() * 1e3;
        std::thread::sleep(PAUSE);
        [served, self.watcher.set_amount(function, &amount).0.wall]
    }
}

/// All four processes take turns, so that the machine's noise falls on each.
pub fn run() {
    let mut pairs = SIZES.map(Pair::start);
    let times =
        Vec::from_iter((19..1_000).step_by(10).map(|function| pairs.each_mut().map(|pair| pair.edit(function))));
    let [small, large] = [0, 1].map(|size| {
        let [served, watched] = [0, 1].map(|side| median(times.iter().map(|round| round[size][side])));
        let (functions, memory) = (SIZES[size], megabytes(pairs[size].editor.child.id(), "VmRSS").unwrap_or(f64::NAN));
        println!("{functions} functions: {served:.2} ms to the hint, in {memory:.0} MB; `watch` takes {watched:.2} ms");
        at_most("  keystroke to hint / save to `watch`'s output", served / watched, 1.0);
        served
    });
    at_most("keystroke to hint, at 100,000 / at 1,000", large / small, 2.0);
}
