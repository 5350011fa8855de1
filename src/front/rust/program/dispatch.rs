//! Where a call goes.

use super::resolution::short;
use super::{Form, Instance, Miss, Program, SPECS};
use crate::base::name::Name;
use crate::facts::Obstacle;
use crate::front::rust::declarations::{Meaning, Namespace};
use crate::front::rust::types::{Bindings, Head, Match, Type, is_standard};

/// The types at a call.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Signature {
    pub parameters: Vec<Type>,
    pub result: Type,
}

#[derive(Clone)]
pub enum Target {
    Code(Instance),
    /// A spec, and the name of what it stands for.
    Spec(Instance, Name),
    /// What the translation does itself.
    Intrinsic(Name),
    /// The variant that it builds.
    Constructor(usize),
    /// `Fn`, `FnMut` or `FnOnce`.
    Callable,
    /// A method of a type parameter. It may also be this blanket impl's.
    Abstract(Option<Instance>),
    Dynamic,
    /// A function that was not read, by its path.
    Foreign(String),
}

type Found<T> = Result<T, Miss>;

/// How the specs name a type before `::`.
fn family(ty: &Type) -> String {
    match ty.head {
        Head::Integer(_) => "int".to_owned(),
        Head::Float(_) => "float".to_owned(),
        Head::Slice => "slice".to_owned(),
        Head::Array => "array".to_owned(),
        Head::Raw => "pointer".to_owned(),
        _ => ty.bare(),
    }
}

