//! Rewrites terms without the built-ins whose names the project has taken, so that a printed bound means what was proved.

use crate::arith::{Atom, Formula, Operation, Term};
use crate::base::name::Name;

/// The built-ins that printed bounds use.
pub const PRINTED_BUILTINS: [&str; 5] = ["max", "min", "abs", "bits", "log2"];

/// Those of [`PRINTED_BUILTINS`] that the project defines anew.
#[derive(Clone, Copy)]
pub struct Shadowed<'a>(pub &'a [Name]);

impl Shadowed<'_> {
    pub fn has(self, builtin: &str) -> bool {
        self.0.iter().any(|name| &**name == builtin)
    }

    /// An equal term; `None` if it needs a logarithm, and both are taken.
    pub fn avoid(self, term: &Term) -> Option<Term> {
        let is_logarithm = |operation: &Operation| matches!(operation, Operation::Bits | Operation::Log2);
        match self.0 {
            [] => Some(term.clone()),
            _ if self.has("bits") && self.has("log2") && term.applies(is_logarithm) => None,
            _ => Some(self.rewritten(term)),
        }
    }

    pub fn avoid_in(self, formula: &Formula) -> Option<Formula> {
        let mut is_whole = true;
        formula.each_term(&mut |term| is_whole &= self.avoid(term).is_some());
        is_whole.then(|| formula.map_terms(&mut |term| self.avoid(term).unwrap_or_else(Term::zero)))
    }

    fn rewritten(self, term: &Term) -> Term {
        term.expand(|atom| {
            let Atom::Apply(applied) = atom else { return Term::atom(atom.clone()) };
            let arguments: Vec<Term> = applied.arguments.iter().map(|argument| self.rewritten(argument)).collect();
            let (first, one) = (&arguments[0], Term::constant(1));
            match &applied.operation {
                Operation::Max => self.greatest(arguments),
                Operation::Min if self.has("min") => -&self.greatest(arguments.iter().map(|it| -it).collect()),
                Operation::Bits if self.has("bits") => {
                    let above = self.greatest(vec![Term::constant(2), first.plus(1), &one - first]);
                    above.log2()
                }
                Operation::Log2 if self.has("log2") => {
                    self.greatest(vec![one, (first + first).plus(-1)]).bits().plus(-1)
                }
                operation => Term::apply(operation.clone(), arguments),
            }
        })
    }

    fn greatest(self, arguments: Vec<Term>) -> Term {
        if !self.has("max") {
            let greatest = Term::apply(Operation::Max, arguments);
            return match greatest.as_application().map(|applied| (&applied.operation, &applied.arguments[..])) {
                // This one is written as an `abs`.
                Some((Operation::Max, [first, second])) if self.has("abs") && (first + second).is_zero() => {
                    first + &(second + second).positive_part()
                }
                _ => greatest,
            };
        }
        if !self.has("min") {
            return -&Term::apply(Operation::Min, arguments.iter().map(|argument| -argument).collect());
        }
        // `0^lead` is 0 where the lead is positive, and 1 elsewhere.
        let greater = |first: Term, second: Term| {
            let lead = &first - &second;
            &first - &(&lead * &Term::apply(Operation::Power, vec![Term::zero(), lead.clone()]))
        };
        arguments.into_iter().reduce(greater).unwrap_or_else(Term::zero)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Notation;

    #[test]
    fn each_rewriting_keeps_the_value_and_drops_the_name() {
        let [x, y] = [0, 1].map(Term::variable);
        let least = Term::apply(Operation::Min, vec![x.clone(), y.plus(2), Term::constant(3)]);
        let logarithm = Term::apply(Operation::Log2, vec![&x - &y]);
        let terms = [x.maximum(&-&x), least.positive_part(), &(&x + &y).bits() * &least, logarithm.maximum(&y)];
        for subset in 0..32 {
            let taken = PRINTED_BUILTINS.iter().enumerate().filter(|(bit, _)| subset >> bit & 1 == 1);
            let taken: Vec<Name> = taken.map(|(_, name)| Name::from(*name)).collect();
            for (position, term) in terms.iter().enumerate() {
                let Some(spelled) = Shadowed(&taken).avoid(term) else {
                    assert!(subset >= 24 && position >= 2);
                    continue;
                };
                let text = Notation(&|variable| format!("v{variable}")).term(&spelled);
                assert!(taken.iter().all(|name| !text.contains(&**name)), "{text} without {taken:?}");
                for point in (-9..=9).flat_map(|x| (-4..=4).map(move |y| [x, y])) {
                    let value = |term: &Term| term.evaluate(&|variable| Some(point[variable as usize].into()));
                    assert_eq!(value(&spelled), value(term), "{text} at {point:?}");
                }
            }
        }
    }
}
