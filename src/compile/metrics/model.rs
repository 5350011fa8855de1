//! A type's size abstraction: its metrics, their feasible values, and its constructor relations.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::is_unsatisfiable;
use crate::arith::{Formula, Term, Variable};
use crate::base::name::Name;
use crate::compile::typing::TypeDefinition;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Origin {
    /// An integer, which is its own size.
    Integer,
    Declared,
    /// `size` or `depth`.
    Builtin,
    /// The number of nodes of one constructor, or a metric of one field.
    Inferred,
    /// The position of the outermost constructor in its type.
    Tag,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Metric {
    /// Empty for an integer. The names that users cannot write hold a `#` or a `.`.
    pub name: Name,
    pub origin: Origin,
    /// False for the inferred metrics of a type that declares its own: those are a fallback, and are not shown.
    pub is_primary: bool,
    /// Whether it takes a maximum or minimum over fields, as a height does, and does not add them up.
    pub is_peak: bool,
    /// False if it makes choices, so that a value has more than one possible size.
    pub is_exact: bool,
    /// Whether it is a quantity of a flat type. Several variables may then measure the same named value.
    pub is_flat: bool,
    /// As in [`crate::facts::Quantity::is_hidden`].
    pub is_hidden: bool,
}

pub(super) const LENGTH: &str = "#length";

impl Metric {
    pub fn integer() -> Metric {
        Metric::new(Name::default(), Origin::Integer)
    }

    pub fn new(name: Name, origin: Origin) -> Metric {
        Metric { name, origin, is_primary: true, is_peak: false, is_exact: true, is_flat: false, is_hidden: false }
    }

    /// The field that it measures, which is empty for the whole value, and the metric of that.
    pub fn path(&self) -> (&str, &str) {
        self.name.rsplit_once('.').unwrap_or(("", &self.name))
    }

    /// Whether it is the inferred length of a value or of a field.
    pub fn is_length(&self) -> bool {
        self.path().1 == LENGTH
    }

    /// Whether it counts the nodes of one constructor.
    pub fn is_count(&self) -> bool {
        self.origin == Origin::Inferred && self.name.starts_with('#') && !self.is_length()
    }

    /// Whether it is `size` or `depth`, in a project that has taken that name.
    pub fn is_hidden_builtin(&self) -> bool {
        matches!(self.path().1, "#size" | "#depth")
    }

    /// Whether a printed bound may mention it.
    pub fn is_writable(&self) -> bool {
        !self.is_hidden && matches!(self.origin, Origin::Integer | Origin::Declared | Origin::Builtin)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Field {
    pub ty: Name,
    /// The constructor's variables that hold this field's sizes.
    pub variables: Range<usize>,
}

/// Read from the fields to the sizes, this is the constructor relation; read back, the deconstructor relation.
///
/// Its variables are the sizes of each field in turn, and then the choices that the metrics make.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Constructor {
    pub name: Name,
    pub fields: Vec<Field>,
    pub variables: Vec<Metric>,
    /// The value of each of the type's metrics.
    pub sizes: Vec<Term>,
    /// What the metrics assume of their choices.
    pub condition: Formula,
    /// The fields' feasible sizes; false if a field has no value.
    pub feasible: Formula,
    pub parity: Formula,
}

impl Constructor {
    /// Whether one term is shown to be at most another, for all feasible fields that meet `given`.
    pub fn shows_at_most(&self, given: &Formula, smaller: &Term, larger: &Term) -> bool {
        let doubt = Formula::at_most(smaller, larger).negated();
        is_unsatisfiable(&Formula::all([&self.feasible, &self.condition, given, &doubt].map(Clone::clone)), 16)
    }
}

/// Terms and formulas here, outside the constructors, are over the type's metrics by position.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct TypeModel {
    pub name: Name,
    pub definition: TypeDefinition,
    /// The declared ones come first, in declared order.
    pub metrics: Vec<Metric>,
    /// The built-in `size`, which is no metric of its own where others determine it.
    pub size: Term,
    /// The built-in `depth`, likewise; `None` where nothing needs it.
    pub depth: Option<Term>,
    /// Bounds on the metrics and relations between them; false if the type has no value.
    pub feasible: Formula,
    /// Congruences, kept apart because few proofs need them.
    pub parity: Formula,
    /// The writable metrics that can grow at will, while no other writable one falls.
    pub growing: Vec<Variable>,
    pub constructors: Vec<Constructor>,
}

impl TypeModel {
    pub fn is_inhabited(&self) -> bool {
        self.feasible != Formula::False
    }
}
