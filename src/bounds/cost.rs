//! Upper bounds on a counter, one component at a time: a direct guess where that is enough, else templates from cheap to dear.

use std::collections::BTreeSet;

use super::blocks::{Collector, Selection};
use super::estimate::{Estimator, greatest};
use super::plan::{Plan, Route, calls, inputs};
use super::prover::Splitting;
use super::session::Session;
use super::shelf::Metrics;
use super::template::{Block, Demand, Problem, Solution, Template, Use};
use crate::arith::{Atom, Extent, Formula, Growth, Operation, Rational, Term, Variable};
use crate::metrics::Origin;
use crate::operator::Step;
use crate::proof::{Fact, Sides, Statement, Theorem, never_lowers};

pub const ABOVE: Sides = Sides { above: true, below: false };
pub const QUICK: Splitting = Splitting { most_leaves: 8, is_thorough: false };
const THOROUGH: Splitting = Splitting { most_leaves: 24, is_thorough: true };
const HIGHEST_DEGREE: usize = 12;
pub const MOST_UNKNOWNS: usize = 900;
/// The work of one template.
pub const TEMPLATE_WORK: i64 = 12_000_000;

/// What one route has spent at one of its peaks.
struct Peak<'a> {
    position: usize,
    route: Route<'a>,
    step: usize,
    /// Without the calls that stay in the component.
    spent: Term,
    hypotheses: Vec<Formula>,
    /// Whether some callee has several bounds.
    has_choice: bool,
}

/// The blocks of each node's template, and the degree of the cost of one step in them.
struct Stock {
    blocks: Vec<Vec<Block>>,
    lowest: usize,
    selection: Selection,
}

pub struct CostSearch<'a> {
    pub plan: &'a Plan,
    pub component: &'a [usize],
    pub counter: usize,
    /// Whether to try the dearer templates too.
    pub is_persistent: bool,
}

/// A bound for each node, with the templates and coefficients that gave it, if any did.
pub struct Found {
    pub bounds: Vec<Term>,
    pub shape: Option<(Vec<Template>, Solution)>,
}

