//! Templates: sums of products of blocks, with unknown coefficients.

use std::collections::BTreeSet;
use std::rc::Rc;

use crate::arith::{Growth, Rational, Term};

/// A term over a procedure's variables that is a natural number wherever the procedure is called.
#[derive(Clone, Debug, PartialEq)]
pub struct Block {
    pub term: Term,
    pub growth: Growth,
    /// Of two blocks that grow alike, the lighter is preferred.
    pub weight: i64,
}

/// A non-negative combination of products of blocks. A repeated block `b` stands for `b (b - 1) …`.
pub struct Template {
    pub blocks: Vec<Block>,
    /// Each is an earlier one times a block, with how often it has that block already. The first is 1.
    products: Vec<(usize, usize, i64)>,
}

impl Template {
    pub fn new(blocks: Vec<Block>, degree: usize) -> Template {
        let mut products = vec![(0, 0, -1)];
        let mut newest = 0..1;
        for _ in 0..degree {
            for parent in newest.clone() {
                let (_, last, repeats) = products[parent];
                let times = |block: usize| (parent, block, if block == last { repeats + 1 } else { 0 });
                let may_repeat = |(_, block, repeats): &(usize, usize, i64)| {
                    *repeats == 0 || blocks[*block].growth.exponential.is_none()
                };
                products.extend((last..blocks.len()).map(times).filter(may_repeat).collect::<Vec<_>>());
            }
            newest = newest.end..products.len();
        }
        Template { blocks, products }
    }

    /// How many unknowns [`Template::new`] gives at most.
    pub fn count(blocks: usize, degree: usize) -> usize {
        (1..=degree).fold(1usize, |count, step| count.saturating_mul(blocks + step) / step)
    }

    /// Something of each product, from that of its parent and its last block.
    pub fn fold<T>(&self, one: T, mut times: impl FnMut(&T, usize, i64) -> T) -> Vec<T> {
        let mut values = vec![one];
        for (parent, block, repeats) in &self.products[1..] {
            values.push(times(&values[*parent], *block, *repeats));
        }
        values
    }

    pub fn expanded(&self, blocks: &[Term]) -> Vec<Term> {
        self.fold(Term::constant(1), |parent, block, repeats| parent * &blocks[block].plus(-repeats))
    }

    /// The blocks of each product.
    pub fn factors(&self) -> Vec<Vec<usize>> {
        self.fold(Vec::new(), |parent, block, _| parent.iter().copied().chain([block]).collect())
    }

    pub fn term(&self, coefficients: &[Rational]) -> Term {
        let product = |factors: &[usize]| {
            let falling = factors
                .chunk_by(PartialEq::eq)
                .flat_map(|same| (0..same.len() as i64).map(|lowered| self.blocks[same[0]].term.plus(-lowered)));
            falling.fold(Term::constant(1), |product, factor| &product * &factor)
        };
        let used = self.factors().into_iter().zip(coefficients).filter(|(_, value)| !value.is_zero());
        used.map(|(factors, value)| product(&factors).scaled(value)).sum()
    }

    pub fn unknowns(&self) -> usize {
        self.products.len()
    }
}

/// Coefficients for some templates.
pub struct Solution {
    pub templates: Rc<[Template]>,
    pub coefficients: Vec<Vec<Rational>>,
}

impl Solution {
    pub fn terms(&self) -> Vec<Term> {
        self.templates.iter().zip(&self.coefficients).map(|(template, values)| template.term(values)).collect()
    }

    /// The blocks of each product of a template whose coefficient is not zero.
    pub fn products(&self, template: usize) -> impl Iterator<Item = Vec<usize>> {
        let factors = self.templates[template].factors().into_iter().zip(&self.coefficients[template]);
        factors.filter(|(_, value)| !value.is_zero()).map(|(factors, _)| factors)
    }

    /// The blocks that occur in those.
    pub fn used(&self, template: usize) -> impl Iterator<Item = &Block> {
        let used: BTreeSet<usize> = self.products(template).flatten().collect();
        used.into_iter().map(move |block| &self.templates[template].blocks[block])
    }
}
