//! The size abstraction and the operator, written for people.

use std::fmt::Write as _;
use std::io::{self, Write};

use crate::arith::{Formula, Variable};
use crate::base::cost::CostModel;
use crate::compile::metrics::{Constructor, Metric, TypeModel};
use crate::compile::operator::{Clause, Guard, Operator, Procedure, Size, Step};
use crate::engine::workspace::Workspace;
use crate::execute::labels::{Labels, counter_names, listed};

pub fn write(workspace: &Workspace, output: &mut dyn Write) -> io::Result<()> {
    let models = workspace.project().models().values().filter(|model| !model.definition.is_broken);
    let operators = workspace.shown_operators().map(|(_, operator)| operator_text(&operator));
    for (position, text) in models.map(|model| type_text(model)).chain(operators).enumerate() {
        write!(output, "{}{text}", if position > 0 { "\n" } else { "" })?;
    }
    Ok(())
}

fn conjunction<'a>(labels: &Labels, formulas: impl IntoIterator<Item = &'a Formula>) -> String {
    listed(formulas.into_iter().flat_map(Formula::conjuncts).map(|part| labels.connected(part)))
}

pub fn metric_labels(model: &TypeModel) -> Labels {
    Labels(model.metrics.iter().map(|metric| metric.name.to_string()).collect())
}

/// What holds of a type's primary metrics.
pub fn shown_feasible(model: &TypeModel) -> impl Iterator<Item = &Formula> {
    let is_shown = |part: &&Formula| !part.mentions(|metric| !model.metrics[metric as usize].is_primary);
    model.feasible.conjuncts().iter().chain(model.parity.conjuncts()).filter(is_shown)
}

fn type_text(model: &TypeModel) -> String {
    if !model.is_inhabited() {
        return format!("type {}: no value\n", model.name);
    }
    let shown = model.metrics.iter().filter(|metric| metric.is_primary);
    let mut text = format!("type {}: sizes ({})\n", model.name, listed(shown.map(|metric| metric.name.to_string())));
    let feasible = conjunction(&metric_labels(model), shown_feasible(model));
    if !feasible.is_empty() {
        let _ = writeln!(text, "  feasible {feasible}");
    }
    model.constructors.iter().for_each(|constructor| text += &constructor_text(&model.metrics, constructor));
    text
}

fn constructor_text(metrics: &[Metric], constructor: &Constructor) -> String {
    let name = |variable: Variable| {
        let field = constructor.fields.iter().position(|field| field.variables.contains(&(variable as usize)));
        let owner = field.map_or_else(|| format!("choice{variable}"), |field| format!("x{}", field + 1));
        Size { owner: owner.into(), metric: constructor.variables[variable as usize].clone() }.label()
    };
    let labels = Labels((0..constructor.variables.len() as Variable).map(name).collect());
    let fields = listed((1..=constructor.fields.len()).map(|field| format!("x{field}")));
    let pattern =
        if fields.is_empty() { constructor.name.to_string() } else { format!("{}({fields})", constructor.name) };
    let shown = metrics.iter().zip(&constructor.sizes).filter(|(metric, _)| metric.is_primary);
    let equations = shown.map(|(metric, size)| format!("{} = {}", metric.name, labels.term(size)));
    let conditions = constructor.condition.conjuncts().iter().map(|part| labels.connected(part));
    let relation = if constructor.feasible == Formula::False {
        "no value".to_owned()
    } else {
        listed(equations.chain(conditions))
    };
    format!("  {pattern}: {relation}").trim_end_matches([':', ' ']).to_owned() + "\n"
}

pub fn operator_text(operator: &Operator) -> String {
    let requires = |position: usize| if position == 0 { operator.precondition() } else { Formula::True };
    let procedures = operator.procedures.iter().enumerate();
    procedures
        .map(|(position, procedure)| procedure_text(procedure, &requires(position), &operator.counters))
        .collect::<Vec<String>>()
        .join("\n")
}

pub fn procedure_text(procedure: &Procedure, requires: &Formula, counters: &[CostModel]) -> String {
    let (inputs, outputs) = (Labels::of(&procedure.inputs), Labels::of(&procedure.outputs));
    let mut text = format!("{}({}) -> ({})\n", procedure.name, inputs.0.join(", "), outputs.0.join(", "));
    let feasible = conjunction(&inputs, [&procedure.feasible, &procedure.parity]);
    for (title, conditions) in [("feasible", feasible), ("requires", conjunction(&inputs, [requires]))] {
        if !conditions.is_empty() {
            let _ = writeln!(text, "  {title} {conditions}");
        }
    }
    for (position, clause) in procedure.clauses.iter().enumerate() {
        for (line, content) in clause_lines(procedure, clause, counters).iter().enumerate() {
            let number = if line == 0 { format!("{}.", position + 1) } else { String::new() };
            let _ = writeln!(text, "  {number:<3} {content}");
        }
    }
    text
}

/// A clause: its guards and calls in order, then what it gives. That results are feasible goes without saying.
fn clause_lines(procedure: &Procedure, clause: &Clause, counters: &[CostModel]) -> Vec<String> {
    let labels = Labels::of(&clause.variables);
    let is_result = |variable: Variable| clause.calls().any(|call| call.results.contains(&variable));
    let is_shown = |step: &&Step| match step {
        Step::Guard(Guard::Feasible | Guard::Parity, guard) => !guard.mentions(is_result),
        other => !matches!(other, Step::Charge(_)),
    };
    let steps: Vec<&Step> = clause.steps.iter().filter(is_shown).collect();
    let mut lines = Vec::new();
    for run in steps.chunk_by(|first, second| matches!((first, second), (Step::Guard(..), Step::Guard(..)))) {
        lines.push(match run[0] {
            Step::Call(call) => {
                let [results, costs] = [&call.results, &call.costs].map(|range| listed(labels.names(range.clone())));
                format!(
                    "call {}({}) -> ({results}) at cost {costs}",
                    call.callee,
                    listed(labels.terms(&call.arguments))
                )
            }
            Step::Flip { probability, .. } => format!("with probability {probability}"),
            _ => format!("when {}", conjunction(&labels, run.iter().filter_map(|step| Some(step.as_guard()?.1)))),
        });
    }
    let outputs = procedure.outputs.iter().map(Size::label).zip(clause.outputs.iter().flatten().cloned());
    let costs = counter_names(counters).into_iter().zip((0..counters.len()).map(|counter| clause.total(counter)));
    let equations = outputs.chain(costs).map(|(name, term)| format!("{name} = {}", labels.term(&term)));
    lines.push(format!("{} {}", if clause.outputs.is_some() { "give" } else { "stop with" }, listed(equations)));
    lines
}
