//! Reads the rows of a `.facts` file: delimited text, quoted as spreadsheets do it or not at all.

use std::borrow::Cow;
use std::io::Cursor;

use csv::{ByteRecord, Position, Reader, ReaderBuilder};

use crate::base::diagnostic::{Code, Problem, Span};
use crate::base::name::Name;
use crate::query::syntax::tree::{Checked, Input, Place, refuse};

/// `csv` takes a delimiter of one byte. These are in no UTF-8 text, and together they stand for one of any length.
const PADDING: u8 = 0xfe;
const DELIMITER: u8 = 0xff;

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

/// The fields of a row, and where it ends.
type Record<'text> = (Vec<Field<'text>>, usize);

/// The fields of each row. Blank lines, space around a field, quotes and a header are not data.
pub struct Rows<'a> {
    text: &'a str,
    source: usize,
    input: &'a Input,
    columns: &'a [Name],
    reader: Reader<Cursor<Vec<u8>>>,
    record: ByteRecord,
    at: usize,
    is_first: bool,
    /// What was left out or had to be guessed, with its place. Each kind is noted once.
    pub notes: Vec<(usize, &'static str)>,
}

fn is_space(letter: char) -> bool {
    letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}')
}

impl<'a> Rows<'a> {
    pub fn new(text: &'a str, source: usize, input: &'a Input, columns: &'a [Name]) -> Rows<'a> {
        let stand_in = [vec![PADDING; input.delimiter.len() - 1], vec![DELIMITER]].concat();
        let bytes = text.split(&input.delimiter).map(str::as_bytes).collect::<Vec<&[u8]>>().join(&stand_in[..]);
        let reader =
            ReaderBuilder::new().delimiter(DELIMITER).has_headers(false).flexible(true).from_reader(Cursor::new(bytes));
        let (record, notes) = Default::default();
        Rows { text, source, input, columns, reader, record, at: 0, is_first: true, notes }
    }

    /// The place of the row at hand.
    fn place_until(&self, end: usize) -> Place {
        Place { source: self.source, span: Span::new(self.at..end) }
    }

    fn note(&mut self, note: &'static str) {
        if self.notes.iter().all(|(_, known)| *known != note) {
            self.notes.push((self.at, note));
        }
    }

    fn plain_field(&self, part: &'a str) -> Field<'a> {
        let part = part.trim_matches(is_space);
        let start = part.as_ptr().addr() - self.text.as_ptr().addr();
        let text = match part.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            Some(inner) if !inner.replace("\"\"", "").contains('"') => inner.replace("\"\"", "\"").into(),
            _ => part.into(),
        };
        Field { text, span: Span::new(start..start + part.len()) }
    }

    /// The next record as `csv` reads it. `None` if its quotes are not in order, which `csv` would pass over.
    fn quoted(&mut self) -> Option<Record<'a>> {
        self.reader.read_byte_record(&mut self.record).ok().filter(|is_read| *is_read)?;
        let (delimiter, mut fields, mut start) = (&self.input.delimiter, Vec::new(), self.at);
        for (position, bytes) in self.record.iter().enumerate() {
            start += if position > 0 { delimiter.len() } else { 0 };
            let parts = bytes
                .split(|byte| *byte == DELIMITER)
                .map(|part| String::from_utf8_lossy(part.split(|byte| *byte == PADDING).next().unwrap_or_default()));
            let (value, rest) = (parts.collect::<Vec<_>>().join(delimiter), self.text.get(start..)?);
            let written = if rest.starts_with('"') { format!("\"{}\"", value.replace('"', "\"\"")) } else { value };
            rest.starts_with(&written).then_some(())?;
            fields.push(self.plain_field(&rest[..written.len()]));
            start += written.len();
        }
        self.text[start..].chars().next().is_none_or(|next| matches!(next, '\r' | '\n')).then_some((fields, start))
    }

