//! What a front end gives for one file: items, with a side table of where their nodes stand and how users know them.

use std::collections::BTreeSet;

use super::{Item, ItemKind, Node, NodeId, Source};
use crate::base::diagnostic::{Problem, Span};
use crate::base::name::Name;

/// Every span here is of the file that was read, as its user sees it.
#[derive(Default)]
pub struct FileFacts {
    /// Each item whose name could be read, broken or not.
    pub items: Vec<PlacedItem>,
    pub problems: Vec<Problem<Span>>,
    /// The names that the text may define where no item could be read. The empty name stands for a missing one.
    pub unread: BTreeSet<Name>,
}

pub struct PlacedItem {
    pub item: Item,
    pub places: Places,
    /// What the facts take for granted of the source. The function's bounds list these, and so do its callers'.
    pub assumptions: Vec<Name>,
    /// Whether the search for its bound is kept short, as for the many functions of a crate.
    pub is_hurried: bool,
}

/// The side table of one item. No analysis reads it.
#[derive(Default)]
pub struct Places {
    /// By node.
    pub spans: Vec<Span>,
    pub whole: Span,
    /// How the source spells the item's name, if the facts have another for it. Parameters have none, since bounds are
    /// formulas that are read again.
    pub display_name: Option<Name>,
    /// Whether it is a copy or a generated function, which is analysed but not listed.
    pub is_hidden: bool,
    /// Each parameter's name and type in the source, if the facts have others.
    pub parameters: Option<Vec<(Name, Name)>>,
    pub source: Option<Box<Source>>,
}

impl From<Problem<Span>> for FileFacts {
    fn from(problem: Problem<Span>) -> FileFacts {
        FileFacts { problems: vec![problem], ..FileFacts::default() }
    }
}

/// Numbers the nodes of one item after another. The first node of each is the [`Node::Label`] of its name.
#[derive(Default)]
pub struct ItemBuilder {
    nodes: Vec<Node>,
    spans: Vec<Span>,
    unfilled: usize,
}

impl ItemBuilder {
    pub fn push(&mut self, node: Node, span: Span) -> NodeId {
        self.nodes.push(node);
        self.spans.push(span);
        self.nodes.len() as NodeId - 1
    }

    /// A number for a node that has parts. Push those in the order of [`Node::parts`], and then [`Self::fill`] it.
    pub fn reserve(&mut self, span: Span) -> NodeId {
        self.unfilled += 1;
        self.push(Node::Boolean(false), span)
    }

    pub fn fill(&mut self, reserved: NodeId, node: Node) -> NodeId {
        (self.nodes[reserved as usize], self.unfilled) = (node, self.unfilled - 1);
        reserved
    }

    pub fn finish(&mut self, kind: ItemKind, whole: Span) -> PlacedItem {
        let ItemBuilder { nodes, spans, unfilled } = std::mem::take(self);
        debug_assert_eq!(unfilled, 0, "a reserved node was not filled");
        let item = Item { name: nodes.first().and_then(Node::name).cloned().unwrap_or_default(), nodes, kind };
        PlacedItem {
            item,
            places: Places { spans, whole, ..Places::default() },
            assumptions: Vec::new(),
            is_hurried: false,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::facts::Function;

    #[test]
    fn a_function_is_built_as_the_parser_builds_it() {
        let (mut facts, at) = (ItemBuilder::default(), Span::default());
        facts.push(Node::Label("pay".into()), at);
        let (n, int) = (facts.push(Node::Binder("n".into()), at), facts.push(Node::TypeName(Name::int()), at));
        let (result, block) = (facts.push(Node::TypeName(Name::int()), at), facts.reserve(at));
        let statements = [Node::Tick, Node::Return].map(|statement| {
            let (reserved, value) = (facts.reserve(at), facts.push(Node::Variable(n), at));
            facts.fill(reserved, statement(value))
        });
        let body = Some(facts.fill(block, Node::Block(statements.to_vec())));
        let function = Function { parameters: vec![(n, int)], result: Some(result), body, ..Function::default() };
        let parsed = crate::front::imp::lower_file("def pay(n: int) -> int { tick(n) return n }");
        assert_eq!(facts.finish(ItemKind::Function(function), at).item, parsed.items[0].item);
    }
}
