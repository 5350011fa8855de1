//! Writes the sorts as types, and the decision trees as functions.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::matching::{Decision, Subject};
use super::rules::{Function, Head, Rule, System, TermId};
use super::sorts::{Sort, SortId, Sorts};
use crate::front::ari::names::{Initial, Names};
use crate::front::ari::problem::Symbol;
use crate::front::ari::text::Text;

/// The identifiers of one sort.
struct TypeNames {
    own: String,
    constructors: BTreeMap<Symbol, String>,
    stuck: Option<String>,
}

pub fn program(system: &System, sorts: &Sorts, decisions: &[Decision], mut text: Text) -> Text {
    let (mut values, mut type_names) = (Names::default(), Names::default());
    let functions: Vec<String> = system.functions.iter().map(|it| values.fresh(it.name, Initial::AsWritten)).collect();
    let name_sort = |(id, sort): (SortId, &Sort)| {
        let own = type_names.fresh(kind_of(system, id, sort), Initial::Upper);
        let constructors = sort.constructors.keys().map(|it| (*it, values.fresh(system.names[*it], Initial::Upper)));
        let constructors = constructors.collect();
        let stuck = sort.has_stuck.then(|| values.fresh(&format!("Stuck{own}"), Initial::Upper));
        TypeNames { own, constructors, stuck }
    };
    let types: Vec<TypeNames> = sorts.all.iter().enumerate().map(name_sort).collect();
    text.line("// A term rewriting system under innermost rewriting. Its steps are counted in `ticks`.\n");
    for (sort, names) in sorts.all.iter().zip(&types) {
        let constructor = |(symbol, fields): (&Symbol, &Vec<SortId>)| {
            applied(&names.constructors[symbol], fields.iter().map(|field| types[*field].own.clone()))
        };
        let constructors: Vec<String> = sort.constructors.iter().map(constructor).chain(names.stuck.clone()).collect();
        text.line(&format!("type {} = {{ {} }}", names.own, constructors.join(" | ")));
    }
    for (position, (function, decision)) in system.functions.iter().zip(decisions).enumerate() {
        let (parameters, result) = &sorts.signatures[position];
        let (scope, names) = Default::default();
        let (types, functions, text) = (&types[..], &functions[..], &mut text);
        let mut writer = Writer { sorts, types, functions, function, result: *result, scope, names, text };
        writer.function(&functions[position], parameters, decision);
    }
    text
}

/// A name for a sort, from its shape.
fn kind_of(system: &System, own: SortId, sort: &Sort) -> &'static str {
    let recursions = |fields: &Vec<SortId>| fields.iter().filter(|field| **field == own).count();
    let widest = sort.constructors.values().max_by_key(|fields| (recursions(fields), fields.len()));
    let is_truth =
        |symbol: &Symbol| ["true", "false"].contains(&system.names[*symbol].trim_matches('#').to_lowercase().as_str());
    match widest.map(|fields| (recursions(fields), fields.len())) {
        None => "Opaque",
        Some((0, 0)) if sort.constructors.keys().all(is_truth) => "Bool",
        Some((0, 0)) => "Choice",
        Some((0, _)) => "Record",
        Some((1, 1)) => "Nat",
        Some((1, _)) => "List",
        Some(_) => "Tree",
    }
}

fn applied(constructor: &str, fields: impl Iterator<Item = String>) -> String {
    let fields: Vec<String> = fields.collect();
    if fields.is_empty() { constructor.to_owned() } else { format!("{constructor}({})", fields.join(", ")) }
}

struct Writer<'w> {
    sorts: &'w Sorts,
    types: &'w [TypeNames],
    functions: &'w [String],
    function: &'w Function<'w>,
    result: SortId,
    /// The name and sort of each subject.
    scope: Vec<(String, SortId)>,
    names: Names,
    text: &'w mut Text,
}

