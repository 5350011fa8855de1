//! Convex polyhedra, from which linear invariants are guessed. Where work runs out, they only get larger.

mod description;
mod transfer;

use description::{Builder, difference, dot, negated, unit};
pub use description::{Description, Vector, vector};
pub use transfer::Transfer;

use crate::arith::{Formula, Int, Term};
use crate::base::budget::{Budget, Cap};

/// A polyhedron that is not empty. Coordinate 0 is the constant; the others are its dimensions.
#[derive(Clone)]
pub struct Polyhedron {
    pub constraints: Description,
    pub generators: Description,
}

/// Steeper constraints are mostly artefacts of taking hulls.
const COEFFICIENT_BITS: Cap = Cap(8, "bits in a coefficient of a context");

fn steepness(constraint: &Vector) -> usize {
    constraint[1..].iter().map(Int::bits).max().unwrap_or(0)
}

impl Polyhedron {
    pub fn everything(dimensions: usize) -> Polyhedron {
        let generators = Description {
            two_sided: (1..=dimensions).map(|at| unit(dimensions + 1, at)).collect(),
            one_sided: vec![unit(dimensions + 1, 0)],
        };
        Polyhedron { constraints: Description::default(), generators }
    }

    fn width(&self) -> usize {
        self.generators.one_sided[0].len()
    }

    /// The convex hull of generators that hold a point.
    pub fn hull(generators: &Description, budget: &Budget) -> Polyhedron {
        let width = generators.one_sided[0].len();
        let mut builder = Builder::new(width);
        let is_complete = builder.add_all(generators, budget).is_some() && builder.is_exact;
        let mut constraints = builder.finish();
        // What was left out may break some constraints; the others hold.
        if !is_complete {
            let one_sided = constraints.inequalities().filter(|found| generators.meets(found)).collect();
            constraints = Description { two_sided: Vec::new(), one_sided };
        }
        Polyhedron::constrained(width, constraints, budget).unwrap_or_else(|| Polyhedron::everything(width - 1))
    }

    /// `None` if it is empty, or the budget is spent.
    fn constrained(width: usize, mut constraints: Description, budget: &Budget) -> Option<Polyhedron> {
        constraints.reduce();
        let mut builder = Builder::new(width);
        builder.add(&unit(width, 0), false, budget)?;
        builder.add_all(&constraints, budget)?;
        Some(builder.finish()).filter(Description::has_point).map(|generators| Polyhedron { constraints, generators })
    }

    pub fn contains(&self, generators: &Description) -> bool {
        self.constraints.inequalities().all(|inequality| generators.meets(&inequality))
    }

    pub fn joined(&self, generators: &Description, budget: &Budget) -> Polyhedron {
        let mut all = self.generators.clone();
        all.extend(generators.clone());
        Polyhedron::hull(&all, budget)
    }

    /// The standard widening toward a polyhedron that contains this one, keeping also the thresholds that hold there.
    /// It lowers the number of equations or of constraints, so with fixed thresholds every chain of them ends.
    pub fn widened(&self, larger: Polyhedron, thresholds: &[Vector], budget: &Budget) -> Polyhedron {
        if larger.constraints.two_sided.len() < self.constraints.two_sided.len() {
            return larger;
        }
        let touching = |constraint: &Vector| {
            self.generators.one_sided.iter().map(|ray| dot(ray, constraint).is_zero()).collect::<Vec<bool>>()
        };
        let faces: Vec<Vec<bool>> = self.constraints.one_sided.iter().map(touching).collect();
        let mut constraints = larger.constraints.clone();
        constraints.one_sided.retain(|constraint| faces.contains(&touching(constraint)));
        if constraints.one_sided.len() == larger.constraints.one_sided.len() {
            return larger;
        }
        budget.spend(thresholds.len() * larger.generators.one_sided.len() * 4);
        constraints.one_sided.extend(thresholds.iter().filter(|threshold| larger.generators.meets(threshold)).cloned());
        match Polyhedron::constrained(self.width(), constraints, budget) {
            Some(widened) => Polyhedron::hull(&widened.generators, budget),
            None => Polyhedron::everything(self.width() - 1),
        }
    }

    /// Whether it has at most this many inequalities, none with a huge coefficient.
    pub fn is_simple(&self, most: usize) -> bool {
        self.constraints.one_sided.len() <= most
            && self.constraints.one_sided.iter().all(|row| steepness(row) <= COEFFICIENT_BITS.0)
    }

