//! Refutes the negation of a goal: by linear reasoning, lemmas and products, and by splitting where a model shows the need.

use std::collections::BTreeSet;

use super::{Branch, Focus, Membership};
use crate::arith::{Atom, Formula, Int, Operation, Term, Variable};
use crate::base::budget::{Budget, Cap};
use crate::proof::{Derivation, Inference, Lemma, Obligation, Rule, Sequent};

/// Nested splits. It bounds the recursion; the budget bounds the work.
const DEPTH: Cap = Cap(200, "nested cases in one derivation");
const ROOTS: Cap = Cap(3, "squares whose roots are split by sign");

pub fn derive(obligation: &Obligation, ignored: Vec<Variable>, budget: &Budget) -> Option<Derivation> {
    let (sequent, [facts, choices]) = Sequent::doubting(obligation, &ignored);
    let mut focus = Focus { doubts: (facts..sequent.facts().len()).collect(), ..Focus::default() };
    focus.doubts.retain(|doubt| sequent.symbols().iter().all(|symbol| !symbol.own_facts.contains(doubt)));
    let of_goal = (choices..sequent.choices().len()).collect();
    let derivation = Attempt { branch: Branch::new(sequent, budget), focus, of_goal, depth: 0 }.refute()?;
    Some(Derivation { ignored, ..derivation })
}

struct Attempt<'a> {
    branch: Branch<'a>,
    focus: Focus,
    /// The choices that come from the goal.
    of_goal: Vec<usize>,
    depth: usize,
}

