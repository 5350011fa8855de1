//! The one search for a template's coefficients: the least that meet a list of demands.
//!
//! It is one linear program, solved by Benders' decomposition: a small master proposes coefficients, and each
//! case of each demand either accepts them or answers with one inequality that they break. So a case costs
//! nothing until it is reached, and an impossible template fails early.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::linear::{Master, Sparse};
use super::plan::inputs;
use super::prover::{Branch, Focus, Membership, Products, Splitting};
use super::template::{Block, Solution, Template};
use crate::arith::{Formula, Growth, Int, Rational, Term};
use crate::base::budget::{Budget, Cap};
use crate::compile::operator::Procedure;

pub const UNKNOWNS: Cap = Cap(900, "unknown coefficients in one template");
pub const QUICK: Splitting = Splitting { most_leaves: 8, is_thorough: false };
pub const THOROUGH: Splitting = Splitting { most_leaves: 24, is_thorough: true };

/// A multiple of a template, with terms for its variables.
#[derive(Clone)]
pub struct Use {
    pub template: usize,
    pub factor: Rational,
    pub arguments: Vec<Term>,
}

impl Use {
    /// A procedure's own template, at its inputs.
    pub fn own(template: usize, procedure: &Procedure) -> Use {
        Use { template, factor: Rational::ONE, arguments: inputs(procedure) }
    }

    /// A callee's template, taken away.
    pub fn less(template: usize, arguments: &[Term]) -> Use {
        Use { template, factor: (-1).into(), arguments: arguments.to_vec() }
    }
}

/// Under the hypotheses, the known term plus the uses is not negative.
#[derive(Clone)]
pub struct Demand {
    pub hypotheses: Vec<Formula>,
    pub known: Term,
    pub uses: Vec<Use>,
}

/// A demand with its cases, which serve every degree once they are found.
type Split<'a> = Rc<(Demand, OnceCell<Vec<Case<'a>>>)>;

/// In one case, a demand's known term, and the blocks of each of its uses.
struct Case<'a>(Branch<'a>, Term, Vec<Vec<Term>>);

/// One case of a demand, as vectors in the cone of its facts.
#[derive(Clone)]
struct Leaf {
    cone: Products,
    known: Sparse,
    parts: Vec<(usize, Sparse)>,
    accepted: Option<Vec<Rational>>,
}

/// The blocks of each template, and the demands on them.
pub struct Problem<'a> {
    blocks: Vec<Vec<Block>>,
    demands: Vec<Split<'a>>,
    splitting: Splitting,
    budget: &'a Budget,
}

/// A problem at given degrees. It resumes from its last basis when more is asked of it.
#[derive(Clone)]
pub struct Program<'a> {
    pub templates: Rc<[Template]>,
    /// Where each template's unknowns start, and where the last one's end.
    offsets: Vec<usize>,
    waiting: Vec<Split<'a>>,
    leaves: Vec<Leaf>,
    master: Master,
    splitting: Splitting,
    budget: &'a Budget,
}

impl<'a> Problem<'a> {
    pub fn new(blocks: Vec<Vec<Block>>, mut demands: Vec<Demand>, splitting: Splitting, budget: &'a Budget) -> Self {
        // Recursive demands come first, since they are the ones that an impossible template fails.
        demands.sort_by_key(|demand| demand.uses.len().min(2));
        Problem {
            blocks,
            demands: demands.into_iter().map(|demand| Rc::new((demand, OnceCell::new()))).collect(),
            splitting,
            budget,
        }
    }

    /// The least templates of a degree that meet the demands.
    pub fn solve(&self, degree: usize, unknowns: Cap, work: Cap) -> Option<Solution> {
        self.budget.within(work, || self.program(|_| degree, unknowns)?.solve())
    }

    /// `degree` gives that of each template. Faster-growing products are minimised first.
    pub fn program(&self, degree: impl Fn(usize) -> usize, Cap(most, unknowns): Cap) -> Option<Program<'a>> {
        let shapes = || self.blocks.iter().enumerate().map(|(template, blocks)| (blocks, degree(template)));
        let count =
            shapes().map(|(blocks, degree)| Template::count(blocks.len(), degree)).fold(0, usize::saturating_add);
        // However many procedures there are, each may have a linear template.
        (!self.budget.is_spent() && self.budget.allows(Cap(most.max(16 * self.blocks.len()), unknowns), count))
            .then_some(())?;
        let templates: Rc<[Template]> =
            shapes().map(|(blocks, degree)| Template::new(blocks.clone(), degree)).collect();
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
        let offsets = (0..=templates.len()).map(|end| templates[..end].iter().map(Template::unknowns).sum()).collect();
        let (waiting, master) = (self.demands.clone(), Master::new(&costs));
        Some(Program {
            templates,
            offsets,
            waiting,
            leaves: Vec::new(),
            master,
            splitting: self.splitting,
            budget: self.budget,
        })
    }
}

impl<'a> Program<'a> {
    pub fn require(&mut self, demand: Demand) {
        self.waiting.push(Rc::new((demand, OnceCell::new())));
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
                    let coefficients =
                        self.offsets.windows(2).map(|range| point[range[0]..range[1]].iter().map(value).collect());
                    return Some(Solution { templates: self.templates.clone(), coefficients: coefficients.collect() });
                };
                next = self.leaves.len();
                self.open(&demand)?;
            }
        }
    }

    fn cases(&self, demand: &Demand) -> Option<Vec<Case<'a>>> {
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
        let case = |mut leaf: Branch<'a>| {
            let known = leaf.sequent.flatten(&focus.raised[0]);
            let flat = blocks.iter().map(|own| own.iter().map(|block| leaf.sequent.flatten(block)).collect()).collect();
            Case(leaf, known, flat)
        };
        let cases = root.leaves(focus.clone(), self.splitting).into_iter().map(case).collect();
        self.budget.spend(0).map(|()| cases)
    }

    fn open(&mut self, split: &Split<'a>) -> Option<()> {
        let (demand, cases) = &**split;
        if cases.get().is_none() {
            cases.set(self.cases(demand)?).ok();
        }
        for Case(branch, known, blocks) in cases.get()? {
            let mut parts: BTreeMap<usize, Term> = BTreeMap::new();
            for (used, flat) in demand.uses.iter().zip(blocks) {
                let widest = flat.iter().map(|block| block.summands().len()).max().unwrap_or(1);
                let template = &self.templates[used.template];
                self.budget
                    .spend(template.fold(6usize, |work, _, _| work.saturating_mul(widest).min(1 << 24)).iter().sum())?;
                for (unknown, product) in (self.offsets[used.template]..).zip(template.expanded(flat)) {
                    let part = parts.entry(unknown).or_insert_with(Term::zero);
                    *part = part.plus_scaled(&used.factor, &product);
                }
            }
            parts.retain(|_, part| !part.is_zero());
            let all = || parts.values().chain([known]);
            let wanted = all().flat_map(Term::summands).map(|(monomial, _)| monomial.clone()).collect();
            let mut cone = branch.clone().products(&wanted, &[])?;
            let scale = Term::common_denominator(all());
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
