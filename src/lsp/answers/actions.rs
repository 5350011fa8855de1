//! The actions that write what is proved of a function into its contract.

use std::collections::HashMap;

use lsp_types::{
    CodeAction, CodeActionKind, DocumentChanges, OneOf, OptionalVersionedTextDocumentIdentifier, Range,
    TextDocumentEdit, TextEdit, WorkspaceEdit,
};

use super::contracts::{Contracts, Keyword};
use super::scene::Scene;
use crate::base::cost::Resource;
use crate::base::diagnostic::Span;
use crate::engine::project::Site;
use crate::engine::workspace::FunctionReport;

pub const KINDS: [CodeActionKind; 2] = [CodeActionKind::QUICKFIX, CodeActionKind::REFACTOR_REWRITE];

/// A kind is also asked for by the kinds above it.
pub fn is_among(kind: &CodeActionKind, only: &Option<Vec<CodeActionKind>>) -> bool {
    let covers = |asked: &CodeActionKind| {
        let rest = kind.as_str().strip_prefix(asked.as_str());
        asked.as_str().is_empty() || rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
    };
    only.as_ref().is_none_or(|only| only.iter().any(covers))
}

/// None while the text differs from what was analysed, since its bounds may.
pub fn actions(scene: &Scene, range: Range, only: &Option<Vec<CodeActionKind>>) -> Vec<CodeAction> {
    let ends = [range.start, range.end].map(|position| scene.view.offset(position));
    let (false, [Some(start), Some(end)]) = (scene.view.is_edited(), ends) else { return Vec::new() };
    let mut found = Vec::new();
    let is_near = |site: &Site| {
        let whole = site.item().places.whole;
        let is_claimed_there = || site.item().places.spans.iter().any(|span| span.range().contains(&start));
        start <= whole.end as usize && (end >= whole.start as usize || is_claimed_there())
    };
    for site in scene.view.functions().filter(is_near).filter(|site| !scene.is_unsettled(site)) {
        if let Some((report, contracts)) =
            scene.handle.report_at(&site).zip(Contracts::of(&site, scene.view.analysed()))
        {
            found.extend(of_function(scene, &report, &contracts));
        }
    }
    found.retain(|action| action.kind.as_ref().is_some_and(|kind| is_among(kind, only)));
    found
}

/// How a claim can name the cost, which a parameter may hide.
fn cost_name(scene: &Scene, report: &FunctionReport) -> Option<String> {
    let resources = Resource::ALL.into_iter().filter(|it| scene.project.cost.counts(*it)).map(Resource::name);
    let is_free = |names: &Vec<&str>| names.iter().all(|name| report.parameters.iter().all(|it| it != name));
    [vec!["cost"], resources.collect()].into_iter().find(is_free).map(|names| names.join(" + "))
}

fn of_function(scene: &Scene, report: &FunctionReport, contracts: &Contracts) -> Vec<CodeAction> {
    let (mut found, name, ending) = (Vec::new(), &report.display_name, scene.view.shown().line_ending());
    let mut offer = |title: String, kind: CodeActionKind, (span, text): (Span, String)| {
        let edit =
            scene.view.range(span).map(|range| workspace_edit(scene, TextEdit::new(range, text.replace('\n', ending))));
        found.extend(edit.map(|edit| CodeAction {
            title,
            kind: Some(kind),
            edit: Some(edit),
            ..CodeAction::default()
        }));
    };
    let (cost, limits) = (cost_name(scene, report), [&report.cost.growth, &report.cost.upper]);
    for claim in limits.into_iter().filter_map(|limit| Some(format!("{} <= {}", cost.as_ref()?, limit.as_ref()?))) {
        let Some(rivals) = contracts.rivals(&claim) else { continue };
        if rivals.is_empty() {
            let title = format!("Add `ensures {claim}` to `{name}`");
            offer(title, CodeActionKind::REFACTOR_REWRITE, contracts.addition(Keyword::Ensures, &claim));
        }
        for (span, old) in rivals {
            let title = format!("Replace `ensures {old}` by `ensures {claim}` in `{name}`");
            offer(title, CodeActionKind::QUICKFIX, (span, claim.clone()));
        }
    }
    for bound in &report.cost.conditional {
        let title = format!("Add `requires {}` to `{name}`, which is then {}", bound.condition, bound.growth);
        offer(title, CodeActionKind::QUICKFIX, contracts.addition(Keyword::Requires, &bound.condition));
    }
    found
}

/// With a version, the editor refuses an edit to a text that has changed since.
fn workspace_edit(scene: &Scene, edit: TextEdit) -> WorkspaceEdit {
    let (uri, version) = (scene.view.uri.clone(), scene.view.version);
    if !scene.abilities.versions_edits {
        return WorkspaceEdit::new(HashMap::from([(uri, vec![edit])]));
    }
    let text_document = OptionalVersionedTextDocumentIdentifier { uri, version };
    let edits = vec![TextDocumentEdit { text_document, edits: vec![OneOf::Left(edit)] }];
    WorkspaceEdit { document_changes: Some(DocumentChanges::Edits(edits)), ..WorkspaceEdit::default() }
}
