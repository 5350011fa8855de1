//! What must be shown of the clauses for a theorem to hold.
//!
//! The induction is on the length of a run so far, not on runs that return. So a bound on cost is asked of
//! every moment of a clause: at entry, after its charges, and inside each call. What a call gives on
//! returning is assumed only of what follows it.

use std::ops::Range;

use super::{Fact, Statement, Theorem, Theory};
use crate::arith::{Atom, Formula, Operation, Term, Variable};
use crate::base::name::Name;
use crate::compile::operator::{Call, Clause, Guard, Procedure, Size, Step};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Moment {
    /// Before any step; also a consequence, which looks at no clause.
    Entry,
    /// In this clause, during the call or after the charge at this step.
    Step(usize, usize),
    /// When this clause returns.
    Return(usize),
    /// Over all the clauses, weighted by their coins.
    Average,
}

/// The hypotheses imply the goal, for all integers.
#[derive(Clone, Debug)]
pub struct Obligation {
    pub procedure: Name,
    /// Which of the theorem's facts it serves.
    pub fact: usize,
    pub moment: Moment,
    pub hypotheses: Vec<Formula>,
    pub goal: Formula,
}

impl Obligation {
    pub fn clause(&self) -> Option<usize> {
        if let Moment::Step(clause, _) | Moment::Return(clause) = self.moment { Some(clause) } else { None }
    }

    pub fn place(&self) -> String {
        let clause = self.clause().map_or_else(String::new, |clause| format!("clause {} of ", clause + 1));
        format!("{clause}`{}`", self.procedure)
    }
}

/// Whether a charge is plainly not negative, so that the moment before it is no peak.
pub fn never_lowers(amount: &Term) -> bool {
    let is_natural = |atom: &Atom| atom.application().is_some_and(|applied| applied.operation == Operation::Bits);
    amount.summands().iter().all(|(monomial, value)| value.signum() > 0 && monomial.atoms().iter().all(is_natural))
}

fn variables(range: Range<usize>) -> impl Iterator<Item = Term> {
    range.map(|variable| Term::variable(variable as Variable))
}

impl Call {
    /// The values of the callee's inputs, outputs and counters.
    pub fn frame(&self) -> Vec<Term> {
        self.arguments.iter().cloned().chain((self.results.start..self.costs.end).map(Term::variable)).collect()
    }
}

impl Procedure {
    pub fn first_counter(&self) -> Variable {
        (self.inputs.len() + self.outputs.len()) as Variable
    }

    /// Its outputs, each with its variable.
    pub fn numbered_outputs(&self) -> impl Iterator<Item = (Variable, &Size)> {
        (self.inputs.len() as Variable..).zip(&self.outputs)
    }

    /// The values of this procedure's inputs, outputs and counters after some steps of a clause.
    pub fn frame(&self, clause: &Clause, steps: usize, counters: usize) -> Vec<Term> {
        let outputs = clause.outputs.clone().unwrap_or_else(|| vec![Term::zero(); self.outputs.len()]);
        let spent = (0..counters).map(|counter| clause.steps[..steps].iter().map(|step| step.spent(counter)).sum());
        variables(0..self.inputs.len()).chain(outputs).chain(spent).collect()
    }
}

impl Fact {
    /// What the fact says of a run with these inputs, outputs and counters. Leaving parts out is always sound.
    pub(super) fn instance(
        &self,
        frame: &[Term],
        has_returned: bool,
        is_wanted: &dyn Fn(&Formula) -> bool,
    ) -> Option<Formula> {
        let formula = match &self.statement {
            Statement::Returns(formula) if has_returned => formula,
            Statement::Always(formula) => formula,
            _ => return None,
        };
        let said = Formula::all(formula.conjuncts().iter().filter(|part| is_wanted(part)).map(|part| part.at(frame)));
        (said != Formula::True).then(|| self.guard.at(frame).implies(said))
    }

    pub fn formula(&self) -> &Formula {
        match &self.statement {
            Statement::Returns(formula) | Statement::Always(formula) => formula,
            Statement::Ends(_) | Statement::Expects(_) => &Formula::True,
        }
    }
}

/// From which sides a formula bounds the counters. It only selects the hypotheses that can matter.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Sides {
    pub above: bool,
    pub below: bool,
}

