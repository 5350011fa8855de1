//! Gives each type one form, however the source or the MIR spells it.

use std::rc::Rc;

use super::{Heading, Program, SPECS};
use crate::base::name::Name;
use crate::front::rust::declarations::{Definition, Generics, Meaning, Namespace, Owner};
use crate::front::rust::syntax::{Cursor, tokens};
use crate::front::rust::types::{Bindings, Head, Type, is_standard};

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

/// It is not known, but it is none that a crate declares.
pub fn some_standard_trait() -> Type {
    Type::unit().behind(Head::Unknown)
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
    pub(super) fn is_specified(&self, path: &[Name]) -> bool {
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

    pub(super) fn meant_trait(&self, meaning: Meaning, arguments: Vec<Type>, subject: &Type, depth: usize) -> Type {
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
                let is_in_specs = self.declarations.scopes[context.scope].owner == SPECS;
                let of_trait = if is_in_specs { some_standard_trait() } else { Type::unknown() };
                Type::new(Head::Projection(name.clone()), [inner(&ty.arguments[0]), of_trait])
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
