//! What a loop that takes elements off has spent when it returns: the cost of one round for each that is gone.
//!
//! Polyhedra find this where a round costs a constant. With it, a caller can charge the rounds to what it put in.

use super::Component;
use crate::arith::{Formula, Term};
use crate::proof::Statement;
use crate::search::estimate::{Estimator, undominated};
use crate::search::session::Session;

pub fn relate(component: &Component, session: &mut Session) -> Option<()> {
    let (Component { plan, nodes, .. }, node) = (component, component.node(0));
    (nodes.len() == 1 && !node.is_root && !node.procedure.outputs.is_empty()).then_some(())?;
    let dearest = |is_recursive: bool| {
        let peaks = component.peaks.iter().filter(|peak| peak.route.is_recursive(nodes) == is_recursive);
        let estimates = peaks.map(|peak| {
            let estimator = Estimator::over_first(node.procedure.inputs.len(), &peak.hypotheses);
            estimator.charging(session.budget).estimate(&peak.spent)
        });
        let estimates = estimates.collect::<Option<Vec<Term>>>()?;
        Some(undominated(estimates, &|input| node.procedure.extent(input)).into_iter().sum::<Term>())
    };
    let (round, last) = (dearest(true).filter(|round| round.degree() > 0)?, dearest(false)?);
    let (_, exit) = plan.returning(nodes).find(|(_, route)| !route.is_recursive(nodes))?;
    let gone =
        node.procedure.numbered_outputs().zip(exit.clause.outputs.as_ref()?).find_map(|((output, _), value)| {
            let input = value.as_variable().filter(|input| node.is_input(*input))?;
            let mut calls = plan.routes(nodes).flat_map(|route| route.inner_calls(nodes));
            let falls =
                calls.all(|(_, call, _)| (value - &call.arguments[input as usize]).as_constant() > Some(0.into()));
            falls.then(|| value - &Term::variable(output))
        })?;
    let spent = Formula::at_most(&node.counter(component.counter), &(&(&gone * &round) + &last));
    plan.prove(session, nodes, plan.visibility(nodes), |_, _| Statement::Returns(spent.clone()))
}
