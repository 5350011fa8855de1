//! Which upper bounds hold whether `/` is read as rounding down or as exact, as those of translated functions must.

use crate::arith::{Atom, Extent, Operation, Term, Variable};

/// Whether a term has no remainder and no divisor that could be 0, and exact quotients cannot lower it (1), raise it (-1)
/// or change it (0).
pub fn bears_exact_division(term: &Term, side: i64, extent: &dyn Fn(Variable) -> Extent) -> bool {
    let is_natural = |atom: &Atom| Term::atom(atom.clone()).is_plainly_natural(extent);
    term.summands().iter().all(|(monomial, value)| {
        let factors = monomial.atoms();
        factors.iter().enumerate().all(|(position, factor)| {
            let Some(applied) = factor.application() else { return true };
            let has_sign = factors.iter().enumerate().all(|(at, other)| at == position || is_natural(other));
            let side = if has_sign { side * value.signum() } else { 0 };
            let bears = |argument: &Term, side: i64| bears_exact_division(argument, side, extent);
            match (&applied.operation, &applied.arguments[..]) {
                (Operation::Modulo | Operation::IfElse(_), _) => false,
                (Operation::Divide, [dividend, divisor]) => {
                    side > 0 && is_positive(divisor, extent) && bears(dividend, 1) && bears(divisor, 0)
                }
                (Operation::Power, [base, exponent]) if base.degree() == 0 && is_positive(base, extent) => {
                    bears(exponent, side)
                }
                (Operation::Max | Operation::Min | Operation::Log2, all) => all.iter().all(|it| bears(it, side)),
                (_, all) => all.iter().all(|argument| bears(argument, 0)),
            }
        })
    })
}

fn is_positive(term: &Term, extent: &dyn Fn(Variable) -> Extent) -> bool {
    let greatest = term.as_application().filter(|applied| applied.operation == Operation::Max);
    term.plus(-1).is_plainly_natural(extent)
        || greatest.is_some_and(|applied| applied.arguments.iter().any(|argument| is_positive(argument, extent)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quotient_only_raises_a_bound_and_has_a_positive_divisor() {
        let [n, m, signed] = [0, 1, 2].map(Term::variable);
        let extent = |variable: Variable| if variable < 2 { Extent::Natural } else { Extent::Signed };
        let over = |divisor: Term| Term::apply(Operation::Divide, vec![n.clone(), divisor]);
        let (half, share) = (over(Term::constant(2)), over(m.maximum(&Term::constant(1))));
        for accepted in [half.log2(), &m * &share, share.plus(-1).positive_part(), over(m.plus(1))] {
            assert!(bears_exact_division(&accepted, 1, &extent), "{accepted:?}");
        }
        let (rest, nested) = ((&n - &half).positive_part(), over(half.plus(1)));
        for refused in [rest, nested, &signed * &half, over(m.clone()), n.modulo(7), half.maximum(&-&half)] {
            assert!(!bears_exact_division(&refused, 1, &extent), "{refused:?}");
        }
    }
}
