//! The least relations that the clauses keep, by iteration with widening.

use std::collections::BTreeMap;

use super::pack::Pack;
use super::pieces::{Ending, Key, PIECES, Pieces, hull_of};
use crate::base::budget::{Budget, Cap};
use crate::search::polyhedra::{Description, Polyhedron, Transfer, vector};

const ROUNDS: Cap = Cap(24, "rounds of one fixpoint, and two for each procedure");
/// Updates of a piece before widening starts, and before it forgets its thresholds.
const WIDENING: [usize; 2] = [2, 8];
const COMBINATIONS: Cap = Cap(36, "combinations of pieces in one clause");
const KEYS: Cap = Cap(3 * PIECES.0, "pieces of one relation while it is sought");

pub struct Step {
    pub own: usize,
    pub route: Option<usize>,
    pub callees: Vec<usize>,
    pub cases: Vec<Transfer>,
}

pub struct Fixpoint<'a> {
    pub packs: &'a [Pack],
    pub steps: &'a [Step],
    pub budget: &'a Budget,
    /// Whether a call's piece stays apart by the way in which the callee ended.
    pub follows_endings: bool,
    /// Whether a threshold may rise for a few rounds, as it must until it has gone round a long cycle of calls.
    pub is_patient: bool,
}

impl Fixpoint<'_> {
    /// One application of the operator.
    pub fn image(&self, state: &[Pieces], by_route: bool) -> Option<Vec<BTreeMap<Key, Description>>> {
        let mut images: Vec<BTreeMap<Key, Description>> = vec![BTreeMap::new(); state.len()];
        for step in self.steps {
            let pack = &self.packs[step.own];
            let ending = step.route.filter(|_| by_route).map(|route| (route, false));
            let mut cases: Vec<(Transfer, Option<Ending>)> =
                step.cases.iter().map(|case| (case.clone(), ending)).collect();
            for (tuple, callee) in step.callees.iter().enumerate() {
                let merged = (!self.budget.allows(COMBINATIONS, cases.len() * state[*callee].len()))
                    .then(|| hull_of(state[*callee].values(), self.budget))
                    .flatten();
                let inherits = by_route && step.callees.len() == 1 && self.follows_endings;
                let inherited = |key: &Key| key.1.filter(|_| inherits).map(|(route, _)| (route, true));
                let apart = || state[*callee].iter().map(|(key, piece)| (piece, inherited(key))).collect();
                let pieces: Vec<(&Polyhedron, Option<Ending>)> =
                    merged.as_ref().map_or_else(apart, |hull| vec![(hull, None)]);
                let pairs = cases.iter().flat_map(|(case, _)| pieces.iter().map(move |piece| (case, piece)));
                let given = pairs.map(|(case, it)| Some((case.given(tuple, &it.0.constraints, self.budget)?, it.1)));
                cases = given.collect::<Option<_>>()?;
            }
            for (case, ending) in cases {
                let Some(mut generators) = case.image(step.callees.len()) else { continue };
                // Only upper bounds on cost are wanted.
                let last = pack.variables.len();
                generators.one_sided.extend(pack.counts.then(|| vector(last + 1, [(last, -1)])));
                let key = (pack.discrete.iter().map(|dimension| generators.fixed(*dimension)).collect(), ending);
                let pieces = &mut images[step.own];
                let has_room = pieces.contains_key(&key) || self.budget.allows(KEYS, pieces.len() + 1);
                let key = if has_room { key } else { (vec![None; pack.discrete.len()], None) };
                pieces.entry(key).or_default().extend(generators);
            }
        }
        Some(images)
    }

    pub fn run(&self, by_route: bool) -> Option<Vec<Pieces>> {
        let mut state: Vec<Pieces> = vec![Pieces::new(); self.packs.len()];
        let mut updates: BTreeMap<(usize, Key), usize> = BTreeMap::new();
        let is_recursive = self.steps.iter().any(|step| !step.callees.is_empty());
        for _ in 0..ROUNDS.0 + 2 * state.len() {
            let mut is_stable = true;
            for (own, images) in self.image(&state, by_route || !is_recursive)?.into_iter().enumerate() {
                for (key, generators) in images {
                    let piece = match state[own].get(&key) {
                        Some(old) if old.contains(&generators) => continue,
                        None => Polyhedron::hull(&generators, self.budget),
                        Some(old) => {
                            let count = updates.entry((own, key.clone())).or_default();
                            *count += 1;
                            let joined = old.joined(&generators, self.budget);
                            let support = if self.is_patient { &joined } else { old };
                            let keeps = (WIDENING[0]..WIDENING[1]).contains(count);
                            let directions = if keeps { self.packs[own].directions() } else { Vec::new() };
                            let thresholds =
                                Vec::from_iter(directions.into_iter().flat_map(|it| support.supporting(it)));
                            if *count < WIDENING[0] { joined } else { old.widened(joined, &thresholds, self.budget) }
                        }
                    };
                    state[own].insert(key, piece);
                    is_stable = false;
                }
            }
            if is_stable || !is_recursive {
                return Some(state);
            }
        }
        self.budget.note(ROUNDS);
        None
    }
}
