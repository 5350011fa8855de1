//! Splits regions until the comparison is settled in each, and only as far as it needs.

use super::constants::{Solution, Values, least, solve};
use super::estimate::{Estimate, Estimator, Obstacle};
use super::magnitude::{Fact, Magnitude, Weights, are_contradictory};
use super::region::{Pace, Parts, Region};
use crate::arith::{Atom, Formula, Int, Monomial, Term, Variable, is_contradictory};
use crate::base::budget::Budget;

/// Values that are tried in turn for the fixed parameters on which a rate of growth depends.
const MOST_GUESSES: usize = 12;

/// A region in which the comparison was not shown, with all its parameters fixed or growing.
pub struct Failure {
    pub region: Region,
    /// Of the fixed parameters, if some were found that meet the constraints.
    pub values: Option<Values>,
    pub weights: Weights,
    /// False if the search goes on in parts of the region.
    pub is_final: bool,
}

/// Yields each failure in turn. Every step spends work, so it ends.
pub struct Search<'a> {
    pending: Vec<Region>,
    budget: &'a Budget,
}

pub fn proves(region: Region, budget: &Budget) -> bool {
    let mut search = Search::new(region, budget);
    search.all(|failure| !failure.is_final) && search.is_complete()
}

impl<'a> Search<'a> {
    pub fn new(region: Region, budget: &'a Budget) -> Search<'a> {
        Search { pending: vec![region], budget }
    }

    pub fn is_complete(&self) -> bool {
        self.pending.is_empty()
    }
}

impl Iterator for Search<'_> {
    type Item = Failure;

    fn next(&mut self) -> Option<Failure> {
        loop {
            let (region, budget) = (self.pending.last()?, self.budget);
            let mut weight = 0;
            region.each_term(&mut |term| weight += term.weight());
            budget.spend(500 + 100 * weight)?;
            let step = Step { region, budget };
            let (parts, failure) = match step.settle() {
                Err(parts) => (parts?, None),
                Ok(weights) => step.give_up(weights)?,
            };
            self.pending.pop();
            self.pending.extend(parts.into_iter().rev());
            if failure.is_some() {
                return failure;
            }
        }
    }
}

/// `Err` ends a step with the parts that take the region's place. A region that is settled, or empty, has none.
type Flow<T> = Result<T, Parts>;

fn settled_if(is_settled: bool) -> Flow<()> {
    if is_settled { Err(Some(Vec::new())) } else { Ok(()) }
}

struct Step<'a> {
    region: &'a Region,
    budget: &'a Budget,
}

