//! Recurrences as JSON: trees whose leaves are terms and formulas in the language's own notation.

use serde_json::{Value as Json, json};

use super::text::{PieceText, RecurrenceText, infinity, side_name};
use super::{Qualifier, Recurrence};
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
            let tree = Tree(&written.pieces[case.piece]);
            let (condition, qualifiers) = recurrence.pieces[case.piece].condition();
            json!({
                "condition": tree.0.labels.formula(case.merged.as_ref().unwrap_or(condition)),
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
        "inputs": written.inputs.0,
        "measures": recurrence.measures,
        "domain": written.domain.as_deref().unwrap_or("true"),
        "equations": recurrence.subjects().map(equation).collect::<Json>(),
    })
}

struct Tree<'a>(&'a PieceText);

impl Tree<'_> {
    fn bounds(&self, bounds: &[Bound]) -> Json {
        bounds.iter().map(|bound| self.bound(bound)).collect()
    }

    fn binding(&self, binding: &Let) -> Json {
        json!({"kind": "let", "variable": self.0.labels.name(binding.variable), "interval": self.bounds(&binding.ends)})
    }

    fn qualifier(&self, qualifier: &Qualifier) -> Json {
        let labels = &self.0.labels;
        let chosen = |kind: &str, choice: &Choice| {
            let variables = labels.names(choice.variables.clone());
            json!({"kind": kind, "variables": variables, "formula": labels.formula(&choice.condition())})
        };
        match qualifier {
            Qualifier::Test(formula) => json!({"kind": "test", "formula": labels.formula(formula)}),
            Qualifier::Define(variable, term) => {
                json!({"kind": "define", "variable": labels.name(*variable), "term": labels.term(term)})
            }
            Qualifier::Choose(choice) => chosen("choose", choice),
            Qualifier::Hull(choice) => chosen("hull", choice),
            Qualifier::Each(variable) => json!({"kind": "each", "variable": labels.name(*variable)}),
            Qualifier::Let(binding) => self.binding(binding),
            Qualifier::Possible(condition) => json!({"kind": "possible", "condition": self.condition(condition)}),
            Qualifier::Call { callee, arguments, measures } => {
                let arguments: Json = arguments.iter().map(|ends| self.bounds(ends)).collect();
                json!({"kind": "call", "callee": callee, "arguments": arguments, "measures": labels.names(measures.clone())})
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
            Bound::End(variable, Side::Lower) => json!({"lower": self.0.labels.name(*variable)}),
            Bound::End(variable, Side::Upper) => json!({"upper": self.0.labels.name(*variable)}),
            Bound::Product(parts) => json!({"product": self.bounds(parts)}),
            Bound::Apply(operation, parts) => json!({format!("{operation:?}").to_lowercase(): self.bounds(parts)}),
            Bound::Extreme(Side::Lower, parts) => json!({"min": self.bounds(parts)}),
            Bound::Extreme(Side::Upper, parts) => json!({"max": self.bounds(parts)}),
            Bound::Sum(parts) => json!({"sum": self.bounds(parts)}),
            Bound::When(condition, inner, side) => {
                json!({"ite": [self.condition(condition), self.bound(inner), self.bound(&Bound::Infinite(*side))]})
            }
            Bound::Exact(term) => json!({"term": self.0.labels.term(term)}),
            Bound::Infinite(side) => json!({"infinite": infinity(*side)}),
        }
    }
}
