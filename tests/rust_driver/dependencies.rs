//! Calls into crates outside the workspace, which are read when they are needed.

use std::collections::BTreeMap;
use std::time::SystemTime;

use crate::common::{Output, Scratch};
use crate::report::{LINEAR, QUADRATIC, Report, located};
use crate::support::{QUADRATIC_SUM, SUM, add_library, manifest, run};

const ANALYSE: &str = "impadt analyze app";
const TOTAL: &str = "pub fn total(v: &[u32]) -> u32 { tools::sum(v) }\n";

/// The package `app`, which is a workspace of its own, and beside it `tools`.
fn app_and_tools(app: &str, tools: &str) -> Scratch {
    let scratch = Scratch::empty();
    add_library(&scratch, "app", "[dependencies]\ntools.path = \"../tools\"", app);
    add_library(&scratch, "tools", "", tools);
    scratch
}

#[test]
fn each_kind_of_call_gets_its_real_cost() {
    const TOOLS: &str = "
        pub struct Queue { pub items: Vec<u32> }
        impl Queue {
            pub fn take(&mut self) -> u32 { self.items.remove(0) }
            pub fn count(&self) -> usize { self.items.len() }
        }
        pub fn each<T>(items: &[T], mut action: impl FnMut(&T)) { for item in items { action(item) } }
        pub trait Score {
            fn score(&self, v: &[u32]) -> u32;
            fn score_each(&self, v: &[u32]) { for _ in v { self.score(v); } }
        }
        pub fn rate<S: Score>(scorer: &S, v: &[u32]) -> u32 { scorer.score(v) }
        pub fn doubled(v: &[u32]) -> Vec<u32> { let mut out = v.to_vec(); out.extend_from_slice(v); out }
        pub struct Guard<'a>(pub &'a [u32]);
        impl Drop for Guard<'_> { fn drop(&mut self) { sum(self.0); } }
        pub const ROUNDS: usize = 3;
        #[macro_export] macro_rules! summed { ($v:expr) => { $crate::sum($v) } }";
    const APP: &str = "
        use tools::{Queue, Score};
        pub fn method(queue: &mut Queue) -> u32 { queue.take() }
        pub fn cheap_method(queue: &Queue) -> usize { queue.count() }
        pub fn cheap_closure(v: &[u32]) { tools::each(v, |_| {}) }
        pub fn dear_closure(v: &[u32]) { tools::each(v, |_| { total(v); }) }
        pub struct Flat;
        pub struct Full;
        impl Score for Flat { fn score(&self, _: &[u32]) -> u32 { 0 } }
        impl Score for Full { fn score(&self, v: &[u32]) -> u32 { total(v) } }
        pub fn cheap_impl(v: &[u32]) -> u32 { tools::rate(&Flat, v) }
        pub fn dear_impl(v: &[u32]) -> u32 { tools::rate(&Full, v) }
        pub fn default_method(v: &[u32]) { Full.score_each(v) }
        pub fn size_of_a_result(v: &[u32]) { for _ in tools::doubled(v) { total(v); } }
        pub fn dropped(v: &[u32]) { let _guard = tools::Guard(v); }
        pub fn constant(v: &[u32]) { for _ in 0..tools::ROUNDS { total(v); } }
        pub fn by_macro(v: &[u32]) -> u32 { tools::summed!(v) }";
    let report = Report::of(&app_and_tools(&format!("{TOTAL}{APP}"), &format!("{SUM}{TOOLS}")), ANALYSE);
    report.has(&[
        ("total", LINEAR),
        ("method", "O(len(queue.items))"),
        ("cheap_method", "O(1)"),
        ("cheap_closure", LINEAR),
        ("dear_closure", QUADRATIC),
        ("cheap_impl", "O(1)"),
        ("dear_impl", LINEAR),
        ("default_method", QUADRATIC),
        ("size_of_a_result", QUADRATIC),
        ("dropped", LINEAR),
        ("constant", LINEAR),
        ("by_macro", LINEAR),
    ]);
    assert_eq!(report.names().len(), 14, "only these and the two impls are listed: {:?}", report.names());
    for (function, callee) in [("total", "`tools::sum`"), ("method", "`tools::Queue::take`")] {
        let because = located(&report.cost(function)["because"]);
        assert!(because[0].starts_with("app/src/lib.rs:") && because[0].contains(callee), "{because:#?}");
    }
}

#[test]
fn a_crate_is_found_behind_a_re_export_or_another_name() {
    let scratch = Scratch::empty();
    let needs =
        "[dependencies]\nfacade.path = \"../facade\"\nalias = { package = \"real-name\", path = \"../real-name\" }";
    let app = "pub fn exported(v: &[u32]) -> u32 { facade::total(v) }
        pub fn wrapped(v: &[u32]) { facade::for_each(v) }
        pub fn renamed(v: &[u32]) -> u32 { alias::sum(v) }";
    let facade = "pub use deep::sum as total;\npub fn for_each(v: &[u32]) { for _ in v { deep::sum(v); } }";
    add_library(&scratch, "app", needs, app);
    add_library(&scratch, "facade", "[dependencies]\ndeep.path = \"../deep\"", facade);
    add_library(&scratch, "deep", "", &format!("mod hidden {{ {SUM} }}\npub use hidden::*;"));
    add_library(&scratch, "real-name", "", QUADRATIC_SUM);
    let report = Report::of(&scratch, ANALYSE);
    report.has(&[("exported", LINEAR), ("wrapped", QUADRATIC), ("renamed", QUADRATIC)]);
    assert_eq!(report.names(), ["exported", "renamed", "wrapped"]);
}

