//! The constructor relation: a metric's value on each constructor, as a term over the sizes of the fields.
//!
//! Read from the value to the fields, the same equations are the deconstructor relation. They are found by
//! working backward from each `return`, as weakest preconditions are. A catamorphic metric has no loop, so
//! each statement gets one fact a constructor, and this ends.

#![expect(clippy::mutable_key_type, reason = "what the arena holds takes no part in its hash")]

use crepe::crepe;

use super::MetricId;
use super::term_arena::{TermArena, Yield};
use crate::arith::{Formula, Term};
use crate::facts::{Builtin, Node, NodeId};

/// A constructor's position in the metric's type.
type Case = usize;

crepe! {
    // Where terms are built and kept.
    @input pub struct Tools<'a>(pub &'a TermArena);
    // A node of the metric's body.
    @input pub struct Fact<'a>(pub MetricId, pub NodeId, pub &'a Node);
    // The metric's body, to be followed for this constructor.
    @input pub struct Body(pub MetricId, pub NodeId, pub Case);
    // The match at this node takes this arm for this constructor.
    @input pub struct Selects(pub MetricId, pub NodeId, pub Case, pub NodeId);
    // The application at this node is this metric, by its position in its type, of the field at this position.
    @input pub struct FieldSize(pub MetricId, pub NodeId, pub usize, pub usize);
    // The application at this node is an arithmetic built-in.
    @input pub struct Computes(pub MetricId, pub NodeId, pub Builtin);

    // The metric's value on the constructor, and the condition on its choices.
    @output pub struct Defines<'a>(pub MetricId, pub Case, pub Yield<'a>);

    struct ValueOf<'a>(MetricId, NodeId, &'a Term);
    // The built-in at this node, applied to its first so many arguments.
    struct Folded<'a>(MetricId, NodeId, usize, &'a Term);
    struct TruthOf<'a>(MetricId, NodeId, &'a Formula);
    // When the first statement completes, the second runs.
    struct Next(MetricId, NodeId, NodeId);
    // The first statement hands over to the second for this constructor, with no effect of its own.
    struct Enters(MetricId, NodeId, Case, NodeId);
    struct Visits(MetricId, NodeId, Case);
    // What the metric returns if it runs on from this statement, in terms of the variables there.
    struct Yields<'a>(MetricId, NodeId, Case, Yield<'a>);

    // Expressions. A local variable stands for itself until its `let` is passed.
    ValueOf(metric, node, value) <- Fact(metric, node, fact), Tools(tools), let Some(value) = tools.leaf(node, fact);
    ValueOf(metric, node, tools.field_size(field, size)) <- FieldSize(metric, node, field, size), Tools(tools);
    ValueOf(metric, node, tools.keep(-value)) <-
        Fact(metric, node, fact), let Node::Negate(inner) = fact, ValueOf(metric, (*inner), value), Tools(tools);
    ValueOf(metric, node, value) <-
        Fact(metric, node, fact), let Node::Arithmetic(operator, left, right) = fact,
        ValueOf(metric, (*left), first), ValueOf(metric, (*right), second),
        Tools(tools), let Some(value) = tools.arithmetic(*operator, first, second);
    Folded(metric, node, 1, tools.builtin(builtin, None, first)) <-
        Computes(metric, node, builtin), Fact(metric, node, fact), let Node::Apply { arguments, .. } = fact,
        ValueOf(metric, (arguments[0]), first), Tools(tools);
    Folded(metric, node, done + 1, tools.builtin(builtin, Some(earlier), value)) <-
        Folded(metric, node, done, earlier), Computes(metric, node, builtin), Fact(metric, node, fact),
        let Node::Apply { arguments, .. } = fact, let Some(next) = arguments.get(done),
        ValueOf(metric, (*next), value), Tools(tools);
    ValueOf(metric, node, value) <-
        Folded(metric, node, done, value), Fact(metric, node, fact), (fact.parts().len() == done);

    // Conditions.
    TruthOf(metric, node, tools.hold((*truth).into())) <-
        Fact(metric, node, fact), let Node::Boolean(truth) = fact, Tools(tools);
    TruthOf(metric, node, tools.hold(Formula::compare(first, *comparison, second))) <-
        Fact(metric, node, fact), let Node::Compare(comparison, left, right) = fact,
        ValueOf(metric, (*left), first), ValueOf(metric, (*right), second), Tools(tools);
    TruthOf(metric, node, tools.hold(truth.negated())) <-
        Fact(metric, node, fact), let Node::Not(inner) = fact, TruthOf(metric, (*inner), truth), Tools(tools);
    TruthOf(metric, node, tools.connect(fact, first, second)) <-
        Fact(metric, node, fact), let Node::And(left, right) | Node::Or(left, right) = fact,
        TruthOf(metric, (*left), first), TruthOf(metric, (*right), second), Tools(tools);

    // Control flow. What follows a compound statement follows its last part too.
    Next(metric, pair[0], pair[1]) <- Fact(metric, _, fact), let Node::Block(parts) = fact, for pair in parts.windows(2);
    Next(metric, *last, next) <-
        Next(metric, node, next), Fact(metric, node, fact), let Node::Block(parts) = fact, let Some(last) = parts.last();
    Next(metric, *branch, next) <-
        Next(metric, node, next), Fact(metric, node, fact), let Node::If { then, otherwise, .. } = fact,
        for branch in [then, otherwise];
    Next(metric, *arm, next) <-
        Next(metric, node, next), Fact(metric, node, fact), let Node::Match { arms, .. } = fact, for arm in arms;
    Next(metric, *body, next) <- Next(metric, node, next), Fact(metric, node, fact), let Node::Arm { body, .. } = fact;

    Enters(metric, node, case, *first) <-
        Visits(metric, node, case), Fact(metric, node, fact), let Node::Block(parts) = fact, let Some(first) = parts.first();
    Enters(metric, node, case, arm) <- Visits(metric, node, case), Selects(metric, node, case, arm);
    Enters(metric, node, case, next) <-
        Visits(metric, node, case), Fact(metric, node, fact),
        (matches!(fact, Node::Tick(_)) || matches!(fact, Node::Block(parts) if parts.is_empty())), Next(metric, node, next);

    Visits(metric, body, case) <- Body(metric, body, case);
    Visits(metric, next, case) <- Enters(metric, _, case, next);
    Visits(metric, *body, case) <- Visits(metric, node, case), Fact(metric, node, fact), let Node::Arm { body, .. } = fact;
    Visits(metric, *branch, case) <-
        Visits(metric, node, case), Fact(metric, node, fact), let Node::If { then, otherwise, .. } = fact,
        for branch in [then, otherwise];
    Visits(metric, next, case) <-
        Visits(metric, node, case), Fact(metric, node, fact),
        (matches!(fact, Node::Let { .. } | Node::Assign { .. } | Node::Assume(_))), Next(metric, node, next);

    // Statements, each from what follows it.
    Yields(metric, node, case, tools.returning(value)) <-
        Visits(metric, node, case), Fact(metric, node, fact), let Node::Return(result) = fact,
        ValueOf(metric, (*result), value), Tools(tools);
    Yields(metric, node, case, after) <- Yields(metric, next, case, after), Enters(metric, node, case, next);
    Yields(metric, node, case, before) <-
        Yields(metric, next, case, after), Next(metric, node, next), Fact(metric, node, fact),
        let Node::Let { binder, value: source, .. } = fact, ValueOf(metric, (*source), value),
        Tools(tools), let Some(before) = tools.assigning(*binder, value, after);
    Yields(metric, node, case, before) <-
        Yields(metric, next, case, after), Next(metric, node, next), Fact(metric, node, fact),
        let Node::Assign { target, value: source } = fact, Fact(metric, (*target), variable),
        let Node::Variable(binder) = variable, ValueOf(metric, (*source), value),
        Tools(tools), let Some(before) = tools.assigning(*binder, value, after);
    Yields(metric, node, case, tools.assuming(truth, after)) <-
        Yields(metric, next, case, after), Next(metric, node, next), Fact(metric, node, fact),
        let Node::Assume(condition) = fact, TruthOf(metric, (*condition), truth), Tools(tools);
    Yields(metric, node, case, tools.unreachable()) <-
        Visits(metric, node, case), Fact(metric, node, fact), let Node::Assume(condition) = fact,
        Fact(metric, (*condition), (&Node::Boolean(false))), !Next(metric, node, _), Tools(tools);
    Yields(metric, node, case, before) <-
        Visits(metric, node, case), Fact(metric, node, fact), let Node::If { condition, then, otherwise } = fact,
        Yields(metric, (*then), case, first), Yields(metric, (*otherwise), case, second),
        TruthOf(metric, (*condition), truth), Tools(tools), let Some(before) = tools.branching(truth, first, second);
    Yields(metric, node, case, tools.binding_fields(binders, after)) <-
        Visits(metric, node, case), Fact(metric, node, fact), let Node::Arm { binders, body, .. } = fact,
        Yields(metric, (*body), case, after), Tools(tools);

    Defines(metric, case, outcome) <- Body(metric, body, case), Yields(metric, body, case, outcome);
}

pub use self::Crepe as Program;
