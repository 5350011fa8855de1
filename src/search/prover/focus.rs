//! Which variables and symbols can matter to a goal, and which of them it needs bounded from above.

use std::collections::BTreeSet;

use crate::arith::{Atom, Operation, Term, Variable};
use crate::proof::{Sequent, Symbol};

/// The variables of a flat term, with repeats.
pub fn variables_of(term: &Term) -> impl Iterator<Item = Variable> {
    term.atoms().filter_map(|atom| if let Atom::Variable(variable) = atom { Some(*variable) } else { None })
}

/// The terms of a goal, by the direction in which a bound on them helps.
#[derive(Clone, Default)]
pub struct Focus {
    pub raised: Vec<Term>,
    pub lowered: Vec<Term>,
    /// The facts that say the goal fails. Lowering them helps.
    pub doubts: Vec<usize>,
}

fn inner_variables(symbol: &Symbol) -> Vec<Variable> {
    let mut found: Vec<Variable> = symbol.meaning.arguments.iter().flat_map(variables_of).collect();
    if let Operation::IfElse(condition) = &symbol.meaning.operation {
        found.extend(condition.variables());
    }
    found
}

/// Whether the variable has this sign in one of the highest monomials that hold it.
fn leads_with(term: &Term, variable: &Atom, sign: i64) -> bool {
    let mut holders =
        term.summands().iter().rev().filter(|(monomial, _)| monomial.atoms().contains(variable)).peekable();
    let degree = holders.peek().map(|(monomial, _)| monomial.degree());
    holders.any(|(monomial, value)| Some(monomial.degree()) == degree && value.signum() == sign)
}

impl Focus {
    /// Brings the terms up to date with the sequent's equations.
    pub fn refresh(&mut self, sequent: &mut Sequent) {
        self.raised.iter_mut().chain(&mut self.lowered).for_each(|term| *term = sequent.flatten(term));
    }

    /// The variables that facts, choices and symbols connect with the goal.
    pub fn reach(&self, sequent: &Sequent) -> BTreeSet<Variable> {
        let own =
            self.raised.iter().chain(&self.lowered).chain(self.doubts.iter().map(|doubt| &sequent.facts()[*doubt]));
        let mut reached: BTreeSet<Variable> = own.flat_map(variables_of).collect();
        // An equation may have used up the goal, and left the contradiction among the other facts.
        if reached.is_empty() && !self.doubts.is_empty() {
            reached.extend(sequent.facts().iter().flat_map(variables_of));
        }
        let of_symbol = |it: &Symbol| inner_variables(it).into_iter().chain(variables_of(&it.value)).collect();
        let mut links: Vec<Vec<Variable>> = sequent.facts().iter().map(|fact| variables_of(fact).collect()).collect();
        links.extend(sequent.symbols().iter().map(of_symbol));
        links.extend(sequent.choices().iter().map(|choice| choice.variables().into_iter().collect()));
        // Each round uses up a link, so this ends.
        loop {
            let before = links.len();
            links.retain(|link| {
                let touches = link.iter().any(|variable| reached.contains(variable));
                if touches {
                    reached.extend(link);
                }
                !touches
            });
            if links.len() == before {
                return reached;
            }
        }
    }

    /// The positions of the symbols that hold a variable within reach.
    pub(super) fn symbols(&self, sequent: &Sequent) -> Vec<usize> {
        let reached = self.reach(sequent);
        let is_reached =
            |it: &Symbol| variables_of(&it.value).chain(inner_variables(it)).any(|it| reached.contains(&it));
        (0..sequent.symbols().len()).filter(|position| is_reached(&sequent.symbols()[*position])).collect()
    }

    /// Whether a bound on this symbol from above (1) or below (-1) could help.
    pub fn wants_bound(&self, sequent: &Sequent, symbol: &Symbol, side: i64) -> bool {
        let Some(atom @ Atom::Variable(variable)) = symbol.value.as_atom() else { return true };
        let is_foreign = |(position, fact): &(usize, &Term)| {
            !symbol.own_facts.contains(position)
                && (self.doubts.contains(position) || fact.atoms().any(|other| other != atom))
        };
        self.lowered.iter().any(|term| leads_with(term, atom, side))
            || self.raised.iter().any(|term| leads_with(term, atom, -side))
            || sequent.facts().iter().enumerate().filter(is_foreign).any(|(_, fact)| leads_with(fact, atom, side))
            || sequent.symbols().iter().any(|other| inner_variables(other).contains(variable))
    }

    /// Whether the symbol has cases, and its own facts leave out a side that could help.
    pub fn wants_cases(&self, sequent: &Sequent, symbol: &Symbol) -> bool {
        match &symbol.meaning.operation {
            _ if symbol.meaning.arguments.contains(&symbol.value) && symbol.meaning.is_piecewise() => false,
            Operation::Max => self.wants_bound(sequent, symbol, 1),
            Operation::Min => self.wants_bound(sequent, symbol, -1),
            Operation::IfElse(_) => self.wants_bound(sequent, symbol, 1) || self.wants_bound(sequent, symbol, -1),
            _ => false,
        }
    }
}
