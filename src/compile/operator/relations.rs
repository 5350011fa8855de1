//! The abstract operator: for each function, guarded relations between the sizes of inputs and outputs, and cost.

use std::borrow::Borrow;
use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::arith::{Extent, Formula, Rational, Term, Variable};
use crate::base::cost::CostModel;
use crate::base::name::Name;
use crate::compile::metrics::{Metric, TypeModel};
use crate::facts::{FunctionKind, NodeId, flat_width};

/// One function's part of the operator.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Operator {
    pub kind: FunctionKind,
    /// Each parameter's name and type.
    pub parameters: Vec<(Name, Name)>,
    pub result: Name,
    /// What each [`Step::Charge`] counts. The first is `cost`.
    pub counters: Vec<CostModel>,
    /// The built-ins that the project defines anew, and that a printed bound therefore cannot name.
    pub shadowed: Vec<Name>,
    pub requires: Vec<Requirement>,
    pub claims: Vec<Claim>,
    /// The inputs that count from 2 in every rate.
    pub growing: Vec<Variable>,
    /// As in [`crate::facts::PlacedItem::assumptions`].
    pub assumptions: Vec<Name>,
    /// As in [`crate::facts::PlacedItem::is_hurried`].
    pub is_hurried: bool,
    /// Its first [`crate::facts::Node::Unknown`], with the reason.
    pub not_understood: Option<(NodeId, Name)>,
    /// The function itself, and then its loops and join points.
    pub procedures: Vec<Procedure>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Requirement {
    pub node: NodeId,
    /// Over the function's inputs; `None` where sizes cannot say it.
    pub condition: Option<Formula>,
}

/// An `ensures`. Its variables are the function's inputs, then its outputs, then the counters.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Claim {
    pub node: NodeId,
    pub kind: ClaimKind,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ClaimKind {
    Holds(Formula),
    /// `measured <= O(rate)`, with the sizes that count from 2 raised already.
    Grows {
        measured: Term,
        rate: Term,
        /// The rate before that.
        written: Term,
    },
    /// Sizes cannot say it.
    Opaque,
}

