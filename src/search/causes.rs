//! The loops, recursive calls and costly calls that make up the leading terms of a proved bound.
//!
//! It walks the clauses as they were compiled, and weighs what each spends by the bounds that the proof has of it.

use std::cmp::Reverse;

use serde::{Deserialize, Serialize};

use super::estimate::Estimator;
use crate::arith::{Extent, Floor, Formula, Growth, Rates, Term, Variable, is_contradictory};
use crate::base::budget::Budget;
use crate::base::graph::components;
use crate::base::name::Name;
use crate::compile::operator::{Call, Clause, Operator, Procedure, Role, Step, owner};
use crate::facts::NodeId;
use crate::proof::{Certificate, Statement, Theory};

/// How many causes are listed for one bound.
pub const MOST_CAUSES: usize = 12;
/// The work of weighing one group. What is not weighed is listed.
const WEIGHING_WORK: usize = 2_000_000;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cause {
    pub function: Name,
    pub node: NodeId,
    pub kind: CauseKind,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum CauseKind {
    Loop,
    /// A call of this function, which leads back to the caller.
    Recursion(Name),
    Call(Name),
    /// A charge that grows, in the procedure that starts at the node.
    Charge,
}

/// A call that leaves its recursive component, or else the charges of a clause.
struct Spending<'a> {
    call: Option<&'a Call>,
    /// Whether its clause goes on within the component.
    is_repeated: bool,
    /// The leading products of its cost, over the procedure's inputs.
    weight: Option<Term>,
}

pub struct Causes<'a> {
    theory: &'a Theory,
    /// Sorted by name.
    procedures: Vec<&'a Procedure>,
    component_of: Vec<usize>,
    budget: Budget,
}

/// One walk, from one function.
#[derive(Default)]
struct Walk {
    causes: Vec<Cause>,
    seen: Vec<usize>,
    path: Vec<usize>,
}

