//! Tests the oracle itself, on claims that are known to be exact or false.

use crate::analysis::{Cost, Costs};
use crate::oracle::failures;
use crate::runner::Runner;

const TYPES: &str = "
fn tick(_: usize) {}
pub struct Guard;
impl Drop for Guard { fn drop(&mut self) { tick(1) } }
pub struct Shelf<T> { pub rows: Vec<Vec<T>>, range: (u8, Option<usize>) }
pub enum Tree { Leaf, Fork { left: Box<Tree>, right: Box<Tree> } }
fn size(tree: &Tree) -> usize { if let Tree::Fork { left, right } = tree { 2 + size(left) + size(right) } else { 0 } }
fn depth(tree: &Tree) -> usize {
    if let Tree::Fork { left, right } = tree { 1 + depth(left).max(depth(right)) } else { 0 }
}
";

/// Parameters, a body, and the least bound of its ticks.
const EXACT: &[(&str, &str, &str)] = &[
    ("text: &str", "tick(text.len())", "len(text)"),
    ("n: i8", "tick(n.unsigned_abs().into())", "abs(n)"),
    ("n: u8", "if n == 255 { tick(1) }", "1"),
    ("shelf: &Shelf<u8>", "tick(shelf.range.0.into())", "shelf.range.0"),
    ("shelf: &mut Shelf<u8>", "tick(shelf.range.1.unwrap_or(0))", "maxval(shelf.range.1)"),
    ("shelf: Box<Shelf<u8>>", "tick(shelf.rows.len())", "sumlen(shelf)"),
    ("shelf: Shelf<String>", "tick(shelf.rows.concat().len())", "sumlen(shelf.rows)"),
    ("words: &[&str]", "tick(words.iter().map(|word| word.len()).max().unwrap_or(0))", "maxlen(words)"),
    ("words: Vec<Box<String>>", "words.iter().for_each(|word| tick(2 + word.len()))", "nodes(words)"),
    ("tree: &Tree", "tick(size(tree))", "size(tree)"),
    ("tree: &Tree", "tick(depth(tree))", "depth(tree)"),
    ("owned: Vec<Guard>, lent: &mut Vec<Guard>", "Guard", "len(owned)"),
    ("guards: Vec<Guard>", "tick(1); panic!()", "1"),
    ("n: u8", "if n == 255 { std::process::abort() } tick(n.into())", "n"),
];

fn claim(name: &str, upper: &str) -> (String, Cost) {
    (name.to_owned(), Cost::Bounded { upper: upper.to_owned(), growth: "O(n)".to_owned() })
}

#[test]
fn exact_bounds_pass_and_one_less_fails() {
    let mut text = TYPES.to_owned();
    let mut costs = Costs::from([claim("size", "0"), claim("depth", "0")]);
    for (position, (parameters, body, bound)) in EXACT.iter().enumerate() {
        for (name, upper) in [("exact", (*bound).to_owned()), ("short", format!("max(0, {bound} - 1)"))] {
            text += &format!("pub fn {name}{position}({parameters}) -> impl Sized {{ {body} }}\n");
            costs.extend([claim(&format!("{name}{position}"), &upper)]);
        }
    }
    let found = failures(&Runner::new(), &text, &costs, 0).unwrap();
    assert_eq!(found.len(), EXACT.len(), "{found:#?}");
    assert!(found.iter().all(|failure| failure.starts_with("`short") && failure.contains("WRONG")), "{found:#?}");
}

#[test]
fn every_kind_of_failure_is_found() {
    let text = "
fn tick(_: usize) {}
pub fn endless() { loop { tick(1) } }
pub fn misnamed(n: Option<usize>) {}
pub fn unlisted() {}
// growth: O(n^2)
pub fn other_growth(n: u8) { tick(1) }
// bound: 2
pub fn other_bound<T>(_: T) {}
// no bound
fn bounded() {}
// bounded
pub fn unbounded() {}
// growth: O(n)
pub fn silent(n: u8) {}
";
    let mut costs = Costs::from([claim("endless", "50000"), claim("misnamed", "n")]);
    costs.extend(["other_growth", "other_bound", "bounded", "silent"].map(|name| claim(name, "1")));
    costs.insert("unbounded".to_owned(), Cost::Unbounded { reason: "it loops".to_owned() });
    let expected = [
        "`endless`: `50000` is WRONG: it allows 50000 ticks of 50001, on ",
        "`misnamed`: `n` names the unknown atom `n`, on n = None",
        "`unlisted`: it is not in the report",
        "`other_growth`: expected O(n^2), found O(n): 1",
        "`other_bound`: expected 2, found O(n): 1",
        "`bounded`: expected no bound, found O(n): 1",
        "`unbounded`: expected a bound, found no bound: it loops",
        "`silent`: no run ticks, so its bound is not tested",
    ];
    assert_eq!(failures(&Runner::new(), text, &costs, 0).unwrap(), expected);
}
