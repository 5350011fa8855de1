//! `emit --to weighted`: the operator on functions that give each result a weight.
//!
//! `[…]` is 1 where its condition holds and 0 elsewhere. Free choices are summed over, which bounds every way of making them.

use std::io::{self, Write};

use super::abstraction::Abstraction;
use crate::arith::{Formula, Notation, Variable};
use crate::compile::operator::Size;
use crate::execute::effects::{Plan, Relation, Stage};

pub fn write(abstraction: Abstraction, output: &mut dyn Write) -> io::Result<()> {
    let relations = abstraction.operators().flat_map(|operator| operator.procedures).map(Relation::of);
    for (position, relation) in relations.enumerate() {
        let labels = |sizes: &[Size]| sizes.iter().map(Size::label).collect::<Vec<String>>().join(", ");
        let gap = if position > 0 { "\n" } else { "" };
        write!(output, "{gap}{}({})({}) =", relation.name, labels(&relation.inputs), labels(&relation.outputs))?;
        let summands: Vec<String> = relation.plans.iter().filter_map(|plan| summand(&relation, plan)).collect();
        writeln!(output, "\n    {}", if summands.is_empty() { "0".to_owned() } else { summands.join("\n  + ") })?;
        if relation.domain != Formula::True {
            let label = |input: Variable| relation.inputs[input as usize].label();
            writeln!(output, "  where {}", Notation(&label).formula(&relation.domain))?;
        }
    }
    Ok(())
}

fn summand(relation: &Relation, plan: &Plan) -> Option<String> {
    let (outputs, weight) = (plan.outputs.as_ref()?, Some(plan.weight()).filter(|weight| !weight.is_zero())?);
    let mut labels: Vec<String> = plan.variables.iter().map(Size::label).collect();
    let mut summed: Vec<Variable> = Vec::new();
    for stage in &plan.stages {
        match stage {
            Stage::Define(variable, _) => summed.push(*variable),
            Stage::Choose(choice) => summed.extend(&choice.variables),
            Stage::Call(call) => summed.extend(call.results.clone()),
            _ => {}
        }
    }
    // A summed variable that is an output has one value that counts, so it takes the output's name.
    let mut equations = Vec::new();
    for (size, term) in relation.outputs.iter().zip(outputs) {
        match summed.iter().position(|variable| term.as_variable() == Some(*variable)) {
            Some(position) => labels[summed.remove(position) as usize] = size.label(),
            None => equations.push((size.label(), term)),
        }
    }
    let label = |variable: Variable| labels[variable as usize].clone();
    let (notation, condition) = (Notation(&label), plan.condition());
    let listed = |parts: &mut dyn Iterator<Item = String>| parts.collect::<Vec<String>>().join(", ");
    let mut factors: Vec<String> =
        (condition != Formula::True).then(|| format!("[{}]", notation.formula(&condition))).into_iter().collect();
    for call in plan.calls() {
        let arguments = listed(&mut call.arguments.iter().map(|term| notation.term(term)));
        factors.push(format!("{}({arguments})({})", call.callee, listed(&mut call.results.clone().map(label))));
    }
    factors.extend(equations.iter().map(|(output, term)| format!("[{output} = {}]", notation.term(term))));
    let mut product = if factors.is_empty() { "1".to_owned() } else { factors.join(" * ") };
    if !summed.is_empty() {
        product = format!("sum({}: {product})", listed(&mut summed.iter().copied().map(label)));
    }
    Some(if weight.is_one() { product } else { format!("{weight} * {product}") })
}
