//! Files on their own, and what is refused.

use crate::common::{Output, Scratch, expect};
use crate::support::{BROKEN, SUM, listed, manifest, names, run};

#[test]
fn a_file_is_a_library_and_nothing_is_left_beside_it() {
    let scratch =
        Scratch::new(&[("a.rs", &format!("#![deny(warnings)]\nmod inner;\n{SUM}")), ("inner.rs", "fn unused() {}")]);
    let output = run(&scratch, "impadt analyze ./a.rs --no-cache");
    expect(&output, 0, &["sum(v): O(len(v))", "[a.rs:3]", "inner::unused()", "[inner.rs:1]"]);
    assert_eq!(output.stderr, "");
    assert_eq!(scratch.path("").read_dir().unwrap().count(), 2);
}

#[test]
fn any_name_will_do_for_a_file() {
    for name in ["two words.rs", "a-b.c.rs", "01.rs", "std.rs", "core.rs", "self.rs", "-x.rs", "@x.rs", "größe.rs"] {
        let output = Output::of(Scratch::new(&[(name, SUM)]).invocation(&["analyze", "--format=json", "--"]).arg(name));
        assert_eq!(listed(&output, "/name"), ["sum"], "{name}");
        assert_eq!(listed(&output, "/file"), [name]);
    }
}

#[test]
fn several_files_are_several_crates() {
    let scratch = Scratch::new(&[("a.rs", SUM), ("b.rs", SUM), ("more/a.rs", SUM)]);
    assert_eq!(names(&scratch, "impadt analyze a.rs ./a.rs"), ["sum"]);
    assert_eq!(names(&scratch, "impadt analyze a.rs b.rs more/a.rs"), ["a::sum", "a_2::sum", "b::sum"]);
}

#[test]
fn the_edition_is_2021_unless_another_is_asked_for() {
    let scratch = Scratch::new(&[("old.rs", "pub fn async() {}"), ("new.rs", "pub fn gen() {}")]);
    expect(&run(&scratch, "impadt analyze old.rs"), 2, &["found keyword `async`"]);
    expect(&run(&scratch, "impadt analyze old.rs --edition 2015"), 0, &[]);
    expect(&run(&scratch, "impadt analyze new.rs"), 0, &[]);
    expect(&run(&scratch, "impadt analyze new.rs --edition 2024"), 2, &["reserved keyword `gen`"]);
    expect(&run(&scratch, "impadt analyze new.rs --edition 2020"), 2, &["2015, 2018, 2021, 2024"]);
}

#[test]
fn errors_are_in_the_words_of_an_ordinary_compiler() {
    let scratch = Scratch::new(&[("bad.rs", BROKEN), ("unstable.rs", "#![feature(never_type)]")]);
    let output = run(&scratch, "impadt analyze bad.rs --format json");
    expect(&output, 2, &["error[E0308]: mismatched types\n --> bad.rs:1:29", "expected `Vec<u8>`"]);
    assert_eq!((&*output.stdout, output.stderr.matches("error[").count()), ("", 1));
    expect(&run(&scratch, "impadt analyze unstable.rs"), 2, &["error[E0554]"]);
}

#[test]
fn what_cannot_be_meant_is_refused() {
    let (cargo, imp) = (manifest("demo", ""), "def f() -> int { return 0 }");
    let scratch = Scratch::new(&[("a.rs", SUM), ("b.imp", imp), ("demo/Cargo.toml", &cargo), ("demo/src/lib.rs", SUM)]);
    for (arguments, message) in [
        ("analyze gone.rs", "cannot read gone.rs"),
        ("analyze a.rs b.imp", "a.rs is Rust, and b.imp is not"),
        ("analyze a.rs demo", "name one Cargo.toml and nothing else"),
        ("analyze a.rs --workspace", "cargo's flags need a Cargo.toml"),
        ("analyze b.imp -p demo", "cargo's flags need a Cargo.toml"),
        ("analyze --manifest-path a.rs", "--manifest-path must name a Cargo.toml"),
        ("analyze demo --edition 2018", "--edition is only for a .rs file"),
        ("analyze demo --exclude src", "--exclude is not for Rust"),
        ("analyze a.rs --cost calls+arith", "`arith` makes no sense for Rust"),
        ("watch a.rs --cost allocs", "`allocs` makes no sense for Rust"),
        ("analyze a.rs --format termcomp", "makes no sense for Rust"),
        ("run a.rs --call sum(1)", "`run` makes no sense for Rust"),
        ("probability a.rs --of sum --at-most (1/4)*(2/3)^|result|", "`probability` makes no sense for Rust"),
        ("report demo --output demo/Cargo.toml", "names a source file"),
    ] {
        expect(&run(&scratch, &format!("impadt {arguments}")), 2, &[message]);
    }
    expect(&run(&scratch, "impadt analyze demo/src"), 0, &["for Rust, name a .rs file or a Cargo.toml"]);
}

#[test]
fn a_mistake_among_the_trusted_contracts_is_located() {
    let scratch = Scratch::new(&[("a.rs", SUM), ("impadt.toml", "[trusted]\nplain = \"cost <= 1\"\n\"a::b\" = 1\n")]);
    expect(&run(&scratch, "impadt analyze a.rs"), 2, &["impadt.toml:2:1", "not the path", "impadt.toml:3:10"]);
}
