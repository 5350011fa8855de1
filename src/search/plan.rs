//! The search's view of a group: versions of its procedures, each for the inputs that meet a guard.
//!
//! The checker knows nothing of this. To it, a version is just a fact with a guard.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::basis::Metrics;
use super::session::Session;
use crate::arith::{Extent, Formula, Growth, Operation, Term, Variable, is_contradictory};
use crate::base::graph::components;
use crate::base::name::Name;
use crate::compile::metrics::Origin;
use crate::compile::operator::{Call, Clause, Guard, Procedure, Step};
use crate::proof::{Fact, Sides, Statement, Visibility};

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

pub struct Plan {
    pub nodes: Vec<Node>,
    /// The recursive components, callees first.
    pub order: Vec<Vec<usize>>,
}

/// Divides a procedure's inputs into cells.
pub type Partition<'a> = &'a dyn Fn(&Procedure) -> Vec<Formula>;

/// How many ways one clause may pick versions for its calls, and how many a plan may have in all.
const MOST_VARIANTS: [usize; 2] = [64, 20_000];

/// One variant of one node.
#[derive(Clone, Copy)]
pub struct Route<'a> {
    pub from: usize,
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
        if cells.is_none() {
            versions.extend(
                roots
                    .iter()
                    .enumerate()
                    .map(|(position, (name, _))| (name.clone(), vec![(Formula::True, Some(position))])),
            );
        }
        let (mut next, mut total) = (0, 0);
        while let Some((procedure, guard)) = nodes.get(next).map(|node| (node.procedure.clone(), node.guard.clone())) {
            for (number, clause) in procedure.clauses.iter().enumerate() {
                let is_possible = |conditions: &[Formula]| {
                    session.budget.spend(40 * clause.steps.len());
                    !is_contradictory(
                        clause.guards().map(|(_, guard)| guard).chain([&procedure.feasible, &guard]).chain(conditions),
                    )
                };
                let mut variants = Vec::from_iter((guard == Formula::True || is_possible(&[])).then(|| Variant {
                    clause: number,
                    conditions: Vec::new(),
                    targets: BTreeMap::new(),
                }));
                for (step, call) in
                    calls(clause).filter(|(_, call)| session.theory.procedures.contains_key(&call.callee))
                {
                    let partition =
                        || cells.map_or_else(|| vec![Formula::True], |cells| cells(&session.procedure(&call.callee)));
                    let options = versions
                        .entry(call.callee.clone())
                        .or_insert_with(|| partition().into_iter().map(|cell| (cell, None)).collect());
                    let mut longer = Vec::new();
                    for (variant, option) in variants
                        .iter()
                        .flat_map(|variant| (0..options.len()).map(move |option| (variant, option)))
                        .collect::<Vec<_>>()
                    {
                        let ((cell, target), mut variant) = (&mut options[option], variant.clone());
                        variant.conditions.extend(cell.at(&call.arguments).conjuncts().iter().cloned());
                        if *cell == Formula::True || is_possible(&variant.conditions) {
                            let target = target.get_or_insert_with(|| {
                                nodes.push(node(
                                    &call.callee,
                                    Formula::all([cell.clone(), session.theory.requires(&call.callee).clone()]),
                                    false,
                                ));
                                nodes.len() - 1
                            });
                            variant.targets.insert(step, *target);
                            longer.push(variant);
                        }
                    }
                    variants = Some(longer).filter(|longer| longer.len() <= MOST_VARIANTS[0])?;
                }
                total += variants.len();
                nodes[next].variants.extend(variants);
            }
            next += 1;
            (cells.is_none() || total <= MOST_VARIANTS[1] && !session.budget.is_spent()).then_some(())?;
        }
        let mut plan = Plan { nodes, order: Vec::new() };
        plan.reorder();
        Some(plan)
    }

    /// Finds the components of what the roots reach.
    pub fn reorder(&mut self) {
        let callees =
            |node: &Node| node.variants.iter().flat_map(|variant| variant.targets.values().copied()).collect();
        let successors: Vec<Vec<usize>> = self.nodes.iter().map(callees).collect();
        let mut is_reached: Vec<bool> = self.nodes.iter().map(|node| node.is_root).collect();
        self.order = components(&successors);
        for component in self.order.iter().rev() {
            if component.iter().any(|node| is_reached[*node]) {
                component.iter().flat_map(|node| &successors[*node]).for_each(|callee| is_reached[*callee] = true);
            }
        }
        self.order.retain(|component| is_reached[component[0]]);
    }

    pub fn routes<'a>(&'a self, component: &'a [usize]) -> impl Iterator<Item = Route<'a>> + Clone {
        component.iter().flat_map(move |from| {
            let node = &self.nodes[*from];
            node.variants.iter().map(move |variant| Route {
                from: *from,
                node,
                variant,
                clause: &node.procedure.clauses[variant.clause],
            })
        })
    }

    /// Callers outside the group only ever reach a root, or a version with a root's guard.
    pub fn visibility(&self, component: &[usize]) -> Visibility {
        let roots = self.nodes.iter().take_while(|node| node.is_root);
        let is_public = |node: &Node| {
            node.is_root
                || roots.clone().any(|root| root.procedure.name == node.procedure.name && root.guard == node.guard)
        };
        if component.iter().any(|node| is_public(&self.nodes[*node])) { Visibility::Callers } else { Visibility::Group }
    }

    pub fn is_recursive(&self, component: &[usize]) -> bool {
        self.routes(component).any(|route| route.inner_calls(component).next().is_some())
    }
}

