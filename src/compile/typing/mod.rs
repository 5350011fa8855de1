//! Resolves the names that an item uses, and checks its types.

mod definition;
mod expressions;
mod foreign;
mod statements;

pub use definition::{Definition, Meaning, Scope, Signature, TypeDefinition};
pub use foreign::foreign_name_hint;

use crate::base::diagnostic::{Code, Problem};
use crate::base::name::{Name, nearest};
use crate::facts::{Function, FunctionKind, Item, ItemKind, Node, NodeId, flat_quantities, flat_width};

/// What the checker learnt of one item.
pub struct Typing {
    /// The type of each expression and binder; the empty name elsewhere, and where an error hides it.
    pub types: Vec<Name>,
    pub problems: Vec<Problem<NodeId>>,
}

impl Typing {
    pub fn of(&self, node: NodeId) -> &Name {
        &self.types[node as usize]
    }

    pub fn has_errors(&self) -> bool {
        self.problems.iter().any(Problem::is_error)
    }
}

pub fn check(item: &Item, scope: &dyn Scope) -> Typing {
    let typing = Typing { types: vec![Name::default(); item.nodes.len()], problems: Vec::new() };
    let (result, visible, targets) = (Name::default(), Vec::new(), Vec::new());
    let mut checker = Checker { item, scope, typing, result, visible, targets, uses_broken_type: false };
    match &item.kind {
        ItemKind::Function(function) => checker.function(function),
        ItemKind::Type(_) => item.constructors().iter().flat_map(|(_, fields)| fields).for_each(|field| {
            checker.named_type(*field);
        }),
    }
    checker.typing
}

/// The measured side and the rate of a claim `measured <= O(rate)`.
pub fn as_growth_claim(item: &Item, scope: &dyn Scope, claim: NodeId) -> Option<(NodeId, NodeId)> {
    let Node::Compare(crate::arith::Comparison::AtMost, measured, bound) = &item[claim] else { return None };
    match &item[*bound] {
        Node::Apply { name, arguments } if &**name == "O" && arguments.len() == 1 && scope.value(name).is_none() => {
            Some((*measured, arguments[0]))
        }
        _ => None,
    }
}

struct Checker<'a> {
    item: &'a Item,
    scope: &'a dyn Scope,
    typing: Typing,
    result: Name,
    /// The binders in scope, for hints.
    visible: Vec<NodeId>,
    /// The blocks and loops around the statement, each with whether a `Leave` leads to its end.
    targets: Vec<(NodeId, bool)>,
    /// A broken type's constructors are unknown, and reporting each use would bury the real error.
    uses_broken_type: bool,
}

