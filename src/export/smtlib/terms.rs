//! Writes terms and formulas in SMT-LIB's theory of integers.

use crate::arith::{Application, Atom, Formula, Int, Monomial, Operation, Rational, Term};
use crate::base::name::Name;
use crate::export::chc::horn::distinct_names;

/// Words that SMT-LIB or its theories of Booleans and integers have taken. Bars do not set a name apart from them.
const RESERVED: [&str; 26] = [
    "_", "abs", "and", "as", "assert", "distinct", "div", "echo", "exists", "exit", "false", "forall", "ite", "lambda",
    "let", "match", "mod", "not", "or", "par", "pop", "push", "rem", "reset", "true", "xor",
];

/// A name as a symbol. A reserved word gets a `!`, which no ImpADT name holds. What bars cannot quote is
/// written as in a URL.
pub fn symbol(name: &str) -> String {
    let is_simple = !name.starts_with(|first: char| first.is_ascii_digit())
        && name.chars().all(|next| next.is_ascii_alphanumeric() || "_!".contains(next));
    match is_simple {
        true if RESERVED.contains(&name) => format!("{name}!"),
        true => name.to_owned(),
        false => format!("|{}|", name.replace('%', "%25").replace('|', "%7C").replace('\\', "%5C")),
    }
}

/// A symbol for each label, apart from the others and from those of the `predicates`.
pub fn distinct_symbols<'a>(labels: &[String], predicates: impl IntoIterator<Item = &'a Name>) -> Vec<String> {
    let unquoted = |label: &str| symbol(label).trim_matches('|').to_owned();
    let taken = predicates.into_iter().map(|name| unquoted(name)).collect();
    distinct_names(labels, unquoted, '!', taken).0.iter().map(|name| symbol(name)).collect()
}

/// `(head part …)`, or the only part, or `empty` if there is none.
pub fn combined(head: &str, mut parts: Vec<String>, empty: &str) -> String {
    if parts.len() > 1 {
        format!("({head} {})", parts.join(" "))
    } else {
        parts.pop().unwrap_or_else(|| empty.to_owned())
    }
}

fn integer(value: &Int) -> String {
    if value.signum() < 0 { format!("(- {})", value.abs()) } else { value.to_string() }
}

/// Keeps the meaning that [`Operation`] gives each term, division by zero included.
pub struct Printer<'a> {
    /// The symbol of each variable.
    pub symbols: &'a [String],
    /// Writes `bits`, `log2` or `power`, which the theory lacks, on arguments that are already written.
    pub beyond_theory: &'a mut dyn FnMut(&'static str, Vec<String>) -> String,
}

impl Printer<'_> {
    pub fn formula(&mut self, formula: &Formula) -> String {
        match formula {
            Formula::True => "true".to_owned(),
            Formula::False => "false".to_owned(),
            Formula::And(parts) => combined("and", parts.iter().map(|part| self.formula(part)).collect(), "true"),
            Formula::Or(parts) => combined("or", parts.iter().map(|part| self.formula(part)).collect(), "false"),
            Formula::Zero(term) | Formula::NonNegative(term) => {
                let term = term.scaled(&term.denominator().into());
                let above: Term = term.summands().iter().filter(|(_, value)| value.signum() > 0).cloned().collect();
                let relation = if matches!(formula, Formula::Zero(_)) { "=" } else { ">=" };
                format!("({relation} {} {})", self.term(&above), self.term(&(&above - &term)))
            }
        }
    }

    /// A term with fractions is written as its floor.
    pub fn term(&mut self, term: &Term) -> String {
        let denominator = term.denominator();
        let whole = term.scaled(&denominator.clone().into());
        let sum = combined("+", whole.summands().iter().map(|summand| self.summand(summand)).collect(), "0");
        if denominator.is_one() { sum } else { format!("(div {sum} {denominator})") }
    }

    fn summand(&mut self, (monomial, coefficient): &(Monomial<Atom>, Rational)) -> String {
        let coefficient = (!coefficient.is_one()).then(|| integer(coefficient.numerator()));
        let atoms = monomial.atoms().iter().map(|atom| match atom {
            Atom::Variable(variable) => self.symbols[*variable as usize].clone(),
            Atom::Apply(application) => self.application(application),
        });
        combined("*", coefficient.into_iter().chain(atoms).collect(), "1")
    }

    fn application(&mut self, Application { operation, arguments }: &Application) -> String {
        let written: Vec<String> = arguments.iter().map(|argument| self.term(argument)).collect();
        let is_by_positive = arguments.last().and_then(Term::as_integer).is_some_and(|divisor| divisor.signum() > 0);
        let folded = |body: &str| written.iter().cloned().reduce(|a, b| on_pair(body, &a, &b)).unwrap_or_default();
        match operation {
            Operation::Max => folded("(ite (>= @a @b) @a @b)"),
            Operation::Min => folded("(ite (<= @a @b) @a @b)"),
            Operation::Divide if is_by_positive => format!("(div {})", written.join(" ")),
            Operation::Modulo if is_by_positive => format!("(mod {})", written.join(" ")),
            Operation::Divide => folded("(ite (= @b 0) 0 (ite (> @b 0) (div @a @b) (div (- @a) (- @b))))"),
            Operation::Modulo => folded("(ite (= @b 0) @a (ite (> @b 0) (mod @a @b) (- (mod (- @a) (- @b)))))"),
            Operation::IfElse(condition) => format!("(ite {} {})", self.formula(condition), written.join(" ")),
            Operation::Power => (self.beyond_theory)("power", written),
            Operation::Bits => (self.beyond_theory)("bits", written),
            Operation::Log2 => (self.beyond_theory)("log2", written),
        }
    }
}

/// Fills in `@a` and `@b`. Compound operands are bound once, or nesting would make the text exponential.
fn on_pair(body: &str, first: &str, second: &str) -> String {
    let filled = |first: &str, second: &str| body.replace("@a", first).replace("@b", second);
    if first.starts_with('(') || second.starts_with('(') {
        return format!("(let (($a {first}) ($b {second})) {})", filled("$a", "$b"));
    }
    filled(first, second)
}
