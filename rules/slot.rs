//! Numbers the variables in the terms that the constructor rules derive.

use crate::arith::{Term, Variable};

/// What a variable of a draft's constructor stands for. The numbering does not depend on how many metrics there are.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Slot {
    /// A metric of a field; an integer field has the one metric 0.
    Size {
        field: usize,
        metric: usize,
    },
    Choice(usize),
}

const FIRST_CHOICE: Variable = 1 << 26;
const FIRST_SIZE: Variable = 1 << 27;
/// Room for the metrics of one type, well above [`crate::base::limits::METRICS`] and the inferred ones.
const STRIDE: usize = 1 << 10;

impl Slot {
    pub fn term(self) -> Term {
        Term::variable(match self {
            Slot::Size { field, metric } => FIRST_SIZE + (field * STRIDE + metric) as Variable,
            Slot::Choice(choice) => FIRST_CHOICE + choice as Variable,
        })
    }

    pub fn of(variable: Variable) -> Slot {
        match variable.checked_sub(FIRST_SIZE) {
            Some(offset) => Slot::Size { field: offset as usize / STRIDE, metric: offset as usize % STRIDE },
            None => Slot::Choice(variable.saturating_sub(FIRST_CHOICE) as usize),
        }
    }
}
