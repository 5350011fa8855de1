//! The other commands, on Rust.

use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use crate::common::{Scratch, commit, expect};
use crate::support::{BROKEN, QUADRATIC_SUM, SUM, command, package, run};

#[test]
fn each_command_speaks_of_the_function() {
    let scratch = Scratch::new(&[("a.rs", &format!("{SUM}pub fn twice(v: &[u32]) -> u32 {{ sum(v) + sum(v) }}"))]);
    for (arguments, part) in [
        ("emit a.rs --to imp", "def "),
        ("explain a.rs --function sum", "len(v)"),
        ("query a.rs --goal calls(\"twice\",Callee)", "sum"),
        ("report a.rs", "twice"),
        ("analyze a.rs --proofs proofs.json", "twice(v): O(len(v))"),
        ("verify a.rs --proofs proofs.json", "verified 2 of 2 functions"),
    ] {
        expect(&run(&scratch, &format!("impadt {arguments}")), 0, &[part]);
    }
}

#[test]
fn a_baseline_catches_a_regression() {
    let scratch = package(SUM);
    scratch.write("baseline.json", run(&scratch, "cargo impadt --format json").text());
    expect(&run(&scratch, "cargo impadt check --baseline baseline.json"), 0, &[]);
    scratch.write("src/lib.rs", QUADRATIC_SUM);
    expect(&run(&scratch, "cargo impadt check --baseline baseline.json"), 1, &["sum", "src/lib.rs"]);
}

#[test]
fn each_revision_is_compiled_as_it_was() {
    let scratch = package(BROKEN);
    scratch.write(".gitignore", "/target\n.*\nCargo.lock");
    for text in [BROKEN, SUM, QUADRATIC_SUM] {
        commit(scratch.write("src/lib.rs", text));
    }
    for project in ["cargo impadt check", "impadt check src/lib.rs"] {
        let against = |revision: &str| run(&scratch, &format!("{project} --against {revision}"));
        expect(&against("HEAD~2"), 2, &["the revision `HEAD~2` does not compile", "error[E0308]"]);
        expect(&against("HEAD"), 0, &[]);
        expect(&against("HEAD~1"), 1, &["sum", "src/lib.rs"]);
        expect(&against("HEAD"), 0, &[]);
    }
    expect(&run(scratch.write("new.rs", SUM), "impadt check new.rs --against HEAD"), 0, &["counts as new"]);
}

/// A running `watch`, with its output and its errors in one stream.
struct Watcher(Child, Receiver<String>);

impl Watcher {
    fn start(scratch: &Scratch, line: &str) -> Watcher {
        let ((reader, writer), (sender, lines)) = (std::io::pipe().unwrap(), channel());
        let mut command = command(scratch, line);
        let child = command.stdin(Stdio::null()).stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap();
        std::thread::spawn(move || BufReader::new(reader).lines().try_for_each(|line| sender.send(line.ok()?).ok()));
        Watcher(child, lines)
    }

    #[track_caller]
    fn shows(&self, part: &str) {
        let mut seen = String::new();
        while !seen.contains(part) {
            let Ok(line) = self.1.recv_timeout(Duration::from_secs(60)) else { panic!("no {part:?} in:\n{seen}") };
            seen = format!("{seen}{line}\n");
        }
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).ok();
    }
}

#[test]
fn watch_follows_new_modules_and_outlives_errors() {
    for line in ["impadt watch", "impadt watch src/lib.rs"] {
        let scratch = package(BROKEN);
        let watcher = Watcher::start(&scratch, line);
        watcher.shows("the last bounds stay");
        scratch.write("src/lib.rs", SUM);
        watcher.shows("O(len(v))");
        scratch.write("src/lib.rs", format!("{SUM}pub mod more;"));
        watcher.shows("file not found for module `more`");
        scratch.write("src/more/mod.rs", QUADRATIC_SUM);
        watcher.shows("more::sum");
    }
}
