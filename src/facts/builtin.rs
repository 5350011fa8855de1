//! The functions that a program may use without defining them.

use crate::arith::{Operation, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Builtin {
    Max,
    Min,
    Abs,
    Bits,
    Log2,
    Size,
    Depth,
    /// A condition that holds with a given probability.
    Flip,
}

impl Builtin {
    pub const ALL: [(&str, Builtin); 8] = [
        ("max", Builtin::Max),
        ("min", Builtin::Min),
        ("abs", Builtin::Abs),
        ("bits", Builtin::Bits),
        ("log2", Builtin::Log2),
        ("size", Builtin::Size),
        ("depth", Builtin::Depth),
        ("flip", Builtin::Flip),
    ];

    /// The term of an arithmetic built-in; the others have none, and give their first argument.
    pub fn on_terms(self, mut arguments: Vec<Term>) -> Term {
        match self {
            Builtin::Max => Term::apply(Operation::Max, arguments),
            Builtin::Min => Term::apply(Operation::Min, arguments),
            Builtin::Abs => arguments[0].maximum(&-&arguments[0]),
            Builtin::Bits => Term::apply(Operation::Bits, arguments),
            Builtin::Log2 => Term::apply(Operation::Log2, arguments),
            Builtin::Size | Builtin::Depth | Builtin::Flip => arguments.remove(0),
        }
    }

    /// A translation writes `#max`, which no function of its source can hide.
    pub fn named(name: &str) -> Option<Builtin> {
        let name = name.strip_prefix('#').unwrap_or(name);
        Builtin::ALL.iter().find(|(known, _)| *known == name).map(|(_, builtin)| *builtin)
    }
}
