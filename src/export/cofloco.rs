//! `emit --to cofloco`: linear cost equations, from the size abstraction in the [`Linear`] domain.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use super::abstraction::Abstraction;
use super::chc::horn::distinct_names;
use super::chc::{quoted, variable_name};
use crate::arith::{Formula, Term, Variable, is_contradictory};
use crate::compile::operator::{Call, Linear, Role, Size};
use crate::execute::effects::{Plan, Relation, Stage};
use crate::execute::labels::{Labels, listed};

/// Equations that the disjunctions of one clause may become.
const MOST_EQUATIONS: usize = 32;

/// Gives the number of clauses that were relaxed.
pub fn write(abstraction: Abstraction, output: &mut dyn Write) -> io::Result<usize> {
    let workspace = abstraction.workspace;
    writeln!(output, "% Cost equations for {}. They are for upper bounds only.", workspace.options().cost)?;
    writeln!(
        output,
        "% Congruences and feasible sizes that are not linear are left out, and a coin is a free choice."
    )?;
    let (mut relaxed, mut written, mut called) = (0, BTreeSet::new(), BTreeMap::new());
    for operator in workspace.project().functions().filter_map(|site| abstraction.operator_over::<Linear>(site.name()))
    {
        let requires = operator.precondition();
        for relation in operator.procedures.into_iter().map(Relation::of) {
            write_declarations(&relation, &requires, output)?;
            written.insert(relation.name.clone());
            for plan in &relation.plans {
                called
                    .extend(plan.calls().map(|call| (call.callee.clone(), (call.arguments.len(), call.results.len()))));
                let (equations, notes) = equations(&relation, plan);
                relaxed += usize::from(!notes.is_empty());
                notes.iter().try_for_each(|note| writeln!(output, "% relaxed: {note}"))?;
                equations.iter().try_for_each(|equation| writeln!(output, "{equation}"))?;
            }
        }
    }
    called.retain(|callee, _| !written.contains(callee));
    called.into_iter().try_for_each(|(callee, shape)| write_unknown(&callee, shape, output))?;
    Ok(relaxed)
}

/// The solver takes a relation without equations to be free, so one with errors may go on for ever.
fn write_unknown(name: &str, (inputs, outputs): (usize, usize), output: &mut dyn Write) -> io::Result<()> {
    let names: Vec<String> = (1..=inputs + outputs).map(|position| format!("Any{position}")).collect();
    writeln!(output, "\n% {name} has errors, so it may cost anything and return anything.")?;
    let head = write_signature(name, &names, inputs, output)?;
    writeln!(output, "eq({head}, 1, [{head}], []).\neq({head}, 0, [], []).")
}

/// Says which of a relation's arguments are inputs, and gives its head.
fn write_signature(name: &str, arguments: &[String], inputs: usize, output: &mut dyn Write) -> io::Result<String> {
    let (head, (inputs, outputs)) = (atom(name, arguments), arguments.split_at(inputs));
    writeln!(output, "input_output_vars({head}, [{}], [{}]).", inputs.join(", "), outputs.join(", "))?;
    Ok(head)
}

fn variable_names(labels: &[String]) -> Labels {
    distinct_names(labels, variable_name, 'X', BTreeSet::new())
}

fn atom(name: &str, arguments: &[String]) -> String {
    if arguments.is_empty() { quoted(name) } else { format!("{}({})", quoted(name), arguments.join(", ")) }
}

/// The linear comparisons of a conjunction.
fn constraints(names: &Labels, conjunction: &Formula) -> String {
    let comparison = |literal: &Formula| {
        let (term, symbol) = match literal {
            Formula::NonNegative(term) => (term, "=<"),
            Formula::Zero(term) => (term, "="),
            _ => return None,
        };
        let larger: Term = term.summands().iter().filter(|(_, factor)| factor.signum() > 0).cloned().collect();
        term.is_affine().then(|| format!("{} {symbol} {}", names.term(&(&larger - term)), names.term(&larger)))
    };
    listed(conjunction.conjuncts().iter().filter_map(comparison))
}

