//! Digests that show what has changed since an earlier run.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{BodyId, Program};
use crate::base::record::Digest;
use crate::front::rust::Standing;
use crate::front::rust::declarations::Owner;

impl Program<'_> {
    /// Of all that can be read without touching a body.
    pub fn outline(&self) -> Digest {
        let all = &self.declarations;
        let crates = Vec::from_iter(all.crates.iter().enumerate().map(|(number, it)| {
            let others = BTreeMap::from_iter(it.others.iter().map(|(name, other)| (name, other.number)));
            let flags = [it.is_library, it.has_hidden_impls, self.unread_drops.contains(&number)];
            (&it.name, it.edition, it.standing as u8, flags, it.outline, others)
        }));
        let is_used =
            |owner: usize| all.crates.iter().flat_map(|it| it.others.values()).any(|it| it.number == Some(owner));
        let are_used = Vec::from_iter((0..all.crates.len()).map(is_used));
        // A new function may change what an old path means, if it shares that path, or hides one that a glob exports.
        let mut paths = BTreeMap::<_, usize>::new();
        for (value, item) in all.values.iter().enumerate() {
            let owner = self.crate_of(value);
            if self.standing(owner) == Standing::Listed {
                *paths.entry((owner, &item.path)).or_default() +=
                    1 + usize::from(are_used[owner] && item.owner == Owner::None);
            }
        }
        paths.retain(|_, count| *count > 1);
        Digest::of(&(crates, paths))
    }

    /// For each function and constant of the listed crates, of its text and its MIR, and those of its closures.
    pub fn body_digests(&self) -> FxHashMap<BodyId, Digest> {
        let mut digests = FxHashMap::<BodyId, Digest>::default();
        for (owner, listing) in self.listings.iter().enumerate().filter(|it| self.standing(it.0) == Standing::Listed) {
            for entry in &listing.entries {
                let body = (owner, listing.outermost(entry.number));
                let declared = self.value_of(body).and_then(|value| self.declarations.values[value].digest);
                let digest = digests.entry(body).or_default();
                *digest = Digest::of(&(*digest, declared, entry.number, Digest::of_bytes(entry.text.as_bytes())));
            }
        }
        digests
    }
}
