//! The size abstraction and the operator as JSON, with terms and formulas in the language's own notation.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::relations::{metric_labels, shown_feasible};
use crate::arith::{Formula, Term};
use crate::compile::metrics::{Constructor, Metric, TypeModel};
use crate::compile::operator::{Clause, Guard, Operator, Procedure, Role, Size, Step};
use crate::engine::project::Site;
use crate::engine::workspace::Workspace;
use crate::execute::labels::{Labels, counter_names};
use crate::facts::ITEM_NODE;

const SCHEMA: u32 = 1;

/// Each type and each function is on a line of its own, and only one is in memory at a time.
pub fn write(workspace: &Workspace, output: &mut dyn Write) -> io::Result<()> {
    let project = workspace.project();
    write!(output, r#"{{"schema":{SCHEMA},"cost_model":"{}""#, workspace.options().cost)?;
    let models = project.models().values().filter(|model| !model.definition.is_broken);
    write_list("types", models.map(|model| type_object(model)), output)?;
    let functions =
        workspace.shown_operators().filter_map(|(name, it)| Some(function_object(project.site(&name)?, &it)));
    write_list("functions", functions, output)?;
    write_list("diagnostics", workspace.diagnostics().iter().map(|diagnostic| json!(diagnostic)), output)?;
    writeln!(output, "}}")
}

fn write_list(key: &str, objects: impl Iterator<Item = Value>, output: &mut dyn Write) -> io::Result<()> {
    write!(output, ",\n\"{key}\":[")?;
    for (position, object) in objects.enumerate() {
        write!(output, "{}\n{object}", if position > 0 { "," } else { "" })?;
    }
    write!(output, "]")
}

fn conjuncts<'a>(labels: &Labels, formulas: impl IntoIterator<Item = &'a Formula>) -> Vec<String> {
    formulas.into_iter().flat_map(Formula::conjuncts).map(|part| labels.formula(part)).collect()
}

fn type_object(model: &TypeModel) -> Value {
    let shown = model.metrics.iter().filter(|metric| metric.is_primary);
    json!({
        "name": model.name,
        "metrics": shown.map(|metric| json!({"name": metric.name, "origin": metric.origin})).collect::<Value>(),
        "feasible": conjuncts(&metric_labels(model), shown_feasible(model)),
        "constructors": model.constructors.iter().map(|it| constructor_object(model, it)).collect::<Value>(),
    })
}

/// The variables of a constructor, with its fields as `x1`, `x2` and so on.
pub fn constructor_labels(constructor: &Constructor) -> Vec<String> {
    let of_fields =
        (1..).zip(&constructor.fields).flat_map(|(at, field)| field.variables.clone().map(move |_| format!("x{at}")));
    let owners = of_fields.chain((1..).map(|at| format!("choice{at}")));
    let label = |(owner, metric): (String, &Metric)| Size { owner: owner.into(), metric: metric.clone() }.label();
    owners.zip(&constructor.variables).map(label).collect()
}

fn constructor_object(model: &TypeModel, constructor: &Constructor) -> Value {
    let labels = Labels(constructor_labels(constructor));
    let shown = constructor.sizes.iter().zip(&model.metrics).filter(|(_, metric)| metric.is_primary);
    json!({
        "name": constructor.name,
        "fields": constructor.fields.iter().map(|field| json!(field.ty)).collect::<Value>(),
        "sizes": labels.terms(shown.map(|(size, _)| size)),
        "when": conjuncts(&labels, [&constructor.condition]),
    })
}

fn function_object(site: &Site, operator: &Operator) -> Value {
    json!({
        "name": site.name(),
        "file": site.file.source.path,
        "line": site.line(ITEM_NODE),
        "requires": conjuncts(&Labels::of(&operator.function().inputs), [&operator.precondition()]),
        "counters": counter_names(&operator.counters),
        "procedures": operator.procedures.iter().map(|it| procedure_object(site, operator, it)).collect::<Value>(),
    })
}

fn procedure_object(site: &Site, operator: &Operator, procedure: &Procedure) -> Value {
    let inputs = Labels::of(&procedure.inputs);
    json!({
        "name": procedure.name,
        "role": match procedure.role { Role::Function => "function", Role::Loop => "loop", Role::Join => "join" },
        "line": site.line(procedure.node),
        "inputs": inputs.0,
        "outputs": Labels::of(&procedure.outputs).0,
        "feasible": conjuncts(&inputs, [&procedure.feasible, &procedure.parity]),
        "clauses": procedure.clauses.iter().map(|it| clause_object(it, operator.counters.len())).collect::<Value>(),
    })
}

fn clause_object(clause: &Clause, counters: usize) -> Value {
    let labels = Labels::of(&clause.variables);
    let step = |step: &Step| match step {
        Step::Guard(kind, guard) => {
            let kind = match kind {
                Guard::Source => "source",
                Guard::Shape => "shape",
                Guard::Feasible | Guard::Parity => "feasible",
            };
            json!({"guard": labels.formula(guard), "kind": kind})
        }
        Step::Charge(amounts) => json!({"charge": labels.terms(amounts)}),
        Step::Call(call) => json!({
            "call": call.callee,
            "arguments": labels.terms(&call.arguments),
            "results": labels.names(call.results.clone()),
            "costs": labels.names(call.costs.clone()),
        }),
        Step::Flip { probability, .. } => json!({"probability": probability}),
    };
    json!({
        "variables": labels.0,
        "steps": clause.steps.iter().map(step).collect::<Value>(),
        "outputs": clause.outputs.as_ref().map(|outputs| labels.terms(outputs)),
        "costs": labels.terms(&(0..counters).map(|counter| clause.total(counter)).collect::<Vec<Term>>()),
    })
}
