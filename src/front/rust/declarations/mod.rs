//! What crates declare, read from their sources with the macros expanded. MIR has bodies, and none of this.

mod crates;
mod names;
mod scanner;
mod trail;

use std::cell::RefCell;
use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use serde::Serialize;

pub use self::crates::Other;
pub use self::names::{Meaning, Namespace, SPECS};
pub use self::trail::{Touch, Trail};
use super::Standing;
use super::types::Type;
use crate::arith::Int;
use crate::base::name::Name;
use crate::base::record::Digest;

/// The items of all crates, each known by its position. Types in them are as written.
#[derive(Default)]
pub struct Declarations {
    pub crates: Vec<Crate>,
    pub scopes: Vec<Scope>,
    pub types: Vec<TypeItem>,
    pub traits: Vec<TraitItem>,
    pub impls: Vec<Impl>,
    /// Functions and constants, in the order of the source.
    pub values: Vec<ValueItem>,
    /// For each name, the others that some `use … as` gives it.
    aliases: FxHashMap<Name, Vec<Name>>,
    /// The keys of the dependencies that were named.
    named: RefCell<BTreeSet<String>>,
    pub trail: Trail,
    /// The addresses of the tokens that are no part of the outline of the crate that is being scanned, in order.
    inner_tokens: Vec<std::ops::Range<usize>>,
}

pub struct Crate {
    pub name: Name,
    pub edition: u16,
    pub is_library: bool,
    pub standing: Standing,
    pub root: usize,
    /// Whether some impl stands where no item is looked for, as in the length of an array.
    pub has_hidden_impls: bool,
    /// Of all that the translation may read of it without a [`Touch`]. For a listed crate that leaves out the
    /// bodies of methods of traits, and other functions altogether, unless they hold items.
    pub outline: Digest,
    /// The crates that it may name.
    pub others: FxHashMap<Name, Other>,
}

/// A module, or a block that holds items.
#[derive(Default)]
pub struct Scope {
    pub owner: usize,
    pub parent: Option<usize>,
    pub is_module: bool,
    /// Whether it is, or is in, a block.
    pub is_local: bool,
    /// As MIR's headings have it.
    pub path: Vec<Name>,
    /// The function or constant that it is in.
    pub within: Option<usize>,
    items: FxHashMap<(Namespace, Name), (Meaning, Visibility)>,
    imports: Vec<Import>,
}

struct Import {
    /// `None` for `*`.
    name: Option<Name>,
    /// It starts with the empty name if it starts with `::`.
    path: Vec<Name>,
    visibility: Visibility,
}

#[derive(Clone, Copy, Default, Serialize)]
pub enum Visibility {
    #[default]
    Private,
    Super,
    /// `pub(in path)`.
    Somewhere,
    Crate,
    Public,
}

#[derive(Clone, Default)]
pub struct Generics {
    pub parameters: Vec<Generic>,
    /// A type, and a trait that it has.
    pub bounds: Vec<(Type, Type)>,
}

#[derive(Clone)]
pub struct Generic {
    pub name: Name,
    /// Its type, if it is a const parameter.
    pub constant: Option<Type>,
    pub default: Option<Type>,
}

pub struct TypeItem {
    pub name: Name,
    pub scope: usize,
    pub generics: Generics,
    pub definition: Definition,
    pub docs: Vec<String>,
}

pub enum Definition {
    Struct(Variant),
    Enum(Vec<Variant>),
    Alias(Type),
    /// A union, or what could not be read.
    Opaque,
}

pub struct Variant {
    pub name: Name,
    pub fields: Vec<(Name, Type)>,
    /// `None` if it takes more than reading a literal to know it.
    pub discriminant: Option<Int>,
}

pub struct TraitItem {
    pub name: Name,
    pub scope: usize,
    pub generics: Generics,
    pub members: Vec<usize>,
    /// Whether it is `pub`, so that another crate may have an impl.
    pub is_public: bool,
}

pub struct Impl {
    pub scope: usize,
    pub generics: Generics,
    pub of_trait: Option<Type>,
    pub target: Type,
    pub types: Vec<(Name, Type)>,
    pub members: Vec<usize>,
    pub is_derived: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
pub enum Owner {
    None,
    Impl(usize),
    Trait(usize),
}

/// A function or a constant.
pub struct ValueItem {
    pub name: Name,
    pub scope: usize,
    pub owner: Owner,
    pub visibility: Visibility,
    /// As MIR's headings have it.
    pub path: Vec<Name>,
    pub generics: Generics,
    pub is_function: bool,
    pub has_body: bool,
    pub is_empty: bool,
    /// Of its tokens and its contracts, if its crate is listed.
    pub digest: Option<Digest>,
    pub docs: Vec<String>,
}

impl Declarations {
    /// The generics of a function's impl or trait, if it has one, and then its own.
    pub fn generics_of(&self, value: usize) -> impl Iterator<Item = &Generics> {
        let item = &self.values[value];
        let outer = match item.owner {
            Owner::None => None,
            Owner::Impl(owner) => Some(&self.impls[owner].generics),
            Owner::Trait(owner) => Some(&self.traits[owner].generics),
        };
        outer.into_iter().chain([&item.generics])
    }

    pub fn member(&self, members: &[usize], name: &str) -> Option<usize> {
        members.iter().copied().find(|member| *self.values[*member].name == *name)
    }
}

impl Generics {
    pub fn names(&self) -> impl Iterator<Item = Name> {
        self.parameters.iter().map(|parameter| parameter.name.clone())
    }
}
