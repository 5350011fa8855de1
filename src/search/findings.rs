//! What the analysis found of one function. Like facts, findings hold no source position.

use serde::{Deserialize, Serialize};

use super::causes::Cause;
use super::reason::Reason;
use super::trace::Trace;
use crate::base::diagnostic::Problem;
use crate::base::record::Record;
use crate::facts::NodeId;
use crate::proof::Certificate;

/// How far the work on a group got before its time ran out or it was cancelled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Progress {
    #[default]
    Finished,
    Interrupted,
    Unstarted,
}

/// A packed struct starts with its first fields, so those can be unpacked alone.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Findings {
    pub progress: Progress,
    pub problems: Vec<Problem<NodeId>>,
    pub certificate: Certificate,
    /// Why there is no upper bound.
    pub reason: Option<Reason>,
    /// Whether some template lacked blocks because of their cap, which may be the real reason.
    pub is_capped: bool,
    /// Whether it was hurried, and the work ran out.
    pub is_cut_short: bool,
    pub causes: Vec<Cause>,
    /// The group's packed proof and how it was found, with its first member, where proofs are kept.
    pub proof: Option<(Record, Trace)>,
}
