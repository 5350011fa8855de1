//! Templates over one choice of blocks: their demands, their least solution, and the proof of that.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use super::component::Peak;
use super::{ABOVE, Component, Found};
use crate::arith::{Formula, Growth, Rational, Term, Variable};
use crate::base::budget::Cap;
use crate::compile::metrics::Origin;
use crate::proof::{Statement, Theorem};
use crate::search::blocks::Selection;
use crate::search::families::Metrics;
use crate::search::problem::{Demand, Problem, Program, QUICK, THOROUGH, UNKNOWNS, Use};
use crate::search::session::Session;
use crate::search::template::{Block, Solution, Template};

/// A template with few unknowns gets three times as much.
const TEMPLATE_WORK: Cap = Cap(12_000_000, "units of work on one template");
const ALTERNATIVE_WORK: Cap = Cap(240_000, "units of work on a second bound, in other sizes");

pub struct Attempts<'a, 'budget> {
    component: &'a Component<'a>,
    selection: Selection,
    blocks: Vec<Vec<Block>>,
    /// The degree of the cost of one step.
    pub lowest: usize,
    /// Without potentials and with them. Each serves every degree.
    problems: [OnceCell<Option<Problem<'budget>>>; 2],
}

impl<'a, 'budget> Attempts<'a, 'budget> {
    /// With a `base`, the blocks include its powers.
    pub fn new(
        component: &'a Component<'a>,
        session: &Session<'budget>,
        selection: Selection,
        base: Option<i64>,
    ) -> Self {
        let (collector, lowest) = component.collect(session, selection);
        let blocks = base.map_or_else(|| collector.blocks(), |base| collector.with_powers(base));
        Attempts { component, selection, blocks, lowest, problems: Default::default() }
    }

    pub fn at(&self, session: &mut Session<'budget>, degree: usize) -> Option<Found> {
        self.attempt(session, degree, false)
    }

    pub fn amortised(&self, session: &mut Session<'budget>, degree: usize) -> Option<Found> {
        self.attempt(session, degree, true)
    }

    fn demand(&self, peak: &Peak, potentials: bool) -> Demand {
        let (nodes, metrics) = (self.component.nodes, self.selection.metrics);
        let mut uses = vec![Use::own(peak.route.own, &peak.route.node.procedure)];
        for (step, call, target) in peak.route.inner_calls(nodes).filter(|(step, ..)| *step <= peak.step) {
            uses.push(Use::less(target, &call.arguments));
            uses.extend((potentials && step < peak.step).then(|| Use {
                template: nodes.len() + target,
                factor: Rational::ONE,
                arguments: call.frame(),
            }));
        }
        let is_foreign = |variable: Variable| !metrics.admits(&peak.route.clause.variables[variable as usize].metric);
        let metrics = if peak.spent.mentions(is_foreign) { Metrics::All } else { metrics };
        Demand { hypotheses: peak.route.narrowed(metrics, &peak.hypotheses), known: -&peak.spent, uses }
    }

    /// For amortised cost: blocks over each node's outputs, and the demands that returning leaves that much unspent.
    fn potentials(&self, session: &Session) -> Option<(Vec<Vec<Block>>, Vec<Demand>)> {
        let (Component { plan, nodes, .. }, metrics) = (self.component, self.selection.metrics);
        let of_outputs = |node: &usize| {
            let procedure = &plan.nodes[*node].procedure;
            let is_plain = |part: &&Formula| {
                !part.mentions(|output| {
                    let metric = &procedure.outputs[output as usize].metric;
                    metric.origin == Origin::Tag || metric.is_peak || !metrics.admits(metric)
                })
            };
            let parts = procedure.feasible_outputs.conjuncts().iter().filter(is_plain);
            let edges = parts.filter(|part| matches!(part, Formula::NonNegative(_))).flat_map(Formula::inequalities);
            let block = |edge: Term| Block {
                term: edge.substitute(&|output| Term::variable(output + procedure.inputs.len() as Variable)),
                growth: Growth::default(),
                weight: 1,
            };
            edges.map(block).collect()
        };
        let blocks: Vec<Vec<Block>> = nodes.iter().map(of_outputs).collect();
        blocks.iter().any(|own| !own.is_empty()).then_some(())?;
        let mut demands = Vec::new();
        for (position, route) in plan.returning(nodes) {
            let steps = route.clause.steps.len();
            let mut peak = if steps == 0 {
                Peak { position, route, step: 0, spent: Term::zero(), hypotheses: Vec::new(), has_choice: false }
            } else {
                self.component.peak(session, position, route, steps - 1)?
            };
            peak.step = steps;
            peak.hypotheses.extend(route.assumptions(session, plan, steps, ABOVE));
            let mut demand = self.demand(&peak, true);
            demand.uses.push(Use::less(nodes.len() + route.own, &route.frame()));
            demands.push(demand);
        }
        Some((blocks, demands))
    }

