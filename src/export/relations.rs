//! The size abstraction and the operator, written for people.

use std::fmt::Write as _;
use std::io::{self, Write};

use crate::arith::{Formula, Notation, Term, Variable};
use crate::base::cost::CostModel;
use crate::compile::metrics::{Constructor, Metric, TypeModel};
use crate::compile::operator::{Clause, Guard, Operator, Procedure, Size, Step};
use crate::engine::workspace::Workspace;

pub fn write(workspace: &Workspace, output: &mut dyn Write) -> io::Result<()> {
    let models = workspace.project().models().values().filter(|model| !model.definition.is_broken);
    let operators = workspace.shown_operators().map(|(_, operator)| operator_text(&operator));
    for (position, text) in models.map(|model| type_text(model)).chain(operators).enumerate() {
        write!(output, "{}{text}", if position > 0 { "\n" } else { "" })?;
    }
    Ok(())
}

fn listed(parts: impl IntoIterator<Item = String>) -> String {
    parts.into_iter().collect::<Vec<String>>().join(", ")
}

fn conjunction<'a>(notation: Notation, formulas: impl IntoIterator<Item = &'a Formula>) -> String {
    listed(formulas.into_iter().flat_map(Formula::conjuncts).map(|part| notation.connected(part)))
}

fn type_text(model: &TypeModel) -> String {
    if !model.is_inhabited() {
        return format!("type {}: no value\n", model.name);
    }
    let name = |metric: Variable| model.metrics[metric as usize].name.to_string();
    let is_shown = |part: &&Formula| !part.mentions(|metric| !model.metrics[metric as usize].is_primary);
    let shown = model.metrics.iter().filter(|metric| metric.is_primary);
    let mut text = format!("type {}: sizes ({})\n", model.name, listed(shown.map(|metric| metric.name.to_string())));
    let feasible = conjunction(
        Notation(&name),
        model.feasible.conjuncts().iter().chain(model.parity.conjuncts()).filter(is_shown),
    );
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
    let fields = listed((1..=constructor.fields.len()).map(|field| format!("x{field}")));
    let pattern =
        if fields.is_empty() { constructor.name.to_string() } else { format!("{}({fields})", constructor.name) };
    let shown = metrics.iter().zip(&constructor.sizes).filter(|(metric, _)| metric.is_primary);
    let equations = shown.map(|(metric, size)| format!("{} = {}", metric.name, Notation(&name).term(size)));
    let conditions = constructor.condition.conjuncts().iter().map(|part| Notation(&name).connected(part));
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
    let labels = |sizes: &[Size]| listed(sizes.iter().map(Size::label));
    let mut text = format!("{}({}) -> ({})\n", procedure.name, labels(&procedure.inputs), labels(&procedure.outputs));
    let name = |input: Variable| procedure.inputs[input as usize].label();
    for (title, formulas) in [("feasible", vec![&procedure.feasible, &procedure.parity]), ("requires", vec![requires])]
    {
        let conditions = conjunction(Notation(&name), formulas);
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
pub fn clause_lines(procedure: &Procedure, clause: &Clause, counters: &[CostModel]) -> Vec<String> {
    let name = |variable: Variable| clause.variables[variable as usize].label();
    let notation = Notation(&name);
    let terms = |terms: &[Term]| listed(terms.iter().map(|term| notation.term(term)));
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
                let (results, costs) = (listed(call.results.clone().map(name)), listed(call.costs.clone().map(name)));
                format!("call {}({}) -> ({results}) at cost {costs}", call.callee, terms(&call.arguments))
            }
            Step::Flip { probability, .. } => format!("with probability {probability}"),
            _ => {
                let guards =
                    run.iter().filter_map(|step| if let Step::Guard(_, guard) = step { Some(guard) } else { None });
                format!("when {}", conjunction(notation, guards))
            }
        });
    }
    let outputs = procedure.outputs.iter().zip(clause.outputs.iter().flatten());
    let outputs = outputs.map(|(size, term)| format!("{} = {}", size.label(), notation.term(term)));
    let costs = counters.iter().enumerate().map(|(position, counter)| {
        format!(
            "{} = {}",
            if position == 0 { "cost".to_owned() } else { counter.to_string() },
            notation.term(&clause.total(position))
        )
    });
    lines.push(format!(
        "{} {}",
        if clause.outputs.is_some() { "give" } else { "stop with" },
        listed(outputs.chain(costs))
    ));
    lines
}
