//! Runs the user's compiler, and gives what it prints of each crate.
//!
//! ```text
//! input ─┬─ files ──────────────────────────────────┬─ invocation ─ rustc
//!        └─ package ─ cargo ─┬─ wrapper (a process) ┤
//!                            └─ dependencies ───────┘
//! ```

mod cargo;
mod dependencies;
mod files;
mod input;
mod invocation;
mod kept;
mod package;
mod processes;
mod revision;
mod selection;
mod sources;
mod toolchain;
mod wrapper;

pub use dependencies::Build;
pub use files::{DEFAULT_EDITION, compile as compile_files};
pub use input::{Input, MANIFEST};
pub use processes::Processes;
pub use revision::compile_revision;
pub use selection::Selection;
pub use sources::{is_input_name, sources};
pub use toolchain::{TESTED, Toolchain};
pub use wrapper::wrap_if_asked;

use super::CrateText;

#[derive(Default)]
pub struct Compilation {
    pub crates: Vec<CrateText>,
    /// The one that printed them, if there are any.
    pub toolchain: Option<Toolchain>,
    /// Their dependencies.
    pub build: Build,
}

pub enum Error {
    /// What rustc or cargo said, in its own words. It is empty if the user has seen that already.
    Refused(String),
    Message(String),
}

impl From<String> for Error {
    fn from(message: String) -> Error {
        Error::Message(message)
    }
}

pub fn compile(input: &Input, processes: &Processes) -> Result<Compilation, Error> {
    match input {
        Input::Files { paths, edition } => files::compile(paths, *edition, &toolchain::default_rustc(), processes),
        Input::Package(package) => cargo::compile(package, &package.build_folder("check"), processes),
    }
}
