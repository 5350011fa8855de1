//! A procedure's clauses, simplified and put in an order in which every variable has a value before it is used.

use super::eliminate::{simplify, solved};
use crate::arith::{Atom, Formula, Rational, Term, Variable};
use crate::base::name::Name;
use crate::compile::operator::{Call, Clause, Guard, Procedure, Role, Size, Step};
use crate::facts::NodeId;

#[derive(Clone)]
pub struct Relation {
    pub name: Name,
    pub role: Role,
    /// Where it starts in its function.
    pub node: NodeId,
    pub inputs: Vec<Size>,
    pub outputs: Vec<Size>,
    /// The feasible inputs. There is no outcome elsewhere.
    pub domain: Formula,
    pub plans: Vec<Plan>,
}

#[derive(Clone)]
pub struct Plan {
    /// The inputs come first. Some of the others may no longer occur.
    pub variables: Vec<Size>,
    pub stages: Vec<Stage>,
    /// `None` where the run is cut off.
    pub outputs: Option<Vec<Term>>,
}

#[derive(Clone, PartialEq)]
pub enum Stage {
    Test(Formula),
    Define(Variable, Term),
    Choose(Choice),
    Charge(Vec<Term>),
    Call(Call),
    Flip { node: NodeId, outcome: bool, probability: Rational },
}

/// Any values of the variables that meet the constraints.
#[derive(Clone, PartialEq)]
pub struct Choice {
    pub variables: Vec<Variable>,
    pub constraints: Vec<(Guard, Formula)>,
}

impl Choice {
    pub fn condition(&self) -> Formula {
        Formula::all(self.constraints.iter().map(|(_, constraint)| constraint.clone()))
    }
}

impl Relation {
    pub fn of(procedure: Procedure) -> Relation {
        let Procedure { name, role, node, inputs, outputs, feasible, parity, clauses, .. } = procedure;
        let domain = Formula::all([feasible, parity]);
        let mut plans: Vec<Plan> = Vec::with_capacity(clauses.len());
        for plan in clauses.into_iter().filter_map(|clause| Plan::of(clause, inputs.len(), &domain)) {
            let is_twin = |earlier: &Plan| earlier.stages == plan.stages && earlier.outputs == plan.outputs;
            if !plans.iter().rev().take(64).any(is_twin) {
                plans.push(plan);
            }
        }
        Relation { name, role, node, inputs, outputs, domain, plans }
    }
}

impl Stage {
    /// The variables that get their values here, apart from what a callee spends.
    pub fn gives(&self) -> Vec<Variable> {
        match self {
            Stage::Define(variable, _) => vec![*variable],
            Stage::Choose(choice) => choice.variables.clone(),
            Stage::Call(call) => call.results.clone().collect(),
            _ => Vec::new(),
        }
    }

    pub fn mentions(&self, variable: Variable) -> bool {
        let is_it = |other| other == variable;
        match self {
            Stage::Test(formula) => formula.mentions(is_it),
            Stage::Define(_, term) => term.mentions(is_it),
            Stage::Choose(choice) => choice.constraints.iter().any(|(_, constraint)| constraint.mentions(is_it)),
            Stage::Charge(terms) | Stage::Call(Call { arguments: terms, .. }) => {
                terms.iter().any(|term| term.mentions(is_it))
            }
            Stage::Flip { .. } => false,
        }
    }
}

impl Plan {
    /// `None` if no run follows the clause.
    fn of(mut clause: Clause, inputs: usize, domain: &Formula) -> Option<Plan> {
        simplify(&mut clause, inputs);
        if clause.guards().any(|(_, guard)| *guard == Formula::False) {
            return None;
        }
        let is_known = (0..clause.variables.len()).map(|variable| variable < inputs).collect();
        let mut order = Order { is_known, pending: Vec::new(), stages: Vec::new() };
        let mut effects = Vec::new();
        for step in clause.steps {
            match step {
                Step::Guard(kind, guard) => {
                    let is_new = guard != Formula::True && !domain.conjuncts().contains(&guard);
                    if is_new && order.pending.iter().all(|(_, known)| *known != guard) {
                        order.pending.push((kind, guard));
                    }
                }
                Step::Charge(amounts) => effects.push(Stage::Charge(amounts)),
                Step::Flip { node, outcome, probability } => effects.push(Stage::Flip { node, outcome, probability }),
                Step::Call(call) => {
                    order.settle(&call.arguments, std::mem::take(&mut effects), false);
                    order.is_known[call.results.start as usize..call.costs.end as usize].fill(true);
                    order.stages.push(Stage::Call(call));
                }
            }
        }
        order.settle(clause.outputs.as_deref().unwrap_or_default(), effects, true);
        Some(Plan { variables: clause.variables, stages: order.stages, outputs: clause.outputs })
    }

    pub fn calls(&self) -> impl Iterator<Item = &Call> {
        self.stages.iter().filter_map(|stage| if let Stage::Call(call) = stage { Some(call) } else { None })
    }

