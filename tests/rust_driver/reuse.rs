//! Edits that leave a caller's MIR as it was, and change what it means.

use std::fs;

use crate::common::Scratch;
use crate::report::{LINEAR, QUADRATIC, Report};
use crate::support::{QUADRATIC_SUM, SUM, add_library, package, run};

/// `total` must go from linear to quadratic when the library's text does.
#[track_caller]
fn expect_growth(scratch: &Scratch, (file, total): (&str, &str), [before, after]: [&str; 2]) {
    Report::of(scratch.write(file, before), "impadt analyze").has(&[(total, LINEAR)]);
    Report::of(scratch.write(file, after), "impadt analyze").has(&[(total, QUADRATIC)]);
}

fn expect_growth_in_another_member(texts: [&str; 2]) {
    let scratch = Scratch::new(&[("Cargo.toml", "[workspace]\nmembers = ['app', 'base']\nresolver = '2'")]);
    add_library(&scratch, "base", "", "");
    add_library(&scratch, "app", "[dependencies]\nbase.path = '../base'", "pub fn total(v: &[u32]) { base::sum(v); }");
    expect_growth(&scratch, ("base/src/lib.rs", "app::total"), texts);
}

#[test]
fn a_new_function_hides_one_of_a_glob() {
    let before = format!("mod inner {{ {SUM} }}\npub use inner::*;\n");
    expect_growth_in_another_member([&before, &format!("{before}{QUADRATIC_SUM}")]);
}

#[test]
fn another_function_becomes_the_public_one() {
    let [fast, slow] = [SUM, QUADRATIC_SUM].map(|text| text.replace("pub ", "\n"));
    let text = |first: &str, second: &str| {
        format!("pub use fast::*; pub use slow::*;\nmod fast {{ {first}{fast} }}\nmod slow {{ {second}{slow} }}")
    };
    expect_growth_in_another_member([&text("pub", ""), &text("", "pub")]);
}

#[test]
fn methods_move_to_other_impls() {
    let text = |[a, b, c]: [&str; 3]| {
        format!(
            "macro_rules! fast {{ () => {{ {SUM} }} }}
            macro_rules! slow {{ () => {{ {QUADRATIC_SUM} }} }}
            pub struct A; pub struct B; pub struct C;
            pub fn total(v: &[u32]) {{ B::sum(v); }}
            impl A {{ {a} }} impl B {{ {b} }} impl C {{ {c} }}"
        )
    };
    let texts = [text(["", "fast!();", "slow!();"]), text(["fast!();", "slow!();", ""])];
    expect_growth(&package(""), ("src/lib.rs", "total"), texts.each_ref().map(String::as_str));
}

#[test]
fn a_damaged_store_of_translations_changes_no_answer() {
    let scratch = package(SUM);
    let functions = || run(&scratch, "impadt analyze --format json").json()["functions"].clone();
    let (fresh, path) = (functions(), scratch.path("target/impadt/translation"));
    let whole = fs::read(&path).unwrap();
    let mut flipped = whole.clone();
    flipped[whole.len() / 2] ^= 1;
    for damaged in [&flipped[..], &whole[..whole.len() / 2], b""] {
        fs::write(&path, damaged).unwrap();
        assert_eq!(functions(), fresh);
    }
}
