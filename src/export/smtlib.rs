//! The operator as Horn clauses in SMT-LIB, in the form of the CHC competition.

pub mod terms;

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use terms::{Printer, combined, distinct_symbols, symbol};

use super::chc::horn::{Goal, Predicate, Rule, predicates};
use crate::engine::workspace::Workspace;

/// The logic has no uninterpreted functions. So these are predicates, whose least solutions are their exact graphs.
const BEYOND_THEORY: [(&str, &str); 3] = [
    (
        "bits",
        "(declare-fun $bits (Int Int) Bool)
(assert (forall ((x Int) (y Int)) (=> (and (<= (- 1) x) (<= x 1) (= y 1)) ($bits x y))))
(assert (forall ((x Int) (y Int) (half Int) (rest Int))
  (=> (and ($bits half rest) (>= half 1) (= y (+ rest 1))
           (or (= x (* 2 half)) (= x (+ (* 2 half) 1)) (= (- x) (* 2 half)) (= (- x) (+ (* 2 half) 1))))
      ($bits x y))))",
    ),
    (
        "log2",
        "(declare-fun $log2 (Int Int) Bool)
(assert (forall ((x Int) (y Int)) (=> (and (<= x 1) (= y 0)) ($log2 x y))))
(assert (forall ((x Int) (y Int) (half Int) (rest Int))
  (=> (and ($log2 half rest) (>= x 2) (<= x (* 2 half)) (<= (* 2 half) (+ x 1)) (= y (+ rest 1))) ($log2 x y))))",
    ),
    (
        "power",
        "(declare-fun $power (Int Int Int) Bool)
(assert (forall ((base Int) (x Int) (y Int)) (=> (and (<= x 0) (= y 1)) ($power base x y))))
(assert (forall ((base Int) (x Int) (y Int) (less Int) (rest Int))
  (=> (and ($power base less rest) (>= x 1) (= x (+ less 1)) (= y (* base rest))) ($power base x y))))",
    ),
];

pub fn write(workspace: &Workspace, output: &mut dyn Write) -> io::Result<()> {
    let (predicates, mut used) = (predicates(workspace), BTreeSet::new());
    let rules = predicates.iter().flat_map(|predicate| predicate.rules.iter().map(move |rule| (predicate, rule)));
    let assertions: Vec<String> = rules.map(|(predicate, rule)| assertion(predicate, rule, &mut used)).collect();
    writeln!(output, "; The calls that return. Cost is {}.\n(set-logic HORN)\n", workspace.options().cost)?;
    for Predicate { name, arguments, .. } in &predicates {
        writeln!(output, "; {name}({})", arguments.join(", "))?;
        writeln!(output, "(declare-fun {} ({}) Bool)", symbol(name), vec!["Int"; arguments.len()].join(" "))?;
    }
    let definitions = BEYOND_THEORY.iter().filter(|(name, _)| used.contains(name)).map(|(_, text)| *text);
    definitions.chain(assertions.iter().map(String::as_str)).try_for_each(|text| writeln!(output, "\n{text}"))?;
    writeln!(output, "\n(check-sat)")
}

/// Every predicate is applied to variables alone, and the head to distinct ones.
fn assertion(predicate: &Predicate, rule: &Rule, used: &mut BTreeSet<&'static str>) -> String {
    let callees =
        rule.body.iter().filter_map(|goal| if let Goal::Call(callee, _) = goal { Some(callee) } else { None });
    let labels = [&predicate.arguments[..], &rule.own_variables].concat();
    let names = distinct_symbols(&labels, callees.chain([&predicate.name]));
    let (mut helpers, mut results) = (Helpers::default(), BTreeMap::new());
    let mut beyond_theory = |function: &'static str, arguments: Vec<String>| {
        used.insert(function);
        let result = results.entry((function, arguments.clone())).or_insert_with(|| {
            let result = helpers.fresh("$value");
            helpers.apply(&format!("${function}"), arguments.into_iter().chain([result.clone()]).collect());
            result
        });
        result.clone()
    };
    let mut printer = Printer { symbols: &names, beyond_theory: &mut beyond_theory };
    let (head, mut constraints, mut calls) = (&names[..predicate.arguments.len()], Vec::new(), Vec::new());
    for goal in &rule.body {
        match goal {
            Goal::Holds(formula) => constraints.push(printer.formula(formula)),
            Goal::Call(callee, terms) => {
                calls.push((symbol(callee), terms.iter().map(|it| printer.term(it)).collect()))
            }
        }
    }
    let given = head[head.len() - rule.gives.len()..].iter().zip(&rule.gives);
    constraints.extend(given.map(|(name, term)| format!("(= {name} {})", printer.term(term))));
    calls.into_iter().for_each(|(callee, arguments)| helpers.apply(&callee, arguments));
    let binders: Vec<String> = names.iter().chain(&helpers.variables).map(|name| format!("({name} Int)")).collect();
    let parts = [helpers.applications, helpers.equations, constraints].concat();
    let body = combined("and", parts.iter().map(|part| format!("\n      {part}")).collect(), "true");
    let (body, head) = (body.replace(" \n", "\n"), format!("({} {})", symbol(&predicate.name), head.join(" ")));
    format!("(assert (forall ({})\n  (=> {}\n    {head})))", binders.join(" "), body.trim_start())
}

/// The applications of predicates in one clause, and the variables that stand for their arguments.
#[derive(Default)]
struct Helpers {
    variables: Vec<String>,
    equations: Vec<String>,
    applications: Vec<String>,
}

impl Helpers {
    fn fresh(&mut self, stem: &str) -> String {
        let name = format!("{stem}{}", self.variables.len() + 1);
        self.variables.push(name.clone());
        name
    }

    fn apply(&mut self, predicate: &str, mut arguments: Vec<String>) {
        for argument in
            arguments.iter_mut().filter(|it| it.starts_with(|first: char| first == '(' || first.is_ascii_digit()))
        {
            let name = self.fresh("$argument");
            self.equations.push(format!("(= {name} {argument})"));
            *argument = name;
        }
        self.applications.push(format!("({predicate} {})", arguments.join(" ")));
    }
}
