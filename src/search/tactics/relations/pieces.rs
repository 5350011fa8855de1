//! A relation as a few polyhedra, and the formula that states it.

use std::collections::BTreeMap;

use super::pack::Pack;
use crate::arith::{Formula, Int, Term, Variable};
use crate::base::budget::{Budget, Cap};
use crate::search::polyhedra::{Description, Polyhedron};

/// The fixed values of the discrete outputs, and the way in which the recursion ended.
pub type Key = (Vec<Option<Int>>, Option<Ending>);
/// A route without recursion, and whether it was reached through calls.
pub type Ending = (usize, bool);
pub type Pieces = BTreeMap<Key, Polyhedron>;

pub const PIECES: Cap = Cap(4, "pieces of one relation");
const PAIRS: Cap = Cap(12, "pairs of pieces that are tried for an exact merge");

pub fn hull_of<'a>(pieces: impl IntoIterator<Item = &'a Polyhedron>, budget: &Budget) -> Option<Polyhedron> {
    let pieces: Vec<&Polyhedron> = pieces.into_iter().collect();
    let (first, rest) = pieces.split_first()?;
    let mut others = Description::default();
    rest.iter().for_each(|piece| others.extend(piece.generators.clone()));
    Some(if rest.is_empty() { (*first).clone() } else { first.joined(&others, budget) })
}

/// Whether some bound on the cost depends on an output, so that it says more than a bound over the inputs can.
pub fn relates_cost(hull: &Polyhedron, pack: &Pack) -> bool {
    pack.counts
        && hull.constraints.one_sided.iter().any(|row| {
            !row[pack.variables.len()].is_zero()
                && pack.outputs().any(|output| !row[output].is_zero() && !pack.discrete.contains(&output))
        })
}

/// Whether every output is a linear function of the inputs.
pub fn determines(piece: &Polyhedron, pack: &Pack) -> bool {
    let solved =
        || piece.constraints.two_sided.iter().map(|equation| equation.iter().rposition(|value| !value.is_zero()));
    pack.outputs().all(|output| solved().any(|last| last == Some(output)))
}

pub fn formula(pieces: Pieces, pack: &Pack, keeps_cost: bool, budget: &Budget) -> Formula {
    let dimensions = pack.variables.len() - usize::from(pack.counts && !keeps_cost);
    let terms: Vec<Term> = pack.variables[..dimensions].iter().copied().map(Term::variable).collect();
    let narrowed = |piece: Polyhedron| match dimensions < pack.variables.len() {
        true => Polyhedron::hull(&piece.generators.map(|ray| ray[..=dimensions].to_vec()), budget),
        false => piece,
    };
    let mut pieces: Vec<(Vec<Option<Int>>, Polyhedron)> =
        pieces.into_iter().map(|((values, _), piece)| (values, narrowed(piece))).collect();
    let Some(hull) = hull_of(pieces.iter().map(|(_, piece)| piece), budget) else { return Formula::False };
    let common = hull.formulas(&terms);
    let is_determined = determines(&hull, pack);
    // Each round merges two pieces: those whose hull adds nothing, or else any that there is no room for.
    while pieces.len() > 1 && !is_determined {
        let all = (0..pieces.len()).rev().flat_map(|second| (0..second).map(move |first| (first, second)));
        let mut pairs = all.filter(|(first, second)| pieces[*first].0 == pieces[*second].0);
        let merged = |(first, second): (usize, usize)| {
            (first, second, pieces[first].1.joined(&pieces[second].1.generators, budget))
        };
        let mut hulls = budget.first(PAIRS, pairs.clone()).map(merged);
        let exact = hulls.find(|(first, second, both)| both.is_covered(&pieces[*first].1, &pieces[*second].1, budget));
        let any = pairs.next().or((pieces.len() > 2 * PIECES.0).then_some((0, 1)));
        let forced = || any.filter(|_| !budget.allows(PIECES, pieces.len())).map(merged);
        let Some((first, second, both)) = exact.or_else(forced) else { break };
        drop(hulls);
        pieces[first].1 = both;
        pieces.remove(second);
    }
    // Whoever wants sizes alone skips all that mentions the cost, so the cases are also stated without it.
    let cases = |with_cost: bool| {
        let is_own = |part: &Formula| {
            !common.contains(part)
                && (with_cost || !part.mentions(|variable| pack.counts && pack.variables.last() == Some(&variable)))
        };
        let own = |(_, piece): &(_, Polyhedron)| Formula::all(piece.formulas(&terms).into_iter().filter(is_own));
        let split = (pieces.len() > 1 && !is_determined).then(|| Formula::any(pieces.iter().map(own)));
        // Cases of the inputs alone would make every caller split for nothing.
        let is_output = |variable: Variable| pack.variables[pack.inputs..].contains(&variable);
        split.filter(|split| split.mentions(is_output)).unwrap_or(Formula::True)
    };
    Formula::all(common.iter().cloned().chain([cases(false), cases(true)]))
}
