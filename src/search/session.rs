//! The theory of one group as the search extends it, with the moves that it has accepted.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::families::Metrics;
use super::prover::derive;
use super::trace::Trace;
use crate::arith::{Formula, Term, Variable};
use crate::base::budget::{Budget, Cap};
use crate::base::name::Name;
use crate::compile::operator::Procedure;
use crate::proof::{Derivation, Doubt, Fact, Moment, Move, Obligation, Sides, Statement, Theorem, Theory, Visibility};

pub struct Session<'a> {
    pub theory: Theory,
    pub moves: Vec<Move>,
    pub budget: &'a Budget,
    /// The atoms that each procedure's bounds are made of, from which its callers take theirs.
    pub atoms: BTreeMap<Name, Vec<Term>>,
    pub trace: Trace,
    /// Whether guesses at cost keep a quotient by a variable, and do not put its dividend in its place.
    pub keeps_quotients: bool,
    /// Whether the group has only [`crate::base::limits::HURRIED_WORK`].
    pub is_hurried: bool,
}

/// Which fact of a theorem was not proved, and why.
pub struct Unproved(pub usize, pub Doubt);

impl From<String> for Unproved {
    fn from(why: String) -> Unproved {
        Unproved(0, Doubt::Refused(why))
    }
}

/// Most obligations take a thousandth of this.
const OBLIGATION_WORK: Cap = Cap(4_000_000, "units of work on one obligation");
const QUESTION_WORK: Cap = Cap(200_000, "units of work on whether a condition follows");

/// The sizes of an obligation's clause that lie outside the narrowest family of metrics that covers its goal.
/// Equations among those can rewrite a short polynomial into a long one.
fn irrelevant_sizes(procedure: &Procedure, obligation: &Obligation) -> Vec<Variable> {
    let sizes = obligation.clause().map_or(&procedure.inputs, |clause| &procedure.clauses[clause].variables);
    let is_outside =
        |metrics: Metrics, size: Variable| sizes.get(size as usize).is_some_and(|it| metrics.ignores(&it.metric));
    let covers = |metrics: &Metrics| !obligation.goal.mentions(|variable| is_outside(*metrics, variable));
    let metrics = [Metrics::Coarse, Metrics::Lean, Metrics::Primary].into_iter().find(covers).unwrap_or(Metrics::All);
    (0..sizes.len() as Variable).filter(|variable| is_outside(metrics, *variable)).collect()
}

impl<'a> Session<'a> {
    pub fn new(theory: Theory, budget: &'a Budget) -> Self {
        let (moves, atoms, trace, keeps_quotients, is_hurried) = Default::default();
        Session { theory, moves, budget, atoms, trace, keeps_quotients, is_hurried }
    }

    pub fn procedure(&self, name: &str) -> Rc<Procedure> {
        self.theory.procedures()[name].clone()
    }

    /// Runs a job as the tactic of this name, on at most this much work.
    pub fn as_tactic<T>(&mut self, name: &'static str, work: usize, job: impl FnOnce(&mut Self) -> T) -> T {
        self.trace.enter(name, self.budget);
        let outcome = self.budget.within(Cap(work, "units of work, its share"), || job(self));
        self.trace.leave(self.budget);
        outcome
    }

    /// Finds derivations for a theorem, and has the checker accept it.
    pub fn prove(&mut self, theorem: Theorem, visibility: Visibility) -> Result<(), Unproved> {
        let budget = self.budget;
        let derivations = self.theory.prove(&theorem, visibility, |theory, obligations| {
            let attempt = |obligation: &Obligation| {
                let using = |ignored| budget.within(OBLIGATION_WORK, || derive(obligation, ignored, budget));
                let irrelevant = irrelevant_sizes(&theory.procedures()[&obligation.procedure], obligation);
                let derivation =
                    Some(irrelevant).filter(|it| !it.is_empty()).and_then(using).or_else(|| using(Vec::new()));
                derivation.ok_or_else(|| {
                    Unproved(obligation.fact, Doubt::Underived(obligation.procedure.clone(), obligation.clause()))
                })
            };
            obligations.iter().map(attempt).collect::<Result<Vec<Derivation>, Unproved>>()
        })?;
        self.record(Move::Prove { theorem, visibility, derivations });
        Ok(())
    }

    /// Puts a procedure's clauses in place of its calls, unless the checker refuses.
    pub fn unfold(&mut self, procedure: Name, forgets: bool) -> Option<()> {
        let step = Move::Unfold { procedure, forgets };
        self.theory.accept(&step).ok().map(|()| self.record(step))
    }

    fn record(&mut self, step: Move) {
        self.moves.push(step);
        self.trace.note_move();
    }

    /// Proves the largest set of the facts that stands together. Gives the doubt about each of the others.
    pub fn prove_most(&mut self, facts: &[Fact], visibility: Visibility) -> Vec<Option<Doubt>> {
        let mut doubts: Vec<Option<Doubt>> = facts.iter().map(|_| None).collect();
        // Each round drops a fact, so this ends.
        loop {
            let standing: Vec<usize> = (0..facts.len()).filter(|position| doubts[*position].is_none()).collect();
            let theorem = Theorem::Induction(standing.iter().map(|position| facts[*position].clone()).collect());
            let Some(Unproved(failed, doubt)) =
                (!standing.is_empty()).then(|| self.prove(theorem, visibility).err()).flatten()
            else {
                return doubts;
            };
            doubts[standing[failed]] = Some(doubt);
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
        self.budget.within(QUESTION_WORK, || derive(&obligation, Vec::new(), self.budget)).is_some()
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
}
