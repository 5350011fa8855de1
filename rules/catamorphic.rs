//! Which metrics are catamorphic: their value on a constructor depends only on its integer fields and on
//! the metrics of its other fields.

use crepe::crepe;

use super::MetricId;
use crate::facts::{Arithmetic, Builtin, Node, NodeId};

/// What an application in a metric's body refers to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Target {
    Metric(MetricId),
    Builtin(Builtin),
    Function,
    Constructor,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Breach {
    MeasuresNonField,
    MatchesNonParameter,
    CallsFunction,
    Constructs,
    Loops,
    Flips,
    ReassignsValue,
    MayDivideByZero,
    UsesRejectedMetric,
}

crepe! {
    // A node of the metric's body.
    @input pub struct Fact<'a>(pub MetricId, pub NodeId, pub &'a Node);
    // The binder of the metric's one parameter.
    @input pub struct Parameter(pub MetricId, pub NodeId);
    // What the application at this node refers to.
    @input pub struct Refers(pub MetricId, pub NodeId, pub Target);
    // The node's value is of a declared type.
    @input pub struct Structured(pub MetricId, pub NodeId);
    // The metric has an error of another kind.
    @input pub struct Faulty(pub MetricId);

    // This node keeps the metric from being catamorphic.
    @output pub struct Offence(pub MetricId, pub NodeId, pub Breach);
    // The application at this node measures the field at this position.
    @output pub struct MeasuresField(pub MetricId, pub NodeId, pub usize);

    // The expression is the variable with this binder.
    struct Reads(MetricId, NodeId, NodeId);
    struct ReadsParameter(MetricId, NodeId);
    // An arm binds the field at this position here.
    struct BindsField(MetricId, NodeId, usize);
    // The application at this node takes a metric of this argument.
    struct Measures(MetricId, NodeId, NodeId);
    struct ReadsField(MetricId, NodeId, usize);
    struct NonZeroLiteral(MetricId, NodeId);
    struct Rejected(MetricId);

    Reads(metric, node, *binder) <- Fact(metric, node, fact), let Node::Variable(binder) = fact;
    ReadsParameter(metric, node) <- Reads(metric, node, binder), Parameter(metric, binder);
    BindsField(metric, *binder, position) <-
        Fact(metric, _, fact), let Node::Arm { binders, .. } = fact, for (position, binder) in binders.iter().enumerate();
    ReadsField(metric, node, position) <- Reads(metric, node, binder), BindsField(metric, binder, position);
    Measures(metric, node, arguments[0]) <-
        Refers(metric, node, target),
        (matches!(target, Target::Metric(_) | Target::Builtin(Builtin::Size | Builtin::Depth))),
        Fact(metric, node, fact), let Node::Apply { arguments, .. } = fact;
    MeasuresField(metric, node, position) <- Measures(metric, node, argument), ReadsField(metric, argument, position);
    NonZeroLiteral(metric, node) <- Fact(metric, node, fact), let Node::Integer(value) = fact, (!value.is_zero());

    // A metric looks one level down: it matches its parameter, and measures only the fields that this binds.
    Offence(metric, node, Breach::MeasuresNonField) <- Measures(metric, node, argument), !ReadsField(metric, argument, _);
    Offence(metric, *subject, Breach::MatchesNonParameter) <-
        Fact(metric, _, fact), let Node::Match { subject, .. } = fact, !ReadsParameter(metric, (*subject));
    Offence(metric, node, Breach::ReassignsValue) <-
        Fact(metric, node, fact), let Node::Assign { target, .. } = fact, Structured(metric, (*target));

    // The rest of it is arithmetic that always has a value.
    Offence(metric, node, Breach::CallsFunction) <- Refers(metric, node, (Target::Function));
    Offence(metric, node, Breach::Constructs) <- Refers(metric, node, (Target::Constructor));
    Offence(metric, node, Breach::Flips) <- Refers(metric, node, (Target::Builtin(Builtin::Flip)));
    Offence(metric, *condition, Breach::Loops) <- Fact(metric, _, fact), let Node::While { condition, .. } = fact;
    Offence(metric, node, Breach::MayDivideByZero) <-
        Fact(metric, node, fact), let Node::Arithmetic(Arithmetic::Divide | Arithmetic::Modulo, _, divisor) = fact,
        !NonZeroLiteral(metric, (*divisor));

    // And so are the metrics that it uses.
    Rejected(metric) <- Faulty(metric);
    Rejected(metric) <- Offence(metric, _, _);
    Offence(metric, node, Breach::UsesRejectedMetric) <-
        Rejected(used), Refers(metric, node, (Target::Metric(used))), (metric != used);
}

pub use self::Crepe as Program;
