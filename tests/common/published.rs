//! Copies a published crate, which cargo fetches. The benchmarks use this too.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// The sources are as published. The manifest loses what only the crate's tests need, so that it is not fetched.
pub fn copy_of(name: &str, version: &str) -> Result<TempDir, String> {
    let copy = TempDir::new().unwrap();
    let original = fetch(name, version)?;
    for file in files_within(&original) {
        let path = copy.path().join(file.strip_prefix(&original).unwrap());
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::copy(file, path).unwrap();
    }
    let path = copy.path().join("Cargo.toml");
    let mut manifest: toml::Table = fs::read_to_string(&path).unwrap().parse().unwrap();
    manifest.remove("dev-dependencies");
    if let Some(toml::Value::Table(features)) = manifest.get_mut("features") {
        features.remove("test");
    }
    fs::write(path, manifest.to_string()).unwrap();
    Ok(copy)
}

pub fn files_within(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_within(&path) } else { vec![path] }).collect()
}

fn fetch(name: &str, version: &str) -> Result<PathBuf, String> {
    let user = TempDir::new().unwrap();
    let package = "[package]\nname = \"fetch\"\nedition = \"2021\"\n[lib]\npath = \"lib.rs\"\n";
    fs::write(user.path().join("Cargo.toml"), format!("{package}[dependencies]\n{name} = \"={version}\"\n")).unwrap();
    let mut cargo = Command::new("cargo");
    let output = cargo.current_dir(&user).args(["metadata", "--quiet", "--format-version=1"]).output().unwrap();
    let metadata: Value = serde_json::from_slice(&output.stdout)
        .map_err(|_| format!("cannot fetch {name}@{version}: {}", String::from_utf8_lossy(&output.stderr).trim()))?;
    let package = metadata["packages"].as_array().unwrap().iter().find(|package| package["name"] == name).unwrap();
    Ok(Path::new(package["manifest_path"].as_str().unwrap()).with_file_name(""))
}
