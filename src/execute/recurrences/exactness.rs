//! When interval arithmetic gives a term's true extremes, so that no `sup` over a variable is needed.

use crate::arith::{Application, Atom, Operation, Term, Variable};

/// What is known of the values of a variable between two ends that it takes.
#[derive(Clone, Copy, PartialEq)]
pub enum Values {
    All,
    /// Some may be missing, so only a term that is monotone in it is exact.
    Ends,
}

/// It does if the variable occurs once, and what is not monotone in it is applied to the variable itself.
pub fn is_exact(term: &Term, variable: Variable, values: Values) -> bool {
    let holds = |atom: &&Atom| match atom {
        Atom::Variable(other) => *other == variable,
        Atom::Apply(_) => Term::atom((*atom).clone()).mentions(|other| other == variable),
    };
    let mut holders = term.summands().iter().filter(|(monomial, _)| monomial.atoms().iter().any(|atom| holds(&atom)));
    let Some((monomial, _)) = holders.next() else { return true };
    let factors: Vec<&Atom> = monomial.atoms().iter().filter(holds).collect();
    holders.next().is_none()
        && match factors[..] {
            [Atom::Apply(applied)] => is_exact_application(applied, variable, values),
            _ => {
                factors.iter().all(|atom| atom.application().is_none())
                    && (factors.len() % 2 == 1 || values == Values::All)
            }
        }
}

fn is_exact_application(applied: &Application, variable: Variable, values: Values) -> bool {
    let arguments = &applied.arguments;
    let is_shifted = |term: &Term| {
        let slope = term.linear_coefficient(&Atom::Variable(variable));
        values == Values::All && term.atoms().count() == 1 && slope.is_some_and(|slope| slope.abs().is_one())
    };
    let sign = |position: usize| arguments[position].as_constant().map(|value| value.signum());
    let is_monotone = match applied.operation {
        Operation::Bits => return is_shifted(&arguments[0]),
        Operation::Max if arguments.len() == 2 && (&arguments[0] + &arguments[1]).is_zero() => {
            return is_shifted(&arguments[0]);
        }
        Operation::Max | Operation::Min | Operation::Log2 => true,
        Operation::Divide => matches!(sign(1), Some(1 | -1)),
        Operation::Power => sign(0) == Some(1),
        Operation::Modulo | Operation::IfElse(_) => false,
    };
    let mut holders = arguments.iter().filter(|argument| argument.mentions(|other| other == variable));
    is_monotone && holders.next().is_some_and(|only| is_exact(only, variable, values)) && holders.next().is_none()
}
