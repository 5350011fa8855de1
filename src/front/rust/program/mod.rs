//! Crates and the specs as one program: what each name means, how each type is built, and where each call goes.

mod callees;
mod digests;
mod dispatch;
mod impls;
mod misses;
mod passed;
mod printed;
mod projections;
mod resolution;
mod shapes;
mod specs;
mod survey;
mod unread;

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

pub use self::callees::{Callee, PLUMBING};
pub use self::dispatch::{Signature, Target};
pub use self::misses::Miss;
pub use self::shapes::{Form, Shape};
pub use self::survey::{Survey, Walk};
pub use super::declarations::SPECS;
use super::declarations::{Declarations, Meaning, Namespace, Other, Owner, Touch};
use super::mir::{self, Body, Flow, Listing};
use super::types::{Bindings, Head, Type};
use super::{CrateText, Standing};
use crate::base::name::Name;

/// A crate's number, and a number in its listing.
pub type BodyId = (usize, usize);

/// A body, with what its type and const parameters stand for.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Instance {
    pub body: BodyId,
    pub bindings: Bindings,
}

pub struct Code {
    pub body: Body,
    pub flow: Rc<Flow>,
}

/// An impl's heading, with its names resolved.
struct Heading {
    target: Type,
    of_trait: Option<Type>,
}

type Cache<Key, Found> = RefCell<FxHashMap<Key, (Found, Vec<Touch>)>>;
/// The closures of a crate, by the names in their paths.
type Closures = FxHashMap<Vec<Name>, Vec<(BodyId, Type)>>;

#[derive(Default)]
pub struct Program<'a> {
    pub declarations: Declarations,
    listings: Vec<Listing<'a>>,
    known_types: RefCell<mir::KnownTypes>,
    body_of: FxHashMap<usize, BodyId>,
    value_of: FxHashMap<BodyId, usize>,
    /// Each crate's items by the path that its MIR has for them.
    by_path: FxHashMap<(usize, Namespace, Vec<Name>), Vec<Meaning>>,
    specs: specs::Table,
    headings: Vec<Heading>,
    /// The impls of each trait, by its head. Those of `None` are inherent.
    impls_of: FxHashMap<Option<Head>, Vec<usize>>,
    /// The impls that have a method or an associated type of this name.
    impls_with: FxHashMap<Name, Vec<usize>>,
    /// The impls whose trait or type is named through a crate that was not read.
    foreign_impls: Vec<usize>,
    /// The crates with a `Drop` impl that the MIR has and the declarations lack.
    unread_drops: FxHashSet<usize>,
    targets: Cache<(Type, Signature), Result<Target, Miss>>,
    specified: Cache<(Name, Signature), Option<Instance>>,
    own_impls: Cache<(Type, &'static str), bool>,
    bounds: Cache<usize, Rc<[(Type, Type)]>>,
    printed: Cache<(usize, Type), Type>,
    holding_code: Cache<(Type, u8), bool>,
    generic_instances: Cache<usize, Option<Instance>>,
    closures: Cache<usize, Rc<Closures>>,
    generic_code: Cache<BodyId, Option<Rc<Code>>>,
    code: Cache<Instance, Option<Rc<Code>>>,
    shapes: Cache<Type, Rc<Shape>>,
    surveys: Cache<(Type, Walk), Survey>,
    projected: Cache<Type, Type>,
    /// How many associated types are being worked out, one for another.
    projecting: std::cell::Cell<usize>,
}

