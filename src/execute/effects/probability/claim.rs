//! Reads a claim `c * q^|linear|` on the probability of a result.

use crate::arith::{Rational, Term, Variable};
use crate::compile::operator::Size;
use crate::execute::effects::Relation;
use crate::facts::{Arithmetic, Item, Node, NodeId};
use crate::front::imp::lower_expression;

const FORM: &str =
    "expected `c * q^|linear|` with fractions c > 0 and 0 < q <= 1, such as `(1/4) * (2/3)^|x - result|`";
/// Bits in the numerator or denominator of `c` or `q`, whose powers the check computes.
const MOST_BITS: usize = 256;

pub struct Claim {
    pub factor: Rational,
    pub base: Rational,
    /// Over the sizes in `named`.
    linear: Term,
    /// Each one's owner and metric.
    named: Vec<(String, String)>,
}

impl Claim {
    /// Takes `abs(…)` for `|…|`, and two parentheses side by side as a product.
    pub fn read(text: &str) -> Result<Claim, String> {
        let text = text.replace(")(", ")*(").replacen('|', "abs(", 1).replacen('|', ")", 1);
        let item = lower_expression(&text).map_err(|problem| format!("{}; {FORM}", problem.message))?.item;
        Claim::of(&item).ok_or_else(|| FORM.to_owned())
    }

    fn of(item: &Item) -> Option<Claim> {
        let (root, mut named) = (item.function()?.body?, Vec::new());
        let mut fraction = |node: NodeId| {
            let is_short = |value: &Rational| value.numerator().bits().max(value.denominator().bits()) <= MOST_BITS;
            linear(item, node, &mut named)?.as_constant().filter(|value| value.signum() > 0 && is_short(value))
        };
        let (factor, power) = match item[root] {
            Node::Arithmetic(Arithmetic::Multiply, factor, power) => (fraction(factor)?, power),
            _ => (Rational::ONE, root),
        };
        let Node::Arithmetic(Arithmetic::Power, base, exponent) = item[power] else { return None };
        let base = fraction(base).filter(|base| *base <= Rational::ONE)?;
        let inner = match &item[exponent] {
            Node::Apply { name, arguments } if &**name == "abs" && arguments.len() == 1 => arguments[0],
            _ => return None,
        };
        Some(Claim { factor, base, linear: linear(item, inner, &mut named).filter(Term::is_integral)?, named })
    }

    /// The linear term over a function's inputs and then its outputs. `r` is short for `result`.
    pub fn exponent(&self, function: &Relation) -> Result<Term, String> {
        let sizes: Vec<&Size> = function.inputs.iter().chain(&function.outputs).collect();
        let place = |owner: &str, metric: &str| {
            sizes.iter().position(|size| &*size.owner == owner && &*size.metric.name == metric)
        };
        let variable = |(owner, metric): &(String, String)| {
            let found = place(owner, metric).or_else(|| place("result", metric).filter(|_| owner == "r"));
            found.map(|position| Term::variable(position as Variable)).ok_or_else(|| {
                let labels: Vec<String> = sizes.iter().map(|size| format!("`{}`", size.label())).collect();
                let wanted = if metric.is_empty() { owner.clone() } else { format!("{metric}({owner})") };
                format!("`{wanted}` is not a size of `{}`, which has {}", function.name, labels.join(", "))
            })
        };
        Ok(self.linear.at(&self.named.iter().map(variable).collect::<Result<Vec<Term>, String>>()?))
    }

    /// A guess at the term for a loop or another function, which is then checked too: inputs correspond by name, or
    /// else by position, and outputs by position.
    pub fn exponent_beside(&self, other: &Relation, function: &Relation) -> Option<Term> {
        let (exponent, inputs) = (self.exponent(function).ok()?, function.inputs.len());
        let place = |variable: usize| match function.inputs.get(variable) {
            Some(size) => {
                other.inputs.iter().position(|it| it == size).or((other.inputs.len() == inputs).then_some(variable))
            }
            None => (other.outputs.len() == function.outputs.len()).then_some(other.inputs.len() + variable - inputs),
        };
        let is_placed = !exponent.mentions(|variable| place(variable as usize).is_none());
        is_placed
            .then(|| exponent.substitute(&|variable| Term::variable(place(variable as usize).unwrap_or(0) as Variable)))
    }
}

/// Here `/` divides exactly.
fn linear(item: &Item, node: NodeId, named: &mut Vec<(String, String)>) -> Option<Term> {
    let term = match &item[node] {
        Node::Integer(value) => Term::constant(value.clone()),
        Node::Negate(inner) => -&linear(item, *inner, named)?,
        Node::Arithmetic(operator, left, right) => {
            let (left, right) = (linear(item, *left, named)?, linear(item, *right, named)?);
            match operator {
                Arithmetic::Divide => left.scaled(&(&Rational::ONE / &right.as_constant().filter(|it| !it.is_zero())?)),
                Arithmetic::Modulo | Arithmetic::Power => return None,
                _ => operator.on_terms(&left, &right),
            }
        }
        Node::Apply { name, arguments } => {
            named.push(match arguments[..] {
                [] => (name.to_string(), String::new()),
                [owner] if item[owner].parts().is_empty() => (item[owner].name()?.to_string(), name.to_string()),
                _ => return None,
            });
            Term::variable(named.len() as Variable - 1)
        }
        _ => return None,
    };
    (term.is_affine() && !term.has_huge_constant()).then_some(term)
}
