//! Generates well-typed, borrow-correct Rust from a seed, by filling the holes of templates.
//!
//! | Hole | Becomes |
//! | --- | --- |
//! | `$list`, `$LIST` | a variable of that kind, which the whole template borrows; in capitals, mutably |
//! | `%list`, `%LIST` | the same, but the template's blocks may use the variable freely |
//! | `@list`, `@LIST` | a name for a new `&` or `&mut` reference, which the template's blocks see; `@int` is a value |
//! | `#number`, `#condition`, `#iterator`, `#small` | a `usize`, a `bool`, an iterator of `usize`, a literal |
//! | `#block`, `#body`, `#closure` | statements in braces: plain, of a loop, of a closure |
//! | `#label`, `#target`, `#leave` | this loop's label, that of one around, and nothing except outside closures |
//!
//! A digit tells two variables of a kind apart. Every loop ticks, so the cap on ticks ends every run.

mod expressions;
mod filler;
mod kinds;
mod scope;
mod statements;

use fastrand::Rng;

use filler::Filler;
use kinds::{INT, KINDS, Kind, LIST, Passing};
use scope::{NAMES, Scope};

/// The types and functions that templates use.
const PRELUDE: &str = include_str!("prelude.rs");
const FUNCTIONS: usize = 20;
/// The first functions are short, and the others may call them.
const CALLEES: usize = 4;

pub fn function_names() -> impl Iterator<Item = String> {
    (0..FUNCTIONS).map(|position| format!("f{position}"))
}

pub fn program(seed: u64) -> String {
    let (mut rng, mut calls) = (Rng::with_seed(seed), Vec::new());
    let mut text = PRELUDE.to_owned();
    for (position, name) in function_names().enumerate() {
        let is_callee = position < CALLEES;
        let parameters = parameters(is_callee, &mut rng);
        let (mut scope, mut declared) = (Scope::default(), Vec::new());
        for (name, &(kind, passing)) in NAMES.into_iter().zip(&parameters) {
            scope.declare(name, kind, passing);
            declared.push(kind.parameter(name, passing));
        }
        let statements = if is_callee { rng.usize(1..3) } else { rng.usize(2..7) };
        let body = Filler::new(&mut rng, &calls).function_body(scope, statements);
        text += &format!("\npub fn {name}({}) -> Option<usize> {body}\n", declared.join(", "));
        if is_callee {
            let arguments = parameters.iter().enumerate().map(|(at, (kind, passing))| kind.argument(at, *passing));
            calls.push(format!("{name}({});", arguments.collect::<Vec<String>>().join(", ")));
        }
    }
    text
}

/// Most templates need a list or an integer. Other kinds often come twice, so that values can move between them.
fn parameters(is_callee: bool, rng: &mut Rng) -> Vec<(&'static Kind, Passing)> {
    let mut parameters = vec![(&LIST, one_of(rng, &[Passing::Owned, Passing::Exclusive])), (&INT, Passing::Owned)];
    let mut kinds = Vec::from_iter(rng.bool().then_some(&LIST));
    if !is_callee {
        let (theme, other) = (one_of(rng, KINDS), one_of(rng, KINDS));
        kinds.extend([theme, one_of(rng, &[theme, other])]);
    }
    for kind in kinds {
        let passings = [Passing::Owned, Passing::Owned, Passing::Exclusive, Passing::Exclusive, Passing::Shared];
        parameters.push((kind, one_of(rng, &passings)));
    }
    parameters
}

fn one_of<T: Copy>(rng: &mut Rng, options: &[T]) -> T {
    options[rng.usize(..options.len())]
}
