//! One template: its demands, its least solution, and the proof of that.

use super::ladder::Stock;
use super::{ABOVE, CostSearch, Found, MOST_UNKNOWNS, Peak, QUICK, TEMPLATE_WORK};
use std::collections::BTreeSet;

use crate::arith::{Formula, Growth, Rational, Term, Variable};
use crate::compile::metrics::Origin;
use crate::proof::{Statement, Theorem};
use crate::search::basis::Metrics;
use crate::search::plan::inputs;
use crate::search::prover::Splitting;
use crate::search::session::Session;
use crate::search::template::{Block, Demand, Problem, Solution, Template, Use};

const THOROUGH: Splitting = Splitting { most_leaves: 24, is_thorough: true };

impl CostSearch<'_> {
    fn demand(&self, peak: &Peak, metrics: Metrics, potentials: bool) -> Demand {
        let own = self.component.binary_search(&peak.route.from).unwrap_or(0);
        let mut uses =
            vec![Use { template: own, factor: Rational::ONE, arguments: inputs(&peak.route.node.procedure) }];
        for (step, call, target) in peak.route.inner_calls(self.component).filter(|(step, ..)| *step <= peak.step) {
            uses.push(Use { template: target, factor: (-1).into(), arguments: call.arguments.clone() });
            uses.extend((potentials && step < peak.step).then(|| Use {
                template: self.component.len() + target,
                factor: Rational::ONE,
                arguments: call.frame(),
            }));
        }
        let is_foreign = |variable: Variable| !metrics.admits(&peak.route.clause.variables[variable as usize].metric);
        let metrics = if peak.spent.mentions(is_foreign) { Metrics::All } else { metrics };
        Demand { hypotheses: peak.route.narrowed(metrics, &peak.hypotheses), known: -&peak.spent, uses }
    }

    /// For amortised cost: a template over each node's outputs, and the demands that returning leaves that much unspent.
    fn potentials(&self, session: &Session, metrics: Metrics) -> Option<(Vec<Template>, Vec<Demand>)> {
        let template = |node: &usize| {
            let procedure = &self.plan.nodes[*node].procedure;
            let is_plain = |part: &&Formula| {
                !part.mentions(|output| {
                    let metric = &procedure.outputs[output as usize].metric;
                    metric.origin == Origin::Tag || metric.is_peak || !metrics.admits(metric)
                })
            };
            let edges = procedure
                .feasible_outputs
                .conjuncts()
                .iter()
                .filter(is_plain)
                .filter(|part| matches!(part, Formula::NonNegative(_)))
                .flat_map(Formula::inequalities);
            let block = |edge: Term| Block {
                term: edge.substitute(&|output| Term::variable(output + procedure.inputs.len() as Variable)),
                growth: Growth::default(),
                weight: 1,
            };
            Template::new(edges.map(block).collect(), 1)
        };
        let templates: Vec<Template> = self.component.iter().map(template).collect();
        templates.iter().any(|template| !template.blocks.is_empty()).then_some(())?;
        let mut demands = Vec::new();
        for (position, route) in
            self.plan.routes(self.component).enumerate().filter(|(_, route)| route.clause.outputs.is_some())
        {
            let steps = route.clause.steps.len();
            let mut peak = if steps == 0 {
                Peak { position, route, step: 0, spent: Term::zero(), hypotheses: Vec::new(), has_choice: false }
            } else {
                self.peak(session, position, route, steps - 1)?
            };
            peak.step = steps;
            peak.hypotheses.extend(route.assumptions(session, self.plan, steps, ABOVE));
            let mut demand = self.demand(&peak, metrics, true);
            let template = self.component.len() + demand.uses[0].template;
            demand.uses.push(Use {
                template,
                factor: (-1).into(),
                arguments: route.node.procedure.frame(route.clause, steps, 0),
            });
            demands.push(demand);
        }
        Some((templates, demands))
    }

    pub(super) fn attempt(
        &self,
        session: &mut Session,
        peaks: &[Peak],
        Stock { blocks, selection, .. }: &Stock,
        degree: usize,
        with_potentials: bool,
    ) -> Option<Found> {
        let (metrics, splitting) = (selection.metrics, if selection.is_generous { THOROUGH } else { QUICK });
        let unknowns: usize =
            blocks.iter().map(|blocks| Template::count(blocks.len(), degree)).fold(0, usize::saturating_add);
        (unknowns <= MOST_UNKNOWNS.max(16 * blocks.len()) && !session.budget.is_spent()).then_some(())?;
        let mut templates: Vec<Template> = blocks.iter().map(|blocks| Template::new(blocks.clone(), degree)).collect();
        let (potentials, leaving) =
            if with_potentials { self.potentials(session, metrics)? } else { Default::default() };
        templates.extend(potentials);
        let (budget, count) = (session.budget, self.component.len());
        let mut all_peaks = None;
        // The last peak of a clause nearly always covers the others, so they are asked only if the checker objects.
        for takes_all in [false, true] {
            let peaks = if takes_all {
                all_peaks.insert(self.peaks(session, true).filter(|all| all.len() > peaks.len())?)
            } else {
                peaks
            };
            let demands = peaks
                .iter()
                .map(|peak| self.demand(peak, metrics, with_potentials))
                .chain(leaving.iter().cloned())
                .collect();
            let mut problem = Problem::new(&templates, demands, splitting, budget);
            let solution = budget.within(TEMPLATE_WORK * if unknowns < 40 { 3 } else { 1 }, || problem.solve())?;
            let terms: Vec<Term> =
                templates.iter().zip(&solution).map(|(template, coefficients)| template.term(coefficients)).collect();
            let mut facts = self.facts(&terms[..count]);
            for ((node, bound), potential) in
                self.component.iter().map(|node| &self.plan.nodes[*node]).zip(&terms).zip(&terms[count..])
            {
                facts.push(
                    node.fact(Statement::Returns(Formula::at_most(&(&node.counter(self.counter) + potential), bound))),
                );
            }
            if session.prove(Theorem::Induction(facts), self.plan.visibility(self.component)).is_ok() {
                self.remember_atoms(session, &templates[..count], &solution);
                let has_choice = degree == 1 || peaks.iter().any(|peak| peak.has_choice);
                if !with_potentials && has_choice && count == 1 {
                    self.add_alternative(session, &mut problem, &templates[0], &solution[0]);
                }
                drop(problem);
                templates.truncate(count);
                return Some(Found { bounds: terms[..count].to_vec(), shape: Some((templates, solution)) });
            }
        }
        None
    }

    fn remember_atoms(&self, session: &mut Session, templates: &[Template], solution: &Solution) {
        for ((node, template), coefficients) in self.component.iter().zip(templates).zip(solution) {
            let known = session.atoms.entry(self.plan.nodes[*node].procedure.name.clone()).or_default();
            let used: Vec<Term> = template
                .used(coefficients)
                .into_iter()
                .map(|block| template.blocks[block].term.clone())
                .filter(|term| !known.contains(term))
                .collect();
            known.extend(used);
        }
    }

    /// A second bound whose leading term is over other values, as `zip` has. The two are printed as a `min`.
    fn add_alternative(
        &self,
        session: &mut Session,
        problem: &mut Problem,
        template: &Template,
        coefficients: &[Rational],
    ) {
        let (inputs, factors) = (&self.plan.nodes[self.component[0]].procedure.inputs, template.factors());
        let owners = |product: usize| {
            let variables = factors[product].iter().flat_map(|block| template.blocks[*block].term.variables());
            variables.map(|input| &inputs[input as usize].owner).collect::<BTreeSet<_>>()
        };
        let growth = |product: usize| {
            factors[product]
                .iter()
                .fold(Growth::default(), |growth, block| growth.times(template.blocks[*block].growth.clone()))
        };
        let leading = |coefficients: &[Rational]| {
            (1..factors.len())
                .rev()
                .filter(|product| !coefficients[*product].is_zero())
                .max_by_key(|product| growth(*product))
        };
        let Some(first) = leading(coefficients).filter(|_| self.plan.is_recursive(self.component)) else { return };
        let (banned, rivals): (Vec<usize>, Vec<usize>) = (1..factors.len())
            .filter(|product| growth(*product) >= growth(first))
            .partition(|product| growth(*product) > growth(first) || owners(*product) == owners(first));
        if !rivals.is_empty() {
            banned.iter().for_each(|product| problem.cap(0, *product, &Rational::ZERO));
            let other = session.budget.within(TEMPLATE_WORK / 50, || problem.solve());
            if let Some(other) = other.filter(|other| self.accepts(session, vec![template.term(&other[0])]).is_some()) {
                self.remember_atoms(session, std::slice::from_ref(template), &other);
            }
        }
    }
}
