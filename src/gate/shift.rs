//! How one bound differs from another, variable by variable.
//!
//! Each set of sizes is let grow while the others stay fixed. Single sizes are not enough, since `a + b` and `a * b`
//! agree on each; nor are all at once, since `a^2 + b` and `a^2 + b^2` agree on that.

use super::bound::{Bound, Measure, number};
use super::domain::Domain;
use super::leading::{LARGE, Leading, VERY_LARGE};
use crate::arith::{Extent, Growth, Rational, Term, Variable};

/// Up to this many sizes every set is tried. Past it, each size alone and all together are.
const MOST_COMBINED: usize = 8;

/// A growth rate or a leading constant, before and after.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step<Value> {
    pub before: Value,
    pub after: Value,
    /// The sizes that grow; empty for all of them.
    pub along: Vec<Measure>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shift {
    HigherClass(Step<Growth>),
    HigherConstant(Step<Rational>),
    Same,
    LowerConstant(Step<Rational>),
    LowerClass(Step<Growth>),
}

impl Step<Rational> {
    /// `None` for a rise from zero.
    pub fn ratio(&self) -> Option<Rational> {
        (self.before.signum() > 0).then(|| &self.after / &self.before)
    }

    fn steepness(&self) -> (bool, Option<Rational>) {
        (self.ratio().is_none(), self.ratio())
    }
}

impl Shift {
    /// The worst that can be said: a higher class in one size is not made up for by a lower one in another.
    pub fn between(before: &Bound, after: &Bound, domain: &Domain) -> Shift {
        let pair = Pair::new(before, after, domain);
        let directions = pair.directions();
        let classes: Vec<Step<Growth>> = directions.iter().map(|direction| pair.classes(direction)).collect();
        if let Some(step) = classes.iter().find(|step| step.after > step.before) {
            return Shift::HigherClass(step.clone());
        }
        let mut singles = directions.iter().filter(|direction| direction.iter().filter(|grows| **grows).count() == 1);
        if let Some(step) = singles.find_map(|direction| pair.higher_class_below_zero(direction)) {
            return Shift::HigherClass(step);
        }
        let mut constants: Vec<Step<Rational>> = Vec::new();
        if pair.shares_units() {
            constants.extend(directions.iter().flat_map(|direction| pair.constants(direction)));
        }
        let steepest =
            constants.iter().rev().filter(|step| step.after > step.before).max_by_key(|step| step.steepness());
        let gentlest = constants.iter().filter(|step| step.after < step.before).min_by_key(|step| step.steepness());
        match (steepest, classes.into_iter().find(|step| step.after < step.before), gentlest) {
            (Some(step), ..) => Shift::HigherConstant(step.clone()),
            (None, Some(step), _) => Shift::LowerClass(step),
            (None, None, Some(step)) => Shift::LowerConstant(step.clone()),
            (None, None, None) => Shift::Same,
        }
    }

    /// Orders shifts by how bad they are. All that are not bad are equal.
    pub fn harm(&self) -> (u8, (bool, Option<Rational>)) {
        match self {
            Shift::HigherClass(_) => (2, Default::default()),
            Shift::HigherConstant(step) => (1, step.steepness()),
            _ => Default::default(),
        }
    }
}

/// Two bounds over one list of measures.
struct Pair<'a> {
    terms: [Term; 2],
    measures: Vec<Measure>,
    extents: Vec<Extent>,
    domain: &'a Domain,
}

/// Whether each measure grows.
type Direction = Vec<bool>;

