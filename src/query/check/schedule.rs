//! Orders a rule's body so that each literal finds its variables bound, which is also the safety check.

use std::mem::replace;

use rustc_hash::FxHashSet;

use crate::arith::Comparison;
use crate::base::diagnostic::{Code, Problem};
use crate::base::name::Name;
use crate::query::syntax::tree::{Aggregate, Checked, Expression, Form, Literal, Rule, Word, refuse};

type Names = FxHashSet<Name>;

/// Afterwards the body can run from first to last, and no atom in it has a computed argument.
pub fn schedule(rule: &mut Rule) -> Checked<()> {
    let results: Vec<&Expression> = rule.head.arguments.iter().collect();
    order(&mut rule.body, &results, Names::default(), false)
}

fn order(body: &mut Vec<Literal>, results: &[&Expression], mut bound: Names, is_counted: bool) -> Checked<()> {
    let mut pending: Vec<Literal> =
        body.drain(..).flat_map(|literal| with_plain_arguments(literal, is_counted)).collect();
    let sides = pending.iter().flat_map(|literal| match literal {
        Literal::Compare(_, left, right) => vec![left, right],
        _ => Vec::new(),
    });
    let mut parts = sides.chain(results.iter().copied()).flat_map(Expression::parts);
    if let Some(blank) = parts.find(|part| matches!(part.form, Form::Any)) {
        return refuse(
            Code::UnboundVariable,
            blank.place,
            "`_` has no value; it can only stand in an atom of the body",
        );
    }
    let wanted: Vec<Word> = results.iter().flat_map(|result| result.variables()).collect();
    let mentioned = pending.iter().flat_map(Literal::variables).chain(wanted.clone());
    let visible: Names = mentioned.map(|word| word.name).chain(bound.clone()).collect();
    for literal in &mut pending {
        if let Literal::Aggregate(aggregate) = literal {
            aggregate.keys = all_variables(aggregate).into_iter().filter(|name| visible.contains(name)).collect();
            order(&mut aggregate.body, &[&aggregate.value], aggregate.keys.iter().cloned().collect(), true)?;
        }
    }
    loop {
        let atoms = pending.iter().filter(|literal| matches!(literal, Literal::Holds(_)));
        let joined: Names = atoms.flat_map(Literal::variables).map(|word| word.name).collect();
        let ranks = pending.iter().enumerate().filter_map(|(at, literal)| Some((rank(literal, &bound, &joined)?, at)));
        let Some((_, next)) = ranks.min() else { break };
        bound.extend(pending[next].variables().into_iter().map(|word| word.name));
        body.push(pending.remove(next));
    }
    let stuck = pending.iter().flat_map(Literal::variables).chain(wanted);
    let Some(word) = stuck.filter(|word| !bound.contains(&word.name)).min_by_key(Word::is_invented) else {
        return Ok(());
    };
    let is_key = |literal: &Literal| matches!(literal, Literal::Aggregate(inner) if inner.keys.contains(&word.name));
    let hint = if pending.iter().any(is_key) {
        "a variable that an aggregate shares with its rule needs an atom outside the aggregate"
    } else {
        "it needs a place in a positive atom, or an equation such as `X = Y + 1`"
    };
    let message = format!("the variable `{}` is not bound", word.name);
    Err(Box::new(Problem::new(Code::UnboundVariable, word.place, message).with_hint(hint)))
}

/// Names each computed argument with an equation. Rows that differ only at a `_` count apart in an aggregate.
fn with_plain_arguments(mut literal: Literal, is_counted: bool) -> Vec<Literal> {
    let (names_blanks, mut literals) = (is_counted && matches!(literal, Literal::Holds(_)), Vec::new());
    if let Literal::Holds(atom) | Literal::Lacks(atom) = &mut literal {
        for argument in &mut atom.arguments {
            let variable = Word::invented(argument.place).variable();
            if argument.computes() {
                literals.push(Literal::Compare(Comparison::Equal, variable.clone(), replace(argument, variable)));
            } else if names_blanks && matches!(argument.form, Form::Any) {
                *argument = variable;
            }
        }
    }
    literals.push(literal);
    literals
}

fn all_variables(aggregate: &Aggregate) -> Vec<Name> {
    let of_literal = |literal: &Literal| match literal {
        Literal::Aggregate(inner) => all_variables(inner),
        _ => literal.variables().into_iter().map(|word| word.name).collect(),
    };
    let in_value = aggregate.value.variables().into_iter().map(|word| word.name);
    let mut names: Vec<Name> = aggregate.body.iter().flat_map(of_literal).chain(in_value).collect();
    names.sort();
    names.dedup();
    names
}

/// What a literal would do next, the most urgent first. Arithmetic waits for all that can discard rows,
/// so that it overflows only on rows that matter.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Filter,
    JoinKey,
    Join,
    Negation,
    Product,
    ComputedProduct,
    ComputedFilter,
    Computation,
}

/// `None` for a literal that cannot run yet. `joined` holds the variables of the atoms still to come.
fn rank(literal: &Literal, bound: &Names, joined: &Names) -> Option<Rank> {
    let is_bound = |word: &Word| bound.contains(&word.name);
    let is_known = |expression: &Expression| expression.variables().iter().all(is_bound);
    match literal {
        Literal::Holds(atom) if atom.variables().iter().any(is_bound) => Some(Rank::Join),
        Literal::Holds(atom) if atom.variables().iter().any(Word::is_invented) => Some(Rank::ComputedProduct),
        Literal::Holds(_) => Some(Rank::Product),
        Literal::Lacks(atom) => atom.variables().iter().all(is_bound).then_some(Rank::Negation),
        Literal::Aggregate(aggregate) => {
            aggregate.keys.iter().all(|key| bound.contains(key)).then_some(Rank::Computation)
        }
        Literal::Compare(comparison, left, right) => {
            let computes = left.computes() || right.computes();
            let target = match (is_known(left), is_known(right)) {
                (true, true) => return Some(if computes { Rank::ComputedFilter } else { Rank::Filter }),
                (false, true) if *comparison == Comparison::Equal => left.as_variable()?,
                (true, false) if *comparison == Comparison::Equal => right.as_variable()?,
                _ => return None,
            };
            Some(if !computes || joined.contains(target) { Rank::JoinKey } else { Rank::Computation })
        }
    }
}
