//! Writes a translation as indented text, and keeps the way back from it to the problem.

use crate::base::diagnostic::Span;
use crate::facts::{FileFacts, Node, PlacedItem};
use crate::front::imp::lower_file;

/// A choice that can go either way.
const EITHER: &str = "if top > 0";

/// About how many bytes of statements go on one line with the heading of their block.
const SHORT_BLOCK: usize = 80;

/// What a function of the translation comes from.
struct Origin {
    /// Where the function starts in the translation.
    start: u32,
    written: String,
    /// The left side of its first rule, or its declaration if it has none.
    place: Span,
    /// The rule of each `return`, in order.
    rules: Vec<Span>,
}

#[derive(Default)]
pub struct Text {
    pub source: String,
    /// The place of `(format …)`, which stands for what no function comes from.
    heading: Span,
    assumption: Option<&'static str>,
    origins: Vec<Origin>,
    /// Where the inside of each open block starts.
    open: Vec<usize>,
}

impl Text {
    pub fn new(heading: Span, assumption: Option<&'static str>) -> Text {
        Text { heading, assumption, ..Text::default() }
    }

    pub fn line(&mut self, line: &str) {
        self.source.extend(std::iter::repeat_n("  ", self.open.len()));
        self.source += line;
        self.source.push('\n');
    }

    pub fn open(&mut self, heading: &str) {
        self.line(&format!("{heading} {{"));
        self.open.push(self.source.len());
    }

    /// Ends a block, on the line that opened it if it is short.
    pub fn close(&mut self) {
        let start = self.open.pop().unwrap_or_default();
        let inside = &self.source[start..];
        if inside.len() > SHORT_BLOCK + 4 * self.open.len() || inside.contains('{') || self.open.is_empty() {
            return self.line("}");
        }
        let statements = inside.lines().map(str::trim).collect::<Vec<&str>>().join("; ");
        self.source.replace_range(start - 1.., &format!(" {statements} }}\n"));
    }

    /// Starts a function, and says what the problem calls it if that differs.
    pub fn open_function(
        &mut self,
        keyword: &str,
        name: &str,
        (written, place): (&str, Span),
        parameters: &[String],
        result: &str,
    ) {
        self.origins.push(Origin {
            start: self.source.len() as u32,
            written: written.to_owned(),
            place,
            rules: Vec::new(),
        });
        self.line("");
        if name != written {
            self.line(&format!("// {}", written.escape_debug().to_string().replace("\\'", "'")));
        }
        self.open(&format!("{keyword} {name}({}) -> {result}", parameters.join(", ")));
    }

    /// Comes before the alternative at `position` of `count`, each of which ends in a `return`.
    pub fn open_alternative(&mut self, position: usize, count: usize) {
        if position + 1 < count {
            self.open(EITHER);
        }
    }

    pub fn close_alternative(&mut self, position: usize, count: usize) {
        if position + 1 < count {
            self.close();
        }
    }

    /// The step of the rule at this place, or of none: its cost, then its right-hand side.
    pub fn step(&mut self, rule: Option<Span>, cost: u64, right: &str) {
        self.origins.last_mut().into_iter().for_each(|origin| origin.rules.push(rule.unwrap_or(origin.place)));
        if cost > 0 {
            self.line(&format!("tick({cost})"));
        }
        self.line(&format!("return {right}"));
    }

    /// The facts of the translation, with the places and names of the problem.
    pub fn into_facts(self) -> FileFacts {
        let mut facts = lower_file(&self.source);
        let origin = |span: Span| self.origins[..self.origins.partition_point(|it| it.start <= span.start)].last();
        for problem in &mut facts.problems {
            problem.place = origin(problem.place).map_or(self.heading, |origin| origin.place);
        }
        for PlacedItem { item, places, assumptions, .. } in &mut facts.items {
            let origin = origin(places.whole);
            places.whole = origin.map_or(self.heading, |origin| origin.place);
            places.spans.fill(places.whole);
            let Some(origin) = origin else { continue };
            let returns = item.rows().filter(|(_, node)| matches!(node, Node::Return(_)));
            for ((node, _), rule) in returns.zip(&origin.rules) {
                // The statement before a `return` may be its `tick`, which has one part.
                let first = node - 2 * u32::from(matches!(item[node - 2], Node::Tick(_)));
                places.spans[first as usize..=item.last_within(node) as usize].fill(*rule);
                places.whole.end = places.whole.end.max(rule.end);
            }
            places.display_name = (origin.written != *item.name).then(|| origin.written.as_str().into());
            assumptions.extend(self.assumption.map(Into::into));
        }
        facts
    }
}
