//! The search's view of a group: versions of its procedures, each for the inputs that meet a guard.
//!
//! The checker knows nothing of this. To it, a version is just a fact with a guard.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::families::Metrics;
use super::quotients::prefer;
use super::session::Session;
use crate::arith::{Extent, Formula, Growth, Operation, Term, Variable, is_contradictory};
use crate::base::budget::Cap;
use crate::base::graph::components;
use crate::base::name::Name;
use crate::compile::operator::{Call, Clause, Guard, Procedure};
use crate::proof::{Fact, Sides, Statement, Theorem, Visibility};

pub struct Node {
    pub procedure: Rc<Procedure>,
    pub guard: Formula,
    /// Whether callers outside the group may call it, so that its guard is given and not inferred.
    pub is_root: bool,
    pub variants: Vec<Variant>,
}

/// A clause, with a choice of version for each of its calls.
#[derive(Clone)]
pub struct Variant {
    pub clause: usize,
    /// That each call's arguments are those of its version.
    pub conditions: Vec<Formula>,
    /// By step. Empty for calls that leave the group.
    pub targets: BTreeMap<usize, usize>,
}

#[derive(Default)]
pub struct Plan {
    pub nodes: Vec<Node>,
    /// The recursive components, callees first.
    pub order: Vec<Vec<usize>>,
}

/// Divides a procedure's inputs into cells.
pub type Partition<'a> = &'a dyn Fn(&Procedure) -> Vec<Formula>;

const VARIANTS: Cap = Cap(64, "ways for one clause to pick versions for its calls");
const ALL_VARIANTS: Cap = Cap(20_000, "variants of clauses in one plan");

/// One variant of one node.
#[derive(Clone, Copy)]
pub struct Route<'a> {
    /// The node's position in the plan, and in its component.
    pub from: usize,
    pub own: usize,
    pub node: &'a Node,
    pub variant: &'a Variant,
    pub clause: &'a Clause,
}

impl Plan {
    /// The versions that the roots reach. Without `cells`, calls of a root go to it. With them, every call goes to
    /// a version for one of the formulas that partition its callee's inputs.
    pub fn new(session: &Session, roots: &[(Name, Formula)], cells: Option<Partition>) -> Option<Plan> {
        let node = |name: &Name, guard: Formula, is_root: bool| Node {
            procedure: session.procedure(name),
            guard,
            is_root,
            variants: Vec::new(),
        };
        let mut nodes: Vec<Node> = roots.iter().map(|(name, guard)| node(name, guard.clone(), true)).collect();
        let mut versions: BTreeMap<Name, Vec<(Formula, Option<usize>)>> = BTreeMap::new();
        for (position, (name, _)) in roots.iter().enumerate().filter(|_| cells.is_none()) {
            versions.insert(name.clone(), vec![(Formula::True, Some(position))]);
        }
        let (mut next, mut total) = (0, 0);
        while let Some((procedure, guard)) = nodes.get(next).map(|node| (node.procedure.clone(), node.guard.clone())) {
            for (number, clause) in procedure.clauses.iter().enumerate() {
                let is_possible = |conditions: &[Formula]| {
                    session.budget.spend(40 * clause.steps.len());
                    let guards = clause.guards().map(|(_, guard)| guard);
                    !is_contradictory(guards.chain([&procedure.feasible, &guard]).chain(conditions))
                };
                let first = Variant { clause: number, conditions: Vec::new(), targets: BTreeMap::new() };
                let mut variants = Vec::from_iter((guard == Formula::True || is_possible(&[])).then_some(first));
                for (step, call) in
                    clause.numbered_calls().filter(|(_, call)| session.theory.procedures().contains_key(&call.callee))
                {
                    let partition =
                        || cells.map_or_else(|| vec![Formula::True], |cells| cells(&session.procedure(&call.callee)));
                    let options = versions
                        .entry(call.callee.clone())
                        .or_insert_with(|| partition().into_iter().map(|cell| (cell, None)).collect());
                    let mut longer = Vec::new();
                    let count = options.len();
                    for (variant, option) in variants.iter().flat_map(|it| (0..count).map(move |option| (it, option))) {
                        let ((cell, target), mut variant) = (&mut options[option], variant.clone());
                        variant.conditions.extend(cell.at(&call.arguments).conjuncts().iter().cloned());
                        if *cell == Formula::True || is_possible(&variant.conditions) {
                            let target = target.get_or_insert_with(|| {
                                let guard =
                                    Formula::all([&*cell, session.theory.requires(&call.callee)].map(Formula::clone));
                                nodes.push(node(&call.callee, guard, false));
                                nodes.len() - 1
                            });
                            variant.targets.insert(step, *target);
                            longer.push(variant);
                        }
                    }
                    variants = Some(longer).filter(|longer| session.budget.allows(VARIANTS, longer.len()))?;
                }
                total += variants.len();
                nodes[next].variants.extend(variants);
            }
            next += 1;
            (cells.is_none() || session.budget.allows(ALL_VARIANTS, total) && !session.budget.is_spent())
                .then_some(())?;
        }
        let mut plan = Plan { nodes, order: Vec::new() };
        plan.reorder();
        Some(plan)
    }

