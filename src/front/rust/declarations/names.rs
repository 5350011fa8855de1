//! Resolves a path of the source, through modules, blocks, imports and globs.

use super::{Declarations, Visibility};
use crate::base::name::Name;
use crate::front::rust::types::is_standard;

/// The number of the crate that holds the specs. It comes first, and sees no other.
pub const SPECS: usize = 0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Namespace {
    Types,
    Values,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Meaning {
    Module(usize),
    Type(usize),
    Trait(usize),
    Value(usize),
    /// As `extern crate` names it. No lookup gives this.
    Crate(Name),
    /// A path in a crate that was not read, from that crate's name on.
    Outside(Vec<Name>),
    /// It may be any of several things.
    Unsure,
}

/// One lookup. It remembers the names that it is in the middle of, since imports may form cycles.
pub struct Lookup<'a> {
    declarations: &'a Declarations,
    /// Whether the standard library has a type at this path, as far as the specs know.
    is_specified: &'a dyn Fn(&[Name]) -> bool,
    open: Vec<(usize, Namespace, Name)>,
    steps: usize,
}

/// Globs can make a lookup exponential.
const MOST_STEPS: usize = 20_000;

fn is_read(meaning: &Meaning) -> bool {
    !matches!(meaning, Meaning::Outside(_) | Meaning::Unsure)
}

/// Whether what an import leads to may be of another namespace alone, as a derive macro is, and so hide nothing.
fn may_be_elsewhere(meaning: &Meaning) -> bool {
    let Meaning::Outside(path) = meaning else { return false };
    let last = &path[path.len() - 1];
    let is_type = last.starts_with(char::is_uppercase) && last.contains(char::is_lowercase);
    if is_standard(&path[0]) { path.len() > 2 && !is_type } else { path.len() > 1 }
}

impl Declarations {
    pub fn lookup<'a>(&'a self, is_specified: &'a dyn Fn(&[Name]) -> bool) -> Lookup<'a> {
        Lookup { declarations: self, is_specified, open: Vec::new(), steps: 0 }
    }

    fn ancestors(&self, scope: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(scope), |inner| self.scopes[*inner].parent)
    }

    fn module_of(&self, scope: usize) -> usize {
        self.ancestors(scope).find(|scope| self.scopes[*scope].is_module).unwrap_or(scope)
    }

    /// Whether one scope sees a name of another; `None` if that is not known.
    fn sees(&self, viewer: usize, scope: usize, visibility: Visibility) -> Option<bool> {
        let is_inside = |scope: usize| self.ancestors(viewer).any(|outer| outer == scope);
        let parent = self.scopes[self.module_of(scope)].parent.map_or(scope, |parent| self.module_of(parent));
        match visibility {
            Visibility::Private => Some(is_inside(scope)),
            Visibility::Super => Some(is_inside(parent)),
            Visibility::Somewhere => is_inside(scope).then_some(true),
            Visibility::Crate => Some(self.scopes[viewer].owner == self.scopes[scope].owner),
            Visibility::Public => Some(true),
        }
    }

    /// Whether the root of a crate has an item of this name.
    pub fn declares(&self, owner: usize, name: &Name) -> bool {
        let items = &self.scopes[self.crates[owner].root].items;
        self.trail.look_for(name);
        let found = [Namespace::Types, Namespace::Values].map(|namespace| items.get(&(namespace, name.clone())));
        found.into_iter().flatten().any(|(meaning, _)| !matches!(meaning, Meaning::Crate(_)))
    }
}

