//! Which impl applies to a type. MIR leaves calls of trait methods unresolved.

use super::{Code, Heading, Program, SPECS};
use crate::base::name::Name;
use crate::front::rust::Standing;
use crate::front::rust::types::{Bindings, Head, Match, Type, is_standard};

impl Program<'_> {
    /// Whether an impl is for this type and trait. An unknown trait fits any.
    pub(super) fn fit(&self, number: usize, subject: &Type, of_trait: &Type) -> (Match, Bindings) {
        let mut bindings = Bindings::new();
        let heading = &self.headings[number];
        let mut fit = heading.target.bind(subject, &mut bindings);
        if let Some(own) = heading.of_trait.as_ref().filter(|_| fit != Match::No && of_trait.head != Head::Unknown) {
            fit = fit.min(own.bind(of_trait, &mut bindings));
        }
        if fit == Match::Maybe && of_trait.head != Head::Unknown && !self.may_concern(number, &[subject, of_trait]) {
            fit = Match::No;
        }
        if fit != Match::No {
            let generics = &self.declarations.impls[number].generics;
            self.bind_by_bounds(&self.written_bounds(generics, &self.impl_context(number)), &mut bindings);
        }
        (fit, bindings)
    }

    /// A dependency can only have an impl that names an item of its own, however little of the heading was understood.
    pub(super) fn may_concern(&self, number: usize, types: &[&Type]) -> bool {
        let owner = self.crate_of_impl(number);
        let may_be_its = |ty: &Type| {
            self.crate_declaring(ty) == Some(owner) || matches!(ty.head, Head::Unknown | Head::Projection(_))
        };
        self.standing(owner) != Standing::Dependency || types.iter().any(|ty| ty.has(&may_be_its))
    }

    fn has_unread_drop(&self, ty: &Type, of_trait: &str) -> bool {
        of_trait == "Drop" && self.crate_declaring(ty).is_some_and(|owner| self.unread_drops.contains(&owner))
    }

    pub(super) fn impls_with(&self, name: &str) -> impl Iterator<Item = usize> {
        self.impls_with.get(name).into_iter().flatten().copied()
    }

    pub(super) fn impls(&self, of_trait: Option<&Head>) -> impl Iterator<Item = usize> {
        self.impls_of.get(&of_trait.cloned()).into_iter().flatten().copied()
    }

    /// The impls that are, or may be, of this trait. One whose trait is not known counts if it has this method.
    pub(super) fn candidates(&self, of_trait: &Head, method: &str) -> impl Iterator<Item = usize> {
        let has_method =
            move |it: &usize| self.declarations.member(&self.declarations.impls[*it].members, method).is_some();
        self.impls(Some(of_trait)).chain(self.impls(Some(&Head::Unknown)).filter(has_method))
    }

    /// Whether a trait of the standard library has an impl for this type that may do more than a derived one.
    pub(super) fn has_own_impl(&self, ty: &Type, of_trait: &'static str) -> bool {
        self.cached(&self.own_impls, &(ty.clone(), of_trait), || self.find_own_impl(ty, of_trait))
    }

    fn find_own_impl(&self, ty: &Type, of_trait: &str) -> bool {
        let method = match of_trait {
            "PartialEq" => "eq",
            "PartialOrd" => "partial_cmp",
            "Ord" => "cmp",
            "Debug" => "fmt",
            other => &other.to_lowercase(),
        };
        // Where a type of the specs has no impl, a spec says what the real one does.
        let is_specified = self.is_of_specs(ty) && matches!(of_trait, "Clone" | "PartialEq" | "Debug");
        is_specified && self.own_methods(ty, of_trait).is_none_or(|methods| methods.is_empty())
            || self.has_unread_drop(ty, of_trait)
            || self.may_have_unread_impl(ty, &Type::standard(of_trait, []), method, false)
            || self.candidates(&Head::Standard(of_trait.into()), method).any(|number| {
                // It may be on the right of a comparison.
                let Heading { target, of_trait: own } = &self.headings[number];
                let fits = |fit: Match| fit == Match::Yes || fit == Match::Maybe && self.may_concern(number, &[ty]);
                let mut sides = [target]
                    .into_iter()
                    .chain(own.iter().filter(|_| of_trait != "Borrow").flat_map(|it| &it.arguments));
                sides.any(|side| fits(side.bind(ty, &mut Bindings::new())))
                    && !self.is_plainly_derived(number, of_trait)
            })
    }

    /// Any macro can mark its impl as derived, so the calls in it are looked at too.
    fn is_plainly_derived(&self, number: usize, of_trait: &str) -> bool {
        let is_usual = |callee: Option<Type>| {
            callee.is_some_and(|path| match path.segments() {
                (start, _) if start.head == Head::Qualified => {
                    let family = ["PartialEq", "PartialOrd", "Ord"];
                    let (own, called) = (family.contains(&of_trait), start.argument(1));
                    called.standard_name() == of_trait || own && family.contains(&called.standard_name())
                }
                (_, names) => {
                    names.len() > 2
                        && is_standard(&names[0])
                        && (&*names[2] == "Formatter" || &*names[1] == "intrinsics")
                }
            })
        };
        let item = &self.declarations.impls[number];
        let is_plain = |member: &usize| {
            let code = self.body_of(*member).and_then(|body| self.generic_code(body));
            // All of a derived signature has the span of the derive.
            let is_made = |code: &Code| code.body.signature.windows(2).all(|pair| pair[0] == pair[1]);
            code.is_some_and(|code| is_made(&code) && !code.flow.has_loops() && code.body.callees().all(is_usual))
        };
        item.is_derived
            && of_trait != "Drop"
            && (self.crate_of_impl(number) == SPECS || item.members.iter().all(is_plain))
    }

    /// Whether it stands for several types that differ for the compiler.
    pub(super) fn is_merged(&self, ty: &Type) -> bool {
        ty.has(&|it| {
            matches!(it.head, Head::FunctionPointer | Head::Foreign(_) | Head::Dynamic | Head::Raw)
                || self.is_of_specs(it) && !matches!(&*it.bare(), "Option" | "Result")
        })
    }

    /// The one impl that applies. Impls never overlap, so of several that fit, one without bounds is it.
    pub(super) fn implementation(
        &self,
        subject: &Type,
        of_trait: &Type,
        method: &str,
    ) -> Result<Option<(usize, Bindings)>, ()> {
        let fits = self.candidates(&of_trait.head, method).map(|number| (number, self.fit(number, subject, of_trait)));
        let mut found: Vec<(usize, (Match, Bindings))> = fits.filter(|(_, (fit, _))| *fit != Match::No).collect();
        // The compiler has an impl of its own for a `dyn`, which only one that names it can stand beside.
        let is_for_dyn = |number: &usize| matches!(self.headings[*number].target.head, Head::Dynamic | Head::Unknown);
        if subject.head == Head::Dynamic {
            // But a blanket impl of another trait may take the `dyn` itself for its type.
            let is_own_trait = subject.arguments.iter().any(|bound| bound.head == of_trait.head);
            let is_blanket = |number: usize| matches!(self.headings[number].target.head, Head::Parameter(_));
            (is_own_trait || !found.iter().any(|(number, _)| is_blanket(*number))).then_some(()).ok_or(())?;
            found.retain(|(number, _)| is_for_dyn(number));
        }

        // `Sized` is a bound that is not written.
        let is_unsized = |ty: &Type| matches!(ty.head, Head::Slice | Head::Str);
        let is_exact = !self.is_merged(subject) && !self.is_merged(of_trait);
        let is_sure = |(number, (fit, _)): &(usize, (Match, Bindings))| {
            *fit == Match::Yes && {
                let generics = &self.declarations.impls[*number].generics;
                generics.bounds.is_empty()
                    && (generics.parameters.is_empty() || !subject.has(&is_unsized) && !of_trait.has(&is_unsized))
            }
        };
        if is_exact && found.iter().any(is_sure) {
            found.retain(is_sure);
        }
        let is_shared = found.iter().any(|(number, _)| {
            !self.declarations.impls[*number].generics.bounds.is_empty() && !self.is_for_own_type(*number)
        });
        match found.pop() {
            _ if self.may_have_unread_impl(subject, of_trait, method, is_shared) => Err(()),
            None => Ok(None),
            Some((number, (Match::Yes, bindings)))
                if found.is_empty() && !self.has_rival(number, subject, of_trait) =>
            {
                Ok(Some((number, bindings)))
            }
            Some(_) => Err(()),
        }
    }

    /// Whether a blanket impl of the standard library may apply instead, should this impl's bounds fail.
    fn has_rival(&self, number: usize, subject: &Type, of_trait: &Type) -> bool {
        // So may an impl in a crate that was not read, of a dependency's trait.
        let is_foreign = |ty: &Type| ty.has(&|it| matches!(it.head, Head::Foreign(_)));
        if self.standing(self.crate_of_impl(number)) == Standing::Dependency
            && (is_foreign(subject) || is_foreign(of_trait))
        {
            return true;
        }
        let rivals: &[&str] = match of_trait.standard_name() {
            _ if self.declarations.impls[number].generics.bounds.is_empty() => &[],
            "Into" => &["From"],
            "TryFrom" => &["From", "Into"],
            "TryInto" => &["TryFrom", "From", "Into"],
            "ToString" => &["Display"],
            "ToOwned" => &["Clone"],
            "IntoIterator" => &["Iterator"],
            "Borrow" | "BorrowMut" => return of_trait.argument(0) == *subject,
            _ => &[],
        };
        let types = || [subject].into_iter().chain(&of_trait.arguments);
        let fits = |pattern: &Type, ty: &Type| pattern.bind(ty, &mut Bindings::new()) != Match::No;
        let mut others =
            rivals.iter().flat_map(|rival| self.impls(Some(&Head::Standard((*rival).into()))).collect::<Vec<usize>>());
        others.any(|other| {
            let Heading { target, of_trait } = &self.headings[other];
            [target]
                .into_iter()
                .chain(of_trait.iter().flat_map(|it| &it.arguments))
                .all(|pattern| types().any(|ty| fits(pattern, ty)))
        })
    }

    /// The methods that a type's impl of a trait of the standard library defines; `None` if that is not known.
    pub fn own_methods(&self, subject: &Type, of_trait: &str) -> Option<Vec<Name>> {
        (!self.has_unread_drop(subject, of_trait)).then_some(())?;
        let arguments = matches!(of_trait, "PartialOrd" | "PartialEq").then(|| subject.clone());
        let found =
            self.implementation(subject, &Type::standard(of_trait, arguments), &of_trait.to_lowercase()).ok()?;
        let members = found.iter().flat_map(|(number, _)| &self.declarations.impls[*number].members);
        Some(members.map(|member| self.declarations.values[*member].name.clone()).collect())
    }
}
