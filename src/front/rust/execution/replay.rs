//! Takes a function's translation from an earlier run, if all that it rested on is as it was.
//!
//! Its callees are asked for in the order in which a real run would, so each function gets the number that it would have.

use serde::{Deserialize, Serialize};

use super::heading::Heading;
use super::translation::{Details, Translation};
use crate::base::record::Digest;
use crate::front::rust::declarations::Touch;
use crate::front::rust::graph::{Function, Refusal, Step};
use crate::front::rust::program::Instance;

/// The functions in `function` have the numbers that they had then.
#[derive(Serialize, Deserialize)]
struct Saved<F, D> {
    /// Each with its number, and a digest of what callers see of it.
    callees: Vec<(usize, Heading, Digest)>,
    origin: Option<Instance>,
    function: F,
    details: D,
}

impl Translation<'_> {
    fn key(&self, number: usize) -> Digest {
        let Details { instance, counts, location, home, .. } = &self.details[number];
        self.recall.key(
            "graph",
            instance.body,
            &(&instance.bindings, counts, location, home, self.counts_calls, self.counts_ticks),
        )
    }

    fn origin(&self, refusal: Option<&Refusal>) -> Option<&Instance> {
        Some(&self.details[refusal?.origin.as_ref()?.function].instance)
    }

    /// All that a caller's translation reads of a function.
    fn interface(&self, number: usize) -> Digest {
        let (Details { counts, passed, moves_pointers, keeps_code, is_small, .. }, refusal) =
            (&self.details[number], self.functions[number].refusal.as_ref());
        let refused = refusal.map(|Refusal { obstacle, reason, location, cause, origin }| {
            (obstacle, reason, location, cause, origin.as_ref().map(|it| (&it.reason, it.line)))
        });
        Digest::of(&(counts, passed, moves_pointers, keeps_code, is_small, refused, self.origin(refusal)))
    }

    pub(super) fn replay(&mut self, number: usize) -> Option<(Details, Function)> {
        self.recall.is_on().then_some(())?;
        let Saved::<Function, Details> { callees, origin, mut function, details } =
            self.recall.get(self.key(number))?;
        let mut numbers = rustc_hash::FxHashMap::default();
        for (old, heading, interface) in callees {
            let new = self.function(&heading);
            (self.interface(new) == interface).then_some(())?;
            numbers.insert(old, new);
        }
        for step in function.graph.nodes.iter_mut().flat_map(|node| &mut node.steps) {
            if let Step::Call { callee, .. } = step {
                *callee = *numbers.get(callee)?;
            }
        }
        if let Some(own) = function.refusal.as_mut().and_then(|it| it.origin.as_mut()) {
            own.function = *self.numbers.get(&origin?)?;
        }
        Some((details, function))
    }

    /// The table must not yet hold the outcome, since a function that calls itself has not seen that.
    pub(super) fn save(
        &self,
        number: usize,
        (details, function): &(Details, Function),
        asked: Vec<(usize, Heading)>,
        touches: &[Touch],
    ) {
        if self.recall.is_on() && !details.has_failed {
            let callees =
                asked.into_iter().map(|(callee, heading)| (callee, heading, self.interface(callee))).collect();
            let origin = self.origin(function.refusal.as_ref()).cloned();
            self.recall.put(self.key(number), touches, &Saved { callees, origin, function, details });
        }
    }
}
