//! Fuzzes the files that only the command line reads. `IMPADT_SEEDS` sets how many damaged copies of each are tried.

use fastrand::Rng;

use crate::common::{Output, Scratch};
use crate::damage::damaged;

/// Runs a command on damaged copies of a file. It must end with one of `statuses`, and say why unless that is 0.
fn fuzz(project: &Scratch, (name, text): (&str, &str), command: &str, statuses: &[i32]) {
    project.write(name, text).impadt(command).text();
    for seed in 0..std::env::var("IMPADT_SEEDS").map_or(40, |count| count.parse().unwrap()) {
        let text = damaged(text, &mut Rng::with_seed(seed));
        let Output { status, stdout, stderr } = project.write(name, &text).impadt(command);
        let is_explained = status == 0 || !(stdout.is_empty() && stderr.is_empty());
        assert!(statuses.contains(&status) && is_explained && !stderr.contains("panicked"), "{seed}: {text}\n{stderr}");
    }
}

#[test]
fn configuration() {
    let text = "cost = \"calls + ticks\"\nexclude = ['a/*.imp', \"![b-c]\"] # left out\n[gate]\nthreshold = 2.5\nallow = ['f']\n";
    fuzz(&Scratch::new(&[("a.imp", "")]), ("impadt.toml", text), "check --no-cache", &[0, 2]);
}

#[test]
fn proofs() {
    let source = "def halve(n: int) -> int requires n >= 1 ensures result <= 1 { while n > 1 { n = n / 2 } return n }
        def square(n: int) -> int { if n <= 0 { return 0 } tick(n) return square(n - 1) + halve(n) }";
    let project = Scratch::new(&[("a.imp", source)]);
    project.impadt("analyze --no-cache --proofs proofs.json").text();
    let saved = std::fs::read_to_string(project.path("proofs.json")).unwrap();
    fuzz(&project, ("proofs.json", &saved), "verify --proofs proofs.json", &[0, 1, 2]);
}
