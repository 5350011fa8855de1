//! A set of assumptions about integers, and the few ways to draw conclusions from it.
//!
//! Each `max`, `bits` and the like is named by a symbol, so that what remains is polynomials over integers.
//! Every step adds only what follows from the assumptions, so reaching a contradiction refutes them.

use std::ops::Range;

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::{Lemma, Obligation};
use crate::arith::{Application, Atom, Formula, Operation, Rational, Term, Variable};
use crate::base::limits::{PRODUCT_FACTORS, PRODUCT_SUMMANDS};

/// The variable of the first symbol. Those of clauses lie below it.
const FIRST_SYMBOL: Variable = 1 << 24;

/// A sum of products of facts, by position, with factors that are not negative.
///
/// A fact `f` that is repeated stands for `f (f - 1) (f - 2) …`, which is not negative for any natural number.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Combination(pub Vec<(Rational, SmallVec<[u32; 4]>)>);

/// A use of a lemma, with a combination for each of its premises.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Inference(pub Lemma, pub Vec<Combination>);

/// Some inferences; then, unless they reach a contradiction, a derivation for each case of a disjunction.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Derivation {
    /// At the root: the hypotheses that mention these are left out, which is always sound.
    #[serde(default)]
    pub ignored: Vec<Variable>,
    pub inferences: Vec<Inference>,
    pub cases: Option<(usize, Vec<Derivation>)>,
}

#[derive(Clone)]
pub struct Symbol {
    /// Over variables and symbols alone.
    pub meaning: Application,
    /// The symbol's variable, or what that has been replaced by.
    pub value: Term,
    /// The facts that its meaning alone gave.
    pub own_facts: Range<usize>,
}

#[derive(Clone, Default)]
pub struct Sequent {
    /// Terms with integer coefficients that are not negative. One that has become trivial keeps its position.
    facts: Vec<Term>,
    /// Disjunctions; one that has been split, or has become trivial, is `True`.
    choices: Vec<Formula>,
    symbols: Vec<Symbol>,
    /// The variables that linear equations have removed from everything else.
    replaced: Vec<(Variable, Term)>,
    is_absurd: bool,
}

fn has(term: &Term, atom: &Atom) -> bool {
    term.atoms().any(|found| found == atom)
}

impl Sequent {
    pub fn assuming(hypotheses: &[Formula]) -> Sequent {
        Sequent::of_parts(hypotheses.iter().flat_map(Formula::conjuncts))
    }

