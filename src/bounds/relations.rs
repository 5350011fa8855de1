//! Linear relations between a procedure's inputs, outputs and cost, guessed with polyhedra and then proved.
//!
//! A relation is a convex hull, and where that says too little, a few pieces: one for each constructor or
//! constant that is returned, and one for each way to return without recursion.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::budget::Budget;
use super::cost::ABOVE;
use super::estimate::Estimator;
use super::plan::{Node, Plan, Route, calls};
use super::polyhedra::{Description, Polyhedron, Transfer, Vector};
use super::results::on_return;
use super::session::Session;
use crate::arith::{Formula, Int, Term, Variable};
use crate::metrics::{Metric, Origin};
use crate::operator::{Guard, Procedure, Size};
use crate::proof::{Fact, Sides, Statement};

/// The fixed values of the discrete outputs, and the way in which the recursion ended.
type Key = (Vec<Option<Int>>, Option<Ending>);
/// A route without recursion, and whether it was reached through calls.
type Ending = (usize, bool);
type Pieces = BTreeMap<Key, Polyhedron>;

const MOST_PIECES: usize = 4;
const MOST_ROUNDS: usize = 24;
/// Updates of a piece before widening starts, and before it forgets its thresholds.
const WIDENING: [usize; 2] = [2, 8];
const MOST_COMBINATIONS: usize = 36;
/// With more inferred metrics than this, sizes and lengths are first related by themselves.
const WIDE: usize = 9;
const PACK_WORK: i64 = 3_000_000;

/// Whether a pack takes a size, given all the inputs or all the outputs.
type Admission<'a> = &'a dyn Fn(&Size, &[Size]) -> bool;

#[derive(Clone, Copy)]
enum Effort<'a> {
    Pieces,
    Hull,
    /// For when junk or a lack of work has left an output unbounded: a hull from the plain inequalities over these sizes alone.
    Bare(Admission<'a>),
}

/// The variables of one procedure's frame that are related together.
struct Pack {
    variables: Vec<Variable>,
    inputs: usize,
    counts: bool,
    /// The dimensions whose value tells pieces apart.
    discrete: Vec<usize>,
}

struct Step {
    own: usize,
    route: Option<usize>,
    callees: Vec<usize>,
    cases: Vec<Transfer>,
}

pub fn infer(session: &mut Session, plan: &Plan, component: &[usize]) {
    let procedures = || component.iter().map(|node| &plan.nodes[*node].procedure);
    let has = |test: &dyn Fn(&Metric) -> bool| {
        procedures().flat_map(|procedure| &procedure.outputs).any(|size| test(&size.metric))
    };
    let is_hidden = |metric: &Metric| !metric.is_primary && !metric.is_peak;
    let has_hidden = procedures()
        .flat_map(|procedure| procedure.inputs.iter().chain(&procedure.outputs))
        .any(|size| is_hidden(&size.metric));
    let is_summed = |metric: &Metric| (metric.is_primary || metric.origin == Origin::Tag) && !metric.is_peak;
    let width = |admits: &dyn Fn(&Metric) -> bool| {
        let count = |procedure: &Rc<Procedure>| {
            procedure.inputs.iter().chain(&procedure.outputs).filter(|size| admits(&size.metric)).count()
        };
        procedures().map(count).max().unwrap_or(0)
    };
    let is_wide =
        width(&is_summed) > WIDE && width(&|metric| is_summed(metric) && metric.origin == Origin::Inferred) > 0;
    let is_coarse = |size: &Size| is_summed(&size.metric) && !size.metric.is_count();
    let has_length = |size: &Size, all: &[Size]| {
        all.iter().any(|other| {
            other.owner == size.owner && other.metric.is_length() && other.metric.path().0 == size.metric.path().0
        })
    };
    let packs: [(bool, bool, Admission); 5] = [
        (is_wide, true, &|size, _| is_coarse(size) && !size.metric.is_length()),
        (is_wide && has(&|metric| metric.is_length()), true, &|size, all| {
            is_coarse(size) && (size.metric.is_length() || size.metric.origin == Origin::Tag || !has_length(size, all))
        }),
        (has(&|_| true) && (!is_wide || width(&is_summed) <= 2 * WIDE), true, &|size, _| is_summed(&size.metric)),
        (has_hidden && has(&|_| true), true, &|size, _| !size.metric.is_peak),
        (has(&|metric| metric.is_peak && metric.is_primary), false, &|Size { metric, .. }, _| {
            metric.is_primary && (metric.is_peak || metric.is_writable() && metric.origin != Origin::Integer)
        }),
    ];
    for (number, (_, counts, admits)) in packs.into_iter().filter(|(is_needed, ..)| *is_needed).enumerate() {
        let effort = if number == 0 { Effort::Pieces } else { Effort::Hull };
        relate(session, plan, component, (admits, counts), effort);
        let is_plain = |size: &Size, all: &[Size]| admits(size, all) && size.metric.origin != Origin::Tag;
        if is_wide
            && counts
            && component.iter().any(|node| has_unbounded_output(session, &plan.nodes[*node], &is_plain))
        {
            relate(session, plan, component, (&is_plain, false), Effort::Bare(&is_plain));
        }
    }
}

