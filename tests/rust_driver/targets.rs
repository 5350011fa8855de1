//! Bounds across the targets, editions and generated code of a workspace.

use crate::common::Scratch;
use crate::report::{LINEAR, QUADRATIC, Report};
use crate::support::{QUADRATIC_SUM, SUM, add_library, manifest, package};

#[test]
fn binaries_call_the_library_and_keep_their_own_functions_apart() {
    const MAIN: &str = "fn main() { work(&[]); }\n";
    let scratch = package(SUM);
    let extra = "[features]\nextra = []\n[[bin]]\nname = \"extra\"\nrequired-features = [\"extra\"]";
    scratch.write("Cargo.toml", manifest("demo", extra));
    scratch.write("src/bin/once.rs", format!("{MAIN}fn work(v: &[u32]) {{ demo::sum(v); }}"));
    scratch.write("src/bin/each-one.rs", format!("{MAIN}fn work(v: &[u32]) {{ for _ in v {{ demo::sum(v); }} }}"));
    for unlisted in ["src/bin/extra.rs", "examples/sample.rs", "tests/trial.rs", "benches/timing.rs"] {
        scratch.write(unlisted, "fn main() {}");
    }
    let report = Report::of(&scratch, "impadt analyze");
    assert_eq!(report.names(), ["demo::sum", "each_one::main", "each_one::work", "once::main", "once::work"]);
    report.has(&[("once::work", LINEAR), ("each_one::work", QUADRATIC)]);
    Report::of(&scratch, "impadt analyze --features extra").has(&[("extra::main", "O(1)")]);
}

#[test]
fn a_binary_may_have_the_name_of_its_library() {
    let scratch = package(SUM);
    scratch.write("src/main.rs", "fn sum(v: &[u32]) { for _ in v { demo::sum(v); } }\nfn main() { sum(&[]) }");
    let report = Report::of(&scratch, "impadt analyze");
    let sums = report.names().into_iter().filter(|name| name.contains("sum"));
    let mut growths = Vec::from_iter(sums.map(|name| report.growth(name)));
    growths.sort();
    assert_eq!(growths, [LINEAR, QUADRATIC], "{:?}", report.names());
}

#[test]
fn each_crate_is_read_in_its_own_edition() {
    const OLDEST: &str = "mod inner { pub fn async(v: &[u32]) -> u32 { ::sum(v) } }
        mod other { use inner::async; pub fn try(v: &[u32]) -> u32 { async(v) } }
        pub trait Step { fn step(&self, &[u32]) -> u32; }
        impl Step for u8 { fn step(&self, v: &[u32]) -> u32 { other::try(v) } }
        pub fn run(v: &[u32]) -> u32 { let step: &Step = &0u8; match step.step(v) { 0...9 => 0, dyn => dyn } }";
    let editions = [
        ("2015", format!("{SUM}{OLDEST}")),
        ("2018", "pub fn run(v: &[u32]) -> u32 { [1].into_iter().map(|x| *x + e2015::run(v)).sum() }".to_owned()),
        ("2021", "pub fn gen(v: &[u32]) -> u32 { [1].into_iter().map(|x| x + e2018::run(v)).sum() }".to_owned()),
        ("2024", "pub fn run(v: &[u32]) { for _ in v { e2021::r#gen(v); } }".to_owned()),
    ];
    let (scratch, mut needs) = (Scratch::empty(), String::new());
    for (edition, source) in editions {
        let name = format!("e{edition}");
        let text = manifest(&name, &needs).replace("edition = \"2021\"", &format!("edition = \"{edition}\""));
        scratch.write(&format!("{name}/Cargo.toml"), text).write(&format!("{name}/src/lib.rs"), source);
        needs = format!("[dependencies]\n{name}.path = \"../{name}\"");
    }
    Report::of(&scratch, "impadt analyze e2024").has(&[("run", QUADRATIC)]);
    scratch.write("Cargo.toml", "[workspace]\nmembers = [\"e2*\"]\nresolver = \"2\"");
    Report::of(&scratch, "impadt analyze").has(&[
        ("e2015::run", LINEAR),
        ("e2018::run", LINEAR),
        ("e2021::gen", LINEAR),
        ("e2024::run", QUADRATIC),
    ]);
}

#[test]
fn generated_code_costs_what_it_does() {
    const BUILD: &str = r#"fn main() {
        std::fs::copy("template.rs", std::env::var("OUT_DIR").unwrap() + "/made.rs").unwrap();
        println!("cargo:rerun-if-changed=template.rs");
    }"#;
    const MACROS: &str = r#"
        use proc_macro::TokenStream;
        #[proc_macro_derive(Walk)]
        pub fn walk(_: TokenStream) -> TokenStream {
            "impl Walk for Table { fn walk(&self) { for _ in &self.rows {} } }".parse().unwrap()
        }
        #[proc_macro_attribute]
        pub fn for_each(_: TokenStream, item: TokenStream) -> TokenStream {
            let mut tokens: Vec<_> = item.into_iter().collect();
            let body = tokens.pop().unwrap();
            tokens.extend(format!("{{ for _ in v {body} }}").parse::<TokenStream>().unwrap());
            tokens.into_iter().collect()
        }"#;
    const LIBRARY: &str = r#"
        include!(concat!(env!("OUT_DIR"), "/made.rs"));
        pub fn included(v: &[u32]) -> u32 { sum(v) }
        pub trait Walk { fn walk(&self); }
        #[derive(macros::Walk)]
        pub struct Table { rows: Vec<u32> }
        pub fn derived(table: &Table) { table.walk() }
        #[macros::for_each]
        pub fn rewritten(v: &[u32]) { for _ in v {} }"#;
    let scratch = package(LIBRARY);
    scratch.write("Cargo.toml", manifest("demo", "[dependencies]\nmacros.path = \"macros\""));
    add_library(&scratch, "macros", "[lib]\nproc-macro = true", MACROS);
    scratch.write("build.rs", BUILD).write("template.rs", SUM);
    let report = Report::of(&scratch, "impadt analyze");
    report.has(&[("included", LINEAR), ("derived", "O(len(table.rows))"), ("rewritten", QUADRATIC)]);
    Report::of(scratch.write("template.rs", QUADRATIC_SUM), "impadt analyze").has(&[("included", QUADRATIC)]);
}

#[test]
fn a_feature_that_one_member_asks_of_another_counts() {
    let scratch = Scratch::new(&[("Cargo.toml", "[workspace]\nmembers = [\"app\", \"base\"]\nresolver = \"2\"")]);
    let base = format!("#[cfg(feature = \"careful\")] {QUADRATIC_SUM}#[cfg(not(feature = \"careful\"))] {SUM}");
    add_library(&scratch, "base", "[features]\ncareful = []", &base);
    let needs = "[dependencies]\nbase = { path = \"../base\", features = [\"careful\"] }";
    add_library(&scratch, "app", needs, "pub fn total(v: &[u32]) -> u32 { base::sum(v) }");
    Report::of(&scratch, "impadt analyze -p base").has(&[("sum", LINEAR)]);
    Report::of(&scratch, "impadt analyze --workspace").has(&[("base::sum", QUADRATIC), ("app::total", QUADRATIC)]);
    Report::of(&scratch, "impadt analyze -p app").has(&[("total", QUADRATIC)]);
}
