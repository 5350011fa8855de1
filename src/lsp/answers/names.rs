//! What each name in an ImpADT file stands for.

use crate::base::diagnostic::Span;
use crate::base::name::Name;
use crate::engine::project::{File, Kind, StoredItem};
use crate::facts::{ITEM_NODE, Item, Node, NodeId};

#[derive(Clone, PartialEq, Eq)]
pub enum Symbol {
    /// A variable, by its binder in its item.
    Local(NodeId),
    /// A function, a metric or a constructor.
    Value(Name),
    Type(Name),
}

pub struct Occurrence {
    pub span: Span,
    pub symbol: Symbol,
    pub is_definition: bool,
}

/// A cursor just after a name is still on it.
pub fn touches(span: Span, offset: usize) -> bool {
    (span.start as usize..=span.end as usize).contains(&offset)
}

pub fn item_at(file: &File, offset: usize) -> Option<&StoredItem> {
    file.items.iter().rfind(|item| touches(item.places.whole, offset))
}

pub fn symbol_at(file: &File, offset: usize) -> Option<(Span, Symbol)> {
    let found = occurrences(file, item_at(file, offset)?).into_iter().rfind(|it| touches(it.span, offset))?;
    Some((found.span, found.symbol))
}

/// In the order of the text.
pub fn occurrences(file: &File, stored: &StoredItem) -> Vec<Occurrence> {
    let item: Item = stored.record.unpack();
    let unwritten = item.function().map_or(&[][..], |function| &function.observed);
    let occurrence = |(id, node): (NodeId, &Node)| {
        let (name, symbol) = match node {
            Node::Label(name) if id == ITEM_NODE && stored.kind == Kind::Type => (name, Symbol::Type(name.clone())),
            Node::TypeName(name) => (name, Symbol::Type(name.clone())),
            Node::Binder(name) if &**name == "_" || unwritten.contains(&id) => return None,
            Node::Binder(name) => (name, Symbol::Local(id)),
            Node::Variable(binder) => (item[*binder].name()?, Symbol::Local(*binder)),
            _ => node.name().map(|name| (name, Symbol::Value(name.clone())))?,
        };
        // The span of an expression takes in its arguments, and the parentheses around it.
        let whole = stored.places.spans[id as usize].range();
        let start = whole.start + file.source.text[whole].find(&**name)?;
        let is_definition = matches!(node, Node::Label(_) | Node::Binder(_));
        Some(Occurrence { span: Span::new(start..start + name.len()), symbol, is_definition })
    };
    let mut found = Vec::from_iter(item.rows().filter_map(occurrence));
    found.sort_by_key(|occurrence| occurrence.span);
    // The middle of `a < b < c` is there twice.
    found.dedup_by_key(|occurrence| occurrence.span);
    found
}
