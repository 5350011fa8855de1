//! Counts the resources that a run spends.

use crate::arith::Int;
use crate::base::cost::{CostModel, Resource};

/// The resources that only ever rise.
const RISING: [Resource; 3] = [Resource::Calls, Resource::Arith, Resource::Allocs];

/// How much of each resource had been spent at one moment.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Totals([Int; 4]);

impl Totals {
    const ZERO: Totals = Totals([Int::ZERO; 4]);

    pub fn cost(&self, model: CostModel) -> Int {
        self.sum(|resource| model.counts(resource))
    }

    fn sum(&self, counts: impl Fn(Resource) -> bool) -> Int {
        let counted = Resource::ALL.into_iter().filter(|resource| counts(*resource));
        counted.fold(Int::ZERO, |sum, resource| &sum + &self.0[resource as usize])
    }
}

/// The totals of a run so far, and the moment at which each cost model was highest.
#[derive(Clone, Debug)]
pub struct Meter {
    totals: Totals,
    /// A sum can only fall at a negative tick. For `ticks` plus each subset of [`RISING`], as a bit set, this holds
    /// the highest of the moments just before one. It is empty until the first.
    before_refunds: Vec<Totals>,
}

impl Default for Meter {
    fn default() -> Meter {
        Meter { totals: Totals::ZERO, before_refunds: Vec::new() }
    }
}

impl Meter {
    pub fn totals(&self) -> &Totals {
        &self.totals
    }

    /// The cost at the end.
    pub fn cost(&self, model: CostModel) -> Int {
        self.totals.cost(model)
    }

    /// The highest cost at any moment, which is what an upper bound must cover.
    pub fn peak(&self, model: CostModel) -> Int {
        self.at_peak(model).cost(model)
    }

    pub fn at_peak(&self, model: CostModel) -> &Totals {
        let subset: usize = (0..RISING.len()).filter(|bit| model.counts(RISING[*bit])).map(|bit| 1 << bit).sum();
        self.before_refunds.get(subset).filter(|earlier| earlier.cost(model) > self.cost(model)).unwrap_or(&self.totals)
    }

    pub(super) fn charge(&mut self, resource: Resource, amount: &Int) {
        if amount.signum() < 0 {
            self.remember_peaks();
        }
        let total = &mut self.totals.0[resource as usize];
        *total = &*total + amount;
    }

    fn remember_peaks(&mut self) {
        self.before_refunds.resize(1 << RISING.len(), Totals::ZERO);
        for (subset, highest) in self.before_refunds.iter_mut().enumerate() {
            let counts =
                |resource| RISING.iter().position(|it| *it == resource).is_none_or(|bit| subset >> bit & 1 == 1);
            if self.totals.sum(counts) > highest.sum(counts) {
                highest.clone_from(&self.totals);
            }
        }
    }
}
