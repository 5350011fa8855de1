//! Reads `requires` and `ensures` as formulas over sizes.

use super::domain::Relational;
use super::expressions::Evaluator;
use super::path::Path;
use super::{Built, Claim, ClaimKind, Requirement, Source};
use crate::base::cost::{CostModel, Resource};
use crate::base::diagnostic::{Code, Problem};
use crate::compile::typing::{Scope, as_growth_claim};
use crate::facts::{Function, Node, NodeId};

pub(super) fn read(
    source: Source,
    function: &Function,
    problems: &mut Vec<Problem<NodeId>>,
) -> Built<(Vec<Requirement>, Vec<Claim>)> {
    let (mut requires, mut claims) = (Vec::new(), Vec::new());
    if function.requires.is_empty() && function.ensures.is_empty() {
        return Ok((requires, claims));
    }
    let entry = observables(source, function)?;
    let mut evaluator = Evaluator::new(source, true);
    for node in function.requires.iter().chain(&function.ensures).copied() {
        let mut path = entry.clone();
        let kind = match as_growth_claim(source.item, source.environment, node) {
            Some((measured, rate)) => {
                let (measured, rate) = (evaluator.term(&mut path, measured)?, evaluator.term(&mut path, rate)?);
                ClaimKind::Grows { measured, written: rate.clone(), rate }
            }
            None => ClaimKind::Holds(evaluator.truth(&mut path, node)?.without_outer_division()),
        };
        let is_flip = |fact: &Node| matches!(fact, Node::Apply { name, .. } if source.environment.is_flip(name));
        let extent = |path: &Path<Relational>| (path.numbers.variables.len(), path.numbers.steps.len());
        let is_formula = extent(&path) == extent(&entry) && !source.item.within(node).any(|(_, fact)| is_flip(fact));
        if !is_formula {
            let message = "no proof can use this: it calls a function or makes a choice";
            let hint = "a contract may use arithmetic, constructors, built-ins and metrics";
            problems.push(Problem::new(Code::OpaqueContract, node, message).with_hint(hint));
        }
        let kind = if is_formula { kind } else { ClaimKind::Opaque };
        if function.requires.contains(&node) {
            requires.push(Requirement {
                node,
                condition: if let ClaimKind::Holds(formula) = kind { Some(formula) } else { None },
            });
        } else {
            claims.push(Claim { node, kind });
        }
    }
    Ok((requires, claims))
}

/// A path whose variables are the inputs, the outputs and the counters, each bound to its name.
fn observables(source: Source, function: &Function) -> Built<Path<Relational>> {
    let mut path = Path::default();
    for binder in function.parameters.iter().map(|(binder, _)| binder).chain(function.observed.first()) {
        let value = path.any(&source.item.name_at(*binder), source.model(source.typing.of(*binder))?);
        path.bind(*binder, value);
    }
    let counters = &source.environment.counters;
    let values: Vec<_> = counters.iter().map(|_| path.any(&"cost".into(), None)).collect();
    let named = counters.first().copied().into_iter().chain(Resource::ALL.map(CostModel::only));
    for (binder, counted) in function.observed.iter().skip(1).zip(named) {
        // Every resource that some claim names is counted; the others stay unbound.
        if let Some(position) = counters.iter().position(|counter| *counter == counted) {
            path.bind(*binder, values[position].clone());
        }
    }
    Ok(path)
}
