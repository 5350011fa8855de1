//! Paths from the root of the repository, which is how a code host knows files, wherever the command was run.

use std::path::{Component, Path, PathBuf};

use crate::front::files::repository_root;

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
        let repository = |folder: &Path| repository_root(folder).unwrap_or(folder).to_owned();
        Roots { roots: vec![repository(&working), repository(project)], working }
    }

    /// The root that paths start from.
    pub fn root(&self, file: &str) -> Option<&Path> {
        self.split(file).map(|(root, _)| root)
    }

    /// With `/` between the parts.
    pub fn relative(&self, file: &str) -> String {
        self.split(file).map_or_else(|| file.to_owned(), |(_, relative)| relative)
    }

    /// A code host shows nothing on a link, so the file that it leads to is named, unless that lies outside.
    fn split(&self, file: &str) -> Option<(&Path, String)> {
        let given = self.working.join(file);
        let within = |path: &Path| {
            let (root, rest) = self.roots.iter().find_map(|root| Some((&**root, path.strip_prefix(root).ok()?)))?;
            let names =
                rest.components().map(|it| (it != Component::ParentDir).then(|| it.as_os_str().to_string_lossy()));
            Some((root, names.collect::<Option<Vec<_>>>()?.join("/")))
        };
        given.canonicalize().ok().and_then(|real| within(&real)).or_else(|| within(&given))
    }
}
