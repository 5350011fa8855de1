//! A function's bounds as `analyze` prints them, on its name or on a call of it.

use lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind, Position};

use super::names::{Symbol, symbol_at, touches};
use super::scene::Scene;
use crate::base::diagnostic::Span;
use crate::base::escape::escaped;
use crate::base::name::Name;
use crate::engine::project::Site;
use crate::report::text::write_bounds;

/// Of the functions that a macro makes of one text, or that one call in it leads to.
const MOST_SHOWN: usize = 4;

pub fn hover(scene: &Scene, position: Position) -> Option<Hover> {
    let (span, sites) = functions_at(scene, scene.view.offset(position)?)?;
    let texts = Vec::from_iter(sites.iter().filter_map(|site| describe(scene, site)).take(MOST_SHOWN));
    let text = (!texts.is_empty()).then(|| texts.join("\n"))?;
    let contents = match scene.abilities.reads_markdown {
        true => MarkupContent { kind: MarkupKind::Markdown, value: fenced(&text) },
        false => MarkupContent { kind: MarkupKind::PlainText, value: text },
    };
    Some(Hover { contents: HoverContents::Markup(contents), range: scene.view.range(span) })
}

/// In a block of code, nothing is markup.
fn fenced(text: &str) -> String {
    let longest = text.split(|letter| letter != '`').map(str::len).max().unwrap_or(0);
    format!("{0}text\n{text}{0}", "`".repeat(longest.max(2) + 1))
}

fn describe(scene: &Scene, site: &Site) -> Option<String> {
    let (report, mut text) = (scene.handle.report_at(site)?, Vec::new());
    if scene.is_unsettled(site) {
        return Some(format!("{} is still being analysed\n", escaped(&report.display_name)));
    }
    write_bounds(&[report], &mut text).ok()?;
    let is_intact = scene.view_of(&site.file).is_intact(site);
    let remark = if is_intact { "" } else { "  stale: it has been edited since it was last analysed\n" };
    Some(String::from_utf8(text).ok()? + remark)
}

fn functions_at(scene: &Scene, offset: usize) -> Option<(Span, Vec<Site>)> {
    let named = Vec::from_iter(scene.view.functions().filter(|site| touches(site.span(site.node()), offset)));
    if let Some(first) = named.first() {
        return Some((first.span(first.node()), named));
    }
    let (span, callees) = match scene.project.root.is_rust() {
        true => rust_callees(scene, offset)?,
        false => match symbol_at(scene.view.file, offset)? {
            (span, Symbol::Value(name)) => (span, vec![name]),
            _ => return None,
        },
    };
    Some((span, callees.iter().filter_map(|callee| scene.handle.site(callee)).collect()))
}

/// The compiler gives the span of a whole call, so the word under the cursor tells its name from its arguments.
fn rust_callees(scene: &Scene, offset: usize) -> Option<(Span, Vec<Name>)> {
    let (text, is_letter) = (&scene.view.file.source.text, |letter: char| letter.is_alphanumeric() || letter == '_');
    let start = text[..offset].trim_end_matches(is_letter).len();
    let end = text.len() - text[offset..].trim_start_matches(is_letter).len();
    let is_called = text[end..].trim_start().starts_with(['(', ':']);
    let calls = scene.view.file.items.iter().flat_map(|item| &item.places.source).flat_map(|source| &source.calls);
    let around = calls.filter(|call| start < end && is_called && touches(call.span, start) && touches(call.span, end));
    // `use … as` gives a function another name.
    let is_aliased =
        |span: Span| span.start as usize == start && ends_with_its_arguments(&text[end..span.end as usize]);
    let is_named = |callee: &Name| {
        callee.rsplit(':').next().is_some_and(|last| last.trim_start_matches("r#") == &text[start..end])
    };
    let named = Vec::from_iter(around.filter(|call| is_named(&call.callee) || is_aliased(call.span)));
    let innermost = named.iter().map(|call| call.span).min_by_key(|span| span.range().len())?;
    let callees = named.iter().filter(|call| call.span == innermost && call.is_listed);
    Some((Span::new(start..end), callees.map(|call| call.callee.clone()).collect()))
}

/// Whether a text is one pair of parentheses with what they hold, and not `(a).method()`.
fn ends_with_its_arguments(text: &str) -> bool {
    let mut depth = 0;
    let closes = |letter: char| {
        depth += i32::from(letter == '(') - i32::from(letter == ')');
        depth == 0
    };
    text.starts_with('(') && text.find(closes) == Some(text.len() - 1)
}
