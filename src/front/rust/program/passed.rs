//! The code that a function's caller passes in, and the types that may stand behind a `dyn`.

use super::{Form, Program, Walk};
use crate::base::name::Name;
use crate::front::rust::declarations::Owner;
use crate::front::rust::types::{Head, Type};

/// No closure is looked for deeper within a parameter.
const DEEPEST: u8 = 5;

impl Program<'_> {
    /// Whether it is a function pointer or a `dyn Fn`, or holds one in its fields or behind a reference.
    pub fn holds_code(&self, ty: &Type) -> bool {
        self.holds_code_within(ty, DEEPEST)
    }

    fn holds_code_within(&self, ty: &Type, depth: u8) -> bool {
        self.cached(&self.holding_code, &(ty.clone(), depth), || {
            let (shape, holds) = (self.shape(ty), |part: &Type| depth > 0 && self.holds_code_within(part, depth - 1));
            match &shape.form {
                Form::Shared(target) | Form::Mutable(target) => holds(target),
                Form::Record => !self.survey(ty, Walk::Sizes).is_recursive && shape.field_types().any(holds),
                _ if ty.head == Head::Dynamic => {
                    ty.arguments.iter().any(|bound| matches!(bound.standard_name(), "Fn" | "FnMut" | "FnOnce"))
                }
                _ => ty.head == Head::FunctionPointer,
            }
        })
    }

    /// What a type parameter stands for in its function as it is written. One that is only bounded by `AsRef` is given
    /// the sizes of what that shows, so that a bound can name them.
    pub(super) fn own_meaning(&self, value: usize, name: &Name) -> Type {
        let own = Type::plain(Head::Parameter(name.clone()));
        let mut bounds = self.bounds_on(value, name);
        bounds.retain(|bound| !matches!(bound.standard_name(), "Sized" | "Send" | "Sync"));
        let is_shown = |ty: &Type| matches!(ty.head, Head::Str | Head::Slice) || self.has_marker(ty, "Path");
        match (&bounds[..], self.specs.types.get("model::Viewed")) {
            ([only], Some(viewed))
                if only.standard_name() == "AsRef"
                    && is_shown(&only.argument(0))
                    && !only.has(&|part| matches!(part.head, Head::Unknown | Head::Projection(_)))
                    && !matches!(self.declarations.values[value].owner, Owner::Trait(_) if &**name == "Self") =>
            {
                Type::new(Head::Declared(*viewed, "Viewed".into()), [only.argument(0), own])
            }
            _ => own,
        }
    }

    /// Every type that a `dyn` may be, if no other crate can add one.
    pub fn implementors(&self, dynamic: &Type) -> Option<Vec<Type>> {
        let all = &self.declarations;
        dynamic.arguments.iter().filter(|_| dynamic.head == Head::Dynamic).find_map(|bound| {
            let Head::Trait(number, _) = bound.head else { return None };
            let owner = self.crate_declaring(bound)?;
            (!all.traits[number].is_public || !all.crates[owner].is_library).then_some(())?;
            (!all.crates[owner].has_hidden_impls).then_some(())?;
            // An impl whose trait was not understood may be of this one.
            self.impls(Some(&Head::Unknown)).all(|it| self.crate_of_impl(it) != owner).then_some(())?;
            let is_vague = |part: &Type| matches!(part.head, Head::Parameter(_) | Head::Projection(_) | Head::Unknown);
            let mut types = Vec::from_iter(self.impls(Some(&bound.head)).map(|it| self.headings[it].target.clone()));
            types.retain(|ty| !matches!(ty.head, Head::Dynamic | Head::Slice | Head::Str));
            types.dedup();
            types.iter().all(|ty| !ty.has(&is_vague)).then_some(types)
        })
    }
}
