//! Gives each type one form, however the source or the MIR spells it.

use std::rc::Rc;

use super::{Heading, Program, SPECS};
use crate::base::name::Name;
use crate::front::rust::declarations::{Definition, Generics, Meaning, Namespace, Owner};
use crate::front::rust::syntax::{Cursor, tokens};
use crate::front::rust::types::{Bindings, Head, Type};

/// The types that the translation itself knows. Each has several paths, and is known by its last segment.
const BUILT_IN: [&str; 10] =
    ["Box", "Vec", "String", "VecDeque", "LinkedList", "BinaryHeap", "HashMap", "HashSet", "BTreeMap", "BTreeSet"];

/// Modules that a `use std::*` or `use core::*` brings in.
const MODULES: [&str; 14] = [
    "borrow", "cell", "clone", "cmp", "convert", "default", "fmt", "hash", "iter", "marker", "mem", "ops", "option",
    "result",
];

/// The traits whose one parameter is `Self` unless it is written.
const BINARY: [&str; 14] = [
    "PartialEq",
    "PartialOrd",
    "Add",
    "Sub",
    "Mul",
    "Div",
    "Rem",
    "BitAnd",
    "BitOr",
    "BitXor",
    "Shl",
    "Shr",
    "Sum",
    "Product",
];

/// Aliases of aliases, and defaults in defaults.
const DEEPEST: usize = 32;

pub fn is_standard(first: &str) -> bool {
    matches!(first, "std" | "core" | "alloc")
}

/// An item is known by its whole path. One inside a body is known by the last two segments, since MIR has several
/// spellings of what comes before those.
fn key(path: &[Name], is_local: bool) -> Vec<Name> {
    if is_local { [&[Name::default()], &path[path.len().saturating_sub(2)..]].concat() } else { path.to_vec() }
}

/// The last two segments, by which the specs know an item.
pub fn short(path: &[Name]) -> String {
    Vec::from_iter(path[path.len().saturating_sub(2)..].iter().map(|it| &**it)).join("::")
}

/// Where a type of the source stands.
#[derive(Clone)]
pub struct Context {
    scope: usize,
    parameters: Vec<Name>,
    own: Option<Type>,
    depth: usize,
}

impl Context {
    pub fn new(scope: usize, generics: &Generics, own: Option<Type>) -> Context {
        Context { scope, parameters: generics.names().collect(), own, depth: 0 }
    }
}

