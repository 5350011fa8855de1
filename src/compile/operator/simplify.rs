//! Turns a finished path into a clause that reads well.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Call, Clause, Guard, Size, Step};
use crate::arith::{Atom, Formula, Operation, Term, Variable, is_contradictory};
use crate::base::name::Name;

/// Gives each value a name of its own. `_`, and the invented names, which end in `#`, are always numbered.
/// A flat quantity needs only a label of its own, so `len(rows)` and `maxlen(rows)` keep theirs.
pub(super) fn name_apart(variables: &mut [Size], identities: impl Iterator<Item = u32>) {
    let (mut names, mut taken, mut counts) =
        (FxHashMap::default(), FxHashSet::default(), FxHashMap::<Name, usize>::default());
    for (size, identity) in variables.iter_mut().zip(identities) {
        let metric = if size.metric.is_flat { size.metric.name.clone() } else { Name::default() };
        let mut fresh = || {
            let mut name = size.owner.clone();
            while &*name == "_" || name.ends_with('#') || !taken.insert((name.clone(), metric.clone())) {
                let count = counts.entry(size.owner.clone()).or_default();
                *count += 1;
                name = format!("{}{count}", size.owner.trim_end_matches('#')).into();
            }
            name
        };
        size.owner = if size.metric.is_flat { fresh() } else { names.entry(identity).or_insert_with(fresh).clone() };
    }
}

impl Clause {
    fn rewrite(&mut self, on_term: &dyn Fn(&Term) -> Term) {
        for step in &mut self.steps {
            match step {
                Step::Guard(_, formula) => *formula = formula.map_terms(&mut |term| on_term(term)),
                Step::Charge(terms) | Step::Call(Call { arguments: terms, .. }) => {
                    terms.iter_mut().for_each(|term| *term = on_term(term))
                }
                Step::Flip { .. } => {}
            }
        }
        self.outputs.iter_mut().flatten().for_each(|term| *term = on_term(term));
    }

    /// Every term outside the guards.
    fn operands(&self) -> impl Iterator<Item = &Term> {
        let of_step = |step| match step {
            &Step::Charge(ref terms) | &Step::Call(Call { arguments: ref terms, .. }) => &terms[..],
            _ => &[],
        };
        self.steps.iter().flat_map(of_step).chain(self.outputs.iter().flatten())
    }

    /// Replaces each conditional that the program's own guards decide by its branch. Those guards stay.
    pub(super) fn decide_conditionals(&mut self, known: &[Step]) {
        let is_conditional = |operation: &Operation| matches!(operation, Operation::IfElse(_));
        if !self.guards().any(|(_, guard)| guard.applies(is_conditional))
            && !self.operands().any(|term| term.applies(is_conditional))
        {
            return;
        }
        let guards = known.iter().chain(&self.steps).filter_map(Step::as_guard).map(|(_, guard)| guard);
        let plain: Vec<Formula> = guards.filter(|guard| !guard.applies(is_conditional)).cloned().collect();
        let is_excluded =
            |condition: &Formula| condition.disjuncts().iter().all(|case| is_contradictory(plain.iter().chain([case])));
        self.rewrite(&|term| decided(term, &is_excluded));
    }

    /// Drops repeated guards, and the variables that nothing needs with what is said only of them. Gives the old positions.
    pub(super) fn prune(&mut self, inputs: usize) -> Vec<usize> {
        let mut needed: Vec<bool> = (0..self.variables.len()).map(|variable| variable < inputs).collect();
        let mut mark = |atom: &Atom| {
            if let Atom::Variable(variable) = atom {
                needed[*variable as usize] = true;
            }
        };
        self.operands().for_each(|term| term.visit(&mut mark));
        self.guards()
            .filter(|(kind, _)| matches!(kind, Guard::Source | Guard::Shape))
            .for_each(|(_, guard)| guard.visit(&mut mark));
        self.calls()
            .flat_map(|call| call.results.start..call.costs.end)
            .for_each(|variable| needed[variable as usize] = true);
        // A relation between metrics may bound a needed one through another.
        for guard in self.guards_of(Guard::Feasible) {
            if guard.mentions(|variable| needed[variable as usize]) {
                guard.variables().into_iter().for_each(|variable| needed[variable as usize] = true);
            }
        }
        let mut seen: FxHashSet<Formula> = FxHashSet::default();
        self.steps.retain(|step| match step {
            Step::Guard(_, guard) => {
                *guard != Formula::True
                    && !guard.mentions(|variable| !needed[variable as usize])
                    && seen.insert(guard.clone())
            }
            _ => true,
        });
        let kept: Vec<usize> = (0..needed.len()).filter(|old| needed[*old]).collect();
        if kept.len() < needed.len() {
            self.renumber(&kept);
        }
        kept
    }

    /// Keeps these variables, in this order.
    pub(super) fn renumber(&mut self, kept: &[usize]) {
        let mut new = vec![0; self.variables.len()];
        (0..).zip(kept).for_each(|(position, old)| new[*old] = position);
        self.rewrite(&|term| term.substitute(&|old| Term::variable(new[old as usize])));
        for step in &mut self.steps {
            if let Step::Call(call) = step {
                let first_cost = new[call.costs.start as usize];
                call.results = first_cost - call.results.len() as Variable..first_cost;
                call.costs = first_cost..first_cost + call.costs.len() as Variable;
            }
        }
        self.variables = kept.iter().map(|old| self.variables[*old].clone()).collect();
    }
}

fn decided(term: &Term, is_excluded: &dyn Fn(&Formula) -> bool) -> Term {
    term.expand(|atom| match atom.application() {
        None => Term::atom(atom.clone()),
        Some(applied) => match &applied.operation {
            Operation::IfElse(condition) if is_excluded(condition) => decided(&applied.arguments[1], is_excluded),
            Operation::IfElse(condition) if is_excluded(&condition.negated()) => {
                decided(&applied.arguments[0], is_excluded)
            }
            operation => Term::apply(
                operation.clone(),
                applied.arguments.iter().map(|term| decided(term, is_excluded)).collect(),
            ),
        },
    })
}
