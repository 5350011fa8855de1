//! Cargo projects.

use std::fs;

use crate::common::{Output, Scratch, expect};
use crate::support::{BROKEN, QUADRATIC_SUM, SUM, command, listed, manifest, names, package, run};

#[test]
fn a_package_is_found_in_every_way() {
    let scratch = package(SUM);
    scratch.write("target/stray.imp", "def stray() -> int { return 0 }");
    for line in
        ["impadt analyze", "impadt analyze Cargo.toml --offline", "cargo impadt", "cargo impadt analyze --locked"]
    {
        assert_eq!(names(&scratch, line), ["sum"], "{line}");
    }
    expect(&run(&scratch, "cargo impadt"), 0, &["sum(v): O(len(v))", "[src/lib.rs:1]"]);
    let inside = Output::of(command(&scratch, "cargo impadt --format json").current_dir(scratch.path("src")));
    assert_eq!(listed(&inside, "/file"), ["lib.rs"]);
    let elsewhere = Scratch::empty();
    expect(&run(&elsewhere, "cargo impadt"), 2, &["there is no Cargo.toml in"]);
    let named = Output::of(command(&elsewhere, "cargo impadt --manifest-path").arg(scratch.path("Cargo.toml")));
    expect(&named, 0, &["sum(v)"]);
    assert!(scratch.path("target/impadt/cache").is_dir() && !scratch.path(".impadt_cache").exists());
}

#[test]
fn a_folder_with_an_imp_file_is_rust_only_to_cargo() {
    let scratch = package(SUM);
    scratch.write("model.imp", "def model() -> int { return 0 }");
    assert_eq!(names(&scratch, "impadt analyze"), ["model"]);
    assert_eq!(names(&scratch, "cargo impadt"), ["sum"]);
}

#[test]
fn help_speaks_of_cargo() {
    let scratch = Scratch::empty();
    expect(&run(&scratch, "cargo impadt --help"), 0, &["Usage: cargo impadt [COMMAND]", "--workspace"]);
    expect(&run(&scratch, "cargo impadt check --help"), 0, &["Usage: cargo impadt check", "Cargo:\n  -p, --package"]);
    expect(&run(&scratch, "cargo impadt chek"), 2, &["'check'"]);
    expect(&run(&scratch, "cargo impadt query --list"), 0, &["calls"]);
}

#[test]
fn features_are_those_that_cargo_would_choose() {
    let scratch = package(
        "#[cfg(feature = \"usual\")] pub fn usual() {}\n#[cfg(feature = \"rare\")] pub fn rare() {}\npub fn plain() {}",
    );
    scratch.write("Cargo.toml", manifest("demo", "[features]\ndefault = [\"usual\"]\nusual = []\nrare = []"));
    assert_eq!(names(&scratch, "cargo impadt"), ["plain", "usual"]);
    assert_eq!(names(&scratch, "cargo impadt --all-features"), ["plain", "rare", "usual"]);
    assert_eq!(names(&scratch, "cargo impadt --no-default-features --features rare"), ["plain", "rare"]);
    assert_eq!(names(&scratch, "cargo impadt"), ["plain", "usual"]);
    expect(&run(&scratch, "cargo impadt --features absent"), 2, &["absent"]);
}

#[test]
fn only_the_selected_members_are_listed() {
    let scratch = Scratch::new(&[
        ("Cargo.toml", "[workspace]\nmembers = [\"app\", \"the-base\"]\nexclude = [\"outer\"]\nresolver = \"2\""),
        ("app/Cargo.toml", &manifest("app", "[dependencies]\nthe-base.path = \"../the-base\"")),
        ("app/src/main.rs", "fn total(v: &[u32]) -> u32 { the_base::sum(v) }\nfn main() { total(&[]); }"),
        ("the-base/Cargo.toml", &manifest("the-base", "[dependencies]\nouter.path = \"../outer\"")),
        ("the-base/src/lib.rs", &format!("{SUM}pub fn far() -> u32 {{ outer::same(1) }}")),
        ("outer/Cargo.toml", &manifest("outer", "")),
        ("outer/src/lib.rs", "pub fn same<T>(value: T) -> T { value }"),
    ]);
    let all = ["app::main", "app::total", "the_base::far", "the_base::sum"];
    assert_eq!(names(&scratch, "cargo impadt"), all);
    assert_eq!(names(&scratch, "impadt analyze app --workspace"), all);
    assert_eq!(names(&scratch, "impadt analyze app"), ["main", "total"]);
    assert_eq!(names(&scratch, "cargo impadt -p the-base@0.1"), ["far", "sum"]);
    assert_eq!(names(&scratch, "cargo impadt -p the-*"), ["far", "sum"]);
    expect(&run(&scratch, "cargo impadt -p app"), 0, &["total(v): O(len(v))", "[app/src/main.rs:1]"]);
    expect(&run(&scratch, "cargo impadt -p outer"), 2, &["`outer` names no member"]);
}

