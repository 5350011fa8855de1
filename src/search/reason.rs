//! Why a function has no bound, and how that is put in words.

use serde::{Deserialize, Serialize};

use crate::arith::{Notation, Term};
use crate::base::name::Name;
use crate::compile::operator::{Measure, Uncompiled};
use crate::facts::NodeId;
use crate::proof::saved::UNSPELLABLE;

/// How the text starts of each reason that the deadline caused. Baselines keep only the text.
pub const TIMED_OUT: &str = "timed out";
pub const PRIVATE: &str = "it is private, so its cost is counted in its callers";

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Reason {
    Uncompiled(Uncompiled),
    Private,
    TimedOut,
    OutOfWork,
    Unspellable,
    /// A bound is proved, over a size that users cannot write: a built-in that the project hides, or another.
    Unwritable {
        bound: Term,
        is_builtin: bool,
    },
    NoFormula,
    /// At a node of the function `holder`. The node is lost where clauses were unfolded.
    Blocked {
        holder: Name,
        node: Option<NodeId>,
        blocker: Blocker,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Blocker {
    UnmetRequires(Name),
    UnboundedCallee(Name),
    Unlimited(Amount, Dependence),
    Loop { cost_varies: bool },
    Recursion { callee: Name, has_loop: bool, cost_varies: bool },
    NotUnderstood(Name),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Amount {
    Charge,
    Loop,
    Call(Name),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Dependence {
    /// The result of this function.
    Result(Name),
    Size(Measure),
}

/// How to speak to the user of a function.
#[derive(Clone, Copy)]
pub struct Wording<'a> {
    /// Gives a function's name as its source spells it.
    pub display: &'a dyn Fn(&Name) -> Name,
    /// If so, its user can declare no metrics, and does not know the variables whose names start with `_`.
    pub is_translated: bool,
}

impl Reason {
    pub fn is_timeout(&self) -> bool {
        matches!(self, Reason::TimedOut | Reason::Uncompiled(Uncompiled::Unread))
    }

    /// Whether it is a charge that is at fault, so that [`Reason::culprit`] is only the start of its procedure.
    pub fn is_of_a_charge(&self) -> bool {
        matches!(self, Reason::Blocked { blocker: Blocker::Unlimited(Amount::Charge, _), .. })
    }

    /// The call or loop at fault, if it stands in this function.
    pub fn culprit(&self, function: &Name) -> Option<NodeId> {
        if let Reason::Blocked { holder, node, .. } = self { node.filter(|_| holder == function) } else { None }
    }

    /// `sizes` are those of the function whose reason it is.
    pub fn text(&self, function: &Name, sizes: &[Measure], wording: Wording) -> String {
        let Wording { display, is_translated } = wording;
        match self {
            Reason::Uncompiled(Uncompiled::HasErrors) => "it has errors".to_owned(),
            Reason::Uncompiled(Uncompiled::Uses(name)) if name.is_empty() => {
                "it uses a definition that has errors".to_owned()
            }
            Reason::Uncompiled(Uncompiled::Uses(name)) => format!("it uses `{}`, which has errors", display(name)),
            Reason::Uncompiled(Uncompiled::PassesLimit) => "it passes a limit".to_owned(),
            Reason::Uncompiled(Uncompiled::Unread) => format!("{TIMED_OUT} before it was read"),
            Reason::Uncompiled(Uncompiled::Failed) => "the analyser failed on it".to_owned(),
            Reason::Private => PRIVATE.to_owned(),
            Reason::TimedOut => format!("{TIMED_OUT} before a bound was found"),
            Reason::OutOfWork => "limit reached".to_owned(),
            Reason::Unspellable => UNSPELLABLE.to_owned(),
            Reason::Unwritable { .. } if is_translated => {
                "its cost depends on a part of the inputs that no size names".to_owned()
            }
            Reason::Unwritable { bound, is_builtin } => {
                let remedy = match is_builtin {
                    true => "in a built-in that the project's own definition hides; declare a metric, or rename that",
                    false => "which needs a metric of a field or constructor; declare one",
                };
                format!(
                    "its cost is at most {}, {remedy}",
                    Notation(&|size| sizes[size as usize].to_string()).term(bound)
                )
            }
            Reason::NoFormula => "no formula in the sizes of its inputs was found to cover its cost".to_owned(),
            Reason::Blocked { holder, blocker, .. } if holder == function => blocker.text(wording),
            Reason::Blocked { holder, blocker, .. } => format!("in `{}`, {}", display(holder), blocker.text(wording)),
        }
    }
}

impl Blocker {
    fn text(&self, Wording { display, is_translated }: Wording) -> String {
        let or_cost = |varies: &bool| if *varies { ", or what they cost" } else { "" };
        match self {
            Blocker::UnmetRequires(callee) => {
                format!("the call of `{}` is not shown to meet its requires", display(callee))
            }
            Blocker::NotUnderstood(reason) => reason.to_string(),
            Blocker::UnboundedCallee(callee) => format!("it calls `{}`, which has no bound", display(callee)),
            Blocker::Unlimited(amount, dependence) => {
                let amount = match amount {
                    Amount::Charge if is_translated => "the cost of an operation".to_owned(),
                    Amount::Charge => "a charge".to_owned(),
                    Amount::Loop => "the cost of the loop".to_owned(),
                    Amount::Call(callee) => format!("the cost of the call of `{}`", display(callee)),
                };
                match dependence {
                    Dependence::Result(callee) => format!(
                        "{amount} depends on the result of `{}`, which has no known bound; an `ensures` there may give one",
                        display(callee)
                    ),
                    Dependence::Size(size) if is_translated && size.parameter.starts_with('_') => {
                        format!("{amount} depends on a number that the analysis does not follow")
                    }
                    Dependence::Size(size) if is_translated => {
                        format!("{amount} depends on `{size}`, which no size of the inputs limits")
                    }
                    Dependence::Size(size) => format!(
                        "{amount} depends on `{size}`, which no size of the inputs limits; if it is a field, declare a metric that covers it"
                    ),
                }
            }
            Blocker::Loop { cost_varies } => {
                format!("nothing was found that limits the rounds of the loop{}", or_cost(cost_varies))
            }
            Blocker::Recursion { callee, has_loop, cost_varies } => {
                let (callee, through) = (display(callee), if *has_loop { " that pass through a loop" } else { "" });
                format!(
                    "nothing was found that limits the recursive calls of `{callee}`{through}{}",
                    or_cost(cost_varies)
                )
            }
        }
    }
}
