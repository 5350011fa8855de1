//! Reads the `impadt:` lines of a doc comment as formulas over a function's atoms.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::{Atom, Function};
use crate::arith::{Comparison, Formula, Term, Variable};
use crate::base::name::{Name, nearest};
use crate::facts::{Arithmetic, Builtin, Item, Node, NodeId, Range};
use crate::front::imp::lower_formula;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Keyword {
    Requires,
    Ensures,
    Trusted,
}

#[derive(Serialize, Deserialize)]
pub enum Claim {
    Holds(Formula),
    /// The first is `O` of the second.
    Grows(Term, Term),
}

#[derive(Serialize, Deserialize)]
pub struct Contract {
    /// `None` if the line starts with another word.
    pub keyword: Option<Keyword>,
    pub text: String,
    /// Or what is wrong with it.
    pub claim: Result<Claim, String>,
}

const KEYWORDS: [(&str, Keyword); 3] =
    [("requires", Keyword::Requires), ("ensures", Keyword::Ensures), ("trusted", Keyword::Trusted)];
const RESOURCES: [&str; 3] = ["cost", "calls", "ticks"];
/// Products of sums grow exponentially when they are multiplied out.
const HEAVIEST: usize = 2_000;

pub fn written_contracts(docs: &[String]) -> Vec<(Option<Keyword>, String)> {
    let lines = docs.iter().flat_map(|doc| doc.lines());
    let contract = |line: &str| {
        let (word, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let keyword = KEYWORDS.into_iter().find(|(known, _)| *known == word).map(|(_, keyword)| keyword);
        (keyword, if keyword.is_some() { rest.trim() } else { line }.to_owned())
    };
    lines
        .filter_map(|line| line.trim_start_matches([' ', '\t', '*']).strip_prefix("impadt:"))
        .map(|it| contract(it.trim()))
        .collect()
}

impl Atom {
    fn label(&self) -> String {
        if self.quantity.metric.is_empty() {
            self.path.to_string()
        } else {
            format!("{}({})", self.quantity.metric, self.path)
        }
    }
}

impl Contract {
    pub fn read(keyword: Option<Keyword>, text: String, function: &Function) -> Contract {
        let read = || {
            let keyword = keyword.ok_or("a contract starts with `requires`, `ensures` or `trusted`")?;
            let item = lower_formula(&text).map_err(|problem| problem.message)?.item;
            let root = item.function().and_then(|function| function.body).ok_or("it is empty")?;
            Reader { item: &item, function, keyword }.claim(root)
        };
        Contract { keyword, claim: read(), text }
    }

    pub fn variables(&self) -> BTreeSet<Variable> {
        match &self.claim {
            Ok(Claim::Holds(formula)) => formula.variables(),
            Ok(Claim::Grows(measured, rate)) => &measured.variables() | &rate.variables(),
            Err(_) => BTreeSet::new(),
        }
    }
}

/// What a greater value at a place in a contract does.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    /// The contract gets harder to meet.
    Lesser,
    /// It gets easier.
    Greater,
    Either,
}

struct Reader<'a> {
    item: &'a Item,
    function: &'a Function,
    keyword: Keyword,
}

