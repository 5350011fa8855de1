//! Templates with unknown coefficients, and the least coefficients that meet a list of demands.
//!
//! It is one linear program, solved by Benders' decomposition: a small master proposes coefficients, and each
//! case of each demand either accepts them or answers with one inequality that they break. So a case costs
//! nothing until it is reached, and an impossible template fails early.

use std::collections::{BTreeMap, BTreeSet};

use super::linear::{Master, Sparse};
use super::prover::{Branch, Focus, Membership, Products, Splitting};
use crate::arith::{Formula, Growth, Int, Rational, Term};
use crate::base::budget::Budget;

/// A term over a procedure's variables that is a natural number wherever the procedure is called.
#[derive(Clone, Debug, PartialEq)]
pub struct Block {
    pub term: Term,
    pub growth: Growth,
    /// Of two blocks that grow alike, the lighter is preferred.
    pub weight: i64,
}

/// A non-negative combination of products of blocks. A repeated block `b` stands for `b (b - 1) …`.
#[derive(Clone)]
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
    fn fold<T>(&self, one: T, mut times: impl FnMut(&T, usize, i64) -> T) -> Vec<T> {
        let mut values = vec![one];
        self.products[1..]
            .iter()
            .for_each(|(parent, block, repeats)| values.push(times(&values[*parent], *block, *repeats)));
        values
    }

    fn expanded(&self, blocks: &[Term]) -> Vec<Term> {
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
        self.factors()
            .iter()
            .zip(coefficients)
            .filter(|(_, value)| !value.is_zero())
            .map(|(factors, value)| product(factors).scaled(value))
            .sum()
    }

    /// The blocks that occur with a coefficient other than zero.
    pub fn used(&self, coefficients: &[Rational]) -> BTreeSet<usize> {
        self.factors()
            .into_iter()
            .zip(coefficients)
            .filter(|(_, value)| !value.is_zero())
            .flat_map(|(factors, _)| factors)
            .collect()
    }
}

/// A multiple of a template, with terms for its variables.
#[derive(Clone)]
pub struct Use {
    pub template: usize,
    pub factor: Rational,
    pub arguments: Vec<Term>,
}

/// Under the hypotheses, the known term plus the uses is not negative.
#[derive(Clone)]
pub struct Demand {
    pub hypotheses: Vec<Formula>,
    pub known: Term,
    pub uses: Vec<Use>,
}

/// One case of a demand, as vectors in the cone of its facts.
struct Leaf {
    cone: Products,
    known: Sparse,
    parts: Vec<(usize, Sparse)>,
    accepted: Option<Vec<Rational>>,
}

pub struct Problem<'a> {
    templates: &'a [Template],
    /// Where each template's unknowns start, and where the last one's end.
    offsets: Vec<usize>,
    waiting: Vec<Demand>,
    leaves: Vec<Leaf>,
    pub master: Master,
    splitting: Splitting,
    budget: &'a Budget,
}

pub type Solution = Vec<Vec<Rational>>;

