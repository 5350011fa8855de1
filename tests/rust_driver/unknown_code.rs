//! Code that a function runs but does not name, and code that is not followed. `tests/rust/programs` holds such
//! bounds against runs; here are the reasons and assumptions.

use crate::common::Scratch;
use crate::report::{LINEAR, QUADRATIC, Report};
use crate::support::{SUM, add_library, manifest};

const PASSED_IN: &str = "passed in";

/// A trait with a cheap and a dear impl, a call on it, and its drop.
fn shapes(visibility: &str) -> String {
    format!(
        "{SUM}{visibility} trait Shape {{ fn area(&self, v: &[u32]) -> u32; }}
        struct Dot;
        struct Grid;
        impl Shape for Dot {{ fn area(&self, _: &[u32]) -> u32 {{ 0 }} }}
        impl Shape for Grid {{ fn area(&self, v: &[u32]) -> u32 {{ sum(v) }} }}
        fn measure(shape: &dyn Shape, v: &[u32]) -> u32 {{ shape.area(v) }}
        fn discard(_shape: Box<dyn Shape>) {{}}\n"
    )
}

#[track_caller]
fn expect_bounds(report: &Report) {
    report.has(&[("measure", LINEAR), ("discard", "O(1)")]);
}

#[track_caller]
fn expect_no_bounds(report: &Report) {
    report.lacks("measure", "dyn Shape");
    report.lacks("discard", "dyn Shape");
}

#[test]
fn a_dyn_is_bounded_only_if_no_other_crate_can_add_an_impl() {
    expect_bounds(&Report::of_library(&shapes("")));
    expect_bounds(&Report::of_library(&shapes("pub(crate)")));
    expect_no_bounds(&Report::of_library(&shapes("pub")));
    let binary = format!("{}fn main() {{}}", shapes("pub"));
    let scratch = Scratch::new(&[("Cargo.toml", &manifest("demo", "")), ("src/main.rs", &binary)]);
    expect_bounds(&Report::of(&scratch, "impadt analyze"));
}

#[test]
fn a_generic_impl_leaves_a_dyn_without_a_bound() {
    let generic = "impl<T: Shape> Shape for Option<T> {
        fn area(&self, v: &[u32]) -> u32 { self.as_ref().map_or(0, |shape| shape.area(v)) } }";
    expect_no_bounds(&Report::of_library(&(shapes("") + generic)));
}

#[test]
fn a_binary_does_not_take_its_own_impls_for_all_those_of_a_library() {
    const MAIN: &str = "struct Own;
        impl shapes::Shape for Own { fn area(&self, _: &[u32]) -> u32 { 0 } }
        fn measure(shape: &dyn shapes::Shape, v: &[u32]) -> u32 { shape.area(v) }
        fn main() {}";
    let scratch = Scratch::new(&[("app/src/main.rs", MAIN)]);
    scratch.write("app/Cargo.toml", manifest("app", "[dependencies]\nshapes.path = \"../shapes\""));
    add_library(&scratch, "shapes", "", &shapes("pub"));
    Report::of(&scratch, "impadt analyze app").has_or_lacks(&[("measure", LINEAR)]);
}

#[test]
fn code_that_is_passed_in_costs_one_call_and_says_so() {
    let report = Report::of_library(
        "pub struct Hooks { pointer: fn(), boxed: Box<dyn Fn()> }
        fn nothing() {}
        pub fn named(v: &[u32]) { for _ in v { nothing() } }
        pub fn pointer(v: &[u32], action: fn()) { for _ in v { action() } }
        pub fn shared(v: &[u32], action: &dyn Fn()) { for _ in v { action() } }
        pub fn mutable(v: &[u32], action: &mut dyn FnMut()) { for _ in v { action() } }
        pub fn pointer_field(v: &[u32], hooks: &Hooks) { for _ in v { (hooks.pointer)() } }
        pub fn boxed_field(v: &[u32], hooks: &Hooks) { for _ in v { (hooks.boxed)() } }
        pub fn handed_on(v: &[u32], action: fn()) { pointer(v, action) }
        pub fn known(v: &[u32]) { shared(v, &|| named(v)) }",
    );
    for name in ["pointer", "shared", "mutable", "pointer_field", "boxed_field"] {
        assert_eq!(report.cost(name)["upper"], report.cost("named")["upper"], "{name}");
        assert!(report.assumes(name, PASSED_IN), "`{name}`: {}", report.cost(name));
    }
    report.has(&[("handed_on", LINEAR), ("known", QUADRATIC)]);
    assert!(report.assumes("handed_on", PASSED_IN) && !report.assumes("known", PASSED_IN));
}

#[test]
fn what_is_not_followed_costs_only_the_functions_that_reach_it() {
    const SOURCE: &str = "
        pub async fn fetch(v: &[u32]) -> u32 { std::future::ready(()).await; sum(v) }
        pub fn polls(v: &[u32]) {
            let mut context = std::task::Context::from_waker(std::task::Waker::noop());
            let _ = std::future::Future::poll(std::pin::pin!(fetch(v)), &mut context);
        }
        pub fn spawns(v: Vec<u32>) -> u32 { std::thread::spawn(move || sum(&v)).join().unwrap() }
        pub fn writes(v: &mut [u32]) { unsafe { *v.as_mut_ptr() = 0 } }
        pub fn reaches_a_thread(v: &[u32]) -> u32 { spawns(v.to_vec()) }
        pub fn reaches_a_write(v: &mut [u32]) { writes(v) }
        /// impadt: trusted cost <= len(v)
        pub fn vouched(v: &mut [u32]) { writes(v) }
        pub fn reaches_a_contract(v: &mut [u32]) { vouched(v) }
        pub fn reads(v: &[u32]) -> u32 { unsafe { *v.as_ptr() } }
        pub fn reaches_neither(v: &[u32]) -> u32 { sum(v) + reads(v) }";
    let report = Report::of_library(&format!("{SUM}{SOURCE}"));
    for (name, part) in [
        ("fetch", "async"),
        ("polls", ""),
        ("spawns", "thread"),
        ("writes", "raw"),
        ("reaches_a_thread", "`spawns`"),
        ("reaches_a_write", "`writes`"),
    ] {
        report.lacks(name, part);
    }
    report.has(&[("reads", "O(1)"), ("reaches_neither", LINEAR), ("reaches_a_contract", LINEAR)]);
    assert!(report.assumes("reaches_a_contract", "vouched"));
}

#[test]
fn an_impl_within_a_type_is_not_overlooked() {
    let source = "trait Run { fn run(&self, v: &[u8]); }
        impl Run for u8 { fn run(&self, _: &[u8]) {} }
        struct Odd([u8; { impl Run for u16 { fn run(&self, v: &[u8]) { for _ in v {} } } 1 }]);
        fn first(all: &[&dyn Run], v: &[u8]) { all[0].run(v) }";
    Report::of_library(source).lacks("first", "whose impls are not all known");
}

#[test]
fn a_callback_may_call_any_closure_that_it_is_given() {
    let report = Report::of_library(
        "pub struct Hook(fn(&[u8]));
        fn scan(v: &[u8]) { for _ in v {} }
        pub fn lent(callback: fn(&mut dyn FnMut()), v: &[u8]) { callback(&mut || scan(v)) }
        pub fn optional(callback: fn(Option<&dyn Fn()>), v: &[u8]) { callback(Some(&|| scan(v))) }
        pub fn wrapped(callback: fn(Hook)) { callback(Hook(scan)) }",
    );
    ["lent", "optional", "wrapped"].into_iter().for_each(|name| report.lacks(name, "it passes a closure"));
}
