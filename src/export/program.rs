//! `emit --to program`: the size abstraction as an ImpADT program over integers.

use std::collections::BTreeSet;
use std::fmt::Write as _;
use std::io::{self, Write};

use rustc_hash::{FxHashMap, FxHashSet};

use super::abstraction::Abstraction;
use crate::arith::{Atom, Formula, Operation, Term, Variable};
use crate::base::name::Name;
use crate::compile::metrics::is_unsatisfiable;
use crate::compile::operator::{Call, Procedure, Size};
use crate::execute::effects::{Plan, Relation, Stage, System};
use crate::execute::labels::{Labels, listed};
use crate::facts::Builtin;
use crate::front::imp::is_keyword;

/// A plan with more plans than this after it is not compared with them, and is taken by a free choice.
const MOST_RIVALS: usize = 16;

pub fn write(abstraction: Abstraction, output: &mut dyn Write) -> io::Result<()> {
    let (mut procedures, mut requires): (Vec<Procedure>, FxHashMap<Name, Formula>) = Default::default();
    for operator in abstraction.operators() {
        requires.insert(operator.function().name.clone(), operator.precondition());
        procedures.extend(operator.procedures);
    }
    let system = System::new(&procedures, 1);
    // Functions keep their names where they can, so they choose before the loops and the records.
    let mut globals = Globals::default();
    let (functions, inner): (Vec<&Relation>, Vec<&Relation>) =
        system.relations.iter().partition(|it| requires.contains_key(&it.name));
    for relation in functions.into_iter().chain(inner) {
        let name = identifier(&relation.name, |name| globals.taken.contains(name));
        globals.taken.insert(name.clone());
        globals.procedures.insert(relation.name.clone(), name);
    }
    let model = abstraction.workspace.options().cost;
    writeln!(output, "// A size abstraction. Its ticks are the original's {model}, so use it with `--cost ticks`.")?;
    let results =
        system.relations.iter().flat_map(|it| it.plans.iter().flat_map(Plan::calls)).map(|call| call.results.len());
    let widths: BTreeSet<usize> = system.relations.iter().map(|it| it.outputs.len()).chain(results).collect();
    for width in widths.into_iter().filter(|width| *width > 1) {
        let name = identifier(&format!("Sizes{width}"), |name| globals.taken.contains(name));
        writeln!(output, "\ntype {name} = {{ {name}({}) }}", vec!["int"; width].join(", "))?;
        globals.taken.insert(name.clone());
        globals.records.insert(width, name);
    }
    for relation in &system.relations {
        write!(output, "\n{}", function(relation, requires.get(&relation.name), &globals))?;
    }
    Ok(())
}

#[derive(Default)]
struct Globals {
    taken: FxHashSet<String>,
    procedures: FxHashMap<Name, String>,
    /// The type that holds so many sizes.
    records: FxHashMap<usize, String>,
}

/// The nearest name to a label that the language allows and that is free.
fn identifier(label: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let words = label.split(|character: char| !character.is_alphanumeric() && character != '_');
    let mut name = words.filter(|word| !word.is_empty()).collect::<Vec<&str>>().join("_");
    while is_taken(&name) || is_keyword(&name) || Builtin::named(&name).is_some() {
        name.push('_');
    }
    name
}

fn function(relation: &Relation, requires: Option<&Formula>, globals: &Globals) -> String {
    let mut body = Body { globals, names: Labels(Vec::new()), text: String::new(), depth: 1 };
    body.name_all(&relation.inputs);
    let parameters: Vec<String> = body.names.0.iter().map(|name| format!("{name}: int")).collect();
    let result = globals.records.get(&relation.outputs.len()).map_or("int", String::as_str);
    body.text = format!("def {}({}) -> {result}", globals.procedures[&relation.name], parameters.join(", "));
    for condition in requires.iter().flat_map(|it| it.conjuncts()).filter(|condition| is_plain(condition)) {
        body.text += &format!(" requires {}", body.names.formula(condition));
    }
    body.text += " {\n";
    body.assume(&relation.domain);
    let inputs = relation.inputs.len();
    for (position, plan) in relation.plans.iter().enumerate() {
        body.names.0.truncate(inputs);
        body.name_all(&plan.variables[inputs..]);
        let rivals = &relation.plans[position + 1..];
        if rivals.is_empty() {
            body.plan(&plan.stages, plan);
            break;
        }
        let (test, stages) = entry(plan);
        let is_apart = |rival: &Plan| {
            is_unsatisfiable(&Formula::all([&relation.domain, test, entry(rival).0].map(Clone::clone)), 8)
        };
        let is_alone = rivals.len() <= MOST_RIVALS && rivals.iter().all(is_apart);
        let mut conditions: Vec<String> = test.conjuncts().iter().map(|part| body.names.connected(part)).collect();
        conditions.extend((!is_alone || conditions.is_empty()).then(|| "top > 0".to_owned()));
        body.open(format!("if {} {{", conditions.join(" and ")));
        body.plan(stages, plan);
        body.close("}");
    }
    if relation.plans.is_empty() {
        body.give_up();
    }
    body.text + "}\n"
}

