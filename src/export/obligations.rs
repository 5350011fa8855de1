//! The obligations of every proof as SMT-LIB queries, for a second opinion. Each should be `unsat`.
//!
//! They are written as the checker is given them, with nothing of the derivations and none of its lemmas.

use std::collections::BTreeSet;
use std::io::{self, Write};

use super::proof::{fact_text, labels, moment_text};
use super::smtlib::terms::{Printer, distinct_symbols};
use crate::arith::{Formula, Variable};
use crate::engine::workspace::Workspace;
use crate::proof::{Move, Obligation, Theorem};

/// The exact definitions of what the theory of integers lacks.
const DEFINITIONS: [(&str, &str); 3] = [
    ("bits", "(define-fun-rec $bits ((x Int)) Int (ite (<= (abs x) 1) 1 (+ 1 ($bits (div (abs x) 2)))))"),
    ("log2", "(define-fun-rec $log2 ((x Int)) Int (ite (<= x 1) 0 (+ 1 ($log2 (div (+ x 1) 2)))))"),
    ("power", "(define-fun-rec $power ((base Int) (x Int)) Int (ite (<= x 0) 1 (* base ($power base (- x 1)))))"),
];

pub fn write(workspace: &Workspace, output: &mut dyn Write) -> io::Result<()> {
    let cost = workspace.options().cost;
    let mut written = writeln!(output, "; Each query denies one obligation, and so should be unsat. Cost is {cost}.");
    let replayed = workspace.replay(|_, _, operators, theory, step| {
        let (Move::Prove { theorem, .. }, Some(member), Ok(())) = (step, operators.first(), &written) else { return };
        written = theory.obligations(theorem).unwrap_or_default().iter().try_for_each(|obligation| {
            let (procedure, counters) = (&theory.procedures()[&obligation.procedure], &member.counters);
            let purpose = match theorem.facts().get(obligation.fact) {
                Some(fact) => fact_text(fact, procedure, counters),
                None => "a call meets the condition on its callee's inputs".to_owned(),
            };
            let place = match theorem {
                Theorem::Consequence(_) => "from what is proved above".to_owned(),
                _ => moment_text(obligation, procedure),
            };
            let query = query(obligation, &labels(obligation, procedure, counters));
            writeln!(output, "\n; {purpose}\n; {place}\n{query}")
        });
    });
    written.and(replayed.map_err(io::Error::other))
}

/// It starts from a reset solver, since solvers are weaker on non-linear arithmetic between `push` and `pop`.
fn query(obligation: &Obligation, labels: &[String]) -> String {
    let (symbols, mut used) = (distinct_symbols(labels, []), BTreeSet::new());
    let mut beyond_theory = |function: &'static str, arguments: Vec<String>| {
        used.insert(function);
        format!("(${function} {})", arguments.join(" "))
    };
    let mut printer = Printer { symbols: &symbols, beyond_theory: &mut beyond_theory };
    let hypotheses = obligation.hypotheses.iter().flat_map(Formula::conjuncts);
    let mut assertions: Vec<String> = hypotheses.map(|part| format!("(assert {})", printer.formula(part))).collect();
    assertions.push(format!("(assert (not {}))", printer.formula(&obligation.goal)));
    let variables: BTreeSet<Variable> =
        obligation.hypotheses.iter().chain([&obligation.goal]).flat_map(Formula::variables).collect();
    let mut lines = vec!["(set-logic ALL)".to_owned()];
    lines.extend(DEFINITIONS.iter().filter(|(name, _)| used.contains(name)).map(|(_, text)| (*text).to_owned()));
    lines.extend(variables.into_iter().map(|found| format!("(declare-const {} Int)", symbols[found as usize])));
    lines.extend(assertions);
    lines.join("\n") + "\n(check-sat)\n(reset)"
}
