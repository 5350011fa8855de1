//! Traces a missing bound along the calls to where it starts.

use super::Workspace;
use crate::base::name::Name;
use crate::facts::{ITEM_NODE, Obstacle, Obstruction};
use crate::search::{Blocker, Findings, Reason};

fn obstacle(Findings { reason, is_cut_short, .. }: &Findings) -> Obstacle {
    match reason {
        _ if *is_cut_short => Obstacle::Limit,
        Some(Reason::Blocked { blocker, .. }) => match blocker {
            Blocker::Loop { .. } => Obstacle::Loop,
            Blocker::Recursion { .. } | Blocker::UnboundedCallee(_) => Obstacle::Recursion,
            Blocker::Unlimited(..) => Obstacle::Amount,
            Blocker::UnmetRequires(_) => Obstacle::Condition,
            Blocker::NotUnderstood(_) => Obstacle::Unread,
        },
        Some(Reason::Unwritable { .. } | Reason::NoFormula | Reason::Unspellable) => Obstacle::Amount,
        Some(reason) if reason.is_timeout() || *reason == Reason::OutOfWork => Obstacle::Limit,
        _ => Obstacle::Unread,
    }
}

impl Workspace {
    /// `None` if the function has a bound, or is private.
    pub(crate) fn obstruction(&self, function: &str) -> Option<Obstruction> {
        let (mut site, mut findings) = (self.project.site(function)?, self.findings(function)?);
        findings.reason.as_ref().filter(|reason| **reason != Reason::Private)?;
        let (mut seen, mut dependency) = (Vec::<Name>::new(), false);
        while let Some(Reason::Blocked { blocker: Blocker::UnboundedCallee(callee), .. }) = &findings.reason {
            let next = self.project.site(callee).zip(self.findings(callee)).filter(|(_, it)| it.reason.is_some());
            let Some(next) = next.filter(|_| !seen.contains(callee)) else { break };
            // What stands in the way within a library is the caller's to mend.
            if self.project.site(next.0.listed_name()).is_none_or(|it| it.is_hidden()) {
                dependency = next.0.display_name().contains("::");
                break;
            }
            seen.push(callee.clone());
            (site, findings) = next;
        }
        if let Some(refused) = site.source().and_then(|source| source.obstruction.clone()) {
            return Some(refused);
        }
        let cost = self.bounds(site, &findings).cost;
        Some(Obstruction {
            obstacle: match () {
                _ if dependency => Obstacle::Dependency,
                _ if !cost.conditional.is_empty() => Obstacle::Condition,
                _ => obstacle(&findings),
            },
            function: site.listed_name().clone(),
            reason: cost.reason?.into(),
            line: site.line(findings.reason?.culprit(site.name()).unwrap_or(ITEM_NODE)),
        })
    }
}
