//! A Cargo project as `cargo metadata` describes it, and which of its packages are selected.

use std::path::PathBuf;
use std::process::Command;

use ignore::gitignore::GitignoreBuilder;
use serde::Deserialize;

use super::processes::complaint;
use super::selection::Selection;
use super::{Error, Processes, invocation, kept, toolchain};
use crate::base::record::Digest;

pub struct Package {
    /// An absolute path.
    pub manifest: PathBuf,
    /// Where cargo runs.
    pub folder: PathBuf,
    pub selection: Selection,
    pub layout: Layout,
    /// Ours alone, inside the target folder.
    pub own_folder: PathBuf,
}

#[derive(Deserialize)]
pub struct Layout {
    /// The workspace's members.
    #[serde(rename = "packages")]
    pub members: Vec<Member>,
    workspace_default_members: Vec<String>,
    pub workspace_root: PathBuf,
    pub target_directory: PathBuf,
    /// Where newer versions of cargo can be told to keep what is not a final product.
    pub build_directory: Option<PathBuf>,
}

#[derive(Deserialize)]
pub struct Member {
    pub id: String,
    name: String,
    version: String,
    pub manifest_path: PathBuf,
    pub dependencies: Vec<Dependency>,
}

#[derive(Deserialize)]
pub struct Dependency {
    /// Its folder, if it is given by that.
    pub path: Option<PathBuf>,
}

impl Member {
    /// Whether `-p` with this specification selects it: a name or a pattern, maybe with a version, or a package's URL.
    pub fn is_named_by(&self, specification: &str) -> bool {
        let has_version = |version: &str| self.version == version || self.version.starts_with(&format!("{version}."));
        let is_called = |text: &str| match text.split_once(['@', ':']) {
            Some((name, version)) => name == self.name && has_version(version),
            None => {
                let pattern = GitignoreBuilder::new("").add_line(None, text).and_then(|builder| builder.build());
                pattern.is_ok_and(|pattern| pattern.matched(&self.name, false).is_ignore())
            }
        };
        if !specification.contains("://") {
            return is_called(specification);
        }
        let (url, fragment) = specification.split_once('#').unwrap_or((specification, &self.name));
        let own_url = self.id.split('#').next().unwrap_or_default();
        own_url.trim_start_matches("path+") == url.trim_start_matches("path+").trim_end_matches('/')
            && (is_called(fragment) || has_version(fragment))
    }
}

impl Package {
    pub fn locate(
        manifest: PathBuf,
        folder: PathBuf,
        selection: Selection,
        processes: &Processes,
    ) -> Result<Package, Error> {
        let mut command = Command::new(toolchain::program("CARGO", "cargo"));
        command.current_dir(&folder).args(["metadata", "--no-deps", "--format-version=1", "--manifest-path"]);
        let output = processes.run(command.arg(&manifest))?;
        if !output.status.success() {
            return Err(Error::Refused(complaint("cargo", &output)));
        }
        let layout: Layout = serde_json::from_slice(&output.stdout)
            .map_err(|error| format!("cannot read what `cargo metadata` printed; is cargo too old? ({error})"))?;
        Ok(Package { manifest, folder, selection, own_folder: layout.target_directory.join("impadt"), layout })
    }

    /// Cargo knows nothing of what the wrapper adds to a run, and tells two copies of a workspace apart only by the
    /// times of their files. So each set of flags, and each copy, has its own folder.
    pub fn build_folder(&self, purpose: &str) -> PathBuf {
        let root = self.layout.workspace_root.as_os_str().as_encoded_bytes();
        let digest = Digest::of(&(invocation::FLAGS, kept::FORMAT, root)).to_string();
        self.own_folder.join(format!("{purpose}-{}", &digest[..12]))
    }

    /// The names that the crates of the selected packages usually have.
    pub fn selected_crates(&self) -> impl Iterator<Item = String> {
        self.layout.members.iter().filter(|member| self.is_selected(member)).map(|member| member.name.replace('-', "_"))
    }

    pub fn is_selected(&self, member: &Member) -> bool {
        match &self.selection.packages[..] {
            _ if self.selection.workspace => true,
            [] => self.layout.workspace_default_members.contains(&member.id),
            specifications => specifications.iter().any(|specification| member.is_named_by(specification)),
        }
    }
}
