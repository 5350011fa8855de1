//! Narrows an operator to some of its metrics.

use super::{Guard, Operator, Procedure, Size, Step};
use crate::arith::{Formula, Term, Variable};
use crate::base::name::Name;
use crate::compile::metrics::Metric;

impl Operator {
    /// The operator over the primary metrics alone, as it is shown and exported.
    ///
    /// What is said of the other metrics is forgotten, which only adds behaviour. `inputs_of` gives another function's inputs.
    pub fn shown(&self, inputs_of: &dyn Fn(&Name) -> Vec<Metric>) -> Operator {
        self.narrowed(&|metric| metric.is_primary, inputs_of)
    }

    /// The operator over the metrics that pass `keep`. Contracts that need another become opaque.
    pub fn narrowed(&self, keep: &dyn Fn(&Metric) -> bool, inputs_of: &dyn Fn(&Name) -> Vec<Metric>) -> Operator {
        let kept_inputs = |callee: &Name| match self.procedures.iter().find(|procedure| procedure.name == *callee) {
            Some(procedure) => procedure.inputs.iter().map(|size| keep(&size.metric)).collect(),
            None => inputs_of(callee).iter().map(keep).collect::<Vec<bool>>(),
        };
        let function = self.function();
        let sizes = function.inputs.iter().chain(&function.outputs).map(|size| keep(&size.metric));
        let observed: Vec<bool> = sizes.chain(self.counters.iter().map(|_| true)).collect();
        let is_lost = |variable: Variable| !observed[variable as usize];
        let mut narrowed = Operator { growing: Vec::new(), ..self.clone() };
        for requirement in &mut narrowed.requires {
            requirement.condition = requirement
                .condition
                .take()
                .filter(|found| !found.mentions(is_lost))
                .map(|found| project(&found, &observed));
        }
        for claim in &mut narrowed.claims {
            use super::ClaimKind::{Grows, Holds, Opaque};
            let moved = |term: &Term| term.substitute(&|old| moved_to(old, &observed));
            claim.kind = match &claim.kind {
                Holds(formula) if !formula.mentions(is_lost) => Holds(project(formula, &observed)),
                Grows { measured, rate, written } if !measured.mentions(is_lost) && !rate.mentions(is_lost) => {
                    Grows { measured: moved(measured), rate: moved(rate), written: moved(written) }
                }
                _ => Opaque,
            };
        }
        narrowed.procedures.iter_mut().for_each(|procedure| procedure.narrow(keep, &kept_inputs));
        narrowed
    }
}

fn moved_to(old: Variable, kept: &[bool]) -> Term {
    Term::variable(kept[..old as usize].iter().filter(|is_kept| **is_kept).count() as Variable)
}

/// The conjuncts that speak only of kept variables, renumbered.
fn project(formula: &Formula, kept: &[bool]) -> Formula {
    let parts = formula.conjuncts().iter().filter(|part| !part.mentions(|variable| !kept[variable as usize]));
    Formula::all(parts.map(|part| part.substitute(&|old| moved_to(old, kept))))
}

fn retain<T>(items: &mut Vec<T>, kept: &[bool]) {
    let mut flags = kept.iter();
    items.retain(|_| flags.next().is_none_or(|is_kept| *is_kept));
}

impl Procedure {
    fn narrow(&mut self, keep: &dyn Fn(&Metric) -> bool, kept_inputs: &dyn Fn(&Name) -> Vec<bool>) {
        let flags = |sizes: &[Size]| sizes.iter().map(|size| keep(&size.metric)).collect::<Vec<bool>>();
        let (inputs, outputs) = (flags(&self.inputs), flags(&self.outputs));
        (self.feasible, self.parity) = (project(&self.feasible, &inputs), project(&self.parity, &inputs));
        self.feasible_outputs = project(&self.feasible_outputs, &outputs);
        retain(&mut self.inputs, &inputs);
        retain(&mut self.outputs, &outputs);
        for clause in &mut self.clauses {
            let kept = flags(&clause.variables);
            clause.outputs.iter_mut().for_each(|terms| retain(terms, &outputs));
            for step in &mut clause.steps {
                match step {
                    Step::Call(call) => {
                        retain(&mut call.arguments, &kept_inputs(&call.callee));
                        call.results.start = call.results.end
                            - call.results.clone().filter(|old| kept[*old as usize]).count() as Variable;
                    }
                    Step::Guard(kind, guard) if *kind != Guard::Source => {
                        let is_lost = |literal: &Formula| literal.mentions(|variable| !kept[variable as usize]);
                        *guard = guard.map_literals(&mut |it| if is_lost(it) { Formula::True } else { it.clone() });
                    }
                    _ => {}
                }
            }
            // A forgotten size that the program itself uses stays, last, as a variable with no constraint.
            let (mut order, forgotten): (Vec<usize>, Vec<usize>) = (0..kept.len()).partition(|old| kept[*old]);
            order.extend(forgotten);
            clause.renumber(&order);
            clause.prune(self.inputs.len());
        }
        self.clauses.dedup();
    }
}
