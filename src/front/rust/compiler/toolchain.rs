//! Which compiler is in use, and whether its output is known to be read rightly.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde::{Deserialize, Serialize};

use super::processes::complaint;
use super::{Error, Processes};

/// The stable versions on which the translation is tested. Any other must pass a probe first.
pub const TESTED: [&str; 4] = ["1.85", "1.90", "1.95", "1.96"];

#[derive(Clone, Serialize, Deserialize)]
pub struct Toolchain {
    pub rustc: PathBuf,
    /// As `rustc --version` gives it, such as `rustc 1.95.0 (59807616e 2026-04-14)`.
    pub version: String,
}

/// The program that a variable of the environment names, if it is set.
pub fn program(variable: &str, default: &str) -> PathBuf {
    let named = PathBuf::from(env::var_os(variable).filter(|name| !name.is_empty()).unwrap_or(OsString::from(default)));
    // A relative path would be lost where the program runs in another folder.
    if named.components().count() > 1 { std::path::absolute(&named).unwrap_or(named) } else { named }
}

pub fn default_rustc() -> PathBuf {
    program("RUSTC", "rustc")
}

impl Toolchain {
    pub fn ask(rustc: &Path, processes: &Processes) -> Result<Toolchain, Error> {
        let output = processes.run(Command::new(rustc).arg("--version"))?;
        if !output.status.success() {
            return Err(Error::Refused(complaint("rustc", &output)));
        }
        match String::from_utf8_lossy(&output.stdout).lines().find(|line| line.starts_with("rustc ")) {
            Some(version) => Ok(Toolchain { rustc: rustc.to_owned(), version: version.trim().to_owned() }),
            None => Err(format!("`{} --version` does not answer as rustc does", rustc.display()).into()),
        }
    }

    /// Such as `1.95.0` or `1.97.0-nightly`.
    fn release(&self) -> &str {
        self.version.split(' ').nth(1).unwrap_or_default()
    }

    /// Whether the user's own builds may use unstable features.
    pub fn allows_features(&self) -> bool {
        ["-nightly", "-dev"].iter().any(|channel| self.release().ends_with(channel))
            || env::var_os("RUSTC_BOOTSTRAP").is_some_and(|crates| crates == "1")
    }

    pub fn is_tested(&self) -> bool {
        let parts = self.release().rsplit_once('.');
        parts.is_some_and(|(series, patch)| TESTED.contains(&series) && patch.parse::<u32>().is_ok())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_stable_releases_of_the_listed_series_are_tested() {
        let is_tested = |release| Toolchain { rustc: PathBuf::new(), version: format!("rustc {release}") }.is_tested();
        assert!(["1.85.1 (4eb161250 2025-03-15)", "1.95.0"].into_iter().all(is_tested));
        assert!(!["1.95.0-nightly", "1.95.0-beta.2", "1.9.0", "1.950.0", ""].into_iter().any(is_tested));
    }
}