fn has_unbounded_output(session: &Session, node: &Node, admits: Admission) -> bool {
    let (procedure, known) = (&node.procedure, on_return(session, node, Sides::default()));
    let estimator = Estimator::over_first(procedure.inputs.len(), &known).charging(session.budget);
    let mut outputs = (procedure.inputs.len() as Variable..).zip(&procedure.outputs);
    outputs
        .any(|(output, size)| admits(size, &procedure.outputs) && estimator.estimate(&Term::variable(output)).is_none())
}

/// Guesses and proves the relations among the admitted sizes, and with `counts`, the cost.
fn relate(
    session: &mut Session,
    plan: &Plan,
    component: &[usize],
    (admits, counts): (Admission, bool),
    effort: Effort,
) {
    let packs: Vec<Pack> =
        component.iter().map(|node| Pack::new(&plan.nodes[*node].procedure, admits, counts)).collect();
    let guessed = session.budget.within(PACK_WORK, || guess(session, plan, component, &packs, effort));
    let fact = |(node, formula): (&usize, Formula)| {
        let node = &plan.nodes[*node];
        let known = session.returns(&node.procedure.name, &node.guard, node.procedure.first_counter(), ABOVE);
        let is_news = |part: &&Formula| {
            !known.contains(part)
                && !node.procedure.feasible.conjuncts().contains(part)
                && (matches!(effort, Effort::Pieces) || part.mentions(|variable| !node.is_input(variable)))
        };
        Some(node.fact(Statement::Returns(Formula::all(formula.conjuncts().iter().filter(is_news).cloned()))))
            .filter(|fact| *fact.formula() != Formula::True)
    };
    let facts: Vec<Fact> = component.iter().zip(guessed.unwrap_or_default()).filter_map(fact).collect();
    session.prove_guesses(facts, plan.audience(component));
}

impl Pack {
    fn new(procedure: &Procedure, admits: Admission, counts: bool) -> Pack {
        let sizes = (0..).zip(
            [&procedure.inputs, &procedure.outputs].into_iter().flat_map(|all| all.iter().map(move |size| (size, all))),
        );
        let mut variables: Vec<Variable> =
            sizes.filter(|(_, (size, all))| admits(size, all)).map(|(variable, _)| variable).collect();
        let inputs = variables.partition_point(|variable| (*variable as usize) < procedure.inputs.len());
        let is_discrete = |output: usize| {
            let is_picked = |clause: &crate::operator::Clause| {
                clause.outputs.as_ref().is_none_or(|terms| {
                    terms[output].degree() == 0
                        || terms[output]
                            .as_variable()
                            .is_some_and(|variable| clause.calls().any(|call| call.results.contains(&variable)))
                })
            };
            let origin = procedure.outputs[output].metric.origin;
            origin == Origin::Tag || origin == Origin::Integer && procedure.clauses.iter().all(is_picked)
        };
        let discrete = (inputs..variables.len())
            .filter(|at| is_discrete(variables[*at] as usize - procedure.inputs.len()))
            .map(|at| at + 1)
            .collect();
        variables.extend(counts.then(|| procedure.first_counter()));
        Pack { variables, inputs, counts, discrete }
    }

    fn terms(&self, frame: &[Term]) -> Vec<Term> {
        self.variables.iter().map(|variable| frame[*variable as usize].clone()).collect()
    }

    fn outputs(&self) -> std::ops::RangeInclusive<usize> {
        self.inputs + 1..=self.variables.len() - usize::from(self.counts)
    }

    /// Each output against each other, and against half of each input: what an even split keeps.
    fn balances(&self) -> Vec<Vector> {
        let vector = |first: (usize, i64), second: (usize, i64)| {
            let entry = |at: usize| [first, second].iter().find(|(own, _)| *own == at).map_or(0, |(_, value)| *value);
            (0..=self.variables.len()).map(|at| Int::from(entry(at))).collect()
        };
        let pairs = self.outputs().flat_map(|output| (1..output).map(move |other| (output, other)));
        let scale = |other: usize| if other <= self.inputs { 2 } else { 1 };
        pairs
            .flat_map(|(output, other)| [1, -1].map(|sign| vector((output, sign * scale(other)), (other, -sign))))
            .collect()
    }

