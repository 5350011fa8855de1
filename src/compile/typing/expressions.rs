//! Checks expressions and conditions.

use super::{Checker, Definition, Meaning};
use crate::base::diagnostic::{Code, counted};
use crate::base::name::Name;
use crate::facts::{Builtin, Node, NodeId, flat_width, is_integer};

/// How many integers make up a value of `int` or a flat type.
fn quantities_in(ty: &Name) -> Option<usize> {
    if ty.is_int() { Some(1) } else { flat_width(ty) }
}

impl Checker<'_> {
    /// Checks a value against a type; the empty name accepts any.
    pub(super) fn expect(&mut self, node: NodeId, expected: &Name) {
        let found = self.value(node, expected);
        let is_alike = found == *expected || is_integer(&found) && is_integer(expected);
        if !is_alike && !found.is_empty() && !expected.is_empty() {
            self.report(Code::TypeMismatch, node, format!("expected `{expected}`, found `{found}`"), None);
        }
    }

    /// The type of a value. `expected` only serves to type a tuple, or a bare `top`.
    pub(super) fn value(&mut self, node: NodeId, expected: &Name) -> Name {
        let item = self.item;
        let ty = match &item[node] {
            Node::Variable(binder) => self.typing.of(*binder).clone(),
            Node::Top(Some(declared)) => self.named_type(*declared),
            Node::Top(None) if !expected.is_empty() => expected.clone(),
            Node::Apply { name, arguments } => self.application(node, name, arguments),
            Node::Tuple(parts) => {
                parts.iter().for_each(|part| self.expect(*part, &Name::int()));
                if quantities_in(expected) != Some(parts.len()) {
                    let message = format!("expected `{expected}`, found {} integers", parts.len());
                    self.report(Code::TypeMismatch, node, message, None);
                }
                expected.clone()
            }
            Node::Part(whole, position) => {
                let ty = self.value(*whole, &Name::default());
                if !ty.is_empty() && quantities_in(&ty).is_none_or(|width| width <= *position as usize) {
                    self.report(Code::TypeMismatch, node, format!("`{ty}` has no part {position}"), None);
                }
                Name::int()
            }
            integer @ (Node::Integer(_) | Node::Top(None) | Node::Negate(_) | Node::Arithmetic(..)) => {
                integer.parts().into_iter().for_each(|operand| self.expect(operand, &Name::int()));
                Name::int()
            }
            _ => self.condition_as_value(node),
        };
        self.typing.types[node as usize] = ty.clone();
        ty
    }

    fn condition_as_value(&mut self, node: NodeId) -> Name {
        let hint = "conditions stand only after `if`, `while` and `assume`, and in contracts; a value can be 1 or 0";
        self.report(Code::TypeMismatch, node, "expected a value, found a condition", Some(hint));
        Name::default()
    }

    fn application(&mut self, node: NodeId, name: &Name, arguments: &[NodeId]) -> Name {
        let scope = self.scope;
        let (parameters, result): (Vec<Name>, Name) = match scope.meaning(name) {
            Some(Meaning::Defined(Definition::Function(Some(signature)))) => {
                (signature.parameters.clone(), signature.result.clone())
            }
            Some(Meaning::Defined(Definition::Constructor { ty, fields })) => (fields.clone(), ty.clone()),
            Some(Meaning::Builtin(Builtin::Flip)) => return self.condition_as_value(node),
            Some(Meaning::Builtin(Builtin::Max | Builtin::Min)) => {
                (vec![Name::int(); arguments.len().max(2)], Name::int())
            }
            Some(Meaning::Builtin(Builtin::Size | Builtin::Depth)) => {
                if let [argument] = arguments {
                    if quantities_in(&self.value(*argument, &Name::default())).is_some() {
                        let message = format!("`{name}` measures a value of a declared type, not an `int`");
                        self.report(Code::TypeMismatch, *argument, message, Some("try `abs` or `bits`"));
                    }
                    return Name::int();
                }
                (vec![Name::default()], Name::int())
            }
            Some(Meaning::Builtin(_)) => (vec![Name::int()], Name::int()),
            None if &**name == "O" && !arguments.is_empty() => return self.misplaced_rate(node, arguments.len()),
            unknown @ (None | Some(Meaning::Defined(Definition::Function(None)))) => {
                if unknown.is_none() {
                    let what = if arguments.is_empty() { "variable or constructor" } else { "function or constructor" };
                    self.unknown_value(node, what);
                }
                (vec![Name::default(); arguments.len()], Name::default())
            }
        };
        self.arity(node, name, parameters.len(), arguments.len());
        for (position, argument) in arguments.iter().enumerate() {
            self.expect(*argument, &self.known(parameters.get(position).cloned().unwrap_or_default()));
        }
        self.known(result)
    }

    /// An undefined type is reported where it is named, and accepts anything elsewhere.
    pub(super) fn known(&self, ty: Name) -> Name {
        if quantities_in(&ty).is_some() || self.scope.declared_type(&ty).is_some() { ty } else { Name::default() }
    }

    pub(super) fn arity(&mut self, node: NodeId, name: &str, expected: usize, found: usize) {
        if expected != found {
            self.report(Code::Arity, node, format!("`{name}` takes {}, not {found}", counted(expected, "value")), None);
        }
    }

    pub(super) fn condition(&mut self, node: NodeId) {
        let item = self.item;
        match &item[node] {
            connective @ (Node::Boolean(_) | Node::Not(_) | Node::And(..) | Node::Or(..)) => {
                connective.parts().into_iter().for_each(|part| self.condition(part));
            }
            Node::Compare(_, left, right) => {
                for side in [*left, *right] {
                    let found = self.value(side, &Name::int());
                    if !is_integer(&found) && !found.is_empty() {
                        let hint = format!("use `match` to tell values of `{found}` apart");
                        self.report(Code::TypeMismatch, side, format!("expected `int`, found `{found}`"), Some(&hint));
                    }
                }
            }
            Node::Apply { name, arguments } if self.scope.is_flip(name) => {
                if !matches!(arguments[..], [chance] if item.probability(chance).is_some()) {
                    let message = "`flip` takes one constant fraction between 0 and 1";
                    self.report(Code::TypeMismatch, node, message, Some("for example, `flip(1/10)`"));
                }
            }
            _ => {
                let found = self.value(node, &Name::default());
                if !found.is_empty() {
                    let hint = if found.is_int() { "compare it, as in `x != 0`" } else { "use `match` on it" };
                    self.report(Code::TypeMismatch, node, format!("expected a condition, found `{found}`"), Some(hint));
                }
            }
        }
    }
}
