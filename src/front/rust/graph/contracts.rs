//! Reads the `impadt:` lines of a doc comment as formulas over a function's atoms.

use std::collections::BTreeSet;

use super::{Atom, Function};
use crate::arith::{Comparison, Formula, Term, Variable};
use crate::base::name::nearest;
use crate::facts::{Builtin, Item, Node, NodeId};
use crate::front::imp::lower_formula;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyword {
    Requires,
    Ensures,
    Trusted,
}

pub enum Claim {
    Holds(Formula),
    /// The first is `O` of the second.
    Grows(Term, Term),
}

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
            return Ok(Claim::Grows(self.term(measured, true)?, self.term(*rate, false)?));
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
                let is_lesser = |orders: [Comparison; 2]| is_positive && orders.contains(&comparison);
                let left = self.term(left, is_lesser([Comparison::Less, Comparison::AtMost]))?;
                Formula::compare(
                    &left,
                    comparison,
                    &self.term(right, is_lesser([Comparison::Greater, Comparison::AtLeast]))?,
                )
            }
            _ => return Err("expected a comparison, such as `cost <= len(items)`".to_owned()),
        })
    }

    /// `is_limited` says that a greater value would make the contract harder to meet.
    fn term(&self, node: NodeId, is_limited: bool) -> Result<Term, String> {
        let term = match &self.item[node] {
            Node::Integer(value) => Term::constant(value.clone()),
            Node::Negate(inner) => -&self.term(*inner, false)?,
            Node::Arithmetic(operator, left, right) => {
                let is_limited = is_limited && *operator == crate::facts::Arithmetic::Add;
                let (left, right) = (self.term(*left, is_limited)?, self.term(*right, is_limited)?);
                (left.weight().saturating_mul(right.weight()) <= HEAVIEST)
                    .then(|| operator.on_terms(&left, &right))
                    .ok_or("it is too large")?
            }
            Node::Apply { name, arguments } => match (Builtin::named(name), &arguments[..]) {
                (Some(builtin @ (Builtin::Max | Builtin::Min)), [_, _, ..])
                | (Some(builtin @ (Builtin::Abs | Builtin::Log2)), [_]) => {
                    builtin.on_terms(arguments.iter().map(|it| self.term(*it, false)).collect::<Result<_, _>>()?)
                }
                (_, []) => self.atom(name.to_string(), is_limited)?,
                (_, [path]) if &**name != "O" && self.item[*path].parts().is_empty() => {
                    self.atom(format!("{name}({})", self.item.name_at(*path)), is_limited)?
                }
                _ if &**name == "O" => return Err("`O(…)` can only stand alone, after `ensures … <=`".to_owned()),
                _ => return Err(format!("`{name}` is neither arithmetic nor a size")),
            },
            _ => return Err("expected a number".to_owned()),
        };
        if term.has_huge_constant() { Err("it is too large".to_owned()) } else { Ok(term) }
    }

    fn atom(&self, label: String, is_limited: bool) -> Result<Term, String> {
        let is_exact = |atom: &Atom| matches!(&*atom.quantity.metric, "" | "len");
        let is_at_entry = self.keyword != Keyword::Requires;
        let shown = |atom: &&Atom| !atom.quantity.is_hidden;
        let inputs = self
            .function
            .inputs
            .iter()
            .filter(shown)
            .map(|it| (it.label(), it.term.clone(), is_exact(it) || is_at_entry));
        let outputs = self.function.outputs.iter().filter(shown).map(|it| (it.label(), it.term.clone(), is_exact(it)));
        let resources = RESOURCES
            .into_iter()
            .zip(self.function.resources)
            .map(|(name, it)| (name.to_owned(), Term::variable(it), false));
        let all = Vec::from_iter(inputs.chain(outputs.chain(resources).filter(|_| is_at_entry)));
        match all.iter().find(|(known, ..)| *known == label) {
            Some((_, term, is_exact)) if *is_exact || is_limited => Ok(term.clone()),
            Some(_) => Err(format!("only upper limits on `{label}` are known, so it must stand before `<=`")),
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
