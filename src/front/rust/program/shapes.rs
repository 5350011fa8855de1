//! How each type is built, one level deep.

use std::rc::Rc;

use super::Program;
use super::resolution::Context;
use crate::arith::Int;
use crate::base::name::Name;
use crate::facts::Range;
use crate::front::rust::declarations::{self, Definition};
use crate::front::rust::mir::Projection;
use crate::front::rust::types::{Head, Type};

pub struct Shape {
    pub form: Form,
    /// A struct has one. So has a tuple, a closure, a function item and a `Box`.
    pub variants: Vec<Variant>,
}

#[derive(Clone, PartialEq)]
pub enum Form {
    /// An integer, a `bool` or a `char`.
    Number(Range),
    /// A map's element is a pair, and a string's a `char`, of which no size speaks.
    Collection {
        element: Type,
    },
    Shared(Type),
    Mutable(Type),
    Record,
    Choice,
    Opaque,
}

pub struct Variant {
    pub name: Name,
    pub fields: Vec<(Name, Type)>,
    pub discriminant: Option<Int>,
}

impl Shape {
    pub fn field_types(&self) -> impl Iterator<Item = &Type> {
        self.variants.iter().flat_map(|variant| &variant.fields).map(|(_, ty)| ty)
    }

    pub fn variant(&self, name: &str) -> Option<usize> {
        self.variants.iter().position(|variant| *variant.name == *name)
    }

    pub fn tag_range(&self) -> Range {
        let is_flag = |it: &Variant| it.discriminant.as_ref().is_some_and(|value| value.is_zero() || value.is_one());
        if self.variants.iter().all(is_flag) { Range::Flag } else { Range::Signed }
    }
}

fn record(fields: impl IntoIterator<Item = (Name, Type)>) -> Shape {
    let only = Variant { name: Name::default(), fields: fields.into_iter().collect(), discriminant: Some(Int::ZERO) };
    Shape { form: Form::Record, variants: vec![only] }
}

impl Program<'_> {
    pub fn shape(&self, ty: &Type) -> Rc<Shape> {
        self.cached(&self.shapes, ty, || Rc::new(self.find_shape(ty)))
    }

    fn find_shape(&self, ty: &Type) -> Shape {
        let numbered =
            |types: Vec<Type>| record(types.into_iter().enumerate().map(|(at, ty)| (at.to_string().into(), ty)));
        let form = match (&ty.head, ty.standard_name()) {
            (Head::Integer(integer), _) if integer.is_signed() => Form::Number(Range::Signed),
            (Head::Integer(_) | Head::Char, _) => Form::Number(Range::Natural),
            (Head::Bool, _) => Form::Number(Range::Flag),
            (Head::Shared, _) => Form::Shared(ty.argument(0)),
            (Head::Mutable, _) => Form::Mutable(ty.argument(0)),
            // The arguments of `format!` are each formatted by their own code, so they are not summed up.
            (Head::Slice | Head::Array, _) if ty.is_formatting() => Form::Opaque,
            (Head::Str, _) | (_, "String") => Form::Collection { element: Type::plain(Head::Char) },
            (Head::Slice | Head::Array, _)
            | (_, "Vec" | "VecDeque" | "LinkedList" | "BinaryHeap" | "HashSet" | "BTreeSet") => {
                Form::Collection { element: ty.argument(0) }
            }
            (_, "HashMap" | "BTreeMap") => Form::Collection { element: Type::new(Head::Tuple, ty.arguments.clone()) },
            (_, "Box") => return record([(Name::default(), ty.argument(0))]),
            (Head::Tuple, _) => return numbered(ty.arguments.clone()),
            (Head::Function(_), _) | (_, "marker::PhantomData") => return record([]),
            (Head::Closure(_), _) if let Some(captures) = self.captures(ty) => return numbered(captures),
            (Head::Declared(number, _), _) => return self.declared_shape(*number, ty),
            _ => Form::Opaque,
        };
        Shape { form, variants: Vec::new() }
    }

    /// A closure's body names each field of its first parameter.
    fn captures(&self, closure: &Type) -> Option<Vec<Type>> {
        let (code, mut fields) = (self.code(&self.closure(closure)?)?, std::collections::BTreeMap::new());
        for (_, place) in code.body.names.iter().filter(|(_, place)| place.local == 1) {
            let field =
                |it: &Projection| if let Projection::Field(at, ty) = it { Some((*at, ty.clone())) } else { None };
            fields.extend(place.projections.iter().find_map(field));
        }
        fields.keys().copied().eq(0..fields.len()).then(|| fields.into_values().collect())
    }

    fn declared_shape(&self, number: usize, ty: &Type) -> Shape {
        let item = &self.declarations.types[number];
        let own = Type::new(ty.head.clone(), item.generics.names().map(|name| Type::plain(Head::Parameter(name))));
        let context = Context::new(item.scope, &item.generics, Some(own));
        let bindings = item.generics.names().zip(ty.arguments.iter().cloned()).collect();
        let variant = |declarations::Variant { name, fields, discriminant }: &declarations::Variant| {
            let field = |(name, ty): &(Name, Type)| {
                (name.clone(), self.instantiated(&self.written_type(ty, &context), &bindings))
            };
            Variant {
                name: name.clone(),
                fields: fields.iter().map(field).collect(),
                discriminant: discriminant.clone(),
            }
        };
        match &item.definition {
            Definition::Struct(only) => record(variant(only).fields),
            Definition::Enum(all) => Shape { form: Form::Choice, variants: all.iter().map(variant).collect() },
            _ => Shape { form: Form::Opaque, variants: Vec::new() },
        }
    }
}
