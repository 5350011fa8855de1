//! Definitions, references and a document's symbols, in ImpADT.

use std::sync::Arc;

use lsp_types::{DocumentSymbol, DocumentSymbolResponse, Location, Position, SymbolInformation, SymbolKind};

use super::names::{Occurrence, Symbol, item_at, occurrences, symbol_at};
use super::scene::Scene;
use crate::base::diagnostic::Span;
use crate::base::name::Name;
use crate::engine::project::{File, Kind, StoredItem};
use crate::facts::{ITEM_NODE, Item};

/// The first, if there are several.
pub fn definition(scene: &Scene, position: Position) -> Option<Location> {
    search(scene, position, defines, |occurrence| occurrence.is_definition)?.next()
}

pub fn references(scene: &Scene, position: Position, with_definition: bool) -> Option<Vec<Location>> {
    let may_name = |item: &StoredItem, symbol: &Symbol| match symbol {
        Symbol::Value(name) => item.mentions.contains(name) || defines(item, symbol),
        _ => true,
    };
    Some(search(scene, position, may_name, move |it| with_definition || !it.is_definition)?.collect())
}

fn defines(item: &StoredItem, symbol: &Symbol) -> bool {
    match symbol {
        Symbol::Local(_) => true,
        Symbol::Value(name) => item.defines.iter().any(|(_, defined, _)| defined == name),
        Symbol::Type(name) => item.kind == Kind::Type && item.name == *name,
    }
}

/// The occurrences of the symbol under the cursor, in the items that `is_searched` lets through.
fn search<'a>(
    scene: &'a Scene,
    position: Position,
    is_searched: fn(&StoredItem, &Symbol) -> bool,
    is_wanted: impl Fn(&Occurrence) -> bool + 'a,
) -> Option<impl Iterator<Item = Location> + 'a> {
    let (offset, own) = (scene.view.offset(position)?, scene.view.file);
    let ((_, symbol), home) = (symbol_at(own, offset)?, item_at(own, offset)?);
    let within = move |file: &'a Arc<File>| {
        let is_in_scope = |item: &&StoredItem| !matches!(symbol, Symbol::Local(_)) || std::ptr::eq(*item, home);
        let items = file.items.iter().filter(is_in_scope).filter(|item| is_searched(item, &symbol));
        let found = items.flat_map(|item| occurrences(file, item)).filter(|it| it.symbol == symbol && is_wanted(it));
        let spans = Vec::from_iter(found.map(|occurrence| occurrence.span));
        let view = (!spans.is_empty()).then(|| scene.view_of(file));
        spans.into_iter().filter_map(move |span| view.as_ref()?.location(span))
    };
    Some(scene.files().flat_map(within))
}

pub fn symbols(scene: &Scene) -> DocumentSymbolResponse {
    let nested = scene.view.file.items.iter().filter_map(|item| outline(scene, item));
    if scene.abilities.nests_symbols {
        return DocumentSymbolResponse::Nested(nested.collect());
    }
    #[expect(deprecated, reason = "the field `deprecated` has no default")]
    let flat = |symbol: &DocumentSymbol, container: Option<&DocumentSymbol>| SymbolInformation {
        name: symbol.name.clone(),
        kind: symbol.kind,
        location: Location::new(scene.view.uri.clone(), symbol.range),
        container_name: container.map(|container| container.name.clone()),
        tags: None,
        deprecated: None,
    };
    let with_children = |symbol: DocumentSymbol| {
        let children = symbol.children.iter().flatten().map(|child| flat(child, Some(&symbol)));
        Vec::from_iter([flat(&symbol, None)].into_iter().chain(children))
    };
    DocumentSymbolResponse::Flat(nested.flat_map(with_children).collect())
}

fn outline(scene: &Scene, stored: &StoredItem) -> Option<DocumentSymbol> {
    #[expect(deprecated, reason = "the field `deprecated` has no default")]
    let symbol = |name: &Name, kind: SymbolKind, [own, whole]: [Span; 2]| {
        Some(DocumentSymbol {
            name: name.to_string(),
            kind,
            range: scene.view.range(whole)?,
            selection_range: scene.view.range(own)?,
            detail: None,
            children: None,
            tags: None,
            deprecated: None,
        })
    };
    let (spans, item) = (&stored.places.spans, stored.record.unpack::<Item>());
    let place = [spans[ITEM_NODE as usize], stored.places.whole];
    let Some(function) = item.function() else {
        let constructors = stored.defines.iter();
        let children =
            constructors.filter_map(|(at, name, _)| symbol(name, SymbolKind::CONSTRUCTOR, [spans[*at as usize]; 2]));
        return Some(DocumentSymbol {
            children: Some(children.collect()),
            ..symbol(&stored.name, SymbolKind::ENUM, place)?
        });
    };
    let signature = function.result.map(|result| Span { start: place[0].end, end: spans[result as usize].end });
    let detail = signature.map(|signature| scene.view.file.source.excerpt(signature));
    Some(DocumentSymbol { detail, ..symbol(&stored.name, SymbolKind::FUNCTION, place)? })
}
