//! Asks `impadt` for the bounds of a package under `calls`, and finds the sizes that each is over.

use std::fmt;
use std::path::{Path, PathBuf};
use std::process::Command;

use regex_lite::Regex;
use serde_json::Value;

use crate::common::{IMPADT, Output, expect};

const FREE_CALLS: &str = "a call on a type parameter";

pub struct Claim {
    pub name: String,
    pub file: PathBuf,
    pub line: usize,
    pub upper: String,
    pub atoms: Vec<Atom>,
    /// It leaves out the cost of what a caller passes in.
    pub is_generic: bool,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Atom {
    /// An integer has none.
    pub measure: Option<String>,
    pub path: String,
}

impl fmt::Display for Atom {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.measure {
            Some(measure) => write!(formatter, "{measure}({})", self.path),
            None => formatter.write_str(&self.path),
        }
    }
}

pub fn of(package: &Path) -> Vec<Claim> {
    let mut command = Command::new(IMPADT);
    command.current_dir(package).env("CARGO_TARGET_DIR", package.join("target"));
    let output = Output::of(command.args(["analyze", ".", "--cost", "calls", "--format", "json", "--no-cache"]));
    expect(&output, 0, &[]);
    output.json()["functions"].as_array().unwrap().iter().filter_map(|function| claim(package, function)).collect()
}

fn claim(package: &Path, function: &Value) -> Option<Claim> {
    let upper = function["cost"]["upper"].as_str()?;
    let assumptions = function["cost"]["assumes"].as_array().unwrap();
    Some(Claim {
        name: function["name"].as_str().unwrap().to_owned(),
        file: package.join(function["file"].as_str().unwrap()),
        line: function["line"].as_u64().unwrap() as usize,
        upper: upper.to_owned(),
        atoms: atoms(upper),
        is_generic: assumptions.iter().any(|assumption| assumption.as_str().unwrap().starts_with(FREE_CALLS)),
    })
}

fn atoms(bound: &str) -> Vec<Atom> {
    let word = Regex::new(r"\b(?:(len|sumlen|maxlen|maxval|size|depth|nodes)\()?([A-Za-z_][\w.]*)(\(?)").unwrap();
    let paths = word.captures_iter(bound).filter(|found| found[3].is_empty());
    let mut atoms = Vec::from_iter(
        paths.map(|found| Atom { measure: found.get(1).map(|it| it.as_str().to_owned()), path: found[2].to_owned() }),
    );
    atoms.sort();
    atoms.dedup();
    atoms
}