/// What a variable stands for: one metric of one named value.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Size {
    pub owner: Name,
    pub metric: Metric,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Role {
    Function,
    /// From the test of a `while`. It runs to the end of the loop, or of the function if the loop holds a `return`.
    Loop,
    /// What follows a point that many paths reach, up to the end of the function or loop around it.
    Join,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Procedure {
    /// `f`, `f#loop1` or `f#join1`.
    pub name: Name,
    pub role: Role,
    /// Where it starts in its function.
    pub node: NodeId,
    pub inputs: Vec<Size>,
    pub outputs: Vec<Size>,
    /// What holds of the inputs of every call.
    pub feasible: Formula,
    pub parity: Formula,
    /// What holds of every result, over the outputs numbered from 0.
    pub feasible_outputs: Formula,
    pub clauses: Vec<Clause>,
}

/// One path through a procedure.
///
/// Every run that has spent anything or flipped a coin follows some clause: *all* the clause's guards hold for the
/// run's values, with any feasible results standing in for the calls that have not returned.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Clause {
    /// The procedure's inputs come first.
    pub variables: Vec<Size>,
    pub steps: Vec<Step>,
    /// `None` where the run is cut off after the steps, as by a failing `assume`.
    pub outputs: Option<Vec<Term>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Guard {
    /// A condition in the program.
    Source,
    /// A constructor or deconstructor relation, or the definition of a variable.
    Shape,
    Feasible,
    Parity,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Step {
    Guard(Guard, Formula),
    /// An amount for each counter.
    Charge(Vec<Term>),
    Call(Call),
    /// The `flip` at this node came out so, which has this probability.
    Flip {
        node: NodeId,
        outcome: bool,
        probability: Rational,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Call {
    pub callee: Name,
    pub node: NodeId,
    pub arguments: Vec<Term>,
    pub results: Range<Variable>,
    /// The variables for what the callee adds to each counter.
    pub costs: Range<Variable>,
}

/// One size of one value, as a bound names it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Measure {
    pub parameter: Name,
    /// Empty for an integer.
    pub metric: Name,
}

/// `len(xs)`, or `n` for an integer.
impl fmt::Display for Measure {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Measure { parameter, metric } = self;
        if metric.is_empty() { write!(formatter, "{parameter}") } else { write!(formatter, "{metric}({parameter})") }
    }
}

impl Measure {
    /// The parameter of the source: `self` for `len(self.items)`.
    pub fn root(&self) -> &str {
        self.parameter.split('.').next().unwrap_or_default()
    }
}

impl Size {
    pub fn measure(&self) -> Measure {
        Measure { parameter: self.owner.clone(), metric: self.metric.name.clone() }
    }

    pub fn label(&self) -> String {
        self.measure().to_string()
    }
}

/// The function that holds the procedure of this name.
pub fn owner(procedure: &str) -> &str {
    procedure.split('#').next().unwrap_or_default()
}

impl Operator {
    pub fn function(&self) -> &Procedure {
        &self.procedures[0]
    }

    /// As [`crate::facts::Item::is_translated`].
    pub fn is_translated(&self) -> bool {
        flat_width(&self.result).is_some()
    }

    /// Each parameter's model, which an integer lacks, and the function's inputs that hold its sizes.
    pub fn parameter_inputs<'a>(
        &self,
        models: &'a BTreeMap<Name, impl Borrow<TypeModel>>,
    ) -> impl Iterator<Item = (Option<&'a TypeModel>, Range<Variable>)> {
        self.parameters.iter().scan(0, |next: &mut Variable, (_, ty)| {
            let (first, model) = (*next, models.get(ty).map(Borrow::borrow));
            *next += model.map_or(flat_width(ty).unwrap_or(1), |model: &TypeModel| model.metrics.len()) as Variable;
            Some((model, first..*next))
        })
    }

    /// Whether some `requires` is beyond sizes, so that no call is shown to meet it.
    pub fn is_opaque(&self) -> bool {
        self.requires.iter().any(|requirement| requirement.condition.is_none())
    }

    /// What may be assumed of the function's inputs.
    pub fn precondition(&self) -> Formula {
        Formula::all(self.requires.iter().filter_map(|requirement| requirement.condition.clone()))
    }
}

impl Procedure {
    pub fn is_input(&self, variable: Variable) -> bool {
        (variable as usize) < self.inputs.len()
    }

    /// How an input may vary, going by its feasible values.
    pub fn extent(&self, input: Variable) -> Extent {
        let is_floor = |part: &Formula| matches!(part, Formula::NonNegative(term) if (&Term::variable(input) - term).as_constant().is_some_and(|floor| floor.signum() >= 0));
        if self.feasible.conjuncts().iter().any(is_floor) { Extent::Natural } else { Extent::Signed }
    }
}

impl Clause {
    pub fn guards(&self) -> impl Iterator<Item = (Guard, &Formula)> {
        self.steps.iter().filter_map(Step::as_guard)
    }

    pub fn guards_of(&self, wanted: Guard) -> impl Iterator<Item = &Formula> {
        self.guards().filter(move |(kind, _)| *kind == wanted).map(|(_, guard)| guard)
    }

    pub fn has_calls(&self) -> bool {
        self.calls().next().is_some()
    }

    pub fn calls(&self) -> impl Iterator<Item = &Call> {
        self.numbered_calls().map(|(_, call)| call)
    }

    /// Its calls, each with its step.
    pub fn numbered_calls(&self) -> impl Iterator<Item = (usize, &Call)> + Clone {
        (0..).zip(&self.steps).filter_map(|(at, it)| if let Step::Call(call) = it { Some((at, call)) } else { None })
    }

    /// What the charges among the first steps add to a counter.
    pub fn charged(&self, steps: usize, counter: usize) -> Term {
        self.steps[..steps].iter().filter(|step| matches!(step, Step::Charge(_))).map(|step| step.spent(counter)).sum()
    }

    /// What the whole clause adds to a counter, its calls included.
    pub fn total(&self, counter: usize) -> Term {
        self.steps.iter().map(|step| step.spent(counter)).sum()
    }
}

impl Step {
    pub fn as_guard(&self) -> Option<(Guard, &Formula)> {
        if let Step::Guard(kind, formula) = self { Some((*kind, formula)) } else { None }
    }

    /// What the step adds to a counter.
    pub fn spent(&self, counter: usize) -> Term {
        match self {
            Step::Charge(amounts) => amounts[counter].clone(),
            Step::Call(call) => Term::variable(call.costs.start + counter as Variable),
            Step::Guard(..) | Step::Flip { .. } => Term::zero(),
        }
    }
}
