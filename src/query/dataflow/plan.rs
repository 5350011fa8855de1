//! A compiled query: a graph of a few kinds of operator, plain data that can be sent to other processes.
//!
//! All strata share one iterative scope, and so can share arrangements. Each stratum has a stretch of
//! rounds to itself, and negations and aggregates are delayed to its start, by when all that they read is
//! complete. So within a revision every collection only grows from round to round.

use serde::{Deserialize, Serialize};

use super::action::Action;
use crate::query::syntax::tree::Fold;

/// A position in [`Plan::nodes`]. A node reads only nodes before it.
pub type NodeId = usize;

/// The rounds set aside for each stratum, far more than the limit on rows lets one use.
pub const STRATUM_ROUNDS: u64 = 1 << 32;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Plan {
    pub nodes: Vec<Node>,
    /// Each `Loop`, and the node that feeds it.
    pub loops: Vec<(NodeId, NodeId)>,
    pub answers: NodeId,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Node {
    /// The rows given for the relation of this number.
    Input(usize),
    /// The recursive relation of this number, as it stood a round before.
    Loop(usize),
    Map(NodeId, Action),
    /// An index, from the `key` columns to the `value` columns, for any number of joins.
    Arrange {
        rows: NodeId,
        key: Vec<usize>,
        value: Vec<usize>,
    },
    Join(NodeId, NodeId, Action),
    Union(Vec<NodeId>),
    Negate(NodeId),
    /// Moves each change before a round to that round.
    Delay(NodeId, u64),
    /// Each row once. A recursion that computes values `may_diverge`, and is held to tighter limits.
    Distinct {
        rows: NodeId,
        may_diverge: bool,
    },
    /// Keeps `width` columns of each row, and adds each value of the range that its further columns describe.
    Range {
        rows: NodeId,
        width: usize,
        has_step: bool,
    },
    /// Extends each row of `groups`, which has `width` columns, with the fold of the last column of `values`.
    Aggregate {
        groups: NodeId,
        values: NodeId,
        width: usize,
        fold: Fold,
    },
}

/// A limit that stops the evaluation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Excess {
    Rows,
    Divergence,
}