#[test]
fn a_renamed_re_export_is_not_taken_for_its_namesake() {
    let tools = format!("mod inner {{ {QUADRATIC_SUM} }}\npub use inner::sum as slow_sum;\n{SUM}");
    let app = format!("{TOTAL}pub fn slow(v: &[u32]) -> u32 {{ tools::slow_sum(v) }}");
    let report = Report::of(&app_and_tools(&app, &tools), ANALYSE);
    report.has_or_lacks(&[("total", LINEAR), ("slow", QUADRATIC)]);
}

#[test]
fn a_dependency_is_read_as_its_build_script_and_features_made_it() {
    const BUILD: &str = r#"fn main() {
        let out = std::env::var("OUT_DIR").unwrap();
        std::fs::copy("template.rs", format!("{out}/made.rs")).unwrap();
        println!("cargo:rustc-env=MADE_FILE=made.rs");
    }"#;
    const TOOLS: &str = r#"
        include!(concat!(env!("OUT_DIR"), "/", env!("MADE_FILE")));
        pub const VERSION: &str = env!("CARGO_PKG_VERSION");
        pub fn check(v: &[u32]) { #[cfg(feature = "careful")] for _ in v { sum(v); } }"#;
    let scratch = app_and_tools(&format!("{TOTAL}pub fn checked(v: &[u32]) {{ tools::check(v) }}"), TOOLS);
    scratch.write("tools/Cargo.toml", manifest("tools", "[features]\ncareful = []"));
    scratch.write("tools/build.rs", BUILD).write("tools/template.rs", SUM);
    for (flags, checked) in [("", "O(1)"), (" --features tools/careful", QUADRATIC), ("", "O(1)")] {
        Report::of(&scratch, &format!("{ANALYSE}{flags}")).has(&[("total", LINEAR), ("checked", checked)]);
    }
}

#[test]
fn a_dependency_from_git_is_read() {
    let scratch = Scratch::empty();
    add_library(&scratch, "tools", "", &format!("#![deny(warnings)]\nfn unused() {{}}\n{QUADRATIC_SUM}"));
    Output::of(&mut scratch.shell("cd tools; git init -q; git add -A; git commit -qm first")).text();
    let needs = format!("[dependencies]\ntools.git = 'file://{}'", scratch.path("tools").display());
    add_library(&scratch, "app", &needs, TOTAL);
    let report = Report::of(&scratch, ANALYSE);
    report.has(&[("total", QUADRATIC)]);
    assert_eq!(report.names(), ["total"]);
}

/// The crates whose MIR has been printed, and when.
fn printed(scratch: &Scratch) -> BTreeMap<String, SystemTime> {
    let entry = |path: &str| {
        let name = path.rsplit_once("/lib").unwrap().1.split('-').next().unwrap();
        (name.to_owned(), scratch.path(path).metadata().unwrap().modified().unwrap())
    };
    run(scratch, "find app/target/impadt -name *.impadt").text().lines().map(entry).collect()
}

#[test]
fn a_dependency_is_printed_once_it_is_called_and_again_once_it_is_edited() {
    let scratch = app_and_tools(TOTAL, SUM);
    add_library(&scratch, "spare", "", SUM);
    add_library(&scratch, "app", "[dependencies]\ntools.path = \"../tools\"\nspare.path = \"../spare\"", TOTAL);
    Report::of(&scratch, ANALYSE).has(&[("total", LINEAR)]);
    let first = printed(&scratch);
    assert_eq!(Vec::from_iter(first.keys()), ["app", "tools"]);
    Report::of(&scratch, &format!("{ANALYSE} --no-cache")).has(&[("total", LINEAR)]);
    assert_eq!(printed(&scratch), first);

    scratch.write("app/src/lib.rs", format!("{TOTAL}pub fn other(v: &[u32]) -> u32 {{ spare::sum(v) }}"));
    Report::of(&scratch, ANALYSE).has(&[("other", LINEAR)]);
    let second = printed(&scratch);
    assert_eq!(second["tools"], first["tools"]);

    scratch.write("tools/src/lib.rs", QUADRATIC_SUM);
    Report::of(&scratch, ANALYSE).has(&[("total", QUADRATIC), ("other", LINEAR)]);
    assert_eq!(printed(&scratch)["spare"], second["spare"]);
}