impl<'a> CostSearch<'a> {
    /// `None` if a call that leaves the component has no bound.
    fn peaks(&self, session: &Session, takes_all: bool) -> Option<Vec<Peak<'a>>> {
        let mut peaks = Vec::new();
        for (position, route) in self.plan.routes(self.component).enumerate() {
            let may_fall = route
                .clause
                .steps
                .iter()
                .any(|step| matches!(step, Step::Charge(amounts) if !never_lowers(&amounts[self.counter])));
            let steps: Vec<usize> = route.clause.peaks().collect();
            for step in &steps[if takes_all || may_fall { 0 } else { steps.len().saturating_sub(1) }..] {
                peaks.push(self.peak(session, position, route, *step)?);
            }
        }
        Some(peaks)
    }

    fn peak(&self, session: &Session, position: usize, route: Route<'a>, step: usize) -> Option<Peak<'a>> {
        let mut hypotheses = route.assumptions(session, self.plan, step, ABOVE);
        let charges = route.clause.steps[..=step].iter().filter(|step| matches!(step, Step::Charge(_)));
        let mut spent: Term = charges.map(|step| step.spent(self.counter)).sum();
        let mut has_choice = false;
        let is_outer = |at: &usize| route.inner_calls(self.component).all(|(inner, ..)| inner != *at);
        for (at, call) in calls(route.clause).filter(|(at, _)| *at <= step && is_outer(at)) {
            let variable = call.costs.start + self.counter as Variable;
            let bounds: Vec<Term> = route
                .callee_bounds(session, self.plan, at, call, self.counter)
                .iter()
                .map(|bound| bound.at(&call.arguments))
                .collect();
            match &bounds[..] {
                [] if session.follows(route.assumptions(session, self.plan, at, Sides::default()), Formula::False) => {
                    hypotheses.push(Formula::False)
                }
                [] => return None,
                [only] if !hypotheses.iter().any(|known| known.mentions(|found| found == variable)) => {
                    spent = &spent + only
                }
                several => {
                    has_choice |= several.len() > 1;
                    hypotheses.extend(several.iter().map(|bound| Formula::at_most(&Term::variable(variable), bound)));
                    spent = &spent + &Term::variable(variable);
                }
            }
        }
        Some(Peak { position, route, step, spent, hypotheses, has_choice })
    }

    fn facts(&self, bounds: &[Term]) -> Vec<Fact> {
        let nodes = self.component.iter().map(|node| &self.plan.nodes[*node]);
        nodes
            .zip(bounds)
            .map(|(node, bound)| node.fact(Statement::Always(Formula::at_most(&node.counter(self.counter), bound))))
            .collect()
    }

    fn accepts(&self, session: &mut Session, bounds: Vec<Term>) -> Option<Found> {
        session
            .prove(Theorem::Induction(self.facts(&bounds)), self.plan.audience(self.component))
            .ok()
            .map(|()| Found { bounds, shape: None })
    }

    pub fn run(&self, session: &mut Session) -> Option<Found> {
        let peaks = self.peaks(session, false)?;
        if peaks.iter().all(|peak| peak.spent.as_constant().is_some_and(|spent| spent.signum() <= 0)) {
            return self.accepts(session, vec![Term::zero(); self.component.len()]);
        }
        if self.plan.is_recursive(self.component) {
            return self.by_templates(session, &peaks);
        }
        let (mut estimates, mut is_loose) = (Some(Vec::new()), false);
        for peak in &peaks {
            let estimator = Estimator::over_first(peak.route.node.procedure.inputs.len(), &peak.hypotheses)
                .charging(session.budget);
            session.budget.spend(300 + 60 * peak.hypotheses.len());
            estimates =
                estimates.zip(estimator.estimate(&peak.spent)).map(|(all, estimate)| [all, vec![estimate]].concat());
            is_loose |= estimator.is_loose.get();
        }
        let node = &self.plan.nodes[self.component[0]];
        let estimates = estimates.map(|all| undominated(all, &|input| node.procedure.extent(input)));
        let direct = estimates
            .as_ref()
            .filter(|all| all.len() == 1 && (!is_loose || all[0].degree() == 0))
            .and_then(|only| self.accepts(session, only.clone()));
        let found = direct.or_else(|| self.by_templates(session, &peaks)).or_else(|| {
            let all = estimates?;
            let bare = (is_loose && all.len() == 1).then(|| self.accepts(session, all.clone())).flatten();
            bare.or_else(|| self.accepts(session, vec![greatest(&[all, vec![Term::zero()]].concat())]))
        });
        let found = found.or_else(|| self.verbatim(session, &peaks))?;
        if found.shape.is_none() {
            self.inherit_atoms(session, &peaks, &found.bounds[0]);
        }
        Some(found)
    }

    /// The greatest of the peaks as they stand, quotients and all. It is the least readable, so it comes last.
    fn verbatim(&self, session: &mut Session, peaks: &[Peak]) -> Option<Found> {
        let node = &self.plan.nodes[self.component[0]];
        let is_kept = |atom: &Atom| {
            !Term::atom(atom.clone()).mentions(|variable| !node.is_input(variable))
                && atom.application().is_none_or(|applied| !matches!(applied.operation, Operation::IfElse(_)))
        };
        let estimate =
            |peak: &Peak| Estimator::new(&peak.hypotheses, is_kept).charging(session.budget).estimate(&peak.spent);
        let all = peaks.iter().map(estimate).chain([Some(Term::zero())]).collect::<Option<Vec<Term>>>()?;
        self.accepts(session, vec![greatest(&undominated(all, &|input| node.procedure.extent(input)))])
    }

    /// A guessed bound is multiplied out, which hides blocks such as `n - i` that its callers need.
    fn inherit_atoms(&self, session: &mut Session, peaks: &[Peak], bound: &Term) {
        let node = &self.plan.nodes[self.component[0]];
        if !node.is_root && bound.degree() > 0 {
            let blocks = self
                .collect(session, peaks, Selection { metrics: Metrics::All, is_generous: false })
                .0
                .blocks()
                .remove(0);
            session
                .atoms
                .entry(node.procedure.name.clone())
                .or_default()
                .extend(blocks.into_iter().map(|block| block.term));
        }
    }

    /// The blocks, and the degree of the cost of one step in them.
    fn collect<'s>(&'s self, session: &'s Session, peaks: &[Peak], selection: Selection) -> (Collector<'s>, usize) {
        let (mut collector, mut degree) = (Collector::new(session, self.plan, self.component, selection), 1);
        collector.offer_guards();
        for peak in peaks {
            let charges = peak.route.clause.steps[..=peak.step]
                .iter()
                .filter(|step| matches!(step, Step::Charge(_)))
                .map(|step| step.spent(self.counter));
            let mut whole: Term = charges.sum();
            collector.offer(peak.position, &whole);
            for (at, call) in calls(peak.route.clause).filter(|(at, _)| {
                *at <= peak.step && peak.route.inner_calls(self.component).all(|(inner, ..)| inner != *at)
            }) {
                let bounds = peak.route.callee_bounds(session, self.plan, at, call, self.counter);
                bounds.iter().for_each(|bound| collector.offer_callee(peak.position, call, bound));
                whole = bounds.iter().take(1).fold(whole, |whole, bound| &whole + &bound.at(&call.arguments));
            }
            degree = degree.max(collector.estimate(peak.position, &whole).map_or(1, |estimate| estimate.degree()));
        }
        if selection.is_generous {
            collector.offer_variables();
        }
        collector.close();
        collector.offer_logarithms();
        collector.offer_lengths();
        collector.lengthen_strides();
        if !selection.is_generous {
            collector.drop_covered();
        }
        (collector, degree)
    }

    /// The choices of metrics that differ here, from few to many.
    fn families(&self) -> Vec<Metrics> {
        let sizes = || self.plan.routes(self.component).flat_map(|route| &route.clause.variables);
        let widens = |pair: &&[Metrics]| {
            sizes().any(|size| {
                size.metric.origin != Origin::Tag && pair[1].admits(&size.metric) && !pair[0].admits(&size.metric)
            })
        };
        let all = [Metrics::Coarse, Metrics::Lean, Metrics::Primary, Metrics::All];
        [all[0]].into_iter().chain(all.windows(2).filter(widens).map(|pair| pair[1])).collect()
    }

    fn stock(&self, session: &Session, peaks: &[Peak], selection: Selection) -> Stock {
        let (collector, lowest) = self.collect(session, peaks, selection);
        Stock { blocks: collector.blocks(), lowest, selection }
    }

    fn by_templates(&self, session: &mut Session, peaks: &[Peak]) -> Option<Found> {
        let is_recursive = self.plan.is_recursive(self.component);
        let branching =
            self.plan.routes(self.component).map(|route| route.inner_calls(self.component).count()).max().unwrap_or(0);
        let (hidden, primary): (Vec<Metrics>, Vec<Metrics>) =
            self.families().into_iter().partition(|metrics| *metrics == Metrics::All);
        let mut widest = None;
        // The declared metrics get every degree before the hidden ones get any, since users want their bounds in those.
        for families in [primary, hidden] {
            let mut stocks: Vec<Option<Stock>> = families.iter().map(|_| None).collect();
            for (degree, family) in
                (1..=HIGHEST_DEGREE).flat_map(|degree| (0..families.len()).map(move |family| (degree, family)))
            {
                let (metrics, is_last) = (families[family], family + 1 == families.len());
                let plain = stocks[family]
                    .get_or_insert_with(|| self.stock(session, peaks, Selection { metrics, is_generous: false }));
                // Below the degree of one step's cost, only an amortised linear bound is likely.
                if !(plain.lowest..=plain.lowest + 2 * usize::from(is_recursive)).contains(&degree)
                    && (degree > 1 || !is_recursive)
                {
                    continue;
                }
                let mut found = self.attempt(session, peaks, plain, degree, false);
                if found.is_none() && branching > 1 && degree <= 2 {
                    found = self.attempt(session, peaks, plain, degree, true);
                }
                if found.is_none() && self.is_persistent && degree == plain.lowest && (family == 0 || is_last) {
                    let generous = self.stock(session, peaks, Selection { metrics, is_generous: true });
                    found = self.attempt(session, peaks, widest.insert(generous), degree, false);
                }
                if let Some(found) = found {
                    if !is_last && families.contains(&Metrics::Primary) && degree <= 2 {
                        self.add_peaked(session, peaks, &found, degree);
                    }
                    return Some(found);
                }
            }
        }
        let widest = widest.filter(|_| is_recursive)?;
        self.attempt(session, peaks, &widest, widest.lowest + 1, false).or_else(|| {
            let selection = Selection { metrics: Metrics::Primary, is_generous: false };
            let (collector, lowest) = self.collect(session, peaks, selection);
            let powers = Stock { blocks: collector.with_powers(branching.max(2) as i64), lowest, selection };
            drop(collector);
            (1..=lowest.min(2) + 1).find_map(|degree| self.attempt(session, peaks, &powers, degree, false))
        })
    }

    /// A second bound with `depth` in it, where the recursion follows one branch of a tree.
    fn add_peaked(&self, session: &mut Session, peaks: &[Peak], found: &Found, degree: usize) {
        let follows_a_branch = |peak: &Peak| {
            let is_peak = |variable: Variable| peak.route.clause.variables[variable as usize].metric.is_peak;
            let calls = || calls(peak.route.clause).map(|(_, call)| call);
            let is_passed = |field: &Term| calls().any(|call| call.arguments.contains(field));
            let is_like = |first: &Term, second: &Term| {
                first
                    .as_variable()
                    .zip(second.as_variable())
                    .is_some_and(|(first, second)| is_peak(first) && is_peak(second))
            };
            let mut skips = false;
            peak.route.clause.guards().for_each(|(_, guard)| {
                guard.visit(&mut |atom| {
                    let fields = atom.application().map_or(&[][..], |applied| &applied.arguments);
                    skips |= fields
                        .windows(2)
                        .any(|pair| is_like(&pair[0], &pair[1]) && is_passed(&pair[0]) != is_passed(&pair[1]));
                })
            });
            skips || peak.has_choice
        };
        if found.bounds.iter().any(|bound| bound.degree() > 0) && peaks.iter().any(follows_a_branch) {
            let held = session.budget.restrict(TEMPLATE_WORK / 20);
            let stock = self.stock(session, peaks, Selection { metrics: Metrics::Primary, is_generous: false });
            self.attempt(session, peaks, &stock, degree, false);
            session.budget.release(held);
        }
    }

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

    fn attempt(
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
            if session.prove(Theorem::Induction(facts), self.plan.audience(self.component)).is_ok() {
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

/// The terms that no other plainly exceeds.
pub fn undominated(terms: Vec<Term>, extent: &dyn Fn(Variable) -> Extent) -> Vec<Term> {
    let mut kept: Vec<Term> = Vec::new();
    for term in terms {
        if !kept.iter().any(|other| (other - &term).is_plainly_natural(extent)) {
            kept.retain(|other| !(&term - other).is_plainly_natural(extent));
            kept.push(term);
        }
    }
    kept
}