    /// Finds the components of what the roots reach.
    pub fn reorder(&mut self) {
        self.order = components(&self.nodes.iter().map(|node| node.targets().collect()).collect::<Vec<_>>());
        let is_reached = self.reached(self.nodes.iter().map(|node| node.is_root).collect());
        self.order.retain(|component| is_reached[component[0]]);
    }

    /// Marks all that the marked nodes call, directly or not.
    pub fn reached(&self, mut is_marked: Vec<bool>) -> Vec<bool> {
        for component in self.order.iter().rev() {
            if component.iter().any(|node| is_marked[*node]) {
                component.iter().flat_map(|node| self.nodes[*node].targets()).for_each(|it| is_marked[it] = true);
            }
        }
        is_marked
    }

    pub fn routes<'a>(&'a self, component: &'a [usize]) -> impl Iterator<Item = Route<'a>> + Clone {
        component.iter().enumerate().flat_map(move |(own, from)| {
            let node = &self.nodes[*from];
            let (from, clauses) = (*from, &node.procedure.clauses);
            node.variants.iter().map(move |it| Route { from, own, node, variant: it, clause: &clauses[it.clause] })
        })
    }

    /// The routes that return, each with its position among all.
    pub fn returning<'a>(&'a self, component: &'a [usize]) -> impl Iterator<Item = (usize, Route<'a>)> {
        self.routes(component).enumerate().filter(|(_, route)| route.clause.outputs.is_some())
    }

    /// Callers outside the group only ever reach a root, or a version with a root's guard.
    pub fn visibility(&self, component: &[usize]) -> Visibility {
        let is_public = |node: &Node| {
            node.is_root
                || self.roots().any(|root| root.procedure.name == node.procedure.name && root.guard == node.guard)
        };
        if component.iter().any(|node| is_public(&self.nodes[*node])) { Visibility::Callers } else { Visibility::Group }
    }

    /// Proves one statement of each node of a component, by induction.
    pub fn prove(
        &self,
        session: &mut Session,
        component: &[usize],
        visibility: Visibility,
        statement: impl Fn(usize, &Node) -> Statement,
    ) -> Option<()> {
        let nodes = component.iter().map(|node| &self.nodes[*node]);
        let facts = nodes.enumerate().map(|(own, node)| node.fact(statement(own, node)));
        session.prove(Theorem::Induction(facts.collect()), visibility).ok()
    }

    /// Whether anything but returning is done with a result. In a transition system nothing is.
    pub fn uses_results(&self) -> bool {
        let is_passed_on = |clause: &Clause, call: &Call| {
            let is_result = |variable: Variable| call.results.contains(&variable);
            !clause.guards().any(|(_, guard)| guard.mentions(is_result)) && !clause.total(0).mentions(is_result)
        };
        let mut clauses = self.nodes.iter().flat_map(|node| &node.procedure.clauses);
        !clauses.all(|clause| match clause.calls().collect::<Vec<&Call>>()[..] {
            [] => clause.outputs.iter().flatten().all(|output| output.degree() == 0),
            [call] => is_passed_on(clause, call),
            _ => false,
        })
    }

    pub fn roots(&self) -> impl Iterator<Item = &Node> + Clone {
        self.nodes.iter().take_while(|node| node.is_root)
    }

    /// The most recursive calls in one clause.
    pub fn branching(&self, component: &[usize]) -> usize {
        self.routes(component).map(|route| route.inner_calls(component).count()).max().unwrap_or(0)
    }

    pub fn is_recursive(&self, component: &[usize]) -> bool {
        self.routes(component).any(|route| route.is_recursive(component))
    }
}

/// The dividend and the divisor of each argument that is a remainder by a variable.
pub fn remainders(call: &Call) -> impl Iterator<Item = &[Term]> {
    let applied = call.arguments.iter().filter_map(Term::as_application);
    applied.filter(|it| it.operation == Operation::Modulo && it.arguments[1].degree() > 0).map(|it| &it.arguments[..])
}

pub fn inputs(procedure: &Procedure) -> Vec<Term> {
    (0..procedure.inputs.len() as Variable).map(Term::variable).collect()
}

impl Node {
    fn targets(&self) -> impl Iterator<Item = usize> {
        self.variants.iter().flat_map(|variant| variant.targets.values().copied())
    }

    pub fn fact(&self, statement: Statement) -> Fact {
        Fact { procedure: self.procedure.name.clone(), guard: self.guard.clone(), statement }
    }

    /// The bounds on a counter, under exactly this guard.
    pub fn bounds(&self, session: &Session, counter: usize) -> Vec<Term> {
        let Procedure { name, inputs, .. } = &*self.procedure;
        let ceilings =
            session.theory.ceilings(name, self.procedure.first_counter() + counter as Variable, inputs.len());
        ceilings.filter(|(guard, _)| **guard == self.guard).map(|(_, bound)| bound).collect()
    }

