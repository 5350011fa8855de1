//! Where a function's contract stands in its source, and how a line is added to it.

use std::sync::LazyLock;

use regex_lite::Regex;

use crate::arith::Comparison;
use crate::base::diagnostic::Span;
use crate::engine::project::Site;
use crate::facts::{Item, Node, NodeId};
use crate::front::imp::lower_formula;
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
    /// `None` if it has no body, if a macro makes others of the same text, or if it is not clear where it starts.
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
        let contracts = Contracts { site, item, text, start };
        (!site.is_translated() || is_between_items(&text.text[..contracts.after_docs()])).then_some(contracts)
    }

    /// The claims that put another limit of the same form as `claim` on the same cost. `None` if it is there itself.
    pub fn rivals(&self, claim: &str) -> Option<Vec<(Span, String)>> {
        let (own, source) = (lower_formula(claim).ok()?.item, &self.site.file.source);
        let mut rivals = Vec::new();
        for span in self.item.function()?.ensures.iter().map(|claim| self.site.span(*claim)) {
            let Ok(other) = lower_formula(&source.text[span.range()]) else { continue };
            (other.item != own).then_some(())?;
            // A line of a doc comment may end in a remark.
            let span = Span { end: span.start + other.places.whole.end, ..span };
            rivals.extend((form(&other.item) == form(&own)).then(|| (span, source.excerpt(span))));
        }
        Some(rivals)
    }

    /// What to replace, and by what. Its lines end with a line feed.
    pub fn addition(&self, keyword: Keyword, formula: &str) -> (Span, String) {
        let clause = format!("{} {formula}", if keyword == Keyword::Requires { "requires" } else { "ensures" });
        let line = self.text.line(self.text.line_at(self.start));
        let before = self.text.text[line.start..self.start].trim_start_matches('\u{feff}');
        let indent = &before[..before.len() - before.trim_start().len()];
        if self.site.is_translated() {
            let (at, opening) =
                (self.after_docs(), if indent == before { String::new() } else { format!("\n{indent}") });
            return (Span::new(at..at), format!("{opening}/// impadt: {clause}\n{indent}"));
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
        let line = self.text.line_at(self.start);
        let is_first = self.text.text[self.text.line(line).start..self.start].trim().is_empty();
        let above = (0..if is_first { line } else { 0 }).rev().map(|number| self.text.line(number));
        let own = above.take_while(|line| PRECEDING.is_match(self.text.text[line.clone()].trim()));
        own.last().map_or(self.start, |line| line.end - self.text.text[line].trim_start().len())
    }
}

/// Of `A <= B`: the nodes of `A`, and whether `B` is a growth rate.
fn form(claim: &Item) -> Option<(&[Node], bool)> {
    let Node::Compare(Comparison::AtMost, cost, limit) = claim[claim.function()?.body?] else { return None };
    Some((&claim.nodes[cost as usize..limit as usize], &*claim.name_at(limit) == "O"))
}

/// Whether a doc comment can follow this Rust. It cannot after a visibility, which a macro may spell in any way.
fn is_between_items(mut before: &str) -> bool {
    loop {
        before = before.trim_end();
        let line = before.rsplit('\n').next().unwrap_or_default().trim_start_matches('\u{feff}');
        let comment = match line.find("//") {
            Some(at) if line[..at].trim().is_empty() => Some(before.len() - line.len()),
            _ if line.is_empty() || line.ends_with(['{', '}', ';', ']']) => return true,
            _ if line.ends_with("*/") => before.rfind("/*"),
            found => found.map(|at| before.len() - line.len() + at),
        };
        let Some(comment) = comment else { return false };
        before = &before[..comment];
    }
}
