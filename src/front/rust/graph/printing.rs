//! Writes a function's statements as ImpADT, for people to read. ImpADT has no jumps, so a variable says which block is
//! being left, and what the library costs is written as ticks.

use std::cell::RefCell;
use std::collections::BTreeMap;

use super::slicing::kept;
use super::structure::{Label, Statement};
use super::{Claim, Keyword, Sliced};
use crate::arith::{Notation, Term, Variable};
use crate::facts::Range;
use crate::front::imp::is_name;

struct Printer<'a> {
    sliced: &'a Sliced<'a>,
    text: String,
    depth: usize,
    names: RefCell<BTreeMap<Variable, String>>,
    labels: Vec<Label>,
}

/// Different names stay different, by their number if need be.
fn spelled(name: &str, number: usize) -> String {
    let words = Vec::from_iter(name.split(|it: char| !it.is_alphanumeric()).filter(|word| !word.is_empty()));
    let is_plain = is_name(name) && crate::facts::Builtin::named(name).is_none();
    if is_plain {
        name.to_owned()
    } else {
        format!("{}_{number}", words.join("_").trim_start_matches(char::is_numeric))
    }
}

pub fn print(sliced: &Sliced) -> String {
    let mut printer = Printer { sliced, text: String::new(), depth: 0, names: RefCell::default(), labels: Vec::new() };
    printer.function();
    printer.text
}

fn leaves(statement: &Statement, within: &mut Vec<Label>) -> bool {
    let (own, parts) = match statement {
        Statement::Leave(label) => return !within.contains(label),
        Statement::If(_, then, otherwise) => return then.iter().chain(otherwise).any(|it| leaves(it, within)),
        Statement::Block(label, parts) => (label, parts),
        _ => return false,
    };
    within.push(*own);
    parts.iter().any(|part| leaves(part, within))
}

