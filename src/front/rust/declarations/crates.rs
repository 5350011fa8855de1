//! Which crate a name means to another, and which crates have been named and not read.

use std::collections::BTreeSet;

use super::{Declarations, Meaning, Namespace};
use crate::base::name::Name;

#[derive(Clone)]
pub enum Other {
    Read(usize),
    /// By its key.
    Unread(String),
}

impl Declarations {
    /// Another crate, as the crate with this number names it.
    pub fn other_crate(&self, from: usize, name: &Name) -> Meaning {
        match self.crates[from].others.get(name) {
            Some(Other::Read(number)) => return Meaning::Module(self.crates[*number].root),
            Some(Other::Unread(key)) => {
                let mut asked = self.asked.borrow_mut();
                asked.0.insert(key.clone());
                asked.1 += 1;
            }
            None => {}
        }
        Meaning::Outside(vec![name.clone()])
    }

    /// The keys of the crates that were named and not read.
    pub fn asked_for(&self) -> BTreeSet<String> {
        self.asked.borrow().0.clone()
    }

    pub fn times_asked(&self) -> usize {
        self.asked.borrow().1
    }

    pub fn forget_asked(&self) {
        self.asked.take();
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