impl<'a> Causes<'a> {
    pub fn new(theory: &'a Theory, operators: &[&'a Operator]) -> Causes<'a> {
        let mut procedures: Vec<&Procedure> = operators.iter().flat_map(|operator| &operator.procedures).collect();
        procedures.sort_by_key(|procedure| &procedure.name);
        let mut causes = Causes {
            theory,
            component_of: vec![0; procedures.len()],
            procedures,
            budget: Budget::new(WEIGHING_WORK, None, None),
        };
        let callees = |it: &&Procedure| {
            it.clauses.iter().flat_map(Clause::calls).filter_map(|it| causes.position(&it.callee)).collect()
        };
        for (number, members) in components(&Vec::from_iter(causes.procedures.iter().map(callees))).iter().enumerate() {
            members.iter().for_each(|member| causes.component_of[*member] = number);
        }
        causes
    }

    /// Outermost first. A constant bound has none.
    pub fn of(&self, function: &Name, certificate: &Certificate) -> Vec<Cause> {
        let (mut walk, grows) = (Walk::default(), certificate.upper.as_ref().is_some_and(|it| it.rate.degree() > 0));
        self.position(function).into_iter().filter(|_| grows).for_each(|root| self.visit(root, &mut walk));
        walk.causes
    }

    fn position(&self, name: &Name) -> Option<usize> {
        self.procedures.binary_search_by_key(&name, |procedure| &procedure.name).ok()
    }

    /// The callee's position, if a call from the procedure at `from` stays in its component.
    fn inner(&self, from: usize, call: &Call) -> Option<usize> {
        self.position(&call.callee).filter(|to| self.component_of[*to] == self.component_of[from])
    }

    /// The dearest version of a procedure: its guard, and its least bound on cost.
    fn bound(&self, procedure: &str, inputs: usize, counter: Variable) -> Option<(&'a Formula, Term)> {
        let ceilings = self.theory.ceilings(procedure, counter, inputs);
        let all = Vec::from_iter(ceilings.map(|it| (Growth::of(&it.1, &|_| Extent::Signed), it)));
        let is_dependable =
            |guard: &Formula| !self.theory.is_entry(procedure) || guard == self.theory.requires(procedure);
        let least = |guard: &Formula| all.iter().filter(|(_, (own, _))| *own == guard).min_by_key(|(class, _)| class);
        let versions = all.iter().map(|(_, (guard, _))| *guard).filter(|guard| is_dependable(guard)).filter_map(least);
        versions.min_by_key(|(class, _)| Reverse(class)).or(all.first()).map(|(_, version)| version.clone())
    }

    fn callee_bound(&self, call: &Call) -> Option<(&'a Formula, Term)> {
        self.bound(&call.callee, call.arguments.len(), (call.arguments.len() + call.results.len()) as Variable)
    }

    fn visit(&self, position: usize, walk: &mut Walk) {
        if walk.causes.len() >= MOST_CAUSES || walk.seen.contains(&position) {
            return;
        }
        walk.seen.push(position);
        walk.path.push(position);
        let (procedure, (spendings, repeats)) = (self.procedures[position], self.leading(position));
        let add = |walk: &mut Walk, node: NodeId, kind: CauseKind| {
            let cause = Cause { function: owner(&procedure.name).into(), node, kind };
            walk.causes.extend((walk.causes.len() < MOST_CAUSES && !walk.causes.contains(&cause)).then_some(cause));
        };
        let calls = procedure.clauses.iter().flat_map(Clause::calls).filter(|_| repeats);
        let mut inner: Vec<(&Call, usize)> =
            calls.filter_map(|call| Some((call, self.inner(position, call)?))).collect();
        inner.sort_by_key(|(call, _)| call.node);
        if procedure.role == Role::Loop && !inner.is_empty() {
            add(walk, procedure.node, CauseKind::Loop);
        }
        for (call, callee) in inner {
            // Of a long cycle, the call that enters it and the one that closes it say enough.
            let is_in_root = owner(&procedure.name) == &*self.procedures[walk.path[0]].name;
            if self.procedures[callee].role == Role::Function && (is_in_root || walk.path.contains(&callee)) {
                add(walk, call.node, CauseKind::Recursion(call.callee.clone()));
            }
            self.visit(callee, walk);
        }
        for Spending { call, .. } in spendings {
            let Some(Call { callee, node, .. }) = call else {
                add(walk, procedure.node, CauseKind::Charge);
                continue;
            };
            let own = self.position(callee).filter(|_| !self.theory.is_entry(callee));
            // What was unfolded has no bound of its own, so only the causes within it are known to matter.
            if own.is_none_or(|own| {
                self.procedures[own].role == Role::Function && self.theory.procedures().contains_key(callee)
            }) {
                add(walk, *node, CauseKind::Call(callee.clone()));
            }
            own.into_iter().for_each(|own| self.visit(own, walk));
        }
        walk.path.pop();
    }

    /// The spendings of a procedure that no other outweighs, and whether its own repetition matters beside them.
    fn leading(&self, position: usize) -> (Vec<Spending<'a>>, bool) {
        let procedure = self.procedures[position];
        let is_inner = |call: &&Call| self.inner(position, call).is_some();
        let branches = procedure.clauses.iter().map(|it| it.calls().filter(is_inner).count()).max().unwrap_or(0);
        let whole = self.bound(&procedure.name, procedure.inputs.len(), procedure.first_counter());
        let (guard, whole) = whole.unwrap_or((&Formula::True, Term::zero()));
        let rates = Rates(&|input| match procedure.extent(input) {
            Extent::Natural => Floor::Two,
            _ if guard.conjuncts().contains(&Formula::non_negative(&Term::variable(input))) => Floor::Zero,
            _ => Floor::None,
        });
        let requires = self.theory.requires(&procedure.name);
        let is_live = |clause: &&Clause| !is_contradictory(clause.guards().map(|(_, it)| it).chain([requires]));
        let mut all: Vec<Spending> =
            procedure.clauses.iter().filter(is_live).flat_map(|it| self.spendings(position, it, &rates)).collect();
        // Where a recursion branches, its base cases are repeated too.
        all.iter_mut().for_each(|spending| spending.is_repeated |= branches > 1);
        all.sort_by_key(|spending| (!spending.is_repeated, spending.call.map(|call| call.node)));
        let sum = |all: &[Spending], is_repeated: bool| -> Term {
            all.iter().filter(|it| it.is_repeated == is_repeated).filter_map(|it| it.weight.clone()).sum()
        };
        let whole = if branches > 0 { rates.leading(&whole) } else { Term::zero() };
        let leaders = [rates.leading(&(&sum(&all, false) + &whole)), rates.leading(&sum(&all, true))];
        let leads = |Spending { weight, is_repeated, .. }: &Spending| {
            let leaders = leaders[usize::from(*is_repeated)].summands();
            weight.as_ref().is_none_or(|own| own.summands().iter().any(|product| leaders.contains(product)))
        };
        // Without recursion, something here must grow, even if the weights missed it.
        if branches > 0 || all.iter().any(leads) {
            all.retain(leads);
        }
        // The code after a loop with a `return` is part of the loop's procedure, and may cost far more than the loop.
        let (later, class) = (sum(&all, false), |term: &Term| Growth::of(term, &|_| Extent::Signed));
        let is_later = |own: Term| own.mentions(|size| later.mentions(|it| it == size)) && class(&own) <= class(&later);
        let is_outweighed = class(&later) > class(&Term::variable(0))
            && all.iter().all(|spending| !spending.is_repeated)
            && whole.summands().iter().all(|(product, _)| is_later(Term::monomial(product.clone())));
        (all, !is_outweighed)
    }

    fn spendings(&self, position: usize, clause: &'a Clause, rates: &Rates) -> Vec<Spending<'a>> {
        let is_repeated = clause.calls().any(|call| self.inner(position, call).is_some());
        let outer = clause.calls().filter(|call| self.inner(position, call).is_none()).filter_map(|call| {
            let bound = self.callee_bound(call);
            (bound.is_some() || self.position(&call.callee).is_some())
                .then(|| (Some(call), bound.map(|(_, it)| it.at(&call.arguments))))
        });
        let costs = outer.chain([(None, Some(clause.charged(clause.steps.len(), 0)))]);
        let varying = costs.filter(|(_, cost)| cost.as_ref().is_none_or(|cost| cost.degree() > 0));
        let weigh = |cost: Term| {
            let (procedure, mut known) = (self.procedures[position], self.known(clause));
            self.budget.spend(300 + 60 * known.len())?;
            known.push(procedure.feasible.clone());
            let estimate =
                Estimator::over_first(procedure.inputs.len(), &known).charging(&self.budget).estimate(&cost)?;
            Some(rates.leading(&estimate))
        };
        varying.map(|(call, cost)| Spending { call, is_repeated, weight: cost.and_then(weigh) }).collect()
    }

    /// A clause's guards, and what the dearest version of each callee returns.
    fn known(&self, clause: &Clause) -> Vec<Formula> {
        let of_step = |step: &Step| match step {
            Step::Call(call) => {
                let guard = self.callee_bound(call).map_or(&Formula::True, |(guard, _)| guard);
                let returns =
                    self.theory.facts(&call.callee).iter().filter(|it| [guard, &Formula::True].contains(&&it.guard));
                let returns = returns.filter(|it| matches!(it.statement, Statement::Returns(_)));
                returns.map(|fact| fact.formula().at(&call.frame())).collect()
            }
            other => Vec::from_iter(other.as_guard().map(|(_, guard)| guard.clone())),
        };
        clause.steps.iter().flat_map(of_step).collect()
    }
}
