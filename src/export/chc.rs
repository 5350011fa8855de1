//! The operator as constrained Horn clauses, in the Prolog style of the paper's Figure 1(d).

pub mod horn;

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use crate::arith::{Atom, Formula, Operation, Term, Variable, replacing};
use crate::engine::workspace::Workspace;
use horn::{Goal, Predicate, Rule, distinct_names, predicates};

/// No variable's name holds a space, so in a term these occur only as operators.
const SPELLINGS: [(&str, &str); 6] =
    [(" <= ", " =< "), (" != ", " =\\= "), (" and ", ", "), (" or ", " ; "), (" % ", " mod "), (" / ", " div ")];

const WIDTH: usize = 100;

pub fn write(workspace: &Workspace, output: &mut dyn Write) -> io::Result<()> {
    writeln!(output, "% The calls that return, over the integers. Cost is {}.", workspace.options().cost)?;
    writeln!(
        output,
        "% For reading: this does not run in SWI-Prolog, where `=` is not arithmetic. Solvers take --to smtlib."
    )?;
    for predicate in predicates(workspace) {
        writeln!(output, "\n% {}({})", predicate.name, predicate.arguments.join(", "))?;
        if predicate.rules.is_empty() {
            writeln!(output, "{} :- false.", call(&predicate.name, vec!["_".to_owned(); predicate.arguments.len()]))?;
        }
        predicate.rules.iter().try_for_each(|rule| writeln!(output, "{}", clause(&predicate, rule)))?;
    }
    Ok(())
}

/// A name as a quoted Prolog atom.
pub fn quoted(name: &str) -> String {
    format!("'{}'", name.replace('\\', "\\\\").replace('\'', "\\'"))
}

fn call(name: &str, arguments: Vec<String>) -> String {
    let is_plain = name.starts_with(|first: char| first.is_ascii_lowercase())
        && name.chars().all(|next| next.is_ascii_alphanumeric() || next == '_');
    format!("{}({})", if is_plain { name.to_owned() } else { quoted(name) }, arguments.join(", "))
}

/// A Prolog variable: letters and digits, from a capital. `len(xs)` is `LenXs`.
pub fn variable_name(label: &str) -> String {
    let words = label.split(|next: char| !next.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let name: String = words.map(|word| word[..1].to_ascii_uppercase() + &word[1..]).collect();
    if name.starts_with(|first: char| first.is_ascii_uppercase()) { name } else { format!("V{name}") }
}

fn clause(predicate: &Predicate, rule: &Rule) -> String {
    let mut labels: Vec<String> = predicate.arguments.iter().chain(&rule.own_variables).cloned().collect();
    let (head, body) = simplified(predicate.arguments.len(), rule);
    let body = without_conditionals(body, &mut labels);
    // The output `n'` of a loop is `NOut`.
    let names = distinct_names(&labels, |label| variable_name(&label.replace('\'', " out")), '_', BTreeSet::new());
    let respelt = |text: String| SPELLINGS.iter().fold(text, |text, (ours, prolog)| text.replace(ours, prolog));
    let goal = |goal: &Goal| match goal {
        Goal::Holds(formula) => respelt(names.connected(formula)),
        Goal::Call(callee, arguments) => call(callee, names.terms(arguments).into_iter().map(respelt).collect()),
    };
    let mut text = call(&predicate.name, names.terms(&head));
    // Constraints share lines, and each call has its own.
    let mut room = 0;
    for (position, next) in body.iter().enumerate() {
        let written = goal(next);
        let is_call = matches!(next, Goal::Call(..));
        let starts_line = is_call || written.len() > room;
        text += if position == 0 { " :-" } else { "," };
        text += if starts_line { "\n  " } else { " " };
        room = if is_call { 0 } else { (if starts_line { WIDTH } else { room }).saturating_sub(written.len() + 2) };
        text += &written;
    }
    text + "."
}

/// The head's arguments and the body. An input that a guard fixes, and a plain output, are written in the head.
fn simplified(arity: usize, rule: &Rule) -> (Vec<Term>, Vec<Goal>) {
    let inputs = arity - rule.gives.len();
    let fixed_input = |goal: &Goal| {
        let Goal::Holds(Formula::Zero(term)) = goal else { return None };
        let (left, right) = term.sides();
        Some((left.as_variable().filter(|it| (*it as usize) < inputs)?, Term::constant(right.as_integer()?)))
    };
    let fixed: BTreeMap<Variable, Term> = rule.body.iter().filter_map(fixed_input).collect();
    let image = &replacing(&fixed);
    let (mut head, mut body): (Vec<Term>, Vec<Goal>) = ((0..arity as Variable).map(image).collect(), Vec::new());
    for goal in &rule.body {
        match goal {
            Goal::Holds(formula) => {
                body.extend(formula.substitute(&image).conjuncts().iter().cloned().map(Goal::Holds))
            }
            Goal::Call(callee, terms) => {
                body.push(Goal::Call(callee.clone(), terms.iter().map(|it| it.substitute(&image)).collect()))
            }
        }
    }
    for (argument, given) in head[inputs..].iter_mut().zip(rule.gives.iter().map(|term| term.substitute(&image))) {
        if given.as_variable().is_some() || given.as_constant().is_some() {
            *argument = given;
        } else {
            body.push(Goal::Holds(Formula::equal(argument, &given)));
        }
    }
    (head, body)
}

/// Prolog has no conditional term, so each becomes a new variable with a disjunction.
fn without_conditionals(body: Vec<Goal>, labels: &mut Vec<String>) -> Vec<Goal> {
    let mut lifter = Lifter { labels, goals: Vec::new() };
    for goal in body {
        let lifted = match goal {
            Goal::Holds(formula) => Goal::Holds(formula.map_terms(&mut |term| lifter.term(term))),
            Goal::Call(callee, terms) => Goal::Call(callee, terms.iter().map(|term| lifter.term(term)).collect()),
        };
        lifter.goals.push(lifted);
    }
    lifter.goals
}

struct Lifter<'a> {
    labels: &'a mut Vec<String>,
    goals: Vec<Goal>,
}

impl Lifter<'_> {
    fn term(&mut self, term: &Term) -> Term {
        term.expand(|atom: &Atom| {
            let Some(applied) = atom.application() else { return Term::atom(atom.clone()) };
            let arguments: Vec<Term> = applied.arguments.iter().map(|argument| self.term(argument)).collect();
            let Operation::IfElse(condition) = &applied.operation else {
                return Term::apply(applied.operation.clone(), arguments);
            };
            let holds = condition.map_terms(&mut |term| self.term(term));
            let chosen = Term::variable(self.labels.len() as Variable);
            self.labels.push(format!("case{}", self.labels.len()));
            let cases = [holds.clone(), holds.negated()].into_iter().zip(&arguments);
            let cases = cases.map(|(when, value)| Formula::all([when, Formula::equal(&chosen, value)]));
            self.goals.push(Goal::Holds(Formula::any(cases)));
            chosen
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::export::smtlib::terms::symbol;

    #[test]
    fn any_name_is_one_atom_and_one_symbol() {
        let name = r"<&'a T>::f::<'\n', |x|>";
        assert_eq!(super::quoted(name), r"'<&\'a T>::f::<\'\\n\', |x|>'");
        assert_eq!(symbol(name), "|<&'a T>::f::<'%5Cn', %7Cx%7C>|");
    }
}
