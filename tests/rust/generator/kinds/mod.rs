//! The kinds of variable: how each is made, changed, and ticked over.

mod collections;
mod declared;
mod scalars;

use collections::{GRID, HEAP, MAP, QUEUE, SET, TABLE, TEXT};
use declared::{CHAIN, GUARDS, KEYS, PAIR, SLOT};
use scalars::{BYTE, FLAG, MAYBE, SIGNED};

pub use collections::LIST;
pub use scalars::INT;

const LENGTH: &str = "for _ in $it.iter() { tick(1); }";

#[derive(Clone, Copy, PartialEq)]
pub enum Passing {
    Owned,
    Shared,
    Exclusive,
}

pub struct Kind {
    /// What holes call it.
    pub name: &'static str,
    pub ty: &'static str,
    pub fields: &'static [(&'static str, &'static Kind)],
    /// Templates of expressions of this type.
    pub values: &'static [&'static str],
    /// Templates of statements that change such a variable.
    pub changes: &'static [&'static str],
    /// Statements that tick over the size of `$it`.
    pub observations: &'static [&'static str],
}

/// Those with more ways to go wrong stand twice, and are chosen twice as often.
pub const KINDS: &[&Kind] = &[
    &INT, &BYTE, &SIGNED, &FLAG, &MAYBE, &LIST, &GRID, &GRID, &TEXT, &QUEUE, &MAP, &TABLE, &SET, &HEAP, &GUARDS,
    &GUARDS, &SLOT, &KEYS, &CHAIN, &PAIR, &PAIR,
];

impl Kind {
    pub fn named(name: &str) -> &'static Kind {
        KINDS.iter().find(|kind| kind.name == name).unwrap_or_else(|| panic!("`{name}` is no kind"))
    }

    /// Such a kind is shared by value.
    pub fn is_copy(&self) -> bool {
        ["int", "byte", "signed", "flag", "maybe"].contains(&self.name)
    }

    pub fn parameter(&self, name: &str, passing: Passing) -> String {
        match (passing, self.ty) {
            (Passing::Owned, ty) => format!("mut {name}: {ty}"),
            (Passing::Exclusive, ty) => format!("{name}: &mut {ty}"),
            (Passing::Shared, ty) if self.is_copy() => format!("{name}: {ty}"),
            (Passing::Shared, "Vec<usize>") => format!("{name}: &[usize]"),
            (Passing::Shared, "String") => format!("{name}: &str"),
            (Passing::Shared, ty) => format!("{name}: &{ty}"),
        }
    }

    /// The template of the argument at a position.
    pub fn argument(&self, position: usize, passing: Passing) -> String {
        let (shared, exclusive) = (self.name, self.name.to_uppercase());
        match passing {
            Passing::Owned if self.name == "int" => "#number".to_owned(),
            Passing::Owned => format!("std::mem::take(&mut ${exclusive}{position})"),
            Passing::Exclusive => format!("&mut ${exclusive}{position}"),
            Passing::Shared if self.is_copy() => format!("${shared}{position}"),
            Passing::Shared => format!("&${shared}{position}"),
        }
    }
}
