//! No source is replaced by an output, and none is passed over in silence.

use std::fs;

use crate::common::{Output, Scratch, expect};

const SOURCE: &str = "def f() -> int ensures cost <= 0 { tick(1) return 0 }";

#[test]
fn no_output_replaces_a_source() {
    let files =
        [("a.imp", SOURCE), ("named.txt", "def g() -> int { return 0 }"), ("impadt.toml", ""), ("r.dl", "p(1).")];
    let project = Scratch::new(&files);
    Output::of(&mut project.shell("ln -s a.imp link.html; mkdir out; ln -s ../a.imp out/calls.facts")).text();
    for command in ["report --output", "analyze --proofs"] {
        for target in ["a.imp", "./a.imp", "new.IMP", "link.html", "impadt.toml", "r.dl", "named.txt named.txt"] {
            expect(&project.impadt(&format!("{command} {target}")), 2, &["names a source file"]);
        }
    }
    project.write("rules/declarations.dl", "mine(1).");
    for folder in ["out", "rules"] {
        expect(&project.impadt(&format!("emit --to facts --output {folder}")), 2, &["would replace a source"]);
    }
    assert!(files.iter().all(|(name, text)| fs::read_to_string(project.path(name)).unwrap() == *text));
    (0..2).for_each(|_| expect(&project.impadt("emit --to facts --output fresh"), 0, &[]));
}

#[test]
fn a_full_disk_leaves_the_earlier_output_whole() {
    let project = Scratch::new(&[("a.imp", SOURCE), ("report.html", "old"), ("proofs.json", "old")]);
    for command in ["report --output report.html", "analyze --proofs proofs.json"] {
        let output = Output::of(&mut project.shell(&format!("trap '' XFSZ; ulimit -f 0; impadt {command} --no-cache")));
        expect(&output, 2, &["cannot write"]);
        assert_eq!(fs::read_to_string(project.path(command.rsplit(' ').next().unwrap())).unwrap(), "old");
    }
    assert_eq!(project.path("").read_dir().unwrap().count(), 3);
}

#[test]
fn a_source_in_capitals_is_read_and_one_that_cannot_be_is_an_error() {
    expect(&Scratch::new(&[("lib/A.IMP", SOURCE)]).impadt("check"), 1, &["A.IMP:1:", "claim-refuted"]);
    expect(&Scratch::new(&[("a.imp", ""), ("Impadt.toml", "")]).impadt("check"), 0, &["Impadt.toml is not read"]);
    for making in ["ln -s nowhere b.imp", "ln -s b.imp b.imp", "mkfifo b.imp"] {
        let project = Scratch::new(&[("a.imp", "def g() -> int { return 0 }")]);
        expect(&Output::of(&mut project.shell(&format!("{making}; impadt check"))), 2, &["b.imp"]);
    }
}