/// Whether the language can write it as it is, and evaluating it cannot end the run.
fn is_plain(formula: &Formula) -> bool {
    let mut is_plain = true;
    formula.visit(&mut |atom| {
        is_plain &= atom.application().is_none_or(|applied| match applied.operation {
            Operation::Divide | Operation::Modulo => applied.arguments[1].as_constant().is_some_and(|it| !it.is_zero()),
            ref other => !matches!(other, Operation::IfElse(_)),
        });
    });
    is_plain
}

/// The test that an `if` can make for a plan, and the stages after it.
fn entry(plan: &Plan) -> (&Formula, &[Stage]) {
    match &plan.stages[..] {
        [Stage::Test(test), others @ ..] if is_plain(test) => (test, others),
        all => (&Formula::True, all),
    }
}

struct Body<'a> {
    globals: &'a Globals,
    names: Labels,
    text: String,
    depth: usize,
}

impl Body<'_> {
    fn name(&mut self, label: &str) -> Variable {
        // A capital would make a binder look like a constructor.
        let label = if label.trim_start_matches('#').starts_with(char::is_uppercase) {
            format!("n_{label}")
        } else {
            label.to_owned()
        };
        let name =
            identifier(&label, |name| self.globals.taken.contains(name) || self.names.0.iter().any(|it| it == name));
        self.names.0.push(name);
        self.names.0.len() as Variable - 1
    }

    fn name_all(&mut self, sizes: &[Size]) {
        sizes.iter().for_each(|size| _ = self.name(&size.label()));
    }

    fn line(&mut self, line: impl std::fmt::Display) {
        let _ = writeln!(self.text, "{}{line}", "  ".repeat(self.depth));
    }

    fn open(&mut self, line: String) {
        self.line(line);
        self.depth += 1;
    }

    fn close(&mut self, line: &str) {
        self.depth -= 1;
        self.line(line);
    }

    /// The language has no conditional expression, so each `ite` is computed first by statements.
    fn unconditional(&mut self, term: &Term) -> Term {
        term.expand(|atom| {
            let Atom::Apply(applied) = atom else { return Term::atom(atom.clone()) };
            let Operation::IfElse(condition) = &applied.operation else {
                let arguments = applied.arguments.iter().map(|it| self.unconditional(it)).collect();
                return Term::apply(applied.operation.clone(), arguments);
            };
            let (condition, [then, otherwise]) =
                (self.formula(condition), [0, 1].map(|at| self.term(&applied.arguments[at])));
            let variable = self.name(&format!("case{}", self.names.0.len()));
            let name = self.names.name(variable);
            self.line(format_args!("let {name} = {otherwise}"));
            self.line(format_args!("if {condition} {{ {name} = {then} }}"));
            Term::variable(variable)
        })
    }

    fn term(&mut self, term: &Term) -> String {
        let term = self.unconditional(term);
        self.names.term(&term)
    }

    fn terms(&mut self, terms: &[Term]) -> String {
        listed(terms.iter().map(|term| self.term(term)))
    }

    fn formula(&mut self, formula: &Formula) -> String {
        let formula = formula.map_terms(&mut |term| self.unconditional(term));
        self.names.formula(&formula)
    }

    fn assume(&mut self, formula: &Formula) {
        for part in formula.conjuncts() {
            let condition = self.formula(part);
            self.line(format_args!("assume({condition})"));
        }
    }

    fn bind(&mut self, variable: Variable, value: &str) {
        self.line(format!("let {}: int = {value}", self.names.name(variable)));
    }

    fn give_up(&mut self) {
        self.line("assume(false)");
        self.line("return top");
    }

    fn plan(&mut self, stages: &[Stage], plan: &Plan) {
        let depth = self.depth;
        for stage in stages {
            match stage {
                Stage::Test(formula) => self.assume(formula),
                Stage::Define(variable, term) => {
                    let value = self.term(term);
                    self.bind(*variable, &value);
                }
                Stage::Choose(choice) => {
                    choice.variables.iter().for_each(|variable| self.bind(*variable, "top"));
                    self.assume(&choice.condition());
                }
                Stage::Charge(amounts) if !amounts[0].is_zero() => {
                    let amount = self.term(&amounts[0]);
                    self.line(format_args!("tick({amount})"));
                }
                Stage::Call(call) => self.call(call),
                Stage::Charge(_) | Stage::Flip { .. } => {}
            }
        }
        match plan.outputs.as_ref().map(|outputs| (self.terms(outputs), self.globals.records.get(&outputs.len()))) {
            None => self.give_up(),
            Some((outputs, Some(record))) => self.line(format_args!("return {record}({outputs})")),
            Some((outputs, None)) => {
                self.line(format_args!("return {}", if outputs.is_empty() { "0" } else { &outputs }))
            }
        }
        while self.depth > depth {
            self.close("} }");
        }
    }

    fn call(&mut self, call: &Call) {
        let callee = self.globals.procedures.get(&call.callee).map_or(&*call.callee, String::as_str);
        let value = format!("{callee}({})", self.terms(&call.arguments));
        match self.globals.records.get(&call.results.len()) {
            Some(record) => {
                let binders = listed(self.names.names(call.results.clone()));
                self.open(format!("match {value} {{ {record}({binders}) => {{"));
            }
            None if call.results.is_empty() => self.line(format_args!("let _ = {value}")),
            None => self.bind(call.results.start, &value),
        }
    }
}