impl<'a> Pair<'a> {
    fn new(before: &Bound, after: &Bound, domain: &'a Domain) -> Pair<'a> {
        let mut measures = Vec::new();
        let terms = [before, after].map(|bound| {
            let numbered = bound.measures.iter().map(|measure| Term::variable(number(&mut measures, measure.clone())));
            bound.term.at(&numbered.collect::<Vec<Term>>())
        });
        Pair { terms, extents: measures.iter().map(|measure| domain.extent(measure)).collect(), measures, domain }
    }

    /// All sizes at once come first, and then the smallest sets. A set holds every size that its members drag along.
    fn directions(&self) -> Vec<Direction> {
        let count = self.measures.len();
        let mut seeds: Vec<Vec<usize>> = if count <= MOST_COMBINED {
            (1..1_usize << count).map(|set| (0..count).filter(|member| set >> member & 1 == 1).collect()).collect()
        } else {
            (0..count).map(|member| vec![member]).collect()
        };
        seeds.sort_by_key(Vec::len);
        let dragged_by = |leader: &Measure| -> Direction {
            let is_related = |follower: &Measure| count <= MOST_COMBINED || follower.parameter == leader.parameter;
            let follows = |follower| follower == leader || is_related(follower) && self.domain.drags(leader, follower);
            self.measures.iter().map(follows).collect()
        };
        let dragged: Vec<Direction> = self.measures.iter().map(dragged_by).collect();
        let can_grow = |member: usize| !self.extents[member].is_fixed();
        let closed = |seed: &Vec<usize>| -> Direction {
            (0..count).map(|member| seed.iter().any(|leader| can_grow(*leader) && dragged[*leader][member])).collect()
        };
        [(0..count).collect()].iter().chain(&seeds).map(closed).collect()
    }

    fn step<Value>(&self, [before, after]: [Value; 2], direction: &Direction) -> Step<Value> {
        let growing = self.measures.iter().zip(direction).filter(|(_, grows)| **grows && direction.contains(&false));
        Step { before, after, along: growing.map(|(measure, _)| measure.clone()).collect() }
    }

    fn classes(&self, direction: &Direction) -> Step<Growth> {
        let extent = |variable: Variable| {
            let own = self.extents[variable as usize];
            if direction[variable as usize] { own } else { own.held() }
        };
        self.step(self.terms.each_ref().map(|term| Growth::of(term, &extent)), direction)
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

    /// The leading terms of both bounds: with all sizes positive, and with each growing one negative that can be.
    fn leading_terms(&self, direction: &Direction) -> impl Iterator<Item = (bool, Leading, Leading)> {
        let signed =
            (0..direction.len()).filter(|member| direction[*member] && self.extents[*member] == Extent::Signed);
        [None].into_iter().chain(signed.map(Some)).filter_map(move |negative| {
            let scale = |variable: Variable| {
                let scale = Term::variable(if direction[variable as usize] { VERY_LARGE } else { LARGE });
                if negative == Some(variable as usize) { -&scale } else { scale }
            };
            Some((negative.is_some(), Leading::of(&self.terms[0], &scale)?, Leading::of(&self.terms[1], &scale)?))
        })
    }

    /// A class speaks of both signs at once, so it hides `max(0, n)` becoming `abs(n)`.
    fn higher_class_below_zero(&self, direction: &Direction) -> Option<Step<Growth>> {
        self.leading_terms(direction).find_map(|(is_negative, before, after)| {
            let [before, after] = [before, after].map(
                |Leading { order: [order, _], constant }| {
                    if constant.signum() > 0 { order } else { Growth::default() }
                },
            );
            (is_negative && after > before).then(|| self.step([before, after], direction))
        })
    }

    /// The leading constants where both bounds have the same leading term.
    fn constants(&self, direction: &Direction) -> impl Iterator<Item = Step<Rational>> {
        self.leading_terms(direction).filter_map(move |(_, before, after)| {
            // What a bound comes to where it does not grow is a lower-order term, unless nothing can grow.
            let leads = before.order[0] != Growth::default() || self.extents.iter().all(|it| it.is_fixed());
            (before.order == after.order && leads && after.constant.signum() >= 0)
                .then(|| self.step([before.constant, after.constant], direction))
        })
    }
}
