//! What the paths and types mean that the MIR prints.

use super::resolution::short;
use super::{Program, SPECS};
use crate::base::name::Name;
use crate::front::rust::declarations::{Definition, Meaning, Namespace, Owner};
use crate::front::rust::types::{Head, Type, is_standard};

/// An item is known by its whole path. One inside a body is known by the last two segments, since MIR has several
/// spellings of what comes before those.
fn key(path: &[Name], is_local: bool) -> Vec<Name> {
    if is_local { [&[Name::default()], &path[path.len().saturating_sub(2)..]].concat() } else { path.to_vec() }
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
    pub(super) fn in_other_crate(&self, start: Meaning, path: &[Name], namespace: Namespace) -> Meaning {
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
}