impl Program<'_> {
    /// Binds a function's own parameters, and checks its signature against the call's.
    fn instance(&self, value: usize, mut bindings: Bindings, path: &Type, signature: &Signature) -> Found<Instance> {
        let item = &self.declarations.values[value];
        if !item.has_body {
            return Err(Miss::new(Obstacle::Unsafe, format!("`{}` is not written in Rust", item.name)));
        }
        let unread = || Miss::from(format!("the compiler's output for `{}` could not be read", self.value_name(value)));
        let (body, code) =
            self.body_of(value).and_then(|body| Some((body, self.generic_code(body)?))).ok_or_else(unread)?;
        bindings.extend(item.generics.names().zip(path.generic_arguments().iter().cloned()));
        // MIR spells two parameters alike if both are `impl Trait`, so a clash of those is real.
        let is_anonymous =
            |ty: &Type| ty.has(&|it| matches!(&it.head, Head::Parameter(name) if name.starts_with("impl ")));
        let is_excused = |pattern: &Type, actual: &Type| {
            !is_anonymous(pattern) && actual.has(&|it| matches!(it.head, Head::Projection(_)))
        };
        let mut pairs = code.body.locals.iter().zip([&signature.result].into_iter().chain(&signature.parameters));
        let fits = pairs
            .all(|(pattern, actual)| pattern.bind(actual, &mut bindings) != Match::No || is_excused(pattern, actual));
        let is_same_arity = code.body.parameters == signature.parameters.len();
        // One that stands within another's bound is not in the signature, where a clash would show.
        let anonymous = || bindings.keys().filter(|name| name.starts_with("impl "));
        let is_clear = anonymous().all(|inner| anonymous().all(|outer| inner == outer || !outer.contains(&**inner)));
        if fits && is_same_arity && is_clear { Ok(Instance { body, bindings }) } else { Err(Miss::unresolved(path)) }
    }

    fn specified(&self, key: &str, shown: String, signature: &Signature) -> Found<Target> {
        if matches!(key.split_once("::"), Some(("Arguments" | "Argument", method)) if method != "as_str") {
            return Ok(Target::Intrinsic(key.into()));
        }
        self.spec(key, signature)
            .map(|instance| Target::Spec(instance, shown.as_str().into()))
            .ok_or_else(|| Miss::unspecified(&shown))
    }

    /// Whether a function that does not return is one that panics or ends the process.
    pub fn is_fatal(&self, function: &Type) -> bool {
        let Head::Function(owner) = function.head else { return false };
        matches!(self.printed_meaning(&function.arguments[0], owner, Namespace::Values), Meaning::Outside(names)
            if names.len() == 3 && is_standard(&names[0]) && matches!(&*names[1], "panicking" | "rt" | "process" | "intrinsics" | "hint" | "alloc" | "option" | "result"))
    }

    /// `function` is the type of a function item, or names a constant.
    pub fn target(&self, function: &Type, signature: &Signature) -> Found<Target> {
        self.cached(&self.targets, &(function.clone(), signature.clone()), || self.find_target(function, signature))
    }

    fn find_target(&self, function: &Type, signature: &Signature) -> Found<Target> {
        let (Head::Function(owner), path) = (&function.head, function.argument(0)) else {
            return Err(Miss::unresolved(function));
        };
        let (Some(name), before) = (path.segment(), path.argument(0)) else { return Err(Miss::unresolved(&path)) };
        match &before.arguments[..] {
            [subject, of_trait] if before.head == Head::Qualified => {
                return self.method(subject, of_trait, &path, signature);
            }
            [subject] if before.head == Head::Qualified => {
                return self.inherent(subject, &family(subject), &path, signature);
            }
            _ => {}
        }
        let built = self.shape(&signature.result);
        let type_at =
            |path: &Type| self.meant_type(self.printed_meaning(path, *owner, Namespace::Types), Vec::new(), 0);
        match self.printed_meaning(&path, *owner, Namespace::Values) {
            Meaning::Value(value) if *owner == SPECS && before.segment().is_some_and(|it| &**it == "model") => {
                let key = format!("model::{}", self.declarations.values[value].name);
                if !self.specs.functions.contains_key(&*key) {
                    return Ok(Target::Intrinsic(name.clone()));
                }
                let subject = signature
                    .parameters
                    .first()
                    .map_or_else(String::new, |it| it.bare().replace("&mut ", "").replace('&', ""));
                self.specified(&key, String::new(), signature)
                    .map_err(|_| Miss::new(Obstacle::NoSpec, format!("this use of `{subject}` has no spec")))
            }
            Meaning::Value(_) if matches!(type_at(&before).head, Head::Declared(..)) => Err(Miss::unresolved(&path)),
            Meaning::Value(value) => self.instance(value, Bindings::new(), &path, signature).map(Target::Code),
            _ if built.form == Form::Record && type_at(&path).head == signature.result.head => {
                Ok(Target::Constructor(0))
            }
            meaning => {
                let outer = self.printed_meaning(&before, *owner, Namespace::Types);
                let subject = self.meant_type(outer.clone(), before.generic_arguments().to_vec(), 0);
                match (built.variant(name).filter(|_| subject.head == signature.result.head), outer, meaning) {
                    (Some(variant), ..) => Ok(Target::Constructor(variant)),
                    (_, Meaning::Type(_), _) => self.inherent(&subject, "", &path, signature),
                    (_, _, Meaning::Outside(names)) if is_standard(&names[0]) => {
                        self.specified(&short(&names), short(&names), signature)
                    }
                    (_, _, Meaning::Outside(names)) => {
                        Ok(Target::Foreign(Vec::from_iter(names.iter().map(|it| &**it)).join("::")))
                    }
                    _ => Err(Miss::unresolved(&path)),
                }
            }
        }
    }

    fn inherent(&self, subject: &Type, family: &str, path: &Type, signature: &Signature) -> Found<Target> {
        let name = path.segment().ok_or_else(|| Miss::unresolved(path))?;
        if !matches!(subject.head, Head::Standard(_)) && !self.is_of_specs(subject) {
            self.declarations.trail.look_for(name);
        }
        let mut found = self.impls_with(name).filter(|it| self.headings[*it].of_trait.is_none()).filter_map(|number| {
            let member = self.declarations.member(&self.declarations.impls[number].members, name)?;
            let (fit, bindings) = self.fit(number, subject, &Type::unknown());
            (fit != Match::No && self.may_concern(number, &[subject])).then_some((member, bindings))
        });
        match (found.next(), found.next()) {
            (Some((member, bindings)), None) => self.instance(member, bindings, path, signature).map(Target::Code),
            (None, _) if let Head::Foreign(outer) = &subject.head => Ok(Target::Foreign(format!("{outer}::{name}"))),
            (None, _)
                if self.is_of_specs(subject)
                    || !matches!(subject.head, Head::Declared(..) | Head::Unknown | Head::Dynamic) =>
            {
                let shown = if subject.head == Head::Slice { family } else { &subject.bare() };
                self.specified(&format!("{family}::{name}"), format!("{shown}::{name}"), signature)
            }
            _ => Err(Miss::unresolved(path)),
        }
    }

    /// The method of an impl, or else the default of a trait that was read.
    fn member(
        &self,
        found: (usize, Bindings),
        of: [&Type; 2],
        path: &Type,
        signature: &Signature,
    ) -> Option<Found<Instance>> {
        let (all, name, [subject, of_trait]) = (&self.declarations, path.segment()?, of);
        if let Some(member) = all.member(&all.impls[found.0].members, name) {
            return Some(self.instance(member, found.1, path, signature));
        }
        let Head::Trait(number, _) = of_trait.head else { return None };
        let bindings =
            all.traits[number].generics.names().zip([subject].into_iter().chain(&of_trait.arguments).cloned());
        Some(self.instance(all.member(&all.traits[number].members, name)?, bindings.collect(), path, signature))
    }

    fn method(&self, subject: &Type, of_trait: &Type, path: &Type, signature: &Signature) -> Found<Target> {
        let (name, trait_name) = (path.segment().ok_or_else(|| Miss::unresolved(path))?, of_trait.standard_name());
        let written =
            if self.is_of_specs(subject) && subject.bare() == "Viewed" { &subject.argument(1) } else { subject };
        let shown = format!("<{} as {}>::{name}", written.bare(), of_trait.bare());
        let key = format!("{}::{name}", of_trait.bare());
        if matches!(trait_name, "Fn" | "FnMut" | "FnOnce") {
            return Ok(Target::Callable);
        }
        // These come before the impls: what they stand for is derived, or no impl can overlap it.
        let early =
            (!trait_name.is_empty() && !subject.is_abstract()).then(|| self.spec(&format!("first::{key}"), signature));
        if let Some(instance) = early.flatten() {
            let is_fitting = |number| self.fit(number, subject, of_trait).0 != Match::No;
            if trait_name == "From" && self.is_merged(subject) && self.candidates(&of_trait.head, name).any(is_fitting)
            {
                return Err(format!("impadt cannot tell which impl `{shown}` is").into());
            }
            return Ok(Target::Spec(instance, shown.as_str().into()));
        }
        let found = self.implementation(subject, of_trait, name);
        let member =
            found.clone().ok().flatten().and_then(|found| self.member(found, [subject, of_trait], path, signature));
        if subject.is_abstract() {
            // What an iterator's provided methods do with a closure is counted, as if it had none of its own.
            let is_provided = trait_name.ends_with("Iterator")
                && !matches!(&**name, "next" | "next_back" | "size_hint" | "len" | "from_iter");
            return match is_provided.then(|| self.specified(&key, key.clone(), signature)) {
                Some(Ok(target)) => Ok(target),
                _ => Ok(Target::Abstract(member.transpose()?)),
            };
        }
        match (member, found) {
            (Some(instance), _) if instance.as_ref().is_ok_and(|it| it.body.0 == SPECS) => {
                instance.map(|it| Target::Spec(it, shown.as_str().into()))
            }
            (Some(instance), _) => instance.map(Target::Code),
            (_, Err(())) => Err(format!("impadt cannot tell which impl `{shown}` is").into()),
            // The standard library has blanket impls of these, which take the `dyn` itself for their type.
            (_, Ok(None))
                if subject.head == Head::Dynamic && !matches!(trait_name, "ToString" | "Borrow" | "BorrowMut") =>
            {
                Ok(Target::Dynamic)
            }
            _ if !trait_name.is_empty()
                && let Head::Foreign(outer) = &subject.unshared().head
                && self.specified(&key, String::new(), signature).is_err() =>
            {
                Ok(Target::Foreign(format!("{outer}::{name}")))
            }
            _ if !trait_name.is_empty() => {
                let is_open =
                    matches!(subject.head, Head::Shared | Head::Mutable) && subject.arguments[0].is_abstract();
                // Only a bound can give `&T` such a trait, so its impl is the caller's.
                let is_bound = is_open
                    && (trait_name == "IntoIterator" && subject.head == Head::Shared
                        || signature.result.is_abstract() && !trait_name.ends_with("Iterator"));
                let found = self.specified(&key, shown, signature);
                if is_bound && (found.is_err() || trait_name == "IntoIterator") {
                    Ok(Target::Abstract(None))
                } else {
                    found
                }
            }
            (_, Ok(None)) if matches!(of_trait.head, Head::Trait(..)) && subject.has(&Type::is_abstract) => {
                Ok(Target::Abstract(None))
            }
            _ if let Head::Foreign(outer) = &of_trait.head => Ok(Target::Foreign(format!("{outer}::{name}"))),
            _ => Err(format!("impadt cannot tell which impl `{shown}` is").into()),
        }
    }
}
