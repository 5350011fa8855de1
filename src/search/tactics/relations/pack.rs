//! The variables of a procedure that are related together, and the directions worth keeping among them.

use crate::arith::{Int, Term, Variable};
use crate::compile::metrics::Origin;
use crate::compile::operator::{Procedure, Size};
use crate::search::polyhedra::Vector;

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
        let sizes = (0..).zip(
            [&procedure.inputs, &procedure.outputs].into_iter().flat_map(|all| all.iter().map(move |size| (size, all))),
        );
        let mut variables: Vec<Variable> =
            sizes.filter(|(_, (size, all))| admits(size, all)).map(|(variable, _)| variable).collect();
        let inputs = variables.partition_point(|variable| (*variable as usize) < procedure.inputs.len());
        let is_discrete = |output: usize| {
            let is_picked = |clause: &crate::compile::operator::Clause| {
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

    pub fn terms(&self, frame: &[Term]) -> Vec<Term> {
        self.variables.iter().map(|variable| frame[*variable as usize].clone()).collect()
    }

    pub fn outputs(&self) -> std::ops::RangeInclusive<usize> {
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
    pub fn directions(&self) -> Vec<Vector> {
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
