//! Where a function's contract stands in its source, and how a line is added to it.

use std::sync::LazyLock;

use regex_lite::Regex;

use crate::arith::Comparison;
use crate::base::diagnostic::Span;
use crate::engine::project::Site;
use crate::facts::{Item, Node, NodeId};
use crate::lsp::protocol::Text;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keyword {
    Requires,
    Ensures,
}

pub struct Contracts<'a> {
    site: &'a Site,
    item: Item,
    text: &'a Text,
    /// Where the function starts, after any attributes.
    start: usize,
}

/// What may stand before `fn`.
const QUALIFIERS: &str = r#"(?:\b(?:pub(?:\s*\([^()]*\))?|const|async|unsafe|default|extern(?:\s*"[^"]*")?)\s*)*"#;

impl<'a> Contracts<'a> {
    /// `None` if it has no body, or if a macro makes others of the same text.
    pub fn of(site: &'a Site, text: &'a Text) -> Option<Contracts<'a>> {
        static HEADING: LazyLock<Regex> =
            LazyLock::new(|| Regex::new(&format!(r"{QUALIFIERS}\bfn\s+$")).expect("it is a valid pattern"));
        let (item, name) = (site.facts(), site.span(site.node()));
        item.function()?.body?;
        let twins = Site::values_in(&site.file).filter(|other| !other.is_hidden() && other.span(other.node()) == name);
        (twins.count() == 1 && !text.text[name.range()].starts_with('$')).then_some(())?;
        let line = text.line(text.line_at(name.start as usize));
        let start = match site.is_translated() {
            true => line.start + HEADING.find(&text.text[line.start..name.start as usize])?.start(),
            false => site.item().places.whole.start as usize,
        };
        Some(Contracts { site, item, text, start })
    }

    fn claims(&self) -> &[NodeId] {
        self.item.function().map_or(&[], |function| &function.ensures)
    }

    /// The claims that read `COST <= O(…)`, or those that read `COST <=` something else.
    pub fn ceilings(&self, cost: &str, is_growth: bool) -> impl Iterator<Item = (Span, String)> {
        let is_comparison = |claim: &&NodeId| matches!(self.item[**claim], Node::Compare(Comparison::AtMost, ..));
        let spans = self.claims().iter().filter(is_comparison).map(|claim| self.site.span(*claim));
        spans.map(|span| (span, self.site.file.source.excerpt(span))).filter(move |(_, text)| {
            let limit = text.strip_prefix(cost).and_then(|rest| rest.trim_start().strip_prefix("<="));
            limit.is_some_and(|limit| limit.trim_start().starts_with("O(") == is_growth)
        })
    }

    /// What to replace, and by what. Its lines end with a line feed.
    pub fn addition(&self, keyword: Keyword, formula: &str) -> (Span, String) {
        let clause = format!("{} {formula}", if keyword == Keyword::Requires { "requires" } else { "ensures" });
        let line = self.text.line(self.text.line_at(self.start));
        let before = self.text.text[line.start..self.start].trim_start_matches('\u{feff}');
        let indent = &before[..before.len() - before.trim_start().len()];
        if self.site.is_translated() {
            let (at, opening) = if indent == before { (self.after_docs(), "") } else { (self.start, "\n") };
            let own = if opening.is_empty() { "" } else { indent };
            return (Span::new(at..at), format!("{opening}{own}/// impadt: {clause}\n{indent}"));
        }
        let function = self.item.function().expect("only a function has contracts");
        let end_of = |node: Option<&NodeId>| node.map_or(0, |node| self.site.span(*node).end as usize);
        if keyword == Keyword::Requires && !function.ensures.is_empty() {
            let at = end_of(function.requires.last().or(function.result.as_ref()));
            return (Span::new(at..at), format!("\n{indent}  {clause}"));
        }
        let body = function.body.map_or(0, |body| self.site.span(body).start as usize);
        (Span::new(self.text.text[..body].trim_end().len()..body), format!("\n{indent}  {clause}\n{indent}"))
    }

    /// The start of a Rust function's attributes, as far as each has a line to itself.
    fn after_docs(&self) -> usize {
        static PRECEDING: LazyLock<Regex> = LazyLock::new(|| {
            Regex::new(&format!(r"^(?:#\[[^\[\]]*\]|\b{QUALIFIERS})$")).expect("it is a valid pattern")
        });
        let above = (0..self.text.line_at(self.start)).rev().map(|number| self.text.line(number));
        let own = above.take_while(|line| PRECEDING.is_match(self.text.text[line.clone()].trim()));
        own.last().map_or(self.start, |line| line.end - self.text.text[line].trim_start().len())
    }
}