/// A clause's calls, each with its step.
pub fn calls(clause: &Clause) -> impl Iterator<Item = (usize, &Call)> + Clone {
    clause
        .steps
        .iter()
        .enumerate()
        .filter_map(|(step, found)| if let Step::Call(call) = found { Some((step, call)) } else { None })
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
    pub fn fact(&self, statement: Statement) -> Fact {
        Fact { procedure: self.procedure.name.clone(), guard: self.guard.clone(), statement }
    }

    pub fn counter(&self, counter: usize) -> Term {
        Term::variable(self.procedure.first_counter() + counter as Variable)
    }

    pub fn is_input(&self, variable: Variable) -> bool {
        (variable as usize) < self.procedure.inputs.len()
    }
}

impl<'a> Route<'a> {
    /// The calls that stay in a component: their steps, and the positions of their targets in it.
    pub fn inner_calls(self, component: &[usize]) -> impl Iterator<Item = (usize, &'a Call, usize)> + Clone {
        calls(self.clause).filter_map(move |(step, call)| {
            Some((step, call, component.binary_search(self.variant.targets.get(&step)?).ok()?))
        })
    }

    /// The guard under which the facts of a call's callee are looked up.
    pub fn guard_of(self, session: &'a Session, plan: &'a Plan, step: usize, call: &Call) -> &'a Formula {
        self.variant
            .targets
            .get(&step)
            .map_or_else(|| session.theory.requires(&call.callee), |target| &plan.nodes[*target].guard)
    }

    /// What holds once the calls before this step have returned, if every call meets its callee's guard.
    pub fn assumptions(self, session: &Session, plan: &Plan, step: usize, sides: Sides) -> Vec<Formula> {
        let guards = self.clause.guards().filter(|(kind, _)| *kind != Guard::Parity).map(|(_, guard)| guard);
        let mut known: Vec<Formula> = [&self.node.procedure.feasible, &self.node.guard]
            .into_iter()
            .chain(guards)
            .chain(&self.variant.conditions)
            .cloned()
            .collect();
        for (position, call) in calls(self.clause).take_while(|(position, _)| *position < step) {
            let (guard, frame) = (self.guard_of(session, plan, position, call), call.frame());
            let first_counter = (call.arguments.len() + call.results.len()) as Variable;
            known.extend(session.returns(&call.callee, guard, first_counter, sides).iter().map(|part| part.at(&frame)));
        }
        known
    }

    /// The hypotheses that speak of these metrics and of tags alone. The others would mostly slow the search.
    pub fn narrowed(self, metrics: Metrics, known: &[Formula]) -> Vec<Formula> {
        let is_foreign = |variable: Variable| {
            let metric = &self.clause.variables[variable as usize].metric;
            !metrics.admits(metric) && metric.origin != Origin::Tag
        };
        known.iter().flat_map(Formula::conjuncts).filter(|part| !part.mentions(is_foreign)).cloned().collect()
    }

    /// The bounds on a counter of a callee, over its own inputs. If all need more than its `requires`, the first that may apply.
    pub fn callee_bounds(self, session: &Session, plan: &Plan, step: usize, call: &Call, counter: usize) -> Vec<Term> {
        let guard = self.guard_of(session, plan, step, call);
        let variable = (call.arguments.len() + call.results.len() + counter) as Variable;
        let ceilings = session
            .ceilings(&call.callee, variable)
            .filter(|(_, bound)| !bound.mentions(|found| found as usize >= call.arguments.len()));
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
        }
        bounds
    }
}
