//! The ways in which a run can end without a result.

use std::fmt;

use crate::base::limits::RUN_INTEGER_BITS;
use crate::base::name::Name;
use crate::facts::NodeId;

/// Variables and open calls that a run may hold at once.
pub const STACK_ENTRIES: usize = 1 << 25;

/// A node of a function. The name is empty within a call that was given as text.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub function: Name,
    pub node: NodeId,
}

/// What ends a run by the rules of the language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cut {
    Assume,
    DivisionByZero,
    EmptyType,
}

/// Why a run has no result. Whichever it is, what was spent until then is a real prefix of a run.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stop {
    CutOff(Cut, Place),
    OutOfFuel,
    OutOfTime,
    /// An integer passed [`RUN_INTEGER_BITS`].
    IntegerLimit(Place),
    /// The run passed [`STACK_ENTRIES`].
    StackLimit,
    /// The effect declined to make a choice.
    Declined,
    /// This function is missing, has an error, or uses a type that has one.
    Broken(Name),
    /// This function is a translation, whose runs are not those of its source.
    Translated(Name),
}

impl fmt::Display for Stop {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Stop::CutOff(Cut::Assume, _) => write!(formatter, "an `assume` failed"),
            Stop::CutOff(Cut::DivisionByZero, _) => write!(formatter, "it divided by zero"),
            Stop::CutOff(Cut::EmptyType, _) => write!(formatter, "it asked `top` for a type that has no value"),
            Stop::OutOfFuel => write!(formatter, "it ran out of fuel"),
            Stop::OutOfTime => write!(formatter, "it ran out of time"),
            Stop::IntegerLimit(_) => write!(formatter, "an integer grew past {RUN_INTEGER_BITS} bits"),
            Stop::StackLimit => write!(formatter, "its stack grew past {STACK_ENTRIES} calls and variables"),
            Stop::Declined => write!(formatter, "a choice was not made"),
            Stop::Broken(function) => write!(formatter, "`{function}` has an error"),
            Stop::Translated(function) => write!(formatter, "`{function}` is not written in ImpADT"),
        }
    }
}
