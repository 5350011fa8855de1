//! `emit --to recurrences`: the generalised recurrence equations of a project.

use std::io::{self, Write};

use clap::ValueEnum;

use super::abstraction::Abstraction;
use crate::execute::recurrences::{Composition, LATEX_END, LATEX_START, json, latex, of_operator, text};

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Latex,
    Json,
}

pub fn write(
    abstraction: Abstraction,
    composition: Composition,
    format: Format,
    output: &mut dyn Write,
) -> io::Result<()> {
    let mut functions = abstraction.operators().map(|operator| of_operator(operator, composition));
    match format {
        Format::Text => functions.try_for_each(|function| output.write_all(text(&function).as_bytes())),
        Format::Latex => {
            let parts = [LATEX_START.to_owned()].into_iter().chain(functions.map(|function| latex(&function)));
            parts.chain([LATEX_END.to_owned()]).try_for_each(|part| output.write_all(part.as_bytes()))
        }
        Format::Json => {
            let (model, composition) =
                (abstraction.workspace.options().cost, format!("{composition:?}").to_lowercase());
            write!(output, r#"{{"schema":1,"cost_model":"{model}","composition":"{composition}","procedures":["#)?;
            for (position, procedure) in functions.flat_map(|function| json(&function)).enumerate() {
                write!(output, "{}\n{procedure}", if position > 0 { "," } else { "" })?;
            }
            writeln!(output, "\n]}}")
        }
    }
}