impl Printer<'_> {
    fn line(&mut self, line: &str) {
        self.depth -= usize::from(line.starts_with('}'));
        self.text += &format!("{}{line}\n", "  ".repeat(self.depth));
        self.depth += usize::from(line.ends_with('{'));
    }

    fn name(&self, variable: Variable) -> String {
        let mut names = self.names.borrow_mut();
        let next = format!("v{}", names.len());
        names.entry(variable).or_insert(next).clone()
    }

    fn terms(&self, terms: &[Term]) -> String {
        Vec::from_iter(terms.iter().map(|term| Notation(&|it| self.name(it)).term(term))).join(", ")
    }

    fn label(&mut self, label: Label) -> usize {
        self.labels.extend((!self.labels.contains(&label)).then_some(label));
        self.labels.iter().take_while(|known| **known != label).count() + 1
    }

    fn result_type(&self, function: usize) -> Option<String> {
        let is_single = self.sliced.slices[function].outputs.iter().filter(|it| **it).count() < 2;
        (!is_single).then(|| format!("Of_{}", spelled(&self.sliced.names[function], function)))
    }

    fn returned(&self, values: &[Term]) -> String {
        match self.result_type(self.sliced.number) {
            Some(ty) => format!("return {ty}({})", self.terms(values)),
            None => format!("return {}", self.terms(&[values.first().cloned().unwrap_or_else(Term::zero)])),
        }
    }

    fn keep_in_range(&mut self, variable: Variable, range: Range) {
        match range {
            Range::Signed => {}
            Range::Natural => self.line(&format!("assume({} >= 0)", self.name(variable))),
            Range::Flag => self.line(&format!("assume(0 <= {} <= 1)", self.name(variable))),
        }
    }

    fn function(&mut self) {
        let Sliced { function, slice, number, .. } = self.sliced;
        let (outputs, result) = (kept(&function.outputs, &slice.outputs).count(), self.result_type(*number));
        self.line(&format!("// {}", self.sliced.name().escape_debug()));
        result.iter().for_each(|ty| self.line(&format!("type {ty} = {{ {ty}({}) }}", vec!["int"; outputs].join(", "))));
        let inputs = Vec::from_iter(
            kept(&function.inputs, &slice.inputs).filter_map(|atom| Some((atom.term.as_variable()?, atom))),
        );
        for (position, (variable, atom)) in inputs.iter().enumerate() {
            let name = [&*atom.quantity.metric, &atom.path].join("_").trim_start_matches('_').replace('.', "_");
            let is_taken = self.names.borrow().values().any(|it| *it == name)
                || name.starts_with('v') && name[1..].parse::<u32>().is_ok()
                || name == "leaving";
            self.names.borrow_mut().insert(*variable, spelled(&if is_taken { name + "." } else { name }, position));
        }
        let parameters =
            Vec::from_iter(inputs.iter().map(|(variable, _)| format!("{}: int", self.name(*variable)))).join(", ");
        self.line(&format!(
            "def {}({parameters}) -> {}",
            spelled(self.sliced.name(), *number),
            result.as_deref().unwrap_or("int")
        ));
        for (_, claim) in self.sliced.claims(Keyword::Requires) {
            if let Claim::Holds(condition) = claim {
                self.line(&format!("  requires {}", Notation(&|it| self.name(it)).formula(condition)));
            }
        }
        self.line("{");
        inputs.iter().for_each(|(variable, atom)| self.keep_in_range(*variable, atom.quantity.range));
        match &function.refusal {
            Some(refusal) => self.line(&format!("tick(top) // {}.", refusal.reason.escape_debug())),
            None => {
                self.line("let leaving = 0");
                self.statements(&self.sliced.statements());
            }
        }
        self.line("return top");
        self.line("}");
    }

    fn statements(&mut self, statements: &[Statement]) {
        let mut guards = 0;
        for (position, statement) in statements.iter().enumerate() {
            self.statement(statement);
            if position + 1 < statements.len() && leaves(statement, &mut Vec::new()) {
                self.line("if leaving = 0 {");
                guards += 1;
            }
        }
        (0..guards).for_each(|_| self.line("}"));
    }

    fn statement(&mut self, statement: &Statement) {
        let formula = |this: &Self, it| Notation(&|it| this.name(it)).formula(it);
        let term = |this: &Self, it| this.terms(std::slice::from_ref(it));
        match statement {
            Statement::Let(variable, _, Some(value)) => {
                self.line(&format!("let {} = {}", self.name(*variable), term(self, value)))
            }
            Statement::Let(variable, range, None) => {
                self.line(&format!("let {} = top", self.name(*variable)));
                self.keep_in_range(*variable, *range);
            }
            Statement::Assign(variable, value) => {
                self.line(&format!("{} = {}", self.name(*variable), term(self, value)))
            }
            Statement::Assume(condition) => self.line(&format!("assume({})", formula(self, condition))),
            Statement::Spend { amount, operation, .. } => {
                self.line(&format!("tick({}) // {}.", term(self, amount), operation.escape_debug()))
            }
            Statement::Return(values) => self.line(&self.returned(values)),
            Statement::Call { callee, arguments, results, .. } => {
                let call = format!("{}({})", spelled(&self.sliced.names[*callee], *callee), self.terms(arguments));
                let names = Vec::from_iter(results.iter().map(|it| it.map_or("_".to_owned(), |it| self.name(it))));
                let Some(ty) = self.result_type(*callee) else {
                    return self.line(&format!("let {} = {call}", names.first().map_or("_", String::as_str)));
                };
                let used = || names.iter().filter(|name| *name != "_");
                used().for_each(|name| self.line(&format!("let {name} = 0")));
                let parts =
                    Vec::from_iter(names.iter().map(|it| if it == "_" { it.clone() } else { format!("{it}_part") }))
                        .join(", ");
                let assignments = String::from_iter(used().map(|name| format!(" {name} = {name}_part")));
                self.line(&format!("match {call} {{ {ty}({parts}) => {{{assignments} }} }}"));
            }
            Statement::If(condition, then, otherwise) => {
                self.line(&format!(
                    "if {} {{",
                    condition.as_ref().map_or("top > 0".to_owned(), |it| formula(self, it))
                ));
                self.statements(then);
                self.line("} else {");
                self.statements(otherwise);
                self.line("}");
            }
            Statement::Block(label, statements) => {
                self.statements(statements);
                let label = self.label(*label);
                self.line(&format!("if leaving = {label} {{ leaving = 0 }}"));
            }
            Statement::Loop(body, _, statements) => {
                self.line("while leaving = 0 {");
                self.statements(statements);
                let label = self.label(Label::Round(*body));
                self.line(&format!("if leaving = {label} {{ leaving = 0 }}"));
                self.line("}");
                self.line("leaving = 0");
            }
            Statement::Leave(label) => {
                let label = self.label(*label);
                self.line(&format!("leaving = {label}"));
            }
        }
    }
}
