//! One parsed file: its items' packed facts, and the side table of where they stand.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::base::diagnostic::{Code, Diagnostic, Problem, SourceText, Span};
use crate::base::limits::{FILE_BYTES, FILE_DIAGNOSTICS};
use crate::base::name::Name;
use crate::base::record::Record;
use crate::compile::typing::Definition;
use crate::facts::{FileFacts, FunctionKind, ITEM_NODE, Item, Node, NodeId, PlacedItem, Places, Source, flat_width};
use crate::front::FrontEnd;

/// The names whose use anywhere changes what is tracked everywhere: two built-ins, and the resources in claims.
pub const WATCHED: [&str; 6] = ["size", "depth", "calls", "ticks", "arith", "allocs"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Type,
    Metric,
    Public,
    Private,
}

impl Kind {
    pub fn is_def(self) -> bool {
        matches!(self, Kind::Public | Kind::Private)
    }
}

pub struct StoredItem {
    pub name: Name,
    pub kind: Kind,
    /// The packed [`Item`].
    pub record: Record,
    pub places: Places,
    pub assumptions: Box<[Name]>,
    pub is_hurried: bool,
    pub defines: Box<[(NodeId, Name, Definition)]>,
    /// The values that it names.
    pub mentions: Arc<[Name]>,
    pub uses: [bool; WATCHED.len()],
}

pub struct File {
    pub source: SourceText,
    pub items: Vec<StoredItem>,
    pub problems: Vec<Problem<Span>>,
    /// As in [`FileFacts::unread`].
    pub unread: BTreeSet<Name>,
    /// The text as ImpADT, if it was translated along with other files.
    pub translation: Option<String>,
}

impl File {
    /// Needs a stack of [`crate::base::limits::STACK_BYTES`].
    pub fn parse(path: String, text: String) -> File {
        if text.len() > FILE_BYTES {
            return File::refused(path, Code::Limit, format!("a file has at most {} MiB", FILE_BYTES >> 20));
        }
        let facts = FrontEnd::of(&path).facts(&text);
        File::new(SourceText::new(path, text), facts)
    }

    pub fn translated(path: String, text: String, facts: FileFacts, imp: String) -> File {
        File { translation: Some(imp), ..File::new(SourceText::new(path, text), facts) }
    }

    /// A file that is only pointed into.
    pub fn unparsed(path: String, text: String) -> File {
        File::new(SourceText::new(path, text), FileFacts::default())
    }

    /// A file that gives nothing but one error.
    pub fn refused(path: String, code: Code, message: String) -> File {
        File::new(SourceText::new(path, String::new()), Problem::new(code, Span::default(), message).into())
    }

    fn new(source: SourceText, FileFacts { items, mut problems, unread }: FileFacts) -> File {
        let mut items: Vec<StoredItem> = items.into_iter().map(store).collect();
        for item in items.extract_if(.., |item| item.kind == Kind::Type && item.name.is_int()) {
            problems.push(Problem::new(Code::Duplicate, item.places.spans[ITEM_NODE as usize], "`int` is built in"));
        }
        File { source, items, problems, unread, translation: None }
    }
}

fn store(PlacedItem { item, mut places, assumptions, is_hurried }: PlacedItem) -> StoredItem {
    places.spans.shrink_to_fit();
    let mentions: Arc<[Name]> = item.mentioned_values().into_iter().collect();
    let observed = item.function().map_or(&[][..], |function| &function.observed);
    let is_claimed = |name: &str| {
        observed.iter().any(|binder| &*item.name_at(*binder) == name && item.nodes.contains(&Node::Variable(*binder)))
    };
    let is_measured =
        |name: &str| matches!(name, "size" | "depth") && mentions.iter().any(|mentioned| &**mentioned == name);
    StoredItem {
        name: item.name.clone(),
        kind: match item.function().map(|function| function.kind) {
            None => Kind::Type,
            Some(FunctionKind::Metric) => Kind::Metric,
            Some(FunctionKind::Public) => Kind::Public,
            Some(FunctionKind::Private) => Kind::Private,
        },
        record: Record::pack(&item),
        places,
        assumptions: assumptions.into(),
        is_hurried,
        defines: Definition::all_in(&item)
            .into_iter()
            .map(|(node, definition)| (node, item.name_at(node), definition))
            .collect(),
        uses: WATCHED.map(|name| is_claimed(name) || is_measured(name)),
        mentions,
    }
}

/// Where a name is defined.
#[derive(Clone)]
pub struct Site {
    pub file: Arc<File>,
    item: u32,
    /// Which of the item's values it is; `None` for the type itself.
    value: Option<u32>,
}

impl Site {
    pub fn values_in(file: &Arc<File>) -> impl Iterator<Item = Site> {
        let of_item = move |(item, stored): (u32, &StoredItem)| {
            (0..stored.defines.len() as u32).map(move |value| Site { file: file.clone(), item, value: Some(value) })
        };
        (0..).zip(&file.items).flat_map(of_item)
    }

