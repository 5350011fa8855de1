//! Errors and warnings: their codes, their places in the source, and how they are shown.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use serde::{Deserialize, Serialize};

use crate::base::escape::{escaped, harmless};

/// Declares [`Code`] from one table of name, severity and description.
macro_rules! codes {
    ($($variant:ident $name:literal $severity:ident $description:literal;)*) => {
        /// The kind of a diagnostic.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        pub enum Code {
            $($variant,)*
        }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$variant,)*];

            pub fn name(self) -> &'static str {
                match self { $(Code::$variant => $name,)* }
            }

            pub fn severity(self) -> Severity {
                match self { $(Code::$variant => Severity::$severity,)* }
            }

            pub fn description(self) -> &'static str {
                match self { $(Code::$variant => $description,)* }
            }
        }
    };
}

codes! {
    Unreadable "unreadable" Error "A file cannot be read as text.";
    Syntax "syntax" Error "The text does not follow the grammar.";
    Limit "limit" Error "The input passes one of the stated limits.";
    Duplicate "duplicate" Error "A name is defined twice.";
    UnknownName "unknown-name" Error "A name is not defined.";
    TypeMismatch "type-mismatch" Error "A value has another type than its place needs.";
    Arity "arity" Error "A call, construction or pattern has the wrong number of parts.";
    MissingArm "missing-arm" Error "A match does not cover every constructor.";
    BadPattern "bad-pattern" Error "An arm can never be taken, or nests a pattern.";
    MissingReturn "missing-return" Error "A function can end without a result.";
    NotCatamorphic "not-catamorphic" Error "A metric depends on more than the sizes of its argument's fields.";
    Unsupported "unsupported" Error "The input is outside the supported class.";
    UnboundVariable "unbound-variable" Error "A variable of a Datalog rule gets no value from its body.";
    Unstratified "unstratified" Error "A Datalog relation depends on itself through negation or an aggregate.";
    PartialMetric "partial-metric" Error "A metric's assumptions may leave some value without a size.";
    Configuration "configuration" Error "A configuration file or a saved file is not valid.";
    Internal "internal" Error "The analyser failed on one function. This is a bug in impadt.";
    EmptyType "empty-type" Warning "A type has no value.";
    OpaqueContract "opaque-contract" Warning "A contract calls a function or makes a choice, so no proof can use it.";
    ImpossibleRequires "impossible-requires" Warning "No input meets a function's requires, so every claim about it holds.";
    Unchecked "unchecked" Warning "The timeout ran out before some functions were read for errors and claims.";
    Omitted "omitted" Warning "A file has more errors and warnings than are reported.";
    UnmetRequires "unmet-requires" Warning "A call is not shown to meet the callee's requires.";
}

/// Whether a diagnostic makes the input bad.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// The item that holds it is not analysed.
    Error,
    /// The analysis goes on.
    Warning,
}

/// A range of bytes in a file's text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(range: Range<usize>) -> Span {
        Span { start: range.start as u32, end: range.end as u32 }
    }

    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end.max(self.start) }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// Something wrong at a place: a [`Span`] while parsing, and a node of an item afterwards.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Problem<Place> {
    pub place: Place,
    pub code: Code,
    pub message: String,
    pub hint: Option<String>,
}

impl<Place> Problem<Place> {
    pub fn new(code: Code, place: Place, message: impl Into<String>) -> Self {
        Problem { place, code, message: message.into(), hint: None }
    }

    pub fn with_hint(self, hint: impl Into<String>) -> Self {
        Problem { hint: Some(hint.into()), ..self }
    }

    pub fn at<Other>(self, place: Other) -> Problem<Other> {
        Problem { place, code: self.code, message: self.message, hint: self.hint }
    }

    pub fn is_error(&self) -> bool {
        self.code.severity() == Severity::Error
    }
}

/// A file's text, with the index that turns offsets into lines and columns.
#[derive(Debug)]
pub struct SourceText {
    pub path: String,
    pub text: String,
    line_starts: Vec<u32>,
}

/// The hint for a panic that was [`contained`].
pub const CONTAINED: &str = "this is a bug in impadt; only this function and its callers are affected";