#[test]
fn two_versions_of_a_crate_never_mix() {
    const NEEDS: &str = "[dependencies]\nmiddle.path = \"../middle\"\ntools.path = \"../tools\"";
    const BOTH: &str = "newer = { package = \"tools\", path = \"../newer\" }";
    const THROUGH: &str = "pub fn wrapped(v: &[u32]) -> u32 { middle::wrap(v) }
        pub fn exported(v: &[u32]) -> u32 { middle::sum(v) }
        pub fn method(v: &[u32]) -> u32 { middle::Adder.add(v) }
        pub fn own_method(v: &[u32]) -> u32 { tools::Adder.add(v) }\n";
    const ADDER: &str = "pub struct Adder;\nimpl Adder { pub fn add(&self, v: &[u32]) -> u32 { sum(v) } }";
    let scratch = app_and_tools("", &format!("{SUM}{ADDER}"));
    scratch.write("newer/Cargo.toml", manifest("tools", "").replace("0.1.0", "2.0.0"));
    scratch.write("newer/src/lib.rs", format!("{QUADRATIC_SUM}{ADDER}"));
    let middle = "pub use tools::{Adder, sum};\npub fn wrap(v: &[u32]) -> u32 { tools::sum(v) }";
    add_library(&scratch, "middle", "[dependencies]\ntools.path = \"../newer\"", middle);
    for (needs, callee) in [("", "middle"), (BOTH, "newer")] {
        let app = format!("{TOTAL}{THROUGH}pub fn renamed(v: &[u32]) -> u32 {{ {callee}::sum(v) }}");
        add_library(&scratch, "app", &format!("{NEEDS}\n{needs}"), &app);
        let report = Report::of(&scratch, ANALYSE);
        report.has(&[("wrapped", QUADRATIC)]);
        report.has_or_lacks(&[("total", LINEAR), ("own_method", LINEAR)]);
        report.has_or_lacks(&[("exported", QUADRATIC), ("method", QUADRATIC), ("renamed", QUADRATIC)]);
    }
}

#[test]
fn a_trusted_contract_wins_over_the_body() {
    const TOOLS: &str = "pub fn clear(v: &mut [u8]) { for at in 0..v.len() { unsafe { *v.as_mut_ptr().add(at) = 0 } } }
        pub fn reset(v: &mut [u8]) { clear(v) }";
    const APP: &str = "pub fn wipe(v: &mut [u8]) { tools::clear(v) }\npub fn renew(v: &mut [u8]) { tools::reset(v) }";
    let scratch = app_and_tools(&format!("{TOTAL}{APP}"), &format!("{QUADRATIC_SUM}{TOOLS}"));
    let report = Report::of(&scratch, ANALYSE);
    report.has(&[("total", QUADRATIC)]);
    report.lacks("wipe", "tools::clear");
    report.lacks("renew", "tools::");

    let contracts = "[trusted]\n\"tools::sum\" = \"cost <= 1\"\n\"tools::clear(bytes)\" = \"cost <= len(bytes)\"";
    let report = Report::of(scratch.write("app/impadt.toml", contracts), ANALYSE);
    report.has(&[("total", "O(1)"), ("wipe", LINEAR), ("renew", LINEAR)]);
    for (function, trusted) in [("total", "tools::sum"), ("wipe", "tools::clear"), ("renew", "tools::clear")] {
        assert!(report.assumes(function, trusted), "{}", report.cost(function));
    }
}

#[test]
fn an_impl_is_found_whose_heading_leads_through_another_crate() {
    let app = "pub fn dropped(v: &[u32]) { tools::Guard(v); }
        pub fn aliased(v: &[u32]) { tools::Aliased(v); }
        pub fn rivalled(v: &[u32]) { base::Scan::scan(&tools::Guard(&[]), v) }";
    let tools = "pub struct Guard<'a>(pub &'a [u32]);
        impl facade::Ending for Guard<'_> { fn drop(&mut self) { for _ in self.0 {} } }
        impl facade::Scan for Guard<'_> { fn scan(&self, v: &[u32]) { for _ in v {} } }
        pub struct Aliased<'a>(pub &'a [u32]);
        impl Drop for facade::Same<Aliased<'_>> { fn drop(&mut self) { for _ in self.0 {} } }";
    let base = "pub trait Cheap {}
        pub trait Scan { fn scan(&self, v: &[u32]); }
        impl<T: Cheap> Scan for T { fn scan(&self, _: &[u32]) {} }";
    let facade = "pub use base::Scan;\npub use std::ops::Drop as Ending;\npub type Same<T> = T;";
    let scratch = Scratch::empty();
    add_library(&scratch, "app", "[dependencies]\ntools.path = '../tools'\nbase.path = '../base'", app);
    add_library(&scratch, "tools", "[dependencies]\nfacade.path = '../facade'", tools);
    add_library(&scratch, "facade", "[dependencies]\nbase.path = '../base'", facade);
    add_library(&scratch, "base", "", base);
    Report::of(&scratch, ANALYSE).has(&[("dropped", LINEAR), ("aliased", LINEAR), ("rivalled", LINEAR)]);
}
