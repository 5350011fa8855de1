//! Searches a function's clauses for one that a concrete call follows.
//!
//! A clause's calls must be the ones that were made, in order. Each of its other variables takes the sizes of a value
//! that the run uncovered nearby, or what an equation dictates. Any assignment that passes is a true witness.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use crate::arith::{Formula, Int, Term, Variable};
use crate::base::name::Name;
use crate::compile::operator::{Call, Clause, Procedure, Role, Step};

/// States that one search may visit.
const WORK: usize = 100_000;

/// The value of each metric of one value.
pub type Sizes = Vec<(Name, Int)>;

/// What a call did, as far as it is seen from outside.
pub enum Event {
    /// A field that a `match` exposed, or the value of a `top`.
    Value(Sizes),
    LoopTest,
    Call {
        callee: Name,
        arguments: Vec<Int>,
        results: Vec<Int>,
        cost: Int,
    },
}

/// The outputs, unless the run is cut off; the cost; and the position of the next event.
type Ending = (Option<Vec<Int>>, Int, usize);

type Endings = Rc<BTreeSet<Ending>>;

#[derive(Clone)]
struct State {
    values: Vec<Option<Int>>,
    cost: Int,
    next: usize,
}

impl State {
    fn point(&self) -> impl Fn(Variable) -> Option<Int> {
        |variable| self.values[variable as usize].clone()
    }

    fn all(&self, terms: &[Term]) -> Option<Vec<Int>> {
        terms.iter().map(|term| term.evaluate(&self.point())?.as_integer().cloned()).collect()
    }

    fn after(&self, call: &Call, results: &[Int], cost: &Int, next: usize) -> State {
        let mut state = State { values: self.values.clone(), cost: &self.cost + cost, next };
        let given = call.results.clone().zip(results).chain([(call.costs.start, cost)]);
        given.for_each(|(variable, value)| state.values[variable as usize] = Some(value.clone()));
        state
    }
}

pub struct Search<'a> {
    procedures: &'a [Procedure],
    events: &'a [Event],
    known: BTreeMap<(&'a Name, Vec<Int>, usize), Endings>,
    work: usize,
}