impl Lookup<'_> {
    /// `None` if the path is one name that nothing declares: a primitive type, or something of the prelude.
    pub fn path(&mut self, scope: usize, path: &[Name], namespace: Namespace, is_import: bool) -> Option<Meaning> {
        let (all, (first, rest)) = (self.declarations, path.split_first()?);
        let owner = all.scopes[scope].owner;
        let (root, is_2015) = (all.crates[owner].root, all.crates[owner].edition == 2015);
        let of_first = if rest.is_empty() { namespace } else { Namespace::Types };
        let start = match &**first {
            "crate" => Meaning::Module(root),
            "self" => Meaning::Module(all.module_of(scope)),
            "super" => self.within(Meaning::Module(all.module_of(scope)), first, of_first, scope),
            "" if is_2015 => return self.path(root, rest, namespace, false),
            "" => return Some(self.along(self.other_crate(owner, rest.first()?), &rest[1..], namespace, scope)),
            _ => {
                match self.lexical(if is_import && is_2015 { root } else { scope }, first, of_first, rest.is_empty()) {
                    Some(meaning) => meaning,
                    None if rest.is_empty() && !is_import => return None,
                    None => self.other_crate(owner, first),
                }
            }
        };
        Some(self.along(start, rest, namespace, scope))
    }

    /// `extern crate a as b` at the root renames a crate everywhere.
    fn other_crate(&self, owner: usize, name: &Name) -> Meaning {
        let all = self.declarations;
        match all.scopes[all.crates[owner].root].items.get(&(Namespace::Types, name.clone())) {
            Some((Meaning::Crate(original), _)) if &**original == "self" => Meaning::Module(all.crates[owner].root),
            Some((Meaning::Crate(original), _)) => all.other_crate(owner, original),
            _ => all.other_crate(owner, name),
        }
    }

    pub fn along(&mut self, start: Meaning, path: &[Name], namespace: Namespace, viewer: usize) -> Meaning {
        path.iter().enumerate().fold(start, |outer, (at, name)| {
            self.within(outer, name, if at + 1 == path.len() { namespace } else { Namespace::Types }, viewer)
        })
    }

    fn within(&mut self, outer: Meaning, name: &Name, namespace: Namespace, viewer: usize) -> Meaning {
        let all = self.declarations;
        match outer {
            Meaning::Module(module) if &**name == "super" => {
                all.scopes[module].parent.map_or(Meaning::Unsure, |parent| Meaning::Module(all.module_of(parent)))
            }
            Meaning::Module(module) => self.declared(module, name, namespace, viewer, true).unwrap_or(Meaning::Unsure),
            Meaning::Outside(path) => Meaning::Outside(path.into_iter().chain([name.clone()]).collect()),
            _ => Meaning::Unsure,
        }
    }

    fn lexical(&mut self, scope: usize, name: &Name, namespace: Namespace, is_last: bool) -> Option<Meaning> {
        let all = self.declarations;
        let (module, mut outward) = (all.module_of(scope), all.ancestors(scope));
        let mut visible = outward.by_ref().take_while(|scope| *scope != module).chain([module]);
        let nearest = visible.find_map(|inner| self.declared(inner, name, namespace, scope, is_last))?;
        let is_in_doubt = may_be_elsewhere(&nearest)
            && visible.any(|outer| self.declared(outer, name, namespace, scope, is_last).as_ref().is_some_and(is_read));
        Some(if is_in_doubt { Meaning::Unsure } else { nearest })
    }

    /// A glob of a crate that was not read may hold any name. `is_last` is false for the first segment of several,
    /// where a crate of that name would make the path ambiguous.
    fn declared(
        &mut self,
        scope: usize,
        name: &Name,
        namespace: Namespace,
        viewer: usize,
        is_last: bool,
    ) -> Option<Meaning> {
        let (all, key) = (self.declarations, (scope, namespace, name.clone()));
        if namespace == Namespace::Values {
            all.trail.look_for(name);
        }
        self.steps += 1;
        if self.steps > MOST_STEPS {
            return Some(Meaning::Unsure);
        }
        let sees = |visibility: Visibility| all.sees(viewer, scope, visibility);
        match all.scopes[scope].items.get(&(namespace, name.clone())) {
            Some((_, visibility)) if sees(*visibility) != Some(true) => {
                return sees(*visibility).is_none().then_some(Meaning::Unsure);
            }
            Some((Meaning::Crate(original), _)) => return Some(self.other_crate(all.scopes[scope].owner, original)),
            Some((meaning, _)) => return Some(meaning.clone()),
            None if self.open.contains(&key) => return None,
            None => self.open.push(key),
        }
        let imports = || all.scopes[scope].imports.iter().filter(|import| sees(import.visibility) != Some(false));
        let named = imports().filter(|import| import.name.as_ref() == Some(name));
        // An import may be of the other namespace alone, and then resolves to nothing here.
        let mut found: Vec<Meaning> = named.filter_map(|it| self.path(scope, &it.path, namespace, true)).collect();
        if found.len() > 1 {
            found.retain(|meaning| *meaning != Meaning::Unsure);
        }
        // Two imports of one name are of two namespaces, as a trait and its derive macro are.
        if found.iter().any(is_read) {
            found.retain(is_read);
        }
        let (mut may_be_foreign, named) = (false, found.len());
        let globs = if found.iter().all(may_be_elsewhere) { usize::MAX } else { 0 };
        for glob in imports().filter(|import| import.name.is_none()).take(globs) {
            // A glob's own path is not looked for through globs of unread crates.
            match self.path(scope, &glob.path, Namespace::Types, true) {
                Some(Meaning::Module(module)) => {
                    // A glob passes on what both its own module and the viewer see.
                    let passed = self.declared(module, name, namespace, scope, is_last);
                    found.extend(passed.filter(|_| {
                        viewer == scope || self.declared(module, name, namespace, viewer, is_last).is_some()
                    }));
                }
                Some(Meaning::Outside(mut path)) if is_standard(&path[0]) => {
                    path.push(name.clone());
                    found.extend((self.is_specified)(&path).then_some(Meaning::Outside(path)));
                }
                Some(Meaning::Type(_)) => {}
                _ => may_be_foreign |= is_last,
            }
        }
        self.open.pop();
        if named > 0 && !found[named..].iter().any(is_read) {
            found.truncate(named);
        }
        if found.iter().any(|meaning| *meaning != Meaning::Unsure) {
            // Two globs that differ are an error where the name is used, so one that is sure is right.
            found.retain(|meaning| *meaning != Meaning::Unsure);
        }
        match found.split_first() {
            Some(_) if imports().any(|import| sees(import.visibility).is_none()) => Some(Meaning::Unsure),
            None => may_be_foreign.then_some(Meaning::Unsure),
            Some((first, others)) => {
                Some(if others.iter().all(|it| it == first) { first.clone() } else { Meaning::Unsure })
            }
        }
    }
}
