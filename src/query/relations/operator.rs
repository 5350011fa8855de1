//! The rows that come from one function's part of the abstract operator.

use super::{Sink, Subject, row, word};
use crate::arith::{Notation, Variable};
use crate::compile::operator::{Clause, Procedure};

pub fn procedure(subject: &Subject, sink: Sink) {
    for procedure in subject.operator().iter().flat_map(|operator| &operator.procedures) {
        row!(sink, subject.name, procedure.name, word(procedure.role), subject.site.line(procedure.node));
    }
}

/// Visits each clause with its procedure, its number, and the notation for its variables.
fn each_clause(subject: &Subject, mut visit: impl FnMut(&Procedure, usize, &Clause, Notation)) {
    for procedure in subject.operator().iter().flat_map(|operator| &operator.procedures) {
        for (at, clause) in procedure.clauses.iter().enumerate() {
            let name = |variable: Variable| clause.variables[variable as usize].label();
            visit(procedure, at + 1, clause, Notation(&name));
        }
    }
}

pub fn clause(subject: &Subject, sink: Sink) {
    each_clause(subject, |procedure, number, clause, notation| {
        row!(sink, procedure.name, number, notation.term(&clause.total(0)));
    });
}

pub fn guard(subject: &Subject, sink: Sink) {
    each_clause(subject, |procedure, number, clause, notation| {
        for (kind, guard) in clause.guards() {
            for part in guard.conjuncts() {
                row!(sink, procedure.name, number, word(kind), notation.formula(part));
            }
        }
    });
}

pub fn clause_call(subject: &Subject, sink: Sink) {
    each_clause(subject, |procedure, number, clause, notation| {
        for (at, call) in clause.calls().enumerate() {
            let arguments: Vec<String> = call.arguments.iter().map(|argument| notation.term(argument)).collect();
            row!(sink, procedure.name, number, at + 1, call.callee, arguments.join(", "));
        }
    });
}

pub fn clause_result(subject: &Subject, sink: Sink) {
    each_clause(subject, |procedure, number, clause, notation| {
        for (size, term) in procedure.outputs.iter().zip(clause.outputs.iter().flatten()) {
            row!(sink, procedure.name, number, size.label(), notation.term(term));
        }
    });
}

pub fn recurrence(subject: &Subject, sink: Sink) {
    for [procedure, measure, side, equation] in
        subject.operator().into_iter().flat_map(crate::execute::recurrences::rows)
    {
        row!(sink, subject.name, procedure, measure, side, equation);
    }
}
