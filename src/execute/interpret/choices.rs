//! The effect that the machine runs over: what becomes of `top` and `flip`.

use std::ops::RangeInclusive;
use std::rc::Rc;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::{Style, Universe, Value};
use crate::arith::{Comparison, Int, Rational};
use crate::base::name::Name;

/// Makes a run's choices. `None` declines, and so stops the run.
pub trait Choices {
    /// A value of a type that has one.
    fn top(&mut self, ty: &Name, universe: &Universe) -> Option<Value>;
    /// The truth of a condition that holds with probability `chance`.
    fn flip(&mut self, chance: &Rational) -> Option<bool>;

    /// Whether to go on with a charged call or round of a loop. `depth` counts the unfoldings of the operator that it
    /// takes to get there: the outermost call is 1, and each call or round within adds one.
    fn unfold(&mut self, _depth: usize) -> bool {
        true
    }

    /// The truth of a condition such as `top > 0`, in which many integers make the same choice.
    fn compare_top(&mut self, comparison: Comparison, constant: &Int, universe: &Universe) -> Option<bool> {
        Some(comparison.holds(self.top(&Name::int(), universe)?.as_int()?.cmp(constant)))
    }
}

/// Declines every choice, for evaluations that must not depend on one.
pub struct Undecided;

impl Choices for Undecided {
    fn top(&mut self, _: &Name, _: &Universe) -> Option<Value> {
        None
    }

    fn flip(&mut self, _: &Rational) -> Option<bool> {
        None
    }
}

/// Chooses small values at random, and flips fair to the stated chance.
#[derive(PartialEq)]
pub struct Seeded(Rng);

impl Seeded {
    const LARGEST_SIZE: usize = 8;

    pub fn new(seed: u64) -> Seeded {
        Seeded(Rng::with_seed(seed))
    }
}

impl Choices for Seeded {
    fn top(&mut self, ty: &Name, universe: &Universe) -> Option<Value> {
        universe.random(ty, self.0.usize(..=Seeded::LARGEST_SIZE), Style::PLAIN, &mut self.0)
    }

    fn flip(&mut self, chance: &Rational) -> Option<bool> {
        let drawn = Rational::new(self.0.i64(0..1 << 62).into(), Int::from(1 << 62));
        Some(drawn < *chance)
    }
}

/// Makes every sequence of choices in turn, depth first: run the call, then [`Exhaustive::advance`], and repeat.
pub struct Exhaustive {
    integers: RangeInclusive<i64>,
    /// How many of a declared type's smallest values `top` ranges over.
    values_per_type: usize,
    values: FxHashMap<Name, Rc<[Value]>>,
    /// For each choice of the current run, the option taken and the last one there is.
    trail: Vec<(u64, u64)>,
    made: usize,
}

impl Exhaustive {
    /// The range of integers is not empty.
    pub fn new(integers: RangeInclusive<i64>, values_per_type: usize) -> Exhaustive {
        Exhaustive { integers, values_per_type, values: FxHashMap::default(), trail: Vec::new(), made: 0 }
    }

    /// Prepares the next run; `false` when every sequence has been made.
    pub fn advance(&mut self) -> bool {
        self.trail.truncate(std::mem::take(&mut self.made));
        while let Some((taken, last)) = self.trail.pop() {
            if taken < last {
                self.trail.push((taken + 1, last));
                return true;
            }
        }
        false
    }

    fn option(&mut self, last: u64) -> u64 {
        if self.made == self.trail.len() {
            self.trail.push((0, last));
        }
        self.made += 1;
        self.trail[self.made - 1].0
    }
}

impl Choices for Exhaustive {
    fn top(&mut self, ty: &Name, universe: &Universe) -> Option<Value> {
        if ty.is_int() {
            let (first, last) = self.integers.clone().into_inner();
            return Some(first.saturating_add_unsigned(self.option(last.abs_diff(first))).into());
        }
        let smallest = || universe.smallest_tuples(std::slice::from_ref(ty), self.values_per_type).concat().into();
        let values = self.values.entry(ty.clone()).or_insert_with(smallest).clone();
        Some(values[self.option(values.len().checked_sub(1)? as u64) as usize].clone())
    }

    fn flip(&mut self, chance: &Rational) -> Option<bool> {
        Some(chance.is_one() || (!chance.is_zero() && self.option(1) == 0))
    }

    fn compare_top(&mut self, comparison: Comparison, constant: &Int, _: &Universe) -> Option<bool> {
        let (first, last) = (Int::from(*self.integers.start()), Int::from(*self.integers.end()));
        let truths = [&first, constant.clamp(&first, &last), &last].map(|value| comparison.holds(value.cmp(constant)));
        Some(if truths == [truths[0]; 3] { truths[0] } else { self.option(1) == 0 })
    }
}