impl Reader<'_> {
    fn claim(&self, root: NodeId) -> Result<Claim, String> {
        if let Node::Compare(Comparison::AtMost, measured, bound) = self.item[root]
            && let Node::Apply { name, arguments } = &self.item[bound]
            && let ("O", [rate], Keyword::Ensures) = (&**name, &arguments[..], self.keyword)
        {
            return Ok(Claim::Grows(self.term(measured, Side::Lesser)?, self.term(*rate, Side::Greater)?));
        }
        self.condition(root, true).map(Claim::Holds)
    }

    /// `is_positive` is false under a `not`.
    fn condition(&self, node: NodeId, is_positive: bool) -> Result<Formula, String> {
        Ok(match self.item[node] {
            Node::Boolean(truth) => truth.into(),
            Node::Not(inner) => self.condition(inner, !is_positive)?.negated(),
            Node::And(left, right) => {
                Formula::all([self.condition(left, is_positive)?, self.condition(right, is_positive)?])
            }
            Node::Or(left, right) => {
                Formula::any([self.condition(left, is_positive)?, self.condition(right, is_positive)?])
            }
            Node::Compare(comparison, left, right) => {
                let sides = match comparison {
                    Comparison::Less | Comparison::AtMost if is_positive => [Side::Lesser, Side::Greater],
                    Comparison::Greater | Comparison::AtLeast if is_positive => [Side::Greater, Side::Lesser],
                    _ => [Side::Either; 2],
                };
                Formula::compare(&self.term(left, sides[0])?, comparison, &self.term(right, sides[1])?)
            }
            _ => return Err("expected a comparison, such as `cost <= len(items)`".to_owned()),
        })
    }

    /// Whether it is made of sizes and constants by operations that keep it natural.
    fn is_natural(&self, node: NodeId) -> bool {
        let is_signed = |name: &Name| {
            self.function
                .inputs
                .iter()
                .chain(&self.function.outputs)
                .any(|it| it.path == *name && it.quantity.range == Range::Signed)
        };
        self.item.within(node).all(|(_, part)| {
            !matches!(part, Node::Negate(_) | Node::Arithmetic(Arithmetic::Subtract, ..))
                && !part.name().is_some_and(is_signed)
        })
    }

    fn term(&self, node: NodeId, side: Side) -> Result<Term, String> {
        let term = match &self.item[node] {
            Node::Integer(value) => Term::constant(value.clone()),
            Node::Negate(inner) => -&self.term(*inner, Side::Either)?,
            Node::Arithmetic(operator, left, right) => {
                let sides = match operator {
                    Arithmetic::Add => [side; 2],
                    Arithmetic::Subtract => [side, Side::Either],
                    Arithmetic::Multiply if self.is_natural(node) => [side; 2],
                    Arithmetic::Divide | Arithmetic::Power if self.is_natural(node) => [side, Side::Either],
                    _ => [Side::Either; 2],
                };
                let (left, right) = (self.term(*left, sides[0])?, self.term(*right, sides[1])?);
                (left.weight().saturating_mul(right.weight()) <= HEAVIEST)
                    .then(|| operator.on_terms(&left, &right))
                    .ok_or("it is too large")?
            }
            Node::Apply { name, arguments } => match (Builtin::named(name), &arguments[..]) {
                (Some(builtin @ (Builtin::Max | Builtin::Min)), [_, _, ..])
                | (Some(builtin @ (Builtin::Abs | Builtin::Log2)), [_]) => builtin.on_terms(
                    arguments
                        .iter()
                        .map(|it| self.term(*it, if builtin == Builtin::Abs { Side::Either } else { side }))
                        .collect::<Result<_, _>>()?,
                ),
                (_, []) => self.atom(name.to_string(), side)?,
                (_, [path]) if &**name != "O" && self.item[*path].parts().is_empty() => {
                    self.atom(format!("{name}({})", self.item.name_at(*path)), side)?
                }
                _ if &**name == "O" => return Err("`O(…)` can only stand alone, after `ensures … <=`".to_owned()),
                _ => return Err(format!("`{name}` is neither arithmetic nor a size")),
            },
            _ => return Err("expected a number".to_owned()),
        };
        if term.has_huge_constant() { Err("it is too large".to_owned()) } else { Ok(term) }
    }

    /// Of most sizes only upper limits are known. What is to be shown must still hold if they are too high, and what is
    /// believed must only say less.
    fn atom(&self, label: String, side: Side) -> Result<Term, String> {
        let of_input = match self.keyword {
            Keyword::Requires => Some(Side::Lesser),
            Keyword::Trusted => Some(Side::Greater),
            Keyword::Ensures => None,
        };
        let entry = |atom: &Atom, needs: Option<Side>| {
            let is_exact = matches!(&*atom.quantity.metric, "" | "len");
            // The greatest of no numbers is 0.
            let is_raised = &*atom.quantity.metric == "maxval"
                && atom.quantity.range == Range::Signed
                && self.keyword != Keyword::Requires;
            let term = if is_raised && needs.is_some() { atom.term.positive_part() } else { atom.term.clone() };
            (!atom.quantity.is_hidden && (is_exact || !atom.is_partial))
                .then(|| (atom.label(), term, needs.filter(|_| !is_exact)))
        };
        let inputs = self.function.inputs.iter().filter_map(|atom| entry(atom, of_input));
        let outputs = self.function.outputs.iter().filter_map(|atom| entry(atom, Some(Side::Lesser)));
        let resources = RESOURCES.into_iter().zip(self.function.resources);
        let resources =
            resources.map(|(name, variable)| (name.to_owned(), Term::variable(variable), Some(Side::Lesser)));
        let all = Vec::from_iter(inputs.chain(outputs.chain(resources).filter(|_| self.keyword != Keyword::Requires)));
        let mut named = all.iter().filter(|(known, ..)| *known == label);
        match named.next() {
            Some(_) if named.next().is_some() => Err(format!("`{label}` may also be a parameter; rename that")),
            Some((_, term, needs)) if needs.is_none_or(|needs| needs == side) => Ok(term.clone()),
            Some((.., needs)) => {
                let place = if *needs == Some(Side::Lesser) { "before" } else { "after" };
                Err(format!("only upper limits on `{label}` are known, so it must stand {place} `<=`"))
            }
            None => {
                let near = nearest(&label, all.iter().map(|(known, ..)| known.as_str()));
                let listed = Vec::from_iter(all.iter().take(8).map(|(known, ..)| format!("`{known}`"))).join(", ");
                Err(format!(
                    "`{label}` is no size here; {}",
                    near.map_or(format!("there are {listed}"), |it| format!("did you mean `{it}`?"))
                ))
            }
        }
    }
}
