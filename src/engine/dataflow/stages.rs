//! Runs the pure stages on the rows that the dataflow gathers: unpacks, remembers, counts, and contains panics.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering;
use std::time::Duration;

use super::memo::Computed;
use super::{Row, Shared, Table};
use crate::base::diagnostic::{Code, Problem};
use crate::base::name::Name;
use crate::base::record::{Digest, Record};
use crate::compile::operator::{self, Compiled, Environment};
use crate::facts::{ITEM_NODE, NodeId};
use crate::proof::printing::{Findings, TIMED_OUT};
use crate::search::{self, Group, Solved};

type Gathered<'a> = [(&'a Row, isize)];

fn key(stage: &str, rows: &Gathered) -> Digest {
    Digest::of(&(stage, rows.iter().map(|(row, _)| (row.table, &row.name, row.record.digest())).collect::<Vec<_>>()))
}

fn contained<T>(job: impl FnOnce() -> T) -> Result<T, Problem<NodeId>> {
    catch_unwind(AssertUnwindSafe(job)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Problem::new(Code::Internal, ITEM_NODE, format!("the analyser failed here: {}", text.unwrap_or("no message")))
            .with_hint("this is a bug in impadt; only this function and its callers are affected")
    })
}

/// Tests set `IMPADT_PANIC` to a stage and a function, to see that a panic is contained. Only debug builds obey.
fn panic_if_asked(stage: &str, function: &str) {
    if cfg!(debug_assertions) && std::env::var("IMPADT_PANIC").is_ok_and(|it| it == format!("{stage} {function}")) {
        panic!("IMPADT_PANIC asked for it");
    }
}

const FAILED: &str = "the analyser failed on it";

/// Compiling finds the errors and the claims, so it goes on for this long after the deadline.
const COMPILING_GRACE: Duration = Duration::from_millis(750);

fn unchecked(name: &Name) -> Compiled {
    let message = "`--timeout` ran out before this function and others were read for errors and claims";
    let problems = vec![Problem::new(Code::Unchecked, ITEM_NODE, message)];
    Compiled { name: name.clone(), problems, operator: Err(format!("{TIMED_OUT} before it was read")) }
}

pub fn compile(shared: &Shared, rows: &Gathered) -> Option<Row> {
    let (function, _) = rows.iter().find(|(row, _)| row.table == Table::Function)?;
    let record = shared.memo.get_or_compute(key("compile", rows), || {
        if shared.deadline().is_some_and(|deadline| deadline.elapsed() > COMPILING_GRACE) {
            return Computed { record: Record::pack(&unchecked(&function.name)), is_final: false };
        }
        shared.compiled.fetch_add(1, Ordering::Relaxed);
        let mut environment = Environment::default();
        for (Row { table, name, record }, _) in rows {
            match table {
                Table::Definition => drop(environment.values.insert(name.clone(), record.unpack())),
                Table::Type => drop(environment.types.insert(name.clone(), record.unpack())),
                Table::Counters => (environment.counters, environment.shadowed) = record.unpack(),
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
            operator: Err(FAILED.to_owned()),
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
        let group = Group {
            members: of(Table::Compiled).map(|row| row.record.unpack()).collect(),
            callees: of(Table::Summary).map(|row| (row.name.clone(), row.record.unpack())).collect(),
            keeps_proofs: shared.keeps_proofs,
            deadline: shared.deadline(),
        };
        let solved = contained(|| {
            group.members.iter().for_each(|member| panic_if_asked("solve", &member.name));
            search::solve(&group)
        });
        let Solved { summaries, findings, is_final } = solved.unwrap_or_else(|problem| {
            let failed = |member: &Compiled| Findings {
                problems: vec![problem.clone()],
                ..Findings::without_bound(&member.name, FAILED)
            };
            Solved { summaries: Vec::new(), findings: group.members.iter().map(failed).collect(), is_final: false }
        });
        let summaries = summaries.iter().map(|(name, summary)| Row {
            table: Table::Summary,
            name: name.clone(),
            record: Record::pack(summary),
        });
        let findings = findings.iter().map(|found| Row {
            table: Table::Findings,
            name: found.name.clone(),
            record: Record::pack(found),
        });
        Computed { record: Record::pack(&summaries.chain(findings).collect::<Vec<Row>>()), is_final }
    });
    record.unpack()
}
