//! Every relation that a query can name, for Soufflé or any other tool that reads its `.facts` files.

use std::io::{self, Write};
use std::path::Path;

use crate::base::escape::escaped;
use crate::engine::workspace::Workspace;
use crate::front::files::{is_source_name, read_text, write_whole};
use crate::query::relations::{RELATIONS, Relation, Source, Subject};
use crate::query::{Cell, Schema};

/// The file that declares the relations, and reads each from its `.facts` file.
const DECLARATIONS: &str = "declarations.dl";

/// One Soufflé program, with the rows as facts under their declarations.
pub fn write(workspace: &Workspace, output: &mut dyn Write) -> io::Result<()> {
    let constant = |cell: &Cell| match cell {
        Cell::Number(number) => number.to_string(),
        Cell::Symbol(text) => format!("\"{}\"", escaped(text).replace('"', "\\\"")),
    };
    let fact = |cells: &[Cell]| cells.iter().map(constant).collect::<Vec<String>>().join(", ");
    for (relation, rows) in RELATIONS.iter().zip(tables(workspace, fact)) {
        let name = relation.schema().name;
        write!(output, "{}", declaration(relation))?;
        rows.iter().try_for_each(|row| writeln!(output, "{name}({row})."))?;
        writeln!(output)?;
    }
    Ok(())
}

/// `NAME.facts` for each relation, and their declarations.
pub fn write_folder(workspace: &Workspace, folder: &Path) -> Result<(), String> {
    let (mut files, mut declarations) = (Vec::new(), Vec::new());
    for (relation, rows) in RELATIONS.iter().zip(tables(workspace, line)) {
        let Schema { name, columns } = relation.schema();
        let header: Vec<&str> = columns.iter().map(|(column, _)| *column).collect();
        let options = if rows.iter().any(|(_, has_quotes)| *has_quotes) {
            r#"(rfc4180=true, delimiter="\t", headers=false)"#
        } else if rows.first().is_some_and(|(first, _)| first.trim_end().eq_ignore_ascii_case(&header.join("\t"))) {
            "(headers=false)"
        } else {
            ""
        };
        declarations.push(format!("{}.input {name}{options}\n", declaration(relation)));
        files.push((folder.join(format!("{name}.facts")), rows.into_iter().map(|(row, _)| row).collect()));
    }
    files.push((folder.join(DECLARATIONS), declarations.join("\n")));
    if let Some((path, _)) = files.iter().find(|(path, _)| is_users_own(path)) {
        return Err(format!("cannot write {}: that would replace a source; choose another folder", path.display()));
    }
    std::fs::create_dir_all(folder).map_err(|error| format!("cannot write {}: {error}", folder.display()))?;
    files.iter().try_for_each(|(path, text)| write_whole(path, |file| file.write_all(text.as_bytes())))
}

/// Whether a file holds more than an export put there: rules, other relations, or a program behind a link.
fn is_users_own(path: &Path) -> bool {
    let is_exported = |line: &str| match line.strip_prefix(".decl ").or(line.strip_prefix(".input ")) {
        Some(rest) => RELATIONS.iter().any(|relation| rest.split('(').next() == Some(relation.schema().name)),
        None => line.is_empty() || line.starts_with("//"),
    };
    path.canonicalize().is_ok_and(|real| real.file_name().is_some_and(is_source_name))
        || path.ends_with(DECLARATIONS) && read_text(path).is_ok_and(|text| !text.lines().all(is_exported))
}

/// A row of a `.facts` file, and whether it needs quotes to be read back as it is.
fn line(cells: &[Cell]) -> (String, bool) {
    let is_delicate = |text: &str| text.contains(['\t', '\r', '\n']) || text.starts_with('"') || text.trim() != text;
    let has_quotes = cells.iter().any(|cell| matches!(cell, Cell::Symbol(text) if is_delicate(text)));
    let field = |cell: &Cell| match cell {
        Cell::Number(number) => number.to_string(),
        Cell::Symbol(text) if has_quotes => format!("\"{}\"", text.replace('"', "\"\"")),
        Cell::Symbol(text) => (*text).to_owned(),
    };
    (cells.iter().map(field).collect::<Vec<String>>().join("\t") + "\n", has_quotes)
}

fn declaration(relation: &Relation) -> String {
    format!("// {}\n.decl {}\n", relation.meaning, relation.signature())
}

/// The rows of each relation in printed form, sorted and each once.
fn tables<Line: Ord>(workspace: &Workspace, print: impl Fn(&[Cell]) -> Line) -> Vec<Vec<Line>> {
    let mut tables: Vec<Vec<Line>> = RELATIONS.iter().map(|_| Vec::new()).collect();
    for subject in workspace.project().functions().filter_map(|site| Subject::new(workspace, site.name())) {
        for (relation, table) in RELATIONS.iter().zip(&mut tables) {
            if let Source::Function(rows) = relation.source {
                rows(&subject, &mut |cells| table.push(print(cells)));
            }
        }
    }
    for (relation, table) in RELATIONS.iter().zip(&mut tables) {
        if let Source::Project(rows) = relation.source {
            rows(workspace, &mut |cells| table.push(print(cells)));
        }
        table.sort();
        table.dedup();
    }
    tables
}