impl<'a> Problem<'a> {
    /// Faster-growing products are minimised first.
    pub fn new(
        templates: &'a [Template],
        mut demands: Vec<Demand>,
        splitting: Splitting,
        budget: &'a Budget,
    ) -> Problem<'a> {
        let rank = |template: &Template| {
            template.fold((Growth::default(), 0, Int::ONE), |(growth, degree, weight), block, _| {
                let block = &template.blocks[block];
                (growth.clone().times(block.growth.clone()), degree + 1, weight * &Int::from(block.weight))
            })
        };
        let ranks: Vec<(Growth, usize, Int)> = templates.iter().flat_map(rank).collect();
        let levels: Vec<(&Growth, usize)> =
            ranks.iter().map(|(growth, degree, _)| (growth, *degree)).collect::<BTreeSet<_>>().into_iter().collect();
        let level = |growth: &Growth, degree: usize| levels.iter().filter(|other| **other > (growth, degree)).count();
        let costs: Vec<(usize, Int)> =
            ranks.iter().map(|(growth, degree, weight)| (level(growth, *degree), weight.clone())).collect();
        let offsets = (0..=templates.len())
            .map(|end| templates[..end].iter().map(|template| template.products.len()).sum())
            .collect();
        // Recursive demands come first, since they are the ones that an impossible template fails.
        demands.sort_by_key(|demand| demand.uses.len().min(2));
        Problem {
            templates,
            offsets,
            waiting: demands,
            leaves: Vec::new(),
            master: Master::new(&costs),
            splitting,
            budget,
        }
    }

    /// Keeps one coefficient at most this.
    pub fn cap(&mut self, template: usize, product: usize, most: &Rational) {
        self.master.require(&[(self.offsets[template] + product, Rational::from(-1))], most);
    }

    /// Each cut is an extreme ray of one of finitely many dual cones, and none comes twice, so this ends.
    pub fn solve(&mut self) -> Option<Solution> {
        let mut next = 0;
        loop {
            let (point, denominator) =
                self.master.solve(self.budget).map(|(point, denominator)| (point.to_vec(), denominator.clone()))?;
            let mut accepted = 0;
            while accepted < self.leaves.len() {
                next %= self.leaves.len();
                let Some((multiples, constant)) = self.leaves[next].objection(&point, &denominator, self.budget)?
                else {
                    (accepted, next) = (accepted + 1, next + 1);
                    continue;
                };
                self.master.require(&multiples, &constant);
                break;
            }
            if accepted == self.leaves.len() {
                let Some(demand) = self.waiting.pop() else {
                    let value = |value: &Int| Rational::new(value.clone(), denominator.clone());
                    return Some(
                        self.offsets
                            .windows(2)
                            .map(|range| point[range[0]..range[1]].iter().map(value).collect())
                            .collect(),
                    );
                };
                next = self.leaves.len();
                self.open(&demand)?;
            }
        }
    }

    fn open(&mut self, demand: &Demand) -> Option<()> {
        let mut root = Branch::assuming(&demand.hypotheses, self.budget);
        let mut focus = Focus { raised: vec![root.sequent.flatten(&demand.known)], ..Focus::default() };
        let mut blocks: Vec<Vec<Term>> = Vec::new();
        for used in &demand.uses {
            let flat: Vec<Term> = self.templates[used.template]
                .blocks
                .iter()
                .map(|block| root.sequent.flatten(&block.term.at(&used.arguments)))
                .collect();
            if used.factor.signum() > 0 { &mut focus.raised } else { &mut focus.lowered }.extend(flat.iter().cloned());
            blocks.push(flat);
        }
        // A block that the call leaves alone cancels, or is a factor whose size does not matter.
        focus.lowered.retain(|block| !focus.raised.contains(block));
        for mut leaf in root.leaves(focus.clone(), self.splitting) {
            let known = leaf.sequent.flatten(&focus.raised[0]);
            let mut parts: BTreeMap<usize, Term> = BTreeMap::new();
            for (used, blocks) in demand.uses.iter().zip(&blocks) {
                let flat: Vec<Term> = blocks.iter().map(|block| leaf.sequent.flatten(block)).collect();
                let widest = flat.iter().map(|block| block.summands().len()).max().unwrap_or(1);
                let template = &self.templates[used.template];
                self.budget
                    .spend(template.fold(6usize, |work, _, _| work.saturating_mul(widest).min(1 << 24)).iter().sum())?;
                for (unknown, product) in (self.offsets[used.template]..).zip(template.expanded(&flat)) {
                    let part = parts.entry(unknown).or_insert_with(Term::zero);
                    *part = part.plus_scaled(&used.factor, &product);
                }
            }
            parts.retain(|_, part| !part.is_zero());
            let all = || parts.values().chain([&known]);
            let wanted = all().flat_map(Term::summands).map(|(monomial, _)| monomial.clone()).collect();
            let mut cone = leaf.products(&wanted, &[])?;

            let scale: Rational = all().fold(Int::ONE, |scale, part| scale.lcm(&part.denominator())).into();
            let parts = parts.iter().map(|(unknown, part)| (*unknown, cone.vector(&part.scaled(&scale)))).collect();
            self.leaves.push(Leaf { known: cone.vector(&known.scaled(&scale)), cone, parts, accepted: None });
        }
        self.budget.spend(0)
    }
}

/// An inequality on the unknowns: their multiples, and a constant.
type Cut = (Vec<(usize, Rational)>, Rational);

impl Leaf {
    /// The outer `None` means that the budget is spent.
    fn objection(&mut self, point: &[Int], denominator: &Int, budget: &Budget) -> Option<Option<Cut>> {
        let own: Vec<Rational> =
            self.parts.iter().map(|(unknown, _)| Rational::new(point[*unknown].clone(), denominator.clone())).collect();
        budget.spend(2 * own.len() + 4)?;
        if self.accepted.as_ref() == Some(&own) {
            return Some(None);
        }
        let mut goal = vec![Int::ZERO; self.cone.dimensions()];
        let weighted =
            self.parts.iter().map(|(unknown, part)| (&point[*unknown], part)).chain([(denominator, &self.known)]);
        for (factor, part) in weighted.filter(|(factor, _)| !factor.is_zero()) {
            part.iter().for_each(|(dimension, value)| {
                goal[*dimension as usize] = &goal[*dimension as usize] + &(factor * value)
            });
        }
        let goal: Sparse = (0..).zip(goal).filter(|(_, value)| !value.is_zero()).collect();
        let Membership::Outside(values) = self.cone.test_vector(&goal, budget)? else {
            self.accepted = Some(own);
            return Some(None);
        };
        let applied = |part: &Sparse| Rational::from(super::linear::dot(part, &values));
        budget.spend(self.parts.iter().map(|(_, part)| part.len()).sum())?;
        Some(Some((self.parts.iter().map(|(unknown, part)| (*unknown, applied(part))).collect(), applied(&self.known))))
    }
}