    pub fn is_bounded(&self, session: &Session) -> bool {
        !self.bounds(session, 0).is_empty()
    }

    pub fn counter(&self, counter: usize) -> Term {
        Term::variable(self.procedure.first_counter() + counter as Variable)
    }

    pub fn is_input(&self, variable: Variable) -> bool {
        self.procedure.is_input(variable)
    }
}

impl<'a> Route<'a> {
    /// The calls that stay in a component: their steps, and the positions of their targets in it.
    pub fn inner_calls(self, component: &[usize]) -> impl Iterator<Item = (usize, &'a Call, usize)> + Clone {
        self.clause.numbered_calls().filter_map(move |(step, call)| {
            Some((step, call, component.binary_search(self.variant.targets.get(&step)?).ok()?))
        })
    }

    pub fn is_recursive(self, component: &[usize]) -> bool {
        self.inner_calls(component).next().is_some()
    }

    /// The calls that leave a component, each with its step.
    pub fn outer_calls(self, component: &[usize]) -> impl Iterator<Item = (usize, &'a Call)> {
        let is_inner =
            move |step: &usize| self.variant.targets.get(step).is_some_and(|it| component.binary_search(it).is_ok());
        self.clause.numbered_calls().filter(move |(step, _)| !is_inner(step))
    }

    /// The guard under which the facts of a call's callee are looked up.
    pub fn guard_of(self, session: &'a Session, plan: &'a Plan, step: usize, call: &Call) -> &'a Formula {
        let target = self.variant.targets.get(&step);
        target.map_or_else(|| session.theory.requires(&call.callee), |target| &plan.nodes[*target].guard)
    }

    /// What holds once the calls before this step have returned, if every call meets its callee's guard.
    pub fn assumptions(self, session: &Session, plan: &Plan, step: usize, sides: Sides) -> Vec<Formula> {
        let guards = self.clause.guards().filter(|(kind, _)| *kind != Guard::Parity).map(|(_, guard)| guard);
        let given = [&self.node.procedure.feasible, &self.node.guard].into_iter().chain(guards);
        let mut known: Vec<Formula> = given.chain(&self.variant.conditions).cloned().collect();
        for (position, call) in self.clause.numbered_calls().take_while(|(position, _)| *position < step) {
            let (guard, frame) = (self.guard_of(session, plan, position, call), call.frame());
            let first_counter = (call.arguments.len() + call.results.len()) as Variable;
            known.extend(session.returns(&call.callee, guard, first_counter, sides).iter().map(|part| part.at(&frame)));
        }
        known
    }

    /// The same after the last step.
    pub fn at_end(self, session: &Session, plan: &Plan, sides: Sides) -> Vec<Formula> {
        self.assumptions(session, plan, self.clause.steps.len(), sides)
    }

    /// The procedure's inputs and outputs after the last step.
    pub fn frame(self) -> Vec<Term> {
        self.node.procedure.frame(self.clause, self.clause.steps.len(), 0)
    }

    /// The hypotheses that speak of these metrics and of tags alone. The others would mostly slow the search.
    pub fn narrowed(self, metrics: Metrics, known: &[Formula]) -> Vec<Formula> {
        let is_foreign = |variable: Variable| metrics.ignores(&self.clause.variables[variable as usize].metric);
        known.iter().flat_map(Formula::conjuncts).filter(|part| !part.mentions(is_foreign)).cloned().collect()
    }

    /// The bounds on a counter of a callee, over its own inputs. If all need more than its `requires`, the first that may apply.
    pub fn callee_bounds(self, session: &Session, plan: &Plan, step: usize, call: &Call, counter: usize) -> Vec<Term> {
        let guard = self.guard_of(session, plan, step, call);
        let variable = (call.arguments.len() + call.results.len() + counter) as Variable;
        let ceilings = session.theory.ceilings(&call.callee, variable, call.arguments.len());
        let (plain, conditional): (Vec<_>, Vec<_>) =
            ceilings.partition(|(known, _)| [guard, session.theory.requires(&call.callee)].contains(known));
        let applies = |(condition, _): &(&Formula, Term)| {
            !self.variant.targets.contains_key(&step)
                && session
                    .follows(self.assumptions(session, plan, step, Sides::default()), condition.at(&call.arguments))
        };
        let chosen = if plain.is_empty() { conditional.into_iter().find(applies).into_iter().collect() } else { plain };
        let mut bounds: Vec<Term> = chosen.into_iter().map(|(_, bound)| bound).collect();
        if bounds.len() > 1 {
            let growth = |bound: &Term| Growth::of(bound, &|_| Extent::Natural);
            let least = bounds.iter().map(growth).min();
            let all = bounds.clone();
            let is_beaten = |bound: &Term| {
                all.iter().any(|other| other != bound && (bound - other).is_plainly_natural(&|_| Extent::Natural))
            };
            bounds.retain(|bound| Some(growth(bound)) == least && !is_beaten(bound));
            if session.theory.is_translated() {
                prefer(&mut bounds, session.keeps_quotients);
            }
        }
        bounds
    }
}