/// Runs the work on one function. A panic becomes the message of an internal error.
pub fn contained<T>(job: impl FnOnce() -> T) -> Result<T, String> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(job)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        format!("the analyser failed here: {}", text.unwrap_or("no message"))
    })
}

impl SourceText {
    pub fn new(path: String, text: String) -> SourceText {
        let line_starts = std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at as u32 + 1)).collect();
        SourceText { path, text, line_starts }
    }

    /// The line of an offset, from 1.
    pub fn line(&self, offset: u32) -> usize {
        self.line_starts.partition_point(|start| *start <= offset)
    }

    /// The line and column of an offset, from 1. Columns count characters.
    pub fn position(&self, offset: u32) -> (usize, usize) {
        let line = self.line(offset);
        (line, self.text[self.line_starts[line - 1] as usize..offset as usize].chars().count() + 1)
    }

    /// The inverse of [`Self::position`]. What lies past the end of a line, or of the text, is at that end.
    pub fn offset(&self, (line, column): (u32, u32)) -> usize {
        let start = self.line_starts.get((line as usize).saturating_sub(1)).map_or(self.text.len(), |it| *it as usize);
        let before = self.text[start..].chars().take_while(|it| *it != '\n').take((column as usize).saturating_sub(1));
        start + before.map(char::len_utf8).sum::<usize>()
    }

    /// The text of a span, on one line.
    pub fn excerpt(&self, span: Span) -> String {
        self.text[span.range()].split_whitespace().collect::<Vec<&str>>().join(" ")
    }

    pub fn locate(&self, problem: Problem<Span>) -> Diagnostic {
        /// Characters shown on each side of the place, so that a huge line stays a short message.
        const CONTEXT: usize = 200;
        let Range { start, end } = problem.place.range();
        let ((line, column), (end_line, end_column)) = (self.position(start as u32), self.position(end as u32));
        let before = &self.text[self.line_starts[line - 1] as usize..start];
        let before = &before[before.char_indices().rev().nth(CONTEXT).map_or(0, |(at, _)| at)..];
        let after: String =
            self.text[start..].chars().take_while(|c| !matches!(c, '\n' | '\r')).take(CONTEXT).collect();
        Diagnostic {
            file: self.path.clone(),
            line,
            column,
            end_line,
            end_column,
            severity: problem.code.severity(),
            code: problem.code.name(),
            message: problem.message,
            hint: problem.hint,
            marked: (before.len(), before.len() + (end - start).min(after.len())),
            source_line: format!("{before}{after}"),
        }
    }
}

/// An error or warning at a place in a file. Lines and columns count from 1, and columns count characters.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Diagnostic {
    /// The path under which the file was given.
    pub file: String,
    /// The first line.
    pub line: usize,
    /// The first column.
    pub column: usize,
    /// The last line.
    pub end_line: usize,
    /// The column after the last character.
    pub end_column: usize,
    /// Whether it is an error or a warning.
    pub severity: Severity,
    /// A stable name for the kind of problem, such as `unknown-name`.
    pub code: &'static str,
    /// What is wrong.
    pub message: String,
    /// What may mend it.
    pub hint: Option<String>,
    #[serde(skip)]
    source_line: String,
    #[serde(skip)]
    marked: (usize, usize),
}

impl Diagnostic {
    pub(crate) fn render(&self, colour: bool) -> String {
        let level = if self.severity == Severity::Error { Level::ERROR } else { Level::WARNING };
        let (file, message) = (escaped(&self.file), harmless(&self.message));
        let snippet = Snippet::source(&self.source_line)
            .line_start(self.line)
            .path(file)
            .annotation(AnnotationKind::Primary.span(self.marked.0..self.marked.1));
        let mut group = level.primary_title(message).id(self.code).element(snippet);
        if let Some(hint) = &self.hint {
            group = group.element(Level::HELP.message(harmless(hint)));
        }
        if colour { Renderer::styled() } else { Renderer::plain() }.render(&[group])
    }
}

/// Shows the diagnostic with its source line, as the command line does.
impl std::fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(&self.render(false))
    }
}

/// A number and its noun, such as `1 value` or `2 values`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
