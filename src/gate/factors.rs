//! The leading constants of two bounds, as each set of sizes grows while the others stay fixed.
//!
//! Single sizes are not enough, since `max(a, b)` and `a + b` agree on each; nor are all at once, since `a^2 + b` and
//! `a^2 + 3 * b` agree on that.

use super::bound::number;
use super::domain::Domain;
use super::leading::{LARGE, Leading, VERY_LARGE};
use super::subsets::subsets;
use crate::arith::{Growth, Int, Rational, Term, Variable};
use crate::compile::operator::Measure;
use crate::engine::workspace::Bound;

/// Up to this many sizes every set is tried. Past it, each size alone and all together are.
const MOST_COMBINED: usize = 8;

/// A leading constant, before and after.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Factor {
    pub before: Rational,
    pub after: Rational,
    /// The sizes that grow; empty for all of them.
    pub along: Vec<Measure>,
}

impl Factor {
    /// `None` for a rise from zero.
    pub fn ratio(&self) -> Option<Rational> {
        (self.before.signum() > 0).then(|| &self.after / &self.before)
    }

    pub fn steepness(&self) -> (bool, Option<Rational>) {
        (self.ratio().is_none(), self.ratio())
    }
}

/// The constants wherever both bounds have the same leading term. The domain has all their measures.
pub fn factors(before: &Bound, after: &Bound, domain: &Domain) -> Vec<Factor> {
    let mut measures = Vec::new();
    let terms = [before, after].map(|bound| {
        let numbered = bound.measures.iter().map(|measure| Term::variable(number(&mut measures, measure.clone())));
        bound.term.at(&numbered.collect::<Vec<Term>>())
    });
    let (caps, is_natural) = measures.iter().map(|measure| (domain.cap(measure), domain.is_natural(measure))).unzip();
    let pair = Pair { terms, measures, caps, is_natural, domain };
    if !pair.shares_units() {
        return Vec::new();
    }
    pair.directions().iter().flat_map(|direction| pair.factors(direction)).collect()
}

/// Two bounds over one list of measures.
struct Pair<'a> {
    terms: [Term; 2],
    measures: Vec<Measure>,
    /// A size that cannot grow counts at its greatest value.
    caps: Vec<Option<Int>>,
    is_natural: Vec<bool>,
    domain: &'a Domain<'a>,
}

/// Whether each measure grows.
type Direction = Vec<bool>;

impl Pair<'_> {
    /// All sizes at once come first, and then the smallest sets. A set holds every size that its members drag along.
    fn directions(&self) -> Vec<Direction> {
        let count = self.measures.len();
        let dragged_by = |leader: &Measure| -> Direction {
            let is_related = |follower: &Measure| count <= MOST_COMBINED || follower.parameter == leader.parameter;
            let follows = |follower| follower == leader || is_related(follower) && self.domain.drags(leader, follower);
            self.measures.iter().map(follows).collect()
        };
        let dragged: Vec<Direction> = self.measures.iter().map(dragged_by).collect();
        let closed = |seed: &Vec<usize>| -> Direction {
            let leads = |leader: usize, member: usize| self.caps[leader].is_none() && dragged[leader][member];
            (0..count).map(|member| seed.iter().any(|leader| leads(*leader, member))).collect()
        };
        [(0..count).collect()].iter().chain(&subsets(count, MOST_COMBINED)).map(closed).collect()
    }

    /// False if one size is a multiple of another, as then `2 * nodes(t)` and `edges(t)` may be the same bound.
    fn shares_units(&self) -> bool {
        let is_multiple = |first: &Measure, second: &Measure| {
            first.parameter == second.parameter
                && first < second
                && self.domain.drags(first, second)
                && self.domain.drags(second, first)
                && !self.domain.are_alike(first, second)
        };
        !self.measures.iter().any(|first| self.measures.iter().any(|second| is_multiple(first, second)))
    }

    /// With all sizes positive, and with each growing one negative that can be.
    fn factors(&self, direction: &Direction) -> impl Iterator<Item = Factor> {
        let signed = (0..direction.len()).filter(|it| direction[*it] && !self.is_natural[*it]);
        [None].into_iter().chain(signed.map(Some)).filter_map(move |negative| {
            let scale = |variable: Variable| {
                let scale = Term::variable(if direction[variable as usize] { VERY_LARGE } else { LARGE });
                let scale = if negative == Some(variable as usize) { -&scale } else { scale };
                self.caps[variable as usize].clone().map_or(scale, Term::constant)
            };
            let (before, after) = (Leading::of(&self.terms[0], &scale)?, Leading::of(&self.terms[1], &scale)?);
            // What a bound comes to where it does not grow is a lower-order term, unless nothing can grow.
            let leads = before.order[0] != Growth::default() || self.caps.iter().all(Option::is_some);
            let holds_some = direction.iter().zip(&self.caps).any(|(grows, cap)| !grows && cap.is_none());
            let growing = self.measures.iter().zip(direction).filter(|(_, grows)| **grows && holds_some);
            (before.order == after.order && leads && after.constant.signum() >= 0).then(|| Factor {
                before: before.constant,
                after: after.constant,
                along: growing.map(|(measure, _)| measure.clone()).collect(),
            })
        })
    }
}
