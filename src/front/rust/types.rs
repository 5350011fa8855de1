//! Rust's types and paths, each a head with arguments, so that one substitution and one matching serve all.

use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::rc::Rc;

use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::arith::Int;
use crate::base::name::Name;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Integer {
    pub name: &'static str,
    pub bits: u32,
}

impl Serialize for Integer {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.name.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Integer {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Integer, D::Error> {
        Integer::named(<&str>::deserialize(deserializer)?).ok_or_else(|| serde::de::Error::custom("no integer type"))
    }
}

/// Whether a path that starts with this name leads into the standard library.
pub fn is_standard(first: &str) -> bool {
    matches!(first, "std" | "core" | "alloc")
}

fn two_to(exponent: u32) -> Int {
    Int::from(2).power(&i64::from(exponent).into(), 256).unwrap_or(Int::ONE)
}

impl Integer {
    pub const USIZE: Integer = Integer { name: "usize", bits: 64 };
    pub const BYTE: Integer = Integer { name: "u8", bits: 8 };

    pub fn named(name: &str) -> Option<Integer> {
        let all = ["u8", "u16", "u32", "u64", "u128", "usize", "i8", "i16", "i32", "i64", "i128", "isize"];
        all.into_iter().find(|it| *it == name).map(|name| Integer { name, bits: name[1..].parse().unwrap_or(64) })
    }

    pub fn is_signed(self) -> bool {
        self.name.starts_with('i')
    }

    /// The value of this type that has the same low bits.
    pub fn wrap(self, value: &Int) -> Int {
        &(value - &self.least()).floor_mod(&two_to(self.bits)) + &self.least()
    }

    pub fn least(self) -> Int {
        if self.is_signed() { -&two_to(self.bits - 1) } else { Int::ZERO }
    }