    pub fn types_in(file: &Arc<File>) -> impl Iterator<Item = Site> {
        (0..).zip(&file.items).filter(|(_, stored)| stored.kind == Kind::Type).map(|(item, _)| Site {
            file: file.clone(),
            item,
            value: None,
        })
    }

    pub fn item(&self) -> &StoredItem {
        &self.file.items[self.item as usize]
    }

    pub fn facts(&self) -> Item {
        self.item().record.unpack()
    }

    fn defined(&self) -> Option<&(NodeId, Name, Definition)> {
        self.value.map(|value| &self.item().defines[value as usize])
    }

    pub fn name(&self) -> &Name {
        self.defined().map_or(&self.item().name, |(_, name, _)| name)
    }

    /// The node of the name itself.
    pub fn node(&self) -> NodeId {
        self.defined().map_or(ITEM_NODE, |(node, ..)| *node)
    }

    pub fn definition(&self) -> Option<&Definition> {
        self.defined().map(|(.., definition)| definition)
    }

    /// Sorts by file, and then by place in the file.
    pub fn order(&self) -> (&str, u32, Option<u32>) {
        (&self.file.source.path, self.item, self.value)
    }

    /// Whether both are the same definition in the same version of a file.
    pub fn is_same(&self, other: &Site) -> bool {
        Arc::ptr_eq(&self.file, &other.file) && (self.item, self.value) == (other.item, other.value)
    }

    pub fn span(&self, node: NodeId) -> Span {
        self.item().places.spans[node as usize]
    }

    pub fn line(&self, node: NodeId) -> usize {
        self.file.source.line(self.span(node).start)
    }

    /// The line and column at which a node starts.
    pub fn position(&self, node: NodeId) -> (usize, usize) {
        self.file.source.position(self.span(node).start)
    }

    pub fn display_name(&self) -> &Name {
        self.item().places.display_name.as_ref().filter(|_| self.node() == ITEM_NODE).unwrap_or(self.name())
    }

    /// As [`Item::is_translated`].
    pub fn is_translated(&self) -> bool {
        matches!(self.definition(), Some(Definition::Function(Some(it))) if flat_width(&it.result).is_some())
    }

    pub fn source(&self) -> Option<&Source> {
        self.item().places.source.as_deref()
    }

    /// The listed functions that a translated one calls in its source.
    pub fn source_callees(&self) -> impl Iterator<Item = &Name> {
        self.source()
            .into_iter()
            .flat_map(|source| &source.calls)
            .filter(|call| call.is_listed)
            .map(|call| &call.callee)
    }

    /// As [`Places::is_hidden`].
    pub fn is_hidden(&self) -> bool {
        self.item().places.is_hidden
    }

    /// The name by which users may know it: a hidden copy stands for the function that it is of.
    pub fn listed_name(&self) -> &Name {
        if self.is_hidden() { self.display_name() } else { self.name() }
    }

    /// Each parameter's name and type, as the source has them.
    pub fn parameters(&self) -> Vec<(Name, Name)> {
        if let Some(parameters) = &self.item().places.parameters {
            return parameters.clone();
        }
        let item = self.facts();
        let parameters = item.function().into_iter().flat_map(|function| &function.parameters);
        parameters.map(|(binder, ty)| (item.name_at(*binder), item.name_at(*ty))).collect()
    }

    pub fn place(&self, problem: Problem<NodeId>) -> Finding<'_> {
        let span = self.span(problem.place);
        (&self.file, problem.at(span))
    }
}

/// A problem, with the file that it is in.
pub type Finding<'a> = (&'a File, Problem<Span>);

/// Sorted, and at most [`FILE_DIAGNOSTICS`] of each file, errors first. A warning counts the rest.
pub fn locate_all(mut found: Vec<Finding>) -> Vec<Diagnostic> {
    found.sort_by(|(left, first), (right, second)| {
        (&left.source.path, first.code.severity(), first).cmp(&(&right.source.path, second.code.severity(), second))
    });
    found.dedup_by(|(left, first), (right, second)| left.source.path == right.source.path && first == second);
    let mut located = Vec::new();
    for of_file in found.chunk_by(|left, right| left.0.source.path == right.0.source.path) {
        let (kept, omitted) = of_file.split_at(of_file.len().min(FILE_DIAGNOSTICS));
        located.extend(kept.iter().map(|(file, problem)| file.source.locate(problem.clone())));
        located.extend(omitted.first().map(|(file, first)| {
            let message = format!("{} more errors and warnings in this file are not reported", omitted.len());
            file.source.locate(Problem::new(Code::Omitted, first.place, message))
        }));
    }
    located.sort();
    located
}
