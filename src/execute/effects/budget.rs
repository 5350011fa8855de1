//! The limits at which an evaluation of the abstract operator stops.

use std::ops::RangeInclusive;
use std::time::Instant;

use crate::arith::Int;
use crate::base::limits::CONSTANT_BITS;

/// A result, or why the evaluation stopped without one.
pub type Halted<T> = Result<T, String>;

pub struct Budget {
    limit: u64,
    spent: u64,
    pub deadline: Option<Instant>,
    /// Where the integers that nothing bounds are drawn from. Without it they stop the evaluation.
    pub range: Option<RangeInclusive<i64>>,
    /// Whether some were, so that outcomes may be missing.
    pub has_drawn: bool,
}

impl Budget {
    /// A unit is one value tried, one call looked up, one outcome of a call, or one number kept.
    pub const DEFAULT: u64 = 10_000_000;

    pub fn new(limit: u64) -> Budget {
        Budget { limit, spent: 0, deadline: None, range: None, has_drawn: false }
    }

    pub fn spend(&mut self, units: u64) -> Halted<()> {
        let before = self.spent;
        self.spent = before.saturating_add(units);
        if self.spent > self.limit {
            return Err(format!(
                "it passed the limit of {} units of work; try smaller sizes, or raise --fuel",
                self.limit
            ));
        }
        let is_late =
            before >> 10 != self.spent >> 10 && self.deadline.is_some_and(|deadline| Instant::now() > deadline);
        if is_late { Err("it ran past --timeout".to_owned()) } else { Ok(()) }
    }

    /// Pays for a number by its length, so that the limit on work limits memory too.
    pub fn keep(&mut self, number: &Int) -> Halted<()> {
        if number.bits() > CONSTANT_BITS {
            return Err(too_large());
        }
        self.spend(number.bits() as u64 / 64)
    }
}

pub fn too_large() -> String {
    format!("a number grew past the limit of {CONSTANT_BITS} bits")
}
