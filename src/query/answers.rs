//! The rows that a revision adds to a goal's answers and takes from them, sorted, and their printed forms.

use std::fmt::{self, Display};
use std::io::{self, Write};

use differential_dataflow::consolidation::consolidate;
use rustc_hash::FxHashMap;

use super::dataflow::row::{Row, Symbols, Value};
use super::syntax::tree::Type;
use crate::base::escape::escaped;
use crate::base::name::Name;

/// One value of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(untagged)]
pub enum Cell<'a> {
    Number(i64),
    Symbol(&'a str),
}

/// Control characters and backslashes are escaped, so that a row is always one line and cannot steer a terminal.
impl Display for Cell<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Cell::Number(number) => number.fmt(formatter),
            Cell::Symbol(text) => formatter.pad(&escaped(text)),
        }
    }
}

/// Writes a row as a line of tab-separated values. A row without columns is `()`, as in Soufflé.
pub fn write_tsv_row<'a>(out: &mut dyn Write, mut cells: impl Iterator<Item = Cell<'a>>) -> io::Result<()> {
    let mut write = |cell: Cell, before: &[u8]| match cell {
        Cell::Symbol(text) if text.bytes().all(|byte| (b' '..=b'~').contains(&byte) && byte != b'\\') => {
            out.write_all(before).and_then(|()| out.write_all(text.as_bytes()))
        }
        _ => out.write_all(before).and_then(|()| write!(out, "{cell}")),
    };
    write(cells.next().unwrap_or(Cell::Symbol("()")), b"")?;
    cells.try_for_each(|cell| write(cell, b"\t"))?;
    out.write_all(b"\n")
}

pub struct Answers {
    /// Whether these are all the answers, and not changes to earlier ones.
    pub is_whole: bool,
    columns: Vec<(Name, Type)>,
    /// Sorted. A symbol in `rows` is a position here, so rows sort as their texts do.
    texts: Vec<Box<str>>,
    /// Each with 1 if it came and -1 if it went.
    rows: Vec<(Row, i64)>,
}

impl Answers {
    pub fn new(columns: &[(Name, Type)], mut rows: Vec<(Row, i64)>, symbols: &Symbols) -> Answers {
        let is_symbol = |column: &usize| columns[*column].1 == Type::Symbol;
        let mut ranks: FxHashMap<Value, Value> = FxHashMap::default();
        for (row, _) in &rows {
            (0..columns.len()).filter(is_symbol).for_each(|column| _ = ranks.insert(row.get(column), 0));
        }
        let mut texts: Vec<(Box<str>, Value)> =
            ranks.keys().map(|symbol| (symbols.text(*symbol).into(), *symbol)).collect();
        texts.sort_unstable();
        ranks.extend(texts.iter().map(|(_, symbol)| *symbol).zip(0..));
        for (row, _) in rows.iter_mut().filter(|_| !ranks.is_empty()) {
            let ranked = |column| if is_symbol(&column) { ranks[&row.get(column)] } else { row.get(column) };
            *row = Row::new((0..columns.len()).map(ranked));
        }
        consolidate(&mut rows);
        Answers {
            is_whole: false,
            columns: columns.to_vec(),
            texts: texts.into_iter().map(|(text, _)| text).collect(),
            rows,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    pub fn added(&self) -> impl Iterator<Item = impl Iterator<Item = Cell<'_>>> {
        self.with_sign(1)
    }

    pub fn removed(&self) -> impl Iterator<Item = impl Iterator<Item = Cell<'_>>> {
        self.with_sign(-1)
    }

    fn with_sign(&self, sign: i64) -> impl Iterator<Item = impl Iterator<Item = Cell<'_>>> {
        self.rows.iter().filter(move |(_, change)| *change == sign).map(|(row, _)| {
            self.columns.iter().enumerate().map(|(column, (_, held))| match held {
                Type::Number => Cell::Number(row.get(column)),
                Type::Symbol => Cell::Symbol(&self.texts[row.get(column) as usize]),
            })
        })
    }

    pub fn column_names(&self) -> Vec<&str> {
        self.columns.iter().map(|(name, _)| &**name).collect()
    }

    pub fn write_tsv(&self, out: &mut dyn Write) -> io::Result<()> {
        self.added().try_for_each(|row| write_tsv_row(out, row))
    }

    /// Aligned columns under a header, or `yes` or `no` for a goal without variables.
    pub fn write_table(&self, out: &mut dyn Write) -> io::Result<()> {
        /// A longer value pushes its own row out of line, and not all the others.
        const WIDEST: usize = 60;
        if self.columns.is_empty() {
            return writeln!(out, "{}", if self.is_empty() { "no" } else { "yes" });
        }
        let mut widths: Vec<usize> = self.columns.iter().map(|(name, _)| name.chars().count()).collect();
        for (column, cell) in self.added().flat_map(Iterator::enumerate) {
            widths[column] = widths[column].max(cell.to_string().chars().count().min(WIDEST));
        }
        let mut write_row = |cells: &mut dyn Iterator<Item = Cell>| {
            let mut line = String::new();
            for ((cell, width), (_, held)) in cells.zip(&widths).zip(&self.columns) {
                line += &if *held == Type::Number { format!("{cell:>width$}  ") } else { format!("{cell:<width$}  ") };
            }
            writeln!(out, "{}", line.trim_end())
        };
        write_row(&mut self.column_names().into_iter().map(Cell::Symbol))?;
        let rulers: Vec<String> = widths.iter().map(|width| "-".repeat(*width)).collect();
        write_row(&mut rulers.iter().map(|ruler| Cell::Symbol(ruler)))?;
        self.added().try_for_each(|mut row| write_row(&mut row))?;
        writeln!(out, "({} {})", self.rows.len(), if self.rows.len() == 1 { "row" } else { "rows" })
    }

    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        write!(out, r#"{{"schema":1,"columns":{},"rows":"#, serde_json::json!(self.column_names()))?;
        write_json_rows(out, self.added())?;
        writeln!(out, "}}")
    }
}

/// Writes an array of arrays, row by row, since there may be millions.
pub fn write_json_rows<'a>(
    out: &mut dyn Write,
    rows: impl Iterator<Item = impl Iterator<Item = Cell<'a>>>,
) -> io::Result<()> {
    out.write_all(b"[")?;
    for (at, row) in rows.enumerate() {
        out.write_all(if at == 0 { b"" } else { b"," })?;
        serde_json::to_writer(&mut *out, &row.collect::<Vec<Cell>>())?;
    }
    out.write_all(b"]")
}