impl<'w> Writer<'w> {
    fn function(&mut self, name: &str, parameters: &[SortId], decision: &Decision) {
        self.bind(parameters, decision);
        let declared: Vec<String> =
            self.scope.iter().map(|(it, sort)| format!("{it}: {}", self.types[*sort].own)).collect();
        let written = (self.function.name, self.function.rules[0].place);
        self.text.open_function("def", name, written, &declared, &self.types[self.result].own);
        self.decision(decision);
        self.text.close();
    }

    /// Brings new subjects into scope, each named as the rules within name it, or else after its type.
    fn bind(&mut self, sorts: &[SortId], within: &Decision) {
        let mut written = FxHashMap::default();
        self.written_names(within, &mut written);
        for sort in sorts {
            let by_type = self.types[*sort].own.trim_end_matches(|last: char| last.is_ascii_digit());
            let name = self.names.fresh(written.get(&self.scope.len()).copied().unwrap_or(by_type), Initial::Lower);
            self.scope.push((name, *sort));
        }
    }

    fn written_names(&self, decision: &Decision, found: &mut FxHashMap<Subject, &'w str>) {
        match decision {
            Decision::Stuck => {}
            Decision::Fire(rule, bound) => {
                for (term, subject) in bound {
                    if let Head::Variable(name) = self.function.rules[*rule].terms[*term].head {
                        found.entry(*subject).or_insert(name);
                    }
                }
            }
            Decision::Either(options) => options.iter().for_each(|option| self.written_names(option, found)),
            Decision::Match { arms, otherwise, .. } => {
                arms.values().chain([&**otherwise]).for_each(|arm| self.written_names(arm, found));
            }
        }
    }

    fn decision(&mut self, decision: &Decision) {
        match decision {
            Decision::Stuck => {
                let stuck = self.types[self.result].stuck.as_ref().expect("a function that can get stuck has `Stuck`");
                self.text.step(None, 0, stuck);
            }
            Decision::Fire(rule, bound) => {
                let rule = &self.function.rules[*rule];
                let right = self.term(rule, rule.right, self.result, &bound.iter().copied().collect());
                self.text.step(Some(rule.span), rule.cost, &right);
            }
            Decision::Either(options) => {
                for (position, option) in options.iter().enumerate() {
                    self.text.open_alternative(position, options.len());
                    self.decision(option);
                    self.text.close_alternative(position, options.len());
                }
            }
            Decision::Match { subject, arms, otherwise } => {
                let ((name, sort), outer) = (self.scope[*subject].clone(), self.scope.len());
                self.text.open(&format!("match {name}"));
                for (symbol, arm) in arms {
                    self.bind(&self.sorts.all[sort].constructors[symbol], arm);
                    let binders = self.scope[outer..].iter().map(|(name, _)| name.clone());
                    self.arm(&applied(&self.types[sort].constructors[symbol], binders), arm);
                    self.scope.drain(outer..).for_each(|(name, _)| self.names.release(&name));
                }
                if self.sorts.all[sort].exceeds(arms.len()) {
                    self.arm("_", otherwise);
                }
                self.text.close();
            }
        }
    }

    fn arm(&mut self, pattern: &str, decision: &Decision) {
        self.text.open(&format!("| {pattern} =>"));
        self.decision(decision);
        self.text.close();
    }

    fn term(&self, rule: &Rule, id: TermId, sort: SortId, bound: &FxHashMap<TermId, Subject>) -> String {
        let term = &rule.terms[id];
        let arguments =
            |sorts: &'w [SortId]| term.arguments.iter().zip(sorts).map(|(it, sort)| self.term(rule, *it, *sort, bound));
        match term.head {
            Head::Constructor(symbol) if !term.is_at_hand => {
                applied(&self.types[sort].constructors[&symbol], arguments(&self.sorts.all[sort].constructors[&symbol]))
            }
            Head::Function(callee) => {
                let arguments: Vec<String> = arguments(&self.sorts.signatures[callee].0).collect();
                format!("{}({})", self.functions[callee], arguments.join(", "))
            }
            _ => self.scope[bound[&id]].0.clone(),
        }
    }
}