    pub fn holds_all_of(self, other: Integer) -> bool {
        if self.is_signed() == other.is_signed() {
            self.bits >= other.bits
        } else {
            self.is_signed() && self.bits > other.bits
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Head {
    Integer(Integer),
    Float(Name),
    Bool,
    Char,
    Str,
    Never,
    Shared,
    Mutable,
    Raw,
    Slice,
    /// The element and the length.
    Array,
    Tuple,
    Constant(Int),
    /// The traits.
    Dynamic,
    /// The result, and then the parameters.
    FunctionPointer,
    /// The path and the result, in the crate with this number.
    Function(usize),
    /// The path, likewise.
    Closure(usize),
    /// The path before it, and then its generic arguments.
    Segment(Name),
    /// What stands before a path's first segment: whether it is `::`.
    Start(bool),
    /// `<Type as Trait>`, or `<Type>`.
    Qualified,
    /// `Item = T`, among a trait's arguments.
    Binding(Name),
    /// A type or const parameter. `impl Trait` is one, named by its text.
    Parameter(Name),
    /// A struct or enum of the program or of the specs, by number and name.
    Declared(usize, Name),
    Trait(usize, Name),
    /// A type or trait of the standard library that the specs do not declare.
    Standard(Name),
    /// One of a crate that was not read.
    Foreign(Name),
    /// An associated type: of the first argument, in the trait that is the second.
    Projection(Name),
    /// It was not understood, and may be any type.
    Unknown,
}

#[derive(Debug, Eq, PartialOrd, Ord)]
pub struct Application {
    pub head: Head,
    pub arguments: Vec<Type>,
    weight: usize,
    /// Types are the keys of many tables.
    hash: u64,
}

impl PartialEq for Application {
    fn eq(&self, other: &Application) -> bool {
        self.hash == other.hash && self.head == other.head && self.arguments == other.arguments
    }
}

impl Hash for Application {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(self.hash);
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Type(Rc<Application>);

impl std::ops::Deref for Type {
    type Target = Application;
    fn deref(&self) -> &Application {
        &self.0
    }
}

impl Serialize for Type {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (&self.head, &self.arguments).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Type {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Type, D::Error> {
        <(Head, Vec<Type>)>::deserialize(deserializer).map(|(head, arguments)| Type::new(head, arguments))
    }
}

/// What type and const parameters stand for.
pub type Bindings = std::collections::BTreeMap<Name, Type>;

/// Whether a pattern stands for a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Match {
    No,
    /// That depends on a part that is not known.
    Maybe,
    Yes,
}

/// Instantiation can double a type at each step, so larger ones become unknown.
const HEAVIEST: usize = 2_000;

impl Type {
    pub fn new(head: Head, arguments: impl IntoIterator<Item = Type>) -> Type {
        let arguments: Vec<Type> = arguments.into_iter().collect();
        let weight = 1 + arguments.iter().map(|argument| argument.weight).sum::<usize>();
        let hash = FxBuildHasher.hash_one((&head, &arguments));
        if weight > HEAVIEST { Type::unknown() } else { Type(Rc::new(Application { head, arguments, weight, hash })) }
    }

    pub fn plain(head: Head) -> Type {
        Type::new(head, [])
    }

    pub fn unknown() -> Type {
        thread_local!(static UNKNOWN: Type = Type::plain(Head::Unknown));
        UNKNOWN.with(Type::clone)
    }

    pub fn unit() -> Type {
        Type::plain(Head::Tuple)
    }

    pub fn usize() -> Type {
        Type::plain(Head::Integer(Integer::USIZE))
    }

    pub fn standard(name: &str, arguments: impl IntoIterator<Item = Type>) -> Type {
        Type::new(Head::Standard(name.into()), arguments)
    }

    pub fn primitive(name: &str) -> Option<Type> {
        Some(Type::plain(match name {
            "bool" => Head::Bool,
            "char" => Head::Char,
            "str" => Head::Str,
            "f16" | "f32" | "f64" | "f128" => Head::Float(name.into()),
            _ => Head::Integer(Integer::named(name)?),
        }))
    }

    pub fn behind(&self, pointer: Head) -> Type {
        Type::new(pointer, [self.clone()])
    }

    /// Unknown if there is none.
    pub fn argument(&self, position: usize) -> Type {
        self.arguments.get(position).cloned().unwrap_or_else(Type::unknown)
    }

    pub fn integer(&self) -> Option<Integer> {
        if let Head::Integer(integer) = self.head { Some(integer) } else { None }
    }

    pub fn standard_name(&self) -> &str {
        if let Head::Standard(name) = &self.head { name } else { "" }
    }

    pub fn is_box(&self) -> bool {
        self.standard_name() == "Box"
    }

    /// Whether it is `format_args!`, or one of its parts.
    pub fn is_formatting(&self) -> bool {
        let is_list =
            matches!(self.head, Head::Slice | Head::Array) && self.arguments[0].standard_name() == "rt::Argument";
        is_list || matches!(self.standard_name(), "fmt::Arguments" | "rt::Argument")
    }

    /// What is behind any number of `&`.
    pub fn unshared(&self) -> &Type {
        if self.head == Head::Shared { self.arguments[0].unshared() } else { self }
    }

    /// Whether only a caller knows which type it is.
    pub fn is_abstract(&self) -> bool {
        match self.head {
            Head::Projection(_) => self.arguments[0].has(&|part| matches!(part.head, Head::Parameter(_))),
            _ => matches!(self.head, Head::Parameter(_)),
        }
    }

    pub fn has(&self, test: &dyn Fn(&Type) -> bool) -> bool {
        test(self) || self.arguments.iter().any(|argument| argument.has(test))
    }

    pub fn map(&self, image: impl FnMut(&Type) -> Type) -> Type {
        if self.arguments.is_empty() {
            self.clone()
        } else {
            Type::new(self.head.clone(), self.arguments.iter().map(image))
        }
    }

    /// A parameter without a binding becomes unknown, lest it pass for one of the caller's.
    pub fn substitute(&self, bindings: &Bindings) -> Type {
        match &self.head {
            Head::Parameter(name) => bindings.get(name).cloned().unwrap_or_else(Type::unknown),
            _ => self.map(|argument| argument.substitute(bindings)),
        }
    }

    /// Binds the parameters of this pattern so that it is `actual`, whose own parameters are just types.
    pub fn bind(&self, actual: &Type, bindings: &mut Bindings) -> Match {
        match (&self.head, &actual.head) {
            (Head::Parameter(name), _) => match bindings.get(name) {
                Some(bound) if bound.same(actual) == Match::No => Match::No,
                Some(bound)
                    if !bound.has(&Type::is_open) || actual.has(&Type::is_open) && bound.head != Head::Unknown =>
                {
                    Match::Yes
                }
                _ => {
                    bindings.insert(name.clone(), actual.clone());
                    Match::Yes
                }
            },
            (Head::Projection(_), _) => Match::Yes,
            (_, Head::Projection(_)) if self.head != Head::Unknown && actual.is_abstract() => Match::No,
            _ => self.compare(actual, &mut |pattern, actual| pattern.bind(actual, bindings)),
        }
    }

    /// Whether it may be another name for any type.
    fn is_open(&self) -> bool {
        matches!(self.head, Head::Unknown | Head::Projection(_))
    }

    pub fn same(&self, other: &Type) -> Match {
        if self == other { Match::Yes } else { self.compare(other, &mut Type::same) }
    }

    fn compare(&self, other: &Type, parts: &mut dyn FnMut(&Type, &Type) -> Match) -> Match {
        if self.is_open() || other.is_open() {
            return Match::Maybe;
        }
        if self.head != other.head || self.arguments.len() != other.arguments.len() {
            return Match::No;
        }
        let compared = if matches!(self.head, Head::Function(_)) { 1 } else { usize::MAX };
        let pairs = self.arguments.iter().zip(&other.arguments).take(compared);
        pairs.map(|(own, other)| parts(own, other)).min().unwrap_or(Match::Yes)
    }

    pub fn segment(&self) -> Option<&Name> {
        if let Head::Segment(name) = &self.head { Some(name) } else { None }
    }

    /// What a path starts from, and the names of its segments.
    pub fn segments(&self) -> (&Type, Vec<Name>) {
        let Some(name) = self.segment() else { return (self, Vec::new()) };
        let (start, mut names) = self.arguments[0].segments();
        names.push(name.clone());
        (start, names)
    }

    /// The generic arguments of a path's last segment.
    pub fn generic_arguments(&self) -> &[Type] {
        self.arguments.get(1..).filter(|_| self.segment().is_some()).unwrap_or_default()
    }

    /// Its name without the generic arguments.
    pub fn bare(&self) -> String {
        match &self.head {
            Head::Declared(_, name) | Head::Trait(_, name) | Head::Standard(name) | Head::Foreign(name) => {
                name.rsplit("::").next().unwrap_or_default().to_owned()
            }
            Head::Shared => format!("&{}", self.arguments[0].bare()),
            Head::Mutable => format!("&mut {}", self.arguments[0].bare()),
            Head::Slice => format!("[{}]", self.arguments[0].bare()),
            _ => self.to_string(),
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let joined =
            |types: &[Type], separator: &str| Vec::from_iter(types.iter().map(Type::to_string)).join(separator);
        let generics =
            |types: &[Type]| if types.is_empty() { String::new() } else { format!("<{}>", joined(types, ", ")) };
        let (first, all) = (self.argument(0), &self.arguments[..]);
        match &self.head {
            Head::Integer(integer) => out.write_str(integer.name),
            Head::Float(name) | Head::Parameter(name) => out.write_str(name),
            Head::Bool => out.write_str("bool"),
            Head::Char => out.write_str("char"),
            Head::Str => out.write_str("str"),
            Head::Never => out.write_str("!"),
            Head::Shared => write!(out, "&{first}"),
            Head::Mutable => write!(out, "&mut {first}"),
            Head::Raw => write!(out, "*const {first}"),
            Head::Slice | Head::Array => write!(out, "[{}]", joined(all, "; ")),
            Head::Tuple if all.len() == 1 => write!(out, "({first},)"),
            Head::Tuple => write!(out, "({})", joined(all, ", ")),
            Head::Constant(value) => write!(out, "{value}"),
            Head::Dynamic => write!(out, "dyn {}", joined(all, " + ")),
            Head::FunctionPointer => write!(out, "fn({}) -> {first}", joined(&all[1..], ", ")),
            Head::Function(_) | Head::Closure(_) => write!(out, "{first}"),
            Head::Segment(name) => {
                let separator = if matches!(first.head, Head::Start(_)) { "" } else { "::" };
                write!(out, "{first}{separator}{}{}", name.replace('#', " "), generics(&all[1..]))
            }
            Head::Start(_) => Ok(()),
            Head::Qualified => write!(out, "<{}>", joined(all, " as ")),
            Head::Binding(name) => write!(out, "{name} = {first}"),
            Head::Declared(_, name) | Head::Trait(_, name) | Head::Standard(name) | Head::Foreign(name) => {
                write!(out, "{name}{}", generics(all))
            }
            Head::Projection(name) => write!(out, "{first}::{name}"),
            Head::Unknown => out.write_str("_"),
        }
    }
}
