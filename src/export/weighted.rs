//! `emit --to weighted`: the operator on functions that give each result a weight.
//!
//! `[…]` is 1 where its condition holds and 0 elsewhere. Free choices are summed over, which bounds every way of making them.

use std::io::{self, Write};

use super::abstraction::Abstraction;
use crate::arith::{Formula, Variable};
use crate::execute::effects::{Plan, Relation, Stage};
use crate::execute::labels::{Labels, listed};

pub fn write(abstraction: Abstraction, output: &mut dyn Write) -> io::Result<()> {
    let relations = abstraction.operators().flat_map(|operator| operator.procedures).map(Relation::of);
    for (position, relation) in relations.enumerate() {
        let (inputs, outputs) = (Labels::of(&relation.inputs), Labels::of(&relation.outputs));
        let gap = if position > 0 { "\n" } else { "" };
        write!(output, "{gap}{}({})({}) =", relation.name, inputs.0.join(", "), outputs.0.join(", "))?;
        let summands: Vec<String> = relation.plans.iter().filter_map(|plan| summand(&relation, plan)).collect();
        writeln!(output, "\n    {}", if summands.is_empty() { "0".to_owned() } else { summands.join("\n  + ") })?;
        if relation.domain != Formula::True {
            writeln!(output, "  where {}", inputs.formula(&relation.domain))?;
        }
    }
    Ok(())
}

fn summand(relation: &Relation, plan: &Plan) -> Option<String> {
    let (outputs, weight) = (plan.outputs.as_ref()?, Some(plan.weight()).filter(|weight| !weight.is_zero())?);
    let mut labels = Labels::of(&plan.variables);
    let mut summed: Vec<Variable> = plan.stages.iter().flat_map(Stage::gives).collect();
    // A summed variable that is an output has one value that counts, so it takes the output's name.
    let mut equations = Vec::new();
    for (size, term) in relation.outputs.iter().zip(outputs) {
        match summed.iter().position(|variable| term.as_variable() == Some(*variable)) {
            Some(position) => labels.0[summed.remove(position) as usize] = size.label(),
            None => equations.push((size.label(), term)),
        }
    }
    let condition = plan.condition();
    let mut factors: Vec<String> =
        (condition != Formula::True).then(|| format!("[{}]", labels.formula(&condition))).into_iter().collect();
    for call in plan.calls() {
        let (arguments, results) = (labels.terms(&call.arguments), labels.names(call.results.clone()));
        factors.push(format!("{}({})({})", call.callee, listed(arguments), listed(results)));
    }
    factors.extend(equations.iter().map(|(output, term)| format!("[{output} = {}]", labels.term(term))));
    let mut product = if factors.is_empty() { "1".to_owned() } else { factors.join(" * ") };
    if !summed.is_empty() {
        product = format!("sum({}: {product})", listed(labels.names(summed)));
    }
    Some(if weight.is_one() { product } else { format!("{weight} * {product}") })
}
