//! The operator as Horn clauses over the calls that return, before any syntax is chosen.
//!
//! A predicate relates a procedure's input sizes, its output sizes, and what it adds to each counter.

use std::collections::{BTreeMap, BTreeSet};

use crate::arith::{Formula, Term};
use crate::base::cost::CostModel;
use crate::base::name::Name;
use crate::compile::operator::{Clause, Procedure, Size, Step};
use crate::engine::workspace::Workspace;
use crate::execute::labels::{Labels, counter_names};

pub struct Predicate {
    pub name: Name,
    /// What each argument stands for, such as `len(xs)` or `cost`.
    pub arguments: Vec<String>,
    pub rules: Vec<Rule>,
}

/// Its variables are the predicate's arguments, and then its own.
#[derive(Default)]
pub struct Rule {
    pub own_variables: Vec<String>,
    pub body: Vec<Goal>,
    /// The terms that the last arguments equal: the outputs and the counters.
    pub gives: Vec<Term>,
}

pub enum Goal {
    Holds(Formula),
    Call(Name, Vec<Term>),
}

/// Every predicate, in the order of the files. A function with errors that others call comes last, and relates anything.
pub fn predicates(workspace: &Workspace) -> Vec<Predicate> {
    let mut predicates = Vec::new();
    for (_, operator) in workspace.shown_operators() {
        predicates.extend(operator.procedures.iter().map(|procedure| predicate(procedure, &operator.counters)));
    }
    let defined: BTreeSet<&Name> = predicates.iter().map(|predicate| &predicate.name).collect();
    let goals = predicates.iter().flat_map(|predicate| &predicate.rules).flat_map(|rule| &rule.body);
    let missing = goals.filter_map(|goal| match goal {
        Goal::Call(callee, arguments) if !defined.contains(callee) => Some((callee.clone(), arguments.len())),
        _ => None,
    });
    for (name, arity) in missing.collect::<BTreeMap<Name, usize>>() {
        let arguments = (1..=arity).map(|position| format!("any{position}")).collect();
        predicates.push(Predicate { name, arguments, rules: vec![Rule::default()] });
    }
    predicates
}

/// The names of a procedure's inputs, outputs and counters.
pub fn frame_labels(procedure: &Procedure, counters: &[CostModel]) -> Vec<String> {
    procedure.inputs.iter().chain(&procedure.outputs).map(Size::label).chain(counter_names(counters)).collect()
}

fn predicate(procedure: &Procedure, counters: &[CostModel]) -> Predicate {
    let rules = procedure.clauses.iter().filter_map(|clause| rule(procedure, clause, counters.len())).collect();
    Predicate { name: procedure.name.clone(), arguments: frame_labels(procedure, counters), rules }
}

/// `None` for a clause that is cut off.
fn rule(procedure: &Procedure, clause: &Clause, counters: usize) -> Option<Rule> {
    let (inputs, outputs) = (procedure.inputs.len() as u32, clause.outputs.as_ref()?);
    let moved = |old: u32| Term::variable(if old < inputs { old } else { old + (outputs.len() + counters) as u32 });
    let holds = |formula: &Formula| formula.conjuncts().iter().map(|it| Goal::Holds(it.substitute(&moved))).collect();
    let goals = |step: &Step| match step {
        Step::Guard(_, guard) => holds(guard),
        Step::Call(call) => {
            let arguments = call.arguments.iter().map(|argument| argument.substitute(&moved));
            let given = call.results.clone().chain(call.costs.clone()).map(moved);
            vec![Goal::Call(call.callee.clone(), arguments.chain(given).collect())]
        }
        _ => Vec::new(),
    };
    let feasible = [&procedure.feasible, &procedure.parity].into_iter().flat_map(holds);
    let totals = (0..counters).map(|counter| clause.total(counter));
    Some(Rule {
        own_variables: clause.variables[inputs as usize..].iter().map(Size::label).collect(),
        body: feasible.chain(clause.steps.iter().flat_map(goals)).collect(),
        gives: outputs.iter().cloned().chain(totals).map(|term| term.substitute(&moved)).collect(),
    })
}

/// Spells each label, and appends `mark` to a spelling until it is not in `taken`.
pub fn distinct_names(labels: &[String], spell: fn(&str) -> String, mark: char, mut taken: BTreeSet<String>) -> Labels {
    let name = |label: &String| {
        let mut name = spell(label);
        while !taken.insert(name.clone()) {
            name.push(mark);
        }
        name
    };
    Labels(labels.iter().map(name).collect())
}
