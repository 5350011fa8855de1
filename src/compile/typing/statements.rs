//! Checks statements, that matches cover their type, and that every path returns.

use std::collections::BTreeSet;

use super::{Checker, Definition};
use crate::base::diagnostic::Code;
use crate::base::name::Name;
use crate::facts::{Node, NodeId, flat_width};

impl Checker<'_> {
    /// Whether a run can go on past the statement.
    pub(super) fn statement(&mut self, node: NodeId) -> bool {
        let item = self.item;
        match &item[node] {
            Node::Block(statements) => {
                let outer = self.visible.len();
                self.targets.push((node, false));
                let ending = statements.iter().filter(|statement| !self.statement(**statement)).count();
                self.visible.truncate(outer);
                return self.is_left() || ending == 0;
            }
            Node::Let { binder, declared: Some(declared), value } => {
                let ty = self.named_type(*declared);
                self.expect(*value, &ty);
                self.bind(*binder, ty);
            }
            Node::Let { binder, value, .. } => {
                let ty = self.value(*value, &Name::default());
                // Only a declared range is promised of the values that are assigned later.
                let is_widened = flat_width(&ty) == Some(1) && self.is_assigned(*binder);
                self.bind(*binder, if is_widened { Name::int() } else { ty });
            }
            Node::Assign { target, value } => {
                let ty = match item[*target] {
                    Node::Variable(_) => self.value(*target, &Name::default()),
                    _ => {
                        self.unknown_value(*target, "variable");
                        Name::default()
                    }
                };
                self.expect(*value, &ty);
            }
            Node::If { condition, then, otherwise } => {
                self.condition(*condition);
                return self.statement(*then) | self.statement(*otherwise);
            }
            Node::While { condition, body } => {
                self.condition(*condition);
                self.targets.push((node, false));
                self.statement(*body);
                return self.is_left() || item[*condition] != Node::Boolean(true);
            }
            Node::Match { subject, arms } => return self.matching(*subject, arms),
            Node::Return(value) => {
                self.expect(*value, &self.result.clone());
                if item.is_translated() && self.targets.iter().any(|(it, _)| matches!(item[*it], Node::While { .. })) {
                    self.report(Code::Internal, node, "the translation returns from within a loop", None);
                }
                return false;
            }
            Node::Assume(condition) => {
                self.condition(*condition);
                return item[*condition] != Node::Boolean(false);
            }
            Node::Tick(amount) | Node::Spend { amount, .. } => self.expect(*amount, &Name::int()),
            Node::Leave(target) => {
                let is_reached =
                    |(it, _): &&mut (NodeId, bool)| it == target || matches!(item[*it], Node::While { .. });
                match self.targets.iter_mut().rfind(is_reached).filter(|(it, _)| it == target) {
                    Some((_, is_left)) => *is_left = true,
                    None => self.report(Code::Internal, node, "the translation jumps out of its loop or block", None),
                }
                return false;
            }
            _ => {}
        }
        true
    }

    /// Closes the innermost block or loop.
    fn is_left(&mut self) -> bool {
        self.targets.pop().is_some_and(|(_, is_left)| is_left)
    }

    fn is_assigned(&self, binder: NodeId) -> bool {
        let assigns =
            |node: &Node| matches!(node, Node::Assign { target, .. } if self.item[*target] == Node::Variable(binder));
        self.item.nodes[binder as usize..].iter().any(assigns)
    }

    fn matching(&mut self, subject: NodeId, arms: &[NodeId]) -> bool {
        let (item, scope) = (self.item, self.scope);
        let first_named = arms.iter().find_map(|arm| match scope.value(item[*arm].name()?)? {
            Definition::Constructor { ty, .. } => Some(ty.clone()),
            Definition::Function(_) => None,
        });
        let mut ty = self.value(subject, &first_named.unwrap_or_default());
        if ty.is_int() || flat_width(&ty).is_some() {
            let hint = "use `if` to tell integers apart";
            self.report(Code::TypeMismatch, subject, "an `int` has no constructors to match", Some(hint));
            ty = Name::default();
        }
        let (mut covered, mut has_default, mut goes_on) = (BTreeSet::new(), false, false);
        let errors_before = self.typing.problems.len();
        for arm in arms {
            let Node::Arm { constructor, binders, body } = &item[*arm] else { continue };
            if has_default || constructor.as_ref().is_some_and(|name| !covered.insert(name)) {
                self.report(Code::BadPattern, *arm, "an earlier arm takes every such value", None);
            }
            has_default |= constructor.is_none();
            let outer = self.visible.len();
            self.pattern(*arm, constructor.as_ref(), binders, &ty);
            let is_misnamed = self.typing.problems[errors_before..].last().is_some_and(|problem| problem.place == *arm);
            if is_misnamed {
                ty = Name::default();
            }
            goes_on |= self.statement(*body);
            self.visible.truncate(outer);
        }
        let constructors =
            scope.declared_type(&ty).filter(|_| !has_default).map_or(&[][..], |found| &found.constructors);
        let missing: Vec<&(Name, Vec<Name>)> =
            constructors.iter().filter(|(name, _)| !covered.contains(name)).collect();
        if let Some((name, fields)) = missing.first() {
            let blanks =
                if fields.is_empty() { String::new() } else { format!("({})", vec!["_"; fields.len()].join(", ")) };
            let others = if missing.len() > 1 { format!(" and {} more", missing.len() - 1) } else { String::new() };
            let hint = format!("add `| {name}{blanks} => …`, or a last arm `| _ => …`");
            self.report(Code::MissingArm, subject, format!("this match does not cover `{name}`{others}"), Some(&hint));
        }
        goes_on
    }

    fn pattern(&mut self, arm: NodeId, constructor: Option<&Name>, binders: &[NodeId], subject: &Name) {
        let scope = self.scope;
        let mut field_types: &[Name] = &[];
        match constructor.map(|name| (name, scope.value(name))) {
            None => self.arity(arm, "_", 0, binders.len()),
            Some((name, Some(Definition::Constructor { ty, fields }))) => {
                if ty != subject && !subject.is_empty() {
                    self.report(Code::TypeMismatch, arm, format!("`{name}` builds a `{ty}`, not a `{subject}`"), None);
                }
                self.arity(arm, name, fields.len(), binders.len());
                field_types = fields;
            }
            Some(_) => self.unknown_value(arm, "constructor"),
        }
        self.distinct_binders(binders.iter().copied());
        for (position, binder) in binders.iter().enumerate() {
            let name = self.item.name_at(*binder);
            if name.starts_with(char::is_uppercase)
                && matches!(scope.value(&name), Some(Definition::Constructor { .. }))
            {
                let message = format!("patterns do not nest, and `{name}` is a constructor");
                let hint = "bind the field to a variable, and match on that";
                self.report(Code::BadPattern, *binder, message, Some(hint));
            }
            self.bind(*binder, self.known(field_types.get(position).cloned().unwrap_or_default()));
        }
    }
}
