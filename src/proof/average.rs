//! What must be shown for a bound on expected cost: one unfolding, averaged over its coins, does not raise the bound.
//!
//! A run of a procedure stops at the end of a clause, or in a call that does not return. Up to there it has spent at
//! most its own charges, with refunds left out, and the peak of each call. All but the procedure's own coins is taken
//! at its worst: for each way in which they may fall, any clause, any values and any results of calls.
//!
//! So by induction on the depth of calls, the bound is above the expected peak of runs cut off at any depth. Those
//! peaks only rise with the depth, so it is above their limit too.

use std::collections::BTreeMap;

use super::{Fact, Moment, Obligation, Sides, Statement, Theory, never_lowers};
use crate::arith::{Formula, Rational, Term, Variable, is_contradictory};
use crate::base::limits::AVERAGES;
use crate::base::name::Name;
use crate::compile::operator::{Clause, Procedure, Step};
use crate::facts::NodeId;

/// A place to stop for each way in which the coins may fall, weighted by its probability.
///
/// Its variables are the inputs, and then the other variables of each clause in turn.
#[derive(Clone)]
pub struct Average {
    pub hypotheses: Vec<Formula>,
    /// Without the calls below.
    pub spent: Term,
    /// The calls that count by their own expected cost: each one's weight, callee and arguments.
    pub calls: Vec<(Rational, Name, Vec<Term>)>,
}

/// A coin, by its place and its chance of heads. Two that share both may be taken for one, which only adds choices.
type Coin = (NodeId, Rational);

/// One place to stop, with the tosses that lead there.
struct Stop {
    tosses: Vec<(Coin, bool)>,
    average: Average,
}

impl Average {
    fn scaled(self, weight: &Rational) -> Average {
        let calls = self.calls.into_iter().map(|(own, callee, arguments)| (&own * weight, callee, arguments));
        Average { hypotheses: self.hypotheses, spent: self.spent.scaled(weight), calls: calls.collect() }
    }

    fn beside(&self, other: &Average) -> Average {
        let further = other.hypotheses.iter().filter(|part| !self.hypotheses.contains(part));
        Average {
            hypotheses: self.hypotheses.iter().chain(further).cloned().collect(),
            spent: &self.spent + &other.spent,
            calls: [&self.calls[..], &other.calls].concat(),
        }
    }
}

/// The averages over the tosses from this position on, of stops that agree on those before it.
fn combined(stops: &[&Stop], position: usize) -> Option<Vec<Average>> {
    let (mut found, mut by_coin) = (Vec::new(), BTreeMap::<&Coin, [Vec<&Stop>; 2]>::new());
    for stop in stops {
        match stop.tosses.get(position) {
            None => found.push(stop.average.clone()),
            Some((coin, is_heads)) => by_coin.entry(coin).or_default()[usize::from(*is_heads)].push(stop),
        }
    }
    // A run that tosses a coin may see either side, and follows some clause after each.
    for ((_, chance), [tails, heads]) in by_coin {
        let side = |stops: &[&Stop], weight: &Rational| -> Option<Vec<Average>> {
            Some(combined(stops, position + 1)?.into_iter().map(|average| average.scaled(weight)).collect())
        };
        let (heads, tails) = (side(&heads, chance)?, side(&tails, &(&Rational::ONE - chance))?);
        (heads.len() * tails.len() <= 8 * AVERAGES).then_some(())?;
        let pairs = heads.iter().flat_map(|first| tails.iter().map(|second| first.beside(second)));
        found.extend(pairs.filter(|pair| !is_contradictory(&pair.hypotheses)));
    }
    (found.len() <= AVERAGES).then_some(found)
}

/// The steps at which a run may stop: each call, and the end unless a call is all that comes before it.
fn last_steps(clause: &Clause) -> impl Iterator<Item = usize> {
    let last_effect = clause.steps.iter().rfind(|step| !matches!(step, Step::Guard(..)));
    let calls = (0..clause.steps.len()).filter(|step| matches!(clause.steps[*step], Step::Call(_)));
    calls.chain((!matches!(last_effect, Some(Step::Call(_)))).then_some(clause.steps.len()))
}

impl Fact {
    pub fn expected_cost(&self) -> Option<&Term> {
        if let Statement::Expects(bound) = &self.statement { Some(bound) } else { None }
    }
}

