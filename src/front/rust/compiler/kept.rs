//! What is kept of a crate beside its metadata, and so is fresh whenever cargo finds the crate fresh.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::invocation::Texts;
use crate::front::files::{unreadable, write_whole};

/// The version of these files, and of how a run is changed. Raise it with either, so that nothing older is read.
pub const FORMAT: u32 = 3;

const RECIPE: &str = "recipe";
const TEXTS: &str = "impadt";

/// How cargo ran the compiler, so that the crate can be printed later.
#[derive(Serialize, Deserialize)]
pub struct Recipe {
    pub rustc: PathBuf,
    /// Without those that say what to write, and where.
    pub arguments: Vec<OsString>,
    /// Those that the crate's macros may read. The rest of the environment may hold secrets, and is not kept.
    pub variables: Vec<(OsString, OsString)>,
    /// As in [`crate::front::rust::CrateText`].
    pub base: PathBuf,
    pub root: PathBuf,
    /// The name and the key of each crate that it depends on directly.
    pub externs: Vec<(String, String)>,
}

fn read<T: DeserializeOwned>(path: &Path) -> Result<T, String> {
    let bytes = fs::read(path).map_err(|error| unreadable(path, error))?;
    postcard::from_bytes(&bytes).map_err(|_| unreadable(path, "it is damaged"))
}

fn write(path: &Path, value: &impl Serialize) -> Result<(), String> {
    let bytes = postcard::to_stdvec(value).map_err(|error| format!("cannot write {}: {error}", path.display()))?;
    write_whole(path, |file| file.write_all(&bytes))
}

pub fn kept_recipe(metadata_file: &Path) -> Result<Recipe, String> {
    read(&metadata_file.with_extension(RECIPE))
}

/// The crate has been compiled anew, so what was printed of it is stale.
pub fn keep_recipe(metadata_file: &Path, recipe: &Recipe) -> Result<(), String> {
    fs::remove_file(metadata_file.with_extension(TEXTS)).ok();
    write(&metadata_file.with_extension(RECIPE), recipe)
}

pub fn kept_texts(metadata_file: &Path) -> Result<Texts, String> {
    read(&metadata_file.with_extension(TEXTS))
}

pub fn keep_texts(metadata_file: &Path, texts: &Texts) -> Result<(), String> {
    write(&metadata_file.with_extension(TEXTS), texts)
}
