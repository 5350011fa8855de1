//! Each function's growth beside it, as an inlay hint or as a code lens.

use lsp_types::{CodeLens, Command, InlayHint, InlayHintLabel, Position, Range};

use super::scene::Scene;
use crate::engine::project::Site;
use crate::lsp::protocol::Text;

const UNSETTLED: &str = "analysing…";

fn label(scene: &Scene, site: &Site) -> Option<String> {
    let headline = scene.handle.headline_at(site)?;
    Some(match () {
        _ if scene.is_unsettled(site) => UNSETTLED.to_owned(),
        _ if scene.view.is_intact(site) => headline,
        // It comes first, since editors cut a long hint short.
        _ => format!("(stale) {headline}"),
    })
}

/// On the line of the name, before the body or a comment.
fn end_of_heading(text: &Text, name_end: usize) -> usize {
    let rest = &text.text[name_end..text.line(text.line_at(name_end)).end.max(name_end)];
    let rest = &rest[..rest.find('{').unwrap_or(rest.len())];
    name_end + rest[..rest.find("//").unwrap_or(rest.len())].trim_end().len()
}

/// A macro makes many functions of one text, which may or may not cost the same.
fn labels<Place: PartialEq>(scene: &Scene, place: impl Fn(&Site) -> Option<Place>) -> Vec<(Place, String)> {
    let mut found: Vec<(Place, String)> = Vec::new();
    for labelled in scene.view.functions().filter_map(|site| Some((place(&site)?, label(scene, &site)?))) {
        let is_new = !found.iter().rev().take_while(|known| known.0 == labelled.0).any(|known| *known == labelled);
        found.extend(is_new.then_some(labelled));
    }
    found
}

pub fn hints(scene: &Scene, range: Range) -> Vec<InlayHint> {
    let place = |site: &Site| {
        let position = scene.view.position(end_of_heading(scene.view.analysed(), site.span(site.node()).end as usize));
        position.filter(|position| (range.start..=range.end).contains(position))
    };
    let hint = |(position, label): (Position, String)| InlayHint {
        position,
        label: InlayHintLabel::String(label),
        kind: None,
        text_edits: None,
        tooltip: None,
        padding_left: Some(true),
        padding_right: None,
        data: None,
    };
    labels(scene, place).into_iter().map(hint).collect()
}

pub fn lenses(scene: &Scene) -> Vec<CodeLens> {
    let lens = |(range, title): (Range, String)| CodeLens {
        range,
        command: Some(Command::new(title, String::new(), None)),
        data: None,
    };
    labels(scene, |site| scene.view.range(site.span(site.node()))).into_iter().map(lens).collect()
}
