//! The double description method: from a cone's constraints to its generators, and by duality back.

use crate::arith::Int;
use crate::base::budget::{Budget, Cap};

pub type Vector = Vec<Int>;

/// A cone as lines and rays, or as equations and inequalities.
#[derive(Clone, Default, PartialEq)]
pub struct Description {
    pub two_sided: Vec<Vector>,
    pub one_sided: Vec<Vector>,
}

/// Rays can multiply with each constraint; a constraint that would give more is left out.
const RAYS: Cap = Cap(160, "corners of one polyhedron");

pub fn dot(left: &[Int], right: &[Int]) -> Int {
    let pairs = left.iter().zip(right).filter(|(first, second)| !first.is_zero() && !second.is_zero());
    pairs.fold(Int::ZERO, |sum, (first, second)| &sum + &(first * second))
}

pub fn normalised(mut vector: Vector) -> Vector {
    let divisor = Int::common_factor(&vector);
    if !divisor.is_one() {
        vector.iter_mut().for_each(|value| *value = value.floor_div(&divisor));
    }
    vector
}

/// `first * left - second * right`, without a common factor.
pub fn difference(first: &Int, left: &[Int], second: &Int, right: &[Int]) -> Vector {
    normalised(left.iter().zip(right).map(|(own, other)| &(first * own) - &(second * other)).collect())
}

pub fn negated(vector: &[Int]) -> Vector {
    vector.iter().map(|value| -value).collect()
}

/// The vector with these entries, and zero elsewhere.
pub fn vector(width: usize, entries: impl IntoIterator<Item = (usize, i64)>) -> Vector {
    let mut vector = vec![Int::ZERO; width];
    entries.into_iter().for_each(|(position, value)| vector[position] = value.into());
    vector
}

pub fn unit(width: usize, position: usize) -> Vector {
    vector(width, [(position, 1)])
}

/// The generators of the cone that the constraints so far leave.
#[derive(Clone)]
pub struct Builder {
    lines: Vec<Vector>,
    /// Each with the set of the inequalities that it meets exactly.
    rays: Vec<(Vector, u128)>,
    inequalities: u32,
    /// False once a constraint has been left out.
    pub is_exact: bool,
}

impl Builder {
    pub fn new(width: usize) -> Builder {
        let lines = (0..width).map(|position| unit(width, position)).collect();
        Builder { lines, rays: Vec::new(), inequalities: 0, is_exact: true }
    }

    pub fn add_all(&mut self, constraints: &Description, budget: &Budget) -> Option<()> {
        constraints.two_sided.iter().try_for_each(|equation| self.add(equation, true, budget))?;
        constraints.one_sided.iter().try_for_each(|inequality| self.add(inequality, false, budget))
    }

    pub fn add(&mut self, constraint: &[Int], is_equation: bool, budget: &Budget) -> Option<()> {
        budget.spend((self.lines.len() + self.rays.len()) * (4 + constraint.len() / 3))?;
        let Some(bit) = 1u128.checked_shl(self.inequalities) else {
            budget.note(Cap(128, "inequalities of one polyhedron"));
            self.is_exact = false;
            return Some(());
        };
        if let Some(position) = self.lines.iter().position(|line| !dot(line, constraint).is_zero()) {
            let line = self.lines.swap_remove(position);
            let line = if dot(&line, constraint).signum() < 0 { negated(&line) } else { line };
            let rate = dot(&line, constraint);
            for vector in self.lines.iter_mut().chain(self.rays.iter_mut().map(|(ray, _)| ray)) {
                let own = dot(vector, constraint);
                if !own.is_zero() {
                    *vector = difference(&rate, vector, &own, &line);
                }
            }
            if !is_equation {
                self.rays.iter_mut().for_each(|(_, exact)| *exact |= bit);
                self.rays.push((line, bit - 1));
                self.inequalities += 1;
            }
            return Some(());
        }
        let rates: Vec<Int> = self.rays.iter().map(|(ray, _)| dot(ray, constraint)).collect();
        let side = |sign: i64| (0..rates.len()).filter(|ray| rates[*ray].signum() == sign).collect::<Vec<usize>>();
        let (above, below) = (side(1), side(-1));
        if below.is_empty() && (!is_equation || above.is_empty()) {
            return Some(());
        }
        budget.spend(above.len() * below.len() * (1 + self.rays.len() / 16))?;
        let mut rays = Vec::new();
        for (high, low) in above.iter().flat_map(|high| below.iter().map(move |low| (*high, *low))) {
            // Two rays span an edge when no third meets all that both meet.
            let both = self.rays[high].1 & self.rays[low].1;
            if self.rays.iter().filter(|(_, exact)| exact & both == both).nth(2).is_none() {
                rays.push((difference(&rates[high], &self.rays[low].0, &rates[low], &self.rays[high].0), both | bit));
            }
            if !budget.allows(RAYS, rays.len() + self.rays.len() - below.len()) {
                self.is_exact = false;
                return Some(());
            }
        }
        budget.spend(2 * rays.len() * constraint.len())?;
        let old = std::mem::take(&mut self.rays).into_iter().zip(&rates);
        let kept = old.filter(|(_, rate)| rate.is_zero() || rate.signum() > 0 && !is_equation);
        self.rays.extend(kept.map(|((ray, exact), rate)| (ray, if rate.is_zero() { exact | bit } else { exact })));
        self.rays.extend(rays);
        self.inequalities += 1;
        Some(())
    }

    pub fn finish(self) -> Description {
        Description { two_sided: self.lines, one_sided: self.rays.into_iter().map(|(ray, _)| ray).collect() }
    }
}

impl Description {
    /// For generators: whether all meet an inequality.
    pub fn meets(&self, inequality: &[Int]) -> bool {
        self.two_sided.iter().all(|line| dot(line, inequality).is_zero())
            && self.one_sided.iter().all(|ray| dot(ray, inequality).signum() >= 0)
    }

    /// For constraints: each as an inequality, and an equation as two.
    pub fn inequalities(&self) -> impl Iterator<Item = Vector> {
        let sides = self.two_sided.iter().flat_map(|equation| [equation.clone(), negated(equation)]);
        sides.chain(self.one_sided.iter().cloned())
    }

    pub fn map(&self, image: impl Fn(&Vector) -> Vector) -> Description {
        Description {
            two_sided: self.two_sided.iter().map(&image).collect(),
            one_sided: self.one_sided.iter().map(&image).collect(),
        }
    }

    pub fn extend(&mut self, other: Description) {
        self.two_sided.extend(other.two_sided);
        self.one_sided.extend(other.one_sided);
    }

    /// For generators: whether there is a point, which is a ray with a positive first coordinate.
    pub fn has_point(&self) -> bool {
        self.one_sided.iter().any(|ray| ray[0].signum() > 0)
    }
}