impl<'a> Search<'a> {
    pub fn new(procedures: &'a [Procedure], events: &'a [Event]) -> Search<'a> {
        Search { procedures, events, known: BTreeMap::new(), work: WORK }
    }

    /// `None` if the search takes too long.
    pub fn allows(mut self, inputs: Vec<Int>, outputs: Option<Vec<Int>>, cost: Int) -> Option<bool> {
        let endings = self.endings(&self.procedures[0], inputs, 0)?;
        Some(endings.iter().any(|it| (&it.0, &it.1) == (&outputs, &cost) && self.milestone(it.2) == self.events.len()))
    }

    /// The position of the next call or loop test.
    fn milestone(&self, from: usize) -> usize {
        from + self.events[from..].iter().take_while(|event| matches!(event, Event::Value(_))).count()
    }

    /// It ends because a loop takes an event each time round, and a join point leads only forwards.
    fn endings(&mut self, procedure: &'a Procedure, inputs: Vec<Int>, start: usize) -> Option<Endings> {
        let key = (&procedure.name, inputs.clone(), start);
        if let Some(known) = self.known.get(&key) {
            return Some(known.clone());
        }
        // A run that is cut off before it spends anything needs no clause.
        let mut endings = BTreeSet::from([(None, Int::ZERO, start)]);
        let feasible = Formula::all([procedure.feasible.clone(), procedure.parity.clone()]);
        if feasible.evaluate(&|input| inputs.get(input as usize).cloned()) == Some(true) {
            for clause in &procedure.clauses {
                let values = (0..clause.variables.len()).map(|variable| inputs.get(variable).cloned()).collect();
                self.follow(clause, State { values, cost: Int::ZERO, next: start }, &mut endings)?;
            }
        }
        Some(self.known.entry(key).or_insert(Rc::new(endings)).clone())
    }

    fn follow(&mut self, clause: &'a Clause, first: State, endings: &mut BTreeSet<Ending>) -> Option<()> {
        let (start, mut states) = (first.next, vec![first]);
        for step in &clause.steps {
            let (needed, equation) = match step {
                Step::Guard(_, guard) => {
                    (guard.variables(), if let Formula::Zero(term) = guard { Some(term) } else { None })
                }
                Step::Charge(terms) | Step::Call(Call { arguments: terms, .. }) => {
                    (terms.iter().flat_map(Term::variables).collect(), None)
                }
                _ => continue,
            };
            for mut state in self.assigned(clause, std::mem::take(&mut states), &needed, equation, start)? {
                match step {
                    Step::Guard(_, guard) => states.extend(guard.evaluate(&state.point())?.then(|| state.clone())),
                    Step::Charge(amounts) => {
                        state.cost = &state.cost + &state.all(amounts)?[0];
                        states.push(state);
                    }
                    Step::Call(call) => self.call(call, &state, &mut states, endings)?,
                    _ => {}
                }
            }
        }
        let needed = clause.outputs.iter().flatten().flat_map(Term::variables).collect();
        for state in self.assigned(clause, states, &needed, None, start)? {
            let outputs = clause.outputs.as_ref().map_or(Some(None), |outputs| state.all(outputs).map(Some))?;
            endings.insert((outputs, state.cost, state.next));
        }
        Some(())
    }

    fn call(
        &mut self,
        call: &Call,
        state: &State,
        states: &mut Vec<State>,
        endings: &mut BTreeSet<Ending>,
    ) -> Option<()> {
        let (given, at) = (state.all(&call.arguments)?, self.milestone(state.next));
        let inner = self.procedures[1..].iter().find(|procedure| procedure.name == call.callee);
        let (procedure, start) = match (inner, self.events.get(at)) {
            (Some(join), _) if join.role == Role::Join => (join, state.next),
            (Some(repeated), Some(Event::LoopTest)) => (repeated, at + 1),
            (None, Some(Event::Call { callee, arguments, results, cost }))
                if (callee, arguments) == (&call.callee, &given) =>
            {
                states.push(state.after(call, results, cost, at + 1));
                return Some(());
            }
            _ => return Some(()),
        };
        for (outputs, cost, next) in self.endings(procedure, given, start)?.iter() {
            match outputs {
                Some(outputs) => states.push(state.after(call, outputs, cost, *next)),
                None => _ = endings.insert((None, &state.cost + cost, *next)),
            }
        }
        Some(())
    }

    /// Every way to give the needed variables a value, from the events since `start`.
    fn assigned(
        &mut self,
        clause: &Clause,
        mut pending: Vec<State>,
        needed: &BTreeSet<Variable>,
        equation: Option<&Term>,
        start: usize,
    ) -> Option<Vec<State>> {
        let mut complete = Vec::new();
        while let Some(state) = pending.pop() {
            self.work = self.work.checked_sub(1)?;
            let Some(open) = needed.iter().map(|it| *it as usize).find(|it| state.values[*it].is_none()) else {
                complete.push(state);
                continue;
            };
            let owned =
                || clause.variables.iter().enumerate().filter(|(_, it)| it.owner == clause.variables[open].owner);
            let sizes_of = |event: &Event| match event {
                Event::Value(sizes) => owned()
                    .map(|(_, it)| Some(sizes.iter().find(|(name, _)| *name == it.metric.name)?.1.clone()))
                    .collect(),
                _ => None,
            };
            let mut options: BTreeSet<Vec<Int>> =
                self.events[start..self.milestone(state.next)].iter().filter_map(sizes_of).collect();
            // Short-circuiting may skip a `top` that a guard still mentions.
            options.extend(clause.variables[open].metric.name.is_empty().then(|| vec![Int::ZERO]));
            if clause.variables[open].owner.starts_with("choice") {
                options = [vec![Int::ONE]].into();
            } else if clause.variables[open].owner.starts_with("part") {
                options = equation.and_then(|term| solved(term, open, &state)).map(|it| vec![it]).into_iter().collect();
            }
            for option in options {
                let mut state = state.clone();
                owned().zip(option).for_each(|((variable, _), value)| state.values[variable] = Some(value));
                pending.push(state);
            }
        }
        Some(complete)
    }
}

/// The value of the one open variable that makes a term zero, where its coefficient is 1 or -1.
fn solved(term: &Term, open: usize, state: &State) -> Option<Int> {
    let at = |value: i64| term.evaluate(&|it| if it as usize == open { Some(value.into()) } else { state.point()(it) });
    Some((&at(0)? * &(&at(0)? - &at(1)?)).floor())
}