    fn of_parts<'a>(parts: impl Iterator<Item = &'a Formula>) -> Sequent {
        let mut sequent = Sequent::default();
        // Equations first, so that little has to be rewritten.
        let (equations, others): (Vec<&Formula>, Vec<&Formula>) =
            parts.partition(|part| matches!(part, Formula::Zero(_)));
        equations.into_iter().chain(others).for_each(|part| sequent.assume(part));
        sequent
    }

    /// The hypotheses with the negation of the goal, and how many facts and choices came before that.
    pub fn doubting(obligation: &Obligation, ignored: &[Variable]) -> (Sequent, [usize; 2]) {
        let is_used = |part: &&Formula| ignored.is_empty() || !part.mentions(|variable| ignored.contains(&variable));
        let mut sequent = Sequent::of_parts(obligation.hypotheses.iter().flat_map(Formula::conjuncts).filter(is_used));
        let before = [sequent.facts.len(), sequent.choices.len()];
        sequent.assume(&obligation.goal.negated());
        (sequent, before)
    }

    pub fn facts(&self) -> &[Term] {
        &self.facts
    }

    pub fn choices(&self) -> &[Formula] {
        &self.choices
    }

    pub fn symbols(&self) -> &[Symbol] {
        &self.symbols
    }

    /// The position of the symbol that a variable stands for, if it is not one of the obligation's own.
    pub fn symbol_position(variable: Variable) -> Option<usize> {
        variable.checked_sub(FIRST_SYMBOL).map(|position| position as usize)
    }

    pub fn is_absurd(&self) -> bool {
        self.is_absurd
    }

    /// How many equations have rewritten the facts.
    pub fn rewrites(&self) -> usize {
        self.replaced.len()
    }

    /// Whether the term has no application, and no symbol that is yet to get a meaning.
    pub(super) fn knows(&self, term: &Term) -> bool {
        term.atoms().all(|atom| matches!(atom, Atom::Variable(variable) if *variable < FIRST_SYMBOL + self.symbols.len() as Variable))
    }

    /// An equal term without applications or replaced variables.
    pub fn flatten(&mut self, term: &Term) -> Term {
        let is_flat = |atom: &Atom| matches!(atom, Atom::Variable(variable) if self.replaced.iter().all(|(gone, _)| gone != variable));
        if term.atoms().all(is_flat) {
            return term.clone();
        }
        term.expand(|atom| match atom {
            Atom::Apply(application) => self.name(application),
            Atom::Variable(variable) => self
                .replaced
                .iter()
                .find(|(gone, _)| gone == variable)
                .map_or_else(|| Term::atom(atom.clone()), |(_, value)| value.clone()),
        })
    }

    fn flatten_formula(&mut self, formula: &Formula) -> Formula {
        formula.map_terms(&mut |term| self.flatten(term))
    }

    /// The symbol for an application, with the facts that always hold of it.
    fn name(&mut self, application: &Application) -> Term {
        let operation = match &application.operation {
            Operation::IfElse(condition) => Operation::IfElse(self.flatten_formula(condition)),
            other => other.clone(),
        };
        let mut meaning = Application {
            operation,
            arguments: application.arguments.iter().map(|argument| self.flatten(argument)).collect(),
        };
        if let Some(value) = meaning.simplified() {
            return value;
        }
        if let (Operation::Modulo, [dividend, divisor]) = (&meaning.operation, &meaning.arguments[..])
            && divisor.degree() == 0
        {
            let (dividend, divisor) = (dividend.clone(), divisor.clone());
            meaning.operation = Operation::Divide;
            return &dividend - &(&divisor * &self.name(&meaning));
        }
        if let Some(known) = self.symbols.iter().find(|known| known.meaning == meaning) {
            return known.value.clone();
        }
        let (value, first_fact) = (Term::variable(FIRST_SYMBOL + self.symbols.len() as Variable), self.facts.len());
        self.facts.extend(meaning.plain_facts(&value).iter().map(Term::tightened));
        self.symbols.push(Symbol { meaning, value: value.clone(), own_facts: first_fact..self.facts.len() });
        value
    }

    fn assume(&mut self, formula: &Formula) {
        match formula {
            Formula::And(parts) => parts.iter().for_each(|part| self.assume(part)),
            _ => match self.flatten_formula(formula) {
                Formula::True => {}
                Formula::False => self.is_absurd = true,
                Formula::NonNegative(term) if self.facts.contains(&term) => {}
                Formula::NonNegative(term) => self.facts.push(term),
                Formula::Zero(term) if term.degree() > 1 => self.facts.extend([-&term, term]),
                Formula::Zero(term) => self.replace_by(&term),
                choice @ Formula::Or(_) => self.choices.push(choice),
                parts => self.assume(&parts),
            },
        }
    }

    /// Solves a linear equation for one variable, and removes that from everything. Any variable would be sound;
    /// a whole that is the sum of the others leaves the most terms with positive coefficients.
    fn replace_by(&mut self, equation: &Term) {
        let varying =
            || equation.summands().iter().filter_map(|(monomial, value)| Some((monomial.atoms().first()?, value)));
        let preference = |(atom, value): &(&Atom, &Rational)| {
            let is_alone = varying().filter(|(_, other)| other.signum() == value.signum()).count() == 1;
            let is_plain = matches!(atom, Atom::Variable(variable) if *variable < FIRST_SYMBOL);
            (value.abs().is_one(), is_alone, is_plain, equation.constant_part().signum() != value.signum())
        };
        let chosen = varying().max_by_key(preference).map(|(atom, _)| atom);
        let Some((atom @ Atom::Variable(variable), value)) =
            chosen.and_then(|atom| Some((atom, equation.solved_for(atom)?)))
        else {
            return;
        };
        let rewrite = |term: &mut Term| {
            if has(term, atom) {
                *term = term.replace(atom, &value);
            }
        };
        self.replaced.iter_mut().for_each(|(_, term)| rewrite(term));
        self.replaced.push((*variable, value.clone()));
        for fact in self.facts.iter_mut().filter(|fact| has(fact, atom)) {
            *fact = fact.replace(atom, &value).tightened();
            self.is_absurd |= fact.as_constant().is_some_and(|constant| constant.signum() < 0);
        }
        let mut follows = Vec::new();
        for position in 0..self.choices.len() {
            if self.choices[position].mentions(|found| found == *variable) {
                match self.flatten_formula(&self.choices[position].clone()) {
                    choice @ Formula::Or(_) => self.choices[position] = choice,
                    decided => {
                        self.choices[position] = Formula::True;
                        follows.push(decided);
                    }
                }
            }
        }
        for position in 0..self.symbols.len() {
            rewrite(&mut self.symbols[position].value);
            let before = self.symbols[position].meaning.clone();
            let operation = match &before.operation {
                Operation::IfElse(condition) => Operation::IfElse(self.flatten_formula(condition)),
                other => other.clone(),
            };
            self.symbols[position].meaning.operation = operation;
            self.symbols[position].meaning.arguments.iter_mut().for_each(rewrite);
            let Symbol { meaning, value, .. } = &self.symbols[position];
            // Equal arguments give equal values.
            let twin = || {
                self.symbols[..position].iter().find(|other| other.meaning == *meaning).map(|other| other.value.clone())
            };
            follows.extend(
                meaning
                    .simplified()
                    .or_else(twin)
                    .filter(|equal| equal != value)
                    .map(|equal| Formula::equal(&equal, value)),
            );
        }
        follows.iter().for_each(|formula| self.assume(formula));
    }

    /// The product of some facts, as [`Combination`] reads it.
    pub fn product(&self, factors: &[u32]) -> Option<Term> {
        let mut product = Term::constant(1);
        for same in factors.chunk_by(PartialEq::eq) {
            let fact = self.facts.get(same[0] as usize)?;
            for lowered in 0..same.len() as i64 {
                if factors.len() > PRODUCT_FACTORS
                    || product.summands().len() * fact.summands().len() > PRODUCT_SUMMANDS
                {
                    return None;
                }
                product = if factors.len() == 1 { fact.clone() } else { &product * &fact.plus(-lowered) };
            }
        }
        Some(product)
    }

    /// Whether the combination shows that a term is not negative. An integer above -1 is not negative.
    fn shows(&self, combination: &Combination, premise: &Term) -> Option<()> {
        let mut rest = premise.tightened();
        for (factor, facts) in &combination.0 {
            rest = rest.plus_scaled(&-factor, &self.product(facts).filter(|_| factor.signum() >= 0)?);
        }
        (rest.as_constant()? > Rational::from(-1)).then_some(())
    }

    pub fn infer(&mut self, Inference(lemma, combinations): &Inference) -> Option<()> {
        let (premises, conclusion) =
            lemma.instance(self).filter(|(premises, _)| premises.len() == combinations.len())?;
        premises.iter().zip(combinations).try_for_each(|(premise, combination)| self.shows(combination, premise))?;
        self.assume(&conclusion);
        Some(())
    }

    /// One case of a disjunction. It may assume that the inequalities before it fail, as those have cases of their own.
    pub fn case(&self, choice: usize, case: usize) -> Option<Sequent> {
        let cases = self.choices.get(choice)?.disjuncts();
        let mut sequent = self.clone();
        sequent.choices[choice] = Formula::True;
        sequent.assume(cases.get(case)?);
        cases[..case]
            .iter()
            .filter(|earlier| matches!(earlier, Formula::NonNegative(_)))
            .for_each(|earlier| sequent.assume(&earlier.negated()));
        Some(sequent)
    }

    /// `Some` if the derivation refutes the assumptions.
    pub fn refute(mut self, derivation: &Derivation) -> Option<()> {
        derivation.inferences.iter().try_for_each(|inference| self.infer(inference))?;
        match &derivation.cases {
            _ if self.is_absurd => Some(()),
            Some((choice, cases)) if matches!(self.choices.get(*choice)?, Formula::Or(all) if all.len() == cases.len()) => {
                cases.iter().enumerate().try_for_each(|(case, derivation)| self.case(*choice, case)?.refute(derivation))
            }
            _ => None,
        }
    }
}
