//! The rows that come from one function's facts and findings.

use std::cell::OnceCell;

use super::{Sink, row, word};
use crate::base::name::Name;
use crate::compile::operator::Operator;
use crate::engine::project::{Kind, Site};
use crate::engine::workspace::{Bounds, ClaimReport, Workspace};
use crate::facts::{ITEM_NODE, Item, Node};
use crate::search::{CauseKind, Findings};

/// A function, whose packed records are each opened at most once, and only if a relation needs them.
pub struct Subject<'a> {
    workspace: &'a Workspace,
    pub(super) site: &'a Site,
    pub(super) name: &'a Name,
    facts: OnceCell<Item>,
    operator: OnceCell<Option<Operator>>,
    findings: OnceCell<Findings>,
    bounds: OnceCell<Bounds>,
    claims: OnceCell<Vec<ClaimReport>>,
}

impl<'a> Subject<'a> {
    /// `None` unless the name is that of a `def` that is not hidden.
    pub fn new(workspace: &'a Workspace, name: &Name) -> Option<Subject<'a>> {
        let site = workspace.project().site(name).filter(|site| site.item().kind.is_def() && !site.is_hidden())?;
        let (facts, operator, findings, bounds, claims) = Default::default();
        Some(Subject { workspace, site, name: site.name(), facts, operator, findings, bounds, claims })
    }

    fn facts(&self) -> &Item {
        self.facts.get_or_init(|| self.site.facts())
    }

    /// As `emit` shows it.
    pub(super) fn operator(&self) -> Option<&Operator> {
        let shown = || Some(self.workspace.operator(self.name)?.shown(&|callee| self.workspace.input_metrics(callee)));
        self.operator.get_or_init(shown).as_ref()
    }

    fn findings(&self) -> &Findings {
        self.findings.get_or_init(|| self.workspace.findings(self.name).unwrap_or_default())
    }

    fn bounds(&self) -> &Bounds {
        self.bounds.get_or_init(|| self.workspace.bounds(self.site, self.findings()))
    }

    fn claims(&self) -> &[ClaimReport] {
        self.claims.get_or_init(|| self.workspace.claims_of(self.site))
    }

    /// A row for each node in which `named` finds a name, with the node's line and column.
    fn occurrences(&self, sink: Sink, named: impl Fn(&Node) -> Option<Name>) {
        for (node, name) in self.facts().rows().filter_map(|(id, node)| Some((id, named(node)?))) {
            let (line, column) = self.site.position(node);
            row!(sink, self.name, name, line, column);
        }
    }

    fn source_calls(&self, sink: Sink, are_listed: bool) {
        for call in self.site.source().iter().flat_map(|it| &it.calls).filter(|call| call.is_listed == are_listed) {
            let (line, column) = self.site.file.source.position(call.span.start);
            row!(sink, self.name, call.callee, line, column);
        }
    }

    fn applied(&self, node: &Node, is_wanted: fn(Kind) -> bool) -> Option<Name> {
        let Node::Apply { name, .. } = node else { return None };
        self.listed(name).filter(|_| self.workspace.project().site(name).is_some_and(|it| is_wanted(it.item().kind)))
    }

    /// What stands for a callee among the subjects, if anything does.
    fn listed(&self, callee: &Name) -> Option<Name> {
        let project = self.workspace.project();
        project.site(project.site(callee)?.listed_name()).filter(|it| !it.is_hidden()).map(|it| it.name().clone())
    }
}

pub fn function(subject: &Subject, sink: Sink) {
    row!(sink, subject.name);
}

pub fn display_name(subject: &Subject, sink: Sink) {
    row!(sink, subject.name, subject.site.display_name());
}

pub fn position(Subject { site, name, .. }: &Subject, sink: Sink) {
    let (line, column) = site.position(ITEM_NODE);
    row!(sink, name, site.file.source.path, line, column);
}

pub fn parameter(subject: &Subject, sink: Sink) {
    for (at, (name, ty)) in subject.site.parameters().iter().enumerate() {
        row!(sink, subject.name, at + 1, name, ty);
    }
}

pub fn returns(subject: &Subject, sink: Sink) {
    if let Some(declared) = subject.facts().function().and_then(|function| function.result) {
        row!(sink, subject.name, subject.facts().name_at(declared));
    }
}

pub fn calls(subject: &Subject, sink: Sink) {
    let callees = subject.workspace.project().callees(subject.name);
    callees
        .iter()
        .filter_map(|callee| subject.listed(callee))
        .chain(subject.site.source_callees().cloned())
        .for_each(|callee| row!(sink, subject.name, callee));
}

pub fn call_site(subject: &Subject, sink: Sink) {
    match subject.site.source() {
        Some(_) => subject.source_calls(sink, true),
        None => subject.occurrences(sink, |node| subject.applied(node, Kind::is_def)),
    }
}

pub fn library_call(subject: &Subject, sink: Sink) {
    subject.source_calls(sink, false);
}

pub fn constructs(subject: &Subject, sink: Sink) {
    subject.occurrences(sink, |node| subject.applied(node, |kind| kind == Kind::Type));
}

pub fn matches(subject: &Subject, sink: Sink) {
    subject.occurrences(sink, |node| match node {
        Node::Arm { constructor, .. } => Some(constructor.clone().unwrap_or_else(|| "_".into())),
        _ => None,
    });
}

pub fn recursive_group(subject: &Subject, sink: Sink) {
    if let Some(placement) = subject.workspace.project().placement(subject.name) {
        row!(sink, subject.name, placement.group);
    }
}

pub fn bound(subject: &Subject, sink: Sink) {
    let cost = &subject.bounds().cost;
    cost.upper.iter().zip(&cost.class).for_each(|(upper, class)| row!(sink, subject.name, upper, class));
}

pub fn growth(subject: &Subject, sink: Sink) {
    subject.bounds().cost.growth.iter().for_each(|growth| row!(sink, subject.name, growth));
}

pub fn because(subject: &Subject, sink: Sink) {
    for (at, cause) in subject.workspace.own_causes(&subject.findings().causes).iter().enumerate() {
        row!(sink, subject.name, at + 1, cause.file, cause.line, cause.text);
    }
}

pub fn costly_call(subject: &Subject, sink: Sink) {
    for cause in &subject.findings().causes {
        if let CauseKind::Call(callee) = &cause.kind
            && let Some(callee) = subject.listed(callee)
        {
            row!(sink, subject.name, callee);
        }
    }
}

pub fn assumes(subject: &Subject, sink: Sink) {
    subject.bounds().cost.assumes.iter().for_each(|assumption| row!(sink, subject.name, assumption));
}

pub fn degree(subject: &Subject, sink: Sink) {
    subject.findings().certificate.degree().iter().for_each(|degree| row!(sink, subject.name, *degree as usize));
}

pub fn no_bound(subject: &Subject, sink: Sink) {
    let cost = &subject.bounds().cost;
    if cost.upper.is_none() {
        row!(sink, subject.name, cost.reason.as_deref().unwrap_or_default());
    }
}

pub fn conditional_bound(subject: &Subject, sink: Sink) {
    let bounds = &subject.bounds().cost.conditional;
    bounds.iter().for_each(|bound| row!(sink, subject.name, bound.condition, bound.upper, bound.class));
}

pub fn lower_bound(subject: &Subject, sink: Sink) {
    subject.bounds().cost.lower.iter().for_each(|lower| row!(sink, subject.name, lower));
}

pub fn result_bound(subject: &Subject, sink: Sink) {
    for bounds in &subject.bounds().result {
        bounds.lower.iter().for_each(|lower| row!(sink, subject.name, bounds.measure, "lower", lower));
        bounds.upper.iter().for_each(|upper| row!(sink, subject.name, bounds.measure, "upper", upper));
    }
}

pub fn ends(subject: &Subject, sink: Sink) {
    if subject.bounds().ends {
        row!(sink, subject.name);
    }
}

pub fn claim(subject: &Subject, sink: Sink) {
    subject.claims().iter().for_each(|claim| row!(sink, subject.name, claim.text, word(claim.verdict), claim.line));
}

pub fn counterexample(subject: &Subject, sink: Sink) {
    for claim in subject.claims() {
        claim.counterexample.iter().for_each(|call| row!(sink, subject.name, claim.text, call));
    }
}
