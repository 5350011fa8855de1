//! Reads a bound that a baseline has as text.

use crate::arith::{Floor, Notation, Rates, Rational, Term, Variable};
use crate::base::name::Name;
use crate::compile::operator::Measure;
use crate::engine::project::{Kind, Project};
use crate::engine::workspace::Bound;
use crate::facts::{Arithmetic, Builtin, Item, Node, NodeId};
use crate::front::imp::lower_formula;

/// A baseline may hold any text, and products of sums grow exponentially when they are multiplied out.
const MOST_ATOMS: usize = 50_000;

/// Such as " in `len(xs)` and `n`"; nothing for no measures.
pub fn in_measures<'a>(measures: impl IntoIterator<Item = &'a Measure>) -> String {
    let names: Vec<String> = measures.into_iter().map(|measure| format!("`{measure}`")).collect();
    if names.is_empty() { String::new() } else { format!(" in {}", names.join(" and ")) }
}

/// An outer division by a constant is read as a fraction. The project is asked only whether a name such as `bits` is one of its metrics.
pub fn parse(text: &str, project: &Project) -> Result<Bound, String> {
    let item = lower_formula(text).map_err(|problem| problem.message)?.item;
    let root = item.function().and_then(|function| function.body).ok_or("it is empty")?;
    let mut reader = Reader { item: &item, project, measures: Vec::new() };
    let (numerator, denominator) = match item[root] {
        Node::Arithmetic(Arithmetic::Divide, above, below) => match &item[below] {
            Node::Integer(divisor) if divisor.signum() > 0 => (above, divisor.clone().into()),
            _ => (root, Rational::ONE),
        },
        _ => (root, Rational::ONE),
    };
    let term = reader.term(numerator)?.scaled(&(&Rational::ONE / &denominator));
    Ok(Bound { term, measures: reader.measures })
}

pub fn growth(Bound { term, measures }: &Bound) -> String {
    let rate = Rates(&|size| if measures[size as usize].metric.is_empty() { Floor::None } else { Floor::Two }).of(term);
    format!("O({})", Notation(&|size| measures[size as usize].to_string()).term(&rate))
}

struct Reader<'a> {
    item: &'a Item,
    project: &'a Project,
    measures: Vec<Measure>,
}

impl Reader<'_> {
    fn term(&mut self, node: NodeId) -> Result<Term, String> {
        let term = match &self.item[node] {
            Node::Integer(value) => Term::constant(value.clone()),
            Node::Negate(part) => -&self.term(*part)?,
            Node::Arithmetic(operator, left, right) => {
                let (left, right) = (self.term(*left)?, self.term(*right)?);
                if *operator == Arithmetic::Multiply && left.weight().saturating_mul(right.weight()) > MOST_ATOMS {
                    return Err("it is too large".to_owned());
                }
                operator.on_terms(&left, &right)
            }
            Node::Apply { name, arguments } => self.application(name, arguments)?,
            _ => return Err("it is not an arithmetic expression".to_owned()),
        };
        if term.weight() > MOST_ATOMS || term.has_huge_constant() {
            Err("it is too large".to_owned())
        } else {
            Ok(term)
        }
    }

    fn application(&mut self, name: &Name, arguments: &[NodeId]) -> Result<Term, String> {
        let parameter = match arguments {
            [] => return Ok(self.variable(Measure { parameter: name.clone(), metric: Name::default() })),
            [only] => self.item[*only].name().filter(|_| self.item[*only].parts().is_empty()),
            _ => None,
        };
        let is_metric = self.project.site(name).is_some_and(|site| site.item().kind == Kind::Metric);
        let builtin = Builtin::named(name).filter(|builtin| match builtin {
            Builtin::Max | Builtin::Min => arguments.len() >= 2,
            Builtin::Abs | Builtin::Bits | Builtin::Log2 => arguments.len() == 1 && !(is_metric && parameter.is_some()),
            _ => false,
        });
        match (builtin, parameter) {
            (Some(builtin), _) => {
                Ok(builtin.on_terms(arguments.iter().map(|part| self.term(*part)).collect::<Result<_, _>>()?))
            }
            (None, Some(parameter)) => {
                Ok(self.variable(Measure { parameter: parameter.clone(), metric: name.clone() }))
            }
            (None, None) => Err(format!("`{name}` is neither arithmetic nor a size of a parameter")),
        }
    }

    fn variable(&mut self, measure: Measure) -> Term {
        Term::variable(number(&mut self.measures, measure))
    }
}

/// The position of a measure in a list, to which it is added if it is new.
pub fn number(measures: &mut Vec<Measure>, measure: Measure) -> Variable {
    measures.iter().position(|known| *known == measure).unwrap_or_else(|| {
        measures.push(measure);
        measures.len() - 1
    }) as Variable
}
