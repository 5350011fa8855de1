//! The lexicographically least non-negative unknowns that meet a growing set of inequalities.

use std::cmp::Ordering;

use super::{Sparse, combine, dot, scattered};
use crate::arith::{Int, Rational};
use crate::base::budget::Budget;

/// Positions run over the levels of the objective and then over the unknowns, which so break every tie.
#[derive(Clone)]
pub struct Master {
    levels: usize,
    /// The optimum for the inequalities met so far, times the denominator.
    point: Vec<Int>,
    denominator: Int,
    /// The edges that leave the point. Each is lexicographically positive, so no basis comes twice.
    edges: Vec<Sparse>,
    /// Each asks that its vector times the point, plus its constant, is not negative.
    inequalities: Vec<(Sparse, Int)>,
    dense: Vec<Int>,
}

impl Master {
    /// Each unknown costs a positive weight at one level. Level 0 is minimised first.
    pub fn new(costs: &[(usize, Int)]) -> Master {
        let levels = costs.iter().map(|(level, _)| level + 1).max().unwrap_or(0);
        let own = |unknown: usize| ((levels + unknown) as u32, Int::ONE);
        let edge =
            |(unknown, (level, weight)): (usize, &(usize, Int))| vec![(*level as u32, weight.clone()), own(unknown)];
        let (point, edges) = (vec![Int::ZERO; levels + costs.len()], costs.iter().enumerate().map(edge).collect());
        let inequalities = (0..costs.len()).map(|unknown| (vec![own(unknown)], Int::ZERO)).collect();
        Master { levels, dense: point.clone(), point, denominator: Int::ONE, edges, inequalities }
    }

    /// Asks that `constant` plus the multiples of the unknowns, given in ascending order, is not negative.
    pub fn require(&mut self, multiples: &[(usize, Rational)], constant: &Rational) {
        let denominators = multiples.iter().map(|(_, value)| value.denominator());
        let scale: Rational = denominators.fold(constant.denominator().clone(), |scale, it| scale.lcm(it)).into();
        let entries = multiples.iter().filter(|(_, value)| !value.is_zero());
        let entries = entries.map(|(unknown, value)| ((self.levels + unknown) as u32, (value * &scale).floor()));
        self.inequalities.push((entries.collect(), (constant * &scale).floor()));
    }

    /// The optimum times a positive denominator, and that denominator. `None` if there is none, or the budget is spent.
    pub fn solve(&mut self, budget: &Budget) -> Option<(&[Int], &Int)> {
        loop {
            let slack =
                |(vector, constant): &(Sparse, Int)| &dot(vector, &self.point) + &(constant * &self.denominator);
            let violated = self.inequalities.iter().map(slack).enumerate().rfind(|(_, slack)| slack.signum() < 0);
            budget.spend(self.inequalities.len() * 3)?;
            let Some((position, slack)) = violated else {
                return Some((&self.point[self.levels..], &self.denominator));
            };
            let edges = &self.edges;
            let rates: Vec<Int> = scattered(&self.inequalities[position].0, &mut self.dense, |row| {
                edges.iter().map(|edge| dot(edge, row)).collect()
            });
            let helping = (0..edges.len()).filter(|edge| rates[*edge].signum() > 0);
            let best = helping
                .min_by(|first, second| compare(&edges[*first], &rates[*second], &edges[*second], &rates[*first]))?;
            budget.spend(self.step(best, &rates, &slack))?;
        }
    }

    /// Moves along an edge until the violated inequality is met, and gives the work done.
    fn step(&mut self, best: usize, rates: &[Int], slack: &Int) -> usize {
        let (edge, rate) = (self.edges[best].clone(), &rates[best]);
        self.point.iter_mut().chain([&mut self.denominator]).for_each(|value| *value = &*value * rate);
        edge.iter().for_each(|(position, value)| {
            self.point[*position as usize] = &self.point[*position as usize] - &(slack * value)
        });
        let divisor = Int::common_factor([&self.denominator].into_iter().chain(&self.point));
        self.point.iter_mut().chain([&mut self.denominator]).for_each(|value| *value = value.floor_div(&divisor));
        let mut work = 4 * self.point.len();
        let others = self.edges.iter_mut().zip(rates).enumerate();
        for (_, (other, own_rate)) in others.filter(|(position, (_, rate))| *position != best && !rate.is_zero()) {
            *other = combine(rate, other, &-own_rate, &edge).0;
            work += (4 + other.len()) * (1 + rate.bits() / 16);
        }
        work
    }
}

/// The lexicographic order of two vectors, each times a positive factor.
fn compare(first: &Sparse, first_factor: &Int, second: &Sparse, second_factor: &Int) -> Ordering {
    let entry = |vector: &Sparse, at: usize| vector.get(at).cloned().unwrap_or((u32::MAX, Int::ZERO));
    let differing = (0..first.len().max(second.len())).map(|at| match (entry(first, at), entry(second, at)) {
        ((left, value), (right, _)) if left < right => value.signum().cmp(&0),
        ((left, _), (right, value)) if right < left => 0.cmp(&value.signum()),
        ((_, left), (_, right)) => (&left * first_factor).cmp(&(&right * second_factor)),
    });
    differing.into_iter().find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
}