    /// A simple polyhedron that contains this one.
    pub fn simplified(self, cap @ Cap(most, _): Cap, budget: &Budget) -> Polyhedron {
        if self.is_simple(most) {
            return self;
        }
        let (width, mut constraints) = (self.width(), self.constraints);
        constraints.one_sided.retain(|row| budget.allows(COEFFICIENT_BITS, steepness(row)));
        constraints.one_sided.sort_by_key(|row| (row[1..].iter().filter(|it| !it.is_zero()).count(), steepness(row)));
        constraints.one_sided = budget.first(cap, constraints.one_sided).collect();
        Polyhedron::constrained(width, constraints, budget).unwrap_or_else(|| Polyhedron::everything(width - 1))
    }

    /// The tightest inequality with these coefficients that holds here, if any does.
    pub fn supporting(&self, mut direction: Vector) -> Option<Vector> {
        direction[0] = Int::ZERO;
        let (points, rays): (Vec<&Vector>, Vec<&Vector>) =
            self.generators.one_sided.iter().partition(|ray| ray[0].signum() > 0);
        let is_bounded = self.generators.two_sided.iter().all(|line| dot(line, &direction).is_zero())
            && rays.iter().all(|ray| dot(ray, &direction).signum() >= 0);
        direction[0] =
            -&points.iter().filter(|_| is_bounded).map(|point| dot(point, &direction).floor_div(&point[0])).min()?;
        Some(direction)
    }

    /// Whether every integer point here lies in one of the two others.
    pub fn is_covered(&self, first: &Polyhedron, second: &Polyhedron, budget: &Budget) -> bool {
        first.constraints.inequalities().filter(|inequality| !self.generators.meets(inequality)).all(|inequality| {
            let (mut outside, mut constraints) = (negated(&inequality), self.constraints.clone());
            outside[0] = &outside[0] - &Int::ONE;
            constraints.one_sided.push(outside);
            Polyhedron::constrained(self.width(), constraints, budget)
                .map_or(!budget.is_spent(), |rest| second.contains(&rest.generators))
        })
    }

    /// The constraints as formulas, with a term for each dimension.
    pub fn formulas(&self, dimensions: &[Term]) -> Vec<Formula> {
        let term = |vector: &Vector| {
            let parts = dimensions.iter().zip(&vector[1..]).map(|(term, value)| term.scaled(&value.clone().into()));
            &parts.sum::<Term>() + &Term::constant(vector[0].clone())
        };
        let equations = self.constraints.two_sided.iter().map(|equation| Formula::zero(&term(equation)));
        equations.chain(self.constraints.one_sided.iter().map(|it| Formula::non_negative(&term(it)))).collect()
    }
}

impl Description {
    /// For generators: the value of a dimension, if it has only one.
    pub fn fixed(&self, dimension: usize) -> Option<Int> {
        let point = self.one_sided.iter().find(|ray| ray[0].signum() > 0)?;
        let value = point[dimension].floor_div(&point[0]);
        self.one_sided.iter().chain(&self.two_sided).all(|ray| ray[dimension] == &value * &ray[0]).then_some(value)
    }

    /// For constraints: solves each equation for its last dimension, and removes that from the rest. The form is
    /// then canonical, and speaks of inputs rather than outputs where it can.
    fn reduce(&mut self) {
        let last = |vector: &Vector| vector.iter().rposition(|value| !value.is_zero()).unwrap_or(0);
        for done in 0..self.two_sided.len() {
            let best =
                (done..self.two_sided.len()).max_by_key(|position| last(&self.two_sided[*position])).unwrap_or(done);
            self.two_sided.swap(done, best);
            let (pivot, column) = (self.two_sided[done].clone(), last(&self.two_sided[done]));
            let pivot = if pivot[column].signum() < 0 { negated(&pivot) } else { pivot };
            for vector in self.two_sided.iter_mut().chain(&mut self.one_sided).filter(|it| !it[column].is_zero()) {
                *vector = difference(&pivot[column], vector, &vector[column], &pivot);
            }
            self.two_sided[done] = pivot;
        }
        self.one_sided.retain(|inequality| last(inequality) > 0 || inequality[0].signum() < 0);
        self.one_sided.sort();
        self.one_sided.dedup();
    }
}
