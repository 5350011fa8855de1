//! Works out associated types, and which body a closure's type stands for.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::resolution::some_standard_trait;
use super::{BodyId, Closures, Instance, Program, SPECS, Signature};
use crate::base::name::Name;
use crate::front::rust::types::{Bindings, Head, Match, Type};

const DEEPEST: usize = 48;

impl Program<'_> {
    pub fn instantiated(&self, ty: &Type, bindings: &Bindings) -> Type {
        self.normal(&ty.substitute(bindings))
    }

    /// With each associated type replaced, except those of type parameters.
    fn normal(&self, ty: &Type) -> Type {
        if !ty.has(&|part| matches!(part.head, Head::Projection(_))) {
            return ty.clone();
        }
        let ty = ty.map(|argument| self.normal(argument));
        let (Head::Projection(name), depth) = (&ty.head, self.projecting.get()) else { return ty };
        if ty.arguments[0].unshared().is_abstract() {
            return ty;
        }
        self.projecting.set(depth + 1);
        let compute = || self.project(&ty.arguments[0], &ty.argument(1), name);
        // A bound of the caller's may say what it is.
        let open = || if ty.is_abstract() { ty.clone() } else { Type::unknown() };
        let found = (depth < DEEPEST).then(|| self.cached(&self.projected, &ty, || compute().unwrap_or_else(open)));
        self.projecting.set(depth);
        found.unwrap_or_else(Type::unknown)
    }

    fn projection(&self, subject: &Type, of_trait: &Type, name: &str) -> Type {
        self.normal(&Type::new(Head::Projection(name.into()), [subject.clone(), of_trait.clone()]))
    }

    /// The trait is unknown where the source has `T::Name`.
    fn project(&self, subject: &Type, of_trait: &Type, name: &Name) -> Option<Type> {
        let is_standard = *of_trait == some_standard_trait();
        let is_of_a_crate = |number: &usize| {
            let owner = self.headings[*number].of_trait.as_ref().and_then(|it| self.crate_declaring(it));
            owner.is_some_and(|owner| owner != SPECS)
        };
        let mut found = self.impls_with(name).filter(|it| !(is_standard && is_of_a_crate(it))).filter_map(|number| {
            let (_, ty) = self.declarations.impls[number].types.iter().find(|(own, _)| own == name)?;
            let (fit, bindings) = self.fit(number, subject, of_trait);
            (fit != Match::No).then(|| self.instantiated(&self.written_type(ty, &self.impl_context(number)), &bindings))
        });
        let Some(first) = found.next() else { return self.project_by_specs(subject, of_trait, name) };
        // The trait that is meant may also be one of the standard library's.
        let is_own = self.has_marker(subject, "Own") || of_trait.head != Head::Unknown;
        let by_specs = (!is_own).then(|| self.project_by_specs(subject, of_trait, name)).flatten();
        found.chain(by_specs).all(|other| other == first).then_some(first)
    }

    fn project_by_specs(&self, subject: &Type, of_trait: &Type, name: &Name) -> Option<Type> {
        let result = |key: &str, parameters: Vec<Type>| {
            let instance = self.spec(key, &Signature { parameters, result: Type::unknown() })?;
            Some(self.instantiated(&self.generic_code(instance.body)?.body.locals[0], &instance.bindings))
        };
        let (shared, inner) = (subject.behind(Head::Shared), subject.argument(0));
        match (&**name, &subject.head) {
            (_, Head::Dynamic) => {
                let mut bindings = subject.arguments.iter().flat_map(|bound| &bound.arguments);
                bindings.find(|it| it.head == Head::Binding(name.clone())).map(|binding| binding.argument(0))
            }
            ("IntoIter", _) => result("IntoIterator::into_iter", vec![subject.clone()]),
            ("Item", _) => match self.projection(subject, &Type::standard("IntoIterator", []), "IntoIter") {
                iterator if iterator != *subject => {
                    Some(self.projection(&iterator, &Type::standard("Iterator", []), name))
                }
                _ if !self.has_marker(subject, "Modelled") => (of_trait.standard_name() == "IntoIterator")
                    .then(|| self.projection(subject, &Type::standard("Iterator", []), name)),
                _ => Some(result("model::step", vec![subject.behind(Head::Mutable)])?.argument(0).argument(0)),
            },
            ("Target", _) => Some(result("Deref::deref", vec![shared])?.argument(0)),
            ("Owned", _) => result("ToOwned::to_owned", vec![shared]),
            ("Output", _) if of_trait.standard_name() == "Index" => {
                Some(result("Index::index", vec![shared, of_trait.argument(0)])?.argument(0))
            }
            ("Output", Head::Closure(_)) => Some(self.code(&self.closure(subject)?)?.body.locals[0].clone()),
            ("Output", Head::Function(_)) => Some(subject.argument(1)),
            ("Output", Head::FunctionPointer) => Some(inner),
            ("Output", Head::Integer(_) | Head::Float(_) | Head::Bool) => Some(subject.clone()),
            ("Output", _) if matches!(subject.head, Head::Shared | Head::Mutable) || subject.is_box() => {
                let is_forwarded = of_trait.standard_name().starts_with("Fn") || self.has_marker(&inner, "Inert");
                is_forwarded.then(|| self.projection(&inner, of_trait, name))
            }
            _ => None,
        }
    }

    /// Binds the parameters that only a bound such as `F: Fn() -> T` names. One may lead to the next.
    pub(super) fn bind_by_bounds(&self, bounds: &[(Type, Type)], bindings: &mut Bindings) {
        let is_unbound = |ty: &Type, bindings: &Bindings| {
            ty.has(&|it| matches!(&it.head, Head::Parameter(name) if bindings.get(name).is_none_or(|it| it.head == Head::Unknown)))
        };
        for (subject, bound) in bounds.iter().cycle().take(2 * bounds.len()) {
            for binding in &bound.arguments {
                if let Head::Binding(name) = &binding.head
                    && is_unbound(binding, bindings)
                    && !is_unbound(subject, bindings)
                {
                    let arguments = bound.arguments.iter().filter(|it| !matches!(it.head, Head::Binding(_)));
                    let of_trait = Type::new(bound.head.clone(), arguments.map(|it| it.substitute(bindings)));
                    // The type may be one of a supertrait.
                    let of_trait = if of_trait.standard_name().ends_with("edIterator") {
                        Type::standard("Iterator", [])
                    } else {
                        of_trait
                    };
                    binding.arguments[0]
                        .bind(&self.projection(&subject.substitute(bindings), &of_trait, name), bindings);
                }
            }
        }
    }

    fn closures(&self, owner: usize) -> Rc<Closures> {
        self.cached(&self.closures, &owner, || {
            let mut found: FxHashMap<Vec<Name>, Vec<(BodyId, Type)>> = FxHashMap::default();
            for entry in &self.listings[owner].entries {
                let Some(written) = entry.closure_type() else { continue };
                found.entry(last_names(&written)).or_default().push(((owner, entry.number), written));
            }
            Rc::new(found)
        })
    }

    /// Each closure's first parameter has its own type, in terms of its function's parameters.
    pub fn closure(&self, ty: &Type) -> Option<Instance> {
        let Head::Closure(owner) = ty.head else { return None };
        let all = self.closures(owner);
        let mut fitting = all.get(&last_names(ty))?.iter().filter_map(|(body, written)| {
            let (parameters, mut bindings) = (self.parameters(self.holder(*body)?), Bindings::new());
            let fit = self.printed_type(written, owner, &parameters).bind(ty, &mut bindings);
            self.bind_by_bounds(&self.bounds(self.holder(*body)?), &mut bindings);
            (fit != Match::No).then_some(Instance { body: *body, bindings })
        });
        fitting.next().filter(|_| fitting.next().is_none())
    }
}

fn last_names(closure: &Type) -> Vec<Name> {
    closure.arguments[0].segments().1.into_iter().rev().take(2).collect()
}
