//! Runs the pure stages on the rows that the dataflow gathers: unpacks, remembers, counts, and contains panics.

use std::sync::atomic::Ordering;
use std::time::Duration;

use super::memo::Computed;
use super::{Row, Shared, Table};
use crate::base::budget::Budget;
use crate::base::diagnostic::{self, CONTAINED, Code, Problem};
use crate::base::name::Name;
use crate::base::record::{Digest, Record};
use crate::compile::operator::{self, Compiled, Environment, Uncompiled};
use crate::facts::{ITEM_NODE, NodeId};
use crate::search::{self, Findings, Reason};

type Gathered<'a> = [(&'a Row, isize)];

/// A result does not depend on how often it was tried.
fn key(stage: &str, rows: &Gathered) -> Digest {
    let inputs = rows.iter().filter(|(row, _)| !matches!(row.table, Table::Recompile | Table::Resolve));
    Digest::of(&(stage, inputs.map(|(row, _)| (row.table, &row.name, row.record.digest())).collect::<Vec<_>>()))
}

fn contained<T>(job: impl FnOnce() -> T) -> Result<T, Problem<NodeId>> {
    diagnostic::contained(job).map_err(|message| Problem::new(Code::Internal, ITEM_NODE, message).with_hint(CONTAINED))
}

/// Tests set `IMPADT_PANIC` to a stage and a function, to see that a panic is contained. Only debug builds obey.
fn panic_if_asked(stage: &str, function: &str) {
    if cfg!(debug_assertions) && std::env::var("IMPADT_PANIC").is_ok_and(|it| it == format!("{stage} {function}")) {
        panic!("IMPADT_PANIC asked for it");
    }
}

/// Compiling finds the errors and the claims, so it goes on for this long after the deadline.
const COMPILING_GRACE: Duration = Duration::from_millis(750);

fn unchecked(name: &Name) -> Compiled {
    let message = "`--timeout` ran out before this function and others were read for errors and claims";
    let problems = vec![Problem::new(Code::Unchecked, ITEM_NODE, message)];
    Compiled { name: name.clone(), problems, operator: Err(Uncompiled::Unread) }
}

pub fn compile(shared: &Shared, rows: &Gathered) -> Option<Row> {
    let (function, _) = rows.iter().find(|(row, _)| row.table == Table::Function)?;
    let record = shared.memo.get_or_compute(key("compile", rows), || {
        if shared.is_over(COMPILING_GRACE) {
            return Computed { record: Record::pack(&unchecked(&function.name)), is_final: false };
        }
        shared.compiled.fetch_add(1, Ordering::Relaxed);
        let mut environment = Environment::default();
        for (Row { table, name, record }, _) in rows {
            match table {
                Table::Definition => drop(environment.values.insert(name.clone(), record.unpack())),
                Table::Type => drop(environment.types.insert(name.clone(), record.unpack())),
                Table::Counters => (environment.counters, environment.shadowed) = record.unpack(),
                Table::Assumptions => (environment.assumptions, environment.is_hurried) = record.unpack(),
                _ => {}
            }
        }
        let compiled = contained(|| {
            panic_if_asked("compile", &function.name);
            operator::compile(&function.record.unpack(), &environment)
        });
        let is_final = compiled.is_ok();
        let failed = |problem| Compiled {
            name: function.name.clone(),
            problems: vec![problem],
            operator: Err(Uncompiled::Failed),
        };
        Computed { record: Record::pack(&compiled.unwrap_or_else(failed)), is_final }
    });
    Some(Row { table: Table::Compiled, name: function.name.clone(), record })
}

/// Each member's summary and findings.
pub fn solve(shared: &Shared, rows: &Gathered) -> Vec<Row> {
    let of = |table: Table| rows.iter().map(|(row, _)| *row).filter(move |row| row.table == table);
    if of(Table::Compiled).next().is_none() {
        return Vec::new();
    }
    let stage = if shared.keeps_proofs { "solve, with proofs" } else { "solve" };
    let record = shared.memo.get_or_compute(key(stage, rows), || {
        shared.solved.fetch_add(of(Table::Compiled).count(), Ordering::Relaxed);
        let members: Vec<Compiled> = of(Table::Compiled).map(|row| row.record.unpack()).collect();
        let callees = of(Table::Summary).map(|row| (row.name.clone(), row.record.unpack())).collect();
        let budget = Budget::new(search::work_for(&members), shared.deadline(), Some(shared.is_cancelled.clone()));
        let solved = contained(|| {
            members.iter().for_each(|member| panic_if_asked("solve", &member.name));
            search::solve(&members, callees, &budget, shared.keeps_proofs)
        });
        let is_final = solved.is_ok() && !budget.timed_out();
        let solved = solved.unwrap_or_else(|problem| {
            let reason = Some(Reason::Uncompiled(Uncompiled::Failed));
            vec![(Findings { problems: vec![problem], reason, ..Findings::default() }, None); members.len()]
        });
        let mut rows = Vec::new();
        for (Compiled { name, .. }, (findings, summary)) in members.iter().zip(&solved) {
            let row = |table: Table, record: Record| Row { table, name: name.clone(), record };
            rows.extend(summary.iter().map(|summary| row(Table::Summary, Record::pack(summary))));
            rows.push(row(Table::Findings, Record::pack(findings)));
        }
        Computed { record: Record::pack(&rows), is_final }
    });
    record.unpack()
}