    /// Directions that widening should try to keep: signs, and each output against each input and against their sum.
    fn directions(&self) -> Vec<Vector> {
        let width = self.variables.len() + 1;
        let vector = |sign: i64, output: usize, inputs: &[usize]| {
            (0..width)
                .map(|at| Int::from(if at == output { sign } else { -sign * i64::from(inputs.contains(&at)) }))
                .collect()
        };
        let all: Vec<usize> = (1..=self.inputs).collect();
        let against = || all.chunks(1).chain([&all[..], &[]]);
        let signs = (1..=self.inputs).flat_map(|input| [1, -1].map(|sign| vector(sign, input, &[])));
        self.outputs()
            .flat_map(|output| against().flat_map(move |inputs| [1, -1].map(|sign| vector(sign, output, inputs))))
            .chain(signs)
            .chain(self.balances())
            .collect()
    }
}

fn guess(session: &Session, plan: &Plan, component: &[usize], packs: &[Pack], effort: Effort) -> Option<Vec<Formula>> {
    let (wants_pieces, mut steps) = (matches!(effort, Effort::Pieces), Vec::new());
    for (number, route) in plan.routes(component).enumerate().filter(|(_, route)| route.clause.outputs.is_some()) {
        let own = component.binary_search(&route.from).ok()?;
        let callees: Vec<usize> = route.inner_calls(component).map(|(.., callee)| callee).collect();
        let mut tuples: Vec<Vec<Term>> =
            route.inner_calls(component).map(|(_, call, callee)| packs[callee].terms(&call.frame())).collect();
        tuples.push(packs[own].terms(&route.node.procedure.frame(route.clause, route.clause.steps.len(), 1)));
        let mut known = hypotheses(session, plan, route, packs[own].counts);
        if let Effort::Bare(admits) = effort {
            let sizes = &route.clause.variables;
            let is_plain = |part: &&Formula| {
                !matches!(part, Formula::Or(_)) && !part.mentions(|it| !admits(&sizes[it as usize], sizes))
            };
            known = known.iter().flat_map(Formula::conjuncts).filter(is_plain).cloned().collect();
        }
        let cases = Transfer::cases(&known, &tuples, session.budget)?;
        steps.push(Step { own, route: callees.is_empty().then_some(number), callees, cases });
    }
    let tests_integers = plan.routes(component).any(|route| {
        let is_integer_input = |variable: Variable| {
            route.node.is_input(variable) && route.clause.variables[variable as usize].metric.origin == Origin::Integer
        };
        route.clause.guards().any(|(kind, guard)| {
            kind == Guard::Source
                && guard.mentions(is_integer_input)
                && !guard.mentions(|variable| !route.node.is_input(variable))
        })
    });
    let bases = steps.iter().filter(|step| step.callees.is_empty()).count();
    let fixpoint = Fixpoint {
        packs,
        steps: &steps,
        budget: session.budget,
        follows_endings: (2..=3).contains(&bases),
        is_patient: matches!(effort, Effort::Bare(_)),
    };
    let mut by_route = wants_pieces && tests_integers && component.len() <= 4;
    let mut state = fixpoint.run(by_route)?;
    // Like `min`, a function with several ways to end often has a linear result for each.
    let is_open = |(pieces, pack): (&Pieces, &Pack)| pieces.values().any(|piece| !determines(piece, pack));
    if wants_pieces
        && !by_route
        && fixpoint.follows_endings
        && bases < steps.len()
        && steps.iter().all(|step| step.callees.len() <= 1)
        && state.iter().zip(packs).any(is_open)
        && let Some(finer) = session.budget.within(PACK_WORK / 10, || fixpoint.run(true))
        && !finer.iter().zip(packs).any(is_open)
    {
        (by_route, state) = (true, finer);
    }
    let finer = if by_route || !wants_pieces {
        None
    } else {
        Fixpoint { follows_endings: false, ..fixpoint }.image(&state, true)
    };
    let finer = finer.map(|images| {
        images
            .into_iter()
            .map(|pieces| {
                pieces
                    .into_iter()
                    .map(|(key, generators)| (key, Polyhedron::hull(&generators, session.budget)))
                    .collect()
            })
            .collect()
    });
    let state: Vec<Pieces> = finer.unwrap_or(state);
    let is_amortised = state
        .iter()
        .zip(packs)
        .any(|(pieces, pack)| hull_of(pieces.values(), session.budget).is_some_and(|hull| relates_cost(&hull, pack)));
    let formulas = state
        .into_iter()
        .zip(packs)
        .map(|(pieces, pack)| formula(pieces, pack, is_amortised, session.budget))
        .collect();
    Some(formulas).filter(|_| !session.budget.is_spent())
}

