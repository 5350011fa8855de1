//! The variables of a procedure that are related together, and the directions worth keeping among them.

use crate::arith::{Term, Variable};
use crate::compile::metrics::Origin;
use crate::compile::operator::{Clause, Procedure, Size};
use crate::search::polyhedra::{Vector, vector};

/// Whether a pack takes a size, given all the inputs or all the outputs.
pub type Admission<'a> = &'a dyn Fn(&Size, &[Size]) -> bool;

/// The variables of one procedure's frame that are related together.
pub struct Pack {
    pub variables: Vec<Variable>,
    pub inputs: usize,
    pub counts: bool,
    /// The dimensions whose value tells pieces apart.
    pub discrete: Vec<usize>,
}

impl Pack {
    pub fn new(procedure: &Procedure, admits: Admission, counts: bool) -> Pack {
        let sides = [&procedure.inputs, &procedure.outputs].into_iter();
        let admitted = (0..).zip(sides.flat_map(|all| all.iter().map(|size| admits(size, all))));
        let mut variables: Vec<Variable> = admitted.filter_map(|(it, is_admitted)| is_admitted.then_some(it)).collect();
        let inputs = variables.partition_point(|variable| procedure.is_input(*variable));
        let is_discrete = |dimension: &usize| {
            let output = variables[dimension - 1] as usize - procedure.inputs.len();
            let is_picked = |clause: &Clause| {
                let is_result = |variable: Variable| clause.calls().any(|call| call.results.contains(&variable));
                let value = clause.outputs.as_ref().map(|terms| &terms[output]);
                value.is_none_or(|value| value.degree() == 0 || value.as_variable().is_some_and(is_result))
            };
            let origin = procedure.outputs[output].metric.origin;
            origin == Origin::Tag || origin == Origin::Integer && procedure.clauses.iter().all(is_picked)
        };
        let discrete = (inputs + 1..=variables.len()).filter(is_discrete).collect();
        variables.extend(counts.then(|| procedure.first_counter()));
        Pack { variables, inputs, counts, discrete }
    }

    pub fn terms(&self, frame: &[Term]) -> Vec<Term> {
        self.variables.iter().map(|variable| frame[*variable as usize].clone()).collect()
    }

    pub fn outputs(&self) -> std::ops::RangeInclusive<usize> {
        self.inputs + 1..=self.variables.len() - usize::from(self.counts)
    }

    /// Directions that widening should try to keep.
    pub fn directions(&self) -> Vec<Vector> {
        let mut directions = Vec::new();
        let mut add = |own: (usize, i64), others: &[usize]| {
            let entries = |sign: i64| others.iter().map(move |it| (*it, -sign)).chain([(own.0, sign * own.1)]);
            directions.extend([1, -1].map(|sign| vector(self.variables.len() + 1, entries(sign))));
        };
        // Signs, and each output against each input and against their sum.
        let inputs: Vec<usize> = (1..=self.inputs).collect();
        for output in self.outputs() {
            inputs.chunks(1).chain([&inputs[..], &[]]).for_each(|others| add((output, 1), others));
        }
        inputs.iter().for_each(|input| add((*input, 1), &[]));
        // Each output against each other, and against half of each input: what an even split keeps.
        for output in self.outputs() {
            (1..output).for_each(|other| add((output, if other <= self.inputs { 2 } else { 1 }), &[other]));
        }
        directions
    }
}