impl Sides {
    pub fn of(formula: &Formula, first_counter: Variable) -> Sides {
        let is_counter = |variable: Variable| variable >= first_counter;
        let join = |first: Sides, second: Sides| Sides {
            above: first.above || second.above,
            below: first.below || second.below,
        };
        match formula {
            _ if !formula.mentions(is_counter) => Sides::default(),
            Formula::And(parts) | Formula::Or(parts) => {
                parts.iter().map(|part| Sides::of(part, first_counter)).fold(Sides::default(), join)
            }
            Formula::NonNegative(term) => {
                let signs = term.summands().iter().filter(
                    |(monomial, _)| matches!(monomial.atoms(), [Atom::Variable(variable)] if is_counter(*variable)),
                );
                signs
                    .map(|(_, value)| Sides { above: value.signum() < 0, below: value.signum() > 0 })
                    .reduce(join)
                    .unwrap_or(Sides { above: true, below: true })
            }
            _ => Sides { above: true, below: true },
        }
    }

    pub fn serves(self, goal: Sides) -> bool {
        self == Sides::default() || self.above && goal.above || self.below && goal.below
    }
}

/// Whether all variables lie below a limit, and all applications are of integers, as [`Atom`] promises.
fn is_well_formed(formula: &Formula, limit: Variable) -> bool {
    let mut is_valid = true;
    formula.visit(&mut |atom| {
        is_valid &= match atom {
            Atom::Variable(variable) => *variable < limit,
            Atom::Apply(applied) => {
                applied.operation.accepts(applied.arguments.len()) && applied.arguments.iter().all(Term::is_integral)
            }
        };
    });
    is_valid
}

fn divides(formula: &Formula) -> bool {
    formula.applies(|operation| matches!(operation, Operation::Divide | Operation::Modulo))
}

impl Theory {
    /// What holds in a clause once the calls before this step have returned, and while a call at this step runs.
    pub(super) fn hypotheses(
        &self,
        procedure: &Procedure,
        clause: &Clause,
        step: usize,
        assumed: &[Fact],
        sides: Sides,
    ) -> Vec<Formula> {
        let guards = clause.guards().filter(|(kind, _)| *kind != Guard::Parity).map(|(_, guard)| guard.clone());
        let mut hypotheses: Vec<Formula> = [procedure.feasible.clone()].into_iter().chain(guards).collect();
        for (position, earlier) in clause.steps.iter().enumerate().take(step + 1) {
            let Step::Call(call) = earlier else { continue };
            let (frame, first_counter) = (call.frame(), (call.arguments.len() + call.results.len()) as Variable);
            let is_wanted = |part: &Formula| Sides::of(part, first_counter).serves(sides);
            let facts =
                self.facts(&call.callee).iter().chain(assumed.iter().filter(|fact| fact.procedure == call.callee));
            hypotheses.extend(facts.filter_map(|fact| fact.instance(&frame, position < step, &is_wanted)));
        }
        hypotheses
    }

    pub fn obligations(&self, theorem: &Theorem) -> Result<Vec<Obligation>, String> {
        let mut found = Vec::new();
        if let Theorem::Meets { procedure, guard, clause, call, demand } = theorem {
            let fact = Fact {
                procedure: procedure.clone(),
                guard: guard.clone(),
                statement: Statement::Returns(Formula::True),
            };
            let procedure = self.well_formed(&fact)?;
            let Some(Step::Call(made)) = procedure.clauses.get(*clause).and_then(|clause| clause.steps.get(*call))
            else {
                return Err(format!("`{}` has no such call", procedure.name));
            };
            if !is_well_formed(demand, made.arguments.len() as Variable) {
                return Err(format!("a demand on a call in `{}` is not well formed", procedure.name));
            }
            let goal = demand.at(&made.arguments);
            found.extend(self.at_moment(procedure, (0, &fact), &[], Moment::Step(*clause, *call), goal));
        }
        let procedures =
            theorem.facts().iter().map(|fact| self.well_formed(fact)).collect::<Result<Vec<&Procedure>, String>>()?;
        for (numbered, procedure) in theorem.facts().iter().enumerate().zip(procedures) {
            if let Theorem::Consequence(fact) = theorem {
                if fact.expected_cost().is_some() {
                    return Err("a bound on expected cost needs an induction".to_owned());
                }
                found.push(self.consequence(procedure, fact));
                continue;
            }
            found.extend(self.on_average(procedure, numbered, theorem.facts())?);
            let goals = self.goals(procedure, numbered.1, theorem.facts());
            found.extend(
                goals
                    .into_iter()
                    .filter_map(|(moment, goal)| self.at_moment(procedure, numbered, theorem.facts(), moment, goal)),
            );
        }
        Ok(found)
    }