impl Step<'_> {
    /// The constraints on sizes, and what is left open of `greater`, are looked into only when the comparison fails.
    fn settle(&self) -> Flow<Weights> {
        let Region { lesser, greater, feasible, .. } = self.region;
        settled_if(lesser.degree() == 0 || is_contradictory(&feasible.constraints))?;
        let (facts, undecided) = self.facts()?;
        settled_if(are_contradictory(&facts, self.budget))?;
        self.prepare(lesser)?;
        let is_spare = |summand: &Term| {
            self.first_open(summand).is_some() && summand.is_plainly_natural(&|it| self.region.extent(it))
        };
        let summands = greater.summands().iter().map(|summand| Term::from_iter([summand.clone()]));
        let needed: Term = summands.filter(|summand| !is_spare(summand)).sum();
        let mut weights = Weights::new();
        if let Some(lesser) = self.estimated(lesser, |it| it.above)? {
            settled_if(lesser.within(&Magnitude::one(), &[], self.budget).is_ok())?;
            self.prepare(&needed)?;
            let floor = self.estimated(&needed, |it| it.floor())?.unwrap_or_default().plus(&Magnitude::one());
            weights = lesser.within(&floor, &facts, self.budget).err().ok_or(Some(Vec::new()))?;
        }
        undecided.iter().try_for_each(|inequality| self.order_sides(inequality))?;
        self.refine_constraints()?;
        feasible.ceilings.iter().flatten().chain([greater]).try_for_each(|term| self.prepare(term))?;
        Ok(weights)
    }

    fn first_open(&self, term: &Term) -> Option<Variable> {
        term.variables().into_iter().find(|parameter| self.region.pace(*parameter) == Pace::Open)
    }

    fn is_prepared(&self, term: &Term) -> bool {
        self.first_open(term).is_none() && self.region.first_piecewise(term).is_none()
    }

    /// Splits until a term can be estimated.
    fn prepare(&self, term: &Term) -> Flow<()> {
        self.first_open(term).map_or(Ok(()), |parameter| Err(self.region.by_pace(parameter, self.budget)))?;
        self.region.first_piecewise(term).map_or(Ok(()), |applied| Err(self.region.by_case(&applied, self.budget)))
    }

    fn estimated<T>(&self, term: &Term, part: impl Fn(Estimate) -> T) -> Flow<Option<T>> {
        let Step { region, budget } = *self;
        match (Estimator { region, budget }).estimate(term) {
            Ok(estimate) => Ok(Some(part(estimate))),
            Err(Obstacle::Sign(coefficient)) => Err(region.by_sign(&coefficient, budget)),
            Err(Obstacle::Value(parameter)) if region.guesses < MOST_GUESSES => {
                let parameter = Term::variable(parameter);
                let first = least(&region.feasible.constraints, &parameter).unwrap_or(Int::ZERO);
                let region = Region { guesses: region.guesses + 1, ..region.clone() };
                let parts = region.by_sign(&(&parameter - &Term::constant(first)), budget);
                // The value itself is looked at before all the greater ones.
                Err(parts.map(|parts| parts.into_iter().rev().collect()))
            }
            Err(_) => Ok(None),
        }
    }

    /// What the ceilings and the constraints say of magnitudes, and the inequalities that may go either way.
    fn facts(&self) -> Flow<(Vec<Fact>, Vec<Term>)> {
        let inequalities = self.region.feasible.constraints.iter().flat_map(Formula::inequalities);
        let mut undecided = Vec::new();
        for inequality in inequalities.filter(|it| self.region.grows(it) && self.is_prepared(it)) {
            let sign = self.estimated(&inequality, |it| it.sign)?;
            settled_if(sign == Some(-1))?;
            undecided.extend((sign == Some(0)).then_some(inequality));
        }
        let sides = |inequality: &Term| {
            let high: Term = inequality.summands().iter().filter(|(_, it)| it.signum() > 0).cloned().collect();
            [&high - inequality, high]
        };
        let mut facts = Vec::new();
        for [low, high] in undecided.iter().map(sides).chain(self.region.feasible.ceilings.iter().cloned()) {
            if self.is_prepared(&low)
                && self.is_prepared(&high)
                && let Some(low) = self.estimated(&low, |it| it.floor())?
                && let Some(high) = self.estimated(&high, |it| it.above)?
            {
                let of_logarithms = [low.logarithm(-1), high.logarithm(1).plus(&Magnitude::one())];
                facts.extend([[low, high.plus(&Magnitude::one())], of_logarithms]);
            }
        }
        Ok((facts, undecided))
    }

    /// Takes a growing parameter out of a linear inequality, which therefore is decided in the end.
    fn order_sides(&self, inequality: &Term) -> Flow<()> {
        let with_sign = |sign: i64| {
            let mut growing = inequality.variables().into_iter().filter(|it| self.region.pace(*it) == Pace::Growing);
            growing.find_map(|parameter| {
                let factor = inequality.linear_coefficient(&Atom::Variable(parameter))?.as_integer()?;
                (factor.signum() == sign).then(|| (parameter, factor.abs()))
            })
        };
        let is_linear = |(monomial, _): &(Monomial<Atom>, _)| {
            matches!(monomial.atoms(), [Atom::Variable(_)]) || !self.region.grows(&Term::monomial(monomial.clone()))
        };
        match with_sign(1).zip(with_sign(-1)).filter(|_| inequality.summands().iter().all(is_linear)) {
            Some((high, low)) => Err(self.region.by_gap(high, low, self.budget)),
            None => Ok(()),
        }
    }

    /// Looks into the constraint with the fewest open parameters, of those that are not prepared.
    fn refine_constraints(&self) -> Flow<()> {
        let constraints = &self.region.feasible.constraints;
        let count = |position: usize, pace: Pace| {
            constraints[position].variables().into_iter().filter(|it| self.region.pace(*it) == pace).count()
        };
        let mut positions: Vec<usize> = (0..constraints.len()).collect();
        positions.sort_by_cached_key(|at| (count(*at, Pace::Growing) == 0, count(*at, Pace::Open)));
        for position in positions.into_iter().filter(|at| count(*at, Pace::Growing) + count(*at, Pace::Open) > 0) {
            match &constraints[position] {
                Formula::NonNegative(term) | Formula::Zero(term) => self.prepare(term)?,
                _ => return Err(self.region.by_disjunct(position)),
            }
        }
        Ok(())
    }

    /// The last resorts: no fixed parameters meet the constraints, or it helps to know which of two grows faster.
    fn give_up(&self, weights: Weights) -> Option<(Vec<Region>, Option<Failure>)> {
        let Step { region, budget } = *self;
        let is_fixed = |part: &&Formula| !part.mentions(|parameter| region.pace(parameter) != Pace::Fixed);
        let values = match solve(&Formula::all(region.feasible.constraints.iter().filter(is_fixed).cloned()), budget) {
            Solution::None => return Some((Vec::new(), None)),
            Solution::Found(values) => Some(values),
            Solution::Unknown => None,
        };
        let named = &region.lesser.variables() | &region.greater.variables();
        let growing: Vec<Variable> = named.into_iter().filter(|it| region.pace(*it) == Pace::Growing).collect();
        let mut pairs = growing.iter().flat_map(|high| growing.iter().map(|low| [*high, *low]));
        let is_new = |[high, low]: &[Variable; 2]| {
            high < low && [[*high, *low], [*low, *high]].iter().all(|pair| !region.ordered.contains(pair))
        };
        let parts = match pairs.find(is_new) {
            Some([high, low]) => region.by_gap((high, Int::ONE), (low, Int::ONE), budget)?,
            None => Vec::new(),
        };
        let failure = Failure { region: region.clone(), values, weights, is_final: parts.is_empty() };
        Some((parts, Some(failure)))
    }
}