fn write_declarations(relation: &Relation, requires: &Formula, output: &mut dyn Write) -> io::Result<()> {
    let names = variable_names(&Labels::of(relation.inputs.iter().chain(&relation.outputs)).0);
    writeln!(output)?;
    let head = write_signature(&relation.name, &names.0, relation.inputs.len(), output)?;
    if relation.role == Role::Function {
        let known = Formula::all([relation.domain.clone(), requires.clone()]);
        writeln!(output, "entry({head}:[{}]).", constraints(&names, &known))?;
    }
    // The solver wants an equation for each relation that is called.
    if relation.plans.is_empty() {
        writeln!(output, "eq({head}, 0, [], []).")?;
    }
    Ok(())
}

/// A plan's equations, and what was relaxed in them.
fn equations(relation: &Relation, plan: &Plan) -> (Vec<String>, BTreeSet<String>) {
    let mut labels: Vec<String> = plan.variables.iter().chain(&relation.outputs).map(Size::label).collect();
    let outputs = plan.variables.len() as Variable..labels.len() as Variable;
    let approximated = plan.variables.iter().filter_map(Size::relaxes);
    let mut notes: BTreeSet<String> =
        approximated.map(|what| format!("a variable stands for a value of `{what}`")).collect();
    let mut parts = vec![relation.domain.clone(), plan.condition()];
    match &plan.outputs {
        Some(terms) => {
            parts.extend(outputs.clone().zip(terms).map(|(it, term)| Formula::equal(&Term::variable(it), term)))
        }
        None => _ = notes.insert("this run is cut off, and its results are left free".to_owned()),
    }
    let mut cost = Term::zero();
    for stage in &plan.stages {
        let Stage::Charge(amounts) = stage else { continue };
        let (amount, is_refund) = (&amounts[0], Formula::non_negative(&amounts[0]).negated());
        if is_contradictory(parts.iter().chain([&is_refund])) {
            cost = &cost + amount;
            continue;
        }
        // The solver bounds the cost at the end of a run, and a refund would hide the peak before it.
        notes.insert("a negative tick counts as 0".to_owned());
        let counted = Term::variable(labels.len() as Variable);
        labels.push(format!("paid{}", labels.len()));
        let whole = Formula::all([is_refund.negated(), Formula::equal(&counted, amount)]);
        parts.push(Formula::any([whole, Formula::all([is_refund, Formula::zero(&counted)])]));
        cost = &cost + &counted;
    }
    let (cases, is_whole) = cases(&Formula::all(parts));
    notes.extend((!is_whole).then(|| format!("disjunctions that would pass {MOST_EQUATIONS} equations are left out")));
    let names = variable_names(&labels);
    let head = atom(&relation.name, &names.names((0..relation.inputs.len() as Variable).chain(outputs)));
    let call =
        |call: &Call| atom(&call.callee, &[names.terms(&call.arguments), names.names(call.results.clone())].concat());
    let (calls, cost) = (listed(plan.calls().map(call)), names.term(&cost));
    let equation = |case: &Formula| format!("eq({head}, {cost}, [{calls}], [{}]).", constraints(&names, case));
    (cases.iter().map(equation).collect(), notes)
}

/// Conjunctions of comparisons that cover the formula, and whether they cover no more.
fn cases(formula: &Formula) -> (Vec<Formula>, bool) {
    let (mut pending, mut done, mut is_whole) = (vec![formula.clone()], Vec::new(), true);
    // Each round removes a disjunction from a case. Refuted cases free their place, so rounds are counted too.
    let mut splits_left = 16 * MOST_EQUATIONS;
    while let Some(case) = pending.pop() {
        if is_contradictory([&case]) {
            continue;
        }
        let mut parts = case.conjuncts().to_vec();
        let Some(position) = parts.iter().position(|part| matches!(part, Formula::Or(_))) else {
            done.push(case);
            continue;
        };
        let choice = parts.remove(position);
        if splits_left > 0 && done.len() + pending.len() + choice.disjuncts().len() <= MOST_EQUATIONS {
            splits_left -= 1;
            pending.extend(choice.disjuncts().iter().rev().map(|one| Formula::all(parts.iter().chain([one]).cloned())));
        } else {
            is_whole = false;
            pending.push(Formula::all(parts));
        }
    }
    (done, is_whole)
}
