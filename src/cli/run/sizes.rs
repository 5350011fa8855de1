//! `impadt run --sizes`: the abstract program on given sizes, under each effect.

use std::io::{self, Write};
use std::time::Instant;

use serde_json::{Value as Json, json};

use super::super::analyze::write_json;
use super::super::outcome::{Failure, tell};
use super::{Arguments, Effect, Format, number, write_distribution};
use crate::arith::Int;
use crate::base::diagnostic::{Code, Problem, SourceText};
use crate::base::name::Name;
use crate::compile::operator::Size;
use crate::engine::workspace::Workspace;
use crate::execute::effects::interval::{Extended, Interval};
use crate::execute::effects::{Budget, distribution, outcomes};
use crate::execute::recurrences::evaluate;
use crate::export::abstraction::Abstraction;
use crate::facts::{Node, NodeId, PlacedItem, Places};
use crate::front::imp::lower_expression;

/// The names of what an outcome holds: the result's sizes, and then the counters.
struct Columns {
    results: Vec<String>,
    counters: Vec<String>,
}

pub fn run(
    text: &str,
    arguments: &Arguments,
    workspace: &Workspace,
    deadline: Option<Instant>,
    output: &mut dyn Write,
) -> Result<(), Failure> {
    let (function, mut sizes) = read(text)?;
    let abstraction =
        Abstraction { workspace, counts_all: arguments.resources, counts_down: arguments.steps.is_some() };
    let (system, counters) = abstraction.system(&function)?;
    let relation = &system.relations[0];
    let inputs = &relation.inputs[..relation.inputs.len() - usize::from(abstraction.counts_down)];
    if sizes.len() != inputs.len() {
        let labels: Vec<String> = inputs.iter().map(Size::label).collect();
        return Err(format!(
            "--sizes gives {} sizes, but the abstract call is `{function}({})`",
            sizes.len(),
            labels.join(", ")
        )
        .into());
    }
    sizes.extend(arguments.steps.map(|steps| Int::from(i64::from(steps))));
    let columns = Columns { results: relation.outputs.iter().map(Size::label).collect(), counters };
    let mut budget = Budget::new(arguments.fuel.unwrap_or(Budget::DEFAULT));
    (budget.deadline, budget.range) = (deadline, arguments.range.clone());
    let (stopped, format) = (|why: String| format!("the evaluation stopped: {why}"), arguments.format);
    match arguments.effect()? {
        Effect::Powerset => {
            let outcomes = outcomes(&system, (0, sizes), &mut budget).map_err(stopped)?;
            match format {
                Format::Json => {
                    let outcomes: Json =
                        outcomes.iter().map(|outcome| columns.json(outcome.iter().map(number).collect())).collect();
                    write_json(&json!({"outcomes": outcomes, "complete": !budget.has_drawn}), output)?;
                }
                Format::Text if outcomes.is_empty() => writeln!(output, "no outcome")?,
                Format::Text => {
                    outcomes.iter().try_for_each(|it| writeln!(output, "{}", columns.parts(it).join("; ")))?
                }
            }
        }
        Effect::Interval => {
            let bounds =
                evaluate(&system, (0, sizes), arguments.compose.unwrap_or_default(), &mut budget).map_err(stopped)?;
            columns.write_intervals(bounds, !budget.has_drawn, format, output)?;
        }
        Effect::Distribution => {
            let unfoldings = arguments.unfoldings.unwrap_or_default();
            let masses = distribution(&system, (0, sizes), unfoldings, &mut budget).map_err(stopped)?;
            let rows =
                masses.iter().map(|(result, mass)| (result.iter().map(number).collect(), columns.parts(result), mass));
            write_distribution(rows, format, output)?;
        }
    }
    if budget.has_drawn {
        tell("note: some integers had no finite range and were drawn from --range, so outcomes may be missing");
    }
    Ok(())
}

/// A call on integer literals.
fn read(text: &str) -> Result<(Name, Vec<Int>), Failure> {
    let located =
        |problem| Failure::Located(vec![SourceText::new("--sizes".to_owned(), text.to_owned()).locate(problem)]);
    let PlacedItem { item, places: Places { spans, .. }, .. } = lower_expression(text).map_err(located)?;
    let expected = |node: NodeId, what: &str| {
        let problem = Problem::new(Code::Syntax, spans[node as usize], format!("expected {what}"));
        located(problem.with_hint("give each argument's metrics in their declared order, as in `diff(5, 8)`"))
    };
    let root = item.function().and_then(|function| function.body).unwrap_or_default();
    let Node::Apply { name, arguments } = &item[root] else { return Err(expected(root, "a call")) };
    let integer = |node: &NodeId| match &item[*node] {
        Node::Integer(value) => Ok(value.clone()),
        Node::Negate(inner) if let Node::Integer(value) = &item[*inner] => Ok(-value),
        _ => Err(expected(*node, "an integer")),
    };
    Ok((name.clone(), arguments.iter().map(integer).collect::<Result<_, Failure>>()?))
}

impl Columns {
    fn parts(&self, values: &[impl std::fmt::Display]) -> Vec<String> {
        self.results.iter().chain(&self.counters).zip(values).map(|(name, value)| format!("{name}: {value}")).collect()
    }

    fn json(&self, mut values: Vec<Json>) -> Json {
        let counted = self.counters.iter().map(String::as_str).zip(values.split_off(self.results.len()));
        [("result", values.into())].into_iter().chain(counted).collect()
    }

    fn write_intervals(
        &self,
        bounds: Option<Vec<Interval>>,
        is_complete: bool,
        format: Format,
        output: &mut dyn Write,
    ) -> io::Result<()> {
        let returns = bounds.is_some();
        let bounds = bounds.unwrap_or_else(|| vec![Interval::EMPTY; self.results.len() + self.counters.len()]);
        if format == Format::Text {
            let written: Vec<String> =
                bounds.iter().map(|Interval([lower, upper])| format!("[{lower}, {upper}]")).collect();
            return writeln!(
                output,
                "{}{}",
                if returns { "" } else { "no outcome\n" },
                self.parts(&written).join("\n")
            );
        }
        let end = |end: &Extended| end.finite().map_or_else(|| json!(end.to_string()), number);
        let mut object = self.json(
            bounds.iter().map(|Interval([lower, upper])| json!({"lower": end(lower), "upper": end(upper)})).collect(),
        );
        (object["returns"], object["complete"]) = (returns.into(), is_complete.into());
        write_json(&object, output)
    }
}
