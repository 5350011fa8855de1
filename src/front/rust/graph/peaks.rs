//! Takes the peaks of collections out of loops.
//!
//! A peak, such as `maxlen`, only ever stands above something, so it may be raised. Where all that a loop raises it to
//! is limited from outside, it is given the greatest of those limits before the loop, and never changes.

use std::collections::{BTreeMap, BTreeSet};

use super::{Exit, Graph, Point, Role, Step};
use crate::arith::{Int, Operation, Term, Variable};

/// A peak with more limits than this is left as it is.
const MOST_LIMITS: usize = 6;

#[derive(Default)]
struct Definition {
    at: Point,
    /// Its value is one of these, or else at most each of these.
    values: Vec<Term>,
    limits: Vec<Term>,
}

struct Tracer<'a> {
    graph: &'a Graph,
    definitions: &'a [Definition],
    /// The first node of the loop's body.
    body: Point,
    /// How much had been added to each variable when it was met.
    met: BTreeMap<Variable, Int>,
}

fn definitions(graph: &Graph) -> Vec<Definition> {
    let mut all = Vec::from_iter(
        graph.variables.iter().map(|it| Definition { at: it.chosen_at.unwrap_or(0), ..Definition::default() }),
    );
    for (at, node) in graph.nodes.iter().enumerate() {
        node.joined.iter().for_each(|variable| all[*variable as usize].at = at);
        node.moves().for_each(|(variable, term)| all[*variable as usize].values.push(term.clone()));
        if let Exit::Loop(inner) = &node.exit {
            for (variable, first) in &inner.carried {
                all[*variable as usize].at = inner.body;
                all[*variable as usize].values.push(first.clone());
            }
        }
        for step in &node.steps {
            match step {
                Step::Define(variable, term) => {
                    all[*variable as usize] = Definition { at, values: vec![term.clone()], limits: Vec::new() }
                }
                Step::Call { results, .. } => results.iter().for_each(|result| all[*result as usize].at = at),
                // A limit in another node holds only on the paths through that.
                Step::Limit(part, whole)
                    if let Some(variable) =
                        part.as_variable().filter(|it| graph.declared(*it).chosen_at == Some(at)) =>
                {
                    all[variable as usize].limits.push(whole.clone());
                }
                _ => {}
            }
        }
    }
    all
}

impl Tracer<'_> {
    /// Terms from before the loop, one of which is at least this one plus `added`.
    fn limits(&mut self, term: &Term, added: &Int) -> Option<Vec<Term>> {
        if !term.mentions(|variable| self.definitions[variable as usize].at >= self.body) {
            return Some(vec![term + &Term::constant(added.clone())]);
        }
        let (rest, added) = (term.varying(), added + &term.constant_part().floor());
        if let Some(applied) = rest.as_application().filter(|applied| applied.operation == Operation::Max) {
            return self.limits_of_all(&applied.arguments, &added);
        }
        let variable = rest.as_variable().filter(|_| self.met.len() < 64 * MOST_LIMITS)?;
        if let Some(before) = self.met.insert(variable, added.clone()) {
            self.met.insert(variable, before.clone());
            return (added <= before).then(Vec::new);
        }
        let Definition { values, limits, .. } = &self.definitions[variable as usize];
        let is_peak = |limit: &&Term| {
            limit.as_variable().is_none_or(|it| {
                matches!(self.graph.declared(it).role, Role::Peak | Role::Element)
                    || self.graph.declared(it).chosen_at.is_some()
                    || self.definitions[it as usize].at < self.body
            })
        };
        if values.is_empty() {
            self.limits(limits.iter().rfind(is_peak)?, &added)
        } else {
            self.limits_of_all(values, &added)
        }
    }

    fn limits_of_all(&mut self, terms: &[Term], added: &Int) -> Option<Vec<Term>> {
        terms.iter().map(|term| self.limits(term, added)).collect::<Option<Vec<Vec<Term>>>>().map(|all| all.concat())
    }
}

impl Graph {
    /// Outer loops come first, so each peak goes as far out as it can.
    pub fn lift_peaks(&mut self) {
        let (mut definitions, mut lifted) = (definitions(self), BTreeSet::new());
        let peaks =
            Vec::from_iter((0..).zip(&self.variables).filter(|(_, it)| it.role == Role::Peak).map(|(it, _)| it));
        for at in 0..self.nodes.len() {
            let Exit::Loop(inner) = &self.nodes[at].exit else { continue };
            let (body, end) = (inner.body, inner.end + usize::from(inner.is_left));
            let within = peaks.iter().copied().filter(|it| (body..end).contains(&definitions[*it as usize].at));
            let lift = |peak: Variable| {
                let mut tracer = Tracer { graph: self, definitions: &definitions, body, met: BTreeMap::new() };
                let limits = Vec::from_iter(BTreeSet::from_iter(tracer.limits(&Term::variable(peak), &Int::ZERO)?));
                (1..=MOST_LIMITS).contains(&limits.len()).then(|| (peak, self.greatest(limits)))
            };
            for (peak, limit) in Vec::from_iter(within.filter_map(lift)) {
                definitions[peak as usize] = Definition { at, values: vec![limit.clone()], limits: Vec::new() };
                self.nodes[at].steps.push(Step::Define(peak, limit));
                lifted.insert(peak);
            }
        }
        for node in &mut self.nodes {
            node.joined.retain(|variable| !lifted.contains(variable));
            let moves =
                node.steps.iter_mut().filter_map(|step| if let Step::Move(moves) = step { Some(moves) } else { None });
            let carried = if let Exit::Loop(inner) = &mut node.exit { Some(&mut inner.carried) } else { None };
            moves.chain(carried).for_each(|moves| moves.retain(|(variable, _)| !lifted.contains(variable)));
        }
    }

    fn greatest(&self, mut terms: Vec<Term>) -> Term {
        if terms.iter().any(|term| !term.is_zero() && self.is_natural(term)) {
            terms.retain(|term| !term.is_zero());
        }
        Term::apply(Operation::Max, terms)
    }
}
