//! Writes terms and formulas in the language's own infix notation.

use super::{Application, Atom, Formula, Monomial, Operation, Rational, Term, Variable};

/// How to name variables. All output but `ite(…)` parses back as ImpADT.
#[derive(Clone, Copy)]
pub struct Notation<'a>(pub &'a dyn Fn(Variable) -> String);

impl Notation<'_> {
    /// Fractions go over one denominator, and so read as the floor of the term.
    pub fn term(self, term: &Term) -> String {
        let denominator = term.denominator();
        if denominator.is_one() {
            return self.sum(term);
        }
        let numerator = term.scaled(&denominator.clone().into());
        match numerator.summands() {
            [(_, value)] if value.signum() > 0 => format!("{} / {denominator}", self.sum(&numerator)),
            _ => format!("({}) / {denominator}", self.sum(&numerator)),
        }
    }

    fn sum(self, term: &Term) -> String {
        let mut summands: Vec<&(Monomial<Atom>, Rational)> = term.summands().iter().collect();
        summands.sort_by_key(|(monomial, _)| std::cmp::Reverse(prominence(monomial)));
        if let Some(positive) = summands.iter().position(|(_, value)| value.signum() > 0) {
            summands[..=positive].rotate_right(1);
        }
        let mut text = String::new();
        for (monomial, value) in &summands {
            text += match (text.is_empty(), value.signum() < 0) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            let alone = value.is_one() && monomial.degree() == 1;
            let mut factors: Vec<String> = Vec::new();
            if !value.abs().is_one() || monomial.degree() == 0 {
                factors.push(value.abs().to_string());
            }
            factors
                .extend(monomial.atoms().chunk_by(PartialEq::eq).map(|same| self.power(&same[0], same.len(), alone)));
            text += &factors.join(" * ");
        }
        if text.is_empty() { "0".to_owned() } else { text }
    }

    fn power(self, atom: &Atom, exponent: usize, alone: bool) -> String {
        let base = match atom {
            Atom::Variable(variable) => self.0(*variable),
            Atom::Apply(application) => match application.operation {
                Operation::Divide | Operation::Modulo if !alone => format!("({})", self.application(application)),
                Operation::Power if exponent > 1 => format!("({})", self.application(application)),
                _ => self.application(application),
            },
        };
        if exponent > 1 { format!("{base}^{exponent}") } else { base }
    }

    fn application(self, application: &Application) -> String {
        let arguments = &application.arguments;
        let infix = |symbol: &str| format!("{}{symbol}{}", self.operand(&arguments[0]), self.operand(&arguments[1]));
        let nested = |name: &str| {
            let texts = arguments.iter().rev().map(|argument| self.term(argument));
            texts.reduce(|later, earlier| format!("{name}({earlier}, {later})")).unwrap_or_default()
        };
        match &application.operation {
            Operation::Max if application.is_absolute() => {
                format!("abs({})", self.term(&arguments[1]))
            }
            Operation::Max => nested("max"),
            Operation::Min => nested("min"),
            Operation::Divide => infix(" / "),
            Operation::Modulo => infix(" % "),
            Operation::Power => infix("^"),
            Operation::Bits => format!("bits({})", self.term(&arguments[0])),
            Operation::Log2 => format!("log2({})", self.term(&arguments[0])),
            Operation::IfElse(condition) => {
                format!("ite({}, {}, {})", self.formula(condition), self.term(&arguments[0]), self.term(&arguments[1]))
            }
        }
    }

    fn operand(self, term: &Term) -> String {
        let is_infix = |applied: &Application| {
            matches!(applied.operation, Operation::Divide | Operation::Modulo | Operation::Power)
        };
        let bare = term.as_integer().is_some_and(|value| value.signum() >= 0)
            || term.as_atom().is_some_and(|atom| !atom.application().is_some_and(is_infix));
        if bare { self.term(term) } else { format!("({})", self.term(term)) }
    }

    pub fn formula(self, formula: &Formula) -> String {
        if let Some(difference) = formula.as_disequality() {
            let (left, right) = difference.sides();
            return format!("{} != {}", self.term(&left), self.term(&right));
        }
        let joined = |parts: &[Formula], separator: &str| {
            parts.iter().map(|part| self.connected(part)).collect::<Vec<String>>().join(separator)
        };
        match formula {
            Formula::True => "true".to_owned(),
            Formula::False => "false".to_owned(),
            Formula::And(parts) => joined(parts, " and "),
            Formula::Or(parts) => joined(parts, " or "),
            Formula::Zero(term) => {
                let (left, right) = term.sides();
                format!("{} = {}", self.term(&left), self.term(&right))
            }
            Formula::NonNegative(term) => {
                let rising = term.summands().iter().find(|(monomial, _)| monomial.degree() > 0);
                let rising = rising.is_some_and(|(_, value)| value.signum() > 0);
                let strict = term.constant_part() == Rational::from(-1) && term.summands().len() > 2;
                let (left, right) = term.plus(i64::from(strict)).sides();
                let symbol = [["<=", "<"], [">=", ">"]][usize::from(rising)][usize::from(strict)];
                format!("{} {symbol} {}", self.term(&left), self.term(&right))
            }
        }
    }

    /// A formula as an operand of `and` or `or`.
    pub fn connected(self, formula: &Formula) -> String {
        let compound = matches!(formula, Formula::And(_) | Formula::Or(_)) && formula.as_disequality().is_none();
        if compound { format!("({})", self.formula(formula)) } else { self.formula(formula) }
    }
}

/// Faster-growing monomials are written first.
fn prominence(monomial: &Monomial<Atom>) -> usize {
    let of_atom = |atom: &Atom| match atom.application().map(|applied| &applied.operation) {
        Some(Operation::Power) => 1000,
        Some(Operation::Log2 | Operation::Bits) => 1,
        _ => 10,
    };
    monomial.atoms().iter().map(of_atom).sum()
}

impl Term {
    /// Two sides whose difference is this term or its negation; the first variable is on the left.
    pub fn sides(&self) -> (Term, Term) {
        let varying = || self.summands().iter().filter(|(monomial, _)| monomial.degree() > 0);
        let sign = varying().next().map_or(1, |(_, value)| value.signum());
        let left: Term = varying().filter(|(_, value)| value.signum() == sign).cloned().collect();
        let right = &left - self;
        if sign > 0 { (left, right) } else { (-&left, -&right) }
    }
}

impl Formula {
    /// The term `t`, if this is the formula `t != 0`.
    pub fn as_disequality(&self) -> Option<Term> {
        match self.disjuncts() {
            [Formula::NonNegative(below), Formula::NonNegative(above)] if (below + above).plus(2).is_zero() => {
                Some(above.plus(1))
            }
            _ => None,
        }
    }
}
