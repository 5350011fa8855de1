//! `impadt query`.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::ValueEnum;
use serde_json::json;

use super::analyze::write_json;
use super::options::Common;
use super::outcome::{Failure, Outcome, Status, show, tell};
use crate::engine::workspace::Workspace;
use crate::front::files::read_text;
use crate::query::relations::{RELATIONS, Relation};
use crate::query::stock::{self, STOCK};
use crate::query::{self, Inquiry, Session};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    asked: Asked,
    /// Describe the built-in relations and the stock queries
    #[arg(long, conflicts_with = "goal")]
    list: bool,
    /// How to print the answers
    #[arg(long, default_value = "table")]
    format: Format,
}

/// The flags that state a query, which `watch` has too.
#[derive(clap::Args)]
pub struct Asked {
    /// What to answer: an atom such as 'calls("main", F)', several with commas between, or a relation's name
    #[arg(long, value_name = "ATOM")]
    goal: Option<String>,
    /// A file of Datalog rules in Soufflé's syntax, or the name of a stock query; may be repeated
    #[arg(long, value_name = "FILE", requires = "goal")]
    rules: Vec<PathBuf>,
    /// The folder of the files that `.input` reads [default: .]
    #[arg(long, value_name = "DIR", requires = "goal")]
    facts: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    #[value(alias = "text")]
    Table,
    Tsv,
    Json,
}

impl Asked {
    pub fn inquiry(self) -> Option<Inquiry> {
        Some(Inquiry { goal: self.goal?, rules: self.rules, facts: self.facts })
    }
}

impl From<query::Failure> for Failure {
    fn from(failure: query::Failure) -> Failure {
        match failure {
            query::Failure::Rules(diagnostic) => Failure::Located(vec![*diagnostic]),
            other => Failure::Message(other.to_string()),
        }
    }
}

pub fn run(arguments: Arguments, output: &mut dyn Write) -> Outcome {
    if arguments.list {
        list(arguments.format, output)?;
        return Ok(Status::Done);
    }
    let settings = arguments.common.settings()?;
    let wanted = || "say what to answer with `--goal`; `--list` shows the relations".to_owned();
    let inquiry = arguments.asked.inquiry().ok_or_else(wanted)?;
    let query = inquiry.compile(&mut read_text)?;
    query.notes().for_each(tell);
    let (workspace, _) = if query.needs_bounds() { settings } else { settings.without_bounds() }.analyse()?;
    let status = show(&workspace.diagnostics());
    likely_typos(&inquiry, workspace).into_iter().for_each(|typo| tell(format!("note: {typo}")));
    let (_, answers) = Session::start(query, workspace, false)?;
    match arguments.format {
        Format::Table => answers.write_table(output)?,
        Format::Tsv => answers.write_tsv(output)?,
        Format::Json => answers.write_json(output)?,
    }
    Ok(status)
}

/// What is a valid question, and is unlikely to be the one that was meant.
fn likely_typos(inquiry: &Inquiry, workspace: &Workspace) -> Vec<String> {
    let project = workspace.project();
    let unquoted = inquiry.goal.split('"').step_by(2);
    let arguments = unquoted
        .flat_map(|part| part.split_inclusive(['(', ',', ')']))
        .filter_map(|part| part.strip_suffix([',', ')']));
    let mut typos: Vec<String> = arguments
        .map(str::trim)
        .filter(|word| word.len() > 1 && workspace.function_site(word).is_some())
        .map(|word| format!("`{word}` is a variable here; the function is \"{word}\", in quotes"))
        .collect();
    let needs_main = inquiry.rules.iter().any(|rules| stock::find(rules).is_some_and(|text| text.contains("\"main\"")));
    if needs_main && project.site("main").is_none() {
        typos.push("these rules start from `main`, and the project has none".to_owned());
    }
    typos
}

fn list(format: Format, output: &mut dyn Write) -> io::Result<()> {
    let summary = |text: &'static str| text.lines().next().unwrap_or_default().trim_start_matches("// ");
    match format {
        Format::Table => {
            RELATIONS
                .iter()
                .try_for_each(|relation| writeln!(output, "{}\n    {}", relation.signature(), relation.meaning))?;
            writeln!(output, "\nStock queries, for --rules:")?;
            STOCK.iter().try_for_each(|(name, text)| writeln!(output, "{name}\n    {}", summary(text)))
        }
        Format::Tsv => {
            RELATIONS.iter().try_for_each(|relation| writeln!(output, "{}\t{}", relation.signature(), relation.meaning))
        }
        Format::Json => {
            let described = |relation: &Relation| {
                let schema = relation.schema();
                let columns = schema.columns.iter().map(|(name, held)| json!({"name": name, "type": held.name()}));
                json!({"name": schema.name, "columns": columns.collect::<Vec<_>>(), "meaning": relation.meaning})
            };
            let stock = STOCK.map(|(name, text)| json!({"name": name, "meaning": summary(text)}));
            let relations: Vec<_> = RELATIONS.iter().map(described).collect();
            write_json(&json!({"schema": 1, "relations": relations, "stock": stock}), output)
        }
    }
}
