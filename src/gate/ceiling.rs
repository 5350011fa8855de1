//! `max-class`: the fastest growth that any function's bound may have, when each of its sizes is at most n.

use std::fmt;
use std::str::FromStr;

use super::domain::Domain;
use super::order::{Order, compare};
use crate::arith::{Extent, Formula, Growth, Operation, Term};
use crate::engine::workspace::{Bound, Workspace};

/// A product of powers of n, of its logarithm, and of constants to the power n.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MaxClass(Term);

impl FromStr for MaxClass {
    type Err = String;

    fn from_str(text: &str) -> Result<MaxClass, String> {
        let plain: String = text.replace('²', "^2").replace('³', "^3").split_whitespace().collect::<Vec<_>>().join(" ");
        let inner = plain.strip_prefix("O(").and_then(|rest| rest.strip_suffix(')')).unwrap_or(&plain);
        let (mut rest, mut product) = (inner.trim(), None::<Term>);
        while let Some(factor) = factor(&mut rest) {
            product = Some(product.map_or(factor.clone(), |product| &product * &factor));
            rest = rest.trim_start_matches([' ', '*', '·']);
        }
        let expected = "expected a class in n, such as O(1), O(log n), O(n), O(n log n), O(n^2) or O(2^n)";
        product.filter(|_| rest.is_empty()).map(MaxClass).ok_or_else(|| expected.to_owned())
    }
}

/// Takes one factor off the front.
fn factor(text: &mut &str) -> Option<Term> {
    let (mut rest, n) = (*text, Term::variable(0));
    let power = |base: Term, exponent: Term| Term::apply(Operation::Power, vec![base, exponent]);
    let exponent = |rest: &mut &str| if takes(rest, &["^"]) { number(rest) } else { Some(Term::constant(1)) };
    let factor = if takes(&mut rest, &["log2", "log"]) {
        let early = exponent(&mut rest)?;
        takes(&mut rest, &["(n)", "n"]).then_some(())?;
        // In `log n^2` the square would change nothing, so it cannot be what was meant.
        let late =
            if text[..text.len() - rest.len()].ends_with(')') { exponent(&mut rest)? } else { Term::constant(1) };
        power(n.log2(), &early * &late)
    } else if takes(&mut rest, &["n"]) {
        power(n, exponent(&mut rest)?)
    } else {
        let constant = number(&mut rest)?;
        if takes(&mut rest, &["^"]) { takes(&mut rest, &["n"]).then(|| power(constant, n))? } else { constant }
    };
    *text = rest;
    Some(factor)
}

fn takes(text: &mut &str, words: &[&str]) -> bool {
    let rest = words.iter().find_map(|word| text.trim_start().strip_prefix(word));
    rest.inspect(|rest| *text = rest).is_some()
}

/// A small positive number.
fn number(text: &mut &str) -> Option<Term> {
    let start = text.trim_start();
    let (digits, rest) = start.split_at(start.find(|it: char| !it.is_ascii_digit()).unwrap_or(start.len()));
    *text = rest;
    digits.parse::<u8>().ok().filter(|number| *number > 0).map(|number| Term::constant(i64::from(number)))
}

impl MaxClass {
    fn growth(&self) -> Growth {
        Growth::of(&self.0, &|_| Extent::Natural)
    }

    /// Whether a bound of a function is shown to grow no faster. The class that is printed may round it up.
    pub fn admits(&self, bound: &Bound, workspace: &Workspace, function: &str) -> bool {
        if Growth::of(&bound.term, &|_| Extent::Signed) <= self.growth() {
            return true;
        }
        let mut domain = Domain::of(workspace, function);
        let (term, n) = (domain.term(bound), domain.fresh());
        for size in bound.measures.iter().map(|measure| domain.size(measure)).collect::<Vec<Term>>() {
            domain.feasible.constraints.extend([Formula::at_most(&size, &n), Formula::at_most(&-&n, &size)]);
        }
        let deadline = workspace.engine().shared.deadline();
        matches!(compare(&term, &self.0.at(&[n]), &domain.feasible, deadline), Order::Within)
    }
}

impl fmt::Display for MaxClass {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.growth().fmt(formatter)
    }
}