    /// The next line, split at every delimiter.
    fn literal(&self) -> Record<'a> {
        let line = self.text[self.at..].split(['\r', '\n']).next().unwrap_or_default();
        (line.split(&self.input.delimiter).map(|part| self.plain_field(part)).collect(), self.at + line.len())
    }

    /// Soufflé takes quotes for text, so lines that are whole rows as they stand are read so.
    fn record(&mut self) -> Checked<Record<'a>> {
        let is_row = |line: &str| line.split(&self.input.delimiter).count() == self.columns.len();
        let (text, start, is_strict) = (self.text, self.at, self.input.is_rfc4180);
        let is_plain = |(fields, end): &Record| {
            let written = &text[start..*end];
            let joins = written.contains('\n') || written.split(&self.input.delimiter).count() != fields.len();
            !is_strict && joins && written.lines().all(is_row)
        };
        if let Some(record) = self.quoted().filter(|record| !is_plain(record)) {
            return Ok(record);
        }
        let (fields, end) = self.literal();
        if is_strict {
            return refuse(Code::Syntax, self.place_until(end), "a quote in this row is not closed in its field");
        } else if fields.iter().any(|field| text[field.span.range()].starts_with('"') && field.text.starts_with('"')) {
            self.note("a quote that does not enclose its field is read as text; `rfc4180=true` reads quotes strictly");
        }
        let mut position = Position::new();
        position.set_byte(end as u64);
        self.reader.seek_raw(std::io::SeekFrom::Start(end as u64), position).expect("memory can be read anywhere");
        Ok((fields, end))
    }

    fn is_header(&mut self, fields: &[Field]) -> bool {
        let found: Vec<&str> = fields.iter().map(|field| &*field.text).collect();
        let names = |wanted: &str, text: &str| wanted.eq_ignore_ascii_case(text);
        let has_all = !found.is_empty()
            && found.len() == self.columns.len()
            && self.columns.iter().all(|column| found.iter().any(|text| names(column, text)));
        let is_in_order = found.iter().zip(self.columns).all(|(text, column)| names(column, text));
        let is_exact = has_all && found.iter().copied().eq(self.columns.iter().map(|column| &**column));
        match self.input.has_header {
            None if is_exact => self.note("this row names the columns, and is left out; `headers=false` keeps it"),
            None if has_all => {
                self.note("this row looks like a header, and is read as data; `headers=true` leaves it out")
            }
            Some(true) if has_all && !is_in_order => {
                self.note("the header has the columns in another order, and fields are read by position");
            }
            Some(true) if fields.iter().any(|field| field.number().is_some()) => {
                self.note("this row looks like data, and `headers=true` leaves it out");
            }
            _ => {}
        }
        self.input.has_header.unwrap_or(is_exact)
    }

    fn miscounted(&self, found: usize, end: usize) -> Problem<Place> {
        let (name, wanted, line) = (&self.input.relation.name, self.columns.len(), &self.text[self.at..end]);
        let other = ["\t", ",", ";", "|", " "].into_iter().find(|other| line.split(other).count() == wanted);
        let hint = match other.filter(|_| found < wanted) {
            Some(other) => format!("if {other:?} separates the fields, write `.input {name}(delimiter={other:?})`"),
            None => format!("fields are separated by {:?}, and one that holds it needs quotes", self.input.delimiter),
        };
        let message = format!("`{name}` has arity {wanted}, but this row has {found}");
        Problem::new(Code::Arity, self.place_until(end), message).with_hint(hint)
    }

    fn next_row(&mut self) -> Checked<Option<Vec<Field<'a>>>> {
        loop {
            self.at = self.text.len() - self.text[self.at..].trim_start_matches(['\r', '\n']).len();
            if self.at == self.text.len() {
                return Ok(None);
            }
            let (mut fields, end) = self.record()?;
            let (found, is_blank) = (fields.len(), fields.iter().all(|field| field.span.range().is_empty()));
            while fields.len() > self.columns.len() && fields.last().is_some_and(|it| matches!(&*it.text, "" | "()")) {
                fields.pop();
            }
            let is_data = !(is_blank || std::mem::take(&mut self.is_first) && self.is_header(&fields));
            if is_blank && found > 1 && found == self.columns.len() {
                self.note("a row of empty fields is left out; write `\"\"` for an empty symbol");
            } else if is_data && fields.len() != self.columns.len() {
                return Err(Box::new(self.miscounted(found, end)));
            }
            self.at = end;
            if is_data {
                return Ok(Some(fields));
            }
        }
    }
}

impl<'a> Iterator for Rows<'a> {
    type Item = Checked<Vec<Field<'a>>>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_row().inspect_err(|_| self.at = self.text.len()).transpose()
    }
}
