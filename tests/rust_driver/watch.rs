//! What `watch` reports of a package after each kind of edit, and how much it solves for that.

use crate::report::{QUADRATIC, Report, each, text};
use crate::support::{BROKEN, QUADRATIC_SUM, SUM, manifest, package};
use crate::watcher::Watcher;

const LIBRARY: &str = "src/lib.rs";
const TWICE: &str = "pub fn twice(v: &[u32]) -> u32 { sum(v) + sum(v) }\n";
const OUTER: &str = "pub fn outer(v: &[u32]) { for _ in v { twice(v); } }\n";
const APART: &str = "pub fn apart(v: &[u32]) -> usize { v.iter().filter(|x| **x > 1).count() }
pub struct Stack(Vec<u32>);
impl Stack { pub fn bottom(&mut self) -> u32 { self.0.remove(0) } }\n";

fn removed(revision: &Report) -> Vec<&str> {
    each(&revision.0["removed"]).map(text).collect()
}

#[test]
fn saves_modules_and_the_manifest_are_followed() {
    const EXTRA: &str = "#[cfg(feature = \"extra\")] pub fn extra(v: &[u32]) -> u32 { twice(v) }\n";
    let scratch = package(&[SUM, TWICE, EXTRA].concat());
    let mut watcher = Watcher::start(&scratch, ".");
    assert_eq!(watcher.next_revision().names(), ["sum", "twice"]);

    let saved = watcher.revision_after(LIBRARY, &[QUADRATIC_SUM, TWICE, EXTRA].concat());
    saved.has(&[("sum", QUADRATIC), ("twice", QUADRATIC)]);

    watcher.save(LIBRARY, &[QUADRATIC_SUM, TWICE, EXTRA, "pub mod more;"].concat());
    watcher.complains_of("file not found for module `more`");
    assert_eq!(watcher.revision_after("src/more.rs", SUM).names(), ["more::sum"]);
    watcher.revision_after("src/more.rs", QUADRATIC_SUM).has(&[("more::sum", QUADRATIC)]);

    let features = |default: &str| manifest("demo", &format!("[features]\ndefault = [{default}]\nextra = []"));
    assert_eq!(watcher.revision_after("Cargo.toml", &features("\"extra\"")).names(), ["extra"]);
    assert_eq!(removed(&watcher.revision_after("Cargo.toml", &features(""))), ["extra"]);
}

#[test]
fn the_last_bounds_stay_while_the_package_does_not_compile() {
    let scratch = package(&[SUM, TWICE].concat());
    let mut watcher = Watcher::start(&scratch, ".");
    watcher.next_revision();
    watcher.save(LIBRARY, BROKEN);
    watcher.complains_of("error[E0308]: mismatched types");
    watcher.save("Cargo.toml", "[package");
    watcher.complains_of("Cargo.toml:1:9");
    watcher.save("Cargo.toml", &manifest("demo", ""));
    watcher.complains_of("error[E0308]: mismatched types");

    // Had anything been withdrawn meanwhile, it would now be repeated.
    let mended = watcher.revision_after(LIBRARY, &[SUM, TWICE, OUTER].concat());
    assert_eq!((mended.names(), removed(&mended)), (vec!["outer"], vec![]), "{}", mended.0);
    assert_eq!(mended.0["stats"]["solved"], 1);
}

#[test]
fn only_what_has_changed_its_meaning_is_solved_again() {
    let scratch = package(&[SUM, TWICE, OUTER, APART].concat());
    let mut watcher = Watcher::start(&scratch, ".");
    assert_eq!(watcher.next_revision().0["stats"]["solved"], 5);
    let spread = SUM.replace("{ ", "{\n    // Adds.\n    ");
    for (edit, parts, solved) in [
        ("a comment", ["//! Sums.\n\n", SUM, TWICE, OUTER, APART], 0),
        ("another layout", ["", &spread, TWICE, OUTER, APART], 0),
        ("moved functions", ["", APART, OUTER, SUM, TWICE], 0),
        ("a function that none calls", ["", APART, &OUTER.replace("twice", "sum"), SUM, TWICE], 1),
        ("a leaf with two callers", ["", APART, &OUTER.replace("twice", "sum"), QUADRATIC_SUM, TWICE], 3),
    ] {
        let revision = watcher.revision_after(LIBRARY, &parts.concat());
        assert_eq!(revision.0["stats"]["solved"], solved, "after {edit}: {}", revision.0);
    }
}
