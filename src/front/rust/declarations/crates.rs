//! Which crate a name means to another, and which crates have been named.

use std::collections::BTreeSet;

use super::{Declarations, Meaning, Namespace, Touch};
use crate::base::name::Name;

#[derive(Clone)]
pub struct Other {
    /// `None` if it was not read.
    pub number: Option<usize>,
    /// Its key, unless it is a member of the workspace.
    pub dependency: Option<String>,
}

impl Declarations {
    /// Another crate, as the crate with this number names it.
    pub fn other_crate(&self, from: usize, name: &Name) -> Meaning {
        let other = self.crates[from].others.get(name);
        if let Some(key) = other.and_then(|it| it.dependency.as_ref()) {
            self.trail.add(&[Touch::Crate(from, name.clone())]);
            if !self.named.borrow().contains(key) {
                self.named.borrow_mut().insert(key.clone());
            }
        }
        match other.and_then(|it| it.number) {
            Some(number) => Meaning::Module(self.crates[number].root),
            None => Meaning::Outside(vec![name.clone()]),
        }
    }

    /// The keys of the dependencies that were named, whether or not they were read.
    pub fn named(&self) -> BTreeSet<String> {
        self.named.borrow().clone()
    }

    pub fn forget_named(&self) {
        self.named.take();
    }

    /// A name, and all that imports may turn it into.
    pub fn with_aliases(&self, name: &Name) -> BTreeSet<Name> {
        let (mut found, mut open) = (BTreeSet::from([name.clone()]), vec![name]);
        while let Some(name) = open.pop() {
            open.extend(self.aliases.get(name).into_iter().flatten().filter(|alias| found.insert((*alias).clone())));
        }
        found
    }

    /// The crate that a path of the MIR starts from, and the rest of the path. MIR may spell it by the `extern crate`
    /// that brings it in, in any module.
    pub fn crate_of_path<'p>(&self, from: usize, path: &'p [Name]) -> Option<(Meaning, &'p [Name])> {
        let mut scope = self.crates[from].root;
        for (at, name) in path.iter().enumerate().take(path.len().checked_sub(1)?) {
            match self.scopes[scope].items.get(&(Namespace::Types, name.clone())) {
                Some((Meaning::Module(inner), _)) => scope = *inner,
                Some((Meaning::Crate(original), _))
                    if &**original != "self"
                        && (at > 0 || original == name || !self.crates[from].others.contains_key(name)) =>
                {
                    return Some((self.other_crate(from, original), &path[at + 1..]));
                }
                _ => break,
            }
        }
        (path.len() > 1).then(|| (self.other_crate(from, &path[0]), &path[1..]))
    }
}
