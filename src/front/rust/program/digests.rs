//! Digests that show what has changed since an earlier run.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{BodyId, Program};
use crate::base::name::Name;
use crate::base::record::Digest;
use crate::front::rust::Standing;

impl Program<'_> {
    /// Of all that can be read without a touch.
    pub fn outline(&self) -> Digest {
        let all = &self.declarations;
        let crates = Vec::from_iter(all.crates.iter().enumerate().map(|(number, it)| {
            let others = BTreeMap::from_iter(it.others.iter().map(|(name, other)| (name, other.number)));
            let flags = [it.is_library, it.has_hidden_impls, self.unread_drops.contains(&number)];
            (&it.name, it.edition, it.standing as u8, flags, it.outline, others)
        }));
        Digest::of(&crates)
    }

    /// For each name of a function or constant of the listed crates, of all that a search for it reads.
    pub fn name_digests(&self) -> FxHashMap<Name, Digest> {
        let mut digests = FxHashMap::<Name, Digest>::default();
        for (value, item) in self.declarations.values.iter().enumerate() {
            if self.standing(self.crate_of(value)) == Standing::Listed {
                let digest = digests.entry(item.name.clone()).or_default();
                *digest = Digest::of(&(*digest, item.scope, item.owner, item.visibility, self.body_of(value)));
            }
        }
        digests
    }

    /// For each function and constant of the listed crates, of its text and its MIR, and those of its closures.
    pub fn body_digests(&self) -> FxHashMap<BodyId, Digest> {
        let mut digests = FxHashMap::<BodyId, Digest>::default();
        for (owner, listing) in self.listings.iter().enumerate().filter(|it| self.standing(it.0) == Standing::Listed) {
            for entry in &listing.entries {
                let body = (owner, listing.outermost(entry.number));
                let declared = self
                    .value_of(body)
                    .map(|value| &self.declarations.values[value])
                    .map(|it| (it.digest, it.scope, it.owner));
                let digest = digests.entry(body).or_default();
                *digest = Digest::of(&(*digest, declared, entry.number, Digest::of_bytes(entry.text.as_bytes())));
            }
        }
        digests
    }
}
