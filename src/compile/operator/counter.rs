//! The counter transformer: a counter turns from an output into an input, the number of steps still to go.

use super::{Clause, Guard, Operator, Size, Step};
use crate::arith::{Formula, Term, Variable};
use crate::compile::metrics::Metric;

fn steps(number: Option<usize>) -> Size {
    let number = number.map(|number| number.to_string()).unwrap_or_default();
    Size { owner: format!("#steps{number}").into(), metric: Metric::integer() }
}

impl Operator {
    /// The operator of the runs that add exactly a given amount to the last counter, which must never fall.
    ///
    /// The amount is each procedure's last input, and a clause shares it out among its calls. Claims are dropped.
    pub fn counting_down(mut self) -> Operator {
        self.counters.pop();
        self.claims.clear();
        for procedure in &mut self.procedures {
            let input = procedure.inputs.len();
            procedure.inputs.push(steps(None));
            let is_natural = Formula::non_negative(&Term::variable(input as Variable));
            procedure.feasible = Formula::all([procedure.feasible.clone(), is_natural]);
            procedure.clauses.iter_mut().for_each(|clause| clause.count_down(input, self.counters.len()));
        }
        self
    }
}

impl Clause {
    fn count_down(&mut self, input: usize, counter: usize) {
        let added = self.variables.len();
        self.variables.push(steps(None));
        let mut guards = vec![Formula::equal(&Term::variable(added as Variable), &self.total(counter))];
        for step in &mut self.steps {
            match step {
                Step::Charge(amounts) => drop(amounts.pop()),
                Step::Call(call) => {
                    call.costs.end -= 1;
                    let share = Term::variable(call.costs.end);
                    self.variables[call.costs.end as usize] = steps(Some(guards.len()));
                    guards.push(Formula::non_negative(&share));
                    call.arguments.push(share);
                }
                Step::Guard(..) | Step::Flip { .. } => {}
            }
        }
        self.steps.splice(0..0, guards.into_iter().map(|guard| Step::Guard(Guard::Source, guard)));
        self.renumber(&(0..input).chain([added]).chain(input..added).collect::<Vec<usize>>());
    }
}
