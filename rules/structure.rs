//! Which types have values, and which lie within which.

use crepe::crepe;

use super::{ConstructorId, TypeId};

crepe! {
    // A type of the group.
    @input pub struct Declared(pub TypeId);
    // The constructor has this many fields.
    @input pub struct Arity(pub ConstructorId, pub usize);
    // The constructor's field at this position has this type; `None` is `int`.
    @input pub struct Field(pub ConstructorId, pub usize, pub Option<TypeId>);
    // The type's own declaration has an error.
    @input pub struct Faulty(pub TypeId);

    // Some value is built by the constructor.
    @output pub struct Buildable(pub ConstructorId);
    // A value of the type can hold a node of this constructor, which has fields.
    @output pub struct Holds(pub TypeId, pub ConstructorId);
    // The type lies within itself.
    @output pub struct Recursive(pub TypeId);
    // The type, or one within it, has an error.
    @output pub struct Broken(pub TypeId);

    // The constructor's first so many fields can be given values.
    struct Filled(ConstructorId, usize);
    struct Inhabited(TypeId);
    // The first type has a field of the second.
    struct Child(TypeId, TypeId);
    // The second type is the first, or lies within it.
    struct Reaches(TypeId, TypeId);

    // Values are finite, so inhabitation is a least fixpoint.
    Filled(constructor, 0) <- Arity(constructor, _);
    Filled(constructor, done + 1) <- Filled(constructor, done), Field(constructor, done, None);
    Filled(constructor, done + 1) <-
        Filled(constructor, done), Field(constructor, done, field), let Some(ty) = field, Inhabited(ty);
    Buildable(constructor) <- Arity(constructor, fields), Filled(constructor, fields);
    Inhabited(constructor.0) <- Buildable(constructor);

    Child(constructor.0, ty) <- Field(constructor, _, field), let Some(ty) = field;
    Reaches(ty, ty) <- Declared(ty);
    Reaches(outer, inner) <- Reaches(outer, middle), Child(middle, inner);
    Recursive(ty) <- Child(ty, child), Reaches(child, ty);
    Broken(ty) <- Faulty(inner), Reaches(ty, inner);
    Holds(ty, constructor) <- Buildable(constructor), Field(constructor, 0, _), Reaches(ty, (constructor.0));
}

pub use self::Crepe as Program;
