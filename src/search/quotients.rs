//! Quotients by a variable, which the bounds of translated functions keep, as in `(n - 1) / max(1, step) + 1`.

use crate::arith::{Atom, Operation, Term};

/// The dividend and the divisor of a quotient by a variable.
pub fn operands(atom: &Atom) -> Option<(&Term, &Term)> {
    let applied = atom.application().filter(|applied| applied.operation == Operation::Divide)?;
    Some((&applied.arguments[0], &applied.arguments[1])).filter(|(_, divisor)| divisor.degree() > 0)
}

pub fn has_quotient(term: &Term) -> bool {
    let mut is_found = false;
    term.visit(&mut |atom| is_found |= operands(atom).is_some());
    is_found
}

/// The quotient, where the divisor is positive. Multiples of the divisor are taken out, lest it seem to grow with that.
pub fn quotient(dividend: &Term, divisor: &Term) -> Term {
    let divisor = divisor.maximum(&Term::constant(1));
    let parts = divisor.as_application().map_or(&[][..], |applied| &applied.arguments);
    let divided = |part: &Term| {
        let (monomial, factor) = part.summands().last().filter(|_| part.degree() > 0)?;
        let times = &dividend.summands().iter().find(|(other, _)| other == monomial)?.1 / factor;
        let (rest, own) = (dividend.plus_scaled(&-&times, part), part.variables());
        (times.as_integer().is_some() && !rest.mentions(|it| own.contains(&it))).then(|| (rest, Term::constant(times)))
    };
    let (rest, times) = parts.iter().chain([&divisor]).find_map(divided).unwrap_or((dividend.clone(), Term::zero()));
    if rest.is_zero() { times } else { &Term::apply(Operation::Divide, vec![rest, divisor]) + &times }
}

/// Keeps the bounds with a quotient, or those without, if there are any.
pub fn prefer(bounds: &mut Vec<Term>, wants_quotient: bool) {
    if bounds.iter().any(|bound| has_quotient(bound) == wants_quotient) {
        bounds.retain(|bound| has_quotient(bound) == wants_quotient);
    }
}