    /// The outputs, and then the total of each counter; `None` where the run is cut off.
    pub fn outcome(&self, counters: usize) -> Option<Vec<Term>> {
        let spent = |stage: &Stage, counter: usize| match stage {
            Stage::Charge(amounts) => amounts[counter].clone(),
            Stage::Call(call) => Term::variable(call.costs.start + counter as Variable),
            _ => Term::zero(),
        };
        let total = |counter: usize| self.stages.iter().map(|stage| spent(stage, counter)).sum();
        Some(self.outputs.as_ref()?.iter().cloned().chain((0..counters).map(total)).collect())
    }

    /// The probability that the coins fall as the plan says.
    pub fn weight(&self) -> Rational {
        let times = |weight: Rational, stage: &Stage| match stage {
            Stage::Flip { probability, .. } => &weight * probability,
            _ => weight,
        };
        self.stages.iter().fold(Rational::ONE, times)
    }

    /// All that the plan requires of its variables.
    pub fn condition(&self) -> Formula {
        Formula::all(self.stages.iter().filter_map(|stage| match stage {
            Stage::Test(formula) => Some(formula.clone()),
            Stage::Define(variable, term) => Some(Formula::equal(&Term::variable(*variable), term)),
            Stage::Choose(choice) => Some(choice.condition()),
            _ => None,
        }))
    }
}

struct Order {
    is_known: Vec<bool>,
    pending: Vec<(Guard, Formula)>,
    stages: Vec<Stage>,
}

impl Order {
    /// Places the guards and effects between two calls, and gives a value to each variable of `operands`.
    fn settle(&mut self, operands: &[Term], effects: Vec<Stage>, is_last: bool) {
        let charged =
            effects.iter().flat_map(|stage| if let Stage::Charge(amounts) = stage { &amounts[..] } else { &[] });
        let mut needed = Vec::new();
        operands.iter().chain(charged).for_each(|term| term.visit(&mut |atom| self.note_unknown(atom, &mut needed)));
        // Each round gives some variable its value, so this ends.
        loop {
            let test = Formula::all(self.take_ready().into_iter().map(|(_, guard)| guard));
            self.stages.extend((test != Formula::True).then_some(Stage::Test(test)));
            if self.define() {
                continue;
            }
            // A guard on nothing but new variables can wait, since a later one may bound them.
            let mut due =
                self.pending.iter().filter(|(_, guard)| is_last || guard.mentions(|it| self.is_known[it as usize]));
            let first = due.find_map(|(_, guard)| self.unknowns(guard).first().copied());
            match first.or_else(|| needed.iter().copied().find(|variable| !self.is_known[*variable as usize])) {
                Some(variable) => self.choose(variable),
                None => return self.stages.extend(effects),
            }
        }
    }

    /// The pending guards whose variables all have values.
    fn take_ready(&mut self) -> Vec<(Guard, Formula)> {
        self.pending.extract_if(.., |(_, guard)| !guard.mentions(|it| !self.is_known[it as usize])).collect()
    }

    fn note_unknown(&self, atom: &Atom, found: &mut Vec<Variable>) {
        if let Atom::Variable(variable) = atom
            && !self.is_known[*variable as usize]
            && !found.contains(variable)
        {
            found.push(*variable);
        }
    }

    fn unknowns(&self, guard: &Formula) -> Vec<Variable> {
        let mut found = Vec::new();
        guard.visit(&mut |atom| self.note_unknown(atom, &mut found));
        found
    }

    /// Places an equation that determines its one unknown, if there is any.
    fn define(&mut self) -> bool {
        let found = self.pending.iter().enumerate().find_map(|(at, (_, guard))| match self.unknowns(guard)[..] {
            [variable] => Some((at, variable, solved(guard, variable)?)),
            _ => None,
        });
        let Some((at, variable, value)) = found else { return false };
        self.pending.remove(at);
        self.is_known[variable as usize] = true;
        self.stages.push(Stage::Define(variable, value));
        true
    }

    /// Chooses a variable together with all that the pending guards tie to it, but for those that equations will define.
    fn choose(&mut self, first: Variable) {
        let mut tied = vec![first];
        let mut explored = 0;
        while let Some(&variable) = tied.get(explored) {
            let guards = self.pending.iter().filter(|(_, guard)| guard.mentions(|other| other == variable));
            guards.for_each(|(_, guard)| guard.visit(&mut |atom| self.note_unknown(atom, &mut tied)));
            explored += 1;
        }
        tied.sort_unstable();
        // The least variable is never the greatest of an equation with two unknowns, so one is always left.
        let defined = |(_, guard): &(Guard, Formula)| {
            let unknowns = Some(self.unknowns(guard)).filter(|unknowns| unknowns.len() > 1)?;
            unknowns.into_iter().max().filter(|greatest| solved(guard, *greatest).is_some())
        };
        let defined: Vec<Variable> = self.pending.iter().filter_map(defined).collect();
        tied.retain(|variable| !defined.contains(variable));
        tied.iter().for_each(|variable| self.is_known[*variable as usize] = true);
        let constraints = self.take_ready();
        self.stages.push(Stage::Choose(Choice { variables: tied, constraints }));
    }
}