    fn goals(&self, procedure: &Procedure, fact: &Fact, assumed: &[Fact]) -> Vec<(Moment, Formula)> {
        let mut goals = Vec::new();
        if let Statement::Always(formula) = &fact.statement {
            let at_entry = |variable: Variable| {
                if variable < procedure.first_counter() { Term::variable(variable) } else { Term::zero() }
            };
            goals.push((Moment::Entry, formula.substitute(&at_entry)));
        }
        goals.extend(fact.expected_cost().map(|bound| (Moment::Entry, Formula::non_negative(bound))));
        for (number, clause) in procedure.clauses.iter().enumerate() {
            let calls = clause.numbered_calls().map(|(step, call)| (Moment::Step(number, step), call));
            match &fact.statement {
                Statement::Returns(formula) if clause.outputs.is_some() => {
                    goals.push((
                        Moment::Return(number),
                        formula.at(&procedure.frame(clause, clause.steps.len(), self.counters)),
                    ));
                }
                Statement::Returns(_) => {}
                Statement::Always(formula) => {
                    let at_peak = |step: usize| {
                        (Moment::Step(number, step), formula.at(&procedure.frame(clause, step + 1, self.counters)))
                    };
                    goals.extend(clause.peaks().map(at_peak));
                }
                Statement::Ends(ranks) => {
                    goals.extend(calls.map(|(moment, call)| (moment, self.descent(ranks, call, assumed))));
                }
                // An average counts a call by its callee's bound, which holds only under its guard.
                Statement::Expects(_) => goals.extend(calls.filter_map(|(moment, call)| {
                    Some((moment, self.expectation(&call.callee, assumed)?.0.at(&call.arguments)))
                })),
            }
        }
        goals
    }

    /// The callee is known to end, or is in the theorem with a lower rank. A rank falls by 1 and only while it is
    /// not negative, with those before it not rising, so no chain of calls is infinite.
    fn descent(&self, ranks: &[Term], call: &Call, assumed: &[Fact]) -> Formula {
        let known = self.facts(&call.callee).iter().filter(|fact| matches!(fact.statement, Statement::Ends(_)));
        let lower = assumed.iter().filter(|fact| fact.procedure == call.callee).filter_map(|fact| {
            let Statement::Ends(later) = &fact.statement else { return None };
            let falls = ranks.iter().zip(later).rev().fold(Formula::False, |next_falls, (before, after)| {
                let drop = before - &after.at(&call.arguments);
                let strictly = Formula::all([Formula::non_negative(&drop.plus(-1)), Formula::non_negative(before)]);
                Formula::any([strictly, Formula::all([next_falls, Formula::non_negative(&drop)])])
            });
            Some(Formula::all([fact.guard.at(&call.arguments), falls]))
        });
        Formula::any(known.map(|fact| fact.guard.at(&call.arguments)).chain(lower))
    }

    fn at_moment(
        &self,
        procedure: &Procedure,
        (number, fact): (usize, &Fact),
        assumed: &[Fact],
        moment: Moment,
        goal: Formula,
    ) -> Option<Obligation> {
        if goal == Formula::True {
            return None;
        }
        let sides = Sides::of(fact.formula(), procedure.first_counter());
        let (clause, step) = match moment {
            Moment::Entry | Moment::Average => (None, 0),
            Moment::Step(clause, step) => (Some(&procedure.clauses[clause]), step),
            Moment::Return(clause) => (Some(&procedure.clauses[clause]), procedure.clauses[clause].steps.len()),
        };
        let mut hypotheses = clause.map_or_else(
            || vec![procedure.feasible.clone()],
            |clause| self.hypotheses(procedure, clause, step, assumed, sides),
        );
        hypotheses.push(fact.guard.clone());
        if divides(&goal) {
            let of_clause = clause.iter().flat_map(|clause| clause.guards()).filter(|(kind, _)| *kind == Guard::Parity);
            hypotheses.extend(of_clause.map(|(_, guard)| guard).chain([&procedure.parity]).cloned());
        }
        Some(Obligation { procedure: procedure.name.clone(), fact: number, moment, hypotheses, goal })
    }