impl Attempt<'_> {
    fn closed(self) -> Option<Derivation> {
        Some(Derivation { inferences: self.branch.inferences, ..Derivation::default() })
    }

    fn open_choices(&self) -> impl Iterator<Item = (usize, &Formula)> {
        self.branch.sequent.choices().iter().enumerate().filter(|(_, choice)| **choice != Formula::True)
    }

    fn refute(mut self) -> Option<Derivation> {
        let Some(model) = self.branch.model() else { return self.closed() };
        self.branch.budget.spend(50).filter(|()| self.branch.budget.allows(DEPTH, self.depth + 1))?;
        // A guard that is implied is best passed before any other work, as is the one disjunction of a conjunctive goal.
        let first_of_goal = self.open_choices().map(|(choice, _)| choice).find(|it| self.of_goal.contains(it));
        let first_of_goal = first_of_goal.filter(|_| self.focus.doubts.is_empty());
        if let Some(choice) = self.forced_choice().or(first_of_goal) {
            return self.split(choice);
        }
        if self.focus.doubts.is_empty() {
            // The goal was an inequation, or is false: everything is in focus.
            self.focus.lowered = self.branch.sequent.facts().to_vec();
        }
        let before = self.branch.inferences.len();
        self.branch.saturate(&mut self.focus);
        let model = if self.branch.inferences.len() == before { Some(model) } else { self.branch.model() };
        let Some(model) = model else { return self.closed() };
        let is_nonlinear = self.branch.sequent.facts().iter().any(|fact| fact.degree() > 1);
        if is_nonlinear && self.closes_by_products() {
            return self.closed();
        }
        let choice = self.violated_choice(&model).or_else(|| self.symbol_choice(&model, false));
        let choice = choice
            .or_else(|| if is_nonlinear { self.any_choice(&model) } else { None })
            .or_else(|| self.last_resort(&model))
            .or_else(|| self.sign_of_a_square())?;
        if self.branch.sequent.choices().get(choice).is_some_and(|choice| *choice != Formula::True) {
            return self.split(choice);
        }
        self.depth += 1;
        self.refute()
    }

    /// A choice with at most one case that the facts do not plainly exclude.
    fn forced_choice(&mut self) -> Option<usize> {
        let open: Vec<(usize, Formula)> =
            self.open_choices().map(|(position, choice)| (position, choice.clone())).collect();
        open.into_iter().find_map(|(position, choice)| {
            let mut alive = choice.disjuncts().iter().filter(|case| !self.branch.excludes(case));
            alive.nth(1).is_none().then_some(position)
        })
    }

    fn closes_by_products(&mut self) -> bool {
        let (sequent, budget) = (&self.branch.sequent, self.branch.budget);
        let doubted = self.focus.doubts.iter().flat_map(|doubt| sequent.facts()[*doubt].summands());
        let wanted: BTreeSet<_> = doubted.map(|(monomial, _)| monomial.clone()).collect();
        let products = self.branch.products(&wanted, &self.focus.doubts);
        match products.and_then(|mut products| products.test(&Term::constant(-1), budget)) {
            Some(Membership::Inside(combination)) => self.branch.record(Inference(Lemma::Absurd, vec![combination])),
            _ => false,
        }
    }

    fn violated_choice(&self, model: &[Int]) -> Option<usize> {
        let violated = self.open_choices().filter(|(_, choice)| !self.branch.holds_at(model, choice));
        violated.min_by_key(|(_, choice)| choice.disjuncts().len()).map(|(position, _)| position)
    }

    /// Brings in the cases of a symbol, and gives the position that their choice has, unless it was decided at once.
    fn cases_of(&mut self, position: usize) -> Option<usize> {
        let next = self.branch.sequent.choices().len();
        self.branch.apply(Lemma::About(position, Rule::Cases)).then_some(next)
    }

    /// The cases of a `max`, `min` or conditional: one that the model breaks, or with `takes_any`, one that the goal wants.
    fn symbol_choice(&mut self, model: &[Int], takes_any: bool) -> Option<usize> {
        let sequent = &self.branch.sequent;
        let is_candidate = |position: &usize| {
            let symbol = &sequent.symbols()[*position];
            let cases =
                || Lemma::About(*position, Rule::Cases).instance(sequent).map_or(Formula::True, |(_, cases)| cases);
            self.focus.wants_cases(sequent, symbol) && (takes_any || !self.branch.holds_at(model, &cases()))
        };
        let mut candidates: Vec<usize> = self.focus.symbols(sequent).into_iter().filter(is_candidate).collect();
        candidates.sort_by_key(|position| self.branch.is_enclosed(*position));
        candidates.into_iter().find_map(|position| self.cases_of(position))
    }

    /// Products hide what a model would show, so any split that bears on the goal may help.
    fn any_choice(&mut self, model: &[Int]) -> Option<usize> {
        let reached = self.focus.reach(&self.branch.sequent);
        let bearing = self.open_choices().filter(|(_, choice)| choice.mentions(|it| reached.contains(&it)));
        let bearing: Vec<(usize, Formula)> = bearing.map(|(position, choice)| (position, choice.clone())).collect();
        let unsettled = bearing.into_iter().find(|(_, choice)| !self.branch.implies(choice));
        unsettled.map(|(position, _)| position).or_else(|| self.symbol_choice(model, true))
    }

    /// Remainders, `bits` of sums, the sign of a divisor or exponent, and whatever else has cases.
    fn last_resort(&mut self, model: &[Int]) -> Option<usize> {
        let symbols = self.focus.symbols(&self.branch.sequent);
        symbols.into_iter().find_map(|position| {
            let meaning = self.branch.sequent.symbols()[position].meaning.clone();
            let turning = match (&meaning.operation, &meaning.arguments[..]) {
                (Operation::Divide | Operation::Modulo, [_, divisor]) if divisor.degree() > 0 => divisor.plus(-1),
                (Operation::Power, [_, exponent]) => exponent.plus(-1),
                (Operation::Log2, [argument]) => argument.plus(-2),
                _ if meaning.is_piecewise() => {
                    let (_, cases) = Lemma::About(position, Rule::Cases).instance(&self.branch.sequent)?;
                    return if self.branch.holds_at(model, &cases) { None } else { self.cases_of(position) };
                }
                _ => return self.cases_of(position),
            };
            let (next, holds) = (self.branch.sequent.choices().len(), Formula::non_negative(&turning));
            let is_open = !self.branch.implies(&holds) && !self.branch.excludes(&holds);
            (is_open && self.branch.apply(Lemma::Either(turning))).then_some(next)
        })
    }

    /// No product of facts shows `x^2 >= 0` or `(x - y)^2 >= 0` until the sign of the root is known.
    fn sign_of_a_square(&mut self) -> Option<usize> {
        let sequent = &self.branch.sequent;
        let mut roots = Vec::new();
        for doubted in self.focus.doubts.iter().map(|doubt| &sequent.facts()[*doubt]).filter(|it| it.degree() == 2) {
            let factor = |first: &Atom, second: &Atom| {
                let is_product = |atoms: &[Atom]| atoms.iter().eq([first, second]);
                doubted.summands().iter().find(|(monomial, _)| is_product(monomial.atoms())).map(|(_, value)| value)
            };
            let is_squared = |atom: &&Atom| factor(atom, atom).is_some_and(|value| value.signum() < 0);
            let squared: BTreeSet<&Atom> = doubted.atoms().filter(is_squared).collect();
            let term = |atom: &Atom| Term::atom(atom.clone());
            // The first root takes in every mixed term, as in completing the square.
            roots.extend(squared.first().and_then(|first| {
                let mixed = squared.iter().skip(1).filter_map(|other| Some(term(other).scaled(factor(first, other)?)));
                factor(first, first).map(|own| -&(&term(first).scaled(&(own + own)) + &mixed.sum()))
            }));
            roots.extend(squared.into_iter().map(term));
        }
        let next = sequent.choices().len();
        self.branch.budget.first(ROOTS, roots).map(|root| root.tightened()).find_map(|root| {
            let is_open = self.branch.shows(&root).is_none() && self.branch.shows(&-&root).is_none();
            (is_open && self.branch.apply(Lemma::Either(root))).then_some(next)
        })
    }

    fn split(self, choice: usize) -> Option<Derivation> {
        let (sequent, is_of_goal) = (&self.branch.sequent, self.of_goal.contains(&choice));
        let refute_case = |(case, formula): (usize, &Formula)| {
            let (branch, mut focus, mut of_goal) =
                (self.branch.case(choice, case)?, self.focus.clone(), self.of_goal.clone());
            if is_of_goal {
                let sides = formula.inequalities();
                let is_doubt = |position: &usize| sides.contains(&branch.sequent.facts()[*position]);
                focus.doubts.extend((sequent.facts().len()..branch.sequent.facts().len()).filter(is_doubt));
                of_goal.extend(sequent.choices().len()..branch.sequent.choices().len());
            } else if formula.mentions(|variable| Sequent::symbol_position(variable).is_some()) {
                // A case that has nothing to do with the goal, such as that a call misses its guard, must fall by itself.
                let reached = focus.reach(&branch.sequent);
                focus
                    .lowered
                    .extend(formula.inequalities().into_iter().filter(|it| !it.mentions(|it| reached.contains(&it))));
            }
            Attempt { branch, focus, of_goal, depth: self.depth + 1 }.refute()
        };
        let cases = sequent.choices()[choice].disjuncts().iter().enumerate().map(refute_case).collect::<Option<_>>()?;
        Some(Derivation { inferences: self.branch.inferences, cases: Some((choice, cases)), ignored: Vec::new() })
    }
}

impl Branch<'_> {
    /// Whether the facts plainly contradict a flat formula, by linear reasoning.
    pub(super) fn excludes(&mut self, formula: &Formula) -> bool {
        formula.inequalities().iter().any(|side| side.degree() == 1 && self.shows(&side.complement()).is_some())
    }
}
