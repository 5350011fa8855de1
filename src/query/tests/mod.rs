//! Queries as users write them, and random ones against a naive evaluator.

mod examples;
mod naive;
mod random;

use std::path::Path;

use super::check::Schema;
use super::compile::{Inquiry, Query, compile};
use super::evaluator::Evaluator;
use super::failure::Failure;
use super::syntax::tree::Type;
use crate::engine::cluster::Topology;

fn compiled(goal: &str, rules: &str, facts: &str, schemas: &[Schema]) -> Result<Query, Failure> {
    let inquiry = Inquiry { goal: goal.into(), rules: vec!["rules.dl".into()], facts: None };
    compile(&inquiry, schemas, &mut |path: &Path| Ok(if path == "rules.dl" { rules } else { facts }.to_owned()))
}

/// The answers as `a b, c d`, or the error as `code file:line:column`. Every `.input` reads `facts`.
fn answer_with(goal: &str, rules: &str, facts: &str) -> String {
    let schemas = [Schema { name: "calls", columns: vec![("Caller", Type::Symbol), ("Callee", Type::Symbol)] }];
    let outcomes = [1, 2].map(|workers| {
        let query = compiled(goal, rules, facts, &schemas)?;
        let mut tsv = Vec::new();
        let answers = Evaluator::start(query, &Topology { workers, cluster: None }, false)?.settle(None)?;
        answers.write_tsv(&mut tsv).unwrap();
        Ok(String::from_utf8(tsv).unwrap().trim_end().replace('\t', " ").replace('\n', ", "))
    });
    let [alone, shared] = outcomes.map(|outcome| match outcome {
        Ok(rows) => rows,
        Err(Failure::Rules(error)) => format!("{} {}:{}:{}", error.code, error.file, error.line, error.column),
        Err(other) => panic!("{other:?}"),
    });
    assert_eq!(alone, shared, "one worker and two differ");
    alone
}

fn answer(goal: &str, rules: &str) -> String {
    answer_with(goal, rules, "")
}
