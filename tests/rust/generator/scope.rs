//! The variables in scope, and what the borrows around still allow of each.

use super::kinds::{Kind, Passing};

/// They are few, so they often shadow each other. No template uses one, and none is a prefix of another.
pub const NAMES: [&str; 8] = ["a", "n", "b", "c", "d", "e", "g", "h"];

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Access {
    Nothing,
    Read,
    Write,
}

#[derive(Clone)]
pub struct Variable {
    pub name: &'static str,
    /// Such as `a`, `(*a)` or `(*a).left`.
    pub place: String,
    pub kind: &'static Kind,
    pub access: Access,
}

#[derive(Clone, Default)]
pub struct Scope {
    pub variables: Vec<Variable>,
    /// The places that are borrowed, oldest first.
    pub borrows: Vec<(String, Access)>,
    /// The loops around, within the innermost closure.
    pub loops: usize,
    pub is_in_closure: bool,
    /// The blocks around.
    pub depth: usize,
}

impl Scope {
    /// The fields of a struct become variables too.
    pub fn declare(&mut self, name: &'static str, kind: &'static Kind, passing: Passing) {
        self.forget(name);
        let is_value = passing == Passing::Owned || passing == Passing::Shared && kind.is_copy();
        let place = if is_value { name.to_owned() } else { format!("(*{name})") };
        let access = if passing == Passing::Shared { Access::Read } else { Access::Write };
        for &(field, kind) in kind.fields {
            self.variables.push(Variable { name, place: format!("{place}.{field}"), kind, access });
        }
        self.variables.push(Variable { name, place, kind, access });
    }

    /// A closure that reads a whole struct and writes one field borrows all of it mutably, so it may not do the first
    /// while another field is lent.
    pub fn in_closure(&self) -> Scope {
        let mut scope = Scope { loops: 0, is_in_closure: true, ..self.clone() };
        scope.variables.retain(|variable| variable.kind.fields.is_empty() || variable.access == Access::Write);
        scope
    }

    pub fn forget(&mut self, name: &str) {
        self.variables.retain(|variable| variable.name != name);
    }

    /// Takes from each overlapping place what a borrow for `access` rules out.
    pub fn borrow(&mut self, place: &str, access: Access) {
        self.borrows.push((place.to_owned(), access));
        let left = if access == Access::Write { Access::Nothing } else { Access::Read };
        for variable in &mut self.variables {
            if variable.access > left && (variable.place.starts_with(place) || place.starts_with(&variable.place)) {
                variable.access = left;
            }
        }
    }
}