    fn problem(&self, session: &Session<'budget>, is_amortised: bool) -> Option<Problem<'budget>> {
        let (potentials, leaving) = if is_amortised { self.potentials(session)? } else { Default::default() };
        let demands = self.component.peaks.iter().map(|peak| self.demand(peak, is_amortised)).chain(leaving);
        let splitting = if self.selection.is_generous { THOROUGH } else { QUICK };
        Some(Problem::new([self.blocks.clone(), potentials].concat(), demands.collect(), splitting, session.budget))
    }

    fn attempt(&self, session: &mut Session<'budget>, degree: usize, is_amortised: bool) -> Option<Found> {
        let Component { peaks, nodes, .. } = self.component;
        session.budget.spend(0)?;
        let problem =
            self.problems[usize::from(is_amortised)].get_or_init(|| self.problem(session, is_amortised)).as_ref()?;
        let mut program = problem.program(|template| if template < nodes.len() { degree } else { 1 }, UNKNOWNS)?;
        let is_small = program.templates[..nodes.len()].iter().map(Template::unknowns).sum::<usize>() < 40;
        let work = Cap(TEMPLATE_WORK.0 * if is_small { 3 } else { 1 }, TEMPLATE_WORK.1);
        let mut solution = session.budget.within(work, || program.solve())?;
        if self.prove(session, &solution).is_none() {
            // The last peak of a clause nearly always covers the others, so they are asked only if the checker objects.
            let mut others = self.component.peaks(session, true)?;
            others.retain(|peak| peaks.iter().all(|asked| (asked.position, asked.step) != (peak.position, peak.step)));
            others.first()?;
            others.iter().for_each(|peak| program.require(self.demand(peak, is_amortised)));
            solution = session.budget.within(work, || program.solve())?;
            self.prove(session, &solution)?;
        }
        let has_choice = peaks.iter().any(|peak| peak.has_choice);
        // A product may have been traded for one of other sizes, as `m * (n - m)` for `n^2 / 4`.
        let may_differ = self.component.is_recursive && (degree == 1 || has_choice)
            || session.theory.is_translated() && (degree > 1 || has_choice);
        if !is_amortised && nodes.len() == 1 && may_differ {
            self.add_alternative(session, program, &solution);
        }
        Some(Found { bounds: solution.terms()[..nodes.len()].to_vec(), solution: Some(solution) })
    }

    /// Proves the bounds and the potentials, and keeps their blocks for the callers' templates.
    fn prove(&self, session: &mut Session, solution: &Solution) -> Option<()> {
        let (component @ Component { plan, nodes, counter, .. }, terms) = (self.component, solution.terms());
        let bounded = || (0..nodes.len()).map(|own| component.node(own)).zip(&terms);
        let ceilings = bounded().map(|(node, bound)| node.fact(component.ceiling(node, bound)));
        let potentials = bounded().zip(&terms[nodes.len()..]).map(|((node, bound), potential)| {
            node.fact(Statement::Returns(Formula::at_most(&(&node.counter(*counter) + potential), bound)))
        });
        session.prove(Theorem::Induction(ceilings.chain(potentials).collect()), plan.visibility(nodes)).ok()?;
        for own in 0..nodes.len() {
            let known = session.atoms.entry(component.node(own).procedure.name.clone()).or_default();
            let used: Vec<Term> =
                solution.used(own).map(|it| it.term.clone()).filter(|it| !known.contains(it)).collect();
            known.extend(used);
        }
        Some(())
    }

    /// A second bound whose leading term is over other values, as `zip` has. The two are printed as a `min`.
    fn add_alternative(&self, session: &mut Session, program: Program, solution: &Solution) {
        let (inputs, template) = (&self.component.node(0).procedure.inputs, &solution.templates[0]);
        let (factors, is_translated) = (template.factors(), session.theory.is_translated());
        let owners = |product: usize| {
            let variables = factors[product].iter().flat_map(|block| template.blocks[*block].term.variables());
            // A translation's own numbers share one name.
            let is_apart = |input: &Variable| is_translated && inputs[*input as usize].metric.origin == Origin::Integer;
            variables
                .map(|input| (&inputs[input as usize].owner, Some(input).filter(is_apart)))
                .collect::<BTreeSet<_>>()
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
        let without = |session: &mut Session, mut program: Program, first: usize| {
            let (banned, rivals): (Vec<usize>, Vec<usize>) = (1..factors.len())
                .filter(|product| growth(*product) >= growth(first))
                .partition(|product| growth(*product) > growth(first) || owners(*product) == owners(first));
            rivals.first()?;
            banned.iter().for_each(|product| program.cap(0, *product, &Rational::ZERO));
            let other = session.budget.within(ALTERNATIVE_WORK, || program.solve())?;
            self.prove(session, &other).and_then(|()| leading(&other.coefficients[0]))
        };
        let Some(first) = leading(&solution.coefficients[0]) else { return };
        let (spare, second) = (is_translated.then(|| program.clone()), without(session, program, first));
        // The first bound may have mixed the two.
        if let Some((program, second)) = spare.zip(second.filter(|it| !solution.coefficients[0][*it].is_zero())) {
            without(session, program, second);
        }
    }
}
