//! The theory of one group as the search extends it, with the moves that it has accepted.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::basis::Metrics;
use super::prover::derive;
use crate::arith::{Atom, Formula, Term, Variable};
use crate::base::budget::Budget;
use crate::base::name::Name;
use crate::compile::metrics::Origin;
use crate::compile::operator::Procedure;
use crate::proof::{Fact, Moment, Move, Obligation, Sides, Statement, Theorem, Theory, Visibility};

pub struct Session<'a> {
    pub theory: Theory,
    pub moves: Vec<Move>,
    pub budget: &'a Budget,
    /// The atoms that each procedure's bounds are made of, from which its callers take theirs.
    pub atoms: BTreeMap<Name, Vec<Term>>,
}

/// The obligation that was not proved.
pub struct Doubt {
    pub fact: usize,
    pub place: String,
}

/// The work that one obligation may take. Most take a thousandth of it.
const OBLIGATION_WORK: i64 = 4_000_000;

impl Session<'_> {
    pub fn procedure(&self, name: &str) -> Rc<Procedure> {
        self.theory.procedures[name].clone()
    }

    /// Finds derivations for a theorem, and has the checker accept it.
    pub fn prove(&mut self, theorem: Theorem, visibility: Visibility) -> Result<(), Doubt> {
        let rejected = |why: String| Doubt { fact: 0, place: why };
        let attempt = |obligation: &Obligation| {
            let using = |ignored: Vec<Variable>| {
                self.budget.within(OBLIGATION_WORK, || derive(obligation, ignored, self.budget))
            };
            let irrelevant_sizes = Some(self.irrelevant_sizes(obligation)).filter(|found| !found.is_empty());
            let derivation = irrelevant_sizes.and_then(using).or_else(|| using(Vec::new()));

            derivation.ok_or_else(|| Doubt { fact: obligation.fact, place: obligation.place() })
        };
        let derivations =
            self.theory.obligations(&theorem).map_err(rejected)?.iter().map(attempt).collect::<Result<_, Doubt>>()?;
        self.make(Move::Prove { theorem, visibility, derivations }).map_err(rejected)
    }

    /// The sizes of an obligation's clause that lie outside the narrowest choice of metrics that covers its goal.
    /// Equations among those can rewrite a short polynomial into a long one.
    fn irrelevant_sizes(&self, obligation: &Obligation) -> Vec<Variable> {
        let procedure = &self.theory.procedures[&obligation.procedure];
        let sizes = match obligation.moment {
            Moment::Step(clause, _) | Moment::Return(clause) => &procedure.clauses[clause].variables,
            Moment::Entry | Moment::Average => &procedure.inputs,
        };
        let is_outside = |metrics: Metrics, variable: Variable| {
            sizes
                .get(variable as usize)
                .is_some_and(|size| size.metric.origin != Origin::Tag && !metrics.admits(&size.metric))
        };
        let covers = |metrics: &Metrics| !obligation.goal.mentions(|variable| is_outside(*metrics, variable));
        let metrics =
            [Metrics::Coarse, Metrics::Lean, Metrics::Primary].into_iter().find(covers).unwrap_or(Metrics::All);
        (0..sizes.len() as Variable).filter(|variable| is_outside(metrics, *variable)).collect()
    }

    pub fn make(&mut self, step: Move) -> Result<(), String> {
        self.theory.accept(&step)?;
        self.moves.push(step);
        Ok(())
    }

    /// Proves the largest set of the facts that stands together. Gives the doubt about each of the others.
    pub fn prove_most(&mut self, facts: &[Fact], visibility: Visibility) -> Vec<Option<Doubt>> {
        let mut doubts: Vec<Option<Doubt>> = facts.iter().map(|_| None).collect();
        // Each round drops a fact, so this ends.
        loop {
            let standing: Vec<usize> = (0..facts.len()).filter(|position| doubts[*position].is_none()).collect();
            let theorem = Theorem::Induction(standing.iter().map(|position| facts[*position].clone()).collect());
            let Some(doubt) = (!standing.is_empty()).then(|| self.prove(theorem, visibility).err()).flatten() else {
                return doubts;
            };
            let failed = standing[doubt.fact];
            doubts[failed] = Some(doubt);
        }
    }

    /// Proves what it can of guessed relations, dropping single conjuncts where the whole fails.
    pub fn prove_guesses(&mut self, facts: Vec<Fact>, visibility: Visibility) {
        if facts.is_empty()
            || self.prove(Theorem::Induction(facts.clone()), visibility).is_ok()
            || self.budget.is_spent()
        {
            return;
        }
        let apart = |fact: &Fact| -> Vec<Fact> {
            fact.formula()
                .conjuncts()
                .iter()
                .map(|part| Fact { statement: Statement::Returns(part.clone()), ..fact.clone() })
                .collect()
        };
        self.prove_most(&facts.iter().flat_map(apart).collect::<Vec<Fact>>(), visibility);
    }

    /// Whether a goal follows from hypotheses. It only steers the search.
    pub fn follows(&self, hypotheses: Vec<Formula>, goal: Formula) -> bool {
        let obligation = Obligation { procedure: Name::default(), fact: 0, moment: Moment::Entry, hypotheses, goal };
        self.budget.within(OBLIGATION_WORK / 20, || derive(&obligation, Vec::new(), self.budget)).is_some()
    }

    /// What is known of a procedure's returns under its `requires` or this guard, bounding the counters from these sides at most.
    pub fn returns(&self, name: &Name, guard: &Formula, first_counter: Variable, sides: Sides) -> Vec<Formula> {
        let applies = |fact: &&Fact| {
            matches!(fact.statement, Statement::Returns(_))
                && [guard, self.theory.requires(name)].contains(&&fact.guard)
        };
        let parts = self.theory.facts(name).iter().filter(applies).flat_map(|fact| fact.formula().conjuncts());
        parts.filter(|part| Sides::of(part, first_counter).serves(sides)).cloned().collect()
    }

    /// The terms over the inputs that bound a counter at every moment, each with its guard.
    pub fn ceilings<'s>(&'s self, name: &str, counter: Variable) -> impl Iterator<Item = (&'s Formula, Term)> {
        let lasting = self.theory.facts(name).iter().filter(|fact| matches!(fact.statement, Statement::Always(_)));
        lasting.flat_map(move |fact| {
            let bounds = fact
                .formula()
                .inequalities()
                .into_iter()
                .filter_map(move |inequality| inequality.solved_for(&Atom::Variable(counter)));
            bounds
                .filter(move |bound| !bound.mentions(|variable| variable > counter))
                .map(move |bound| (&fact.guard, bound))
        })
    }

    /// The bounds on a counter of a procedure of the group, under exactly this guard.
    pub fn bounds(&self, procedure: &Procedure, guard: &Formula, counter: usize) -> Vec<Term> {
        let ceilings = self.ceilings(&procedure.name, procedure.first_counter() + counter as Variable);
        let is_over_inputs = |bound: &Term| !bound.mentions(|variable| variable as usize >= procedure.inputs.len());
        ceilings.filter(|(known, bound)| *known == guard && is_over_inputs(bound)).map(|(_, bound)| bound).collect()
    }
}
