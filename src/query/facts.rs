//! Reads the rows of a `.facts` file.

use std::borrow::Cow;

use crate::diagnostic::{Code, Problem, Span};
use crate::name::Name;
use crate::query::syntax::tree::Input;

/// A value as it was written.
pub struct Field<'text> {
    pub text: Cow<'text, str>,
    pub span: Span,
}

impl Field<'_> {
    pub fn number(&self) -> Option<i64> {
        // A spreadsheet may write 3 as `3.0`, but `3.000` may be three thousand.
        let whole = self.text.strip_suffix(".0").or(self.text.strip_suffix(".00")).unwrap_or(&self.text);
        whole.parse().or_else(|_| whole.replacen(['−', '–'], "-", 1).parse()).ok()
    }
}

/// The fields of each row. Blank lines, space around a field, the quotes that a spreadsheet adds, and a first
/// row that repeats the declared column names are not data.
pub fn rows<'a>(
    text: &'a str,
    input: &'a Input,
    columns: &'a [Name],
) -> impl Iterator<Item = Result<Vec<Field<'a>>, Problem<Span>>> {
    let is_space = |letter: char| letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}');
    let span_of = move |part: &str| {
        let start = part.as_ptr().addr() - text.as_ptr().addr();
        Span::new(start..start + part.len())
    };
    let lines = text.lines().filter(move |line| line.split(&input.delimiter).any(|part| !part.chars().all(is_space)));
    lines.enumerate().filter_map(move |(at, line)| {
        let field = |part: &'a str| Field { text: unquote(part), span: span_of(part) };
        let mut fields: Vec<Field> =
            line.split(&input.delimiter).map(|part| field(part.trim_matches(is_space))).collect();
        while fields.len() > columns.len() && fields.last().is_some_and(|last| matches!(&*last.text, "" | "()")) {
            fields.pop();
        }
        let names_columns = || fields.iter().map(|field| &*field.text).eq(columns.iter().map(|column| &**column));
        if at == 0 && (input.has_header || !columns.is_empty() && names_columns()) {
            return None;
        }
        Some(if fields.len() == columns.len() {
            Ok(fields)
        } else {
            Err(miscounted(line, span_of(line), input, columns))
        })
    })
}

fn unquote(field: &str) -> Cow<'_, str> {
    match field.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(inner) if !inner.replace("\"\"", "").contains('"') => inner.replace("\"\"", "\"").into(),
        _ => field.into(),
    }
}

fn miscounted(line: &str, span: Span, input: &Input, columns: &[Name]) -> Problem<Span> {
    let (name, found) = (&input.relation.name, line.split(&input.delimiter).count());
    let message = format!("`{name}` has arity {}, but this row has {found}", columns.len());
    let other = ["\t", ",", ";", "|", " "].into_iter().find(|other| line.split(other).count() == columns.len());
    let hint = match other.filter(|_| found < columns.len()) {
        Some(other) => format!("if {other:?} separates the fields, write `.input {name}(delimiter={other:?})`"),
        None => format!("fields are separated by {:?}", input.delimiter),
    };
    Problem::new(Code::Arity, span, message).with_hint(hint)
}
