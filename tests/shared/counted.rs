//! Holds the bounds of published crates under `calls` against counted runs.
//!
//! A crate is analysed as it is published. Then its source is made to count each call and each round of a loop, and a
//! driver runs it. Each call of a function with a bound, private ones too, is measured at its entry and counted to its
//! return. The standard library and macros count nothing, so a count may be less than the cost but never more.

#[path = "../rust/bound.rs"]
mod bound;
mod claims;
mod instrument;
#[path = "../common/published.rs"]
mod published;
mod runs;

use std::collections::BTreeSet;

use claims::Claim;
use runs::Record;

/// Each has a driver of its name in `counted/drivers`.
const CRATES: [(&str, &str); 11] = [
    ("adler2", "2.0.1"),
    ("algorithmica", "0.1.10"),
    ("base32", "0.5.1"),
    ("base64", "0.22.1"),
    ("heck", "0.5.0"),
    ("hex", "0.4.3"),
    ("humantime", "2.1.0"),
    ("shlex", "1.3.0"),
    ("sorts", "0.6.1"),
    ("strsim", "0.11.1"),
    ("version-compare", "0.2.2"),
];

const LEAST_CHECKED: usize = 110;
const LEAST_GROWING: usize = 60;
const LEAST_CLOSE: usize = 15;
/// A count is close to its bound if it is at least this, and at least a third of the bound.
const LONG_RUN: i128 = 100;

#[derive(Default)]
struct Findings {
    calls: u64,
    checked: BTreeSet<String>,
    /// Those whose bound is no constant.
    growing: BTreeSet<String>,
    close: BTreeSet<String>,
    wrong: BTreeSet<String>,
}

impl Findings {
    fn add(&mut self, name: String, claim: &Claim, record: &Record) {
        let sizes = claim.atoms.iter().map(|atom| atom.to_string()).zip(record.sizes.iter().copied()).collect();
        let allowed = bound::evaluate(&claim.upper, &sizes).unwrap_or_else(|why| panic!("`{}` {why}", claim.upper));
        let (allowed, count) = (allowed.unwrap_or(i128::MAX), record.highest_count);
        if count > allowed && self.wrong.insert(name.clone()) {
            println!("WRONG: {name} counts {count} at {sizes:?}, where `{}` allows {allowed}", claim.upper);
        }
        if !claim.atoms.is_empty() {
            self.growing.insert(name.clone());
            self.close.extend((count >= LONG_RUN && 3 * count >= allowed).then(|| name.clone()));
        }
        self.checked.insert(name);
        self.calls += record.calls;
    }
}

#[test]
fn no_counted_call_in_a_published_crate_passes_its_bound() {
    let (runner, mut findings) = (runs::Runner::new(), Findings::default());
    for (name, version) in CRATES {
        let copy = published::copy_of(name, version).unwrap_or_else(|why| panic!("{why}"));
        let claims = claims::of(copy.path());
        instrument::package(copy.path(), &claims);
        let records = runner.records(name, copy.path());
        assert!(!records.is_empty(), "the driver of {name} reaches no function with a bound");
        for record in &records {
            let claim = &claims[record.claim];
            findings.add(format!("`{}` of {name}", claim.name), claim, record);
        }
    }
    let Findings { calls, checked, growing, close, wrong } = findings;
    let [checked, growing, close] = [checked, growing, close].map(|functions| functions.len());
    println!("{calls} calls of {checked} functions; {growing} bounds grow, and {close} of those are closely reached");
    assert!(wrong.is_empty(), "wrong bounds: {wrong:?}");
    assert!(checked >= LEAST_CHECKED && growing >= LEAST_GROWING, "too few functions are checked");
    assert!(close >= LEAST_CLOSE, "the counts are too low to show a wrong bound");
}
