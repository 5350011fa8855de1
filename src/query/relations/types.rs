//! The rows that come from the types and their size abstractions.

use super::{Sink, row, word};
use crate::arith::{Formula, Notation, Variable};
use crate::compile::metrics::{Constructor, Metric, TypeModel};
use crate::compile::operator::Size;
use crate::engine::workspace::Workspace;

fn models(workspace: &Workspace) -> impl Iterator<Item = &TypeModel> {
    workspace.project().models().values().map(|model| &**model)
}

fn label(owner: &str, metric: &Metric) -> String {
    Size { owner: owner.into(), metric: metric.clone() }.label()
}

/// The conjuncts that speak only of the metrics that users see.
fn shown<'a>(formulas: [&'a Formula; 2], metrics: &'a [Metric]) -> impl Iterator<Item = &'a Formula> {
    let conjuncts = formulas.into_iter().flat_map(Formula::conjuncts);
    conjuncts.filter(|part| !part.mentions(|variable| !metrics[variable as usize].is_primary))
}

pub fn declared_type(workspace: &Workspace, sink: Sink) {
    models(workspace).for_each(|model| row!(sink, model.name));
}

pub fn constructor(workspace: &Workspace, sink: Sink) {
    for model in models(workspace) {
        model.definition.constructors.iter().for_each(|(name, _)| row!(sink, name, model.name));
    }
}

pub fn field(workspace: &Workspace, sink: Sink) {
    for (name, fields) in models(workspace).flat_map(|model| &model.definition.constructors) {
        fields.iter().enumerate().for_each(|(at, held)| row!(sink, name, at + 1, held));
    }
}

pub fn metric(workspace: &Workspace, sink: Sink) {
    for model in models(workspace) {
        let metrics = model.metrics.iter().filter(|metric| metric.is_primary);
        metrics.for_each(|metric| row!(sink, model.name, metric.name, word(metric.origin)));
    }
}

pub fn feasible(workspace: &Workspace, sink: Sink) {
    for model in models(workspace).filter(|model| !model.definition.is_broken) {
        let name = |metric: Variable| label("x", &model.metrics[metric as usize]);
        let parts = shown([&model.feasible, &model.parity], &model.metrics);
        parts.for_each(|part| row!(sink, model.name, Notation(&name).formula(part)));
    }
}

/// Visits each constructor with the notation for its variables, and each shown metric's value there.
fn each_constructor(workspace: &Workspace, mut visit: impl FnMut(&Constructor, Notation, Vec<(&Metric, String)>)) {
    for model in models(workspace).filter(|model| !model.definition.is_broken) {
        for constructor in &model.constructors {
            let name = |variable: Variable| {
                let field = constructor.fields.iter().position(|field| field.variables.contains(&(variable as usize)));
                let owner = field.map_or_else(|| format!("choice{variable}"), |field| format!("x{}", field + 1));
                label(&owner, &constructor.variables[variable as usize])
            };
            let sizes = model.metrics.iter().zip(&constructor.sizes).filter(|(metric, _)| metric.is_primary);
            let notation = Notation(&name);
            visit(constructor, notation, sizes.map(|(metric, size)| (metric, notation.term(size))).collect());
        }
    }
}

pub fn constructor_relation(workspace: &Workspace, sink: Sink) {
    each_constructor(workspace, |constructor, _, sizes| {
        sizes.iter().for_each(|(metric, size)| row!(sink, constructor.name, metric.name, size));
    });
}

pub fn deconstructor_relation(workspace: &Workspace, sink: Sink) {
    each_constructor(workspace, |constructor, notation, sizes| {
        let equations = sizes.iter().map(|(metric, size)| format!("{} = {size}", label("x", metric)));
        let of_fields = shown([&constructor.feasible, &constructor.parity], &constructor.variables);
        let conditions = constructor.condition.conjuncts().iter().chain(of_fields).map(|part| notation.formula(part));
        equations.chain(conditions).for_each(|condition| row!(sink, constructor.name, condition));
    });
}
