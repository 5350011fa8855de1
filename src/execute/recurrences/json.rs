//! Recurrences as JSON: trees whose leaves are terms and formulas in the language's own notation.

use serde_json::{Value as Json, json};

use super::text::{PieceText, RecurrenceText, infinity, side_name};
use super::{Qualifier, Recurrence};
use crate::arith::{Formula, Variable};
use crate::compile::operator::Size;
use crate::execute::effects::Choice;
use crate::execute::effects::interval::{Bound, Condition, Let, Side};

/// An object for each of one function's procedures.
pub fn json(all: &[Recurrence]) -> Vec<Json> {
    all.iter().map(|recurrence| procedure(&RecurrenceText::new(recurrence, all))).collect()
}

fn procedure(written: &RecurrenceText) -> Json {
    let recurrence = written.recurrence;
    let equation = |subject| {
        let cases = recurrence.cases(subject).into_iter().map(|case| {
            let (tree, (condition, qualifiers)) =
                (Tree(&written.pieces[case.piece]), recurrence.pieces[case.piece].condition());
            json!({
                "condition": tree.formula(case.merged.as_ref().unwrap_or(condition)),
                "qualifiers": qualifiers.iter().map(|qualifier| tree.qualifier(qualifier)).collect::<Json>(),
                "lets": case.lets.iter().map(|binding| tree.binding(binding)).collect::<Json>(),
                "value": case.value.map_or(json!(true), |value| tree.bound(value)),
                "text": tree.0.value(&case),
            })
        });
        json!({"measure": written.measure(subject), "side": side_name(subject), "cases": cases.collect::<Json>()})
    };
    json!({
        "name": recurrence.name,
        "inputs": recurrence.inputs.iter().map(Size::label).collect::<Json>(),
        "measures": recurrence.measures,
        "domain": written.domain.as_deref().unwrap_or("true"),
        "equations": recurrence.subjects().map(equation).collect::<Json>(),
    })
}

struct Tree<'a>(&'a PieceText);

impl Tree<'_> {
    fn formula(&self, formula: &Formula) -> String {
        if *formula == Formula::True { "true".to_owned() } else { self.0.formula(formula) }
    }

    fn labels(&self, variables: impl IntoIterator<Item = Variable>) -> Json {
        variables.into_iter().map(|variable| self.0.label(variable)).collect()
    }

    fn bounds(&self, bounds: &[Bound]) -> Json {
        bounds.iter().map(|bound| self.bound(bound)).collect()
    }

    fn binding(&self, binding: &Let) -> Json {
        json!({"kind": "let", "variable": self.0.label(binding.variable), "interval": self.bounds(&binding.ends)})
    }

    fn qualifier(&self, qualifier: &Qualifier) -> Json {
        let chosen = |kind: &str, choice: &Choice| json!({"kind": kind, "variables": self.labels(choice.variables.clone()), "formula": self.formula(&choice.condition())});
        match qualifier {
            Qualifier::Test(formula) => json!({"kind": "test", "formula": self.formula(formula)}),
            Qualifier::Define(variable, term) => {
                json!({"kind": "define", "variable": self.0.label(*variable), "term": self.0.term(term)})
            }
            Qualifier::Choose(choice) => chosen("choose", choice),
            Qualifier::Hull(choice) => chosen("hull", choice),
            Qualifier::Each(variable) => json!({"kind": "each", "variable": self.0.label(*variable)}),
            Qualifier::Let(binding) => self.binding(binding),
            Qualifier::Possible(condition) => json!({"kind": "possible", "condition": self.condition(condition)}),
            Qualifier::Call { callee, arguments, measures } => {
                let arguments: Json = arguments.iter().map(|ends| self.bounds(ends)).collect();
                json!({"kind": "call", "callee": callee, "arguments": arguments, "measures": self.labels(measures.clone())})
            }
        }
    }

    fn condition(&self, condition: &Condition) -> Json {
        let each = |parts: &[Condition]| parts.iter().map(|part| self.condition(part)).collect::<Json>();
        match condition {
            Condition::AtMost(smaller, larger) => json!({"at_most": [self.bound(smaller), self.bound(larger)]}),
            Condition::All(parts) => json!({"and": each(parts)}),
            Condition::Any(parts) => json!({"or": each(parts)}),
        }
    }

    fn bound(&self, bound: &Bound) -> Json {
        match bound {
            Bound::End(variable, Side::Lower) => json!({"lower": self.0.label(*variable)}),
            Bound::End(variable, Side::Upper) => json!({"upper": self.0.label(*variable)}),
            Bound::Product(parts) => json!({"product": self.bounds(parts)}),
            Bound::Apply(operation, parts) => json!({format!("{operation:?}").to_lowercase(): self.bounds(parts)}),
            Bound::Extreme(Side::Lower, parts) => json!({"min": self.bounds(parts)}),
            Bound::Extreme(Side::Upper, parts) => json!({"max": self.bounds(parts)}),
            Bound::Sum(parts) => json!({"sum": self.bounds(parts)}),
            Bound::When(condition, inner, side) => {
                json!({"ite": [self.condition(condition), self.bound(inner), self.bound(&Bound::Infinite(*side))]})
            }
            Bound::Exact(term) => json!({"term": self.0.term(term)}),
            Bound::Infinite(side) => json!({"infinite": infinity(*side)}),
        }
    }
}