    fn consequence(&self, procedure: &Procedure, fact: &Fact) -> Obligation {
        let frame: Vec<Term> = variables(0..procedure.first_counter() as usize + self.counters).collect();
        let (known, has_returned) = (self.facts(&procedure.name), matches!(fact.statement, Statement::Returns(_)));
        let mut hypotheses = vec![procedure.feasible.clone(), fact.guard.clone()];
        let sides = |formula: &Formula| Sides::of(formula, procedure.first_counter());
        let is_wanted = |part: &Formula| sides(part).serves(sides(fact.formula()));
        hypotheses.extend(known.iter().filter_map(|known| known.instance(&frame, has_returned, &is_wanted)));
        hypotheses.extend(has_returned.then(|| procedure.feasible_outputs.at(&frame[procedure.inputs.len()..])));
        hypotheses.extend(divides(fact.formula()).then(|| procedure.parity.clone()));
        let goal = match &fact.statement {
            Statement::Ends(_) => Formula::any(
                known
                    .iter()
                    .filter(|known| matches!(known.statement, Statement::Ends(_)))
                    .map(|known| known.guard.clone()),
            ),
            _ => fact.formula().clone(),
        };
        Obligation { procedure: procedure.name.clone(), fact: 0, moment: Moment::Entry, hypotheses, goal }
    }

    /// The procedure of a fact that says only what its kind may say. A saved proof can hold anything.
    fn well_formed(&self, fact: &Fact) -> Result<&Procedure, String> {
        let procedure = self
            .procedures
            .get(&fact.procedure)
            .ok_or_else(|| format!("there is no procedure `{}` in the group", fact.procedure))?;
        let inputs = procedure.inputs.len() as Variable;
        let terms = match &fact.statement {
            Statement::Ends(ranks) => &ranks[..],
            Statement::Expects(bound) => std::slice::from_ref(bound),
            _ => &[],
        };
        // A guard may be printed as a condition, where a fraction would read as its floor.
        let mut is_normal = true;
        fact.guard.each_term(&mut |term| is_normal &= term.is_integral());
        let is_valid = is_well_formed(&fact.guard, inputs)
            && is_normal
            && is_well_formed(fact.formula(), procedure.first_counter() + self.counters as Variable)
            && terms.iter().all(|term| is_well_formed(&Formula::NonNegative(term.clone()), inputs));
        let is_lasting = !matches!(fact.statement, Statement::Always(_)) || procedure.is_ceiling(fact.formula());
        if is_valid && is_lasting {
            Ok(procedure)
        } else {
            Err(format!("a statement about `{}` is not well formed", fact.procedure))
        }
    }
}

impl Procedure {
    /// What a claim says of every moment, and not only of the return: the ceilings that it puts on counters.
    /// An equation is a ceiling and a floor. Each other comparison is left out, which only weakens a claim.
    pub fn ceilings_in(&self, claim: &Formula) -> Vec<Formula> {
        let lasting = claim.map_literals(&mut |literal| {
            Formula::all(literal.inequalities().iter().map(Formula::non_negative).filter(|side| self.is_ceiling(side)))
        });
        let counts = |part: &&Formula| part.mentions(|variable| variable >= self.first_counter());
        lasting.conjuncts().iter().filter(counts).cloned().collect()
    }

    /// Whether a formula names no output, and stays true when a counter falls.
    pub fn is_ceiling(&self, formula: &Formula) -> bool {
        self.holds_for_less(formula) && !formula.mentions(|it| !self.is_input(it) && it < self.first_counter())
    }

    /// Whether a formula stays true when a counter falls.
    pub fn holds_for_less(&self, formula: &Formula) -> bool {
        let is_counter = |variable: Variable| variable >= self.first_counter();
        match formula {
            Formula::And(parts) | Formula::Or(parts) => parts.iter().all(|part| self.holds_for_less(part)),
            Formula::NonNegative(term) => term.summands().iter().all(|(monomial, value)| match monomial.atoms() {
                [Atom::Variable(counter)] if is_counter(*counter) => value.signum() < 0,
                _ => !Term::monomial(monomial.clone()).mentions(is_counter),
            }),
            other => !other.mentions(is_counter),
        }
    }
}

impl Clause {
    /// The steps at which a counter may peak: each call, and each charge but those that a later peak covers.
    /// A call covers the charge before it, since the callee starts with nothing spent.
    pub fn peaks(&self) -> impl Iterator<Item = usize> {
        let spends = |step: &&Step| matches!(step, Step::Call(_) | Step::Charge(_));
        self.steps.iter().enumerate().filter_map(move |(position, step)| {
            match (step, self.steps[position + 1..].iter().find(spends)) {
                (Step::Call(_), _) | (Step::Charge(_), None) => Some(position),
                (Step::Charge(_), Some(Step::Charge(next))) if !next.iter().all(never_lowers) => Some(position),
                _ => None,
            }
        })
    }
}
