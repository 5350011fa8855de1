//! Results of earlier runs. Each holds while the crates' outlines, and all that it touched, are as they were.

use rustc_hash::FxHashMap;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::declarations::Touch;
use super::program::{BodyId, Program};
use super::{Request, Store};
use crate::base::name::Name;
use crate::base::record::Digest;

pub struct Recall<'a> {
    pub program: &'a Program<'a>,
    store: Option<&'a Store>,
    bodies: FxHashMap<BodyId, Digest>,
    names: FxHashMap<Name, Digest>,
    /// Of the request, and of all that can be read without a touch.
    surroundings: Digest,
}

impl<'a> Recall<'a> {
    pub fn new(program: &'a Program<'a>, request: &Request, store: Option<&'a Store>) -> Recall<'a> {
        let (bodies, names) = store.map(|_| (program.body_digests(), program.name_digests())).unwrap_or_default();
        let surroundings = store.map(|_| Digest::of(&(request.cost, &request.trusted, program.outline())));
        Recall { program, store, bodies, names, surroundings: surroundings.unwrap_or_default() }
    }

    pub fn is_on(&self) -> bool {
        self.store.is_some()
    }

    /// With the body's own digest, the results for two revisions of it do not replace each other.
    pub fn key(&self, kind: &str, body: BodyId, rest: &impl Serialize) -> Digest {
        Digest::of(&(self.surroundings, kind, body, self.bodies.get(&body), rest))
    }

    fn digest(&self, touches: &[Touch]) -> Digest {
        let of = |touch: &Touch| match touch {
            Touch::Body(owner, entry) => self.bodies.get(&(*owner, *entry)),
            Touch::Name(name) => self.names.get(name),
            Touch::Crate(..) => None,
        };
        Digest::of(&Vec::from_iter(touches.iter().map(of)))
    }

    /// It names the dependencies again that computing it named.
    pub fn get<T: DeserializeOwned>(&self, key: Digest) -> Option<T> {
        self.store?.get(key, |bytes| {
            let ((touches, digest), rest): ((Vec<Touch>, Digest), _) = postcard::take_from_bytes(bytes).ok()?;
            (self.digest(&touches) == digest).then_some(())?;
            for touch in &touches {
                if let Touch::Crate(from, name) = touch {
                    self.program.declarations.other_crate(*from, name);
                }
            }
            postcard::from_bytes(rest).ok()
        })
    }

    pub fn put(&self, key: Digest, touches: &[Touch], result: &impl Serialize) {
        if let Some((store, Ok(bytes))) =
            self.store.map(|it| (it, postcard::to_stdvec(&((touches, self.digest(touches)), result))))
        {
            store.put(key, bytes);
        }
    }

    /// For a result that no other rests on.
    pub fn remembered<T: Serialize + DeserializeOwned>(
        &self,
        kind: &str,
        body: BodyId,
        compute: impl FnOnce() -> T,
    ) -> T {
        let key = self.key(kind, body, &());
        self.get(key).unwrap_or_else(|| {
            let (result, touches) = self.program.declarations.trail.apart(compute);
            self.put(key, &touches, &result);
            result
        })
    }
}