#[test]
fn build_scripts_and_macros_run_as_they_do_under_cargo() {
    // It tries an unstable feature through the wrappers, as the build scripts of many crates do.
    const BUILD: &str = r##"
        fn main() {
            let variable = |name| std::env::var(name).unwrap();
            let out = variable("OUT_DIR");
            std::fs::write(format!("{out}/trial.rs"), "#![feature(never_type)]").unwrap();
            let mut trial = std::process::Command::new(variable("RUSTC_WRAPPER"));
            trial.args([variable("RUSTC_WORKSPACE_WRAPPER"), variable("RUSTC"), format!("{out}/trial.rs")]);
            trial.args(["--crate-name", "demo", "--crate-type", "lib", "--emit=dep-info,metadata", "--out-dir", &out]);
            assert!(String::from_utf8(trial.output().unwrap().stderr).unwrap().contains("E0554"));
            assert_eq!(helper::one(), 1);
            println!("cargo:rustc-cfg=built");
        }"##;
    const MACRO: &str = "#[proc_macro] pub fn two(_: proc_macro::TokenStream) -> proc_macro::TokenStream {
        println!(\"noise\"); (helper::one() + 1).to_string().parse().unwrap() }";
    let needs = "[workspace]\n[dependencies]\nmacros.path = \"macros\"\n[build-dependencies]\nhelper.path = \"helper\"";
    let scratch = Scratch::new(&[
        ("Cargo.toml", &manifest("demo", needs)),
        ("build.rs", BUILD),
        ("src/lib.rs", "#[cfg(built)] pub fn two() -> u32 { macros::two!() }"),
        (
            "macros/Cargo.toml",
            &manifest("macros", "[lib]\nproc-macro = true\n[dependencies]\nhelper.path = \"../helper\""),
        ),
        ("macros/src/lib.rs", MACRO),
        ("helper/Cargo.toml", &manifest("helper", "")),
        ("helper/src/lib.rs", "pub fn one() -> u32 { 1 }"),
    ]);
    assert_eq!(names(&scratch, "cargo impadt"), ["two"]);
    assert_eq!(names(&scratch, "cargo impadt --workspace"), ["demo::two", "helper::one"]);
}

#[test]
fn both_builds_stay_fresh_until_a_source_changes() {
    let scratch = package(SUM);
    // Where cargo knows this key, it would have both builds share a folder.
    scratch.write(".cargo/config.toml", "[build]\nbuild-dir = \"shared\"");
    expect(&run(&scratch, "cargo check"), 0, &["Checking demo"]);
    expect(&run(&scratch, "cargo impadt"), 0, &[]);
    expect(&run(&scratch, "cargo check -v"), 0, &["Fresh demo"]);
    let compiled_at = || {
        let kept = run(&scratch, "find target/impadt -name *.impadt").text();
        fs::metadata(scratch.path(kept.trim())).unwrap().modified().unwrap()
    };
    let first = compiled_at();
    expect(&run(&scratch, "cargo impadt --no-cache"), 0, &[]);
    assert_eq!(compiled_at(), first);
    scratch.write("src/lib.rs", QUADRATIC_SUM);
    let edited = run(&scratch, "cargo impadt");
    assert_ne!(compiled_at(), first);
    expect(&edited, 0, &["O(len(v)^2)"]);
}

#[test]
fn errors_are_in_the_words_of_cargo() {
    let scratch = package(BROKEN);
    expect(&run(&scratch, "cargo impadt --locked"), 2, &["--locked"]);
    expect(
        &run(&scratch, "cargo impadt"),
        2,
        &["--> src/lib.rs:1:29", "expected `Vec<u8>`", "could not compile `demo`"],
    );
    scratch.write("src/lib.rs", "#![feature(never_type)]");
    expect(&run(&scratch, "cargo impadt"), 2, &["error[E0554]"]);
    scratch.write("Cargo.toml", "[package");
    expect(&run(&scratch, "cargo impadt"), 2, &["Cargo.toml:1:9"]);
}

#[test]
fn a_target_with_narrow_pointers_is_refused() {
    let scratch = package(SUM);
    scratch.write(".cargo/config.toml", "[build]\ntarget = \"wasm32-unknown-unknown\"");
    expect(&run(&scratch, "cargo impadt"), 2, &["64-bit pointers, and `wasm32-unknown-unknown` is not one"]);
}
