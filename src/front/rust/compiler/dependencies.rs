//! The crates of a build and who sees whom. A dependency is printed only when it is asked for, and that is kept.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::thread::scope;

use super::invocation::{Invocation, Texts, beside};
use super::kept::{Recipe, keep_texts, kept_texts};
use super::{Error, Processes};
use crate::front::rust::{CrateText, Standing};

/// A crate that cargo has checked.
pub struct Unit {
    pub name: String,
    pub edition: u16,
    pub is_library: bool,
    pub standing: Standing,
    pub metadata_file: PathBuf,
    pub recipe: Recipe,
}

/// Each crate by its key, which is the name of its metadata file.
#[derive(Default)]
pub struct Build(BTreeMap<String, Unit>);

pub fn key(metadata_file: &Path) -> String {
    metadata_file.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

impl Build {
    pub fn new(units: Vec<Unit>) -> Build {
        Build(units.into_iter().map(|unit| (key(&unit.metadata_file), unit)).collect())
    }

    /// The source calls a crate what its manifest does, and the MIR by its own name, however far down it is. A name
    /// that may mean two crates, as with two versions, is left out.
    fn others(&self, unit: &Unit) -> BTreeMap<String, String> {
        let mut meanings: BTreeMap<&str, BTreeSet<&str>> = BTreeMap::new();
        let (mut open, mut seen) = (Vec::new(), BTreeSet::new());
        for (alias, key) in &unit.recipe.externs {
            meanings.entry(alias).or_default().insert(key);
            open.push(key);
        }
        while let Some(key) = open.pop() {
            if let Some(other) = self.0.get(key).filter(|_| seen.insert(key)) {
                meanings.entry(&other.name).or_default().insert(key);
                open.extend(other.recipe.externs.iter().map(|(_, key)| key));
            }
        }
        let only = |(name, keys): (&str, BTreeSet<&str>)| {
            let key = keys.first().filter(|key| keys.len() == 1 && self.0.contains_key(**key))?;
            Some((name.to_owned(), (*key).to_owned()))
        };
        meanings.into_iter().filter_map(only).collect()
    }

    pub fn crate_text(&self, key: &str, Texts { mir, expanded, digest, .. }: Texts) -> CrateText {
        let unit = &self.0[key];
        CrateText {
            name: unit.name.clone(),
            key: key.to_owned(),
            others: self.others(unit),
            edition: unit.edition,
            is_library: unit.is_library,
            standing: unit.standing,
            base: unit.recipe.base.clone(),
            root: unit.recipe.root.clone(),
            mir,
            expanded,
            digest,
        }
    }

    /// The dependencies with these keys, by name. One that the compiler refuses to print is left out, and its
    /// functions then give a reason.
    pub fn read(&self, keys: &BTreeSet<String>, processes: &Processes) -> Result<Vec<CrateText>, String> {
        let mut units = Vec::from_iter(keys.iter().filter_map(|key| self.0.get_key_value(key)));
        units.sort_by_key(|(_, unit)| &unit.name);
        let mut crates = Vec::new();
        for pair in units.chunks(2) {
            let printed: Vec<Result<Texts, Error>> = scope(|scope| {
                let jobs = pair.iter().map(|(_, unit)| beside(scope, || unit.texts(processes)));
                Ok::<_, String>(jobs.collect::<Result<Vec<_>, _>>()?.into_iter().map(|job| job()).collect())
            })?;
            for ((key, _), texts) in pair.iter().zip(printed) {
                match texts {
                    Ok(texts) => crates.push(self.crate_text(key, texts)),
                    Err(Error::Refused(_)) => {}
                    Err(Error::Message(message)) => return Err(message),
                }
            }
        }
        Ok(crates)
    }
}

impl Unit {
    fn texts(&self, processes: &Processes) -> Result<Texts, Error> {
        if let Ok(texts) = kept_texts(&self.metadata_file) {
            return Ok(texts);
        }
        let scratch = tempfile::tempdir().map_err(|error| format!("cannot make a temporary folder: {error}"))?;
        let Recipe { rustc, arguments, variables, base, .. } = &self.recipe;
        let arguments = arguments.iter().cloned().chain(["--out-dir".into(), scratch.path().into()]).collect();
        let (name, surroundings) = (&self.name, Some((&**base, &variables[..])));
        let invocation = Invocation { rustc, name, arguments, writing: Vec::new(), surroundings, processes };
        let stem = key(&self.metadata_file);
        let texts =
            invocation.texts(&scratch.path().join(format!("{}.mir", stem.strip_prefix("lib").unwrap_or(&stem))))?;
        keep_texts(&self.metadata_file, &texts)?;
        Ok(texts)
    }
}