impl Program<'_> {
    pub(super) fn index_paths(&mut self) {
        let all = &self.declarations;
        let types = all.types.iter().enumerate().filter(|(_, it)| !matches!(it.definition, Definition::Alias(_)));
        let values = all.values.iter().enumerate().filter(|(_, item)| item.owner == Owner::None);
        let items = (types.map(|(number, it)| (Namespace::Types, it.scope, &it.name, Meaning::Type(number))))
            .chain(
                all.traits
                    .iter()
                    .enumerate()
                    .map(|(number, it)| (Namespace::Types, it.scope, &it.name, Meaning::Trait(number))),
            )
            .chain(values.map(|(number, it)| (Namespace::Values, it.scope, &it.name, Meaning::Value(number))));
        for (namespace, scope, name, meaning) in items {
            let scope = &all.scopes[scope];
            let path = key(&[&scope.path[..], std::slice::from_ref(name)].concat(), scope.is_local);
            self.by_path.entry((scope.owner, namespace, path)).or_default().push(meaning);
        }
    }

    fn is_specified(&self, path: &[Name]) -> bool {
        let is_home = |module: &str, name: &str| match name {
            "Box" | "Vec" | "String" => module.trim_end_matches("ed") == name.to_lowercase(),
            _ => {
                BUILT_IN.contains(&name) && (module == "collections" || module.replace('_', "") == name.to_lowercase())
            }
        };
        matches!(path, [_, module] if MODULES.contains(&&**module))
            || matches!(path, [.., module, name] if is_home(module, name))
            || self.specs.types.contains_key(&*short(path))
    }

    /// What a path in the MIR of a crate names. MIR spells a module of the crate like another crate of that name.
    pub(super) fn printed_meaning(&self, path: &Type, owner: usize, namespace: Namespace) -> Meaning {
        let (start, mut names) = path.segments();
        names.retain(|name| !name.starts_with('{'));
        let Some(first) = names.first().filter(|_| start.head != Head::Qualified || names.len() > 1) else {
            return Meaning::Unsure;
        };
        if namespace == Namespace::Values && owner != SPECS {
            self.declarations.trail.look_for(&names[names.len() - 1]);
        }
        let is_qualified = start.head == Head::Qualified;
        let outside = self.declarations.crate_of_path(owner, &names).filter(|_| !is_qualified);
        let other = outside.map_or(Meaning::Unsure, |(start, rest)| match (namespace, &start) {
            (Namespace::Values, Meaning::Module(_)) => self.value_in_other_crate(start, rest),
            _ => self.in_other_crate(start, rest, namespace),
        });
        let is_known = match &other {
            Meaning::Outside(path) => {
                is_standard(&path[0]) && (self.is_specified(path) || self.specs.functions.contains_key(&*short(path)))
            }
            other => *other != Meaning::Unsure,
        };
        let own = |is_local: bool| self.by_path.get(&(owner, namespace, key(&names, is_local))).into_iter().flatten();
        let may_be_own = || is_qualified || self.declarations.declares(owner, first);
        let mut found = Vec::from_iter(own(false).filter(|_| !is_qualified).chain(own(true).filter(|_| may_be_own())));
        // Of several items within bodies, one may have the whole path.
        let has_path = |meaning: &&Meaning| {
            let all = &self.declarations;
            let scope = match meaning {
                Meaning::Type(number) => all.types[*number].scope,
                Meaning::Value(number) => all.values[*number].scope,
                _ => return false,
            };
            all.scopes[scope].path == names[..names.len() - 1]
        };
        if !is_qualified && found.len() > 1 && found.iter().any(has_path) {
            found.retain(has_path);
        }
        // Macros write functions of one name in the methods of many impls, which the start of the path tells apart.
        if is_qualified && found.len() > 1 {
            found.retain(|meaning| self.may_stand_in(meaning, start));
        }
        found.extend((is_known || found.is_empty()).then_some(&other));
        if let [only] = found[..] { only.clone() } else { Meaning::Unsure }
    }

    /// MIR spells an item of another crate as that exports it, or else by where it is declared.
    fn in_other_crate(&self, start: Meaning, path: &[Name], namespace: Namespace) -> Meaning {
        let all = &self.declarations;
        match (all.lookup(&|_| false).along(start.clone(), path, namespace, all.crates[SPECS].root), start) {
            (Meaning::Unsure, Meaning::Module(root)) => {
                match self.by_path.get(&(all.scopes[root].owner, namespace, path.to_vec())).map(Vec::as_slice) {
                    Some([only]) => only.clone(),
                    _ => Meaning::Unsure,
                }
            }
            (found, _) => found,
        }
    }

    /// MIR spells a function by a module that exports it, but by its own name, even if it is exported under another.
    fn value_in_other_crate(&self, start: Meaning, path: &[Name]) -> Meaning {
        let Some((name, module)) = path.split_last() else { return Meaning::Unsure };
        let has_name = |meaning: &Meaning| match meaning {
            Meaning::Value(value) => self.declarations.values[*value].name == *name,
            Meaning::Outside(path) => path.last() == Some(name),
            _ => false,
        };
        let under = |alias: Name| self.in_other_crate(start.clone(), &[module, &[alias]].concat(), Namespace::Values);
        let mut found = self.declarations.with_aliases(name).into_iter().map(under).filter(has_name);
        found.next().filter(|first| found.all(|other| other == *first)).unwrap_or(Meaning::Unsure)
    }

    /// Whether a function may be declared in a method of the impl that `<Type as Trait>` names.
    fn may_stand_in(&self, meaning: &Meaning, qualified: &Type) -> bool {
        let (all, Meaning::Value(value)) = (&self.declarations, meaning) else { return true };
        let Some(Owner::Impl(number)) = all.scopes[all.values[*value].scope].within.map(|it| all.values[it].owner)
        else {
            return true;
        };
        let subject = qualified.argument(0);
        let subject = subject.segment().and_then(|name| Type::primitive(name)).unwrap_or(subject);
        let target = self.headings.get(number).and_then(|it| it.target.integer());
        target.zip(subject.integer()).is_none_or(|(own, named)| own == named)
    }

    pub(super) fn ask_for_crate_of(&self, path: &Type, owner: usize) {
        self.declarations.crate_of_path(owner, &path.segments().1);
    }

    /// A type of the MIR of a crate, in a body that has these parameters.
    pub(super) fn printed_type(&self, ty: &Type, owner: usize, parameters: &[Name]) -> Type {
        let inner = |ty: &Type| self.printed_type(ty, owner, parameters);
        let bare = |path: &Type| path.segment().filter(|_| matches!(path.arguments[0].head, Head::Start(_))).cloned();
        let parameter =
            |path: &Type| Some(Type::plain(Head::Parameter(bare(path).filter(|it| parameters.contains(it))?)));
        match &ty.head {
            Head::Segment(name) if ty.arguments[0].head == Head::Qualified => {
                let qualified = self.printed_path(&ty.arguments[0], owner, parameters);
                if qualified.arguments.len() < 2 || ty.arguments.len() > 1 {
                    return Type::unknown();
                }
                Type::new(Head::Projection(name.clone()), qualified.arguments.clone())
            }
            Head::Segment(_) => {
                let meaning = self.printed_meaning(ty, owner, Namespace::Types);
                match parameter(ty).or_else(|| Type::primitive(&bare(ty)?)) {
                    Some(_) if matches!(meaning, Meaning::Type(_)) => Type::unknown(),
                    Some(plain) => plain,
                    None => self.meant_type(meaning, ty.generic_arguments().iter().map(inner).collect(), 0),
                }
            }
            // MIR spells a const parameter like a constant at the root. The binding keeps its name.
            Head::Function(_) if let Some((found, name)) = parameter(&ty.arguments[0]).zip(bare(&ty.arguments[0])) => {
                let is_clear =
                    !matches!(self.printed_meaning(&ty.arguments[0], owner, Namespace::Values), Meaning::Value(_));
                if is_clear { found.behind(Head::Binding(name)) } else { Type::unknown() }
            }
            Head::Function(_) => Type::new(
                Head::Function(owner),
                [self.printed_path(&ty.arguments[0], owner, parameters), inner(&ty.argument(1))],
            ),
            Head::Closure(_) => self.printed_path(&ty.arguments[0], owner, parameters).behind(Head::Closure(owner)),
            Head::Dynamic => ty.map(|it| self.printed_trait(it, &Type::unknown(), owner, parameters)),
            _ => ty.map(inner),
        }
    }

    fn printed_trait(&self, path: &Type, subject: &Type, owner: usize, parameters: &[Name]) -> Type {
        let arguments = path.generic_arguments().iter().map(|it| self.printed_type(it, owner, parameters));
        self.meant_trait(self.printed_meaning(path, owner, Namespace::Types), arguments.collect(), subject, 0)
    }

    /// The path itself stays as it is, and the types in it are resolved.
    fn printed_path(&self, path: &Type, owner: usize, parameters: &[Name]) -> Type {
        let inner = |ty: &Type| self.printed_type(ty, owner, parameters);
        match (&path.head, &path.arguments[..]) {
            (Head::Segment(_), [before, arguments @ ..]) => {
                let before = self.printed_path(before, owner, parameters);
                Type::new(path.head.clone(), [before].into_iter().chain(arguments.iter().map(inner)))
            }
            (Head::Qualified, [subject, of_trait]) => {
                let subject = inner(subject);
                Type::new(Head::Qualified, [subject.clone(), self.printed_trait(of_trait, &subject, owner, parameters)])
            }
            _ => path.map(inner),
        }
    }

    /// Fills in the defaults. `arguments` has those that are written.
    fn completed(&self, generics: &Generics, scope: usize, arguments: Vec<Type>, depth: usize) -> Bindings {
        let mut bindings: Bindings = generics.names().zip(arguments).collect();
        for parameter in generics.parameters.iter().skip(bindings.len()) {
            let context = Context { depth: depth + 1, ..Context::new(scope, generics, None) };
            let default = parameter.default.as_ref().map(|it| self.written_type(it, &context).substitute(&bindings));
            bindings.insert(parameter.name.clone(), default.unwrap_or_else(Type::unknown));
        }
        bindings
    }

    pub(super) fn meant_type(&self, meaning: Meaning, mut arguments: Vec<Type>, depth: usize) -> Type {
        match meaning {
            Meaning::Type(number) => {
                let item = &self.declarations.types[number];
                let bindings = self.completed(&item.generics, item.scope, arguments, depth);
                if let Definition::Alias(ty) = &item.definition {
                    let context = Context { depth: depth + 1, ..Context::new(item.scope, &item.generics, None) };
                    return self.written_type(ty, &context).substitute(&bindings);
                }
                Type::new(
                    Head::Declared(number, item.name.clone()),
                    item.generics.names().map(|it| bindings[&it].clone()),
                )
            }
            Meaning::Outside(path) if is_standard(&path[0]) && path.len() > 2 => {
                let (last, name) = (&*path[path.len() - 1], short(&path));
                while arguments
                    .pop_if(|it| {
                        it.standard_name() == "alloc::Global"
                            || last.starts_with("Hash") && self.is_of_specs(it) && it.bare() == "RandomState"
                    })
                    .is_some()
                {}
                match self.specs.types.get(&*name) {
                    // An argument more is an allocator or a hasher, whose code the specs do not count.
                    Some(number) if arguments.len() <= self.declarations.types[*number].generics.parameters.len() => {
                        self.meant_type(Meaning::Type(*number), arguments, depth)
                    }
                    _ if name.starts_with("primitive::") => Type::primitive(last).unwrap_or_else(Type::unknown),
                    _ if BUILT_IN.contains(&last)
                        && arguments.len() == usize::from(last != "String") + usize::from(last.ends_with("Map")) =>
                    {
                        Type::standard(last, arguments)
                    }
                    _ => Type::standard(&name, arguments),
                }
            }
            // A crate's re-exports give one item several paths.
            Meaning::Outside(path) => {
                Type::new(Head::Foreign(format!("{}::{}", path[0], path[path.len() - 1]).into()), arguments)
            }
            _ => Type::unknown(),
        }
    }

    fn meant_trait(&self, meaning: Meaning, arguments: Vec<Type>, subject: &Type, depth: usize) -> Type {
        let (bindings, mut arguments): (Vec<Type>, Vec<Type>) =
            arguments.into_iter().partition(|it| matches!(it.head, Head::Binding(_)));
        let head = match meaning {
            Meaning::Trait(number) => {
                let item = &self.declarations.traits[number];
                let all =
                    self.completed(&item.generics, item.scope, [vec![subject.clone()], arguments].concat(), depth);
                arguments = item.generics.names().skip(1).map(|name| all[&name].clone()).collect();
                Head::Trait(number, item.name.clone())
            }
            Meaning::Outside(path) if is_standard(&path[0]) => {
                let name = path[path.len() - 1].clone();
                arguments.extend(
                    (arguments.is_empty() && BINARY.contains(&name.trim_end_matches("Assign")))
                        .then(|| subject.clone()),
                );
                Head::Standard(if &*name == "Write" { short(&path).into() } else { name })
            }
            Meaning::Outside(_) => self.meant_type(meaning, Vec::new(), depth).head.clone(),
            _ => return Type::unknown(),
        };
        Type::new(head, arguments.into_iter().chain(bindings))
    }

    fn written_meaning(&self, path: &Type, context: &Context) -> Option<Meaning> {
        let (start, mut names) = path.segments();
        match start.head {
            Head::Start(is_global) if !names.is_empty() => names.splice(..0, is_global.then(Name::default)),
            _ => return Some(Meaning::Unsure),
        };
        self.declarations.lookup(&|path| self.is_specified(path)).path(context.scope, &names, Namespace::Types, false)
    }

    pub(super) fn written_type(&self, ty: &Type, context: &Context) -> Type {
        let inner = |ty: &Type| self.written_type(ty, context);
        let is_own = |name: &Name| context.parameters.contains(name) || &**name == "Self";
        let (start, names) = ty.segments();
        match (&ty.head, &names[..]) {
            _ if context.depth > DEEPEST => Type::unknown(),
            (_, [name]) if start.head == Head::Qualified && ty.arguments.len() == 1 => {
                let subject = inner(&start.arguments[0]);
                let of_trait =
                    start.arguments.get(1).map_or_else(Type::unknown, |it| self.written_trait(it, &subject, context));
                Type::new(Head::Projection(name.clone()), [subject, of_trait])
            }
            (_, [name]) if context.parameters.contains(name) => Type::plain(Head::Parameter(name.clone())),
            (_, [name]) if is_own(name) => context.own.clone().unwrap_or_else(Type::unknown),
            (_, [first, name]) if is_own(first) && ty.arguments.len() == 1 => {
                Type::new(Head::Projection(name.clone()), [inner(&ty.arguments[0]), Type::unknown()])
            }
            (Head::Segment(name), _) => {
                let (meaning, primitive) =
                    (self.written_meaning(ty, context), Type::primitive(name).filter(|_| names.len() == 1));
                let prelude = || Meaning::Outside(vec!["std".into(), name.to_lowercase().into(), name.clone()]);
                match primitive.filter(|_| !matches!(meaning, Some(Meaning::Type(_)))) {
                    Some(primitive) => primitive,
                    None if meaning.is_none() && !matches!(&**name, "Option" | "Result" | "Vec" | "String" | "Box") => {
                        Type::unknown()
                    }
                    None => self.meant_type(
                        meaning.unwrap_or_else(prelude),
                        ty.generic_arguments().iter().map(inner).collect(),
                        context.depth,
                    ),
                }
            }
            (Head::Dynamic, _) => ty.map(|it| self.written_trait(it, &Type::unknown(), context)),
            (Head::Closure(_), _) => Type::unknown(),
            // An `impl Trait` in an alias is no parameter.
            (Head::Parameter(_), _) => Type::unknown(),
            _ => ty.map(inner),
        }
    }

    fn written_trait(&self, path: &Type, subject: &Type, context: &Context) -> Type {
        let prelude = || Meaning::Outside(["std".into()].into_iter().chain(path.segment().cloned()).collect());
        let arguments = path.generic_arguments().iter().map(|it| self.written_type(it, context)).collect();
        self.meant_trait(self.written_meaning(path, context).unwrap_or_else(prelude), arguments, subject, context.depth)
    }

    pub(super) fn heading(&self, number: usize) -> Heading {
        let item = &self.declarations.impls[number];
        let target = self.written_type(&item.target, &Context::new(item.scope, &item.generics, None));
        let context = Context::new(item.scope, &item.generics, Some(target.clone()));
        Heading { of_trait: item.of_trait.as_ref().map(|it| self.written_trait(it, &target, &context)), target }
    }

    pub(super) fn impl_context(&self, number: usize) -> Context {
        let item = &self.declarations.impls[number];
        Context::new(item.scope, &item.generics, Some(self.headings[number].target.clone()))
    }

    pub(super) fn written_bounds(&self, generics: &Generics, context: &Context) -> Vec<(Type, Type)> {
        let resolved = |(subject, bound): &(Type, Type)| {
            let subject = self.written_type(subject, context);
            (subject.clone(), self.written_trait(bound, &subject, context))
        };
        generics.bounds.iter().map(resolved).collect()
    }

    fn value_context(&self, value: usize) -> Context {
        let item = &self.declarations.values[value];
        let own = if let Owner::Impl(owner) = item.owner { Some(self.headings[owner].target.clone()) } else { None };
        Context { scope: item.scope, parameters: self.parameters(value), own, depth: 0 }
    }

    /// Those of a function, and of its impl.
    pub(super) fn bounds(&self, value: usize) -> Rc<[(Type, Type)]> {
        self.cached(&self.bounds, &value, || {
            let context = self.value_context(value);
            self.declarations.generics_of(value).flat_map(|generics| self.written_bounds(generics, &context)).collect()
        })
    }

    /// The traits that a function asks of a type parameter, or of a type made of it. An `impl Trait` is named by them.
    pub(super) fn bounds_on(&self, value: usize, parameter: &Name) -> Vec<Type> {
        let own = Type::plain(Head::Parameter(parameter.clone()));
        let Some(text) = parameter.strip_prefix("impl ") else {
            let bounds = self.bounds(value);
            let naming = bounds.iter().filter(|(subject, _)| subject.has(&|part| *part == own));
            return naming
                .map(|(subject, bound)| if *subject == own { bound.clone() } else { Type::unknown() })
                .collect();
        };
        let (tokens, context) = (tokens(text), self.value_context(value));
        let written = Cursor::in_source(&tokens).bounds().unwrap_or_default();
        written.iter().map(|bound| self.written_trait(bound, &own, &context)).collect()
    }

    /// Whether a path that starts with a crate's name means this function. A method goes by its type or its trait.
    pub fn is_named_by(&self, value: usize, path: &str) -> bool {
        let (all, names) = (&self.declarations, Vec::from_iter(path.split("::").map(Name::from)));
        let ([first, between @ .., last], item) = (&names[..], &all.values[value]) else { return false };
        let mut starts = all.crates.iter().filter(|it| it.name == *first && *last == item.name);
        starts.any(|start| {
            let outer = || self.in_other_crate(Meaning::Module(start.root), between, Namespace::Types);
            match item.owner {
                Owner::None => {
                    self.in_other_crate(Meaning::Module(start.root), &names[1..], Namespace::Values)
                        == Meaning::Value(value)
                }
                Owner::Trait(number) => outer() == Meaning::Trait(number),
                Owner::Impl(number) => match (outer(), &self.headings[number]) {
                    (Meaning::Trait(named), Heading { of_trait: Some(own), .. }) => {
                        matches!(own.head, Head::Trait(it, _) if it == named)
                    }
                    (named @ Meaning::Type(_), Heading { target, .. }) => {
                        self.meant_type(named, Vec::new(), 0).head == target.head
                    }
                    _ => false,
                },
            }
        })
    }
}