impl Checker<'_> {
    fn report(&mut self, code: Code, node: NodeId, message: impl Into<String>, hint: Option<&str>) {
        self.typing.problems.push(Problem { hint: hint.map(str::to_owned), ..Problem::new(code, node, message) });
    }

    fn bind(&mut self, binder: NodeId, ty: Name) {
        self.typing.types[binder as usize] = ty;
        self.visible.push(binder);
    }

    fn named_type(&mut self, node: NodeId) -> Name {
        let name = self.item.name_at(node);
        match self.scope.declared_type(&name) {
            Some(definition) => self.uses_broken_type |= definition.is_broken,
            None if name.is_int() || flat_width(&name).is_some() => {}
            None => {
                self.report(Code::UnknownName, node, format!("there is no type `{name}`"), None);
                return Name::default();
            }
        }
        name
    }

    fn unknown_value(&mut self, node: NodeId, what: &str) {
        let name = self.item.name_at(node);
        if self.uses_broken_type && name.starts_with(char::is_uppercase) {
            return;
        }
        let locals = self.visible.iter().filter_map(|binder| self.item[*binder].name()).map(|local| &**local);
        let hint = nearest(&name, locals).map(|local| format!("did you mean `{local}`?"));
        self.report(Code::UnknownName, node, format!("there is no {what} `{name}`"), hint.as_deref());
    }

    fn distinct_binders(&mut self, binders: impl Iterator<Item = NodeId>) {
        let mut seen = std::collections::BTreeSet::new();
        for binder in binders {
            let name = self.item.name_at(binder);
            if &*name != "_" && !seen.insert(name.clone()) {
                self.report(Code::Duplicate, binder, format!("`{name}` is bound twice here"), None);
            }
        }
    }

    fn function(&mut self, function: &Function) {
        for (binder, ty) in &function.parameters {
            let ty = self.named_type(*ty);
            self.bind(*binder, ty);
        }
        // A translation has a parameter for each size of a value.
        if !self.item.is_translated() {
            self.distinct_binders(function.parameters.iter().map(|(binder, _)| *binder));
        }
        let Some(result) = function.result else { return };
        self.result = self.named_type(result);
        if function.kind == FunctionKind::Metric {
            self.metric_signature(function, result);
        }
        function.requires.iter().for_each(|condition| self.condition(*condition));
        for (position, binder) in function.observed.iter().enumerate() {
            self.bind(*binder, if position == 0 { self.result.clone() } else { Name::int() });
        }
        for claim in &function.ensures {
            match as_growth_claim(self.item, self.scope, *claim) {
                Some((measured, rate)) => {
                    self.expect(measured, &Name::int());
                    self.rate(function, rate);
                }
                None => self.condition(*claim),
            }
        }
        self.visible.truncate(function.parameters.len());
        if function.body.is_some_and(|body| self.statement(body)) {
            let message = format!("`{}` can reach its end without a `return`", self.item.name);
            self.report(Code::MissingReturn, result, message, Some("every path must end in `return`"));
        }
    }

    /// A printed class such as `O(n^2)` has `n` for every size, and a claim must name one.
    fn rate(&mut self, function: &Function, rate: NodeId) {
        let known = self.typing.problems.len();
        self.expect(rate, &Name::int());
        let size = function.parameters.first().map(|(binder, _)| match self.item.name_at(*binder) {
            name if let Some([only]) = flat_quantities(self.typing.of(*binder)).as_deref() => match &*only.metric {
                "" => name.to_string(),
                metric => format!("{metric}({name})"),
            },
            name if self.typing.of(*binder).is_int() => name.to_string(),
            name => format!("size({name})"),
        });
        let example = size.as_deref().unwrap_or("1");
        let hint = format!("a rate is written in integer parameters and metrics, as in `O({example})`");
        let is_bare = |problem: &&mut Problem<NodeId>| match &self.item[problem.place] {
            Node::Apply { arguments, .. } => arguments.is_empty(),
            other => matches!(other, Node::Variable(_)),
        };
        for problem in self.typing.problems[known..].iter_mut().filter(is_bare) {
            problem.hint.get_or_insert_with(|| hint.clone());
        }
    }

    fn misplaced_rate(&mut self, node: NodeId, arguments: usize) -> Name {
        let (message, hint) = match arguments {
            1 => ("`O(…)` stands only in a claim of its own", "write `ensures cost <= O(…)`"),
            _ => ("`O(…)` holds one expression", "write its operators and calls out, as in `O(n * log2(n))`"),
        };
        self.report(Code::Syntax, node, message, Some(hint));
        Name::default()
    }

    fn metric_signature(&mut self, function: &Function, result: NodeId) {
        let measures_one_value = matches!(function.parameters[..], [(_, ty)] if !self.item.name_at(ty).is_int());
        if !measures_one_value || !self.item.name_at(result).is_int() {
            let hint = format!("write `metric {}(value: SomeType) -> int`, or make it a `def`", self.item.name);
            let message = "a metric takes one value of a declared type and returns `int`";
            self.report(Code::TypeMismatch, crate::facts::ITEM_NODE, message, Some(&hint));
        }
        if let Some(contract) = function.requires.iter().chain(&function.ensures).next() {
            let hint = "feasible sizes are derived; state other claims on a `def`";
            self.report(Code::Unsupported, *contract, "a metric has no contract", Some(hint));
        }
    }
}