impl Theory {
    /// The bound on expected cost by which calls of a procedure count, among those assumed and those known.
    pub fn expectation<'a>(&'a self, procedure: &Name, assumed: &'a [Fact]) -> Option<(&'a Formula, &'a Term)> {
        let facts = assumed.iter().filter(|fact| fact.procedure == *procedure).chain(self.facts(procedure));
        facts.into_iter().find_map(|fact| Some((&fact.guard, fact.expected_cost()?)))
    }

    /// Calls of a procedure that is not averaged count by their worst case. `None` if there are too many averages.
    pub fn averages(
        &self,
        procedure: &Procedure,
        guard: &Formula,
        is_averaged: &dyn Fn(&Name) -> bool,
    ) -> Option<Vec<Average>> {
        let (inputs, mut offset, mut stops) = (procedure.inputs.len() as Variable, 0, Vec::new());
        for clause in &procedure.clauses {
            let apart =
                |variable: Variable| Term::variable(if variable < inputs { variable } else { variable + offset });
            for last in last_steps(clause) {
                let Stop { tosses, average } = self.stop(procedure, clause, last, is_averaged);
                let moved = |terms: Vec<Term>| terms.iter().map(|term| term.substitute(&apart)).collect();
                let average = Average {
                    hypotheses: average.hypotheses.iter().chain([guard]).map(|part| part.substitute(&apart)).collect(),
                    spent: average.spent.substitute(&apart),
                    calls: average
                        .calls
                        .into_iter()
                        .map(|(weight, callee, terms)| (weight, callee, moved(terms)))
                        .collect(),
                };
                stops.push(Stop { tosses, average });
            }
            offset += clause.variables.len() as Variable - inputs;
        }
        combined(&stops.iter().collect::<Vec<&Stop>>(), 0)
    }

    fn stop(&self, procedure: &Procedure, clause: &Clause, last: usize, is_averaged: &dyn Fn(&Name) -> bool) -> Stop {
        // These name no counter, so a call's counters are free to stand for their values at its peak.
        let hypotheses = self.hypotheses(procedure, clause, last, &[], Sides::default());
        let (mut tosses, mut average) = (Vec::new(), Average { hypotheses, spent: Term::zero(), calls: Vec::new() });
        for step in clause.steps.iter().take(last + 1) {
            let spent = step.spent(0);
            match step {
                Step::Guard(..) => {}
                Step::Flip { node, outcome, probability } => {
                    let chance = if *outcome { probability.clone() } else { &Rational::ONE - probability };
                    tosses.push(((*node, chance), *outcome));
                }
                Step::Charge(_) if never_lowers(&spent) => average.spent = &average.spent + &spent,
                Step::Charge(_) => average.spent = &average.spent + &spent.positive_part(),
                Step::Call(call) if is_averaged(&call.callee) => {
                    average.calls.push((Rational::ONE, call.callee.clone(), call.arguments.clone()));
                }
                Step::Call(call) => {
                    let ceilings = self
                        .facts(&call.callee)
                        .iter()
                        .filter_map(|fact| fact.instance(&call.frame(), false, &|_| true));
                    average.hypotheses.extend(ceilings);
                    average.spent = &average.spent + &spent;
                }
            }
        }
        Stop { tosses, average }
    }

    /// That each average is within the fact's bound, given the bounds of the calls.
    pub(super) fn on_average(
        &self,
        procedure: &Procedure,
        (number, fact): (usize, &Fact),
        assumed: &[Fact],
    ) -> Result<Vec<Obligation>, String> {
        let Some(bound) = fact.expected_cost() else { return Ok(Vec::new()) };
        let averages = self
            .averages(procedure, &fact.guard, &|callee| self.expectation(callee, assumed).is_some())
            .ok_or_else(|| format!("the coins of `{}` may fall in too many ways", procedure.name))?;
        let obligation = |Average { hypotheses, spent, calls }: Average| {
            let called = calls.iter().filter_map(|(weight, callee, arguments)| {
                Some(self.expectation(callee, assumed)?.1.at(arguments).scaled(weight))
            });
            let goal = Formula::at_most(&called.chain([spent]).sum(), bound);
            Obligation { procedure: procedure.name.clone(), fact: number, moment: Moment::Average, hypotheses, goal }
        };
        Ok(averages.into_iter().map(obligation).filter(|obligation| obligation.goal != Formula::True).collect())
    }
}
