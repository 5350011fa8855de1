//! The operator that an export or an abstract run starts from: which counters it has, and in which domain.

use std::collections::BTreeSet;

use crate::base::cost::{CostModel, Resource};
use crate::base::name::Name;
use crate::compile::operator::{Domain, Environment, Operator, Procedure, Relational, compile_over};
use crate::compile::typing::{Definition, Scope};
use crate::engine::workspace::Workspace;
use crate::execute::effects::System;
use crate::execute::labels::counter_names;

#[derive(Clone, Copy)]
pub struct Abstraction<'a> {
    pub workspace: &'a Workspace,
    /// Whether to count every resource beside the cost, and not only those that claims name.
    pub counts_all: bool,
    /// Whether the number of calls and rounds still to go is a further input.
    pub counts_down: bool,
}

impl Abstraction<'_> {
    pub fn plain(workspace: &Workspace) -> Abstraction<'_> {
        Abstraction { workspace, counts_all: false, counts_down: false }
    }

    /// A function's operator over the primary metrics, unless it has errors.
    pub fn operator(self, name: &Name) -> Option<Operator> {
        if self.counts_all || self.counts_down {
            self.operator_over::<Relational>(name)
        } else {
            Some(self.shown(&self.workspace.operator(name)?))
        }
    }

    /// The same, compiled afresh in another domain.
    pub fn operator_over<D: Domain>(self, name: &Name) -> Option<Operator> {
        let (project, mut counters) = (self.workspace.project(), self.workspace.operator(name)?.counters);
        if self.counts_all {
            counters.splice(1.., Resource::ALL.map(CostModel::only));
        }
        counters.extend(self.counts_down.then(|| CostModel::only(Resource::Calls)));
        let item = project.site(name)?.facts();
        let defined = |name: Name| Some((name.clone(), project.value(&name)?.clone()));
        let values = item.mentioned_values().into_iter().filter_map(defined).collect();
        let mut environment = Environment { values, counters, ..Environment::default() };
        let types = environment.values.values().flat_map(Definition::types).cloned().chain(item.mentioned_types());
        environment.types = types.filter_map(|ty| Some((ty.clone(), (**project.models().get(&ty)?).clone()))).collect();
        let operator = self.shown(&compile_over::<D>(&item, &environment).operator.ok()?);
        Some(if self.counts_down { operator.counting_down() } else { operator })
    }

    fn shown(self, operator: &Operator) -> Operator {
        operator.shown(&|callee| self.workspace.input_metrics(callee))
    }

    /// Each function that compiles, in the order of the files.
    pub fn operators(self) -> impl Iterator<Item = Operator> {
        self.workspace.project().functions().filter_map(move |site| self.operator(site.name()))
    }

    /// The system of a function, which comes first, and of all that it reaches; and the names of its counters.
    pub fn system(self, function: &Name) -> Result<(System, Vec<String>), String> {
        let project = self.workspace.project();
        if project.site(function).is_none_or(|site| !site.item().kind.is_def()) {
            let names: Vec<Name> = project.functions().map(|site| site.name().clone()).collect();
            let nearest = crate::base::name::nearest(function, names.iter().map(|name| &**name));
            let hint = nearest.map_or_else(String::new, |name| format!("; did you mean `{name}`?"));
            return Err(format!("`{}` is not a function of the project{hint}", function.escape_debug()));
        }
        let (mut pending, mut seen) = (vec![function.clone()], BTreeSet::from([function.clone()]));
        let (mut procedures, mut counters): (Vec<Procedure>, _) = Default::default();
        while let Some(name) = pending.pop() {
            let operator =
                self.operator(&name).ok_or_else(|| format!("`{name}` has an error, or uses something that has"))?;
            seen.extend(operator.procedures.iter().map(|procedure| procedure.name.clone()));
            let calls =
                operator.procedures.iter().flat_map(|procedure| &procedure.clauses).flat_map(|clause| clause.calls());
            pending.extend(calls.map(|call| call.callee.clone()).filter(|callee| seen.insert(callee.clone())));
            counters = counter_names(&operator.counters);
            procedures.extend(operator.procedures);
        }
        Ok((System::new(&procedures, Vec::len(&counters)), counters))
    }
}
