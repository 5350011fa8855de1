//! Where the files are that the compiler may read, for a watcher.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use regex_lite::Regex;

use super::input::{Input, MANIFEST};
use crate::front::files::{Exclusions, read_text};

pub fn is_input_name(name: &OsStr) -> bool {
    name == MANIFEST || Path::new(name).extension().is_some_and(|extension| extension == "rs")
}

/// The files and the folders to search, less the target folder.
pub fn sources(input: &Input) -> (Vec<PathBuf>, Exclusions) {
    let mut patterns = vec!["/target/".to_owned()];
    match input {
        Input::Files { paths, .. } => {
            // The folder around a file may be vast, so it is searched only for the sake of a module.
            let module = Regex::new(r"\bmod\s+[^\s;{]+\s*;|\binclude!").expect("it is a valid pattern");
            let with_modules = paths.iter().filter(|path| read_text(path).is_ok_and(|text| module.is_match(&text)));
            let folders = with_modules.map(|path| Path::new(".").join(path).with_file_name(""));
            let base = Path::new(".").canonicalize().unwrap_or_default();
            (paths.iter().cloned().chain(folders).collect(), Exclusions { base, patterns })
        }
        Input::Package(package) => {
            let (layout, root) = (&package.layout, &package.layout.workspace_root);
            let inner = layout.build_directory.iter().chain([&layout.target_directory]);
            let inner = inner.filter_map(|folder| folder.strip_prefix(root).ok()?.to_str());
            patterns.extend(inner.map(|folder| format!("/{}/", folder.replace('[', r"\[").replace('{', r"\{"))));
            let members = layout.members.iter().map(|member| member.manifest_path.with_file_name(""));
            let used = layout.members.iter().flat_map(|member| &member.dependencies).filter_map(|it| it.path.clone());
            let folders = members
                .chain(used.filter(|folder| folder.is_dir()))
                .filter(|folder| !folder.starts_with(root))
                .chain([root.clone()]);
            (folders.collect(), Exclusions { base: root.canonicalize().unwrap_or_else(|_| root.clone()), patterns })
        }
    }
}
