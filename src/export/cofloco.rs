//! `emit --to cofloco`: linear cost equations, from the size abstraction in the [`Linear`] domain.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use super::abstraction::Abstraction;
use crate::arith::{Formula, Notation, Term, Variable, is_contradictory};
use crate::compile::operator::{Linear, Role, Size};
use crate::execute::effects::{Plan, Relation, Stage};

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
    let (head, (inputs, outputs)) = (atom(name, names.clone()), names.split_at(inputs));
    writeln!(output, "\n% {name} has errors, so it may cost anything and return anything.")?;
    writeln!(output, "input_output_vars({head}, [{}], [{}]).", inputs.join(", "), outputs.join(", "))?;
    writeln!(output, "eq({head}, 1, [{head}], []).\neq({head}, 0, [], []).")
}

/// Prolog variables for labels: letters and digits, from a capital.
fn variable_names(labels: impl IntoIterator<Item = String>) -> Vec<String> {
    let mut taken = BTreeSet::new();
    let name = |label: String| {
        let words = label.split(|character: char| !character.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
        let mut name: String = words.map(|word| word[..1].to_uppercase() + &word[1..]).collect();
        if !name.starts_with(char::is_uppercase) {
            name.insert(0, 'V');
        }
        while !taken.insert(name.clone()) {
            name.push('X');
        }
        name
    };
    labels.into_iter().map(name).collect()
}

fn atom(name: &str, arguments: impl IntoIterator<Item = String>) -> String {
    let arguments: Vec<String> = arguments.into_iter().collect();
    if arguments.is_empty() { format!("'{name}'") } else { format!("'{name}'({})", arguments.join(", ")) }
}

/// The linear comparisons of a conjunction.
fn constraints(notation: Notation, conjunction: &Formula) -> String {
    let comparison = |literal: &Formula| {
        let (term, symbol) = match literal {
            Formula::NonNegative(term) => (term, "=<"),
            Formula::Zero(term) => (term, "="),
            _ => return None,
        };
        let larger: Term = term.summands().iter().filter(|(_, factor)| factor.signum() > 0).cloned().collect();
        term.is_affine().then(|| format!("{} {symbol} {}", notation.term(&(&larger - term)), notation.term(&larger)))
    };
    conjunction.conjuncts().iter().filter_map(comparison).collect::<Vec<String>>().join(", ")
}

fn write_declarations(relation: &Relation, requires: &Formula, output: &mut dyn Write) -> io::Result<()> {
    let names = variable_names(relation.inputs.iter().chain(&relation.outputs).map(Size::label));
    let (head, (inputs, outputs)) = (atom(&relation.name, names.clone()), names.split_at(relation.inputs.len()));
    writeln!(output, "\ninput_output_vars({head}, [{}], [{}]).", inputs.join(", "), outputs.join(", "))?;
    if relation.role == Role::Function {
        let known = Formula::all([relation.domain.clone(), requires.clone()]);
        writeln!(
            output,
            "entry({head}:[{}]).",
            constraints(Notation(&|input| inputs[input as usize].clone()), &known)
        )?;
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
    let names = variable_names(labels);
    let name = |variable: Variable| names[variable as usize].clone();
    let notation = Notation(&name);
    let head = atom(&relation.name, (0..relation.inputs.len() as Variable).chain(outputs).map(name));
    let calls = plan.calls().map(|call| {
        atom(&call.callee, call.arguments.iter().map(|term| notation.term(term)).chain(call.results.clone().map(name)))
    });
    let (calls, cost) = (calls.collect::<Vec<String>>().join(", "), notation.term(&cost));
    (
        cases.iter().map(|case| format!("eq({head}, {cost}, [{calls}], [{}]).", constraints(notation, case))).collect(),
        notes,
    )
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