fn hypotheses(session: &Session, plan: &Plan, route: Route, counts: bool) -> Vec<Formula> {
    let mut known =
        route.assumptions(session, plan, route.clause.steps.len(), if counts { ABOVE } else { Sides::default() });
    for (step, call) in calls(route.clause).filter(|_| counts) {
        let bounds = route.callee_bounds(session, plan, step, call, 0).into_iter().filter(|bound| bound.degree() <= 1);
        known.extend(
            bounds.map(|bound| Formula::at_most(&Term::variable(call.costs.start), &bound.at(&call.arguments))),
        );
    }
    known
}

struct Fixpoint<'a> {
    packs: &'a [Pack],
    steps: &'a [Step],
    budget: &'a Budget,
    /// Whether a call's piece stays apart by the way in which the callee ended.
    follows_endings: bool,
    /// Whether a threshold may rise for a few rounds, as it must until it has gone round a long cycle of calls.
    is_patient: bool,
}

impl Fixpoint<'_> {
    /// One application of the operator.
    fn image(&self, state: &[Pieces], by_route: bool) -> Option<Vec<BTreeMap<Key, Description>>> {
        let mut images: Vec<BTreeMap<Key, Description>> = vec![BTreeMap::new(); state.len()];
        for step in self.steps {
            let pack = &self.packs[step.own];
            let ending = step.route.filter(|_| by_route).map(|route| (route, false));
            let mut cases: Vec<(Transfer, Option<Ending>)> =
                step.cases.iter().map(|case| (case.clone(), ending)).collect();
            for (tuple, callee) in step.callees.iter().enumerate() {
                let merged = (cases.len() * state[*callee].len() > MOST_COMBINATIONS)
                    .then(|| hull_of(state[*callee].values(), self.budget))
                    .flatten();
                let inherited = |key: &Key| {
                    key.1
                        .filter(|_| by_route && step.callees.len() == 1 && self.follows_endings)
                        .map(|(route, _)| (route, true))
                };
                let apart = || state[*callee].iter().map(|(key, piece)| (piece, inherited(key))).collect();
                let pieces: Vec<(&Polyhedron, Option<Ending>)> =
                    merged.as_ref().map_or_else(apart, |hull| vec![(hull, None)]);
                cases = cases
                    .iter()
                    .flat_map(|(case, _)| {
                        pieces.iter().map(move |(piece, ending)| {
                            Some((case.given(tuple, &piece.constraints, self.budget)?, *ending))
                        })
                    })
                    .collect::<Option<_>>()?;
            }
            for (mut generators, ending) in
                cases.into_iter().filter_map(|(case, ending)| Some((case.image(step.callees.len())?, ending)))
            {
                // Only upper bounds on cost are wanted.
                generators.one_sided.extend(pack.counts.then(|| {
                    (0..=pack.variables.len()).map(|at| Int::from(-i64::from(at == pack.variables.len()))).collect()
                }));
                let key = (pack.discrete.iter().map(|dimension| generators.fixed(*dimension)).collect(), ending);
                let pieces = &mut images[step.own];
                let key = if pieces.len() < 3 * MOST_PIECES || pieces.contains_key(&key) {
                    key
                } else {
                    (vec![None; pack.discrete.len()], None)
                };
                pieces.entry(key).or_default().extend(generators);
            }
        }
        Some(images)
    }

    fn run(&self, by_route: bool) -> Option<Vec<Pieces>> {
        let mut state: Vec<Pieces> = vec![Pieces::new(); self.packs.len()];
        let mut updates: BTreeMap<(usize, Key), usize> = BTreeMap::new();
        let is_recursive = self.steps.iter().any(|step| !step.callees.is_empty());
        for _ in 0..MOST_ROUNDS + 2 * state.len() {
            let mut is_stable = true;
            for (own, images) in self.image(&state, by_route || !is_recursive)?.into_iter().enumerate() {
                for (key, generators) in images {
                    let piece = match state[own].get(&key) {
                        Some(old) if old.contains(&generators) => continue,
                        None => Polyhedron::hull(&generators, self.budget),
                        Some(old) => {
                            let (count, joined) =
                                (updates.entry((own, key.clone())).or_default(), old.joined(&generators, self.budget));
                            *count += 1;
                            let directions = if (WIDENING[0]..WIDENING[1]).contains(count) {
                                self.packs[own].directions()
                            } else {
                                Vec::new()
                            };
                            let support = if self.is_patient { &joined } else { old };
                            let thresholds: Vec<Vector> =
                                directions.into_iter().filter_map(|direction| support.supporting(direction)).collect();
                            if *count < WIDENING[0] { joined } else { old.widened(joined, &thresholds, self.budget) }
                        }
                    };
                    state[own].insert(key, piece);
                    is_stable = false;
                }
            }
            if is_stable || !is_recursive {
                return Some(state);
            }
        }
        None
    }
}

