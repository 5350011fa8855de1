//! Work of a fixed amount. It is charged at its most, so that the many paths through it need not be told apart.

use super::{Function, Keyword, Step};
use crate::arith::{Atom, Operation, Term};
use crate::base::cost::Resource;
use crate::front::rust::mir::Location;

/// A greater amount is treated like one that varies.
const GREATEST: i64 = 1 << 40;
/// A comparison with a text of no more bytes costs as if it went to the end.
const SHORT: i64 = 64;

/// What a step adds to `calls`, if that is a constant.
pub fn fixed_charge(step: &Step) -> Option<i64> {
    let Step::Spend { resource: Resource::Calls, amount, .. } = step else { return None };
    amount.as_integer()?.to_i64().filter(|amount| (0..GREATEST).contains(amount))
}

pub fn charge(amount: i64) -> Step {
    let (operation, location) = ("does a fixed amount of work".into(), Location::default());
    Step::Spend { resource: Resource::Calls, amount: Term::constant(amount), operation, location }
}

/// The short constant, if an amount is the least of that and something else.
pub fn rounded_up(amount: &Term) -> Option<Term> {
    let least = amount.as_atom().and_then(Atom::application).filter(|applied| applied.operation == Operation::Min);
    let is_short =
        |term: &&Term| term.as_integer().and_then(|it| it.to_i64()).is_some_and(|it| (0..=SHORT).contains(&it));
    least.and_then(|applied| applied.arguments.iter().find(is_short)).cloned()
}

/// The most that each function adds to `calls`, if it has no loop, no recursion and no other charge. `order` has callees first.
pub fn fixed_costs(
    functions: &[Function],
    order: &[Vec<usize>],
    is_counted: &dyn Fn(Resource) -> bool,
) -> Vec<Option<i64>> {
    let mut costs = vec![None; functions.len()];
    for number in order.iter().flatten() {
        costs[*number] = fixed_cost(&functions[*number], &costs, is_counted);
    }
    costs
}

fn fixed_cost(function: &Function, callees: &[Option<i64>], is_counted: &dyn Fn(Resource) -> bool) -> Option<i64> {
    let (graph, has_requires) =
        (&function.graph, function.contracts.iter().any(|it| it.keyword == Some(Keyword::Requires)));
    (is_counted(Resource::Calls) && function.refusal.is_none() && !has_requires && graph.loops().next().is_none())
        .then_some(())?;
    let cost = |step: &Step| match step {
        Step::Spend { resource, .. } if is_counted(*resource) => fixed_charge(step),
        Step::Call { callee, .. } => callees[*callee].map(|cost| cost + 1),
        _ => Some(0),
    };
    let mut onward = vec![0; graph.nodes.len()];
    for (at, node) in graph.nodes.iter().enumerate().rev() {
        let later = node.exit.successors().into_iter().map(|next| onward[next]).max().unwrap_or(0);
        onward[at] =
            node.steps.iter().try_fold(later, |sum, step| Some(sum + cost(step)?).filter(|sum| *sum < GREATEST))?;
    }
    onward.first().copied()
}
