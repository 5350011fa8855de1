//! Evaluates recurrences at given sizes: their least solution, on the calls that it needs.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Composition, Piece, Qualifier, Recurrence, extract};
use crate::arith::{Int, Variable};
use crate::execute::effects::interval::{Bound, Interval};
use crate::execute::effects::{Budget, Choice, Halted, Search, System, Table, assigned, least_fixpoint, too_large};

/// An interval for each measure; `None` where the call does not return.
type Bounds = Option<Vec<Interval>>;
type Call = (usize, Vec<Interval>);

pub fn evaluate(
    system: &System,
    call: (usize, Vec<Int>),
    composition: Composition,
    budget: &mut Budget,
) -> Halted<Bounds> {
    let counters = vec![String::new(); system.counters];
    let recurrences: Vec<Recurrence> =
        system.relations.iter().map(|it| extract(it.clone(), &counters, composition)).collect();
    let mut searches = FxHashMap::default();
    let root = (call.0, call.1.into_iter().map(Interval::point).collect());
    let solution = least_fixpoint(root, budget, |(position, arguments): &Call, table, budget| {
        let recurrence = &recurrences[*position];
        let mut unfolding = Unfolding { system, searches: &mut searches, table, budget, found: None };
        if recurrence.domain.evaluate(&points(arguments)).ok_or_else(too_large)? {
            for (number, piece) in recurrence.pieces.iter().enumerate() {
                let mut intervals = arguments.clone();
                intervals.resize(piece.slots, Interval::ALL);
                unfolding.follow(piece, [*position, number, 0], intervals)?;
            }
        }
        Ok(unfolding.found)
    })?;
    Ok(Rc::unwrap_or_clone(solution))
}

fn points(intervals: &[Interval]) -> impl Fn(Variable) -> Option<Int> {
    |variable| intervals[variable as usize].as_point().cloned()
}

struct Unfolding<'a> {
    system: &'a System,
    /// By recurrence, piece and qualifier.
    searches: &'a mut FxHashMap<[usize; 3], Search>,
    table: &'a mut Table<Call, Bounds>,
    budget: &'a mut Budget,
    found: Bounds,
}

impl Unfolding<'_> {
    fn interval(&mut self, ends: &[Bound; 2], intervals: &[Interval]) -> Halted<Interval> {
        let [lower, upper] = ends.each_ref().map(|end| end.evaluate(intervals).ok_or_else(too_large));
        let ends = [lower?, upper?];
        ends.iter().filter_map(|end| end.finite()).try_for_each(|end| self.budget.keep(end))?;
        Ok(Interval(ends))
    }

    fn follow(&mut self, piece: &Piece, mut place: [usize; 3], mut intervals: Vec<Interval>) -> Halted<()> {
        while let Some(qualifier) = piece.qualifiers.get(place[2]) {
            place[2] += 1;
            let goes_on = match qualifier {
                Qualifier::Test(formula) => formula.evaluate(&points(&intervals)).ok_or_else(too_large)?,
                Qualifier::Possible(condition) => condition.evaluate(&intervals).ok_or_else(too_large)?,
                Qualifier::Define(variable, term) => {
                    let value = term.evaluate(&points(&intervals)).ok_or_else(too_large)?.floor();
                    self.budget.keep(&value)?;
                    intervals[*variable as usize] = Interval::point(value);
                    true
                }
                Qualifier::Let(binding) => {
                    intervals[binding.variable as usize] = self.interval(&binding.ends, &intervals)?;
                    !intervals[binding.variable as usize].is_empty()
                }
                Qualifier::Call { callee, arguments, measures } => {
                    self.budget.spend(1)?;
                    let arguments =
                        arguments.iter().map(|ends| self.interval(ends, &intervals)).collect::<Halted<_>>()?;
                    let bounds = self.table.value((self.system.position(callee)?, arguments));
                    let slots = &mut intervals[measures.start as usize..measures.end as usize];
                    bounds.as_deref().map(|bounds| slots.clone_from_slice(bounds)).is_some()
                }
                Qualifier::Choose(choice) => {
                    let solutions = self.solutions(piece, place, choice, &intervals)?;
                    return self.each(piece, place, &choice.variables, solutions, &intervals);
                }
                Qualifier::Hull(choice) => {
                    let solutions = self.solutions(piece, place, choice, &intervals)?;
                    for (column, variable) in choice.variables.iter().enumerate() {
                        let values = solutions.iter().map(|solution| Interval::point(solution[column].clone()));
                        intervals[*variable as usize] = values.fold(Interval::EMPTY, |hull, value| hull.hull(&value));
                    }
                    if solutions.is_empty() {
                        return Ok(());
                    }
                    return self.each_within(piece, place, &choice.variables, intervals);
                }
                Qualifier::Each(variable) => return self.each_within(piece, place, &[*variable], intervals),
            };
            if !goes_on {
                return Ok(());
            }
        }
        for binding in &piece.shared {
            intervals[binding.variable as usize] = self.interval(&binding.ends, &intervals)?;
        }
        let mut bounds =
            piece.bounds.iter().map(|ends| self.interval(ends, &intervals)).collect::<Halted<Vec<Interval>>>()?;
        bounds.iter_mut().zip(self.found.iter().flatten()).for_each(|(new, known)| *new = new.hull(known));
        self.found = Some(bounds);
        Ok(())
    }

    fn solutions(
        &mut self,
        piece: &Piece,
        place: [usize; 3],
        choice: &Choice,
        intervals: &[Interval],
    ) -> Halted<Vec<Vec<Int>>> {
        let name = &self.system.relations[place[0]].name;
        let search = self.searches.entry(place).or_insert_with(|| Search::new(choice, &piece.variables, name));
        search.solutions(intervals.to_vec(), self.budget)
    }

    /// Goes on from each point of the variables' intervals.
    fn each_within(
        &mut self,
        piece: &Piece,
        place: [usize; 3],
        variables: &[Variable],
        intervals: Vec<Interval>,
    ) -> Halted<()> {
        let free = Choice { variables: variables.to_vec(), constraints: Vec::new() };
        let search = Search::new(&free, &piece.variables, &self.system.relations[place[0]].name);
        let points = search.solutions(intervals.clone(), self.budget)?;
        self.each(piece, place, variables, points, &intervals)
    }

    fn each(
        &mut self,
        piece: &Piece,
        place: [usize; 3],
        variables: &[Variable],
        points: Vec<Vec<Int>>,
        intervals: &[Interval],
    ) -> Halted<()> {
        points.into_iter().try_for_each(|point| {
            let new = point.into_iter().map(Interval::point).collect();
            self.follow(piece, place, assigned(intervals, variables.iter().copied(), new))
        })
    }
}
