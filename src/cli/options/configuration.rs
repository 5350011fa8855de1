//! Finds and reads `impadt.toml`.

use std::path::{Path, PathBuf};

use ignore::gitignore::GitignoreBuilder;
use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};

use crate::base::cost::CostModel;
use crate::base::diagnostic::{Code, Problem, SourceText, Span};
use crate::base::name::nearest;
use crate::cli::outcome::Failure;
use crate::front::files::{read_text, repository_root};
use crate::gate::Policy;

pub const FILE_NAME: &str = "impadt.toml";

/// Each key, with the table that it belongs in.
const KEYS: [(&str, &str); 8] = [
    ("", "cost"),
    ("", "exclude"),
    ("", "cache-dir"),
    ("", "gate"),
    ("", "trusted"),
    ("gate", "threshold"),
    ("gate", "allow"),
    ("gate", "max-class"),
];

#[derive(Default)]
pub struct Configuration {
    /// The real path of the file's folder, from which its paths and patterns start.
    pub folder: Option<PathBuf>,
    pub cost: Option<CostModel>,
    pub exclude: Vec<String>,
    pub cache_dir: Option<PathBuf>,
    pub policy: Policy,
    /// Functions of other Rust crates, each with its contract.
    pub trusted: Vec<(String, String)>,
}

type Value<'a> = Spanned<DeValue<'a>>;

/// The nearest file in or above a folder. The search ends at the root of a repository, so that what lies around
/// a checkout does not change its results.
pub fn find(folder: &Path) -> Option<PathBuf> {
    searched(folder).map(|folder| folder.join(FILE_NAME)).find(|file| file.symlink_metadata().is_ok())
}

fn searched(folder: &Path) -> impl Iterator<Item = &Path> {
    let repository = repository_root(folder);
    folder.ancestors().take_while(move |folder| repository.is_none_or(|root| folder.starts_with(root)))
}

/// A file that would be the nearest, but for the case of its name.
pub fn misspelt(folder: &Path) -> Option<PathBuf> {
    let nearer = searched(folder).take_while(|folder| !folder.join(FILE_NAME).exists());
    let spellings = ["Impadt.toml", "ImpADT.toml", "IMPADT.toml", "IMPADT.TOML", "impadt.TOML"];
    nearer.flat_map(|folder| spellings.map(|name| folder.join(name))).find(|file| file.exists())
}

impl Configuration {
    /// A failure holds every mistake in the file.
    pub fn read(path: &Path) -> Result<Configuration, Failure> {
        let mut text = read_text(path)?;
        // Indentation pasted from a web page is made of no-break spaces.
        if DeTable::parse(&text).is_err() {
            text = text.replace('\u{a0}', " ");
        }
        let folder = std::path::absolute(path).ok().and_then(|path| path.parent()?.canonicalize().ok());
        let mut configuration = Configuration { folder, ..Configuration::default() };
        let problems = match DeTable::parse(&text) {
            Ok(table) => configuration.set_all("", table.get_ref()),
            Err(error) => {
                let span = error.span().unwrap_or_default();
                let span = text.floor_char_boundary(span.start)..text.ceil_char_boundary(span.end);
                vec![problem(span, format!("this is not TOML: {}", error.message()))]
            }
        };
        if problems.is_empty() {
            return Ok(configuration);
        }
        let source = SourceText::new(path.to_string_lossy().into_owned(), text);
        let mut diagnostics: Vec<_> = problems.into_iter().map(|problem| source.locate(problem)).collect();
        diagnostics.sort();
        Err(Failure::Located(diagnostics))
    }

    fn set_all(&mut self, section: &str, table: &DeTable) -> Vec<Problem<Span>> {
        let mut problems = Vec::new();
        for (key, value) in table {
            let name: &str = key.get_ref();
            if !KEYS.contains(&(section, name)) {
                problems
                    .push(problem(key.span(), format!("unknown key `{name}`")).with_hint(suggestion(section, name)));
            } else if let ("gate", Some(inner)) = (name, value.get_ref().as_table()) {
                problems.extend(self.set_all(name, inner));
            } else if let ("trusted", Some(inner)) = (name, value.get_ref().as_table()) {
                problems.extend(inner.iter().filter_map(|(function, contract)| self.trust(function, contract).err()));
            } else if let Err(message) = self.set(name, value) {
                problems.push(problem(value.span(), format!("`{name}`: {message}")));
            }
        }
        problems
    }

    fn trust(&mut self, function: &Spanned<DeString>, contract: &Value) -> Result<(), Problem<Span>> {
        let (path, example) = (function.get_ref(), r#"an entry reads `"library::function" = "cost <= 1"`"#);
        if !path.contains("::") {
            return Err(problem(function.span(), format!("`{path}` is not the path of a function")).with_hint(example));
        }
        let mistaken = |message| problem(contract.span(), format!("`{path}`: {message}")).with_hint(example);
        self.trusted.push((path.to_string(), string(contract).map_err(mistaken)?.to_owned()));
        Ok(())
    }

    fn set(&mut self, key: &str, value: &Value) -> Result<(), String> {
        match key {
            "cost" => self.cost = Some(string(value)?.parse()?),
            "cache-dir" => self.cache_dir = Some(self.folder.clone().unwrap_or_default().join(string(value)?)),
            "allow" => self.policy.allow = strings(value)?,
            "max-class" => self.policy.max_class = Some(string(value)?.parse()?),
            "exclude" => {
                self.exclude = strings(value)?;
                let mut builder = GitignoreBuilder::new("");
                let mut faults = self.exclude.iter().filter_map(|pattern| builder.add_line(None, pattern).err());
                faults.next().map_or(Ok(()), |fault| Err(fault.to_string()))?;
            }
            "threshold" => {
                let percent = match value.get_ref() {
                    DeValue::Integer(number) if number.radix() == 10 => number.as_str(),
                    DeValue::Float(number) => number.as_str(),
                    other => other.as_str().unwrap_or_default(),
                };
                self.policy.threshold = Some(percent.parse()?);
            }
            _ => return Err("expected a table".to_owned()),
        }
        Ok(())
    }
}

fn problem(range: std::ops::Range<usize>, message: String) -> Problem<Span> {
    Problem::new(Code::Configuration, Span::new(range), message)
}

fn string<'a>(value: &'a Value) -> Result<&'a str, String> {
    value.get_ref().as_str().ok_or_else(|| "expected a string in quotes".to_owned())
}

fn strings(value: &Value) -> Result<Vec<String>, String> {
    let items = value.get_ref().as_array().map(|items| items.iter().map(|item| string(item).ok().map(str::to_owned)));
    items.and_then(Iterator::collect).ok_or_else(|| r#"expected a list of strings, such as ["a", "b"]"#.to_owned())
}

fn suggestion(section: &str, unknown: &str) -> String {
    let names = KEYS.map(|(_, name)| name);
    // `cost-model` and `excluded-paths` are further from their keys than a typo.
    let meant = names.into_iter().find(|name| unknown.starts_with(name)).or_else(|| nearest(unknown, names));
    match KEYS.into_iter().find(|(_, name)| Some(*name) == meant) {
        Some((home, name)) if home == section => format!("did you mean `{name}`?"),
        Some(("", name)) => format!("did you mean `{name}`, which belongs above the first table?"),
        Some((home, name)) => format!("did you mean `{name}`, which belongs under `[{home}]`?"),
        None => {
            let here: Vec<&str> = KEYS.iter().filter(|(home, _)| *home == section).map(|(_, name)| *name).collect();
            format!("the keys here are `{}`", here.join("`, `"))
        }
    }
}
