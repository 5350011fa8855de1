//! Paths from the root of the repository, which is how a code host knows files, wherever the command was run.

use std::path::{Component, Path, PathBuf};

/// The default leaves paths as they were given.
#[derive(Default)]
pub struct Roots {
    working: PathBuf,
    /// A path is made relative to the first of these that holds it.
    roots: Vec<PathBuf>,
}

impl Roots {
    /// `project` is the real folder that holds all the sources. It serves when they lie outside the working one.
    pub fn find(project: &Path) -> Roots {
        let working = Path::new(".").canonicalize().unwrap_or_default();
        let repository =
            |folder: &Path| folder.ancestors().find(|folder| folder.join(".git").exists()).unwrap_or(folder).to_owned();
        Roots { roots: vec![repository(&working), repository(project)], working }
    }

    /// With `/` between the parts.
    pub fn relative(&self, file: &str) -> String {
        let given = self.working.join(file);
        let within = |path: &Path| {
            let parts = self.roots.iter().find_map(|root| path.strip_prefix(root).ok())?.components();
            let names = parts.map(|part| (part != Component::ParentDir).then(|| part.as_os_str().to_string_lossy()));
            Some(names.collect::<Option<Vec<_>>>()?.join("/"))
        };
        within(&given).or_else(|| within(&given.canonicalize().ok()?)).unwrap_or_else(|| file.to_owned())
    }
}
