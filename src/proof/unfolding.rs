//! Puts a procedure's clauses in place of the calls of it. The runs stay the same, so known facts stay true.

use std::rc::Rc;

use super::Theory;
use crate::arith::{Formula, Term, Variable, is_contradictory};
use crate::base::limits::{TERM_WEIGHT, UNFOLDED_CLAUSES};
use crate::base::name::Name;
use crate::compile::operator::{Call, Clause, Guard, Procedure, Step};

impl Theory {
    pub(super) fn unfold(&mut self, name: &Name, forgets: bool) -> Result<(), String> {
        let callee =
            self.procedures.get(name).ok_or_else(|| format!("there is no procedure `{name}` in the group"))?.clone();
        let calls_it =
            |procedure: &Procedure| procedure.clauses.iter().flat_map(Clause::calls).any(|call| call.callee == *name);
        if calls_it(&callee) {
            return Err(format!("`{name}` calls itself"));
        }
        let mut unfolded = Vec::new();
        for caller in self.procedures.values().filter(|procedure| calls_it(procedure)) {
            let (mut pending, mut clauses): (Vec<Clause>, Vec<Clause>) =
                (caller.clauses.iter().rev().cloned().collect(), Vec::new());
            // Each round removes one call of a procedure that does not call itself, so this ends.
            while let Some(clause) = pending.pop() {
                match clause.steps.iter().position(|step| matches!(step, Step::Call(call) if call.callee == *name)) {
                    Some(position) => pending.extend(inlined(caller, &clause, position, &callee).into_iter().rev()),
                    None if clauses.contains(&clause) => {}
                    None => clauses.push(clause),
                }
                if pending.len() + clauses.len() > UNFOLDED_CLAUSES {
                    return Err(format!("unfolding `{name}` gives too many clauses"));
                }
            }
            unfolded.push(Procedure { clauses, ..Procedure::clone(caller) });
        }
        self.procedures.extend(unfolded.into_iter().map(|procedure| (procedure.name.clone(), Rc::new(procedure))));
        if forgets {
            self.procedures.remove(name);
        }
        Ok(())
    }
}

fn inlined(caller: &Procedure, clause: &Clause, position: usize, callee: &Procedure) -> Vec<Clause> {
    let Step::Call(call) = &clause.steps[position] else { return Vec::new() };
    let mut start =
        Clause { variables: clause.variables.clone(), steps: clause.steps[..position].to_vec(), outputs: None };
    let has_spent = start.steps.iter().any(|step| !matches!(step, Step::Guard(..)));
    let always_applies = |inner: &Clause| inner.guards().next().is_none();
    // The callee may be cut off before it follows any clause, and what the caller has spent then still counts.
    let cut_off = (has_spent && !callee.clauses.iter().any(always_applies)).then(|| start.clone());
    let arguments: Vec<Term> = call
        .arguments
        .iter()
        .zip(&callee.inputs)
        .map(|(argument, size)| {
            // Naming what is not linear keeps terms from growing along a chain of unfoldings.
            if argument.is_affine() && argument.weight() <= TERM_WEIGHT {
                return argument.clone();
            }
            let named = Term::variable(start.variables.len() as Variable);
            start.variables.push(size.clone());
            start.steps.push(Step::Guard(Guard::Shape, Formula::equal(&named, argument)));
            named
        })
        .collect();
    let joined = |inner: &Clause| {
        let mut whole = start.clone();
        let shift = |variable: Variable| variable + start.variables.len() as Variable - arguments.len() as Variable;
        let image = |variable: Variable| {
            arguments.get(variable as usize).cloned().unwrap_or_else(|| Term::variable(shift(variable)))
        };
        whole.variables.extend_from_slice(&inner.variables[arguments.len()..]);
        whole.steps.extend(inner.steps.iter().map(|step| moved(step, &image, &shift)));
        if let Some(outputs) = &inner.outputs {
            let given: Vec<Term> = outputs.iter().map(|output| output.substitute(&image)).collect();
            let after = |variable: Variable| {
                if call.results.contains(&variable) {
                    given[(variable - call.results.start) as usize].clone()
                } else {
                    Term::variable(variable)
                }
            };
            whole
                .steps
                .extend(clause.steps[position + 1..].iter().map(|step| moved(step, &after, &|variable| variable)));
            whole.outputs =
                clause.outputs.as_ref().map(|outputs| outputs.iter().map(|output| output.substitute(&after)).collect());
        }
        whole.steps.retain(|step| !matches!(step, Step::Guard(_, Formula::True)));
        whole
    };
    let is_possible =
        |clause: &Clause| !is_contradictory(clause.guards().map(|(_, guard)| guard).chain([&caller.feasible]));
    callee.clauses.iter().map(joined).filter(is_possible).chain(cut_off).collect()
}

fn moved(step: &Step, image: &dyn Fn(Variable) -> Term, shift: &dyn Fn(Variable) -> Variable) -> Step {
    let terms = |terms: &[Term]| terms.iter().map(|term| term.substitute(image)).collect();
    match step {
        Step::Guard(kind, guard) => Step::Guard(*kind, guard.substitute(image)),
        Step::Charge(amounts) => Step::Charge(terms(amounts)),
        Step::Call(call) => Step::Call(Call {
            callee: call.callee.clone(),
            node: call.node,
            arguments: terms(&call.arguments),
            results: shift(call.results.start)..shift(call.results.end),
            costs: shift(call.costs.start)..shift(call.costs.end),
        }),
        Step::Flip { .. } => step.clone(),
    }
}
