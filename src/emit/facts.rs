//! Every relation that a query can name, for Soufflé or any other tool that reads its `.facts` files.

use std::io::{self, Write};
use std::path::Path;

use crate::query::relations::{RELATIONS, Relation, Source, Subject};
use crate::query::{Cell, write_tsv_row};
use crate::workspace::Workspace;

/// The file that declares the relations, and reads each from its `.facts` file.
const DECLARATIONS: &str = "declarations.dl";

/// One Soufflé program, with the rows as facts under their declarations.
pub fn write(workspace: &Workspace, output: &mut dyn Write) -> io::Result<()> {
    let constant = |cell: &Cell| match cell {
        Cell::Number(number) => number.to_string(),
        Cell::Symbol(text) => format!("\"{}\"", Cell::Symbol(&text.replace('\\', "\\\\").replace('"', "\\\""))),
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
    let save = |name: &str, bytes: &[u8]| {
        let saved = std::fs::create_dir_all(folder).and_then(|()| std::fs::write(folder.join(name), bytes));
        saved.map_err(|error| format!("cannot write {}: {error}", folder.join(name).display()))
    };
    let line = |cells: &[Cell]| {
        let mut line = Vec::new();
        write_tsv_row(&mut line, cells.iter().copied()).expect("memory takes every byte");
        line
    };
    let mut declarations = Vec::new();
    for (relation, rows) in RELATIONS.iter().zip(tables(workspace, line)) {
        let name = relation.schema().name;
        save(&format!("{name}.facts"), &rows.concat())?;
        declarations.push(format!("{}.input {name}\n", declaration(relation)));
    }
    save(DECLARATIONS, declarations.join("\n").as_bytes())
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
