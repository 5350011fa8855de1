//! The causes of a bound, with their lines and in words, followed into the costly callees.

use super::Workspace;
use super::reports::{Outlines, Reports};
use crate::base::name::Name;
use crate::engine::project::Site;
use crate::facts::{Node, NodeId};
use crate::proof::Because;
use crate::search::{Cause, CauseKind};

/// Characters that are quoted of a loop or a `tick`.
const LONGEST_QUOTE: usize = 60;

impl Reports {
    /// A callee's own causes follow its call, as far as there is room beside the caller's.
    pub(super) fn explain(&self, lines: &mut Vec<Because>, causes: &[Cause], most: usize, outlines: &mut Outlines) {
        for (position, cause) in causes.iter().enumerate() {
            let callee = if let CauseKind::Call(callee) = &cause.kind { Some(callee) } else { None };
            let outline = |callee: &Name| self.get(callee).map(|(_, it)| (it.certificate.growth(), it.causes));
            let callee = callee.map(|callee| {
                outlines.entry(callee.clone()).or_insert_with(|| outline(callee).unwrap_or_default().into()).clone()
            });
            let growth = callee.as_ref().and_then(|outline| outline.0.as_deref());
            let (before, room) = (lines.len(), most.saturating_sub(causes.len() - position - 1));
            for line in self.lines(cause, growth) {
                lines.extend((lines.len() < room.max(before + 1).min(most) && !lines.contains(&line)).then_some(line));
            }
            if let Some(outline) = callee.filter(|_| (before + 1..room).contains(&lines.len())) {
                self.explain(lines, &outline.1, room, outlines);
            }
        }
    }

    /// `growth` is that of the callee, if the cause is a call.
    fn lines(&self, Cause { function, node, kind }: &Cause, growth: Option<&str>) -> Vec<Because> {
        let Some((site, _)) = self.functions.get(function) else { return Vec::new() };
        let at = |node: NodeId, deed: String| Because {
            file: site.file.source.path.clone(),
            line: site.line(node),
            text: format!("`{}` {deed}", site.display_name()),
        };
        let calls = |callee: &Name| format!("calls `{}`", self.display_name(callee));
        let deed = match kind {
            CauseKind::Loop => format!("loops: `{}`", quote(site, *node)),
            CauseKind::Recursion(callee) if callee == function => "calls itself".to_owned(),
            CauseKind::Recursion(callee) => format!("{}, which leads back to it", calls(callee)),
            CauseKind::Call(callee) => {
                calls(callee) + &growth.map_or_else(String::new, |it| format!(", which is {it}"))
            }
            CauseKind::Charge => {
                let item = site.facts();
                let deed = |charge: NodeId| match &item[charge] {
                    Node::Spend { operation, .. } => operation.to_string(),
                    _ => format!("spends `{}`", quote(site, charge)),
                };
                match item.varying_charges(*node) {
                    charges if charges.is_empty() => "computes with numbers that grow".to_owned(),
                    charges => return charges.into_iter().map(|charge| at(charge, deed(charge))).collect(),
                }
            }
        };
        vec![at(*node, deed)]
    }
}

impl Workspace {
    /// The causes that a function's own findings list, and none of its callees'.
    pub(crate) fn own_causes(&self, causes: &[Cause]) -> Vec<Because> {
        causes.iter().flat_map(|cause| self.handle.read().lines(cause, None)).collect()
    }
}

/// The start of a node's text, up to its block.
fn quote(site: &Site, node: NodeId) -> String {
    let text = &site.file.source.text[site.span(node).range()];
    let head: String = text.chars().take_while(|it| !matches!(it, '{' | '\n' | '\r')).take(LONGEST_QUOTE + 1).collect();
    let is_cut = head.chars().count() > LONGEST_QUOTE;
    format!("{}{}", head.split_whitespace().collect::<Vec<&str>>().join(" "), if is_cut { "…" } else { "" })
}