fn hull_of<'a>(pieces: impl IntoIterator<Item = &'a Polyhedron>, budget: &Budget) -> Option<Polyhedron> {
    let pieces: Vec<&Polyhedron> = pieces.into_iter().collect();
    let (first, rest) = pieces.split_first()?;
    let mut others = Description::default();
    rest.iter().for_each(|piece| others.extend(piece.generators.clone()));
    Some(if rest.is_empty() { (*first).clone() } else { first.joined(&others, budget) })
}

/// Whether some bound on the cost depends on an output, so that it says more than a bound over the inputs can.
fn relates_cost(hull: &Polyhedron, pack: &Pack) -> bool {
    pack.counts
        && hull.constraints.one_sided.iter().any(|row| {
            !row[pack.variables.len()].is_zero()
                && pack.outputs().any(|output| !row[output].is_zero() && !pack.discrete.contains(&output))
        })
}

/// Whether every output is a linear function of the inputs.
fn determines(piece: &Polyhedron, pack: &Pack) -> bool {
    let solved =
        || piece.constraints.two_sided.iter().map(|equation| equation.iter().rposition(|value| !value.is_zero()));
    pack.outputs().all(|output| solved().any(|last| last == Some(output)))
}

fn formula(pieces: Pieces, pack: &Pack, keeps_cost: bool, budget: &Budget) -> Formula {
    let dimensions = pack.variables.len() - usize::from(pack.counts && !keeps_cost);
    let terms: Vec<Term> = pack.variables[..dimensions].iter().copied().map(Term::variable).collect();
    let narrowed = |piece: Polyhedron| {
        if dimensions < pack.variables.len() {
            Polyhedron::hull(&piece.generators.map(|ray| ray[..=dimensions].to_vec()), budget)
        } else {
            piece
        }
    };
    let mut pieces: Vec<(Vec<Option<Int>>, Polyhedron)> =
        pieces.into_iter().map(|((values, _), piece)| (values, narrowed(piece))).collect();
    let Some(hull) = hull_of(pieces.iter().map(|(_, piece)| piece), budget) else { return Formula::False };
    let common = hull.formulas(&terms);
    let is_determined = determines(&hull, pack);
    // Each round merges two pieces: those whose hull adds nothing, or else any that there is no room for.
    while pieces.len() > 1 && !is_determined {
        let pairs = || {
            (0..pieces.len())
                .rev()
                .flat_map(|second| (0..second).map(move |first| (first, second)))
                .filter(|(first, second)| pieces[*first].0 == pieces[*second].0)
        };
        let merged = |(first, second): (usize, usize)| {
            (first, second, pieces[first].1.joined(&pieces[second].1.generators, budget))
        };
        let exact = pairs()
            .take(12)
            .map(merged)
            .find(|(first, second, both)| both.is_covered(&pieces[*first].1, &pieces[*second].1, budget));
        let forced = || {
            pairs()
                .next()
                .or((pieces.len() > 2 * MOST_PIECES).then_some((0, 1)))
                .filter(|_| pieces.len() > MOST_PIECES)
                .map(merged)
        };
        let Some((first, second, both)) = exact.or_else(forced) else { break };
        pieces[first].1 = both;
        pieces.remove(second);
    }
    // Whoever wants sizes alone skips all that mentions the cost, so the cases are also stated without it.
    let cases = |with_cost: bool| {
        let is_own = |part: &Formula| {
            !common.contains(part)
                && (with_cost || !part.mentions(|variable| pack.counts && pack.variables.last() == Some(&variable)))
        };
        let own = |(_, piece): &(_, Polyhedron)| Formula::all(piece.formulas(&terms).into_iter().filter(is_own));
        let split = (pieces.len() > 1 && !is_determined).then(|| Formula::any(pieces.iter().map(own)));
        // Cases of the inputs alone would make every caller split for nothing.
        let is_output = |variable: Variable| pack.variables[pack.inputs..].contains(&variable);
        split.filter(|split| split.mentions(is_output)).unwrap_or(Formula::True)
    };
    Formula::all(common.iter().cloned().chain([cases(false), cases(true)]))
}