impl<'a> Program<'a> {
    pub fn new(crates: &'a [CrateText]) -> Program<'a> {
        let mut program = Program::default();
        let (specs_mir, specs_expanded) = specs::texts();
        let of_specs = CrateText { edition: 2021, ..CrateText::default() };
        program.add_crate(&of_specs, specs_mir, specs_expanded, FxHashMap::default());
        program.specs = specs::Table::new(&program.declarations);
        let numbers = FxHashMap::from_iter(crates.iter().map(|text| &text.key).zip(SPECS + 1..));
        let other = |key: &String| {
            let number = numbers.get(key).copied();
            let is_dependency = number.is_none_or(|it| crates[it - SPECS - 1].standing == Standing::Dependency);
            Other { number, dependency: is_dependency.then(|| key.clone()) }
        };
        for text in crates {
            let others = text.others.iter().map(|(name, key)| (name.as_str().into(), other(key)));
            program.add_crate(text, &text.mir, &text.expanded, others.collect());
        }
        program.index_paths();
        program.index_impls();
        program
    }

    /// What was touched on the way to an answer is touched by each who gets it.
    fn cached<Key: Eq + std::hash::Hash + Clone, Found: Clone>(
        &self,
        cache: &Cache<Key, Found>,
        key: &Key,
        compute: impl FnOnce() -> Found,
    ) -> Found {
        let trail = &self.declarations.trail;
        if let Some((found, touches)) = cache.borrow().get(key) {
            trail.add(touches);
            return found.clone();
        }
        let (found, touches) = trail.within(compute);
        cache.borrow_mut().insert(key.clone(), (found.clone(), touches));
        found
    }

    fn index_impls(&mut self) {
        let all = &self.declarations;
        for (number, item) in all.impls.iter().enumerate() {
            let heading = self.heading(number);
            self.impls_of.entry(heading.of_trait.as_ref().map(|it| it.head.clone())).or_default().push(number);
            let is_foreign = |ty: &Type| matches!(ty.head, Head::Foreign(_));
            self.foreign_impls.extend(
                heading.of_trait.as_ref().filter(|it| is_foreign(it) || is_foreign(&heading.target)).map(|_| number),
            );
            self.headings.push(heading);
            let names = item.members.iter().map(|it| &all.values[*it].name).chain(item.types.iter().map(|it| &it.0));
            names.for_each(|name| self.impls_with.entry(name.clone()).or_default().push(number));
        }
        // An impl alone is no reason to read the crate of its trait, unless its functions are listed by that name.
        all.forget_named();
        for (number, item) in all.impls.iter().enumerate() {
            if self.standing(self.crate_of_impl(number)) == Standing::Listed && !item.is_derived {
                self.heading(number);
            }
        }
    }

    /// Both texts are in the order of the source, so bodies and declarations of one path pair up in turn.
    fn add_crate(&mut self, text: &CrateText, mir: &'a str, expanded: &str, others: FxHashMap<Name, Other>) {
        let (number, first, listing) = (self.listings.len(), self.declarations.values.len(), Listing::new(mir));
        self.declarations.add_crate(text, expanded, others);
        let mut by_path: FxHashMap<(bool, Vec<Name>), [Vec<usize>; 2]> = FxHashMap::default();
        for (value, item) in self.declarations.values.iter().enumerate().skip(first).filter(|(_, it)| it.has_body) {
            by_path.entry((item.is_function, item.path.clone())).or_default()[0].push(value);
        }
        for entry in listing.entries.iter().filter(|it| it.parent.is_none()) {
            let path = entry.path.iter().filter(|segment| !segment.starts_with('{')).cloned().collect();
            by_path.entry((entry.is_function, path)).or_default()[1].push(entry.number);
        }
        for ((_, path), [values, entries]) in by_path {
            if values.len() == entries.len() {
                for (value, entry) in values.into_iter().zip(entries) {
                    self.body_of.insert(value, (number, entry));
                    self.value_of.insert((number, entry), value);
                }
            } else if path.ends_with(&["<impl>".into(), "drop".into()]) {
                self.unread_drops.insert(number);
            }
        }
        self.listings.push(listing);
    }

    pub fn standing(&self, owner: usize) -> Standing {
        self.declarations.crates[owner].standing
    }

    pub fn crate_of(&self, value: usize) -> usize {
        self.declarations.scopes[self.declarations.values[value].scope].owner
    }

    fn crate_of_impl(&self, number: usize) -> usize {
        self.declarations.scopes[self.declarations.impls[number].scope].owner
    }

    /// `None` unless it is a type or a trait of a crate that was read, or of the specs.
    fn crate_declaring(&self, ty: &Type) -> Option<usize> {
        let all = &self.declarations;
        match ty.head {
            Head::Declared(number, _) => Some(all.scopes[all.types[number].scope].owner),
            Head::Trait(number, _) => Some(all.scopes[all.traits[number].scope].owner),
            _ => None,
        }
    }

    pub fn body_of(&self, value: usize) -> Option<BodyId> {
        self.body_of.get(&value).copied()
    }

    /// `None` for a closure or an anonymous constant.
    pub fn value_of(&self, body: BodyId) -> Option<usize> {
        self.value_of.get(&body).copied()
    }

    /// The function or constant that a body is, or stands in.
    pub fn holder(&self, (owner, entry): BodyId) -> Option<usize> {
        self.value_of((owner, self.listings[owner].outermost(entry)))
    }

    pub fn child(&self, (owner, entry): BodyId, name: &str) -> Option<BodyId> {
        self.listings[owner].children.get(&(entry, name.into())).map(|child| (owner, *child))
    }

    /// The type and const parameters that a function declares, or has from its impl or trait.
    fn parameters(&self, value: usize) -> Vec<Name> {
        self.declarations.generics_of(value).flat_map(|generics| generics.names()).collect()
    }

    pub fn generic_code(&self, id: BodyId) -> Option<Rc<Code>> {
        self.cached(&self.generic_code, &id, || {
            let parameters = self.holder(id).map(|value| self.parameters(value)).unwrap_or_default();
            if self.standing(id.0) == Standing::Listed {
                self.declarations.trail.add(&[Touch::Body(id.0, self.listings[id.0].outermost(id.1))]);
            }
            let mut body = mir::read(self.listings[id.0].entry(id.1), &mut self.known_types.borrow_mut())?;
            let flow = Rc::new(Flow::new(&mut body)?);
            let resolved = |ty: &Type| self.printed_type(ty, id.0, &parameters);
            let remembered = |ty: &Type| self.cached(&self.printed, &(id.0, ty.clone()), || resolved(ty));
            let is_remembered = parameters.is_empty();
            Some(Rc::new(Code { body: body.map_types(if is_remembered { &remembered } else { &resolved }), flow }))
        })
    }

    pub fn code(&self, instance: &Instance) -> Option<Rc<Code>> {
        if instance.bindings.is_empty() && self.holder(instance.body).is_some_and(|it| self.parameters(it).is_empty()) {
            return self.generic_code(instance.body);
        }
        self.cached(&self.code, instance, || {
            let Code { body, flow } = &*self.generic_code(instance.body)?;
            Some(Rc::new(Code {
                body: body.map_types(&|ty| self.instantiated(ty, &instance.bindings)),
                flow: flow.clone(),
            }))
        })
    }

    /// A function as it is written, in which each parameter stands for itself.
    pub fn generic_instance(&self, value: usize) -> Option<Instance> {
        self.cached(&self.generic_instances, &value, || self.find_generic_instance(value))
    }

    fn find_generic_instance(&self, value: usize) -> Option<Instance> {
        let (body, names) = (self.body_of(value)?, RefCell::new(self.parameters(value)));
        let code = self.generic_code(body)?;
        for ty in &code.body.locals[..=code.body.parameters] {
            ty.has(&|part| {
                names.borrow_mut().extend(if let Head::Parameter(name) = &part.head {
                    Some(name.clone())
                } else {
                    None
                });
                false
            });
        }
        let own = |name: Name| (name.clone(), self.own_meaning(value, &name));
        Some(Instance { body, bindings: names.into_inner().into_iter().map(own).collect() })
    }

    /// A function's const parameters of unsigned types.
    pub fn counts(&self, value: usize) -> Vec<Name> {
        let is_count = |name: &Name| self.constant_type(value, name).integer().is_some_and(|it| !it.is_signed());
        self.parameters(value).into_iter().filter(is_count).collect()
    }

    pub fn constant_type(&self, value: usize, name: &Name) -> Type {
        let mut all = self.declarations.generics_of(value).flat_map(|generics| &generics.parameters);
        all.find(|parameter| parameter.name == *name).and_then(|it| it.constant.clone()).unwrap_or_else(Type::unknown)
    }

    /// Whether the compiler or a derive macro wrote it.
    pub fn is_derived(&self, value: usize) -> bool {
        let item = &self.declarations.values[value];
        matches!(item.owner, Owner::Impl(owner) if self.declarations.impls[owner].is_derived)
            || self.declarations.scopes[item.scope].within.is_some_and(|outer| self.is_derived(outer))
    }

    /// Whether it is defined as `fn tick(_: usize) {}`.
    pub fn is_tick(&self, value: usize) -> bool {
        let item = &self.declarations.values[value];
        let is_named = &*item.name == "tick" && item.is_empty && item.owner == Owner::None;
        let code = self.body_of(value).filter(|_| is_named).and_then(|body| self.generic_code(body));
        code.is_some_and(|code| code.body.locals[..=code.body.parameters] == [Type::unit(), Type::usize()])
    }

    /// A path from the crate's root, without generics: `math::gcd`, `Stack::push`, `<Version as Ord>::cmp`.
    pub fn value_name(&self, value: usize) -> String {
        let (all, item) = (&self.declarations, &self.declarations.values[value]);
        let Owner::Impl(owner) = item.owner else {
            let trait_name = if let Owner::Trait(owner) = item.owner {
                format!("{}::", all.traits[owner].name)
            } else {
                String::new()
            };
            return self.path_in(item.scope, &format!("{trait_name}{}", item.name));
        };
        let Heading { target, of_trait } = &self.headings[owner];
        let target = match &target.head {
            Head::Declared(number, _) if !self.is_of_specs(target) => {
                self.path_in(all.types[*number].scope, &all.types[*number].name)
            }
            _ => target.bare(),
        };
        of_trait.as_ref().map_or(target.clone(), |it| format!("<{target} as {}>", it.bare())) + "::" + &item.name
    }

    /// Whether an impl is for a type that its own crate declares.
    pub fn is_for_own_type(&self, number: usize) -> bool {
        self.crate_declaring(&self.headings[number].target) == Some(self.crate_of_impl(number))
    }

    /// The same with the arguments of its impl's heading, which tell apart functions that would share a name.
    pub fn full_value_name(&self, value: usize) -> String {
        let item = &self.declarations.values[value];
        let Owner::Impl(owner) = item.owner else { return self.value_name(value) };
        match &self.headings[owner] {
            Heading { target, of_trait: Some(of_trait) } => format!("<{target} as {of_trait}>::{}", item.name),
            Heading { target, .. } => format!("{target}::{}", item.name),
        }
    }

    fn path_in(&self, scope: usize, name: &str) -> String {
        let (all, scope) = (&self.declarations, &self.declarations.scopes[scope]);
        let (outer, skipped) = match scope.within.filter(|outer| all.values[*outer].is_function) {
            Some(outer) => (Some(self.value_name(outer)), all.values[outer].path.len()),
            None => (None, 0),
        };
        let inner = scope.path.iter().skip(skipped).filter(|segment| !matches!(&***segment, "_" | "<impl>"));
        Vec::from_iter(outer.into_iter().chain(inner.map(Name::to_string)).chain([name.to_owned()])).join("::")
    }
}
